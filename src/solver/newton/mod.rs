//! Newton's method on the coupled flow and shape. Every solver is a loop around its step.

mod direction;
mod motion;
mod norm;
mod origin;
mod remesh;
mod workspace;

pub(crate) use norm::Scales;
pub(crate) use origin::Origin;
pub(crate) use remesh::{Remeshing, transfer};
pub(crate) use workspace::{Spare, Workspace};

use super::body::Body;
use super::model::Model;
use super::setback::{Attempt, Setback};
use super::setup::Host;
use super::system::{Coupling, Equations, Evaluation, Layout};
use crate::Result;
use crate::fem::Point;
use crate::linalg::Precision;
use norm::Norm;

/// A step that must be halved more often than this leads nowhere.
const MOST_HALVINGS: u32 = 5;
/// The factor alone gives the steps, with no new Jacobian, while each shrinks by this much.
const CHORD_CONTRACTION: f64 = 0.1;
/// With hysteresis, a step that shrinks the error less than this is followed by a new Jacobian.
const POOR_CONTRACTION: f64 = 0.2;
/// A ring of contact that shrinks below the size of a side does not find its way back.
const MOST_RING_LOSS: f64 = 0.35;
/// A force is split once it is this many times what the speed that it drives would need.
const SPLIT_RATIO: f64 = 600.0;

/// A model, a body that is on its way to solving it, and the means to get there.
pub(crate) struct Problem<'a> {
    pub host: &'a mut Host,
    model: Model,
    body: Body,
    space: Workspace,
    /// Of the body, under the model.
    evaluation: Option<Evaluation>,
    /// The factor's estimate of J⁻¹ times that residual.
    estimate: Option<Vec<f64>>,
    /// How the matrix was assembled, and how far the state has moved since.
    matrix_age: Option<(Coupling, f64)>,
    /// Whether the factor alone has lately given good steps.
    is_trusted: bool,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Method {
    Newton,
    /// The flow on the present shape, then the shape under that flow's stress.
    Alternating,
    /// The flow on the present shape.
    FlowOnly,
}

/// What is asked of a step.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Aim {
    pub method: Method,
    pub tolerance: f64,
    pub scales: Scales,
    /// The most of the step to take.
    pub damping: f64,
    /// A step of a larger size is a failure.
    pub largest: f64,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Step {
    /// Of the whole step.
    pub size: f64,
    /// The part of it that was taken.
    pub share: f64,
    /// An estimate of the size of the next step.
    pub residual: f64,
    pub was_distorting: bool,
    /// Whether it took away most of the flow. A flow that is dying out keeps a relative size of one.
    pub has_calmed: bool,
}

impl Aim {
    pub fn newton(tolerance: f64, scales: Scales) -> Self {
        Self { method: Method::Newton, tolerance, scales, damping: 1.0, largest: f64::INFINITY }
    }
}

impl<'a> Problem<'a> {
    /// No factor and no host value is carried over, so a loaded checkpoint gives the same bits.
    pub fn new(host: &'a mut Host, model: Model, mut body: Body, spare: Spare) -> Result<Self> {
        conform(&model, &mut body);
        let mut space = spare.fit(&model, &body, &mut host.work)?;
        space.linear.discard_factor();
        space.linear.floor = Precision::Half;
        Ok(Self {
            host,
            model,
            body,
            space,
            evaluation: None,
            estimate: None,
            matrix_age: None,
            is_trusted: false,
        })
    }

    pub fn into_spare(self) -> Spare {
        Spare { workspace: Some(self.space), motion: None }
    }

    pub fn model(&self) -> &Model {
        &self.model
    }

    pub fn body(&self) -> &Body {
        &self.body
    }

    pub fn layout(&self) -> &Layout {
        &self.space.layout
    }

    /// Changes the model or the body.
    pub fn change(&mut self, edit: impl FnOnce(&mut Model, &mut Body)) -> Result<()> {
        (self.evaluation, self.estimate, self.matrix_age) = (None, None, None);
        edit(&mut self.model, &mut self.body);
        conform(&self.model, &mut self.body);
        if !self.space.layout.serves(&self.model, &self.body) {
            self.space = Spare::default().fit(&self.model, &self.body, &mut self.host.work)?;
        }
        Ok(())
    }

    pub fn restart_from(&mut self, body: &Body) -> Result<()> {
        self.space.linear.discard_factor();
        self.change(|_, present| present.clone_from(body))
    }

    /// The equations at the present body, and their residual.
    pub fn equations(&mut self) -> Attempt<(Equations<'_>, &Evaluation)> {
        let evaluation = match self.evaluation.take() {
            Some(evaluation) => evaluation,
            None => self.space.evaluate(self.host, &self.model, &self.body)?,
        };
        let evaluation = &*self.evaluation.insert(evaluation);
        let (model, layout, body) = (&self.model, &self.space.layout, &self.body);
        Ok((Equations { model, layout, body, loads: &evaluation.loads }, evaluation))
    }

    /// The sum of the residuals, which shows whether the host's fields have changed.
    pub fn fingerprint(&mut self) -> Result<f64> {
        Ok(self.equations()?.1.residual.iter().map(|value| value.abs()).sum())
    }

    /// One step toward the solution, as long as keeps the mesh valid.
    pub fn step(&mut self, aim: &Aim) -> Attempt<Step> {
        let chord = if aim.method == Method::Newton { self.chord_step(&aim.scales)? } else { None };
        let is_chord = chord.is_some();
        let mut step = chord.map_or_else(|| self.krylov_step(aim), Ok)?;
        step.iter_mut().for_each(|value| *value = -*value);
        let size = self.norm(&aim.scales, &step).size(&step);
        self.is_trusted = false;
        if size > aim.largest {
            return Err(Setback::stalled());
        }
        let speed = self.body.max_speed();
        let (share, was_distorting) = self.move_while_valid(&step, aim)?;
        let has_calmed = self.body.max_speed() < 0.3 * speed;
        let residual = self.remaining_error(&aim.scales)?;
        // However small the step, a line may have started or stopped sliding.
        if residual > POOR_CONTRACTION * size && self.model.has_hysteresis() {
            self.matrix_age = None;
        }
        let contraction =
            (residual / size).max(if is_chord { 0.0 } else { self.space.linear.contraction });
        self.is_trusted = self.model.has_flow
            && aim.method == Method::Newton
            && (contraction < CHORD_CONTRACTION || (is_chord && residual <= aim.tolerance));
        Ok(Step { size, share, residual, was_distorting, has_calmed })
    }

    /// Takes Newton steps until the tolerance is met, as long as they shrink. Returns how many.
    pub fn converge(&mut self, aim: &Aim, most_steps: u32) -> Attempt<u32> {
        for count in 1..=most_steps {
            let step = self.step(aim)?;
            if step.residual <= aim.tolerance {
                return Ok(count);
            }
            // A line that starts or stops sliding makes one step larger than the last.
            let has_grown = step.residual > step.size && !step.has_calmed;
            if count > 2 && has_grown && self.is_round_off(&step) {
                return Ok(count);
            }
            if count > 2 && has_grown && !self.model.has_hysteresis() {
                break;
            }
        }
        Err(Setback::stalled())
    }

    /// Moves the force's gradient part into the potential, once that dwarfs its stirring part.
    pub fn split_if_lumped(&mut self) -> Attempt<bool> {
        if self.body.is_split
            || self.equations()?.1.loads.peak_force <= SPLIT_RATIO * self.body.max_speed()
        {
            return Ok(false);
        }
        self.change(|_, body| body.is_split = true)?;
        let potential = self.equations()?.1.loads.split_potential.clone();
        self.change(|_, body| {
            body.pressure.iter_mut().zip(potential).for_each(|(p, part)| *p += part)
        })?;
        Ok(true)
    }

    /// Returns the share taken, and whether distorted cells cut it short.
    fn move_while_valid(&mut self, step: &[f64], aim: &Aim) -> Attempt<(f64, bool)> {
        let is_flow_only = aim.method == Method::FlowOnly;
        let mut share = if is_flow_only {
            0.0
        } else {
            aim.damping.min(self.safe_share(step)).min(self.ring_share(step))
        };
        let mut was_distorting = false;
        for halvings in 0.. {
            match self.take(step, if aim.method == Method::Newton { share } else { 1.0 }, share) {
                Ok(()) => break,
                Err(setback) if halvings == MOST_HALVINGS || is_flow_only => return Err(setback),
                Err(setback) => {
                    was_distorting |= matches!(setback.recoverable()?, Setback::Distorted)
                }
            }
            share *= 0.5;
        }
        Ok((if is_flow_only { 1.0 } else { share }, was_distorting))
    }

    /// The share of a step that leaves every contact line about an axis most of its radius.
    fn ring_share(&self, step: &[f64]) -> f64 {
        let (layout, points) = (&self.space.layout, &self.body.mesh.points);
        let lines = layout.moving_nodes().filter(|(_, it)| !it.touches.is_empty());
        let rings =
            lines.filter(|(_, it)| self.model.fluid().is_axisymmetric && points[it.node].x > 0.0);
        let losses =
            rings.map(|(_, it)| -layout.displacement(step, it.node, 2).x / points[it.node].x);
        MOST_RING_LOSS / losses.fold(MOST_RING_LOSS, f64::max)
    }

    /// Adds shares of a step to the flow and to the shape, unless the result is invalid.
    pub fn take(&mut self, step: &[f64], flow_share: f64, shape_share: f64) -> Attempt<()> {
        let (trial, drift) = self.displaced(step, flow_share, shape_share)?;
        let evaluation = self.space.evaluate(self.host, &self.model, &trial)?;
        (self.body, self.evaluation, self.estimate) = (trial, Some(evaluation), None);
        // Freed mid-side nodes are held so weakly that only a fresh Jacobian places them.
        self.matrix_age.take_if(|_| self.body.slack > 0.0);
        if let Some((_, total)) = &mut self.matrix_age {
            *total += drift;
        }
        Ok(())
    }

    /// The size of the next step as the present factor sees it, or the volume's error if larger.
    fn remaining_error(&mut self, scales: &Scales) -> Attempt<f64> {
        self.equations()?;
        let Some(evaluation) = &self.evaluation else { unreachable!("evaluated above") };
        let Workspace { layout, linear, .. } = &mut self.space;
        let estimate = self.estimate.take().unwrap_or_else(|| {
            linear.estimate(layout, &self.model, &evaluation.residual, &mut self.host.work)
        });
        let size = self.norm(scales, &estimate).size(&estimate);
        let size = size.max(2.0 * evaluation.volume_error / scales.length);
        self.estimate = Some(estimate);
        if size.is_finite() { Ok(size) } else { Err(Setback::stalled()) }
    }

    fn norm(&self, scales: &Scales, step: &[f64]) -> Norm<'_> {
        let peak_force = self.evaluation.as_ref().map_or(0.0, |it| it.loads.peak_drive);
        Norm::new((&self.space.layout, &self.model, &self.body), scales, peak_force, step)
    }
}

/// Gives the values that the model has no unknown for the values that it takes them to have.
fn conform(model: &Model, body: &mut Body) {
    if !model.has_flow {
        body.stop_flow();
        body.is_split = false;
    }
    if model.has_flow || model.arc.is_some() {
        body.slack = 0.0;
    }
    let globals = &mut body.globals;
    if !model.needs_gauge {
        body.pressure.iter_mut().for_each(|pressure| *pressure += globals.offset);
        (globals.offset, globals.source) = (0.0, 0.0);
    } else if model.volume.is_none() {
        globals.offset = model.offset;
    }
    if model.rigid.holds.is_empty() || model.rigid.is_released {
        globals.hold = Point::zeros();
    }
    if model.rigid.spins.is_empty() {
        globals.spin = Point::zeros();
    }
}
