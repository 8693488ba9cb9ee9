//! Surface tension in variational form: ∫ γ ∇ₛ·v dA = ∫ (γκ n − ∇ₛγ)·v dA + ∮ γ m·v ds.
//!
//! It needs no second derivative. The Marangoni stress ∇ₛγ is moved over to the flow, so the
//! shape carries only the normal part, and even tension cannot drive spurious currents.

use super::{FacetResidual, FacetValues, SurfacePoint};
use crate::fem::quadrature::tension_rule;
use crate::physics::scalar::{Real, Vector};

pub(crate) fn add<S: Real>(facet: &FacetValues<S>, residual: &mut FacetResidual<S>) {
    for at in tension_rule(facet.dim - 1) {
        add_at(facet, &SurfacePoint::new(facet, at), residual);
    }
}

pub(crate) fn add_at<S: Real>(
    facet: &FacetValues<S>,
    point: &SurfacePoint<S>,
    residual: &mut FacetResidual<S>,
) {
    let mut tension = facet.tension[0];
    if facet.tension[1..point.node_count].iter().any(|&other| other != tension) {
        let mut slope = [S::zero(); 2];
        for a in 1..point.node_count {
            let excess = facet.tension[a] - facet.tension[0];
            tension += excess * point.basis.value[a];
            slope[0] += excess * point.basis.slope[a][0];
            slope[1] += excess * point.basis.slope[a][1];
        }
        let marangoni: Vector<S> = point.dual[0] * slope[0] + point.dual[1] * slope[1];
        point.distribute(&marangoni, |a, force| {
            residual.sums[a].shape += force;
            residual.sums[a].momentum -= force;
        });
    }
    let energy = tension * point.area;
    let (along, hoop) = (point.dual.map(|dual| dual * energy), point.inverse_radius * energy);
    for a in 0..point.node_count {
        let (force, [first, second, _]) = (&mut residual.sums[a].shape, point.basis.slope[a]);
        for i in 0..facet.dim {
            force[i] += along[0][i] * first + along[1][i] * second;
        }
        force.x += hoop * point.basis.value[a];
    }
}
