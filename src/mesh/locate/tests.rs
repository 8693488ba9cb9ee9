use super::*;
use crate::fem::Geometry;
use crate::fem::basis::Basis;
use crate::fem::mapping::interpolate;
use crate::mesh::cell_quality;

fn position(mesh: &Mesh, location: &Location) -> Point {
    interpolate(&mesh.points, mesh.cell(location.cell), &Basis::at(mesh.dim, location.xi))
}

/// Checks a lattice of points in each cell, with its corners and sides.
fn assert_finds_all(mesh: &Mesh, tolerance: f64) {
    let locator = Locator::new(mesh);
    for cell in 0..mesh.cell_count() {
        for code in 0..5_u32.pow(mesh.dim as u32) {
            let xi = [code % 5, code / 5 % 5, code / 25].map(|k| f64::from(k) / 4.0);
            if xi.iter().sum::<f64>() <= 1.0 {
                let point = position(mesh, &Location { cell, xi });
                let found = locator.find(mesh, &point);
                let miss = found.map(|found| (position(mesh, &found) - point).norm());
                assert!(miss.is_some_and(|miss| miss < tolerance), "{xi:?} in {mesh:?}");
            }
        }
    }
}

#[test]
fn points_of_a_graded_mesh_are_found_at_any_scale_and_offset() {
    for (scale, offset) in [(1.0, 0.0), (1e-8, 0.0), (1e3, 1e9)] {
        let mut mesh = Mesh::drop_cap(Geometry::Planar, 1.0, 2.0, 0.3, 1e-4).unwrap();
        mesh.points.iter_mut().for_each(|p| *p = *p * scale + Point::x() * offset);
        assert_finds_all(&mesh, 1e-13 * (scale + offset));
    }
}

#[test]
fn points_of_any_valid_curved_cell_are_found() {
    for (dim, amplitude) in [(2, 0.3), (3, 0.15)] {
        let mut valid = 0;
        for trial in 0..3000 {
            let node = |node: usize| {
                let wobble = |axis: usize| ((trial * 30 + node * 3 + axis).pow(2) as f64).sin();
                let bend = Point::from_fn(|axis, _| f64::from(axis < dim) * wobble(axis));
                Point::from(node_position(dim, node)) + bend * f64::from(node > dim) * amplitude
            };
            let mesh = Mesh {
                dim,
                points: (0..node_count(dim)).map(node).collect(),
                vertex_count: dim + 1,
                connectivity: (0..node_count(dim) as u32).collect(),
                facets: Vec::new(),
                boundary_names: Vec::new(),
            };
            if cell_quality(&mesh.points, mesh.cell(0)) > 0.01 {
                assert_finds_all(&mesh, 1e-12);
                valid += 1;
            }
        }
        assert!(valid > 100, "{valid}");
    }
}

#[test]
fn points_outside_are_refused_or_extrapolated() {
    let mesh = Mesh::drop_cap(Geometry::Planar, 1.0, std::f64::consts::FRAC_PI_2, 0.1, 0.0);
    let mesh = mesh.unwrap();
    let locator = Locator::new(&mesh);
    for near in [Point::new(0.6006, 0.8008, 0.0), Point::new(0.3, -1e-11, 0.0)] {
        assert_eq!(locator.find(&mesh, &near), None);
        assert!((position(&mesh, &locator.nearest(&mesh, &near)) - near).norm() < 1e-14);
    }
    for far in [30.0, 1e300, f64::INFINITY, f64::NAN].map(|y| Point::new(0.0, y, 0.0)) {
        assert_eq!(locator.find(&mesh, &far), None);
        assert!(position(&mesh, &locator.nearest(&mesh, &far)).norm() < 1.2);
    }
}
