//! What the rest of the library asks of a linear solver.

use super::{Matrix, Pattern, Poll, Precision, Workers};
use crate::Result;

/// Factors matrices of one pattern, and solves with them. The other methods must be given the
/// pattern that [`Self::analyse`] last accepted.
pub(crate) trait LinearSolver: Send {
    /// Prepares for matrices of this pattern, and takes the memory for them. `precision` is the
    /// least that will do. If nothing has changed, this is cheap and keeps the last factor.
    ///
    /// Fails with `Error::Limit` if the pattern, one matrix and the factor need more bytes than
    /// `memory_limit`, or if the system denies them.
    fn analyse(&mut self, pattern: &Pattern, precision: Precision, memory_limit: f64)
    -> Result<()>;

    /// Returns the number of factorisations made: it starts at the analysed precision, and
    /// raises that when the entries grow, if memory allows. To start there the next time, hand
    /// [`Self::precision`] to [`Self::analyse`].
    ///
    /// A singular or non-finite matrix is no error, but gives a useless factor: check the
    /// residual. After an error the factor is useless too.
    fn factor(
        &mut self,
        pattern: &Pattern,
        matrix: &Matrix,
        workers: &Workers,
        poll: Poll,
    ) -> Result<u32>;

    /// Of the last factorisation.
    fn precision(&self) -> Precision;

    /// Replaces b in `x` by the solution of A x = b. At held nodes, b must be zero.
    fn solve(&mut self, pattern: &Pattern, x: &mut [f64], workers: &Workers);

    /// Replaces b in `x` by the solution of Aᵀ x = b.
    ///
    /// The unknowns that are not held are right for any b. A held one is b over its diagonal, so
    /// it lacks the reaction that its column of A would add.
    #[cfg_attr(not(test), expect(dead_code, reason = "adjoints will solve with the transpose"))]
    fn solve_transposed(&mut self, pattern: &Pattern, x: &mut [f64], workers: &Workers);

    /// Has the system provide the pages now, and not one by one during the first factorisation.
    fn touch(&mut self) {}
}
