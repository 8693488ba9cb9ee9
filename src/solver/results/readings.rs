//! The results that need the host's callbacks, kept so that reading a state needs none.

use super::Totals;
use crate::fem::Point;
use crate::mesh::{Locator, Mesh};
use crate::solver::newton::Problem;
use crate::solver::setback::Attempt;
use crate::solver::setup::{Field, Source};
use std::sync::OnceLock;

/// At every node, in the solver's units.
#[derive(Clone, Debug)]
pub(crate) struct Readings {
    /// The physical pressure.
    pub pressure: Vec<f64>,
    /// ∫ φ 2D(u)·n dA over the boundary, less the shear that is applied to a free surface.
    pub viscous: Vec<Point>,
    /// The tension's pull less the pressure's push. At a contact line it is the line's force.
    pub capillary: Vec<Point>,
    locator: OnceLock<Locator>,
    pub(super) totals: OnceLock<Totals>,
}

impl Readings {
    pub fn new(pressure: Vec<f64>, viscous: Vec<Point>, capillary: Vec<Point>) -> Self {
        Self { pressure, viscous, capillary, locator: OnceLock::new(), totals: OnceLock::new() }
    }

    pub fn at_rest(nodes: usize) -> Self {
        Self::new(vec![0.0; nodes], vec![Point::zeros(); nodes], vec![Point::zeros(); nodes])
    }

    pub fn take(problem: &mut Problem) -> Attempt<Self> {
        let (equations, evaluation) = problem.equations()?;
        let (body, mesh) = (equations.body, &equations.body.mesh);
        let mut it = Self::at_rest(mesh.points.len());
        for (node, momentum) in equations.layout.nodes.iter().zip(&evaluation.momentum) {
            it.viscous[node.node] = *momentum;
        }
        for (index, active) in equations.layout.surface().iter().enumerate() {
            for (&node, sums) in
                mesh.facet_nodes(&active.facet).iter().zip(equations.stresses_on(index).sums)
            {
                it.viscous[node as usize] += sums.momentum;
                it.capillary[node as usize] += sums.shape;
            }
        }
        it.pressure = mesh.raise(&body.pressure);
        it.pressure
            .iter_mut()
            .zip(&evaluation.loads.split_potential)
            .for_each(|(p, potential)| *p -= potential);

        let (model, globals, points) = (equations.model.clone(), body.globals, mesh.points.clone());
        let potential =
            problem.host.evaluate(Source::Field(Field::Potential), model.setting(), &points)?;
        let ((weight, level), load) = (model.weight, model.share * globals.load);
        for ((pressure, point), potential) in it.pressure.iter_mut().zip(&points).zip(potential) {
            *pressure += globals.offset - load * (potential + level - weight.dot(point));
        }
        Ok(it)
    }

    /// The index of the mesh that these readings belong to, built when it is first needed.
    pub fn locator(&self, mesh: &Mesh) -> &Locator {
        self.locator.get_or_init(|| Locator::new(mesh))
    }

    /// To be called when the nodes have moved.
    pub fn forget_places(&mut self) {
        self.locator.take();
        self.forget_totals();
    }

    /// To be called when the velocity or a boundary's kind has changed.
    pub fn forget_totals(&mut self) {
        self.totals.take();
    }

    /// Restates them after the unit of pressure has been divided by `factor`.
    pub fn rescale(&mut self, factor: f64) {
        self.forget_totals();
        self.pressure.iter_mut().for_each(|pressure| *pressure *= factor);
        self.viscous.iter_mut().chain(&mut self.capillary).for_each(|force| *force *= factor);
    }
}

/// The real and the imaginary part of a disturbance at every node, in the host's units.
#[derive(Clone, Debug)]
pub(crate) struct Mode {
    /// Along the surface's normal.
    pub displacement: [Vec<f64>; 2],
    /// Interleaved.
    pub velocity: [Vec<f64>; 2],
}

impl Mode {
    /// Scaled and turned so that the largest displacement, or if none then velocity, is 1 + 0i.
    pub fn normalised(mut displacement: [Vec<f64>; 2], mut velocity: [Vec<f64>; 2]) -> Self {
        let peak = |[real, imag]: &[Vec<f64>; 2]| {
            let values = real.iter().copied().zip(imag.iter().copied());
            values
                .filter(|&it| it != (0.0, 0.0))
                .max_by(|a, b| a.0.hypot(a.1).total_cmp(&b.0.hypot(b.1)))
        };
        let (a, b) = peak(&displacement).or_else(|| peak(&velocity)).unwrap_or((1.0, 0.0));
        let square = a * a + b * b;
        for [real, imag] in [&mut displacement, &mut velocity] {
            for (x, y) in real.iter_mut().zip(imag) {
                (*x, *y) = ((*x * a + *y * b) / square, (*y * a - *x * b) / square);
            }
        }
        Self { displacement, velocity }
    }
}
