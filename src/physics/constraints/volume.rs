//! The volume, by the divergence theorem: ∮ x·n dA over the power of length in a volume.
//!
//! Its multiplier p₀ loads the surface as a part of the pressure jump.

use crate::physics::number::Real;
use crate::physics::problem::OFFSET;
use crate::physics::term::{Integrand, SurfacePoint, SurfaceTerm};

pub(super) struct Volume {
    pub power: f64,
}

impl<S: Real> SurfaceTerm<S> for Volume {
    fn add(&self, at: &SurfacePoint<S>, to: &mut Integrand<S>) {
        to.scalar_source(OFFSET, at.position.dot(&at.normal) * self.power.recip());
    }
}
