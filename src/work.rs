//! The count of the work that a solver has done.

use std::time::Instant;

/// Totals over the life of a solver.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Work {
    pub factorisations: f64,
    pub back_substitutions: f64,
    pub callback_points: f64,
    pub remeshings: f64,
    pub time_steps: f64,
    pub tracer_steps: f64,
    pub seconds_assembly: f64,
    pub seconds_factor: f64,
    pub seconds_solve: f64,
    pub seconds_mesh: f64,
    pub seconds_callbacks: f64,
}

impl Work {
    /// Each total with its key.
    pub fn entries(&mut self) -> [(&'static str, &mut f64); 11] {
        [
            ("factorisations", &mut self.factorisations),
            ("back_substitutions", &mut self.back_substitutions),
            ("callback_points", &mut self.callback_points),
            ("remeshings", &mut self.remeshings),
            ("time_steps", &mut self.time_steps),
            ("tracer_steps", &mut self.tracer_steps),
            ("seconds_assembly", &mut self.seconds_assembly),
            ("seconds_factor", &mut self.seconds_factor),
            ("seconds_solve", &mut self.seconds_solve),
            ("seconds_mesh", &mut self.seconds_mesh),
            ("seconds_callbacks", &mut self.seconds_callbacks),
        ]
    }

    /// Does something, and adds the time that it took to a total.
    pub fn timed<T>(seconds: &mut f64, task: impl FnOnce() -> T) -> T {
        let start = Instant::now();
        let outcome = task();
        *seconds += start.elapsed().as_secs_f64();
        outcome
    }
}
