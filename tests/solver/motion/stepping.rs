//! The order, the control and the failures of time steps.

use super::shapes::*;
use crate::cases::*;
use meniscus::{BoundaryKind, Error, Field, Geometry, Refusal, Solver};
use std::f64::consts::{PI, TAU};
use std::ops::ControlFlow;
use std::sync::{Arc, Mutex};

/// A drop under a force that sets in smoothly and keeps changing.
fn shaken(has_inertia: bool) -> Solver {
    let mut solver = drop_of(Geometry::Planar, 0.2);
    let force = vortex(20.0, [-0.2, 0.5], 0.3);
    let shaking = move |point, time: f64| force(point).map(|it| it * (2.0 * time).sin().powi(2));
    solver.set_field(Field::Force, timed_field(shaking));
    set(&mut solver, &[("inertia", f64::from(has_inertia)), ("density", 5.0)]);
    solver
}

#[test]
fn the_error_falls_with_the_square_of_the_step() {
    for has_inertia in [false, true] {
        let [coarse, medium, fine] = [40, 80, 160].map(|count| {
            let mut solver = shaken(has_inertia);
            (0..count).for_each(|_| solver.time_step(1.0 / f64::from(count)).unwrap());
            assert_eq!(get(&solver, "time_steps"), f64::from(count));
            assert_near(get(&solver, "time"), 1.0, 1e-14);
            ["centroid_x", "surface_area", "rms_speed"].map(|key| get(&solver, key))
        });
        for k in 0..3 {
            assert_near(((coarse[k] - medium[k]) / (medium[k] - fine[k])).log2(), 2.0, 0.2);
        }
    }
}

#[test]
fn the_error_follows_the_tolerance() {
    for has_inertia in [false, true] {
        let shift = |tolerance: f64| {
            let mut solver = shaken(has_inertia);
            solver.set("time_tolerance", tolerance).unwrap();
            solver.advance(1.0).unwrap();
            assert_eq!(get(&solver, "time"), 1.0);
            get(&solver, "centroid_x")
        };
        let exact = shift(1e-5);
        for tolerance in [1e-2, 1e-3, 1e-4] {
            assert_relative(shift(tolerance), exact, 3.0 * tolerance);
        }
    }
}

#[test]
fn steps_may_be_far_longer_than_a_capillary_time() {
    for has_inertia in [false, true] {
        let mut solver = case("tilt", 0.1);
        solver.set("inertia", f64::from(has_inertia)).unwrap();
        (0..4).for_each(|_| solver.time_step(1e3).unwrap());
        assert_eq!(get(&solver, "time_steps"), 4.0);
        assert_near(get(&solver, "centroid_x"), reference("tilt")[0], 1e-4);
        assert_near(get(&solver, "max_speed"), 0.0, 1e-5);
    }
}

#[test]
fn stirred_drops_end_in_their_stationary_states() {
    for (name, cell_size) in [("vortex", 0.05), ("inertia", 0.07), ("axi-marangoni", 0.07)] {
        let mut solver = case(name, cell_size);
        solver.set("time_tolerance", 1e-3).unwrap();
        solver.advance(1e3).unwrap();
        assert_results(results(&solver), reference(name), 1e-4, 1e-3);
        assert!(get(&solver, "time_steps") < 100.0, "{}", get(&solver, "time_steps"));
    }
}

#[test]
fn a_slow_acoustic_flow_outlasts_the_fast_change_of_shape() {
    let mut solver = case("saw", 0.07);
    solver.set("time_tolerance", 1e-3).unwrap();
    solver.advance(1e3).unwrap();
    assert_results(results(&solver), reference("saw"), 1e-4, 1e-2);
}

#[test]
fn a_stirred_drop_in_three_dimensions_ends_in_its_stationary_state() {
    let [mut moving, mut stationary] = [(); 2].map(|()| case("vortex-3d", 0.35));
    moving.set("time_tolerance", 1e-2).unwrap();
    moving.advance(100.0).unwrap();
    stationary.solve().unwrap();
    assert_results(results(&moving), results(&stationary), 1e-3, 1e-2);
    assert_relative(get(&moving, "volume"), get(&moving, "target_volume"), 1e-10);
}

#[test]
fn the_volume_lasts_a_thousand_steps_and_many_meshes() {
    for geometry in [Geometry::Planar, Geometry::Axisymmetric] {
        let mut solver = spreading(geometry, 0.3, 0.0);
        let volume = get(&solver, "volume");
        let pressing = |[_, y]: [f64; 2], time: f64| [50.0 * y * (0.3 * time).sin().powi(8)];
        solver.set_field(Field::Potential, timed_field(pressing));
        solver.set("time_tolerance", 1e-2).unwrap();
        let corrections = volume_corrections(&mut solver);
        for _ in 0..1000 {
            solver.time_step(0.05).unwrap();
            assert!((get(&solver, "volume") / volume - 1.0).abs() < 1e-9);
        }
        assert_relative(get(&solver, "volume"), volume, 1e-9);
        assert!(get(&solver, "remeshings") >= 3.0, "{}", get(&solver, "remeshings"));
        let corrections = corrections.lock().unwrap();
        let (largest, sum) =
            (corrections.iter().copied().fold(0.0, f64::max), corrections.iter().sum::<f64>());
        // Without the projection, the volume would still be right to a hundredth of the tolerance.
        assert!(corrections.len() >= 1000 && largest < 3e-6 && sum < 1e-4, "{largest}, {sum}");
    }
}

/// Collects from the log the relative error of the volume that each step's projection removes.
fn volume_corrections(solver: &mut Solver) -> Arc<Mutex<Vec<f64>>> {
    let corrections = Arc::new(Mutex::new(Vec::new()));
    let shared = corrections.clone();
    solver.set_log(Some(Box::new(move |line| {
        let number = line.split_once("volume corrected by ").map(|it| it.1.parse::<f64>().unwrap());
        shared.lock().unwrap().extend(number);
    })));
    corrections
}

#[test]
fn a_drop_answers_a_swinging_gas_pressure() {
    // The second mode obeys a′ = −a − (p / 3) sin ωt.
    let (pressure, frequency, end) = (3e-3, 3.0, 2.5);
    let mut solver = free_drop(Geometry::Planar, |_| 1.0, 0.15);
    let swinging = move |[x, y]: [f64; 2], time: f64| {
        [pressure * (x * x - y * y) / (x * x + y * y) * (frequency * time).sin()]
    };
    solver.set_field(Field::SurfacePressure, timed_field(swinging));
    solver.advance(end).unwrap();
    let (sin, cos) = f64::sin_cos(frequency * end);
    let response = (sin - frequency * (cos - f64::exp(-end))) / (1.0 + frequency * frequency);
    assert_near(fourier_amplitude(&solver, 2.0), -pressure / 3.0 * response, 2e-4 * pressure);
}

#[test]
fn a_channel_starts_up_as_the_series_says() {
    let mesh = rectangle([0.5, 1.0], ["wall", "ends", "wall", "ends"], 0.1);
    let mut solver = Solver::new(&mesh, Geometry::Planar).unwrap();
    solver.set_boundary("ends", BoundaryKind::Outflow).unwrap();
    with_inertia(&mut solver, 1.0);
    solver.set_field(Field::Force, field(|[_, _]| [8.0, 0.0]));
    solver.advance(0.1).unwrap();
    let term = |n: f64| 32.0 / (n * PI).powi(3) * (-0.1 * (n * PI).powi(2)).exp();
    let speed = solver.sample("velocity", &[0.25, 0.5]).unwrap().0[0];
    assert_near(speed, 1.0 - term(1.0) + term(3.0), 3e-4);
}

#[test]
fn a_wall_may_start_and_stop_at_once() {
    // Couette flow, at mid height.
    let started = |time: f64| {
        let term = |n: f64| 2.0 / (n * PI) * (-time * (n * PI).powi(2)).exp();
        0.5 - term(1.0) + term(3.0)
    };
    for stops_between_calls in [true, false] {
        let mesh = rectangle([0.3, 1.0], ["wall", "ends", "lid", "ends"], 0.1);
        let mut solver = Solver::new(&mesh, Geometry::Planar).unwrap();
        solver.set_boundary("ends", BoundaryKind::Outflow).unwrap();
        solver.set_boundary("lid", BoundaryKind::Wall).unwrap();
        with_inertia(&mut solver, 1.0);
        let lid = timed_field(|[_, _], time| [f64::from(time <= 0.1), 0.0]);
        solver.set_boundary_velocity("lid", lid).unwrap();
        if stops_between_calls {
            solver.advance(0.1).unwrap();
        }
        solver.advance(0.2).unwrap();
        let speed = solver.sample("velocity", &[0.15, 0.5]).unwrap().0[0];
        assert_near(speed, started(0.2) - started(0.1), 1e-3);
    }
}

#[test]
fn a_new_target_volume_is_reached_at_the_end_of_the_call() {
    let mut solver = drop_of(Geometry::Axisymmetric, 0.2);
    solver.set("target_volume", TAU).unwrap();
    solver.advance(2.0).unwrap();
    assert_relative(get(&solver, "volume"), TAU, 1e-10);
}

#[test]
fn a_longest_step_catches_a_short_pulse() {
    let after_pulse = |start: f64| {
        let mut solver = drop_of(Geometry::Planar, 0.2);
        let pulse = move |[x, _]: [f64; 2], time: f64| {
            [if (start..start + 0.2).contains(&time) { -x } else { 0.0 }]
        };
        solver.set_field(Field::Potential, timed_field(pulse));
        set(&mut solver, &[("max_time_step", 0.15), ("time_tolerance", 1e-5)]);
        solver.advance(start + 0.5).unwrap();
        get(&solver, "centroid_x")
    };
    let at_once = after_pulse(0.0);
    assert!(at_once > 0.01);
    assert_relative(after_pulse(7.0), at_once, 3e-3);
}

#[test]
fn a_force_that_sets_in_just_after_a_call_begins_is_seen() {
    let after_onset = |onset: f64| {
        let mut solver = drop_of(Geometry::Planar, 0.2);
        let leaning =
            move |[x, _]: [f64; 2], time: f64| [if time >= onset { -0.3 * x } else { 0.0 }];
        solver.set_field(Field::Potential, timed_field(leaning));
        solver.advance(0.998 * onset).unwrap();
        solver.advance(onset + 1.0).unwrap();
        get(&solver, "centroid_x")
    };
    assert_relative(after_onset(100.0), after_onset(0.0), 1e-3);
}

#[test]
fn a_refused_step_is_retried_shorter() {
    let leaning = |longest: f64| {
        let (mut solver, mut latest) = (drop_of(Geometry::Planar, 0.3), 0.0_f64);
        let potential = move |points: &[f64], time: f64, values: &mut [f64]| {
            if time > latest + longest {
                return Err(Refusal::Retry);
            }
            latest = time;
            values.iter_mut().zip(points.chunks(2)).for_each(|(value, it)| *value = -it[0]);
            Ok(())
        };
        solver.set_field(Field::Potential, Some(Box::new(potential)));
        solver
    };
    let (mut unhindered, mut hindered) = (leaning(f64::INFINITY), leaning(0.05));
    unhindered.advance(1.0).unwrap();
    hindered.time_step(1.0).unwrap();
    assert!(get(&hindered, "time") == 1.0 && get(&hindered, "time_steps") > 10.0);
    assert_relative(get(&hindered, "centroid_x"), get(&unhindered, "centroid_x"), 1e-3);
}

#[test]
fn a_run_that_cannot_go_on_keeps_its_last_good_state() {
    for refusal in [Refusal::Retry, Refusal::Stop] {
        let [mut solver, mut twin] = [(); 2].map(|()| case("tilt", 0.3));
        let failing = move |_: &[f64], time: f64, _: &mut [f64]| match time > 0.5 {
            true => Err(refusal),
            false => Ok(()),
        };
        solver.set_field(Field::Potential, Some(Box::new(failing)));
        let error = solver.advance(1.0).unwrap_err();
        assert!(matches!(&error, Error::Callback(text) if text.contains("potential")), "{error}");
        let time = get(&solver, "time");
        assert!(time <= 0.5 && time > if refusal == Refusal::Retry { 0.4999 } else { 0.3 });
        solver.set_field(Field::Potential, None);
        for end in [time, 1.0] {
            [&mut solver, &mut twin].into_iter().for_each(|it| it.advance(end).unwrap());
            assert_results(results(&solver), results(&twin), 1e-4, 1e-3);
        }
    }
}

#[test]
fn a_cancelled_run_goes_on_from_where_it_stopped() {
    let [mut solver, mut twin] = [true; 2].map(shaken);
    solver.set_progress(Some(Box::new(|state| match state.get("time_steps") {
        Ok(12.0) => ControlFlow::Break(()),
        _ => ControlFlow::Continue(()),
    })));
    assert!(matches!(solver.advance(0.5), Err(Error::Cancelled(_))));
    assert!(get(&solver, "time") < 0.5);
    [&mut solver, &mut twin].into_iter().for_each(|it| it.advance(0.5).unwrap());
    assert_results(results(&solver), results(&twin), 1e-5, 1e-4);
}

#[test]
fn a_late_clock_changes_nothing() {
    let [early, late] = [0.0, 1e6].map(|start| {
        let mut solver = case("tilt", 0.3);
        solver.set("time", start).unwrap();
        solver.advance(start + 1.0).unwrap();
        results(&solver)
    });
    assert_results(late, early, 1e-7, 1e-6);
}

#[test]
fn time_runs_only_forward() {
    let mut solver = case("tilt", 0.3);
    solver.advance(0.0).unwrap();
    for bad in [-1.0, 1e-300, f64::MAX, f64::NAN, f64::INFINITY] {
        assert!(matches!(solver.advance(bad), Err(Error::Argument(_))));
        assert!(matches!(solver.time_step(bad), Err(Error::Argument(_))));
    }
    assert!(matches!(solver.time_step(0.0), Err(Error::Argument(_))));
    assert_eq!([get(&solver, "time"), get(&solver, "time_steps")], [0.0; 2]);
    // Round-off in the host's clock is no step.
    solver.advance(0.3).unwrap();
    let before = results(&solver);
    solver.advance(0.1 + 0.2).unwrap();
    assert_eq!((get(&solver, "time"), results(&solver)), (0.1 + 0.2, before));
}

#[test]
fn a_slowly_shrinking_drop_takes_long_steps() {
    let mut solver = drop_of(meniscus::Geometry::Axisymmetric, 0.2);
    let volume = 0.6 * get(&solver, "volume");
    set(&mut solver, &[("target_volume", volume)]);
    solver.advance(1e6).unwrap();
    assert!(get(&solver, "time_steps") < 150.0, "{} steps", get(&solver, "time_steps"));
    let height = extent(&solver, 1);
    assert_near(std::f64::consts::FRAC_PI_6 * height * (3.0 + height * height), volume, 1e-4);
}

#[test]
fn a_drop_that_starts_with_a_shear_flow_moves_alike_on_every_mesh() {
    for (density, shear) in [(0.01, 2.0), (1.0, 0.1), (1.0, 2.0), (100.0, 0.1)] {
        let shifts = [0.35, 0.3, 0.27, 0.25, 0.2].map(|cell_size| {
            let mut solver = drop_of(Geometry::Planar, cell_size);
            set(&mut solver, &[("inertia", 1.0), ("density", density)]);
            solver.set_field(Field::Force, field(|[_, y]| [2.0 * y, 0.0]));
            solver.set_initial_velocity(field(move |[_, y]| [shear * y, 0.0]).unwrap()).unwrap();
            solver.advance(0.05).unwrap();
            get(&solver, "centroid_x")
        });
        shifts.iter().for_each(|&shift| assert_relative(shift, shifts[4], 0.02));
    }
}

#[test]
fn a_drop_with_inertia_swells_and_shrinks_as_fast_as_it_is_told() {
    for geometry in [Geometry::Planar, Geometry::Axisymmetric] {
        for (density, duration) in [(0.02, 0.004), (16.0, 0.05), (4e4, 5.0)] {
            let mut solver = drop_of(geometry, 0.25);
            set(&mut solver, &[("inertia", 1.0), ("density", density)]);
            let volume = get(&solver, "volume");
            for (call, share) in [(1.0, 1.15), (2.0, 1.15), (3.0, 1.05)] {
                solver.set("target_volume", share * volume).unwrap();
                solver.advance(call * duration).unwrap();
                assert_relative(get(&solver, "volume"), share * volume, 1e-10);
            }
        }
    }
}
