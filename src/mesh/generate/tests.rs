use crate::Error;
use crate::fem::{Geometry, Point};
use crate::mesh::{Facet, Mesh, cell_quality};
use std::f64::consts::{FRAC_PI_2, PI};

fn facets<'a>(mesh: &'a Mesh, name: &str) -> impl Iterator<Item = &'a Facet> + use<'a> {
    let boundary = mesh.find_boundary(name).unwrap() as u32;
    mesh.facets.iter().filter(move |facet| facet.boundary == boundary)
}

fn nodes(mesh: &Mesh, name: &str) -> Vec<Point> {
    let nodes = facets(mesh, name).flat_map(|facet| mesh.facet_nodes(facet));
    nodes.map(|&node| mesh.points[node as usize]).collect()
}

fn lengths(mesh: &Mesh, name: &str) -> Vec<f64> {
    facets(mesh, name).map(|facet| mesh.facet_area(facet, Geometry::Planar)).collect()
}

fn mean_quality(mesh: &Mesh) -> f64 {
    mesh.cells().map(|cell| cell_quality(&mesh.points, cell)).sum::<f64>()
        / mesh.cell_count() as f64
}

#[track_caller]
fn assert_sound(mesh: &Mesh) {
    mesh.validate().unwrap();
    let mut cells: Vec<u32> = mesh.facets.iter().map(|facet| facet.cell).collect();
    cells.sort_unstable();
    assert!(cells.windows(2).all(|pair| pair[0] != pair[1]), "a cell has two boundary sides");
}

#[test]
fn the_half_disc_has_equal_sides_and_nearly_equilateral_cells() {
    let mesh = Mesh::drop_cap(Geometry::Planar, 1.0, FRAC_PI_2, 0.05, 0.0).unwrap();
    assert!((1450..=1550).contains(&mesh.cell_count()), "{} cells", mesh.cell_count());
    assert!(mesh.min_quality() > 0.75 && mean_quality(&mesh) > 0.98);
    assert!((mesh.volume(Geometry::Planar) - FRAC_PI_2).abs() < 1e-7);
    let sides = lengths(&mesh, "surface");
    assert_eq!(sides.len(), 63);
    assert!(sides.iter().all(|side| (side / sides[0] - 1.0).abs() < 1e-12));
}

#[test]
fn plane_caps_are_sound_at_any_angle_and_size() {
    for geometry in [Geometry::Planar, Geometry::Axisymmetric] {
        for degrees in [0.1, 2.0, 10.0, 30.0, 60.0, 90.0, 120.0, 150.0, 170.0, 178.0, 179.9] {
            let angle = f64::to_radians(degrees);
            let (radius, width) = (1.0 / angle.sin(), 1.0 / angle.max(FRAC_PI_2).sin());
            for (size, fine) in [(1e3, 0.0), (0.7, 0.0), (0.3, 0.0), (0.08, 0.0), (0.2, 1e-4)] {
                let mesh =
                    Mesh::drop_cap(geometry, 1.0, angle, size * width, fine * width).unwrap();
                println!(
                    "{geometry:?} {degrees} {size} {fine}: {} {:.3} {:.3}",
                    mesh.cell_count(),
                    mesh.min_quality(),
                    mean_quality(&mesh)
                );
                assert_sound(&mesh);
                let centre = Point::new(0.0, -radius * angle.cos(), 0.0);
                let is_on_circle =
                    |node: &Point| ((node - centre).norm() / radius - 1.0).abs() < 1e-12;
                assert!(nodes(&mesh, "surface").iter().all(is_on_circle));
                assert!(nodes(&mesh, "wall").iter().all(|node| node.y == 0.0));
                if geometry == Geometry::Axisymmetric {
                    assert!(nodes(&mesh, "axis").iter().all(|node| node.x == 0.0));
                }
            }
        }
    }
}

#[test]
fn sides_grow_gradually_from_the_contact_line() {
    let mesh = Mesh::drop_cap(Geometry::Planar, 1.0, 2.0, 0.1, 1e-3).unwrap();
    for sides in [lengths(&mesh, "surface"), lengths(&mesh, "wall")] {
        assert!(
            [sides[0], sides[sides.len() - 1]].iter().all(|end| (0.9e-3..1.2e-3).contains(end))
        );
        assert!(sides.windows(2).all(|pair| (pair[1] / pair[0]).ln().abs() < 0.21));
    }
    assert!(mesh.min_quality() > 0.7);
}

#[test]
fn units_do_not_change_the_topology() {
    for geometry in [Geometry::Planar, Geometry::Axisymmetric] {
        let cap = |unit: f64| Mesh::drop_cap(geometry, unit, 1.2, 0.3 * unit, 0.1 * unit).unwrap();
        for unit in [1e-9, 2.8e-4, 7.0, 1e9] {
            assert_eq!(cap(unit).connectivity, cap(1.0).connectivity);
        }
    }
}

#[test]
fn impossible_caps_are_refused() {
    let refusal =
        |[a, b, c, d]: [f64; 4]| Mesh::drop_cap(Geometry::Planar, a, b, c, d).unwrap_err();
    for slot in 0..4 {
        for value in [f64::NAN, f64::INFINITY, -1.0, 1e300] {
            let mut arguments = [1.0, 1.0, 0.1, 0.0];
            arguments[slot] = value;
            assert!(matches!(refusal(arguments), Error::Argument(_)));
        }
    }
    assert!(refusal([1.0, 90.0, 0.1, 0.0]).to_string().contains("give 1.570796"));
    assert!(matches!(refusal([1.0, PI, 0.1, 0.0]), Error::Argument(_)));
    assert!(matches!(refusal([1.0, 1.0, 1e-9, 0.0]), Error::Limit(_)));
    assert!(matches!(refusal([1.0, 1.0, 0.1, 1e-20]), Error::Limit(_)));
}
