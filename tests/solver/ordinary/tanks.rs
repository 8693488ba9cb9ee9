//! Water in vessels, on cells that do not resolve its boundary layers.

use crate::cases::*;
use crate::shapes::*;
use meniscus::Geometry::{Axisymmetric, Planar};
use meniscus::{Mesh, Outline, Solver};
use std::f64::consts::{FRAC_PI_2, PI, TAU};

fn fill_with_water(solver: &mut Solver, viscosity: f64, slip_length: f64) {
    set(
        solver,
        &[("viscosity", viscosity), ("density", 1e3), ("surface_tension", 0.072), ("inertia", 1.0)],
    );
    set_wall(solver, &[("contact_angle", FRAC_PI_2), ("slip_length", slip_length)]);
    solver.set_gravity(&[0.0, -9.81]).unwrap();
}

#[test]
fn sloshing_never_gains_energy() {
    let (width, depth, height) = (0.9, 0.45, 0.02);
    let surface = trace(|s| [width * (1.0 - s), depth - height * (PI * s).cos()]);
    let parts: [(&str, &[f64]); 4] = [
        ("wall", &[0.0, depth + height, 0.0, 0.0]),
        ("wall", &[0.0, 0.0, width, 0.0]),
        ("wall", &[width, 0.0, width, depth - height]),
        ("surface", &surface),
    ];
    let period = TAU / (9.81 * PI / width * (PI * depth / width).tanh()).sqrt();
    let energy = |it: &Solver| {
        let per_mass = 0.5 * get(it, "rms_speed").powi(2)
            + 9.81 * (get(it, "centroid_y") - 0.5 * get(it, "volume") / width);
        1e3 * get(it, "volume") * per_mass + 0.072 * (get(it, "surface_area") - width)
    };
    for (viscosity, periods) in [(1e-3, 8), (0.1, 2), (10.0, 2)] {
        let mut solver = solver_on(&outlined(&parts, 0.09), Planar);
        fill_with_water(&mut solver, viscosity, 100.0);
        let mut energies = vec![energy(&solver)];
        for count in 1..=periods {
            solver.advance(f64::from(count) * period).unwrap();
            energies.push(energy(&solver));
        }
        assert!(energies.is_sorted_by(|before, after| after < before), "{energies:?}");
        assert!(viscosity > 1e-3 || energies[8] > 0.9 * energies[0], "{energies:?}");
    }
}

#[test]
fn a_cup_drains_no_faster_than_bernoulli_allows() {
    let (radius, bore, depth, pipe) = (0.05, 0.005, 0.1, 0.05);
    let mut outline = Outline::default();
    outline.add_polygon("outlet", &[0.0, -pipe, bore, -pipe]).unwrap();
    outline.add_polygon("pipe", &[bore, -pipe, bore, 0.0]).unwrap();
    outline.add_polygon("wall", &[bore, 0.0, radius, 0.0, radius, depth]).unwrap();
    outline.add_polygon("surface", &[radius, depth, 0.0, depth]).unwrap();
    outline.add_polygon("axis", &[0.0, depth, 0.0, -pipe]).unwrap();
    let mut solver = solver_on(&Mesh::from_outline(&outline, 0.008, 0.0015).unwrap(), Axisymmetric);
    fill_with_water(&mut solver, 1e-3, 1e-3);
    solver.advance(0.1).unwrap();
    // The column's inertia is that of the pipe, its mouth and the cup. The sharp mouth has losses.
    let (length, top) = (
        pipe + 0.82 * bore + depth * (bore / radius).powi(2),
        (2.0 * 9.81 * (depth + pipe)).sqrt(),
    );
    let speed = boundary_value(&solver, "outlet", "flow_rate") / (PI * bore * bore);
    assert_near(speed / (top * (0.05 * top / length).tanh()), 0.8, 0.2);
    assert!(get(&solver, "max_speed") < 1.2 * top);
}
