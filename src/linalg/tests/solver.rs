//! The interface of the linear solver: analysis, precision, transposes and high degrees.

use std::collections::BTreeMap;

use nalgebra::DVector;

use super::direct::distance;
use super::systems::{Grid, System, noise};
use crate::Error;
use crate::linalg::Precision::{Bfloat16, Double, Single};
use crate::linalg::layout::Block;
use crate::linalg::{Elements, LinearSolver, Multifrontal, Pattern, Precision, Workers};

fn noises(system: &System) -> Vec<f64> {
    (0..system.pattern.len()).map(noise).collect()
}

fn solved(solver: &mut Multifrontal, system: &System, mut x: Vec<f64>) -> Vec<f64> {
    solver.solve(&system.pattern, &mut x, &Workers::new(1));
    x
}

/// The solution of Aᵀ x = Aᵀ `exact`.
fn recovered(system: &System, precision: Precision, threads: usize, exact: &[f64]) -> Vec<f64> {
    let mut x = vec![0.0; exact.len()];
    system.entries.iter().for_each(|&(row, column, value)| x[column] += value * exact[row]);
    let workers = Workers::new(threads);
    let mut solver = system.factored(precision, &workers);
    assert_eq!(solver.precision(), precision);
    solver.solve_transposed(&system.pattern, &mut x, &workers);
    x
}

#[test]
fn the_transposed_solve_agrees_with_a_dense_one() {
    for (dim, cells) in [(1, 30), (2, 1), (2, 6), (3, 2)] {
        let system = System::flow(&Grid::cubes(dim, cells, 1.0, 1), 1);
        let right = DVector::from_vec(noises(&system));
        let exact = system.dense().transpose().lu().solve(&right).unwrap();
        for (precision, tolerance) in [(Double, 1e-11), (Single, 1e-3), (Bfloat16, 0.05)] {
            let error =
                distance(&recovered(&system, precision, 1, exact.as_slice()), exact.as_slice());
            assert!(error < tolerance, "{dim}D, {precision:?}: {error:e}");
        }
    }
}

#[test]
fn the_transposed_solve_undoes_row_exchanges_with_the_same_bits_on_any_threads() {
    for (dim, cells, border) in [(1, 40, 0), (2, 40, 3), (3, 4, 12)] {
        let grid = Grid::cubes(dim, cells, 1.0, 2);
        let sizes: Vec<u8> = (0..grid.points.len()).map(|n| (5.9 * noise(n).abs()) as u8).collect();
        let system = System::scrambled(&grid, &sizes, border);
        let exact = noises(&system);
        let found = recovered(&system, Double, 1, &exact);
        assert!(distance(&found, &exact) < 1e-10);
        assert!(found == recovered(&system, Double, 3, &exact));
    }
}

#[test]
fn the_transposed_solve_leaves_out_only_the_reactions_at_held_nodes() {
    let grid = Grid::cubes(2, 8, 1.0, 1);
    let is_held = |node: usize| node >= grid.vertices && grid.points[node].y < 0.3;
    let sizes = vec![1; grid.points.len()];
    let pattern = Pattern::analyse_without(&grid.elements(), &sizes, 0, is_held).unwrap();
    let system = System::on(pattern, &grid, &sizes, |nodes| {
        let nodes = nodes.to_vec();
        move |a: usize, _, b: usize, _| match a == b {
            true => 20.0,
            false if is_held(nodes[a] as usize) => 0.0,
            false => noise((31 * nodes[a] + nodes[b]) as usize),
        }
    });
    let (dense, right, workers) = (system.dense(), noises(&system), Workers::new(1));
    let mut expected = DVector::from_vec(right.clone());
    assert!(dense.transpose().lu().solve_mut(&mut expected));
    for k in (0..sizes.len()).filter(|&n| is_held(n)).map(|n| system.pattern.first_unknown(n)) {
        expected[k] = right[k] / dense[(k, k)];
    }
    let mut x = right;
    system.factored(Double, &workers).solve_transposed(&system.pattern, &mut x, &workers);
    assert!(distance(&x, expected.as_slice()) < 1e-13);
}

#[test]
fn tetrahedra_may_have_fifteen_nodes_of_twenty_unknowns() {
    let grid = Grid::cubes(3, 2, 1.0, 1);
    let (mut points, mut connectivity) = (grid.points.clone(), Vec::new());
    let mut numbers = BTreeMap::new();
    for nodes in grid.connectivity.chunks(10) {
        connectivity.extend(nodes);
        // A node for the face opposite each corner, and one for the cell.
        for omitted in 0..=4 {
            let mut corners: Vec<u32> =
                (0..4).filter(|&k| k != omitted).map(|k| nodes[k]).collect();
            corners.sort_unstable();
            connectivity.push(*numbers.entry(corners).or_insert_with(|| {
                points.push(points[nodes[0] as usize]);
                points.len() as u32 - 1
            }));
        }
    }
    let elements =
        Elements { dim: 3, nodes_per_element: 15, connectivity: &connectivity, points: &points };
    let sizes: Vec<u8> = (0..points.len()).map(|node| [20, 13, 0, 7, 24, 1][node % 6]).collect();
    let pattern = Pattern::analyse(&elements, &sizes, 2).unwrap();
    let mut system = System::on_elements(pattern, &elements, &sizes, |nodes| {
        let nodes: Vec<usize> = nodes.iter().map(|&node| node as usize).collect();
        let sizes = &sizes;
        move |a: usize, i: usize, b: usize, j: usize| {
            let is_large = a == b && j == (i + 1) % usize::from(sizes[nodes[a]]);
            noise(1024 * (31 * nodes[a] + nodes[b]) + 32 * i + j) + 50.0 * f64::from(is_large)
        }
    });
    for unknown in 0..system.pattern.sparse_len() {
        system.couple(unknown % 2, unknown, 1.0, 2.0);
    }
    let (exact, workers) = (noises(&system), Workers::new(2));
    let mut product = vec![0.0; exact.len()];
    system.matrix.multiply(&exact, &mut product, &workers);
    assert!(distance(&product, &system.product(&exact)) < 1e-13);
    let found = solved(&mut system.factored(Double, &workers), &system, product);
    assert!(distance(&found, &exact) < 1e-10);
    assert!(distance(&recovered(&system, Double, 2, &exact), &exact) < 1e-10);
}

#[test]
fn an_analysis_keeps_the_factor_until_the_pattern_or_the_precision_rules_it_out() {
    let [first, second] = [5, 7].map(|cells| System::flow(&Grid::cubes(2, cells, 1.0, 1), 1));
    let (pattern, workers) = (&first.pattern, Workers::new(1));
    let mut solver = first.factored(Single, &workers);
    let before = solved(&mut solver, &first, noises(&first));
    let needed = pattern.peak_bytes(Single) as f64;
    let refusal = solver.analyse(pattern, Single, needed - 1.0);
    assert!(matches!(refusal, Err(Error::Limit(text)) if text.contains("\"memory_limit\"")));
    for precision in [Single, Bfloat16] {
        solver.analyse(pattern, precision, needed).unwrap();
        assert_eq!(solved(&mut solver, &first, noises(&first)), before);
    }

    let factor = |solver: &mut Multifrontal, system: &System| {
        solver.factor(&system.pattern, &system.matrix, &workers, &mut || Ok(()))
    };
    assert_eq!((factor(&mut solver, &first), solver.precision()), (Ok(1), Bfloat16));
    assert!(matches!(factor(&mut solver, &second), Err(Error::Internal(_))));
    solver.analyse(&second.pattern, Bfloat16, f64::INFINITY).unwrap();
    solver.touch();
    assert_eq!(factor(&mut solver, &second), Ok(1));
    let expected = solved(&mut second.factored(Bfloat16, &workers), &second, noises(&second));
    assert_eq!(solved(&mut solver, &second, noises(&second)), expected);
}

#[test]
fn growth_raises_the_precision_if_memory_allows() {
    let grid = Grid::cubes(2, 12, 1.0, 1);
    let System { pattern, mut matrix, .. } = System::diffusion(&grid, 1.0, 1.0);
    // One row has next to nothing but its last entry, which lies beyond its own front.
    let leaves_front = |block: &&Block| {
        let last = pattern.layout.columns(block).last().unwrap();
        pattern.front_of(*last as usize) > pattern.front_of(block.first as usize)
    };
    let row =
        matrix.row_mut(pattern.layout.blocks.iter().find(leaves_front).unwrap().first as usize);
    let last = row.len() - 1;
    row[..last].iter_mut().for_each(|value| *value *= 1e-6);
    row[last] = 1.0;
    let outcome = |limit: f64| {
        let mut solver = Multifrontal::default();
        solver.analyse(&pattern, Bfloat16, limit).unwrap();
        let count = solver.factor(&pattern, &matrix, &Workers::new(1), &mut || Ok(())).unwrap();
        (count, solver.precision())
    };
    let (count, precision) = outcome(f64::INFINITY);
    assert!(count > 1 && precision == Double, "{count} factorisations, {precision:?}");
    assert_eq!(outcome(pattern.peak_bytes(Bfloat16) as f64), (1, Bfloat16));
}
