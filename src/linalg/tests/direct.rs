//! The pattern, the matrix and the factors.

use nalgebra::{DVector, Vector3};

use super::systems::{Grid, System, noise};
use crate::linalg::lu::Factors;
use crate::linalg::lu::Orientation::Plain;
use crate::linalg::{Elements, Gmres, Matrix, Pattern, Precision, Workers};

pub fn distance(a: &[f64], b: &[f64]) -> f64 {
    let (a, b) = (DVector::from_column_slice(a), DVector::from_column_slice(b));
    (a - &b).norm() / b.norm()
}

fn solve(system: &System, precision: Precision, threads: usize, rhs: &[f64]) -> Vec<f64> {
    let workers = Workers::new(threads);
    let mut factors = Factors::new(&system.pattern, precision).unwrap();
    assert_eq!(factors.precision(), precision);
    factors.factor(&system.pattern, &system.matrix, &workers, &mut || Ok(())).unwrap();
    let mut x = rhs.to_vec();
    factors.solve(&system.pattern, Plain, &mut x, &workers);
    x
}

/// Preconditioned by single-precision factors. Returns the solution and the products taken.
fn iterate(system: &System, rhs: &[f64]) -> (Vec<f64>, usize) {
    let System { pattern, matrix, .. } = system;
    let workers = Workers::new(1);
    let mut factors = Factors::new(pattern, Precision::Single).unwrap();
    factors.factor(pattern, matrix, &workers, &mut || Ok(())).unwrap();
    let (mut x, mut products) = (vec![0.0; rhs.len()], 0);
    // Rounding makes the preconditioner slightly nonlinear, so restart from the true residual.
    for _ in 0..3 {
        let mut residual: Vec<f64> =
            rhs.iter().zip(system.product(&x)).map(|(b, y)| b - y).collect();
        factors.solve(pattern, Plain, &mut residual, &workers);
        let apply = |x: &[f64], y: &mut [f64]| {
            matrix.multiply(x, y, &workers);
            factors.solve(pattern, Plain, y, &workers);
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
        let bounds =
            [(Precision::Double, 1e-11), (Precision::Single, 1e-3), (Precision::Bfloat16, 0.05)];
        for (precision, tolerance) in bounds {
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
fn nodes_held_at_zero_cost_the_factors_nothing() {
    for (dim, cells) in [(2, 12), (3, 5)] {
        let grid = Grid::cubes(dim, cells, 1.0, 1);
        let is_held = |node: usize| node >= grid.vertices && grid.points[node].y < 0.3;
        let sizes = vec![2; grid.points.len()];
        let pattern = Pattern::analyse_without(&grid.elements(), &sizes, 0, is_held).unwrap();
        let system = System::on(pattern, &grid, &sizes, |nodes| {
            let nodes = nodes.to_vec();
            move |a: usize, i: usize, b: usize, j: usize| match (a, i) == (b, j) {
                true => 20.0,
                false if is_held(nodes[a] as usize) => 0.0,
                false => noise(64 * (31 * nodes[a] + nodes[b]) as usize + 8 * i + j),
            }
        });
        let mut exact: Vec<f64> = (0..system.pattern.len()).map(noise).collect();
        for node in (0..sizes.len()).filter(|&node| is_held(node)) {
            exact[system.pattern.first_unknown(node)..][..2].fill(0.0);
        }
        let found = solve(&system, Precision::Double, 1, &system.product(&exact));
        assert!(distance(&found, &exact) < 1e-12);
        let whole = Pattern::analyse(&grid.elements(), &sizes, 0).unwrap();
        assert!(system.pattern.factor_work().1 < whole.factor_work().1);
    }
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
            (
                product,
                [Precision::Bfloat16, Precision::Single]
                    .map(|it| solve(&system, it, threads, &rhs)),
            )
        });
        assert!(results.iter().all(|result| *result == results[0]));
        assert!(distance(&solve(&system, Precision::Double, 3, &rhs), &exact) < 1e-8);
    }
}

#[test]
fn nodes_may_have_any_number_of_unknowns() {
    for (dim, cells, border) in [(1, 40, 0), (2, 9, 12), (3, 3, 5)] {
        let mut grid = Grid::cubes(dim, cells, 1.0, 2);
        let mut sizes: Vec<u8> =
            (0..grid.points.len()).map(|n| (8.9 * noise(n).abs()) as u8).collect();
        grid.points.push(Vector3::zeros());
        sizes.push(0);
        assert_solves(&System::scrambled(&grid, &sizes, border));
        // Only the corners, only the edges, and then only a few scattered nodes.
        for keep in
            [|n, v| n < v, |n, v| n >= v, |n, _| n % 23 == 0] as [fn(usize, usize) -> bool; 3]
        {
            let some: Vec<u8> =
                (0..sizes.len()).map(|n| sizes[n] * u8::from(keep(n, grid.vertices))).collect();
            assert_solves(&System::scrambled(&grid, &some, border));
        }
    }
}

#[test]
fn there_may_be_no_sparse_unknowns() {
    for grid in [Grid::cubes(2, 7, 1.0, 1), Grid::new(2, Vec::new(), &[])] {
        let sizes = vec![0; grid.points.len()];
        assert_solves(&System::scrambled(&grid, &sizes, 2));
        assert!(solve(&System::scrambled(&grid, &sizes, 0), Precision::Single, 2, &[]).is_empty());
    }
}

#[test]
fn the_points_only_guide_the_ordering() {
    for value in [0.0, f64::NAN, f64::INFINITY] {
        let mut grid = Grid::cubes(2, 9, 1.0, 1);
        grid.points.fill(Vector3::repeat(value));
        assert_solves(&System::scrambled(&grid, &vec![2; grid.points.len()], 1));
    }
}

#[test]
fn a_singular_subdomain_costs_only_iterations() {
    let grid = Grid::cubes(2, 12, 1.0, 1);
    let mut system = System::scrambled(&grid, &vec![1; grid.points.len()], 0);
    // The first row keeps only its last entry, which lies beyond its own front.
    let layout = &system.pattern.layout;
    let columns = layout.columns(&layout.blocks[0]);
    for (value, &column) in system.matrix.row_mut(0).iter_mut().zip(&columns[..columns.len() - 1]) {
        system.entries.push((0, column as usize, -std::mem::take(value)));
    }
    let (exact, rhs) = known_solution(&system);
    assert!(distance(&iterate(&system, &rhs).0, &exact) < 1e-8);
}

#[test]
fn single_precision_copes_with_any_units() {
    let grid = Grid::cubes(2, 8, 1.0, 1);
    for (matrix_unit, solution_unit) in [(1e-60, 1e-100), (1e60, 1e100)] {
        let system = System::diffusion(&grid, matrix_unit, 50.0 * matrix_unit);
        let (exact, rhs) = known_solution(&system);
        let rhs: Vec<f64> = rhs.iter().map(|b| b * solution_unit).collect();
        let x: Vec<f64> =
            solve(&system, Precision::Single, 1, &rhs).iter().map(|x| x / solution_unit).collect();
        assert!(distance(&x, &exact) < 1e-5);
    }
}

#[test]
fn factors_recover_from_useless_matrices() {
    let system = System::flow(&Grid::cubes(2, 8, 1.0, 1), 1);
    let (pattern, workers) = (&system.pattern, Workers::new(2));
    let rhs = known_solution(&system).1;
    let mut factors = Factors::new(pattern, Precision::Single).unwrap();
    let mut useless = System::flow(&Grid::cubes(2, 8, 1.0, 1), 1).matrix;
    for value in [f64::NAN, f64::INFINITY, 0.0] {
        useless.row_mut(5).fill(value);
        factors.factor(pattern, &useless, &workers, &mut || Ok(())).unwrap();
        factors.solve(pattern, Plain, &mut rhs.clone(), &workers);
        useless.clear();
    }
    factors.factor(pattern, &system.matrix, &workers, &mut || Ok(())).unwrap();
    let mut x = rhs.clone();
    factors.solve(pattern, Plain, &mut x, &workers);
    assert_eq!(x, solve(&system, Precision::Single, 1, &rhs));
}

#[test]
fn strips_share_out_the_rows() {
    let grid = Grid::cubes(2, 3, 1.0, 1);
    let pattern = Pattern::analyse(&grid.elements(), &vec![3; grid.points.len()], 1).unwrap();
    for count in [1, 2, 5, 100] {
        let mut matrix = Matrix::zeros(&pattern).unwrap();
        let strips = matrix.strips(count);
        assert!(strips.len() == count && strips.iter().all(|strip| strip.rows.start % 3 == 0));
        Workers::new(3).run(strips, |mut strip| {
            for row in strip.rows.clone() {
                strip.rows_from::<1>(row)[0]
                    .iter_mut()
                    .for_each(|value| *value += 1.0 + row as f64);
            }
        });
        for row in 0..pattern.sparse_len() {
            assert!(matrix.row_mut(row).iter().all(|&value| value == 1.0 + row as f64));
        }
    }
}

#[test]
fn memory_grows_as_in_nested_dissection() {
    let bytes = |cells| {
        let grid = Grid::cubes(2, cells, 1.0, 1);
        Pattern::analyse(&grid.elements(), &vec![2; grid.points.len()], 0)
            .unwrap()
            .peak_bytes(Precision::Single) as f64
    };
    // For 16 times the cells, n log n gives about 24 times and a band 64 times.
    assert!((16.0..28.0).contains(&(bytes(100) / bytes(25))));
}

#[test]
fn arithmetic_grows_as_in_nested_dissection() {
    let work = |cells| {
        let grid = Grid::cubes(2, cells, 1.0, 1);
        Pattern::analyse(&grid.elements(), &vec![2; grid.points.len()], 0).unwrap().factor_work().1
    };
    // For 16 times the cells, n^1.5 gives 64 times and a band 256 times.
    assert!((40.0..100.0).contains(&(work(100) / work(25))));
}

#[test]
fn a_long_curve_takes_work_in_proportion_to_its_length() {
    let work = |sides: u32| {
        let place = |node: u32| if node <= sides { 2 * node } else { 2 * (node - sides) - 1 };
        let points: Vec<_> =
            (0..=2 * sides).map(|node| Vector3::x() * f64::from(place(node))).collect();
        let connectivity: Vec<u32> = (0..sides).flat_map(|k| [k, k + 1, sides + 1 + k]).collect();
        let elements =
            Elements { dim: 1, nodes_per_element: 3, connectivity: &connectivity, points: &points };
        Pattern::analyse(&elements, &vec![2; points.len()], 1).unwrap().factor_work().1
    };
    assert!(work(2000) < 12.0 * work(200));
}
