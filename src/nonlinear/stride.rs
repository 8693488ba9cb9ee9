//! The length of a step along a path of problems: doubled after an easy one, halved after a failure.

/// A problem that took no more steps of Newton's method than this was easy.
const EASY_STEPS: u32 = 4;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Stride(pub f64);

impl Stride {
    pub fn succeed(&mut self, steps: u32, longest: f64) {
        self.0 = longest.min(if steps <= EASY_STEPS { 2.0 * self.0 } else { self.0 });
    }

    /// Returns whether it is still worth trying.
    pub fn fail(&mut self, shortest: f64) -> bool {
        self.0 *= 0.5;
        self.0 >= shortest
    }
}
