use super::*;
use crate::fem::Geometry::ThreeD;
use crate::mesh::samples::{Sample, polar, recap};

/// Improves, and checks all that holds for every result.
fn improved(old: &Sample) -> Sample {
    let mesh = improve(&old.mesh, &old.guides, &old.free, 0.55);
    mesh.validate().unwrap();
    let new = Sample { mesh, ..old.clone() };
    assert!(new.surface_bits() == old.surface_bits() && new.misfit() < 1e-12);
    new
}

#[test]
fn a_hemisphere_becomes_a_flat_or_an_overhanging_cap_in_two_stages() {
    for (step, contact_size) in [(-30.0, 0.0), (30.0, 0.0), (-30.0, 0.08), (30.0, 0.08)] {
        let mut sample = Sample::cap(ThreeD, 90.0, 0.25, contact_size);
        let count = sample.mesh.cell_count() as f64;
        for from in [90.0, 90.0 + step] {
            sample.deform(recap(ThreeD, from, from + step));
            let volume = sample.mesh.volume(ThreeD);
            sample = improved(&sample);
            assert!((sample.mesh.volume(ThreeD) / volume - 1.0).abs() < 1e-12);
        }
        assert!(sample.mesh.min_quality() > 0.35, "{step}: {}", sample.mesh.min_quality());
        assert!((sample.mesh.cell_count() as f64 / count - 1.0).abs() < 0.3);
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
    let tried = improve(&mesh, &guides, &free, 0.55);
    assert!(tried.cell_count() < 3 * mesh.cell_count(), "{}", tried.cell_count());
    assert!(matches!(tried.if_valid(), Err(Error::Mesh(_))));
}

#[test]
fn a_cap_is_refined_and_coarsened_on_its_own_surface() {
    let Sample { mesh, free, guides } = Sample::cap(ThreeD, 90.0, 0.25, 0.0);
    let none = vec![false; free.len()];
    for (size, counts) in [(0.12, 3.0..16.0), (0.6, 0.05..0.7)] {
        let sides = Sides { free: &free, pins: &none, mirrors: &none };
        let new =
            remesh_solid(&mesh, &vec![size; mesh.vertex_count], &guides, sides, true).unwrap();
        new.validate().unwrap();
        let growth = new.cell_count() as f64 / mesh.cell_count() as f64;
        assert!(
            counts.contains(&growth) && new.min_quality() > 0.3,
            "{growth} {}",
            new.min_quality()
        );
        let mut on_surface = new.points.iter().zip(new.free_nodes(&free)).filter(|it| it.1);
        assert!(on_surface.all(|it| (it.0.norm() - 1.0).abs() < 1e-3));
    }
}
