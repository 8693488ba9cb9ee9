//! Drops on a wall that are driven hard.

use crate::cases::*;
use crate::shapes::*;
use meniscus::Geometry::Axisymmetric;
use meniscus::{Field, Mesh};

#[test]
fn a_nearly_whole_sphere_rolls_onto_the_wall_that_it_hits() {
    let angle = 160_f64.to_radians();
    let mut solver = solver_on(
        &Mesh::drop_cap(Axisymmetric, angle.sin(), angle, 0.2, 0.04).unwrap(),
        Axisymmetric,
    );
    set(&mut solver, &[("inertia", 1.0), ("viscosity", 0.01), ("surface_tension", 0.1)]);
    set_wall(&mut solver, &[("contact_angle", 2.0), ("slip_length", 0.02)]);
    solver.set_initial_velocity(field(|[_, _]| [0.0, -1.0]).unwrap()).unwrap();
    let volume = get(&solver, "volume");
    solver.advance(0.25).unwrap();
    // Wagner's wetted radius is √(3 R d), when the sphere has sunk by d.
    assert_near(base_radius(&solver) / (3.0 * (0.25 + 1.0 + angle.cos())).sqrt(), 1.0, 0.2);
    assert_near(get(&solver, "volume") / volume, 1.0, 1e-9);
}

#[test]
fn a_drop_that_is_stirred_at_a_capillary_number_of_ten_is_found_where_time_leads() {
    let stirred = || {
        let mut solver = drop_of(Axisymmetric, 0.12);
        let ring_vortex = |[r, z]: [f64; 2]| {
            let (r, z) = (r / 0.2, (z - 0.3) / 0.2);
            [r * z, 1.0 - r * r].map(|it| 1900.0 * it * (-r * r - z * z).exp())
        };
        solver.set_field(Field::Force, field(ring_vortex));
        solver.set_gravity(&[0.0, -3.0]).unwrap();
        set(&mut solver, &[("time_tolerance", 1e-2)]);
        set_wall(&mut solver, &[("sharp_edge", 1.0)]);
        solver
    };
    let (found, mut stepped) = (solved(stirred()), stirred());
    stepped.advance(30.0).unwrap();
    assert!(get(&found, "max_speed") > 10.0, "{}", get(&found, "max_speed"));
    assert_results(results(&found), results(&stepped), 1e-3, 3e-3);
}

#[test]
fn a_cusp_that_a_fast_vortex_draws_in_a_pool_is_doubted() {
    let mesh = rectangle([2.0, 1.4], ["wall", "wall", "surface", "wall"], 0.12);
    let mut solver = solver_on(&mesh, meniscus::Geometry::Planar);
    set_wall(&mut solver, &[("sharp_edge", 1.0)]);
    solver.set_gravity(&[0.0, -300.0]).unwrap();
    solver.set_field(Field::Force, field(vortex(900.0, [1.0, 0.7], 0.3)));
    assert!(solved(solver).warnings().iter().any(|it| it.contains("has a kink of")));
}
