//! What flows through an opening, and the stress on it.

use super::walls::GivenVelocity;
use crate::physics::capillarity::excess_at;
use crate::physics::number::Real;
use crate::physics::problem::{Loads, PRESSURE, Skin, VELOCITY};
use crate::physics::term::{Integrand, SurfacePoint, SurfaceTerm};

/// The boundary term of continuity for a given velocity: −∫ q U·n dA.
pub(super) struct Inlet<'a>(pub GivenVelocity<'a>);

impl<S: Real> SurfaceTerm<S> for Inlet<'_> {
    fn add(&self, at: &SurfacePoint<S>, to: &mut Integrand<S>) {
        to.scalar_source(PRESSURE, -at.normal.dot(&self.0.at(at)));
    }
}

/// At an outlet the liquid's own flux counts: −∫ q u·n dA.
pub(super) struct Outlet;

impl<S: Real> SurfaceTerm<S> for Outlet {
    fn add(&self, at: &SurfacePoint<S>, to: &mut Integrand<S>) {
        to.scalar_source(PRESSURE, -at.normal.dot(&at.vector(VELOCITY)));
    }
}

/// The viscous normal stress on an outlet is the pressure difference: −∫ (P + excess) n·v dA.
pub(super) struct GivenPressure<'a> {
    pub skin: &'a Skin,
    pub loads: &'a Loads,
}

impl<S: Real> SurfaceTerm<S> for GivenPressure<'_> {
    fn add(&self, at: &SurfacePoint<S>, to: &mut Integrand<S>) {
        let difference = at.scalar(PRESSURE) + excess_at(self.skin, self.loads, at);
        to.source(VELOCITY, at.normal * -difference);
    }
}
