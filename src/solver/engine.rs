//! One call into the solver: setting it up, and making its progress the visible state.

use super::model::{Model, Regime, no_kind};
use super::newton::{Problem, Spare};
use super::results::Readings;
use super::setup::{BoundaryKind, Field, Host, Source, Units};
use super::state::State;
use crate::fem::Point;
use crate::mesh::Guides;
use crate::{Error, Result};
use std::collections::BTreeSet;
use std::ops::ControlFlow;
use std::sync::Arc;

/// Is shown each new state. `Break` cancels the call, and leaves a state that it can resume from.
pub type ProgressFn = Box<dyn FnMut(&State) -> ControlFlow<()> + Send>;

/// A tension callback's mean becomes the unit once it is this many times off the present one.
const TENSION_MISMATCH: f64 = 1.5;

pub(crate) struct Engine {
    pub state: State,
    pub host: Host,
    pub progress: Option<ProgressFn>,
    pub(super) spare: Spare,
    /// The callbacks of a loaded checkpoint that the host has neither set again nor removed.
    pub(super) missing: BTreeSet<Source>,
}

/// A call under way. The state changes only by whole commits, so a failure leaves it valid.
pub(super) struct Run<'a> {
    pub state: &'a mut State,
    pub problem: Problem<'a>,
    pub progress: Option<&'a mut ProgressFn>,
}

impl Engine {
    pub fn new(state: State) -> Self {
        let mut host = Host::default();
        host.work = state.work;
        Self { state, host, progress: None, spare: Spare::default(), missing: BTreeSet::new() }
    }

    /// Does `task` on the present state.
    pub(super) fn run<T>(
        &mut self,
        regime: Regime,
        task: impl FnOnce(&mut Run) -> Result<T>,
    ) -> Result<T> {
        self.prepare()?;
        self.run_prepared(regime, task)
    }

    pub(super) fn run_prepared<T>(
        &mut self,
        regime: Regime,
        task: impl FnOnce(&mut Run) -> Result<T>,
    ) -> Result<T> {
        let Self { state, host, spare, progress, .. } = self;
        let outcome = Run::perform(state, host, spare, progress.as_mut(), regime, task);
        self.state.work = self.host.work;
        outcome
    }

    /// Fits the guides, and brings the units up to date.
    pub(super) fn prepare(&mut self) -> Result<()> {
        let state = &mut self.state;
        crate::linalg::ensure_memory(1500 * state.body.mesh.points.len(), "a solve")?;
        if let Some(index) = state.conditions.iter().position(|it| it.kind.is_none()) {
            return Err(no_kind(&state.body.mesh.boundary_names[index]));
        }
        let free = state.boundaries_of(BoundaryKind::FreeSurface);
        if state.guides.is_none() {
            let guides = Guides::fit(&mut state.body.mesh, &free, &Default::default());
            guides.snap(&mut state.body.mesh);
            state.body.rebase();
            state.readings.forget_places();
            state.guides = Some(Arc::new(guides));
        }
        let mut tension = state.settings.surface_tension;
        if self.host.has_field(Field::Tension) && free.contains(&true) {
            let mesh = &state.body.mesh;
            let facets = mesh.facets.iter().filter(|facet| free[facet.boundary as usize]);
            let points: Vec<Point> =
                facets.map(|facet| mesh.points[facet.nodes[0] as usize]).collect();
            let setting = (&state.units, mesh.dim, state.settings.time);
            let values = self.host.evaluate(Source::Field(Field::Tension), setting, &points)?;
            let mean = values.iter().sum::<f64>() / values.len() as f64;
            tension = state.units.tension
                * if mean.max(mean.recip()) > TENSION_MISMATCH { mean } else { 1.0 };
        }
        let units = Units { tension, viscosity: state.settings.viscosity, ..state.units };
        units.check()?;
        state.rescale(units);
        Ok(())
    }
}

impl<'a> Run<'a> {
    pub fn perform<T>(
        state: &'a mut State,
        host: &'a mut Host,
        spare: &mut Spare,
        progress: Option<&'a mut ProgressFn>,
        regime: Regime,
        task: impl FnOnce(&mut Run) -> Result<T>,
    ) -> Result<T> {
        let search = state.search.as_ref().filter(|_| regime == Regime::Stationary);
        let mut model =
            Model::new(state, host, regime, search.map_or(&state.body, |it| &it.origin))?;
        model.rigid.is_released = search.is_some_and(|it| it.is_released);
        let mut body = state.body.clone();
        body.globals.load = state.settings.load;
        let problem = Problem::new(host, model, body, std::mem::take(spare))?;
        let mut run = Self { state, problem, progress };
        let outcome = task(&mut run);
        *spare = run.problem.into_spare();
        outcome
    }

    /// Makes the problem's body the state that the host sees.
    pub fn commit(&mut self) -> Result<()> {
        let readings = Readings::take(&mut self.problem)?;
        let state = &mut *self.state;
        state.body.clone_from(self.problem.body());
        (state.readings, state.work) = (readings, self.problem.host.work);
        (state.modes, state.refined) = (Vec::new(), None);
        state.factor_origin = self.problem.factor_origin();
        Ok(())
    }

    /// Shows the committed state to the host, who may cancel.
    pub fn report(&mut self) -> Result<()> {
        match self.progress.as_mut().map(|progress| progress(self.state)) {
            Some(ControlFlow::Break(())) => Err(Error::Cancelled(
                "The progress callback cancelled the call. Call again to go on from here."
                    .to_owned(),
            )),
            _ => Ok(()),
        }
    }
}
