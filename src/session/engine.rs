//! A state with its callbacks, and what every call that computes does first.

use super::call::{Call, ProgressFn};
use super::callbacks::{Callbacks, FieldFn};
use super::checks::Regime;
use super::conditions::no_kind;
use super::scales::Scales;
use super::state::State;
use crate::analysis::{Problem, Spare};
use crate::assembly::Host;
use crate::fem::point_from;
use crate::mesh::Relief;
use crate::physics::problem::BoundaryKind::{Inflow, Wall};
use crate::physics::problem::{Model, Source, VELOCITY, WallField};
use crate::space::Solution;
use crate::{Error, Result};
use std::collections::{BTreeMap, BTreeSet};

pub(crate) struct Engine {
    pub state: State,
    pub callbacks: Callbacks,
    pub progress: Option<ProgressFn>,
    /// The callbacks of a loaded checkpoint that the host has neither set again nor removed.
    pub(super) missing: BTreeSet<Source>,
    /// By patch, what has been sampled of the walls' shapes.
    pub(super) reliefs: BTreeMap<u32, Relief>,
    spare: Spare,
}

impl Engine {
    pub fn new(state: State) -> Self {
        let mut callbacks = Callbacks::default();
        callbacks.work = state.work;
        Self {
            state,
            callbacks,
            progress: None,
            missing: BTreeSet::new(),
            reliefs: BTreeMap::new(),

            spare: Spare::default(),
        }
    }

    pub fn set_callback(&mut self, source: Source, callback: Option<FieldFn>) {
        let state = &mut self.state;
        // A callback that a loaded checkpoint gets back is no change.
        let is_change = match callback {
            Some(_) => state.sources.insert(source) || self.callbacks.has(source),
            None => state.sources.remove(&source),
        };
        if is_change {
            (state.is_converged, state.refined, state.is_stable) = (false, None, None);
        }
        if is_change && matches!(source, Source::Wall(_, WallField::Shape)) {
            // Without its shape, a wall is fitted anew to what the liquid now wets, unless it has dry parts.
            state.guides.take_if(|_| {
                callback.is_none() && (state.geometry.dim() == 3 || state.dry.is_empty())
            });
            self.reliefs.clear();
        }
        self.missing.remove(&source);
        self.callbacks.set(source, callback);
    }

    pub fn set_boundary_velocity(
        &mut self,
        boundary: &str,
        velocity: Option<FieldFn>,
    ) -> Result<()> {
        let index = self.state.solution.space.mesh.find_boundary(boundary)?;
        let kind = self.state.conditions[index].kind;
        if let Some(kind) = kind.filter(|kind| velocity.is_some() && ![Wall, Inflow].contains(kind))
        {
            return Err(Error::Argument(format!(
                "Boundary \"{boundary}\" is {}, and only a wall or an inflow has a given velocity.",
                kind.noun()
            )));
        }
        self.set_callback(Source::Velocity(index), velocity);
        Ok(())
    }

    /// Gives the liquid this velocity, from which a run with inertia starts.
    pub fn set_velocity(&mut self, velocity: FieldFn) -> Result<()> {
        let state = &mut self.state;
        if state.settings.inertia == 0.0 {
            return Err(Error::State(
                "Without inertia the forces alone set the velocity. Set \"inertia\" to 1 first."
                    .to_owned(),
            ));
        }
        state.checked_view()?;
        let (dim, source) = (state.dim(), Source::InitialVelocity);
        self.callbacks.set(source, Some(velocity));
        let values = self.callbacks.evaluate(
            source,
            (&state.units, dim, state.settings.time),
            state.solution.points(),
        );
        self.callbacks.set(source, None);
        let values = values?;
        state
            .solution
            .vectors_mut(VELOCITY)
            .iter_mut()
            .zip(values.chunks_exact(dim))
            .for_each(|(to, it)| *to = point_from(it));
        state.hints.control = None;
        state.forget_readings();
        state.unsettle();
        Ok(())
    }

    /// Does `task` on the problem of the present state.
    pub(super) fn run<T>(
        &mut self,
        regime: Regime,
        task: impl FnOnce(&Call, &mut Problem) -> Result<T>,
    ) -> Result<T> {
        self.run_from(regime, |_, _, _, _, _| Ok(()), |call, problem, ()| task(call, problem))
    }

    #[cfg(test)]
    pub fn with_problem<T>(
        &mut self,
        regime: Regime,
        task: impl FnOnce(&mut Problem) -> Result<T>,
    ) -> Result<T> {
        self.run(regime, |_, problem| task(problem))
    }

    /// The same, after `begin` has had the chance to find a better start.
    pub(super) fn run_from<B, T>(
        &mut self,
        regime: Regime,
        begin: impl FnOnce(&Call, &mut dyn Host, &Model, &mut Solution, &mut Spare) -> Result<B>,
        task: impl FnOnce(&Call, &mut Problem, B) -> Result<T>,
    ) -> Result<T> {
        let outcome = self.prepare(regime).and_then(|model| {
            let mut start = self.state.start(&model);
            let call = Call::new(&mut self.state, self.progress.as_mut());
            let mut host = call.host(&mut self.callbacks);
            let begun = begin(&call, &mut host, &model, &mut start, &mut self.spare)?;
            let mut problem =
                Problem::new(&mut host, model, start, std::mem::take(&mut self.spare))?;
            let outcome = task(&call, &mut problem, begun);
            self.spare = problem.into_spare();
            outcome
        });
        let outcome = outcome.and_then(|it| self.check_sampled_shapes().map(|()| it));
        self.state.work = self.callbacks.work;
        outcome
    }

    /// Fits the guides, and brings the units up to date.
    fn prepare(&mut self, regime: Regime) -> Result<Model> {
        let state = &mut self.state;
        if let Some(index) = state.conditions.iter().position(|it| it.kind.is_none()) {
            return Err(no_kind(&state.solution.space.mesh.boundary_names[index]));
        }
        Spare::ensure_room(state.solution.points().len())?;
        self.fit_walls()?;
        let state = &mut self.state;
        let scales = Scales::of(state, &mut self.callbacks)?;
        // A search keeps its units to its end, and so does its answer while that stands.
        if state.hints.search.is_none() && !state.is_converged {
            state.rescale(scales.units);
        }
        let mut model = state.model(&self.callbacks, regime, &scales)?;
        self.sample_shapes(&mut model)?;
        self.state.find_motions(&mut model, regime)?;
        Ok(model)
    }
}
