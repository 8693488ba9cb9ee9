//! What the solver needs of its host.

use crate::Result;
use crate::failure::Attempt;
use crate::fem::Point;
use crate::physics::problem::Source;
use crate::work::Work;

pub(crate) trait Host {
    fn has(&self, source: Source) -> bool;

    /// A source's values, or zeros if it has no callback. The time is in the host's unit; points
    /// and values are in the solver's.
    fn evaluate(&mut self, source: Source, time: f64, points: &[Point]) -> Attempt<Vec<f64>>;

    fn work(&mut self) -> &mut Work;

    fn log(&mut self, line: &dyn Fn() -> String);

    /// To be called often during long work. It fails if the host has cancelled the call.
    fn poll(&mut self) -> Result<()>;
}
