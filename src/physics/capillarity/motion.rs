//! The terms of a surface that moves with velocity w.

use crate::physics::number::{Real, lift};
use crate::physics::problem::{PRESSURE, Stage};
use crate::physics::term::{Integrand, SurfacePoint, SurfaceTerm};
use crate::space::POSITION;

fn normal_speed<S: Real>(stage: &Stage, at: &SurfacePoint<S>) -> S {
    let base = at.shape().vector(stage.base.points(), at.facet.nodes());
    at.normal.dot(&(at.position - lift(&base))) * stage.rate
}

/// The boundary term of continuity: −∫ q w·n dA.
pub(super) struct SurfaceFlux<'a>(pub &'a Stage);

impl<S: Real> SurfaceTerm<S> for SurfaceFlux<'_> {
    fn add(&self, at: &SurfacePoint<S>, to: &mut Integrand<S>) {
        to.scalar_source(PRESSURE, -normal_speed(self.0, at));
    }
}

/// In pseudo-time, a surface whose flow is not solved for moves against a drag: ∫ (w·n) n·v dA.
pub(super) struct Drag<'a>(pub &'a Stage);

impl<S: Real> SurfaceTerm<S> for Drag<'_> {
    fn add(&self, at: &SurfacePoint<S>, to: &mut Integrand<S>) {
        to.source(POSITION, at.normal * normal_speed(self.0, at));
    }
}
