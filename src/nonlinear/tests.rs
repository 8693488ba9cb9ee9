//! The methods on equations of one unknown, whose behaviour is known in closed form.

use super::*;
use crate::failure::{Attempt, Failure};
use crate::fem::Point;
use crate::linalg::{Elements, Matrix, Multifrontal, Pattern, Precision, Workers};
use crate::work::Work;
use std::sync::Arc;

/// f(x) = 0, given with its derivative. The state is valid where f is a number.
struct Scalar<F> {
    function: F,
    x: f64,
    trial: f64,
    residual: [f64; 1],
    work: Work,
}

impl<F: Fn(f64) -> [f64; 2]> System for Scalar<F> {
    fn residual(&mut self) -> Attempt<&[f64]> {
        self.residual = [(self.function)(self.x)[0]];
        Ok(&self.residual)
    }

    fn jacobian(&mut self, matrix: &mut Matrix) -> Attempt<Linearisation> {
        matrix.row_mut(0)[0] = (self.function)(self.x)[1];
        Ok(Linearisation { origin: None, has_new_rows: false })
    }

    fn norm(&self, _: &[f64]) -> Norm {
        let scales = vec![Scale { count: 1, accuracy: 1.0, linearity: 1.0 }];
        Norm { kinds: Arc::new([0]), scales, least_error: 0.0, noise: 0.0 }
    }

    fn longest_share(&self, _: &[f64]) -> f64 {
        1.0
    }

    fn attempt(&mut self, correction: &[f64], share: f64) -> Attempt<Trial> {
        self.trial = self.x - share * correction[0];
        match (self.function)(self.trial)[0] {
            value if value.is_nan() => Err(Failure::Distorted),
            value => Ok(Trial { residual: vec![value], drift: 1.0, is_smooth: true }),
        }
    }

    fn accept(&mut self) {
        self.x = self.trial;
    }

    fn costs(&self) -> Costs {
        let (precision, workers) = (Precision::Double, Workers::new(1));
        Costs { precision, patience: 0, shift: 0.0, is_dear: false, workers, memory_limit: 1e9 }
    }

    fn work(&mut self) -> &mut Work {
        &mut self.work
    }

    fn poll(&mut self) -> crate::Result<()> {
        Ok(())
    }
}

/// The root from a start and the steps to it, or else the steps until Newton's method gave up.
fn solve(function: impl Fn(f64) -> [f64; 2], x: f64) -> Result<(f64, u32), u32> {
    let mut system = Scalar { function, x, trial: x, residual: [0.0], work: Work::default() };
    let points = [Point::zeros(), Point::x()];
    let line = Elements { dim: 1, nodes_per_element: 2, connectivity: &[0, 1], points: &points };
    let pattern = Arc::new(Pattern::analyse(&line, &[1, 0], 0).unwrap());
    let inverse = Inverse::new(pattern, Box::new(Multifrontal::default()), &system.costs());
    let (mut newton, mut detector) = (Newton::new(inverse.unwrap()), StallDetector::default());
    let options = NewtonOptions { tolerance: 1e-12, damping: 1.0, is_whole: true };
    loop {
        let it = newton.iterate(&mut system, &options).map_err(|_| detector.steps)?;
        match detector.judge(&it, options.tolerance, 1.0) {
            Verdict::Converging => assert!(detector.steps < 100),
            Verdict::Converged => return Ok((system.x, detector.steps)),
            Verdict::Stalled => return Err(detector.steps),
        }
    }
}

#[test]
fn newton_s_method_doubles_its_digits_whatever_the_equation_s_scale() {
    for scale in [1e-20, 1.0, 1e20] {
        let (root, steps) = solve(|x| [scale * (x * x - 2.0), scale * 2.0 * x], 1.0).unwrap();
        assert!((root - 2.0_f64.sqrt()).abs() < 1e-12 && steps <= 5, "{root} in {steps}");
    }
}

#[test]
fn damping_finds_a_root_from_where_full_steps_diverge_or_leave_the_domain() {
    let (root, _) = solve(|x| [x.atan(), (1.0 + x * x).recip()], 4.0).unwrap();
    assert!(root.abs() < 1e-12);
    let (root, _) = solve(|x| [x.ln(), x.recip()], 10.0).unwrap();
    assert!((root - 1.0).abs() < 1e-12);
}

#[test]
fn an_equation_without_a_root_is_given_up_soon() {
    assert!(solve(|x| [x * x + 0.1, 2.0 * x], 1.0).unwrap_err() < 10);
    assert!(solve(|x| [x.exp(), x.exp()], 0.0).unwrap_err() < 10);
}

/// The last parameter at which x² = fold − parameter was solved.
fn way_come(fold: f64) -> f64 {
    let (mut homotopy, mut start) = (Homotopy::default(), fold.sqrt());
    for _ in 0..100 {
        let parameter = homotopy.parameter;
        match solve(|x| [x * x + parameter - fold, 2.0 * x], start) {
            Ok(_) if parameter == 1.0 => return 1.0,
            Ok((root, steps)) => {
                start = root;
                homotopy.advance(root, steps);
            }
            Err(_) => match homotopy.retreat() {
                Some(&root) => start = root,
                None => return homotopy.way_come(),
            },
        }
    }
    panic!("the homotopy did not end");
}

#[test]
fn a_homotopy_reaches_its_goal_or_else_the_fold_before_it() {
    assert_eq!(way_come(1.01), 1.0);
    for fold in [0.7, 0.003] {
        assert!((0.98..=1.0).contains(&(way_come(fold) / fold)), "{}", way_come(fold));
    }
}

/// Where x′ = −f(x) settles in pseudo-time, and after how many steps.
fn settle(function: impl Fn(f64) -> [f64; 2], mut x: f64) -> (Option<f64>, u32) {
    let mut time = PseudoTime::default();
    while !time.has_settled {
        let (base, rate) = (x, time.step.0.recip());
        let implicit = |x: f64| [function(x)[0] + rate * (x - base), function(x)[1] + rate];
        let goes_on = match solve(implicit, x) {
            Ok((root, steps)) => {
                x = root;
                time.advance((root - base).abs(), 0.0, steps)
            }
            Err(_) => time.retreat(),
        };
        if !goes_on {
            return (None, time.steps);
        }
    }
    (Some(x), time.steps)
}

#[test]
fn pseudo_time_leads_to_the_stable_root_where_newton_s_method_finds_the_unstable_one() {
    let cubic = |x: f64| [x * x * x - x, 3.0 * x * x - 1.0];
    assert!(solve(cubic, 0.3).unwrap().0.abs() < 1e-12);
    let (root, steps) = settle(cubic, 0.3);
    assert!((root.unwrap() - 1.0).abs() < 1e-6 && steps < 30, "{root:?} in {steps}");
}

#[test]
fn pseudo_time_gives_up_on_a_state_that_runs_away_creeps_or_meets_a_barrier() {
    assert!(matches!(settle(|_| [1.0, 0.0], 0.0), (None, 5..40)));
    assert!(matches!(settle(|x| [1.0 + 0.0 * x.sqrt(), 0.0], 0.3), (None, ..20)));
}

#[test]
fn a_step_into_a_barrier_is_shortened_only_a_few_times() {
    let calls = std::cell::Cell::new(0);
    let barred = |x: f64| {
        calls.set(calls.get() + 1);
        [x + 0.0 * (x - 1.0).sqrt(), 1.0]
    };
    assert!(solve(barred, 1.0).is_err() && calls.get() < 15, "{} calls", calls.get());
}

#[test]
fn slight_shares_of_a_step_are_progress_only_if_they_go_a_long_way() {
    let stalls = |first_size: f64| {
        let mut detector = StallDetector::default();
        (0..10).any(|step| {
            let size = first_size * 0.99_f64.powi(step);
            let it = Iteration {
                size,
                level: size,
                share: 0.01,
                residual: 0.99 * size,
                is_noise: false,
                was_distorting: false,
                is_smooth: true,
            };
            detector.judge(&it, 1e-10, 1.0) == Verdict::Stalled
        })
    };
    assert!(stalls(1.0) && !stalls(100.0));
}

#[test]
fn a_stride_grows_only_after_an_easy_problem() {
    let mut stride = Stride(0.1);
    stride.succeed(9, 1.0);
    assert_eq!(stride.0, 0.1);
    stride.succeed(2, 1.0);
    assert_eq!(stride.0, 0.2);
}

#[test]
fn a_homotopy_that_can_go_no_further_gives_up_the_sooner_the_further_it_has_come() {
    for (successes, most) in [(1, 25), (2, 12)] {
        let mut homotopy = Homotopy::default();
        (0..successes).for_each(|_| homotopy.advance((), 9));
        assert!((0..most).any(|_| homotopy.retreat().is_none()), "after {successes}");
    }
}

#[test]
fn pseudo_time_gives_up_on_a_small_motion_that_never_dies_out() {
    let mut time = PseudoTime::default();
    assert!((0..200).any(|_| !time.advance(1e-3, 0.0, 9)) && !time.has_settled);
}

#[test]
fn pseudo_time_shortens_a_step_that_strains_a_part_though_the_whole_hardly_changes() {
    let next_step = |strain: f64| {
        let mut time = PseudoTime::default();
        assert!(time.advance(1e-3, strain, 2));
        time.step.0 / PseudoTime::default().step.0
    };
    assert_eq!([next_step(0.01), next_step(0.6)], [2.0, 0.5]);
}
