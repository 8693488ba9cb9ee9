//! Finding the rigid motions of the free surface that no boundary blocks.
//!
//! These are only candidates. One stays held only while the force that holds it is within the
//! mesh's error; see `balance`.

use crate::fem::{Geometry, Point};
use crate::physics::problem::BoundaryKind::{FreeSurface, Inflow, Outflow, Symmetry, Wall};
use crate::physics::problem::{Model, Motion, RigidMotions};
use crate::space::Solution;
use nalgebra::{DMatrix, DVector};

/// A motion runs along the walls if the mean square of its normal part is below this.
const LEAST_RESISTANCE: f64 = 1e-10;
/// It keeps the volume if it changes it by less than this share of what it sweeps.
const LEAST_SWELLING: f64 = 1e-3;
/// A motion that moves the centroid less than the root of this does not displace the drop.
const LEAST_SHIFT: f64 = 1e-6;

/// The motions in time that no friction resists. With inertia they coast, and else they are held.
pub(crate) fn in_time(model: &Model, start: &Solution) -> RigidMotions {
    if model.has(Wall) {
        return RigidMotions::default();
    }
    RigidMotions { coasts: model.density > 0.0, ..unopposed(model, start) }
}

pub(crate) fn unopposed(model: &Model, start: &Solution) -> RigidMotions {
    if (model.has(Inflow) && model.travel.is_empty())
        || model.has(Outflow)
        || !model.has(FreeSurface)
    {
        return RigidMotions::default();
    }
    let (mesh, mut is_touched) = (start.mesh(), vec![false; model.boundaries.len()]);
    let on_surface = mesh.free_nodes(&model.free);
    for facet in mesh.facets.iter().filter(|it| !model.free[it.boundary as usize]) {
        is_touched[facet.boundary as usize] |=
            mesh.facet_nodes(facet).iter().any(|&it| on_surface[it as usize]);
    }
    let walls = || model.boundaries.iter().zip(&is_touched);
    let is_pinned = walls().any(|(it, &is_touched)| is_touched && it.wetting.is_none());
    // The flow from a moving wall places a surface that touches none, as around a roller.
    let is_placed = model.share > 0.0
        && model.travel.is_empty()
        && walls().any(|it| it.0.is_driven)
        && !walls().any(|(it, &is_touched)| is_touched && it.kind == Wall);
    if is_pinned || is_placed {
        return RigidMotions::default();
    }
    let allowed: &[usize] = match model.geometry {
        Geometry::Planar => &[0, 1, 5],
        Geometry::Axisymmetric => &[1],
        Geometry::ThreeD => &[0, 1, 2, 3, 4, 5],
    };
    let centre = start.moments(model.geometry).1;
    // The flux of each basic motion through an area at a point.
    let fluxes = |point: &Point, area: &Point| {
        let lever = (point - centre).cross(area);
        DVector::from_iterator(
            allowed.len(),
            allowed.iter().map(|&k| if k < 3 { area[k] } else { lever[k - 3] }),
        )
    };
    let (mut resistance, mut count) = (DMatrix::zeros(allowed.len(), allowed.len()), 1.0);
    for facet in mesh.facets.iter().filter(|facet| is_touched[facet.boundary as usize]) {
        for (local, point) in
            facet.nodes[..mesh.dim].iter().map(|&it| &mesh.points[it as usize]).enumerate()
        {
            let foot = model.guides.nearest(facet.patch, point);
            let leak = fluxes(
                point,
                &foot.map_or_else(|| mesh.facet_normal(facet, local).normalize(), |it| it.normal),
            );
            resistance += &leak * leak.transpose();
            count += 1.0;
        }
    }
    let mut motions = eigenvectors(resistance / count, |value| value < LEAST_RESISTANCE);
    // A meniscus may slide along its tube, but not without changing the volume.
    let surface = start
        .facets(|it| model.free[it])
        .flat_map(|index| start.facet_points(index, model.geometry));
    let swelling =
        surface.fold(DVector::zeros(allowed.len()), |sum, at| sum + fluxes(&at.position, &at.area));
    let swelling = motions.tr_mul(&swelling) / start.area(model.geometry, |it| model.free[it]);
    motions = &motions
        * eigenvectors(&swelling * swelling.transpose(), |value| value < LEAST_SWELLING.powi(2));

    let mut parts = DMatrix::zeros(6, motions.ncols());
    allowed.iter().zip(motions.row_iter()).for_each(|(&k, row)| parts.set_row(k, &row));
    // The combinations whose shifts, or whose turns, are orthonormal.
    let basis = |first: usize| {
        let own = parts.rows(first, 3);
        let combined = &parts * eigenvectors(own.tr_mul(&own), |value| value > LEAST_SHIFT);
        let motion = |column: usize| {
            let [shift, turn] =
                [0, 3].map(|row| Point::from_fn(|k, _| combined[(row + k, column)]));
            let length = if first == 0 { shift.norm() } else { turn.norm() };
            Motion { shift: shift / length, turn: turn / length }
        };
        (0..combined.ncols()).map(motion).collect::<Vec<_>>()
    };
    let axes =
        if model.has(Wall) { Vec::new() } else { basis(3).iter().map(|it| it.turn).collect() };
    RigidMotions { held: basis(0), axes, centre, coasts: false }
}

/// The orthonormal shifts that run along all walls and mirrors.
pub(crate) fn shifts_along_walls(model: &Model, start: &Solution) -> Vec<Point> {
    let (mesh, mut resistance) = (start.mesh(), DMatrix::zeros(3, 3));
    let fixed = mesh
        .facets
        .iter()
        .filter(|it| matches!(model.boundaries[it.boundary as usize].kind, Wall | Symmetry));
    for facet in fixed {
        let foot = model.guides.nearest(facet.patch, &mesh.points[facet.nodes[0] as usize]);
        let normal = foot.map_or_else(|| mesh.facet_normal(facet, 0).normalize(), |it| it.normal);
        resistance += normal * normal.transpose() / mesh.facets.len() as f64;
    }
    resistance[(0, 0)] += f64::from(model.is_axisymmetric());
    resistance[(2, 2)] += f64::from(model.dim() == 2);
    let shifts = eigenvectors(resistance, |value| value < LEAST_RESISTANCE);
    shifts.column_iter().map(|it| Point::from_column_slice(it.as_slice())).collect()
}

/// As columns, those of a symmetric matrix whose eigenvalues are kept.
fn eigenvectors(matrix: DMatrix<f64>, keep: impl Fn(f64) -> bool) -> DMatrix<f64> {
    let none = DMatrix::zeros(matrix.nrows(), 0);
    let eigen = (!matrix.is_empty()).then(|| matrix.try_symmetric_eigen(f64::EPSILON, 1000));
    let Some(eigen) = eigen.flatten() else { return none };
    let kept: Vec<usize> =
        (0..eigen.eigenvalues.len()).filter(|&k| keep(eigen.eigenvalues[k])).collect();
    eigen.eigenvectors.select_columns(&kept)
}
