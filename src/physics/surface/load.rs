//! What pushes on a free surface, and what flows through a boundary.

use super::{FacetResidual, FacetValues, SurfacePoint};
use crate::physics::scalar::{Real, Sample, Vector};

/// The pressure difference P + excess across the surface: −∫ (P + excess) n·v dA.
pub(crate) fn add_pressure<S: Real>(
    facet: &FacetValues<S>,
    point: &SurfacePoint<S>,
    excess: &Sample,
    residual: &mut FacetResidual<S>,
) {
    let pressure = point.interpolate_linear(&facet.pressure) + excess.at(&point.position);
    point.distribute(&(point.normal * pressure), |a, force| residual.sums[a].shape -= force);
}

/// A traction t from outside: −∫ t·v dA. Its normal part loads the shape, the rest the flow.
pub(crate) fn add_traction<S: Real>(
    point: &SurfacePoint<S>,
    traction: &[Sample],
    residual: &mut FacetResidual<S>,
) {
    let component = |i: usize| traction.get(i).map_or(S::zero(), |t| t.at(&point.position));
    let traction = Vector::from_fn(|i, _| component(i));
    let normal_part = point.normal * point.normal.dot(&traction);
    point.distribute(&normal_part, |a, force| residual.sums[a].shape -= force);
    point.distribute(&(traction - normal_part), |a, force| residual.sums[a].momentum -= force);
}

/// The viscous normal stress from the surface's own stretching: −2 (∇ₛ·u) n.
///
/// It stands in for the momentum residual at nodes where that holds a wall's shear too.
pub(crate) fn viscous_normal_stress<S: Real>(
    facet: &FacetValues<S>,
    point: &SurfacePoint<S>,
) -> Vector<S> {
    point.normal * (point.divergence(&facet.velocity) * -2.0)
}

/// The boundary term of continuity where the liquid moves outward: −∫ q velocity·n dA.
pub(crate) fn add_flux<S: Real>(
    point: &SurfacePoint<S>,
    velocity: &Vector<S>,
    residual: &mut FacetResidual<S>,
) {
    let flux = point.normal.dot(velocity) * point.area;
    for corner in 0..3 {
        residual.continuity[corner] -= flux * point.basis.linear[corner];
    }
}
