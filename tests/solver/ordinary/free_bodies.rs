//! Drops that touch no wall.

use crate::cases::*;
use crate::shapes::*;
use meniscus::Geometry::Axisymmetric;
use std::f64::consts::PI;

#[test]
fn unequal_drops_that_meet_in_a_kink_merge_into_one_sphere() {
    for (small, neck, inertia) in [(0.7, 0.5, 0.0), (0.5, 0.3, 0.0), (0.7, 0.5, 1.0)] {
        let (low, high) = (PI - f64::asin(neck), f64::asin(neck / small));
        let lower = trace(|s| [(s * low).sin(), low.cos() - (s * low).cos()]);
        let mut upper = trace(|s| {
            let angle = high + s * (PI - high);
            [small * angle.sin(), small * (high.cos() - angle.cos())]
        });
        let last = upper.len() - 2;
        upper[last] = 0.0;
        let axis = [0.0, upper[last + 1], 0.0, lower[1]];
        let parts: [(&str, &[f64]); 3] =
            [("surface", &lower), ("surface", &upper), ("axis", &axis)];
        let mut solver = solver_on(&outlined(&parts, 0.17), Axisymmetric);
        set(&mut solver, &[("inertia", inertia), ("density", 10.0)]);
        solver.advance(40.0).unwrap();
        let radius = (0.75 * get(&solver, "volume") / PI).cbrt();
        assert_near(get(&solver, "mean_pressure") * radius, 2.0, 1e-3);
    }
}
