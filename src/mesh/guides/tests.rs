use super::*;
use crate::fem::Geometry;
use crate::mesh::samples::{Sample, polar};

const FLOOR: [[&str; 2]; 3] = [["surface"; 2], ["wall", "surface"], ["surface"; 2]];

/// Liquid above the wall y = height(x, z), for x and z from −½ to ½.
fn on_floor(counts: &[usize], height: impl Fn(f64, f64) -> f64) -> Sample {
    Sample::block(counts, &FLOOR[..counts.len()], |p| {
        let (x, z) = (p.x - 0.5, if counts.len() == 3 { p.z - 0.5 } else { 0.0 });
        Point::new(x, p.y + height(x, z), z)
    })
}

fn distance(sample: &Sample, point: Point) -> f64 {
    assert_eq!(sample.guides.patch_count(), 1);
    sample.guides.nearest(0, &point).unwrap().distance
}

#[test]
fn a_drop_has_a_plane_floor_and_an_exact_axis() {
    let Sample { mesh, guides, .. } = Sample::cap(Geometry::Axisymmetric, 70.0, 0.2, 0.02);
    assert!(guides.patch_count() == 2 && guides.is_plane(0) && guides.is_plane(1));
    assert_eq!(guides.project_on_all(&[0, 1], &Point::new(0.3, 0.7, 0.0)), Point::zeros());
    assert_eq!(mesh.node_patches().iter().filter(|(_, patches)| patches.len() == 2).count(), 1);
}

#[test]
fn a_circle_is_continued_at_any_scale_and_place_even_from_straight_sides() {
    for (scale, offset, is_straight) in [(1.0, 0.0, false), (1e-8, 1e3, false), (1e3, -7.0, true)] {
        let place = |point: Point| scale * (point + Point::new(offset, offset, 0.0));
        let mut mesh = Sample::coat(&[2, 8], 0.7).mesh;
        for (ends, node) in mesh.edge_ends().iter().zip(mesh.vertex_count..).filter(|_| is_straight)
        {
            mesh.points[node] =
                0.5 * (mesh.points[ends[0] as usize] + mesh.points[ends[1] as usize]);
        }
        mesh.points.iter_mut().for_each(|point| *point = place(*point));
        let mut sample = Sample::new(mesh);
        assert!((distance(&sample, place(polar(1.25, 3.0, 0.0))) / scale + 0.25).abs() < 1e-10);
        assert_eq!(sample.misfit() > 1e-3 * scale, is_straight);
        sample.guides.snap(&mut sample.mesh);
        assert!(sample.misfit() < 1e-11 * scale);
    }
}

#[test]
fn quadrics_are_continued_far_beyond_the_liquid() {
    let sphere = on_floor(&[3, 1, 3], |x, z| (1.0 - x * x - z * z).sqrt());
    assert!((distance(&sphere, Point::new(0.0, -3.0, 4.0)) + 4.0).abs() < 1e-10);
    let tube = on_floor(&[3, 1, 3], |x, _| -(1.0 - x * x).sqrt());
    assert!((distance(&tube, Point::new(0.3, 0.4, 9.0)) + 0.5).abs() < 1e-10);
    let ellipse = on_floor(&[6, 1], |x, _| 2.0 * (1.0 - x * x).sqrt());
    assert!((distance(&ellipse, Point::new(0.0, -3.0, 0.0)) + 1.0).abs() < 1e-8);
}

#[test]
fn normal_and_curvature_are_the_derivatives_of_the_distance() {
    let saddle = on_floor(&[3, 1, 3], |x, z| 0.4 * x * x - 0.3 * z * z + 0.2 * x * z);
    let wave = on_floor(&[12, 1], |x, _| 0.1 * (5.0 * x).sin());
    for Sample { mesh, guides, .. } in [saddle, wave] {
        let point = Point::new(0.23, 0.15, 0.1 * (mesh.dim - 2) as f64);
        let foot = |step: Point| guides.nearest(0, &(point + 1e-5 * step)).unwrap();
        for axis in 0..mesh.dim {
            let [here, ahead, behind] = [0.0, 1.0, -1.0].map(|sign| foot(Point::ith(axis, sign)));
            assert!(((ahead.distance - behind.distance) / 2e-5 - here.normal[axis]).abs() < 1e-8);
            let turning = (ahead.normal - behind.normal) / 2e-5;
            assert!((turning - here.curvature.column(axis)).norm() < 1e-7);
        }
    }
}

#[test]
fn a_free_form_wall_is_followed_to_fourth_order() {
    let height = |x: f64| 0.1 * (5.0 * x).sin();
    let error = |sides: usize| {
        let sample = on_floor(&[sides, 1], |x, _| height(x));
        let along = (0..=199).map(|k| f64::from(k) / 199.0 - 0.5);
        along.map(|x| distance(&sample, Point::new(x, height(x), 0.0)).abs()).fold(0.0, f64::max)
    };
    let (coarse, fine) = (error(8), error(16));
    // The remainder h⁴ f⁗ / 24 of a cubic through nodes h apart.
    let bound = 0.1 * (5.0_f64 / 32.0).powi(4) / 24.0;
    assert!(fine < bound && coarse / fine > 12.0, "{coarse} {fine}");
}

#[test]
fn corners_and_creases_divide_a_wall_however_slight() {
    for slope in [1.0, 0.05] {
        for counts in [&[8, 1][..], &[8, 1, 3]] {
            let Sample { guides, .. } = on_floor(counts, |x, _| slope * x.abs());
            assert!(guides.patch_count() == 2 && guides.is_plane(0) && guides.is_plane(1));
            let along = guides.sliding_directions(&[0, 1], &Point::zeros());
            assert!((along - Point::z() * Point::z().transpose()).norm() < 1e-12);
        }
    }
}

#[test]
fn numbers_restore_every_kind_of_guide_and_damage_is_refused() {
    let wavy = |x: f64, z: f64| 0.1 * (5.0 * x + z).sin();
    let samples =
        [Sample::coat(&[1, 4, 2], 0.5), on_floor(&[9, 1], wavy), on_floor(&[9, 1, 2], wavy)];
    for Sample { guides, .. } in samples {
        let numbers = guides.to_numbers();
        assert_eq!(Guides::from_numbers(&numbers), Some(guides));
        assert_eq!(Guides::from_numbers(&numbers[..numbers.len() - 1]), None);
    }
}
