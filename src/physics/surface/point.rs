//! The differential geometry of a facet at a point.

use super::{FACET_NODES, FacetValues};
use crate::fem::basis::Basis;
use crate::fem::quadrature::QuadraturePoint;
use crate::physics::scalar::{Real, Vector, length, scaled};

/// A quadrature point of a facet. A line is treated as a strip that runs along z.
pub(crate) struct SurfacePoint<S> {
    pub basis: &'static Basis,
    pub node_count: usize,
    pub position: Vector<S>,
    /// The unit normal out of the liquid.
    pub normal: Vector<S>,
    /// The true area that the point stands for.
    pub area: S,
    /// 1/r about an axis, else 0.
    pub inverse_radius: S,
    /// The surface gradients of the two reference coordinates.
    pub dual: [Vector<S>; 2],
}

impl<S: Real> SurfacePoint<S> {
    pub fn new(facet: &FacetValues<S>, at: &'static QuadraturePoint) -> Self {
        let (basis, node_count) = (&at.basis, facet.node_count());
        let [first, second] = facet.tangents(basis);
        let area_normal = first.cross(&second);
        let stretch = length(&area_normal);
        let normal = area_normal * stretch.recip();
        let across = normal * stretch.recip();
        let mut point = Self {
            basis,
            node_count,
            position: Vector::zeros(),
            normal,
            area: stretch * at.weight,
            inverse_radius: S::zero(),
            dual: [second.cross(&across), across.cross(&first)],
        };
        point.position = point.interpolate(&facet.position);
        if facet.is_axisymmetric {
            point.area *= point.position.x * std::f64::consts::TAU;
            point.inverse_radius = point.position.x.recip();
        }
        point
    }

    pub fn interpolate(&self, field: &[Vector<S>; FACET_NODES]) -> Vector<S> {
        combine(&field[..self.node_count], |a| self.basis.value[a])
    }

    /// A field that is linear between the corners.
    pub fn interpolate_linear(&self, field: &[S; 3]) -> S {
        (0..3).map(|corner| field[corner] * self.basis.linear[corner]).sum()
    }

    /// ∇ₛ·u, with the hoop part about an axis.
    pub fn divergence(&self, field: &[Vector<S>; FACET_NODES]) -> S {
        let along = |axis: usize| {
            self.dual[axis].dot(&combine(&field[..self.node_count], |a| self.basis.slope[a][axis]))
        };
        along(0) + along(1) + self.interpolate(field).x * self.inverse_radius
    }

    /// Gives each node its part φ · density · dA of a force per area.
    pub fn distribute(&self, density: &Vector<S>, mut add: impl FnMut(usize, Vector<S>)) {
        let force = density * self.area;
        for a in 0..self.node_count {
            add(a, scaled(&force, self.basis.value[a]));
        }
    }
}

impl<S: Real> FacetValues<S> {
    /// The derivatives of the position along the reference axes.
    pub fn tangents(&self, basis: &Basis) -> [Vector<S>; 2] {
        let along = |axis| combine(&self.position[..self.node_count()], |a| basis.slope[a][axis]);
        [along(0), if self.dim == 2 { Vector::z() } else { along(1) }]
    }
}

/// Σ weight(a) · vectors[a].
pub(super) fn combine<S: Real>(vectors: &[Vector<S>], weight: impl Fn(usize) -> f64) -> Vector<S> {
    let mut sum = Vector::zeros();
    for (a, vector) in vectors.iter().enumerate() {
        (0..3).for_each(|i| sum[i] += vector[i] * weight(a));
    }
    sum
}
