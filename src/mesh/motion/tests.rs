use super::*;
use crate::fem::Geometry;
use crate::mesh::samples::{Sample, polar, recap};

fn samples() -> Vec<Sample> {
    vec![
        Sample::cap(Geometry::Axisymmetric, 90.0, 0.2, 0.03),
        Sample::coat(&[3, 12], 1.0),
        Sample::coat(&[2, 8, 3], 1.0),
    ]
}

fn greatest_distance(a: &[Point], b: impl IntoIterator<Item = Point>) -> f64 {
    a.iter().zip(b).map(|(a, b)| (a - b).norm()).fold(0.0, f64::max)
}

#[test]
fn no_displacement_gives_exactly_the_reference_whatever_came_before() {
    for sample in samples() {
        let Sample { mesh, free, guides } = &sample;
        let mut motion = MeshMotion::new(mesh, free, guides);
        let mut points = sample.with_surface(|point| 1.1 * point);
        motion.extend(mesh, guides, &mut points).unwrap();
        for (node, _) in mesh.free_nodes(free).iter().enumerate().filter(|entry| *entry.1) {
            points[node] = mesh.points[node];
        }
        motion.extend(mesh, guides, &mut points).unwrap();
        assert!(points == mesh.points);
    }
}

#[test]
fn a_stretch_is_reproduced_on_a_graded_mesh_and_the_axis_stays_exact() {
    let stretch = |point: Point| Point::new(1.7 * point.x, 0.4 * point.y, 0.0);
    let start = Sample::cap(Geometry::Axisymmetric, 90.0, 0.2, 0.01);
    let mut sample = start.clone();
    sample.deform(stretch);
    assert!(
        greatest_distance(&sample.mesh.points, start.mesh.points.into_iter().map(stretch)) < 1e-11
    );
    assert_eq!(sample.misfit(), 0.0);
}

#[test]
fn a_half_disc_becomes_a_flat_or_an_overhanging_cap_in_one_move() {
    for geometry in [Geometry::Planar, Geometry::Axisymmetric] {
        for (angle, contact_size) in [(30.0, 0.0), (30.0, 0.002), (150.0, 0.0), (150.0, 0.002)] {
            let mut sample = Sample::cap(geometry, 90.0, 0.1, contact_size);
            sample.deform(recap(geometry, 90.0, angle));
            let quality = sample.mesh.min_quality();
            assert!(quality > 0.15, "{geometry:?} {angle} {contact_size}: {quality}");
        }
    }
}

#[test]
fn nodes_follow_a_contact_line_far_round_a_curved_wall() {
    for counts in [&[3, 12][..], &[2, 8, 3]] {
        for (factor, turn) in [(0.1, 0.0), (2.5, 0.0), (1.0, 1.5), (0.5, -1.0)] {
            let swing = |p: Point| polar(p.xy().norm(), factor * p.y.atan2(p.x) + turn, p.z);
            let start = Sample::coat(counts, 1.0);
            let mut sample = start.clone();
            sample.deform(swing);
            assert!(sample.misfit() < 1e-12);
            let on_wall = |node: &usize| (start.mesh.points[*node].xy().norm() - 1.0).abs() < 1e-9;
            for node in (0..start.mesh.points.len()).filter(on_wall) {
                let error = (sample.mesh.points[node] - swing(start.mesh.points[node])).norm();
                assert!(error < 1e-9, "{counts:?} {factor} {turn}: {error}");
            }
        }
    }
}

#[test]
fn the_motion_along_a_curved_wall_can_be_differenced() {
    for sample in &samples()[1..] {
        let slope = |step: f64| -> Vec<Point> {
            let [ahead, behind] = [step, -step].map(|by| {
                let mut moved = sample.clone();
                let angle = |p: Point| p.y.atan2(p.x) * (1.4 + by * (1.0 + p.z)) + 0.1 * p.z * p.z;
                moved.deform(|p| polar(p.xy().norm(), angle(p), p.z));
                moved.mesh.points
            });
            ahead.iter().zip(behind).map(|(a, b)| (a - b) / (2.0 * step)).collect()
        };
        assert!(greatest_distance(&slope(1e-4), slope(1e-6)) < 1e-5);
    }
}

#[test]
fn the_seam_between_two_parts_of_a_flat_wall_stays() {
    let mut mesh = Sample::bridge(&[8, 2], |_| 1.0).mesh;
    let is_inlet = |point: Point| point.y == -1.0 && point.x < 0.25;
    for facet in mesh.facets.iter_mut().filter(|f| is_inlet(mesh.points[f.nodes[2] as usize])) {
        facet.boundary = 4;
    }
    mesh.boundary_names.push("inlet".into());
    let mut sample = Sample::new(mesh);
    sample.deform(|point| point + Point::x());
    assert!(sample.mesh.points.contains(&Point::new(0.25, -1.0, 0.0)));
    assert!(sample.mesh.min_quality() > 0.0);
}
