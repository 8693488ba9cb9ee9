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

/// At an outlet the liquid's own flux counts, −∫ q u·n dA, and the viscous normal stress is the
/// pressure difference: −∫ (P + excess) n·v dA.
pub(super) struct Outlet<'a> {
    pub skin: &'a Skin,
    pub loads: &'a Loads,
}

impl<S: Real> SurfaceTerm<S> for Outlet<'_> {
    fn add(&self, at: &SurfacePoint<S>, to: &mut Integrand<S>) {
        to.scalar_source(PRESSURE, -at.normal.dot(&at.vector(VELOCITY)));
        to.source(
            VELOCITY,
            at.normal * -(at.scalar(PRESSURE) + excess_at(self.skin, self.loads, at)),
        );
    }
}

/// Liquid that enters from rest has spent ½ρu² of its pressure: −∫ ½ρ min(u·n, 0)² n·v dA.
/// That pays for the kinetic energy it brings, which could otherwise grow without bound.
pub(super) struct Entrance {
    pub density: f64,
}

impl<S: Real> SurfaceTerm<S> for Entrance {
    fn add(&self, at: &SurfacePoint<S>, to: &mut Integrand<S>) {
        let outward = at.normal.dot(&at.vector(VELOCITY));
        if outward.value() < 0.0 {
            to.source(VELOCITY, at.normal * (outward * outward * (-0.5 * self.density)));
        }
    }
}
