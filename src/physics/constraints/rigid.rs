//! The constraints that fix a rigid motion which nothing else resists. A body that coasts keeps
//! their multipliers, with the equations of `momentum.rs`.

use crate::physics::number::{Lanes, Real, Vector, lift};
use crate::physics::problem::{CENTROID_FORCE, ROTATION_TORQUE, RigidMotions, VELOCITY};
use crate::physics::term::{
    CellIntegrand, CellPoint, CellTerm, Integrand, SurfacePoint, SurfaceTerm,
};
use crate::space::POSITION;

/// ∫ d·(x − c) dV = 0 along each direction d, by the divergence theorem.
///
/// Its multiplier is a uniform force. That has a potential, and so loads only the free surface.
pub(super) struct Centroid<'a> {
    pub rigid: &'a RigidMotions,
    /// Of length in a volume.
    pub power: f64,
    pub is_free: bool,
}

impl<S: Real> SurfaceTerm<S> for Centroid<'_> {
    fn add(&self, at: &SurfacePoint<S>, to: &mut Integrand<S>) {
        let (flux, mut moments) = (at.position.dot(&at.normal), Vector::zeros());
        for (k, motion) in self.rigid.held.iter().enumerate() {
            let (along, centre) =
                (lift(&motion.shift).dot(&at.position), motion.shift.dot(&self.rigid.centre));
            moments[k] = flux * (along * (self.power + 1.0).recip() + -centre / self.power);
            if self.is_free {
                to.source(
                    POSITION,
                    at.normal * (at.facet.global(CENTROID_FORCE)[k] * (along + -centre)),
                );
            }
        }
        if !self.rigid.coasts {
            to.source(CENTROID_FORCE, moments);
        }
    }
}

/// ∫ u · (a × (x − c)) dV = 0 about each axis a. Its multiplier is a force that turns the liquid.
pub(super) struct Rotation<'a>(pub &'a RigidMotions);

impl CellTerm for Rotation<'_> {
    #[inline(always)]
    fn add<S: Lanes, const D: usize>(&self, at: &CellPoint<S, D>, to: &mut CellIntegrand<D>) {
        let position = at.vector(POSITION);
        for (k, axis) in self.0.axes.iter().enumerate() {
            let turn = axis.cross_matrix();
            for i in 0..D {
                let mut lever = S::ZERO;
                for j in 0..D {
                    lever += (position[j] - S::from(self.0.centre[j])) * turn[(i, j)];
                }
                to.source(VELOCITY, i, lever * at.value(ROTATION_TORQUE, k));
                if !self.0.coasts {
                    to.source(ROTATION_TORQUE, k, lever * at.value(VELOCITY, i));
                }
            }
        }
    }
}
