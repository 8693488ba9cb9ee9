//! A call under way: the host as the solver sees it, and the state as the host sees it.

use super::callbacks::Callbacks;
use super::state::State;
use crate::analysis::{Problem, Readings};
use crate::assembly::Host;
use crate::failure::Attempt;
use crate::fem::Point;
use crate::physics::problem::{Source, Units};
use crate::work::Work;
use crate::{Error, Result};
use std::cell::{RefCell, RefMut};
use std::ops::ControlFlow;
use std::sync::Arc;
use std::time::{Duration, Instant};

/// Is shown each new state, and the last one again if the next is long in coming. `Break` cancels
/// the call, and leaves a state that it can resume from.
pub type ProgressFn = Box<dyn FnMut(&State) -> ControlFlow<()> + Send>;

/// The longest that a host waits for a chance to cancel.
const HEARTBEAT: Duration = Duration::from_millis(800);

/// The state changes only by whole commits, so a failure leaves it valid.
pub(super) struct Call<'a> {
    state: RefCell<&'a mut State>,
    /// With the time at which it last returned.
    progress: RefCell<Option<(&'a mut ProgressFn, Instant)>>,
}

impl<'a> Call<'a> {
    pub fn new(state: &'a mut State, progress: Option<&'a mut ProgressFn>) -> Self {
        Self {
            state: RefCell::new(state),
            progress: RefCell::new(progress.map(|it| (it, Instant::now()))),
        }
    }

    /// It must be given back before the solver goes on.
    pub fn state(&self) -> RefMut<'_, State> {
        RefMut::map(self.state.borrow_mut(), |state| &mut **state)
    }

    pub fn is_watched(&self) -> bool {
        self.progress.borrow().is_some()
    }

    pub fn host<'h>(&'h self, callbacks: &'h mut Callbacks) -> CallHost<'h, 'a> {
        let state = self.state();
        CallHost { call: self, callbacks, units: state.units, dim: state.dim() }
    }

    /// Makes the problem's solution the state that the host sees.
    pub fn commit(&self, problem: &mut Problem) -> Result<()> {
        let readings = Arc::new(Readings::take(problem)?);
        let mut state = self.state();
        (state.solution, state.readings, state.work) =
            (problem.solution().clone(), readings, *problem.host().work());
        (state.modes, state.is_stable, state.refined, state.has_computed) =
            (Vec::new(), None, None, true);
        state.hints.factor_origin = problem.factor_origin();
        let guides = &problem.model().guides;
        if !guides.seams().is_empty() {
            let mut mesh = state.solution.mesh();
            if guides.name_facets(&mut mesh) {
                Arc::make_mut(&mut state.solution.space).mesh.facets = mesh.facets;
            }
        }
        state.forget_readings();
        Ok(())
    }

    /// Shows the committed state to the host, who may cancel.
    pub fn report(&self) -> Result<()> {
        let mut progress = self.progress.borrow_mut();
        let Some((progress, returned)) = progress.as_mut() else { return Ok(()) };
        let answer = progress(&self.state.borrow());
        *returned = Instant::now();
        match answer {
            ControlFlow::Continue(()) => Ok(()),
            ControlFlow::Break(()) => Err(Error::Cancelled(
                "The progress callback cancelled the call. Call again to go on from here."
                    .to_owned(),
            )),
        }
    }

    /// Shows it again if the host has been waiting.
    pub fn poll(&self) -> Result<()> {
        let is_due = self.progress.borrow().as_ref().is_some_and(|it| it.1.elapsed() >= HEARTBEAT);
        if is_due { self.report() } else { Ok(()) }
    }
}

pub(super) struct CallHost<'h, 'a> {
    call: &'h Call<'a>,
    callbacks: &'h mut Callbacks,
    units: Units,
    dim: usize,
}

impl Host for CallHost<'_, '_> {
    fn has(&self, source: Source) -> bool {
        self.callbacks.has(source)
    }

    fn evaluate(&mut self, source: Source, time: f64, points: &[Point]) -> Attempt<Vec<f64>> {
        self.callbacks.evaluate(source, (&self.units, self.dim, time), points)
    }

    fn work(&mut self) -> &mut Work {
        &mut self.callbacks.work
    }

    fn log(&mut self, line: &dyn Fn() -> String) {
        self.callbacks.log(line);
    }

    fn poll(&mut self) -> Result<()> {
        self.call.poll()
    }
}
