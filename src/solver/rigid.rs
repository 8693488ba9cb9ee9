//! Rigid motions that nothing resists, and so must be fixed by a condition of their own.

use super::model::{Model, Regime};
use super::setup::BoundaryKind::{FreeSurface, Inflow, Outflow, Wall};
use crate::fem::{Geometry, Point};
use crate::mesh::Mesh;
use nalgebra::{DMatrix, DVector, Matrix3};

/// A motion runs along the walls if the mean square of its normal part is below this.
const LEAST_RESISTANCE: f64 = 1e-10;
/// A motion that moves the centroid less than the root of this does not displace the drop.
const LEAST_SHIFT: f64 = 1e-6;

#[derive(Clone, Debug, Default)]
pub(crate) struct RigidMotions {
    /// The directions in which the centroid is held.
    pub holds: Vec<Point>,
    /// The axes about which the liquid is kept from turning.
    pub spins: Vec<Point>,
    pub centre: Point,
    /// Whether the hold only damps Newton's steps, so that the drop can find its own place.
    pub is_released: bool,
}

impl RigidMotions {
    pub fn new(model: &Model, mesh: &Mesh, regime: Regime) -> Self {
        let is_resisted = model.has(Wall) || model.density > 0.0;
        if regime == Regime::Transient && is_resisted {
            return Self::default();
        }
        Self::unopposed(model, mesh)
    }

    /// Every motion that leaves the set-up as it is.
    pub fn unopposed(model: &Model, mesh: &Mesh) -> Self {
        let mut lines = model.contact_lines(mesh).into_iter().zip(&model.boundaries);
        let is_pinned = lines.any(|((touches, _), it)| touches && it.wetting.is_none());
        if is_pinned || model.has(Inflow) || model.has(Outflow) || !model.has(FreeSurface) {
            return Self::default();
        }
        let centre = mesh.centroid(model.geometry);
        let motions = motions_along_walls(model, mesh, &centre);
        let can_spin = model.has_flow && !model.has(Wall);
        Self {
            holds: span(motions.iter().map(|motion| motion.0)),
            spins: span(motions.iter().filter(|_| can_spin).map(|motion| motion.1)),
            centre,
            is_released: false,
        }
    }
}

/// A basis of the motions (shift, turn about the centre) that slide along all fixed boundaries.
fn motions_along_walls(model: &Model, mesh: &Mesh, centre: &Point) -> Vec<(Point, Point)> {
    let allowed: &[usize] = match model.geometry {
        Geometry::Planar => &[0, 1, 5],
        Geometry::Axisymmetric => &[1],
        Geometry::ThreeD => &[0, 1, 2, 3, 4, 5],
    };
    let (mut resistance, mut count) = (DMatrix::zeros(allowed.len(), allowed.len()), 1.0);
    for facet in mesh.facets.iter().filter(|facet| !model.free[facet.boundary as usize]) {
        for (local, &node) in facet.nodes[..mesh.dim].iter().enumerate() {
            let point = mesh.points[node as usize];
            let foot = model.guides.nearest(facet.patch, &point);
            let normal =
                foot.map_or_else(|| mesh.facet_normal(facet, local).normalize(), |it| it.normal);
            let lever = (point - centre).cross(&normal);
            let part = |&k: &usize| if k < 3 { normal[k] } else { lever[k - 3] };
            let leak = DVector::from_iterator(allowed.len(), allowed.iter().map(part));
            resistance += &leak * leak.transpose();
            count += 1.0;
        }
    }
    let expand = |motion: DVector<f64>| {
        let mut parts = [Point::zeros(); 2];
        allowed.iter().zip(&motion).for_each(|(&k, &value)| parts[k / 3][k % 3] = value);
        (parts[0], parts[1])
    };
    eigenvectors(resistance / count, |value| value < LEAST_RESISTANCE)
        .into_iter()
        .map(expand)
        .collect()
}

/// An orthonormal basis of the space that some vectors span.
fn span(vectors: impl Iterator<Item = Point>) -> Vec<Point> {
    let gram = vectors.map(|vector| vector * vector.transpose()).sum::<Matrix3<f64>>();
    let basis = eigenvectors(DMatrix::from_column_slice(3, 3, gram.as_slice()), |value| {
        value > LEAST_SHIFT
    });
    basis.iter().map(|vector| Point::from_column_slice(vector.as_slice())).collect()
}

fn eigenvectors(matrix: DMatrix<f64>, keep: impl Fn(f64) -> bool) -> Vec<DVector<f64>> {
    let Some(eigen) = matrix.try_symmetric_eigen(f64::EPSILON, 1000) else { return Vec::new() };
    let pairs = eigen.eigenvectors.column_iter().zip(&eigen.eigenvalues);
    pairs.filter(|&(_, &value)| keep(value)).map(|(vector, _)| vector.into_owned()).collect()
}
