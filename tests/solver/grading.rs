//! Convergence on meshes that are graded toward the contact points.

use crate::cases::{drive, get, set};
use crate::shapes::solved;
use meniscus::{Geometry::Planar, Mesh, Solver};
use std::f64::consts::FRAC_PI_2;

/// The converged centroid of the `vortex` case, good to about 1e-8.
const CENTROID: [f64; 2] = [-0.202_061_38, 0.423_104_20];

/// Nodal normals whose O(h²) error alternates from vertex to mid-side allow no more than three.
const LEAST_ORDER: f64 = 2.8;

fn centroid_error(cell_size: f64, contact_size: f64) -> f64 {
    let mesh = Mesh::drop_cap(Planar, 1.0, FRAC_PI_2, cell_size, contact_size).unwrap();
    let mut solver = Solver::new(&mesh, Planar).unwrap();
    drive(&mut solver, "vortex");
    set(&mut solver, &[("target_volume", FRAC_PI_2)]);
    let solver = solved(solver);
    (get(&solver, "centroid_x") - CENTROID[0]).hypot(get(&solver, "centroid_y") - CENTROID[1])
}

#[test]
fn grading_restores_the_order_that_the_contact_points_take_from_a_uniform_mesh() {
    let order = |contact_size: f64| {
        let [coarse, fine] = [0.14, 0.05].map(|size| centroid_error(size, contact_size));
        (coarse / fine).ln() / (0.14_f64 / 0.05).ln()
    };
    let (uniform, graded) = (order(0.0), order(1e-4));
    assert!(uniform < 2.5 && graded > LEAST_ORDER, "{uniform} uniform, {graded} graded");
}
