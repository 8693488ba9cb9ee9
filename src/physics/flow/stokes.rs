//! The terms of creeping flow.

use crate::physics::number::Lanes;
use crate::physics::problem::{Coefficient, LOAD, PRESSURE, VELOCITY};
use crate::physics::term::{CellIntegrand, CellPoint, CellTerm};

/// Viscous stress: ∫ 2 D(u) : D(v) dV, with the hoop part 2 uᵣ vᵣ / r² about an axis.
///
/// In this symmetric form, zero shear stress is the natural condition of a slip boundary.
pub(super) struct Viscous {
    pub is_axisymmetric: bool,
}

impl CellTerm for Viscous {
    #[inline(always)]
    fn add<S: Lanes, const D: usize>(&self, at: &CellPoint<S, D>, to: &mut CellIntegrand<D>) {
        for i in 0..D {
            for j in 0..D {
                to.flux(VELOCITY, i, j, at.slope(VELOCITY, i, j) + at.slope(VELOCITY, j, i));
            }
        }
        if self.is_axisymmetric {
            let inverse = at.inverse_radius();
            to.source(VELOCITY, 0, at.value(VELOCITY, 0) * inverse * inverse * 2.0);
        }
    }
}

/// Pressure and continuity in gradient form: ∫ v·∇P dV and ∫ u·∇q dV.
///
/// Unlike −∫ P ∇·v dV, it vanishes for constant P whatever the nodal normals are. Flow through
/// a boundary returns as a term there.
pub(super) struct Pressure;

impl CellTerm for Pressure {
    #[inline(always)]
    fn add<S: Lanes, const D: usize>(&self, at: &CellPoint<S, D>, to: &mut CellIntegrand<D>) {
        for i in 0..D {
            to.source(VELOCITY, i, at.slope(PRESSURE, 0, i));
            to.flux(PRESSURE, 0, i, at.value(VELOCITY, i));
        }
    }
}

/// The host's force: −∫ load f·v dV.
pub(super) struct BodyForce {
    pub share: f64,
}

impl CellTerm for BodyForce {
    #[inline(always)]
    fn add<S: Lanes, const D: usize>(&self, at: &CellPoint<S, D>, to: &mut CellIntegrand<D>) {
        let factor = at.value(LOAD, 0) * -self.share;
        for i in 0..D {
            to.source(VELOCITY, i, at.coefficient(Coefficient::Force, i) * factor);
        }
    }
}
