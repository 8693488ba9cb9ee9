//! Letting a caller cancel long work.

use crate::Result;

/// Asked now and then during long work, on the calling thread only. An error ends the work.
pub(crate) type Poll<'a> = &'a mut dyn FnMut() -> Result<()>;

/// Multiply-adds between polls: two milliseconds with vectors, and fifty without.
const WORK_PER_POLL: usize = 50_000_000;
/// The time to move an entry of a large array, in multiply-adds.
pub(super) const ENTRY_COST: usize = 40;

/// Polls by the work done, since reading a clock would slow the small fronts.
pub(super) struct Poller<'a> {
    poll: Poll<'a>,
    work: usize,
}

impl<'a> Poller<'a> {
    pub fn new(poll: Poll<'a>) -> Self {
        Self { poll, work: 0 }
    }

    /// Counts so many multiply-adds, and polls if it is time to.
    #[inline(always)]
    pub fn count(&mut self, work: usize) -> Result<()> {
        self.work = self.work.saturating_add(work);
        if self.work < WORK_PER_POLL { Ok(()) } else { self.poll() }
    }

    #[cold]
    pub fn poll(&mut self) -> Result<()> {
        self.work = 0;
        (self.poll)()
    }
}
