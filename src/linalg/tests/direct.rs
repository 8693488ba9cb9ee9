//! The pattern, the matrix and the factors.

use nalgebra::{DVector, Vector3};

use super::systems::{Grid, System, noise};
use crate::linalg::{Factors, Gmres, Precision, Workers};

fn distance(a: &[f64], b: &[f64]) -> f64 {
    let (a, b) = (DVector::from_column_slice(a), DVector::from_column_slice(b));
    (a - &b).norm() / b.norm()
}

fn solve(system: &System, precision: Precision, threads: usize, rhs: &[f64]) -> Vec<f64> {
    let workers = Workers::new(threads);
    let mut factors = Factors::new(&system.pattern, precision);
    assert_eq!(factors.precision(), precision);
    factors.factor(&system.pattern, &system.matrix, &workers);
    let mut x = rhs.to_vec();
    factors.solve(&system.pattern, &mut x, &workers);
    x
}

/// Preconditioned by single-precision factors. Returns the solution and the products taken.
fn iterate(system: &System, rhs: &[f64]) -> (Vec<f64>, usize) {
    let System { pattern, matrix, .. } = system;
    let workers = Workers::new(1);
    let mut factors = Factors::new(pattern, Precision::Single);
    factors.factor(pattern, matrix, &workers);
    let (mut x, mut products) = (vec![0.0; rhs.len()], 0);
    // Rounding makes the preconditioner slightly nonlinear, so restart from the true residual.
    for _ in 0..3 {
        let mut residual: Vec<f64> =
            rhs.iter().zip(system.product(&x)).map(|(b, y)| b - y).collect();
        factors.solve(pattern, &mut residual, &workers);
        let apply = |x: &[f64], y: &mut [f64]| {
            matrix.multiply(x, y, &workers);
            factors.solve(pattern, y, &workers);
        };
        let mut step = vec![0.0; rhs.len()];
        let weights = vec![1.0; rhs.len()];
        products +=
            Gmres::default().solve(apply, &residual, &weights, 1e-4, 30, &mut step).products;
        x.iter_mut().zip(step).for_each(|(x, step)| *x += step);
    }
    (x, products)
}

fn known_solution(system: &System) -> (Vec<f64>, Vec<f64>) {
    let exact: Vec<f64> = (0..system.pattern.len()).map(noise).collect();
    let rhs = system.product(&exact);
    (exact, rhs)
}

fn assert_solves(system: &System) {
    let (exact, rhs) = known_solution(system);
    let mut product = vec![f64::NAN; rhs.len()];
    system.matrix.multiply(&exact, &mut product, &Workers::new(1));
    assert!(distance(&product, &rhs) < 1e-13);
    let error = distance(&solve(system, Precision::Double, 1, &rhs), &exact);
    assert!(error < 1e-8, "double precision is off by {error:e}");
    let (x, products) = iterate(system, &rhs);
    let error = distance(&x, &exact);
    assert!(error < 1e-8 && products <= 9, "off by {error:e} after {products} products");
}

#[test]
fn agrees_with_a_dense_solve() {
    for (dim, cells) in [(1, 30), (2, 1), (2, 6), (3, 2)] {
        let system = System::flow(&Grid::cubes(dim, cells, 1.0, 1), 1);
        let rhs = DVector::from_fn(system.pattern.len(), |i, _| noise(i));
        let exact = system.dense().lu().solve(&rhs).unwrap();
        for (precision, tolerance) in [(Precision::Double, 1e-11), (Precision::Single, 1e-3)] {
            let error = distance(&solve(&system, precision, 1, rhs.as_slice()), exact.as_slice());
            assert!(error < tolerance, "{dim}D, {precision:?}: {error:e}");
        }
    }
}

#[test]
fn solves_flows_on_even_and_graded_meshes() {
    for (dim, cells, grading) in [(2, 25, 1.0), (2, 20, 2.0), (3, 5, 1.0), (3, 4, 2.0)] {
        assert_solves(&System::flow(&Grid::cubes(dim, cells, grading, 1), 1));
    }
}

#[test]
fn each_separate_piece_may_be_singular() {
    assert_solves(&System::flow(&Grid::cubes(2, 9, 1.0, 3), 3));
}

#[test]
fn solves_on_curves_and_surfaces() {
    for (dim, cells) in [(1, 200), (2, 14)] {
        let mut grid = Grid::cubes(dim, cells, 1.0, 1);
        for point in &mut grid.points {
            *point = Vector3::new((5.0 * point.x).cos(), 3.0 * point.y, (5.0 * point.x).sin());
        }
        assert_solves(&System::membrane(&grid));
    }
}

#[test]
fn same_bits_at_any_thread_count() {
    for (dim, cells) in [(2, 50), (3, 7)] {
        let system = System::flow(&Grid::cubes(dim, cells, 1.0, 1), 1);
        let (exact, rhs) = known_solution(&system);
        let results = [1, 2, 3, 7].map(|threads| {
            let mut product = vec![0.0; rhs.len()];
            system.matrix.multiply(&exact, &mut product, &Workers::new(threads));
            (product, solve(&system, Precision::Single, threads, &rhs))
        });
        assert!(results.iter().all(|result| *result == results[0]));
        assert!(distance(&solve(&system, Precision::Double, 3, &rhs), &exact) < 1e-8);
    }
}
