//! Cancelling long work.

use std::sync::Barrier;
use std::thread;

use super::systems::{Grid, noise};
use crate::linalg::poll::Poller;
use crate::linalg::{
    LinearSolver, Matrix, ModeSearch, Multifrontal, Pattern, Poll, Precision, Workers,
};
use crate::{Error, Result};

fn cancelled() -> Error {
    Error::Cancelled("Stop.".to_owned())
}

/// A cube of eight cells, with so many unknowns at each node.
struct Cube {
    pattern: Pattern,
    matrix: Matrix,
    solver: Multifrontal,
}

impl Cube {
    fn new(size: u8) -> Self {
        let grid = Grid::cubes(3, 2, 1.0, 1);
        let pattern =
            Pattern::analyse(&grid.elements(), &vec![size; grid.points.len()], 0).unwrap();
        let mut matrix = Matrix::zeros(&pattern).unwrap();
        let values: Vec<f64> = (0..10_007).map(noise).collect();
        matrix.values.iter_mut().zip(values.iter().cycle()).for_each(|(to, from)| *to = *from);
        for node in 0..grid.points.len() {
            for k in 0..usize::from(size) {
                matrix.row_mut(pattern.first_unknown(node) + k)[pattern.offset(node, node) + k] =
                    1e3;
            }
        }
        let mut solver = Multifrontal::default();
        solver.analyse(&pattern, Precision::Double, f64::INFINITY).unwrap();
        Self { pattern, matrix, solver }
    }

    fn solve(&mut self, threads: usize, poll: Poll) -> Result<Vec<f64>> {
        let (workers, mut x) = (Workers::new(threads), vec![1.0; self.pattern.len()]);
        self.solver.factor(&self.pattern, &self.matrix, &workers, poll)?;
        self.solver.solve(&self.pattern, &mut x, &workers);
        Ok(x)
    }
}

#[test]
#[cfg(target_os = "linux")]
fn fronts_of_thousands_of_rows_are_polled_five_times_a_second() {
    use super::clock::longest_silence;
    // The first separator alone has 25 nodes, and so 2,500 rows.
    let mut cube = Cube::new(100);
    for threads in [1, 3] {
        let seconds = longest_silence(|poll| drop(cube.solve(threads, poll).unwrap()));
        assert!(seconds <= 0.2, "{seconds} s on {threads} threads");
    }
}

#[test]
fn a_cancelled_factorisation_leaves_no_trace_in_the_next() {
    let (mut cube, mut total) = (Cube::new(24), 0);
    let mut count = || {
        total += 1;
        Ok(())
    };
    let expected = cube.solve(1, &mut count).unwrap();
    assert!(total > 20);
    for threads in [1, 4] {
        for last in [1, 2, total / 8, total / 4] {
            let mut polls = 0;
            let mut poll = || {
                polls += 1;
                if polls >= last { Err(cancelled()) } else { Ok(()) }
            };
            assert_eq!(cube.solve(threads, &mut poll), Err(cancelled()));
            assert_eq!(polls, last);
        }
        assert!(cube.solve(threads, &mut || Ok(())).unwrap() == expected);
    }
}

#[test]
fn the_caller_polls_while_it_waits_and_its_error_stops_the_other_threads() {
    let (caller, both) = (thread::current().id(), Barrier::new(2));
    let mut poll = || Err(cancelled());
    let outcome =
        Workers::new(2).try_run(vec![(); 2], &mut Poller::new(&mut poll), |(), poller| {
            both.wait();
            while thread::current().id() != caller {
                poller.count(1)?;
            }
            Ok(())
        });
    assert_eq!(outcome, Err(cancelled()));
}

#[test]
fn an_error_from_the_operator_ends_a_search_for_modes() {
    for last in [1, 8] {
        let mut products = 0;
        let apply = |x: &[f64], y: &mut [f64]| {
            (0..x.len()).for_each(|k| y[k] = x[k] / (1.0 + k as f64));
            products += 1;
            if products == last { Err(cancelled()) } else { Ok(()) }
        };
        assert_eq!(ModeSearch::new(3, 2, 0.5).explore(apply, &[1.0; 50]), Err(cancelled()));
        assert_eq!(products, last);
    }
}
