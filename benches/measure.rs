//! One measurement of meniscus, for `scripts/bench`: `measure CASE MESH [KEY=NUMBER]...`
//!
//! The mesh is a Gmsh file, or `drop:CELL_SIZE:CONTACT_CELL_SIZE` for the built-in unit drop. The
//! keys are the solver's settings, such as `order` and `threads`. The clock runs from creating the
//! solver on the finished mesh to the end of the solve. It prints one line of JSON.

#[allow(dead_code)]
#[path = "../tests/solver/cases.rs"]
mod cases;

use meniscus::{BoundaryKind, Field, Geometry, Mesh, Result, Solver};
use std::f64::consts::{FRAC_PI_2, FRAC_PI_3};
use std::hash::{DefaultHasher, Hasher};
use std::time::Instant;

const TRACERS: usize = 100_000;
const KEYS: &str = "centroid_x centroid_y centroid_z surface_area rms_speed iterations \
    factorisations back_substitutions callback_points time_steps tracer_steps seconds_assembly \
    seconds_factor seconds_solve seconds_mesh seconds_callbacks";

fn main() -> Result<()> {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    let [case, mesh, settings @ ..] = arguments.as_slice() else {
        println!("Run scripts/bench, which calls this program.");
        return Ok(());
    };
    let mesh = make_mesh(case, mesh)?;

    let start = Instant::now();
    let mut solver = set_up(case, &mesh)?;
    // The default degree is not set, since the first release has no such key.
    for setting in settings.iter().filter(|it| *it != "order=2") {
        let (key, value) = setting.split_once('=').expect("a setting is KEY=NUMBER");
        solver.set(key, value.parse().expect("a setting is KEY=NUMBER"))?;
    }
    if case == "spreading" { solver.advance(1.0) } else { solver.solve() }?;
    let mut figures = vec![("seconds", start.elapsed().as_secs_f64())];

    figures.extend([("megabytes", peak_megabytes()), ("cells", mesh.get("cells")?)]);
    match case.as_str() {
        "again" => figures.push(("seconds_after", solve_again(&mut solver)?)),
        "tracers" => figures.push(("seconds_after", carry_tracers(&mut solver)?)),
        "spreading" => {
            figures.push(("base_radius", solver.query_contact_line("wall", "position")?[0]));
        }
        _ => {}
    }
    figures.push(("bits", fingerprint(&solver)?));
    figures.extend(KEYS.split_whitespace().map(|key| (key, cases::get(&solver, key))));
    let entries: Vec<_> = figures.iter().map(|(key, it)| format!("\"{key}\": {it:?}")).collect();
    println!("{{{}}}", entries.join(", "));
    Ok(())
}

fn make_mesh(case: &str, source: &str) -> Result<Mesh> {
    let Some(sizes) = source.strip_prefix("drop:") else {
        return Mesh::read(source.as_ref());
    };
    let (cell, contact) = sizes.split_once(':').expect("a drop has two sizes");
    let size = |text: &str| text.parse().expect("a size is a number");
    Mesh::drop_cap(geometry_and_volume(case).0, 1.0, FRAC_PI_2, size(cell), size(contact))
}

fn geometry_and_volume(case: &str) -> (Geometry, f64) {
    match case {
        "axi-jet" | "spreading" => (Geometry::Axisymmetric, 2.0 * FRAC_PI_3),
        "vortex-3d" => (Geometry::ThreeD, 2.0 * FRAC_PI_3),
        "planar-jet" => (Geometry::Planar, 0.5 * FRAC_PI_2),
        _ => (Geometry::Planar, FRAC_PI_2),
    }
}

fn set_up(case: &str, mesh: &Mesh) -> Result<Solver> {
    let (geometry, volume) = geometry_and_volume(case);
    let mut solver = Solver::new(mesh, geometry)?;
    if case == "spreading" {
        cases::set_wall(&mut solver, &[("contact_angle", FRAC_PI_3), ("slip_length", 0.1)]);
        return Ok(solver);
    }
    // The exact volume, which the peer holds too, and not the mesh's.
    solver.set("target_volume", volume)?;
    match case {
        "again" | "tracers" => cases::drive(&mut solver, "vortex"),
        "planar-jet" => {
            solver.set_boundary("axis", BoundaryKind::Symmetry)?;
            cases::drive(&mut solver, "axi-jet");
        }
        _ => cases::drive(&mut solver, case),
    }
    Ok(solver)
}

/// The seconds for a new solve with 1 % more force.
fn solve_again(solver: &mut Solver) -> Result<f64> {
    let start = Instant::now();
    solver.set_field(Field::Force, cases::field(cases::vortex(20.2, [-0.2, 0.5], 0.3)));
    solver.solve()?;
    Ok(start.elapsed().as_secs_f64())
}

/// The seconds to carry tracers from all over the drop about once round the vortex.
fn carry_tracers(solver: &mut Solver) -> Result<f64> {
    // Multiples of two irrational numbers cover a box round the drop evenly.
    let place = |k: f64| [3.0 * (k * 0.754_877_666).fract() - 1.5, (k * 0.569_840_291).fract()];
    let candidates: Vec<_> = (0..3 * TRACERS).map(|k| place(k as f64)).collect();
    let (_, inside) = solver.sample("pressure", candidates.as_flattened())?;
    let seeds = candidates.iter().zip(inside).filter(|it| it.1).take(TRACERS);
    solver.add_tracers(&seeds.flat_map(|it| *it.0).collect::<Vec<_>>(), 0)?;
    assert_eq!(solver.get("tracers")?, TRACERS as f64);
    let start = Instant::now();
    solver.advect_tracers(5.0)?;
    Ok(start.elapsed().as_secs_f64())
}

/// A hash of every bit of the solution, short enough for a double to hold.
fn fingerprint(solver: &Solver) -> Result<f64> {
    let mut hasher = DefaultHasher::new();
    for field in ["position", "velocity", "pressure"] {
        solver.query_mesh(field)?.iter().for_each(|value| hasher.write_u64(value.to_bits()));
    }
    Ok((hasher.finish() >> 12) as f64)
}

/// The process's peak resident size.
fn peak_megabytes() -> f64 {
    let status = std::fs::read_to_string("/proc/self/status").expect("the benchmark needs Linux");
    let line = status.lines().find_map(|line| line.strip_prefix("VmHWM:"));
    let kibibytes = line.and_then(|it| it.split_whitespace().next()?.parse::<f64>().ok());
    kibibytes.expect("Linux reports VmHWM") * 1024.0 / 1e6
}
