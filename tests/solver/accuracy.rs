//! Orders of convergence, the error estimate, and refinement on request.

use crate::cases::*;
use crate::degrees::of_order;
use crate::shapes::*;
use meniscus::Geometry::{Axisymmetric, Planar, ThreeD};
use meniscus::{Error, Field, FieldFn, Geometry, Mesh};
use nalgebra::{Matrix3, Vector3};
use std::f64::consts::FRAC_PI_2;

type Point = Vector3<f64>;

/// A made-up flow in the unit half disc or hemisphere, with z up in every geometry.
#[derive(Clone, Copy, Debug)]
struct Manufactured {
    geometry: Geometry,
    density: f64,
    order: u32,
    /// The size of the cells at the contact line, relative to the others; 0 if they are uniform.
    grading: f64,
}

impl Manufactured {
    /// The curl of (1 − |x|²) z² a, which sticks to the wall and runs along the surface.
    fn velocity(self, at: Point) -> Point {
        let (a, curl, at) = match self.geometry {
            Planar => {
                (Point::y() * at.x.exp(), Point::z() * at.x.exp(), Point::new(at.x, 0.0, at.z))
            }
            _ => {
                (Point::z().cross(&at) * at.z.exp(), Point::new(-at.x, -at.y, 2.0) * at.z.exp(), at)
            }
        };
        let depth = 1.0 - at.norm_squared();
        let slope = 2.0 * at.z * (depth * Point::z() - at.z * at);
        0.05 * (slope.cross(&a) + depth * at.z * at.z * curl)
    }

    fn pressure(self, at: Point) -> f64 {
        0.3 * (2.0 * at.z).cos()
    }

    fn gradient(self, at: Point) -> Matrix3<f64> {
        Matrix3::from_columns(&[0, 1, 2].map(|axis| derivative(|x| self.velocity(x), at, axis)))
    }

    fn force(self, at: Point) -> Point {
        let bend = |axis| derivative(|x| derivative(|y| self.velocity(y), x, axis), at, axis);
        let push = derivative(|x| Point::z() * self.pressure(x), at, 2);
        self.density * self.gradient(at) * self.velocity(at) + push
            - (0..3).map(bend).sum::<Point>()
    }

    fn traction(self, at: Point) -> Point {
        let (normal, gradient) = (at.normalize(), self.gradient(at.normalize()));
        let curvature = if self.geometry == Planar { 1.0 } else { 2.0 };
        (gradient + gradient.transpose()) * normal + (curvature - self.pressure(normal)) * normal
    }

    fn callback(self, function: fn(Self, Point) -> Point) -> Option<FieldFn> {
        match self.geometry {
            ThreeD => field(move |at: [f64; 3]| function(self, at.into()).into()),
            _ => field(move |at: [f64; 2]| function(self, in_space(&at)).xz().into()),
        }
    }

    /// The cell size, and the root mean square errors of velocity, pressure and shape.
    fn errors(self, cell_size: f64) -> [f64; 4] {
        let mesh =
            Mesh::drop_cap(self.geometry, 1.0, FRAC_PI_2, cell_size, self.grading * cell_size)
                .unwrap();
        let mut solver = with_true_volume(of_order(solver_on(&mesh, self.geometry), self.order));
        set(&mut solver, &[("inertia", 1.0), ("density", self.density)]);
        solver.set_field(Field::Force, self.callback(Self::force));
        solver.set_field(Field::Traction, self.callback(Self::traction));
        solver.solve().unwrap();
        let dim = solver.dim();
        let lattice = (0..4000).flat_map(|k| {
            [0.8191725, 0.6710436, 0.5497005]
                .map(|it| (it * f64::from(k)).fract())
                .into_iter()
                .take(dim)
        });
        let points: Vec<f64> = lattice.collect();
        let [(velocity, inside), (pressure, _)] =
            ["velocity", "pressure"].map(|it| solver.sample(it, &points).unwrap());
        let at = |values: &[f64], k: usize| in_space(&values[dim * k..][..dim]);
        let places = || (0..inside.len()).filter(|&k| inside[k]);
        let surface = solver.query_surface("position").unwrap();
        [
            if self.grading > 0.0 {
                cell_size
            } else {
                get(&solver, "cells").powf(-1.0 / dim as f64)
            },
            rms(places().map(|k| (at(&velocity, k) - self.velocity(at(&points, k))).norm())),
            rms(places().map(|k| pressure[k] - self.pressure(at(&points, k)))),
            rms(surface.chunks(dim).map(|it| in_space(it).norm() - 1.0)),
        ]
    }

    #[track_caller]
    fn assert_orders(self, cell_sizes: [f64; 2], least: [f64; 3]) {
        let [coarse, fine] = cell_sizes.map(|size| self.errors(size));
        let orders = [1, 2, 3].map(|k| (coarse[k] / fine[k]).ln() / (coarse[0] / fine[0]).ln());
        assert!((0..3).all(|k| orders[k] > least[k]), "{self:?}: {orders:.2?}");
    }
}

fn in_space(point: &[f64]) -> Point {
    Point::new(point[0], if point.len() == 3 { point[1] } else { 0.0 }, point[point.len() - 1])
}

/// By central differences of sixth order, whose error of about 1e-12 is far below the mesh's.
fn derivative(function: impl Fn(Point) -> Point, at: Point, axis: usize) -> Point {
    let change = |k: f64| {
        function(at + Point::ith(axis, 5e-3 * k)) - function(at - Point::ith(axis, 5e-3 * k))
    };
    (45.0 * change(1.0) - 9.0 * change(2.0) + change(3.0)) / 0.3
}

fn rms(values: impl Iterator<Item = f64>) -> f64 {
    let squares: Vec<f64> = values.map(|it| it * it).collect();
    (squares.iter().sum::<f64>() / squares.len() as f64).sqrt()
}

#[test]
fn velocity_and_shape_converge_at_third_order_and_pressure_at_second() {
    for (geometry, density) in [(Planar, 0.0), (Planar, 30.0), (Axisymmetric, 30.0)] {
        Manufactured { geometry, density, order: 2, grading: 0.0 }
            .assert_orders([0.12, 0.04], [2.8, 1.8, 2.8]);
    }
}

#[test]
fn each_degree_adds_an_order_on_uniform_and_graded_meshes() {
    for (order, sizes) in [(2, [0.12, 0.04]), (3, [0.25, 0.08]), (4, [0.2, 0.07])] {
        for (geometry, density, grading) in
            [(Planar, 30.0, 0.0), (Planar, 0.0, 0.05), (Axisymmetric, 30.0, 0.05)]
        {
            let least = [0.7, -0.3, 0.7].map(|it| it + f64::from(order));
            Manufactured { geometry, density, order, grading }.assert_orders(sizes, least);
        }
    }
}

#[test]
fn the_orders_are_the_same_in_three_dimensions() {
    let of = |order| Manufactured { geometry: ThreeD, density: 10.0, order, grading: 0.0 };
    of(2).assert_orders([0.3, 0.16], [2.7, 1.8, 2.7]);
    // The error of the nodal normals takes half an order or more from the pressure.
    of(3).assert_orders([0.36, 0.22], [3.6, 2.0, 3.6]);
}

const KEYS: [&str; 5] = ["centroid_x", "centroid_y", "surface_area", "mean_pressure", "rms_speed"];

#[test]
fn the_error_estimate_is_within_a_factor_of_three() {
    for name in ["vortex", "weak"] {
        let graded = Mesh::drop_cap(Planar, 1.0, FRAC_PI_2, 0.025, 1e-4).unwrap();
        let mut finest = solver_on(&graded, Planar);
        drive(&mut finest, name);
        let exact = results(&solved(finest));
        assert_results(exact, reference(name), 1e-5, 1e-4);
        for cell_size in [0.1, 0.05] {
            let mut solver = solved(case(name, cell_size));
            let found = results(&solver);
            for (k, key) in KEYS.into_iter().enumerate() {
                let ratio = solver.estimate_error(key).unwrap() / (found[k] - exact[k]).abs();
                assert!((1.0 / 3.0..3.0).contains(&ratio), "{name} at {cell_size}, {key}: {ratio}");
            }
            assert_eq!(results(&solver), found);
        }
    }
}

#[test]
fn refinement_meets_the_accuracy_asked_for_from_a_coarse_mesh() {
    for name in ["saw", "weak", "vortex", "fast", "marangoni", "axi-jet"] {
        let mut solver = with_true_volume(case(name, 0.25));
        set(&mut solver, &[("accuracy", 2e-5)]);
        solver.solve().unwrap();
        assert_results(results(&solver), reference(name), 2e-5, 2e-5);
        assert!(
            solver.estimate_error("centroid_y").unwrap() < 2e-5 * get(&solver, "volume").sqrt()
        );
    }
}

#[test]
fn stepping_refines_as_a_solve_does() {
    let [mut stepped, mut whole] = [(); 2].map(|()| case("vortex", 0.25));
    let coarse = get(&stepped, "cells");
    [&mut stepped, &mut whole].into_iter().for_each(|it| set(it, &[("accuracy", 1e-4)]));
    assert!((0..50).any(|_| stepped.step().unwrap()));
    whole.solve().unwrap();
    assert!(get(&stepped, "cells") > 2.0 * coarse);
    assert_results(results(&stepped), results(&whole), 1e-6, 1e-5);
}

#[test]
fn a_drop_at_rest_is_refined_to_eight_digits() {
    let mut solver = with_true_volume(wetting_drop(Axisymmetric, 1.0, 150.0, 0.25));
    set(&mut solver, &[("accuracy", 1e-9)]);
    solver.solve().unwrap();
    assert_near(get(&solver, "surface_area"), 6.94065718, 2e-8);
    assert_near(base_radius(&solver), 0.63273607, 1e-7);
}

#[test]
fn a_narrow_force_draws_the_cells_to_itself() {
    let narrow = |cell_size: f64, accuracy: f64| {
        let mut solver = drop_of(Planar, cell_size);
        solver.set_field(Field::Force, field(vortex(200.0, [0.3, 0.5], 0.04)));
        set(&mut solver, &[("accuracy", accuracy)]);
        solved(solver)
    };
    let (refined, uniform) = (narrow(0.15, 1e-4), narrow(0.015, 0.0));
    assert_results(results(&refined), results(&uniform), 1e-4, 3e-4);
    assert!(get(&refined, "cells") < 0.25 * get(&uniform, "cells"));
}

#[test]
fn only_results_have_an_error() {
    assert_fails(case("tilt", 0.3).estimate_error("centroid"), Error::Argument, "centroid_");
    let mut unsolved = case("tilt", 0.3);
    assert!(unsolved.estimate_error("centroid_x").unwrap() > 0.0);
    assert_eq!(get(&unsolved, "converged"), 1.0);
}

#[test]
fn an_estimate_notices_that_a_callback_has_changed() {
    let strength = std::sync::Arc::new(std::sync::Mutex::new(10.0));
    let (mut solver, shared) = (case("vortex", 0.15), strength.clone());
    let force = move |point| vortex(*shared.lock().unwrap(), [-0.2, 0.5], 0.3)(point);
    solver.set_field(Field::Force, field(force));
    solver.solve().unwrap();
    *strength.lock().unwrap() = 20.0;
    assert!(solver.estimate_error("centroid_x").unwrap() < 1e-3);
    assert_near(get(&solver, "centroid_x"), reference("vortex")[0], 1e-3);
}

#[test]
fn round_off_in_the_tiny_cells_at_a_contact_line_does_not_stop_a_solve() {
    let heights = [1e-3, 1e-5, 1e-6].map(|contact_size| {
        let mesh = Mesh::drop_cap(Axisymmetric, 1.0, 2.1, 0.15, contact_size).unwrap();
        let mut solver = solver_on(&mesh, Axisymmetric);
        set_wall(&mut solver, &[("contact_angle", 2.12), ("slip_length", 0.03)]);
        solver.set_field(Field::Tension, field(|[_, z]| [1.0 + 2e-3 * z]));
        solver.solve().unwrap();
        get(&solver, "centroid_y")
    });
    assert_near(heights[1], heights[0], 1e-5);
    assert_near(heights[2], heights[0], 1e-5);
}
