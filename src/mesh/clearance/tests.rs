use super::*;
use crate::fem::{Geometry, Point};
use crate::mesh::generate::Rim;
use crate::mesh::samples::{Sample, polar};

fn crossing(sample: &Sample) -> Option<Point> {
    find_crossing(&sample.mesh, &sample.free)
}

fn breach(sample: &Sample) -> Option<Point> {
    let walls: Vec<bool> = sample.free.iter().map(|is_free| !is_free).collect();
    find_wall_breach(&sample.mesh, &sample.free, &walls, &sample.guides)
}

fn gap(sample: &Sample) -> Option<Gap> {
    narrowest_gap(&sample.mesh, &sample.free)
}

/// A free ring, cut open by twice `opening` radians where it crosses the negative x axis.
fn horseshoe(counts: &[usize], opening: f64) -> Sample {
    let angle = |share: f64| (std::f64::consts::PI - opening) * (2.0 * share - 1.0);
    let names = [["surface"; 2]; 3];
    Sample::block(counts, &names[..counts.len()], |p| polar(1.0 + 0.5 * p.x, angle(p.y), p.z))
}

#[test]
fn ordinary_drops_are_clear() {
    for geometry in [Geometry::Planar, Geometry::Axisymmetric] {
        for (angle, size) in [(5.0, 0.1), (30.0, 0.4), (90.0, 0.1), (170.0, 0.8)] {
            for contact_size in [0.0, 0.01 * size] {
                let sample = Sample::cap(geometry, angle, size, contact_size);
                let found = (crossing(&sample), breach(&sample), gap(&sample));
                assert_eq!(found, (None, None, None), "{geometry:?} {angle} {contact_size}");
            }
        }
    }
}

#[test]
fn ordinary_drops_in_three_dimensions_are_clear() {
    for (angle, size, contact_size) in
        [(5.0, 0.2, 0.0), (5.0, 0.3, 0.08), (90.0, 0.4, 0.1), (165.0, 1.5, 0.5)]
    {
        let sample = Sample::cap(Geometry::ThreeD, angle, size, contact_size);
        assert_eq!(
            (crossing(&sample), breach(&sample), gap(&sample)),
            (None, None, None),
            "{angle}"
        );
    }
}

#[test]
fn a_neck_is_measured_until_it_crosses_the_axis() {
    for counts in [&[2, 20][..], &[2, 20, 3]] {
        let bridge = |neck: f64| Sample::bridge(counts, |y| neck + y * y);
        assert_eq!((gap(&bridge(0.5)), crossing(&bridge(1e-3))), (None, None));
        let Gap { width, place, through_liquid, to_free_surface } = gap(&bridge(1e-3)).unwrap();
        assert!((width - 1e-3).abs() < 1e-12 && place.xy().norm() < 1e-3);
        assert!(through_liquid && !to_free_surface);
        assert!(crossing(&bridge(-1e-3)).unwrap().xy().norm() < 0.04);
    }
}

#[test]
fn a_surface_is_seen_to_approach_and_cross_itself() {
    for counts in [&[2, 24][..], &[2, 24, 2]] {
        let open = horseshoe(counts, 0.005);
        assert_eq!(crossing(&open), None);
        let Gap { width, place, through_liquid, to_free_surface } = gap(&open).unwrap();
        assert!((width - 0.01).abs() < 1e-5 && (place.x + 1.0).abs() < 1e-3);
        assert!(!through_liquid && to_free_surface);
        assert!(crossing(&horseshoe(counts, -0.05)).unwrap().x < -0.9);
    }
}

#[test]
fn a_film_between_a_bubble_and_the_surface_is_a_gap() {
    let mut rim = Rim::default();
    let cuts: Vec<f64> = (0..=40).map(|k| f64::from(k) * std::f64::consts::TAU / 40.0).collect();
    for (radius, shift) in [(1.0, 0.0), (0.4, 0.45)] {
        rim.extend(0, &cuts, |angle| polar(radius, angle, 0.0) + shift * Point::x());
        rim.close_loop();
    }
    let found = gap(&Sample::new(rim.mesh(&["surface"], &|_| 0.2).unwrap())).unwrap();
    assert!((found.width - 0.15).abs() < 1e-4 && found.through_liquid && found.to_free_surface);
}

#[test]
fn a_side_that_crosses_only_between_its_nodes_is_found() {
    let bridge = |neck: f64| Sample::bridge(&[1, 1], |y| neck + (y - 0.5).powi(2));
    assert!(crossing(&bridge(-0.1)).is_some() && crossing(&bridge(0.1)).is_none());
}

#[test]
fn a_thread_in_three_dimensions_is_a_neck() {
    let names = [["surface"; 2], ["surface"; 2], ["floor", "lid"]];
    let thread = Sample::block(&[2, 2, 20], &names, |p| {
        let width = 0.01 + (2.0 * p.z - 1.0).powi(2);
        Point::new(width * (p.x - 0.5), width * (p.y - 0.5), 2.0 * p.z)
    });
    let found = gap(&thread).unwrap();
    assert!((found.width - 0.01).abs() < 1e-4 && found.through_liquid && found.to_free_surface);
}

#[test]
fn a_pinned_drop_may_not_sag_into_its_substrate() {
    let mut sample = Sample::cap(Geometry::Planar, 160.0, 0.3, 0.0);
    let sag = |p: Point| p - Point::y() * 0.3 * (p.x - 1.2).max(0.0).powi(2) * 3.0;
    sample.mesh.points = sample.with_surface(sag);
    assert_eq!(crossing(&sample), None);
    assert!(breach(&sample).is_some_and(|place| place.y < 0.0 && place.x > 1.0));
    assert_eq!(find_wall_breach(&sample.mesh, &sample.free, &[false; 2], &sample.guides), None);
}

#[test]
fn bridges_coats_and_steps_breach_no_wall() {
    let names = [["surface"; 2], ["wall", "surface"]];
    let step =
        Sample::block(&[8, 2], &names, |p| Point::new(p.x, p.y - 2.0 * (p.x - 0.5).abs(), 0.0));
    assert_eq!(step.guides.patch_count(), 2);
    let bulging = Sample::bridge(&[2, 8], |y| 2.0 - y * y);
    for sample in [step, bulging, Sample::coat(&[2, 12], 2.5), Sample::coat(&[1, 8, 2], 2.0)] {
        assert_eq!(breach(&sample), None);
    }
}
