//! Large problems: memory is linear in them and within the limit, or they are refused.

use infimum_expr::Problem;
use infimum_interval::Interval;
use infimum_optimize::{Limit, Solution, SolveError, Solver, Status};

const MIB: usize = 1 << 20;
/// What the memory limit does not count.
const ALLOWANCE: usize = 8 * MIB;

/// The problem of minimizing what `rest` starts with. Constraints may follow.
fn problem(variables: &str, rest: &str) -> Problem {
    let end = if rest.contains("constraints") { "end" } else { "" };
    let text = format!("variables {variables}; minimize {rest}; {end}");
    infimum_model::read_minibex(text.as_bytes()).unwrap()
}

/// The solution on one thread, and the most bytes that were allocated at once.
fn measured(solver: Solver, problem: &Problem) -> (Result<Solution, SolveError>, usize) {
    let mut solution = None;
    let peak = allocation_counter::measure(|| solution = Some(solver.threads(1).solve(problem)));
    (solution.unwrap(), peak.bytes_max as usize)
}

/// The solution within `mib` mebibytes.
#[track_caller]
fn within(mib: usize, solver: Solver, problem: &Problem) -> Solution {
    let (solution, peak) = measured(solver.memory_limit(mib * MIB), problem);
    assert!(peak <= mib * MIB + ALLOWANCE, "{} MiB", peak / MIB);
    solution.unwrap()
}

fn one_constraint(n: usize) -> Problem {
    let rest = format!("sum(i=1:{n}, (x(i) - 1)^2); constraints sum(i=1:{n}, x(i)) <= 1");
    problem(&format!("x[{n}] in [0, 1]"), &rest)
}

#[test]
fn one_long_constraint_takes_linear_memory() {
    let [small, large] = [500, 4000].map(|n| {
        let (solution, peak) = measured(Solver::new(), &one_constraint(n));
        // Each variable is 1/n.
        let (solution, n) = (solution.unwrap(), Interval::point(n as f64));
        assert_eq!(solution.status, Status::Optimal);
        assert!(solution.minimum.overlaps((n - 1.0) * (n - 1.0) / n), "{}", solution.minimum);
        peak
    });
    assert!(large < 12 * small, "{small} and {large} bytes");
}

#[test]
fn idle_blocks_give_up_their_tools() {
    let problem = problem("x[3000] in [-2, 2]", "sum(i=1:3000, (x(i)^2 - 1)^2)");
    let solution = within(2, Solver::new().start_at(&[0.5; 3000]), &problem);
    assert!(solution.status == Status::Optimal && solution.minimum.contains(0.0));
    assert!(solution.merged && solution.minimizers.len() * 3000 <= 500_000);
    for factor in &solution.factors {
        let [low, high] = &factor.minimizers[..] else { panic!("{factor:?}") };
        assert!(low.unique && low.region.contains(&[-1.0]));
        assert!(high.unique && high.region.contains(&[1.0]));
    }
}

#[test]
fn dense_rules_are_skipped_where_they_do_not_fit() {
    // The partial products have 500,000 slopes in all. The least product is at a corner.
    let rest = "prod(i=1:1000, x(i)); constraints sum(i=1:1000, x(i)) <= 1000.5";
    let solution = within(20, Solver::new().max_boxes(40), &problem("x[1000] in [1, 1.001]", rest));
    assert!(solution.status != Status::Limit(Limit::Memory) && solution.minimum.contains(1.0));
    assert!(solution.minimum.is_bounded());

    let fit = "sum(k=1:400, (sum(j=1:30, x(j)*cos(j*k)))^2 * x(1))";
    let solution = within(60, Solver::new().max_boxes(40), &problem("x[30] in [0, 2]", fit));
    assert!(solution.status != Status::Limit(Limit::Memory) && solution.minimum.contains(0.0));
}

#[test]
fn what_cannot_fit_is_refused() {
    let separate = problem("x[20000] in [-2, 2]", "sum(i=1:20000, (x(i)^2 - 1)^2)");
    let shared =
        "x(1); constraints for k=1:300; sin(k + sum(j=1:300, x(j)^3)) <= 0.5; end x(1) <= x(2)";
    for problem in [one_constraint(10_000), separate, problem("x[300] in [0, 1]", shared)] {
        let (refusal, peak) = measured(Solver::new().memory_limit(10 * MIB), &problem);
        assert_eq!(refusal.unwrap_err(), SolveError::Memory);
        assert!(peak <= 10 * MIB + ALLOWANCE, "{} MiB", peak / MIB);
    }
}

#[test]
fn many_dense_terms_are_proved_convex_by_their_parts() {
    let rest = "sum(k=1:200, (sum(j=1:50, x(j)^2) + k)^2); constraints sum(j=1:50, x(j)) >= 1";
    let solution = within(100, Solver::new().max_boxes(2000), &problem("x[50] in [0, 1]", rest));
    // Each variable is 1/50, and so is the sum of the squares.
    let term = |k: i32| Interval::point(f64::from(50 * k + 1).powi(2)) / 2500.0;
    assert_eq!(solution.status, Status::Optimal);
    assert!(solution.minimum.overlaps((1..=200).map(term).sum()), "{}", solution.minimum);
}

#[test]
fn a_long_constant_is_not_copied() {
    let problem = problem("x in [-1, 2]", "x^2 - 2*x + sum(i=1:50000, 1/i)");
    let (solution, peak) = measured(Solver::new(), &problem);
    // ln n + γ + 1/2n - 1/12n², less 1.
    let minimum = 50_000_f64.ln() + 0.577_215_664_901_532_9 + 1e-5 - 1.0 / 3e10 - 1.0;
    let solution = solution.unwrap();
    assert!(
        solution.status == Status::Optimal
            && solution.minimum.overlaps(Interval::new(-1e-12, 1e-12) + minimum)
    );
    assert!(peak < problem.graph().bytes() / 10, "{peak} bytes");
}

#[test]
fn a_long_constant_that_may_be_undefined_gives_no_upper_bound() {
    let doubtful = "x + (sqrt(sin(pi)) + sum(i=1:50000, 1/i))";
    let solution = Solver::new().max_boxes(100).solve(&problem("x in [0, 1]", doubtful)).unwrap();
    assert_eq!(solution.minimum.hi(), f64::INFINITY);
}
