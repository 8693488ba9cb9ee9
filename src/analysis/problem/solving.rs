//! A problem under way: the one place where Newton's method is run.

use super::discrete::{Discrete, Magnitudes, Method};
use super::workspace::{Spare, Workspace};
use crate::Result;
use crate::assembly::{Equations, Evaluation, Host, Layout};
use crate::failure::{Attempt, Failure};
use crate::linalg::{Matrix, Precision};
use crate::nonlinear::{Iteration, Newton, NewtonOptions, StallDetector, System, Verdict};
use crate::physics::nodes::Sums;
use crate::physics::problem::{
    CENTROID_FORCE, LOAD, Model, OFFSET, PRESSURE, ROTATION_TORQUE, SOURCE, VELOCITY,
};
use crate::physics::{SUBJECTS, Subjects};
use crate::space::Solution;
use crate::work::Work;

/// A force is split once it is this many times what the speed that it drives would need.
const SPLIT_RATIO: f64 = 600.0;

pub(crate) struct Problem<'a> {
    pub(super) system: Discrete<'a>,
    pub(super) newton: Newton,
}

impl<'a> Problem<'a> {
    /// No factor and no host value is carried over, so a loaded checkpoint gives the same bits.
    pub fn new(
        host: &'a mut dyn Host,
        model: Model,
        solution: Solution,
        spare: Spare,
    ) -> Result<Self> {
        Self::of(SUBJECTS, host, model, solution, spare)
    }

    pub(super) fn of(
        subjects: Subjects,
        host: &'a mut dyn Host,
        model: Model,
        mut solution: Solution,
        spare: Spare,
    ) -> Result<Self> {
        conform(subjects, &model, &mut solution);
        let fit = || spare.fit(subjects, &model, &solution);
        let Workspace { layout, mut inverse, sampler, motion } =
            Work::timed(&mut host.work().seconds_factor, fit)?;
        inverse.discard_factor();
        inverse.floor = Precision::Bfloat16;
        let (method, scales) = (Method::Coupled, Magnitudes::stationary(&model));
        let system = Discrete {
            host,
            model,
            solution,
            layout,
            sampler,
            motion,
            evaluated: None,
            trial: None,
            method,
            scales,
        };
        Ok(Self { system, newton: Newton::new(inverse) })
    }

    pub fn into_spare(self) -> Spare {
        let Discrete { layout, sampler, motion, .. } = self.system;
        Spare {
            workspace: Some(Workspace { layout, inverse: self.newton.inverse, sampler, motion }),
            motion: None,
        }
    }

    pub fn host(&mut self) -> &mut dyn Host {
        self.system.host
    }

    pub fn model(&self) -> &Model {
        &self.system.model
    }

    pub fn solution(&self) -> &Solution {
        &self.system.solution
    }

    pub fn layout(&self) -> &Layout {
        &self.system.layout
    }

    pub fn equations(&mut self) -> Attempt<(Equations<'_>, &Evaluation)> {
        self.system.equations()
    }

    /// Changes the model or the solution.
    pub fn change(&mut self, edit: impl FnOnce(&mut Model, &mut Solution)) -> Result<()> {
        let it = &mut self.system;
        it.evaluated = None;
        self.newton.forget();
        edit(&mut it.model, &mut it.solution);
        conform(it.layout.subjects, &it.model, &mut it.solution);
        if !it.layout.serves(&it.model, &it.solution) {
            let fit = || Spare::default().fit(it.layout.subjects, &it.model, &it.solution);
            let workspace = Work::timed(&mut it.host.work().seconds_factor, fit)?;
            (it.layout, it.sampler, it.motion) =
                (workspace.layout, workspace.sampler, workspace.motion);
            self.newton = Newton::new(workspace.inverse);
        }
        Ok(())
    }

    pub fn restart_from(&mut self, solution: &Solution) -> Result<()> {
        self.newton.inverse.discard_factor();
        self.change(|_, present| present.clone_from(solution))
    }

    /// One step of Newton's method, of at most the share `damping`.
    pub fn iterate(
        &mut self,
        method: Method,
        scales: Magnitudes,
        tolerance: f64,
        damping: f64,
    ) -> Attempt<Iteration> {
        self.choose(method, scales);
        let is_whole = method == Method::Coupled || !self.model().has_flow;
        self.newton.iterate(&mut self.system, &NewtonOptions { tolerance, damping, is_whole })
    }

    /// Iterates to the tolerance. Returns the number of steps, and the residual.
    pub fn converge(
        &mut self,
        scales: impl Fn(&Self) -> Magnitudes,
        tolerance: f64,
        most_steps: u32,
    ) -> Attempt<(u32, f64)> {
        let mut detector = StallDetector::default();
        while detector.steps < most_steps {
            let iteration = self.iterate(Method::Coupled, scales(self), tolerance, 1.0)?;
            match detector.judge(&iteration, tolerance, 1.0) {
                Verdict::Converged => return Ok((detector.steps, iteration.residual)),
                Verdict::Stalled => break,
                Verdict::Converging => {}
            }
        }
        Err(Failure::stalled())
    }

    /// Moves by a multiple of a vector of all unknowns, unless that gives no valid shape.
    pub fn displace(&mut self, direction: &[f64], factor: f64) -> Attempt<()> {
        let (next, _) = self.system.displaced(direction, factor, factor)?;
        Ok(self.change(|_, solution| *solution = next)?)
    }

    /// J⁻¹ right to a relative accuracy.
    pub fn solve_linear(&mut self, right: &[f64], accuracy: f64) -> Attempt<Vec<f64>> {
        self.choose(Method::Coupled, Magnitudes::stationary(self.model()));
        self.newton.solve(&mut self.system, right, accuracy)
    }

    /// The Jacobian, in a matrix of the caller's own.
    pub fn jacobian(&mut self) -> Attempt<Matrix> {
        let mut matrix = Matrix::zeros(&self.layout().unknowns.pattern)?;
        self.choose(Method::Coupled, self.system.scales);
        self.system.jacobian(&mut matrix)?;
        Ok(matrix)
    }

    /// Weights under which the unknowns of a disturbance count alike.
    pub fn weights(&mut self, scales: Magnitudes) -> Attempt<Vec<f64>> {
        self.choose(Method::Coupled, scales);
        self.equations()?;
        Ok(self.system.norm(&vec![0.0; self.layout().unknowns.len()]).weights())
    }

    /// The map from x to J⁻¹ (J − other) x, by a factor in double precision.
    pub fn difference_operator<'b>(
        &'b mut self,
        other: &'b Matrix,
    ) -> Attempt<impl FnMut(&[f64], &mut [f64]) -> Result<()> + use<'a, 'b>> {
        let (Self { system, newton }, mut product) = (self, Vec::new());
        newton.assemble(system)?;
        newton.inverse.floor = Precision::Double;
        newton.inverse.factor(system)?;
        Ok(move |x: &[f64], y: &mut [f64]| {
            product.resize(x.len(), 0.0);
            newton.inverse.matrix.multiply(x, y, &system.model.workers);
            other.multiply(x, &mut product, &system.model.workers);
            y.iter_mut().zip(&product).for_each(|(y, other)| *y -= other);
            newton.inverse.estimate(system, y);
            system.poll()
        })
    }

    /// Gives a p₀ that is unknown the value at which the surface's forces balance on average. The
    /// Jacobian depends on it, so one that is far off would mislead the first step.
    pub fn level_offset(&mut self) -> Attempt<()> {
        if self.model().volume.is_none() {
            return Ok(());
        }
        let offset = self.balancing_offset()?;
        Ok(self.change(|_, solution| solution.set_global(OFFSET, offset))?)
    }

    pub fn balancing_offset(&mut self) -> Attempt<f64> {
        let (equations, evaluation) = self.equations()?;
        let inner = equations.layout.skin.moving().filter(|(_, it)| it.touches.is_empty());
        let push = |sums: &Sums<f64>| sums.normal.normalize().dot(&(sums.shape + sums.momentum));
        let excess: f64 = inner.map(|(slot, _)| push(&evaluation.sums[slot])).sum();
        let mut area = 0.0;
        for at in equations
            .layout
            .skin
            .surface()
            .iter()
            .flat_map(|&it| equations.solution.facet_points(it, equations.model.geometry))
        {
            let shares = equations
                .layout
                .skin
                .slots(at.nodes)
                .zip(at.shape.value)
                .filter(|it| equations.layout.skin.nodes[it.0].touches.is_empty());
            area += shares
                .map(|(slot, share)| share * evaluation.sums[slot].normal.normalize().dot(&at.area))
                .sum::<f64>();
        }
        Ok(equations.solution.global(OFFSET) + excess / area)
    }

    /// Moves the force's gradient part into the potential, once that dwarfs its stirring part.
    pub fn split_if_lumped(&mut self) -> Attempt<bool> {
        if self.solution().is_split
            || self.equations()?.0.loads.peak_force <= SPLIT_RATIO * self.solution().peak(VELOCITY)
        {
            return Ok(false);
        }
        self.change(|_, solution| solution.is_split = true)?;
        let potential = self.equations()?.0.loads.split_potential.clone();
        self.change(|_, solution| {
            let (load, lowered) = (solution.global(LOAD), solution.space.lower(&potential));
            solution
                .values_mut(PRESSURE)
                .iter_mut()
                .zip(lowered)
                .for_each(|(it, part)| *it += load * part);
        })?;
        Ok(true)
    }

    fn choose(&mut self, method: Method, scales: Magnitudes) {
        if (method == Method::Coupled) != (self.system.method == Method::Coupled) {
            self.newton.forget_matrix();
        }
        (self.system.method, self.system.scales) = (method, scales);
    }
}

/// Gives the values that the model has no unknown for the values that it takes them to have.
fn conform(subjects: Subjects, model: &Model, solution: &mut Solution) {
    subjects.iter().for_each(|it| it.follow_shape(model, solution));
    if !model.has_flow {
        [VELOCITY, PRESSURE, SOURCE, ROTATION_TORQUE].into_iter().for_each(|it| solution.clear(it));
        solution.is_split = false;
    }
    if !model.needs_gauge && solution.global(OFFSET) != 0.0 {
        let offset = solution.global(OFFSET);
        solution.values_mut(PRESSURE).iter_mut().for_each(|pressure| *pressure += offset);
    }
    if !model.needs_gauge {
        [OFFSET, SOURCE].into_iter().for_each(|it| solution.clear(it));
    } else if model.volume.is_none() {
        solution.set_global(OFFSET, model.offset);
    }
    solution.values_mut(CENTROID_FORCE)[model.rigid.held.len()..].fill(0.0);
    solution.values_mut(ROTATION_TORQUE)[model.rigid.axes.len()..].fill(0.0);
}
