//! Grad-div stabilisation: ∫ ν (∇·u)(∇·v) dV, with ν = (√(1 + Re²) − 1) / 2.
//!
//! Re is the Reynolds number of the flow past one spacing of the nodes. The term is zero for the
//! true flow, and only ever takes energy away. Without it, cells that do not resolve the flow grow
//! jets whose divergence the pressure cannot see, above all on an axis.

use super::inertia::divergence;
use crate::physics::number::Lanes;
use crate::physics::problem::{Coefficient, VELOCITY};
use crate::physics::term::{CellIntegrand, CellPoint, CellTerm};
use crate::space::POSITION;

pub(super) struct GradDiv {
    pub density: f64,
}

impl CellTerm for GradDiv {
    #[inline(always)]
    fn add<S: Lanes, const D: usize>(&self, at: &CellPoint<S, D>, to: &mut CellIntegrand<D>) {
        let (scale, mut square) =
            (at.coefficient(Coefficient::Spacing, 0) * self.density, S::from(1.0));
        for j in 0..D {
            let reynolds = (at.value(VELOCITY, j) - at.rate(POSITION, j)) * scale;
            square += reynolds * reynolds;
        }
        let stress = (square.sqrt() - S::from(1.0)) * divergence(at) * 0.5;
        to.source(VELOCITY, 0, stress * at.inverse_radius());
        for i in 0..D {
            to.flux(VELOCITY, i, i, stress);
        }
    }
}
