use super::SurfaceNodes::{Keep, Redistribute};
use super::*;
use crate::fem::Geometry::{Axisymmetric, Planar};
use crate::mesh::samples::{Sample, polar, recap};
use std::f64::consts::TAU;

/// Remeshes, and checks all that holds for every result.
fn remeshed(old: &Sample, sizes: &[f64], surface: SurfaceNodes) -> Sample {
    let mesh = remesh_planar(&old.mesh, sizes, &old.guides, &old.free, surface, 2).unwrap();
    mesh.validate().unwrap();
    let new = Sample { mesh, ..old.clone() };
    assert_eq!(new.mesh.boundary_names, old.mesh.boundary_names);
    assert!(new.misfit() < 1e-13);
    assert!(surface == Redistribute || new.surface_bits() == old.surface_bits());
    new
}

fn uniform(sample: &Sample, size: f64) -> Vec<f64> {
    vec![size; sample.mesh.vertex_count]
}

fn greatest_turn(Sample { mesh, free, .. }: &Sample) -> f64 {
    let surface = mesh.facets.iter().filter(|facet| free[facet.boundary as usize]);
    surface.map(|f| mesh.facet_normal(f, 0).angle(&mesh.facet_normal(f, 1))).fold(0.0, f64::max)
}

#[test]
fn caps_of_any_angle_are_remeshed_from_a_tangled_interior() {
    for geometry in [Planar, Axisymmetric] {
        for (angle, least_quality) in [(5.0, 0.05), (30.0, 0.4), (150.0, 0.4), (175.0, 0.3)] {
            for (surface, contact_size) in [(Keep, 0.0), (Keep, 0.01), (Redistribute, 0.01)] {
                let mut old = Sample::cap(geometry, 90.0, 0.15, contact_size);
                let sizes = vertex_sizes(&old.mesh);
                old.deform(recap(geometry, 90.0, angle));
                let area = old.mesh.volume(Planar);
                let freedoms = old.mesh.freedoms(&old.free, &old.guides);
                for node in (0..freedoms.len()).filter(|&node| freedoms[node] == 2) {
                    old.mesh.points[node] += polar(0.1, node as f64, 0.0);
                }
                let new = remeshed(&old, &sizes, surface);
                let quality = new.mesh.min_quality();
                assert!(quality > least_quality, "{geometry:?} {angle} {surface:?}: {quality}");
                assert!((new.mesh.volume(Planar) / area - 1.0).abs() < 1e-12);
                assert!(geometry == Planar || new.mesh.bounds().0.x == 0.0);
            }
        }
    }
}

#[test]
fn remeshing_again_and_again_keeps_the_cell_count_and_the_shape() {
    for (surface, contact_size) in
        [(Keep, 0.0), (Keep, 0.01), (Redistribute, 0.0), (Redistribute, 0.01)]
    {
        let mut sample = Sample::cap(Planar, 90.0, 0.06, contact_size);
        let count = sample.mesh.cell_count() as f64;
        for _ in 0..20 {
            sample = remeshed(&sample, &vertex_sizes(&sample.mesh), surface);
        }
        let growth = sample.mesh.cell_count() as f64 / count;
        let finest = vertex_sizes(&sample.mesh).into_iter().fold(1.0, f64::min);
        assert!((growth - 1.0).abs() < 0.15, "{surface:?} {contact_size}: {growth}");
        assert!(contact_size == 0.0 || (finest / contact_size - 1.0).abs() < 0.2);
        let radii =
            sample.surface_bits().into_iter().map(|b| Point::from(b.map(f64::from_bits)).norm());
        assert!(radii.map(|radius| (radius - 1.0).abs()).fold(0.0, f64::max) < 1e-6);
    }
}

#[test]
fn curvature_and_necks_refine_the_surface() {
    let mut ellipse = Sample::cap(Planar, 90.0, 0.03, 0.0);
    ellipse.deform(|point| Point::new(0.3 * point.x, point.y, 0.0));
    let turn = greatest_turn(&remeshed(&ellipse, &uniform(&ellipse, 0.3), Redistribute));
    assert!((0.15..0.28).contains(&turn), "{turn}");

    let bridge = Sample::bridge(&[2, 40], |y| 0.004 + 0.5 * y * y);
    let new = remeshed(&bridge, &uniform(&bridge, 0.2), Redistribute);
    assert!(new.mesh.min_quality() > 0.4, "{}", new.mesh.min_quality());
}

#[test]
fn holes_closed_surfaces_and_curved_walls_are_kept() {
    for hole in ["wall", "surface of a bubble"] {
        let mut rim = Rim::default();
        for (boundary, radius, shift) in [(0, 1.0, 0.0), (1, 0.4, 0.55)] {
            let cuts: Vec<f64> = (0..=30).map(|k| f64::from(k) * TAU / 30.0).collect();
            rim.extend(boundary, &cuts, |angle| polar(radius, angle, 0.0) + shift * Point::x());
            rim.close_loop();
        }
        let old = Sample::new(rim.mesh(&["surface", hole], &|_| 0.2).unwrap());
        for surface in [Keep, Redistribute] {
            let new = remeshed(&old, &uniform(&old, 0.07), surface);
            assert!((new.mesh.volume(Planar) - 0.42 * TAU).abs() < 1e-4);
            assert!(new.mesh.min_quality() > 0.2, "{}", new.mesh.min_quality());
        }
    }
}

#[test]
fn corners_of_the_surface_stay() {
    let old = Sample::coat(&[3, 12], 2.0);
    let new = remeshed(&old, &uniform(&old, 0.11), Redistribute);
    for corner in [(1.0, 2.0), (1.5, 2.0), (1.5, -2.0), (1.0, -2.0)] {
        assert!(new.mesh.points.contains(&polar(corner.0, corner.1, 0.0)));
    }
}

#[test]
fn a_crossed_boundary_and_absurd_sizes_are_errors() {
    let attempt = |sample: &Sample, size: f64| {
        remesh_planar(
            &sample.mesh,
            &uniform(sample, size),
            &sample.guides,
            &sample.free,
            Redistribute,
            2,
        )
    };
    assert!(matches!(attempt(&Sample::bridge(&[2, 8], |y| y * y - 0.1), 0.2), Err(Error::Mesh(_))));
    let sound = Sample::bridge(&[2, 8], |_| 1.0);
    assert!(attempt(&sound, f64::NAN).is_err());
    assert!(matches!(attempt(&sound, 1e-12), Err(Error::Limit(_))));
}

/// A film of this greatest thickness that ends in two wedges, on a circle or inside it.
fn lens_on_circle(sides: usize, thickness: f64) -> Sample {
    let mut sample = Sample::cap(Planar, 20.0, 2.04 / sides as f64, 0.0);
    let top = 10_f64.to_radians().tan();
    let bend = |p: Point| polar(1.0 + p.y * thickness / top, -p.x * thickness.signum(), 0.0);
    sample.mesh.points.iter_mut().for_each(|point| *point = bend(*point));
    Sample::new(sample.mesh)
}

#[test]
fn films_thinner_than_their_sides_bulge_get_valid_cells() {
    for (sides, thickness) in [(6, 0.04), (6, -0.04), (20, 0.04), (20, -0.04)] {
        let old = lens_on_circle(sides, thickness);
        for (size, surface) in
            [(0.03, Keep), (0.4, Keep), (0.03, Redistribute), (0.4, Redistribute)]
        {
            remeshed(&old, &uniform(&old, size), surface);
        }
    }
    let thread = Sample::bridge(&[2, 21], |y| 0.003 + y * y);
    remeshed(&thread, &uniform(&thread, 0.2), Keep);
}

#[test]
fn a_closed_surface_keeps_its_only_corner() {
    let mut rim = Rim::default();
    let cuts: Vec<f64> = (0..=40).map(|k| f64::from(k) * TAU / 40.0).collect();
    rim.extend(0, &cuts, |t| Point::new((0.5 * t).sin(), -0.5 * t.sin(), 0.0));
    rim.close_loop();
    let tear = Sample::new(rim.mesh(&["surface"], &|_| 0.1).unwrap());
    let new = remeshed(&tear, &uniform(&tear, 0.05), Redistribute);
    assert!(new.mesh.points.contains(&Point::zeros()) && new.mesh.bounds().0.x == 0.0);
    assert!(greatest_turn(&new) < 0.28);
}

#[test]
fn steep_gradings_are_reproduced() {
    for (angle, size, contact_size) in [(90.0, 0.15, 1e-5), (40.0, 0.15, 1e-3), (140.0, 0.4, 1e-4)]
    {
        for surface in [Keep, Redistribute] {
            let mut sample = Sample::cap(Planar, angle, size, contact_size);
            let finest = |mesh: &Mesh| vertex_sizes(mesh).into_iter().fold(1.0, f64::min);
            let (count, first) = (sample.mesh.cell_count() as f64, finest(&sample.mesh));
            for _ in 0..5 {
                sample = remeshed(&sample, &vertex_sizes(&sample.mesh), surface);
                let growth = sample.mesh.cell_count() as f64 / count;
                // A narrow wedge may go from two cells across to one.
                assert!((0.75..1.15).contains(&growth), "{angle} {surface:?}: {growth}");
                assert!(sample.mesh.min_quality() > 0.45);
            }
            let drift = finest(&sample.mesh) / first;
            assert!((drift - 1.0).abs() < 0.2, "{angle} {surface:?}: {drift}");
        }
    }
}

#[test]
fn one_fine_vertex_is_graded_toward_cheaply() {
    // Two corners, and a seam in a straight wall.
    let names = [["left", "right"], ["floor", "surface"]];
    let mut mesh = Sample::block(&[8, 4], &names, |p| Point::new(2.0 * p.x, p.y, 0.0)).mesh;
    let is_beyond = |facet: &crate::mesh::Facet| {
        let middle = mesh.points[facet.nodes[2] as usize];
        middle.y == 0.0 && middle.x > 1.0
    };
    let boundaries: Vec<u32> =
        mesh.facets.iter().map(|it| if is_beyond(it) { 4 } else { it.boundary }).collect();
    mesh.set_boundaries(&["left", "right", "floor", "surface", "step"], &boundaries);
    let old = Sample::new(mesh);
    for (tip, angle) in
        [(Point::zeros(), 0.25 * TAU), (Point::y(), 0.25 * TAU), (Point::x(), 0.5 * TAU)]
    {
        let mut sizes = uniform(&old, 0.25);
        let count = remeshed(&old, &sizes, Redistribute).mesh.cell_count();
        let vertex = |mesh: &Mesh| mesh.points.iter().position(|point| *point == tip).unwrap();
        sizes[vertex(&old.mesh)] *= 1e-4;
        let new = remeshed(&old, &sizes, Redistribute).mesh;
        // ∫ dA / (the area of a regular cell of size growth × r) over the wedge.
        let ideal = angle * 1e4_f64.ln() / (0.433 * MAX_GROWTH.powi(2));
        assert!(((new.cell_count() - count) as f64) < 1.25 * ideal, "{}", new.cell_count());
        assert!((vertex_sizes(&new)[vertex(&new)] / 0.25e-4 - 1.0).abs() < 0.2);
        assert!(new.min_quality() > 0.6, "{}", new.min_quality());
    }
}

#[test]
fn sides_turn_further_at_a_higher_degree_on_convex_and_concave_surfaces() {
    let mut rim = Rim::default();
    for radius in [1.0, 0.3] {
        let cuts: Vec<f64> = (0..=60).map(|k| f64::from(k) * TAU / 60.0).collect();
        rim.extend(0, &cuts, |angle| polar(radius, angle, 0.0));
        rim.close_loop();
    }
    let ring = Sample::new(rim.mesh(&["surface"], &|_| 0.1).unwrap());
    for old in [Sample::cap(Planar, 150.0, 0.2, 0.0), ring] {
        for (degree, turn) in [(2, 0.25), (3, 0.45), (4, 0.6)] {
            let sizes = uniform(&old, 9.0);
            let mesh =
                remesh_planar(&old.mesh, &sizes, &old.guides, &old.free, Redistribute, degree);
            let new = Sample { mesh: mesh.unwrap(), ..old.clone() };
            new.mesh.validate().unwrap();
            assert!(new.mesh.min_quality() > 0.3, "{degree}: {}", new.mesh.min_quality());
            let found = greatest_turn(&new);
            assert!((found / turn - 1.0).abs() < 0.1, "{degree}: {found}");
        }
    }
}

#[test]
fn a_fallback_hides_no_limit_and_no_fault() {
    let misfit = |text: &str| Err(Error::Mesh(text.into()));
    for grave in [Error::Limit("cells".into()), Error::Internal("fault".into())] {
        let later = [misfit("second"), Err(grave.clone()), Ok(1)];
        assert_eq!(first_to_fit(misfit("first"), later.into_iter()), Err(grave.clone()));
        assert_eq!(first_to_fit(Err(grave.clone()), [Ok(1)].into_iter()), Err(grave));
    }
    assert_eq!(first_to_fit(misfit("first"), [misfit("second"), Ok(1)].into_iter()), Ok(1));
    assert_eq!(first_to_fit(misfit("first"), [misfit("second")].into_iter()), misfit("first"));
}
