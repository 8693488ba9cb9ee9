//! Wetting: −∮ γ cos θ ν·v ds, with ν the direction along the wall away from the liquid.
//!
//! With hysteresis, cos θ is the middle of its range, and half the range acts as dry friction.

use super::point::combine;
use super::{FacetResidual, FacetValues};
use crate::fem::quadrature::rule;
use crate::physics::scalar::{Real, Vector, scaled};

/// The cosines that a contact angle may take.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Wetting {
    pub middle: f64,
    pub half_range: f64,
}

/// The facet's own node numbers on one of its rims: an end in 2D, an edge in 3D.
pub(crate) fn rim_nodes(dim: usize, rim: usize) -> &'static [usize] {
    const ENDS: [&[usize]; 2] = [&[0], &[1]];
    const EDGES: [&[usize]; 3] = [&[0, 1, 3], &[1, 2, 4], &[2, 0, 5]];
    if dim == 2 { ENDS[rim] } else { EDGES[rim] }
}

/// Calls `add` with the values of the rim's basis functions and its directed length element,
/// which runs anticlockwise about the facet's normal.
pub(crate) fn integrate_rim<S: Real>(
    facet: &FacetValues<S>,
    rim: usize,
    mut add: impl FnMut(&[f64], Vector<S>),
) {
    let nodes = rim_nodes(facet.dim, rim);
    if facet.dim == 2 {
        let radius = facet.position[rim].x;
        let ring = if facet.is_axisymmetric { radius * std::f64::consts::TAU } else { S::one() };
        return add(&[1.0], Vector::z() * if rim == 0 { -ring } else { ring });
    }
    let position = [0, 1, 2].map(|k| facet.position[nodes[k]]);
    for at in rule(1) {
        add(&at.basis.value[..3], combine(&position, |k| at.weight * at.basis.slope[k][0]));
    }
}

/// `wall_normals` point out of the liquid, one for each of the rim's nodes.
pub(crate) fn add<S: Real>(
    facet: &FacetValues<S>,
    rim: usize,
    wall_normals: &[Vector<S>],
    wetting: Wetting,
    residual: &mut FacetResidual<S>,
) {
    let nodes = rim_nodes(facet.dim, rim);
    integrate_rim(facet, rim, |values, element| {
        let tension: S =
            nodes.iter().zip(values).map(|(&a, &value)| facet.tension[a] * value).sum();
        let pull = combine(wall_normals, |k| values[k]).cross(&element) * tension;
        for (&a, &value) in nodes.iter().zip(values) {
            residual.sums[a].shape -= scaled(&pull, value * wetting.middle);
            residual.sums[a].pinning += scaled(&pull, value * wetting.half_range);
        }
    });
}

/// Makes the test function of a side's end linear along the side.
///
/// The band overrules the forces along the surface. They are of third order at each node and
/// cancel only over a whole side, so the end's alone would tilt the contact angle by as much.
pub(crate) fn complete_end<S: Real>(
    side: &FacetValues<S>,
    end: usize,
    residual: &mut FacetResidual<S>,
) {
    let chord = side.position[1] - side.position[0];
    let along = chord * (chord.dot(&residual.sums[2].shape) * chord.dot(&chord).recip());
    residual.sums[end].shape += scaled(&along, 0.5);
}
