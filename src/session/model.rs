//! The model of one call, from the settings.

use super::callbacks::Callbacks;
use super::checks::Regime;
use super::scales::Scales;
use super::state::State;
use crate::Result;
use crate::analysis::rigid;
use crate::analysis::stationary::SolveOptions;
use crate::linalg::Workers;
use crate::physics::problem::BoundaryKind::{FreeSurface, Inflow, Outflow, Wall};
use crate::physics::problem::{Field, LOAD, Model, REST, RigidMotions, TRAVEL, VELOCITY};
use crate::space::Solution;

impl State {
    pub(super) fn model(
        &self,
        callbacks: &Callbacks,
        regime: Regime,
        scales: &Scales,
    ) -> Result<Model> {
        let (settings, units) = (&self.settings, self.units);
        let named =
            self.conditions.iter().zip(&self.solution.space.mesh.boundary_names).enumerate();
        let boundaries = named
            .map(|(k, (it, name))| it.boundary((k, name), &units, &|source| callbacks.has(source)));
        let mut boundaries = boundaries.collect::<Result<Vec<_>>>()?;
        let travels = regime == Regime::Stationary && settings.travel == 1.0;
        boundaries
            .iter_mut()
            .for_each(|it| it.is_driven |= travels && matches!(it.kind, Wall | Inflow));
        let has = |kind| boundaries.iter().any(|boundary| boundary.kind == kind);
        let is_stationary = regime == Regime::Stationary;
        let is_open = has(Outflow) || (!is_stationary && has(Inflow) && has(FreeSurface));
        let holds_volume = !is_open && has(FreeSurface) && settings.hold_volume == 1.0;
        let is_stirred = [Field::Force, Field::Tension, Field::Traction]
            .iter()
            .any(|&it| callbacks.has_field(it));
        let weight = settings.density * self.gravity / units.force_density();
        let level = if holds_volume || is_open { 0.0 } else { -weight.dot(&units.origin) };
        let model = Model {
            geometry: self.geometry,
            units,
            guides: self.guides.clone().unwrap_or_default(),
            free: self.boundaries_of(FreeSurface),
            tension: if has(FreeSurface) { scales.tension / units.tension } else { 1.0 },
            stress: scales.stress / units.pressure(),
            density: settings.inertia * settings.density / units.density(),
            weight: (weight, level / units.length),
            time: settings.time,
            share: 1.0,
            volume: holds_volume.then_some(settings.target_volume / units.volume(self.geometry)),
            offset: settings.pressure_offset / units.pressure(),
            has_flow: !is_stationary
                || is_open
                || is_stirred
                || boundaries.iter().any(|it| it.is_driven),
            needs_gauge: !is_open,
            rigid: RigidMotions::default(),
            travel: Vec::new(),
            stage: None,
            arclength: None,
            workers: Workers::new(settings.threads as usize),
            memory_limit: settings.memory_limit,
            boundaries,
        };
        model.check(self, callbacks, regime)?;
        Ok(model)
    }

    /// Completes a model whose walls are known. A drop that nothing else holds is kept where its
    /// search began.
    pub(super) fn find_motions(&self, model: &mut Model, regime: Regime) -> Result<()> {
        let travels = regime == Regime::Stationary && self.settings.travel == 1.0;
        if travels {
            model.travel = rigid::shifts_along_walls(model, &self.solution);
        }
        model.rigid = match regime {
            Regime::Stationary => rigid::unopposed(
                model,
                self.hints.search.as_ref().map_or(&self.solution, |it| &it.origin),
            ),
            _ => rigid::in_time(model, &self.solution),
        };
        if travels { model.check_travel(self) } else { Ok(()) }
    }

    /// The solution that a call starts from, with the degree and the load that are set.
    pub(super) fn start(&self, model: &Model) -> Solution {
        let mut start = self.solution.clone();
        if self.settings.order as usize != start.space.order {
            start = start.with_order(self.settings.order as usize);
            start.rebase_on(&start.mesh(), model.walls());
            start.clear(REST);
        }
        if model.travel.is_empty() && start.peak(TRAVEL) > 0.0 {
            let frame = start.vectors(TRAVEL)[0];
            start.vectors_mut(VELOCITY).iter_mut().for_each(|it| *it += frame);
            start.clear(TRAVEL);
        }
        start.set_global(LOAD, self.settings.load);
        start
    }

    pub(super) fn solve_options(&self) -> SolveOptions {
        let it = &self.settings;
        SolveOptions {
            tolerance: it.tolerance,
            step_size: it.step_size,
            is_alternating: it.method == 1.0,
            max_iterations: it.max_iterations as u32,
            doubts_flow: it.accuracy == 0.0,
        }
    }
}
