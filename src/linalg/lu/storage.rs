//! The arrays that hold the factors, and the parts of them that threads write.

use bytemuck::cast_slice_mut;

use super::dense::Dense;
use super::kept::Kept;
use super::schedule::Window;
use crate::Result;
use crate::linalg::allocation::Purpose;
use crate::linalg::memory::Aligned;
use crate::linalg::plan::{Front, Plan};
use crate::linalg::poll::{ENTRY_COST, Poller};
use crate::linalg::simd::{PAD, Real, vectorised};

/// The entries that are cleared between two counts of the work.
const CLEARED_AT_ONCE: usize = 1 << 20;

/// Each array lists the fronts in postorder.
pub(super) struct Arrays<T, K> {
    pub squares: Aligned<T>,
    pub lower: Aligned<K>,
    pub upper: Aligned<K>,
    /// For each unknown, how far down in its front the pivot row was.
    pub exchanges: Vec<u32>,
}

impl<T: Real, K: Kept<T>> Arrays<T, K> {
    pub fn new(plan: &Plan, purpose: Purpose) -> Result<Self> {
        let root = plan.root();
        Ok(Self {
            squares: Aligned::zeros(root.square().end, purpose)?,
            lower: Aligned::zeros(root.coupling().end, purpose)?,
            upper: Aligned::zeros(root.coupling().end, purpose)?,
            exchanges: purpose.zeros(root.pivots.end)?,
        })
    }

    pub fn touch(&mut self) {
        self.squares.touch();
        self.lower.touch();
        self.upper.touch();
    }

    pub fn storage(&mut self) -> Storage<'_, T, K> {
        Storage {
            squares: Window::new(&mut self.squares),
            couplings: [&mut self.lower, &mut self.upper].map(|it| Window::new(it)),
            exchanges: Window::new(&mut self.exchanges),
        }
    }
}

/// Where the factors of some fronts go.
pub(super) struct Storage<'a, T, K> {
    squares: Window<'a, T>,
    couplings: [Window<'a, K>; 2],
    exchanges: Window<'a, u32>,
}

impl<T: Real, K: Kept<T>> Storage<'_, T, K> {
    /// Hands over the part for all fronts as far as this one.
    pub fn take(&mut self, last: &Front) -> Self {
        Self {
            squares: self.squares.take(last.square().end),
            couplings: self.couplings.each_mut().map(|it| it.take(last.coupling().end)),
            exchanges: self.exchanges.take(last.pivots.end),
        }
    }

    /// Has `factor` work on a front of zeros, and keeps the result. `update` must be zero.
    /// Returns the largest entry of U that couples to the rim.
    pub fn fill(
        &mut self,
        front: &Front,
        update: &mut [T],
        scratch: &mut Aligned<T>,
        poller: &mut Poller,
        factor: impl FnOnce(Dense<T>, &mut Poller) -> Result<()>,
    ) -> Result<f64> {
        let square = self.squares.get(front.square());
        let exchanges = self.exchanges.get(front.pivots.clone());
        let update = &mut update[PAD..front.update_len() - PAD];
        let from_zeros = move |lower: &mut [T], upper: &mut [T]| {
            [&mut *square, lower, upper].into_iter().try_for_each(|part| clear(part, poller))?;
            factor(Dense { front, square, lower, upper, update, exchanges }, poller)?;
            Ok(largest(upper).to_f64())
        };
        let [kept_lower, kept_upper] = self.couplings.each_mut().map(|it| it.get(front.coupling()));
        if size_of::<K>() == size_of::<T>() {
            return from_zeros(cast_slice_mut(kept_lower), cast_slice_mut(kept_upper));
        }
        let (lower, upper) = scratch.scratch(2 * kept_lower.len())?.split_at_mut(kept_lower.len());
        let growth = from_zeros(lower, upper)?;
        for (kept, exact) in [(kept_lower, lower), (kept_upper, upper)] {
            vectorised(
                #[inline(always)]
                || kept.iter_mut().zip(&*exact).for_each(|(to, &from)| *to = K::keep(from)),
            );
        }
        Ok(growth)
    }
}

/// Sets to zero, which is slow where the system has yet to provide the pages.
pub(super) fn clear<T: Real>(values: &mut [T], poller: &mut Poller) -> Result<()> {
    values.chunks_mut(CLEARED_AT_ONCE).try_for_each(|part| {
        part.fill(T::ZERO);
        poller.count(ENTRY_COST * part.len())
    })
}

/// The largest magnitude in padded rows, with NaN passed over.
fn largest<T: Real>(values: &[T]) -> T {
    let larger = |known: T, other: T| if other.abs() > known { other.abs() } else { known };
    let mut most = [T::ZERO; PAD];
    for group in values.as_chunks::<PAD>().0 {
        most = std::array::from_fn(|lane| larger(most[lane], group[lane]));
    }
    most.into_iter().fold(T::ZERO, larger)
}
