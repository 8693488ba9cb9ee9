//! The terms on one boundary facet.

pub(crate) mod band;
pub(crate) mod contact_line;
pub(crate) mod load;
mod point;
pub(crate) mod tension;
pub(crate) mod wall;

pub(crate) use point::SurfacePoint;

use super::node::Sums;
use super::scalar::{Real, Vector};
use crate::fem::basis::node_count;
use crate::fem::quadrature::rule;

/// The nodes of the largest facet, a quadratic triangle.
pub(crate) const FACET_NODES: usize = 6;

/// The nodal values of a facet. Entries past its nodes are not read.
#[derive(Clone, Copy)]
pub(crate) struct FacetValues<S> {
    /// Of the space, not of the facet.
    pub dim: usize,
    pub is_axisymmetric: bool,
    pub position: [Vector<S>; FACET_NODES],
    pub velocity: [Vector<S>; FACET_NODES],
    pub mesh_velocity: [Vector<S>; FACET_NODES],
    /// At the corners.
    pub pressure: [S; 3],
    pub tension: [S; FACET_NODES],
}

/// A facet's part of the sums at its nodes, and of continuity at its corners.
pub(crate) struct FacetResidual<S> {
    pub sums: [Sums<S>; FACET_NODES],
    pub continuity: [S; 3],
}

impl<S: Real> FacetValues<S> {
    pub fn node_count(&self) -> usize {
        node_count(self.dim - 1)
    }

    pub fn quadrature(&self) -> impl Iterator<Item = SurfacePoint<S>> {
        rule(self.dim - 1).iter().map(|at| SurfacePoint::new(self, at))
    }
}

impl<S: Real> Default for FacetResidual<S> {
    fn default() -> Self {
        Self { sums: [Sums::default(); FACET_NODES], continuity: [S::zero(); 3] }
    }
}
