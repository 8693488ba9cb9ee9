//! GMRES and the eigenvalue solver.

use nalgebra::{DMatrix, DVector};

use super::systems::{Grid, System, noise};
use crate::linalg::gmres::Convergence;
use crate::linalg::{Eigenpair, Gmres, LinearSolver, ModeSearch, Precision, Workers};

fn operator(matrix: &DMatrix<f64>) -> impl FnMut(&[f64], &mut [f64]) {
    |x, y| y.copy_from_slice((&*matrix * DVector::from_column_slice(x)).as_slice())
}

fn near_identity(size: usize) -> DMatrix<f64> {
    DMatrix::from_fn(size, size, |i, j| {
        f64::from(i == j) + 0.8 * noise(i * size + j) / (size as f64).sqrt()
    })
}

fn uneven_weights(size: usize) -> DVector<f64> {
    DVector::from_fn(size, |i, _| 5_f64.powf(noise(7 * i)))
}

fn gmres(
    matrix: &DMatrix<f64>,
    rhs: &DVector<f64>,
    weights: &DVector<f64>,
    limit: usize,
) -> (DVector<f64>, Convergence) {
    let mut x = DVector::repeat(rhs.len(), f64::NAN);
    let mut solver = Gmres::default();
    // Used workspace must be as good as new.
    solver.solve(operator(&near_identity(5)), &[1.0; 5], &[1.0; 5], 0.0, 3, &mut [0.0; 5]);
    let outcome = solver.solve(
        operator(matrix),
        rhs.as_slice(),
        weights.as_slice(),
        1e-10,
        limit,
        x.as_mut_slice(),
    );
    (x, outcome)
}

#[test]
fn gmres_minimises_the_weighted_residual() {
    let (matrix, weights) = (near_identity(60), uneven_weights(60));
    let rhs = DVector::from_fn(60, |i, _| noise(3 * i));
    let (x, outcome) = gmres(&matrix, &rhs, &weights, 4);
    let images: Vec<_> = (1..=4).map(|k| (matrix.pow(k) * &rhs).component_mul(&weights)).collect();
    let (span, target) = (DMatrix::from_columns(&images).qr().q(), rhs.component_mul(&weights));
    let least = (&target - &span * span.tr_mul(&target)).norm() / target.norm();
    let reached = (&rhs - &matrix * x).component_mul(&weights).norm() / target.norm();
    assert_eq!(outcome.products, 4);
    assert!((reached - least).abs() < 1e-12 && (outcome.reduction - least).abs() < 1e-12);

    for scale in [1e-200, 1.0, 1e200] {
        let (x, outcome) = gmres(&matrix, &(&rhs * scale), &weights, 100);
        assert!(outcome.reduction <= 1e-10 && outcome.products < 60);
        assert!((&matrix * (x / scale) - &rhs).norm() < 1e-8);
    }
}

#[test]
fn a_solve_teaches_the_inverse_on_its_space_and_changes_nothing_else() {
    let (matrix, weights) = (near_identity(60), uneven_weights(60));
    let rhs = DVector::from_fn(60, |i, _| noise(3 * i));
    let mut solver = Gmres::default();
    solver.solve(operator(&matrix), rhs.as_slice(), weights.as_slice(), 0.0, 5, &mut [0.0; 60]);
    let mut improved = |mut vector: DVector<f64>| {
        solver.improve(vector.as_mut_slice());
        vector
    };
    let inside = matrix.pow(3) * &rhs - &rhs;
    assert!((improved(&matrix * &inside) - inside).norm() < 1e-12);

    let images: Vec<_> = (1..=5).map(|k| (matrix.pow(k) * &rhs).component_mul(&weights)).collect();
    let span = DMatrix::from_columns(&images).qr().q();
    let outside = (&weights - &span * span.tr_mul(&weights)).component_div(&weights);
    assert!((improved(outside.clone()) - outside).norm() < 1e-10);
}

#[test]
fn gmres_reports_what_it_cannot_solve() {
    let ones = DVector::repeat(4, 1.0);
    let singular = DMatrix::from_diagonal(&DVector::from_vec(vec![1.0, 2.0, 2.0, 0.0]));
    let (x, outcome) = gmres(&singular, &ones, &ones, 50);
    assert!((outcome.reduction - 0.5).abs() < 1e-12 && outcome.products == 3 && x.amax() < 10.0);

    let (x, outcome) = gmres(&(&singular * f64::NAN), &ones, &ones, 50);
    assert_eq!((x.amax(), outcome.products, outcome.reduction), (0.0, 1, 1.0));
    let (x, outcome) = gmres(&singular, &(&ones * 0.0), &ones, 50);
    assert_eq!((x.amax(), outcome.products, outcome.reduction), (0.0, 0, 0.0));
    assert_eq!(gmres(&singular, &(&ones * f64::NAN), &ones, 50).1.reduction, f64::INFINITY);
}

/// J and M with these eigenvalues, conjugates implied, and ten Jordan chains at infinity.
fn pencil(spectrum: &[(f64, f64)]) -> [DMatrix<f64>; 2] {
    let finite = spectrum.len() + spectrum.iter().filter(|sigma| sigma.1 != 0.0).count();
    let size = finite + 20;
    let (mut jacobian, mut mass) = (DMatrix::zeros(size, size), DMatrix::identity(size, size));
    let mut i = 0;
    for &(real, imag) in spectrum {
        (jacobian[(i, i)], jacobian[(i, i + 1)], jacobian[(i + 1, i)]) = (-real, imag, -imag);
        if imag != 0.0 {
            i += 1;
            jacobian[(i, i)] = -real;
        }
        i += 1;
    }
    for i in (finite..size).step_by(2) {
        (jacobian[(i, i + 1)], jacobian[(i + 1, i)], mass[(i + 1, i + 1)]) = (1.0, 1.0, 0.0);
    }
    let mixing = near_identity(size);
    [jacobian, mass].map(|matrix| &mixing * matrix * &mixing)
}

/// `inverse` gives (J + shift M)⁻¹ M. Modes are sought up to |σ| = 100.
fn rightmost<A: FnMut(&[f64], &mut [f64])>(
    inverse: impl Fn(f64) -> A,
    weights: &[f64],
    count: usize,
) -> Option<Vec<Eigenpair>> {
    let mut search = ModeSearch::new(count, 7, 0.5);
    while let Some(shift) = search.next_shift(100.0) {
        let mut apply = inverse(shift);
        let infallible = |x: &[f64], y: &mut [f64]| {
            apply(x, y);
            Ok(())
        };
        search.explore(infallible, weights).unwrap()?;
    }
    Some(search.pairs)
}

fn assert_finds(spectrum: &[(f64, f64)], count: usize, expected: &[(f64, f64)]) {
    for error in [0.0, 1e-9] {
        assert_finds_despite(error, spectrum, count, expected);
    }
}

fn assert_finds_despite(
    error: f64,
    spectrum: &[(f64, f64)],
    count: usize,
    expected: &[(f64, f64)],
) {
    let [jacobian, mass] = pencil(spectrum);
    let weights = uneven_weights(mass.nrows());
    let inexact = |shift: f64| {
        let (inverse, mut seeds) = ((&jacobian + shift * &mass).lu().solve(&mass).unwrap(), 0..);
        move |x: &[f64], y: &mut [f64]| {
            operator(&inverse)(x, y);
            y.iter_mut().zip(&mut seeds).for_each(|(y, seed)| *y *= 1.0 + error * noise(seed));
        }
    };
    let pairs = rightmost(inexact, weights.as_slice(), count).unwrap();
    assert_eq!(pairs.len(), expected.len());
    let mut directions = Vec::new();
    for (Eigenpair { real, imag, vector_real, vector_imag }, sigma) in
        pairs.into_iter().zip(expected)
    {
        assert!((real - sigma.0).hypot(imag - sigma.1) < 1e-6, "{real} + {imag} i for {sigma:?}");
        let (a, b) = (DVector::from_vec(vector_real), DVector::from_vec(vector_imag));
        let length = a.component_mul(&weights).norm().hypot(b.component_mul(&weights).norm());
        assert!((length - 1.0).abs() < 1e-6);
        assert!((&jacobian * &a + &mass * (real * &a - imag * &b)).norm() < 1e-5);
        assert!((&jacobian * &b + &mass * (real * &b + imag * &a)).norm() < 1e-5);
        directions.push((a + b).normalize());
    }
    assert!(DMatrix::from_columns(&directions).singular_values().min() > 0.05);
}

#[test]
fn finds_unstable_repeated_and_complex_modes() {
    let mut spectrum = vec![(0.2, 0.0), (-0.3, 1.5)];
    spectrum.extend([(-1.0, 0.0); 5]);
    spectrum.extend([(-1.6, 0.0); 7]);
    spectrum.extend((0..200).map(|i| (-2.0 - 0.2 * f64::from(i), f64::from(i % 3))));
    let mut expected = spectrum[..14].to_vec();
    expected.insert(2, (-0.3, -1.5));
    assert_finds(&spectrum, 15, &expected);
    assert_finds(&spectrum, 2, &expected[..2]);
}

#[test]
fn finds_the_rightmost_modes_behind_many_nearer_ones() {
    let mut spectrum = vec![(60.0, 0.0), (-0.05, 8.0), (-0.15, 40.0), (-3.0, 20.0)];
    spectrum.extend((1..200).map(|i| (-0.1 * f64::from(i), 0.0)));
    let expected = [(60.0, 0.0), (-0.05, 8.0), (-0.05, -8.0), (-0.1, 0.0), (-0.15, 40.0)];
    assert_finds(&spectrum, 5, &expected);
}

#[test]
fn a_small_pencil_gives_only_its_finite_modes() {
    let spectrum = [(-1.0, 0.0), (-2.0, 0.0), (-30.0, 0.0)];
    assert_finds(&spectrum, 6, &spectrum);
}

#[test]
fn a_broken_operator_gives_no_modes() {
    assert!(rightmost(|_| |_, y| y.fill(f64::NAN), &[1.0; 30], 2).is_none());
    assert!(rightmost(|_| |_, y| y.fill(0.0), &[1.0; 30], 2).unwrap().is_empty());
}

#[test]
fn finds_the_diffusion_modes_of_a_square() {
    let grid = Grid::cubes(2, 12, 1.0, 1);
    let (mass, workers) = (&System::diffusion(&grid, 0.0, 1.0), &Workers::new(1));
    let inverse = |shift: f64| {
        let shifted = System::diffusion(&grid, 1.0, shift);
        let mut factors = shifted.factored(Precision::Double, workers);
        move |x: &[f64], y: &mut [f64]| {
            mass.matrix.multiply(x, y, workers);
            factors.solve(&shifted.pattern, y, workers);
        }
    };
    let pairs = rightmost(inverse, &vec![1.0; mass.pattern.len()], 6).unwrap();
    assert_eq!(pairs.len(), 6);
    for (pair, squares) in pairs.iter().zip([0.0, 1.0, 1.0, 2.0, 4.0, 4.0]) {
        assert!((pair.real / std::f64::consts::PI.powi(2) + squares).abs() < 2e-3, "{}", pair.real);
        assert_eq!(pair.imag, 0.0);
    }
}
