//! The rubber band, which places the nodes along the surface, where physics leaves them free.
//!
//! Each facet pulls on its corners in proportion to its size over its reference size, and on
//! each mid-side node toward the middle. Only the tangential part is used, so it cannot bend.

use super::{FacetResidual, FacetValues};
use crate::fem::Point;
use crate::fem::basis::{Basis, edges};
use crate::fem::quadrature::rule;
use crate::physics::scalar::{Real, length, scaled, unit};

/// The stiffness of a mid-side node under the pointwise spring ∫ x′·v′ dξ.
const CENTRING: f64 = 8.0 / 3.0;

/// The springs of one facet, from its reference shape.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Band {
    /// In 2D the reference length, and in 3D the energy of the reference triangle.
    size: f64,
    /// In 3D, by edge: the cotangent of the opposite angle, which balances a flat reference.
    stiffness: [f64; 3],
}

impl Band {
    pub fn new(reference: &FacetValues<f64>) -> Self {
        if reference.dim == 2 {
            return Self { size: side_length(reference), stiffness: [0.0; 3] };
        }
        let stiffness = [0, 1, 2].map(|edge| {
            let arm = |k: usize| -> Point {
                reference.position[(edge + k) % 3] - reference.position[(edge + 2) % 3]
            };
            (arm(0).dot(&arm(1)) / arm(0).cross(&arm(1)).norm()).max(0.0)
        });
        let band = Self { size: 1.0, stiffness };
        Self { size: band.energy(reference), stiffness }
    }

    /// Also adds the facet's part of each nodal normal.
    pub fn add<S: Real>(&self, facet: &FacetValues<S>, residual: &mut FacetResidual<S>) {
        let is_line = facet.dim == 2;
        let stretch =
            if is_line { side_length(facet) } else { self.energy(facet) } * self.size.recip();
        for (a, basis) in Basis::at_nodes(facet.dim - 1).iter().enumerate() {
            let [first, second] = facet.tangents(basis);
            residual.sums[a].normal += first.cross(&second);
            if is_line && a < 2 {
                residual.sums[a].band += unit(&first) * if a == 0 { -stretch } else { stretch };
            }
        }
        let centring = if is_line { CENTRING / self.size } else { CENTRING };
        for (edge, &[a, b]) in edges(facet.dim - 1).iter().enumerate() {
            let (ends, middle) = ([facet.position[a], facet.position[b]], facet.dim + edge);
            let offset = scaled(&facet.position[middle], 2.0) - ends[0] - ends[1];
            residual.sums[middle].band += scaled(&offset, centring);
            if !is_line {
                let pull = (ends[0] - ends[1]) * (stretch * self.stiffness[edge]);
                residual.sums[a].band += pull;
                residual.sums[b].band -= pull;
            }
        }
    }

    /// The Dirichlet energy of the corners.
    fn energy<S: Real>(&self, facet: &FacetValues<S>) -> S {
        let of_edge = |(&[a, b], stiffness): (&[usize; 2], f64)| {
            let chord = facet.position[a] - facet.position[b];
            chord.dot(&chord) * stiffness
        };
        edges(2).iter().zip(self.stiffness).map(of_edge).sum()
    }
}

fn side_length<S: Real>(facet: &FacetValues<S>) -> S {
    rule(1).iter().map(|at| length(&facet.tangents(&at.basis)[0]) * at.weight).sum()
}
