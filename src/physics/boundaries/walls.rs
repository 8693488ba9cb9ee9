//! The stress on a slipping wall.

use crate::fem::Point;
use crate::physics::number::{Real, Vector, lift, scaled};
use crate::physics::problem::{Loads, Skin, VELOCITY};
use crate::physics::term::{Integrand, SurfacePoint, SurfaceTerm};

/// The velocity U of a wall or an inflow.
pub(super) struct GivenVelocity<'a> {
    pub skin: &'a Skin,
    pub loads: &'a Loads,
    pub boundary: usize,
}

impl GivenVelocity<'_> {
    pub fn at<S: Real>(&self, at: &SurfacePoint<S>) -> Vector<S> {
        let parts = self.skin.slots(at.facet.nodes()).zip(at.shape().value);
        lift(
            &parts
                .map(|(slot, it)| self.loads.given_velocity(self.boundary, slot) * it)
                .sum::<Point>(),
        )
    }
}

/// Navier slip: ∫ (u − U)·v / slip_length dA.
pub(super) struct NavierSlip<'a> {
    pub given: GivenVelocity<'a>,
    pub slip_length: f64,
}

impl<S: Real> SurfaceTerm<S> for NavierSlip<'_> {
    fn add(&self, at: &SurfacePoint<S>, to: &mut Integrand<S>) {
        let local = self.given.loads.slip_lengths.get(&at.facet.index);
        let length = local.map_or(self.slip_length, |it| it[at.q]);
        to.source(VELOCITY, scaled(&(at.vector(VELOCITY) - self.given.at(at)), length.recip()));
    }
}
