//! The stresses on slipping walls and on outlets.

use super::{FacetResidual, FacetValues, SurfacePoint};
use crate::physics::scalar::{Real, Sample, Vector, scaled};

/// Navier slip against a wall that moves with U: ∫ (u − U)·v / slip_length dA.
pub(crate) fn add_friction<S: Real>(
    facet: &FacetValues<S>,
    point: &SurfacePoint<S>,
    wall_velocity: &Vector<S>,
    slip_length: f64,
    residual: &mut FacetResidual<S>,
) {
    let drag = scaled(&(point.interpolate(&facet.velocity) - wall_velocity), slip_length.recip());
    point.distribute(&drag, |a, force| residual.sums[a].momentum += force);
}

/// At an outlet the viscous normal stress is the pressure difference: −∫ (P + excess) n·v dA.
pub(crate) fn add_outlet<S: Real>(
    facet: &FacetValues<S>,
    point: &SurfacePoint<S>,
    excess: &Sample,
    residual: &mut FacetResidual<S>,
) {
    let pressure = point.interpolate_linear(&facet.pressure) + excess.at(&point.position);
    point.distribute(&(point.normal * pressure), |a, force| residual.sums[a].momentum -= force);
}

/// Liquid that enters from rest has spent ½ρu² of its pressure: −∫ ½ρ min(u·n, 0)² n·v dA.
/// That pays for the kinetic energy it brings, which could otherwise grow without bound.
pub(crate) fn add_entrance<S: Real>(
    facet: &FacetValues<S>,
    point: &SurfacePoint<S>,
    density: f64,
    residual: &mut FacetResidual<S>,
) {
    let outward = point.normal.dot(&point.interpolate(&facet.velocity));
    if outward.value() < 0.0 {
        let loss = point.normal * (outward * outward * (0.5 * density));
        point.distribute(&loss, |a, force| residual.sums[a].momentum -= force);
    }
}
