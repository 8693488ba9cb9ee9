use super::*;
use crate::fem::Geometry::ThreeD;
use crate::fem::Point;
use crate::mesh::samples::{Sample, polar, recap};

/// Improves, and checks all that holds for every result.
fn improved(old: &Sample) -> Sample {
    let mesh = improve_tetrahedra(&old.mesh, &old.guides, &old.free).unwrap();
    mesh.validate().unwrap();
    let new = Sample { mesh, ..old.clone() };
    assert!(new.surface_bits() == old.surface_bits() && new.misfit() < 1e-12);
    new
}

fn hemisphere(n: usize) -> Sample {
    Sample::block(&[2 * n, 2 * n, n], &[["surface"; 2], ["surface"; 2], ["wall", "surface"]], |p| {
        let q = Point::new(2.0 * p.x - 1.0, 2.0 * p.y - 1.0, p.z);
        let s = q.map(|x| x * x);
        Point::from_fn(|k, _| {
            let (a, b) = (s[(k + 1) % 3], s[(k + 2) % 3]);
            q[k] * (1.0 - a / 2.0 - b / 2.0 + a * b / 3.0).sqrt()
        })
    })
}

#[test]
fn a_hemisphere_becomes_a_flat_or_an_overhanging_cap_in_three_stages() {
    for step in [-20.0, 20.0] {
        let mut sample = hemisphere(5);
        for stage in 0..3 {
            let from = 90.0 + f64::from(stage) * step;
            sample.deform(recap(ThreeD, from, from + step));
            let volume = sample.mesh.volume(ThreeD);
            sample = improved(&sample);
            assert!(sample.mesh.min_quality() > 0.3, "{from}: {}", sample.mesh.min_quality());
            assert!((sample.mesh.volume(ThreeD) / volume - 1.0).abs() < 1e-12);
        }
    }
}

#[test]
fn a_tangled_coat_on_a_fibre_is_untangled() {
    let mut sample = Sample::coat(&[3, 8, 4], 0.8);
    let freedoms = sample.mesh.freedoms(&sample.free, &sample.guides);
    for node in (0..sample.mesh.vertex_count).filter(|&node| freedoms[node] == 3) {
        sample.mesh.points[node] += polar(0.15, node as f64, 0.1 * (2.0 * node as f64).sin());
    }
    assert!(sample.mesh.min_quality() < 0.0);
    let quality = improved(&sample).mesh.min_quality();
    assert!(quality > 0.4, "{quality}");
}

#[test]
fn a_surface_through_a_wall_is_an_error() {
    let Sample { mesh, free, guides } = Sample::bridge(&[2, 4, 2], |y| y * y - 0.3);
    assert!(matches!(improve_tetrahedra(&mesh, &guides, &free), Err(Error::Mesh(_))));
}
