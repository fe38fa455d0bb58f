//! Limits, tolerances, threads and bad settings.

use crate::problem;
use infimum_bound::Method;
use infimum_expr::Problem;
use infimum_interval::{Interval, Number};
use infimum_optimize::steps::{Midpoint, Natural};
use infimum_optimize::{Algorithm, Limit, Solution, SolveError, Solver, Status};
use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::time::Duration;

/// Its minimum is 0 at (1, 1, 1), and the natural bound needs many thousands of boxes.
fn slow() -> (Solver, Problem) {
    let formula = "x^2 + y^2 + z^2 + 1.8*(x*y + y*z + x*z) - 5.6*(x + y + z) + 8.4";
    let solver = Solver::new().bound(Method::Natural).threads(1);
    (solver, problem("x in [-4, 5]; y in [-4, 5]; z in [-4, 5]", formula))
}

#[track_caller]
fn assert_valid(solution: &Solution, status: Status) {
    assert_eq!(solution.status, status);
    assert!(solution.minimum.contains(0.0), "{}", solution.minimum);
    assert!(solution.minimizers.iter().any(|found| found.region.contains(&[1.0; 3])));
}

#[test]
fn every_limit_gives_a_valid_answer() {
    let (solver, problem) = slow();
    for (solver, limit) in [
        (solver.clone().time_limit(Duration::ZERO), Limit::Time),
        (solver.clone().max_boxes(500), Limit::Boxes),
        (solver.clone().memory_limit(100), Limit::Memory),
        (solver.clone().cancel_on(Arc::new(AtomicBool::new(true))), Limit::Interrupted),
        (Solver::new().abs_tol(0.0).rel_tol(0.0), Limit::Precision),
    ] {
        assert_valid(&solver.solve(&problem).unwrap(), Status::Limit(limit));
    }
    let mut run = solver.start(&problem).unwrap();
    assert_eq!(run.advance(), None);
    assert!(run.progress().minimum.contains(0.0));
    assert_valid(&run.finish(), Status::Limit(Limit::Interrupted));
}

#[test]
fn near_the_memory_limit_the_search_goes_on() {
    let algorithm = Algorithm::new().batched().step(|_| Natural).step(|_| Midpoint);
    let (solver, problem) = slow();
    let solver = solver.algorithm(algorithm).abs_tol(1.0).polish(false);
    let peak = |solver: Solver| {
        let (mut run, mut peak) = (solver.start(&problem).unwrap(), 0);
        while run.advance().is_none() {
            peak = run.progress().stored_bytes.max(peak);
        }
        assert_valid(&run.finish(), Status::Optimal);
        peak
    };
    let limit = peak(solver.clone()) / 3;
    assert!(peak(solver.memory_limit(limit)) <= limit + 1000);
}

#[test]
fn one_thread_repeats_itself_and_more_agree() {
    let (solver, problem) = slow();
    let [first, second] = [(); 2].map(|()| {
        let mut solution = solver.solve(&problem).unwrap();
        solution.elapsed = Duration::ZERO;
        solution
    });
    assert_eq!(first, second);
    for threads in [2, 5] {
        assert_valid(&solver.clone().threads(threads).solve(&problem).unwrap(), Status::Optimal);
    }
}

#[test]
fn a_width_tolerance_narrows_degenerate_minimizers() {
    let quartic =
        problem("x in [-1, 2]; y in [-1, 2]", "(x - y)^4 + (x + y - 1)^4 + 1e-30*abs(x - 0.5)");
    let solution = Solver::new().x_tol(1e-11).solve(&quartic).unwrap();
    assert_eq!(solution.status, Status::Optimal);
    assert!(solution.minimizers.iter().all(|found| found.region.width() <= 1e-11), "{solution:?}");

    let far = problem("x in [0, 2e9]", "(x - 1000000000.1)^2");
    assert_eq!(
        Solver::new().x_tol(1e-12).solve(&far).unwrap().status,
        Status::Limit(Limit::Precision)
    );
}

#[test]
fn bad_settings_are_refused() {
    let (solver, problem) = slow();
    let refusal = |solver: Solver| solver.solve(&problem).unwrap_err().to_string();
    assert_eq!(refusal(solver.clone().abs_tol(f64::NAN)), "the absolute tolerance cannot be NaN");
    assert_eq!(refusal(solver.clone().x_tol(0.0)), "the width tolerance cannot be 0");
    assert!(refusal(solver.clone().start_at(&[1.0])).contains("3 finite numbers"));
    assert_eq!(solver.solve(&Problem::new()).unwrap_err(), SolveError::NoObjective);
}

#[test]
fn a_sum_of_100000_terms_is_solved() {
    let problem = Problem::minimize([Interval::new(-1e5, 1e6)], |x| {
        (0..100_000).map(|i| (x[0] - f64::from(i)).sqr()).sum()
    });
    let solution = Solver::new().threads(1).solve(&problem.unwrap()).unwrap();
    // n (n² - 1) / 12 at the mean
    assert!(solution.status == Status::Optimal && solution.minimum.contains(83_333_333_325_000.0));
    assert!(solution.minimizers[0].region.contains(&[49_999.5]));
}
