//! A homotopy: from an easy problem, at 0, to the one asked, at 1.

use super::stride::Stride;

/// It gives up when a stride fails that is below this share of the way that it has come...
const FINEST_STRIDE: f64 = 1e-2;
/// ...or of the whole way.
const LEAST_STRIDE: f64 = 1e-6;
/// A problem that has failed is tried again from a start that is this much nearer: two bisections.
const NEARER: f64 = 0.26;

#[derive(Clone, Debug)]
pub(crate) struct Homotopy<State> {
    /// Of the problem that is being solved.
    pub parameter: f64,
    pub stride: Stride,
    /// The last parameter whose problem was solved, and its solution.
    pub reached: Option<(f64, State)>,
    /// The parameter of the last failure and its stride, until that is tried again. It may lie
    /// beyond a fold, which bisection finds the soonest.
    pub ceiling: Option<[f64; 2]>,
}

impl<State> Default for Homotopy<State> {
    /// The problem at 0 is yet to be solved, and that at 1 has failed.
    fn default() -> Self {
        Self { parameter: 0.0, stride: Stride(0.5), reached: None, ceiling: Some([1.0; 2]) }
    }
}

impl<State> Homotopy<State> {
    pub fn way_come(&self) -> f64 {
        self.reached.as_ref().map_or(0.0, |it| it.0)
    }

    /// Moves on from the solution of the present problem, which took so many steps.
    pub fn advance(&mut self, solution: State, steps: u32) {
        self.stride.succeed(steps, 1.0 - self.parameter);
        if let Some([ceiling, failed]) = self.ceiling {
            let gap = ceiling - self.parameter;
            self.ceiling.take_if(|_| gap <= (NEARER * failed).max(FINEST_STRIDE * self.parameter));
            self.stride.0 = if self.ceiling.is_some() { 0.5 * gap } else { gap };
        }
        self.reached = Some((self.parameter, solution));
        self.parameter += self.stride.0;
        if self.parameter > 1.0 - LEAST_STRIDE {
            self.parameter = 1.0;
        }
    }

    /// After a failure: the state from which to try a nearer problem, unless there is none.
    pub fn retreat(&mut self) -> Option<&State> {
        let (parameter, solution) = self.reached.as_ref()?;
        self.ceiling = Some([self.parameter, self.stride.0]);
        let may_go_on = self.stride.fail((0.5 * FINEST_STRIDE * parameter).max(LEAST_STRIDE));
        self.parameter = parameter + self.stride.0;
        may_go_on.then_some(solution)
    }
}
