use super::*;
use crate::fem::Geometry::{Axisymmetric, Planar, ThreeD};
use crate::fem::basis::edges;
use crate::mesh::{Guides, Outline};
use std::f64::consts::{FRAC_PI_2, PI, TAU};

fn cap(geometry: Geometry, angle: f64, size: f64, fine: f64) -> (Mesh, Border) {
    let mesh = Mesh::drop_cap(geometry, 2.0, angle, size, fine).unwrap();
    (mesh, Border::of_cap(geometry, 2.0, angle))
}

fn filled(outline: &Outline, size: f64) -> (Mesh, Border) {
    (outline.mesh(size, 0.0).unwrap(), outline.border().unwrap())
}

fn node(mesh: &Mesh, facet: &Facet, local: usize) -> Point {
    mesh.points[facet.nodes[local] as usize]
}

/// A point of the flat facet between the corners.
fn inside(mesh: &Mesh, facet: &Facet, share: f64) -> Point {
    let far = node(mesh, facet, 1).lerp(&node(mesh, facet, mesh.dim - 1), 0.4);
    node(mesh, facet, 0).lerp(&far, share)
}

fn name<'a>(mesh: &'a Mesh, facet: &Facet) -> &'a str {
    &mesh.boundary_names[facet.boundary as usize]
}

fn sampled(steps: u32, curve: impl Fn(f64) -> [f64; 2]) -> Vec<[f64; 2]> {
    (0..=steps).map(|k| curve(f64::from(k) / f64::from(steps))).collect()
}

fn wave(s: f64) -> [f64; 2] {
    [2.0 * s, 0.15 * (TAU * s).sin()]
}

/// A pool on a wavy floor, around a hole that is no conic and whose points are unevenly spaced.
fn pool(is_turned: bool) -> Outline {
    let turned = |s: f64| if is_turned { 1.0 - s } else { s };
    let floor = sampled(9, |s| wave(turned(s)));
    let ([a, b], [c, d]) = (floor[9], floor[0]);
    let mut outline = Outline::default();
    outline.add_curve("wall", &floor).unwrap();
    outline.add_polygon("surface", &[[a, b], [a, 1.5], [c, 1.5], [c, d]]).unwrap();
    let hole = sampled(14, |s| {
        let angle = TAU * turned(s).powf(1.5).fract();
        let radius = 0.3 + 0.03 * (3.0 * angle).cos();
        [1.0 + radius * angle.cos(), 0.8 + radius * angle.sin()]
    });
    outline.add_curve("wall", &hole).unwrap();
    outline
}

fn wall_guides(mesh: &mut Mesh, border: &Border) -> Guides {
    let free: Vec<bool> = mesh.boundary_names.iter().map(|name| name == "surface").collect();
    Guides::fit(mesh, &free, border)
}

/// The greatest distance of the walls of a much finer mesh from these guides.
fn guide_error(outline: &Outline, guides: &Guides) -> f64 {
    let fine = outline.mesh(0.031, 0.0).unwrap();
    let distance = |facet: &Facet| {
        let feet =
            (0..guides.patch_count() as u32).map(|k| guides.nearest(k, &node(&fine, facet, 2)));
        let foot = feet.flatten().min_by(|a, b| a.distance.abs().total_cmp(&b.distance.abs()));
        assert!(foot.unwrap().normal.dot(&fine.facet_normal(facet, 2).normalize()) > 0.99);
        foot.unwrap().distance.abs()
    };
    fine.facets.iter().filter(|it| name(&fine, it) == "wall").map(distance).fold(0.0, f64::max)
}

#[test]
fn each_facet_of_a_cap_is_projected_on_its_own_part() {
    for geometry in [Planar, Axisymmetric, ThreeD] {
        let fine = if geometry == ThreeD { 0.3 } else { 1e-5 };
        for angle in [0.03, 1.0, FRAC_PI_2, 2.6] {
            for (size, fine) in [(1e3, 0.0), (0.9, fine)] {
                let (mesh, border) = cap(geometry, angle, size, fine);
                let (up, radius) = (mesh.dim - 1, 2.0 / angle.sin());
                let centre = Point::ith(up, -radius * angle.cos());
                for facet in &mesh.facets {
                    let point = inside(&mesh, facet, 0.3);
                    let foot = border.project(&mesh, facet, &point).unwrap();
                    if name(&mesh, facet) == "surface" {
                        let expected = centre + radius * (point - centre).normalize();
                        assert!((foot - expected).norm() < 2e-15 * radius);
                    } else {
                        assert_eq!(foot, point);
                    }
                }
            }
        }
    }
}

#[test]
fn only_the_edges_of_the_contact_line_are_on_the_crease() {
    for (angle, size) in [(0.3, 1e3), (FRAC_PI_2, 0.6), (2.5, 1e3)] {
        let (mesh, border) = cap(ThreeD, angle, size, 0.0);
        let on_surface = mesh.free_nodes(&[true, false]);
        for facet in mesh.facets.iter().filter(|facet| name(&mesh, facet) == "wall") {
            for (ends, &middle) in edges(2).iter().zip(&facet.nodes[3..]) {
                let [a, b] = ends.map(|end| node(&mesh, facet, end));
                let foot = border.project_on_crease([&a, &b], &(a.lerp(&b, 0.3) + Point::z()));
                assert_eq!(foot.is_some(), on_surface[middle as usize]);
                let expected = 2.0 * a.lerp(&b, 0.3).normalize();
                assert!(foot.is_none_or(|it| it.z == 0.0 && (it - expected).norm() < 1e-15));
            }
        }
    }
    let ends = [2.0 * Point::x(), -2.0 * Point::x()];
    assert_eq!(Border::of_cap(Planar, 2.0, 1.0).project_on_crease(ends.each_ref(), &ends[0]), None);
}

#[test]
fn an_outline_gives_back_its_nodes_from_along_their_normals() {
    for is_turned in [false, true] {
        let (mesh, border) = filled(&pool(is_turned), 0.3);
        let guides = wall_guides(&mut mesh.clone(), &border);
        for facet in &mesh.facets {
            for at in (0..3).map(|local| node(&mesh, facet, local)) {
                let mut feet = (0..2).filter_map(|patch| guides.nearest(patch, &at));
                let normal = match name(&mesh, facet) {
                    "wall" => feet.find(|foot| foot.distance.abs() < 1e-14).unwrap().normal,
                    _ => mesh.facet_normal(facet, 2).normalize(),
                };
                let foot = border.project(&mesh, facet, &(at + 0.01 * normal)).unwrap();
                assert!((foot - at).norm() < 1e-14, "{}", (foot - at).norm());
            }
        }
    }
}

#[test]
fn a_film_thinner_than_its_facets_bulge_keeps_its_sides_apart() {
    let arc = |radius: f64| sampled(40, |s| [radius * s.cos(), radius * s.sin()]);
    let (inner, outer) = (arc(1.0), arc(1.004));
    let mut outline = Outline::default();
    outline.add_curve("wall", &inner).unwrap();
    outline.add_polygon("wall", &[inner[40], outer[40]]).unwrap();
    outline.add_curve("wall", &outer).unwrap();
    outline.add_polygon("wall", &[outer[0], inner[0]]).unwrap();
    let (mesh, border) = filled(&outline, 0.05);
    let radius = |facet: &Facet, local: usize| node(&mesh, facet, local).norm();
    let is_long = |facet: &&Facet| (radius(facet, 0) - radius(facet, 1)).abs() < 1e-6;
    assert_eq!(mesh.facets.iter().filter(is_long).count(), 40);
    for facet in mesh.facets.iter().filter(is_long) {
        let across = inside(&mesh, facet, 0.3).normalize() * (2.004 - radius(facet, 0));
        let foot = border.project(&mesh, facet, &across).unwrap();
        assert!((foot.norm() - radius(facet, 0)).abs() < 1e-8);
    }
}

#[test]
fn a_facet_that_has_moved_has_no_true_shape() {
    for (mut mesh, border) in [cap(Planar, 1.0, 0.5, 0.0), filled(&pool(false), 0.3)] {
        let facet = mesh.facets[1];
        let point = inside(&mesh, &facet, 0.5);
        assert!(border.project(&mesh, &facet, &point).is_some());
        assert_eq!(Border::default().project(&mesh, &facet, &point), None);
        let shift = 1e-9 * mesh.facet_normal(&facet, 1).normalize();
        mesh.points[facet.nodes[1] as usize] += shift;
        assert_eq!(border.project(&mesh, &facet, &point), None);
    }
}

#[test]
fn projection_commutes_with_a_change_of_units() {
    let cases =
        [cap(Axisymmetric, 2.0, 0.5, 0.0), cap(ThreeD, 1.0, 1.0, 0.0), filled(&pool(true), 0.3)];
    for (mesh, border) in cases {
        let (mut moved, mut new) = (mesh.clone(), border.clone());
        // Far away and back, which loses digits.
        for (origin, length) in
            [(Point::new(-3e4, 1e4, 0.0), 1e3), (Point::new(30.0, -10.0, 0.0), 1e-4)]
        {
            moved.points.iter_mut().for_each(|point| *point = (*point - origin) / length);
            new = new.in_units(&origin, length);
        }
        for facet in &mesh.facets {
            let expected = 10.0 * border.project(&mesh, facet, &inside(&mesh, facet, 0.3)).unwrap();
            let foot = new.project(&moved, facet, &inside(&moved, facet, 0.3)).unwrap();
            assert!((foot - expected).norm() < 1e-9);
        }
    }
}

#[test]
fn numbers_restore_a_border_and_damaged_ones_do_no_harm() {
    assert_eq!(Border::from_numbers(&Border::default().to_numbers()), Some(Border::default()));
    let cases =
        [cap(Axisymmetric, 2.0, 2.0, 0.0), cap(ThreeD, 1.0, 9.0, 0.0), filled(&pool(true), 0.9)];
    for (mesh, border) in cases {
        let numbers = border.to_numbers();
        assert_eq!(Border::from_numbers(&numbers), Some(border));
        assert_eq!(Border::from_numbers(&numbers[..numbers.len() - 1]), None);
        for slot in 0..numbers.len() {
            for value in [f64::NAN, f64::MAX, 1e150, -1e150, 5e-324, 0.0, -1.0, 4.0] {
                let mut damaged = numbers.clone();
                damaged[slot] = value;
                let Some(border) = Border::from_numbers(&damaged) else { continue };
                assert_eq!(border.to_numbers(), damaged);
                let border = border.in_units(&Point::zeros(), 1.0);
                let foot = |it| border.project(&mesh, it, &inside(&mesh, it, 0.3));
                assert!(mesh.facets.iter().filter_map(foot).all(|foot| is_finite(&foot)));
            }
        }
    }
}

#[test]
fn a_free_form_wall_is_guided_by_the_outline_itself() {
    for is_turned in [false, true] {
        let outline = pool(is_turned);
        let (mut mesh, border) = filled(&outline, 0.3);
        assert!(guide_error(&outline, &wall_guides(&mut mesh, &border)) < 1e-14);
        assert!(guide_error(&outline, &wall_guides(&mut mesh, &Border::default())) > 1e-6);
    }
}

#[test]
fn parts_that_join_smoothly_make_one_exact_guide() {
    let mut outline = Outline::default();
    outline.add_polygon("wall", &[[-1.0, 0.0], [0.0, 0.0]]).unwrap();
    outline.add_curve("wall", &sampled(12, |s| [s, 0.2 * (1.0 - (PI * s).cos())])).unwrap();
    outline.add_polygon("wall", &[[2.0, 0.4], [1.0, 0.4]]).unwrap();
    outline.add_polygon("surface", &[[2.0, 0.4], [2.0, 1.0], [-1.0, 1.0], [-1.0, 0.0]]).unwrap();
    let (mut mesh, border) = filled(&outline, 0.2);
    let guides = wall_guides(&mut mesh, &border);
    assert_eq!(guides.patch_count(), 1);
    assert!(guide_error(&outline, &guides) < 1e-14);
    assert_eq!(Guides::from_numbers(&guides.to_numbers()), Some(guides));
}
