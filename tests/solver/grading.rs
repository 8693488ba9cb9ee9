//! Convergence of each degree, on uniform meshes and on those graded toward the contact points.

use crate::cases::{drive, get};
use crate::degrees::of_order;
use crate::shapes::{solved, with_true_volume};
use meniscus::{Geometry::Planar, Mesh, Solver};
use std::f64::consts::FRAC_PI_2;

/// The converged centroid of the `vortex` case, good to about 1e-8.
const CENTROID: [f64; 2] = [-0.202_061_38, 0.423_104_20];

fn centroid(name: &str, order: u32, cell_size: f64, contact_size: f64) -> [f64; 2] {
    let mesh = Mesh::drop_cap(Planar, 1.0, FRAC_PI_2, cell_size, contact_size).unwrap();
    let mut solver = of_order(Solver::new(&mesh, Planar).unwrap(), order);
    drive(&mut solver, name);
    let solver = solved(with_true_volume(solver));
    ["centroid_x", "centroid_y"].map(|key| get(&solver, key))
}

/// The order at which the centroid's error falls from one cell size to another.
fn rate(exact: [f64; 2], sizes: [f64; 2], found: impl Fn(f64) -> [f64; 2]) -> f64 {
    let [coarse, fine] = sizes.map(found).map(|[x, y]| (x - exact[0]).hypot(y - exact[1]));
    (coarse / fine).ln() / (sizes[0] / sizes[1]).ln()
}

#[test]
fn grading_restores_the_order_that_the_contact_points_take_from_a_uniform_mesh() {
    let order = |contact| rate(CENTROID, [0.14, 0.05], |size| centroid("vortex", 2, size, contact));
    let (uniform, graded) = (order(0.0), order(1e-5));
    assert!(uniform < 2.5 && graded > 3.7, "{uniform} uniform, {graded} graded");
}

#[test]
fn at_rest_the_centroid_converges_at_one_order_above_the_degree_or_faster() {
    let exact = centroid("tilt", 4, 0.03, 0.0);
    for (order, sizes) in [(2, [0.2, 0.025]), (3, [0.2, 0.05]), (4, [0.4, 0.1])] {
        for grading in [0.0, 0.02] {
            let found = rate(exact, sizes, |size| centroid("tilt", order, size, grading * size));
            assert!(found > f64::from(order) + 0.8, "degree {order}, graded {grading}: {found}");
        }
    }
}
