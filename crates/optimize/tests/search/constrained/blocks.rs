//! Independent blocks under constraints.

use super::{PLANE, assert_optimal, keeps, problem, solve, solver};
use infimum_expr::Problem;
use infimum_optimize::{Limit, Status};

/// Each `x + y` is least on its circle at -1, and each whole `k` is best at 0 and at 1.
fn circles(count: usize) -> Problem {
    let variables =
        format!("x[{count}] in [-2, 2]; y[{count}] in [-2, 2]; k in [-9, 9]; z in [0, 2]");
    let terms: Vec<String> = (1..=count).map(|i| format!("x({i}) + y({i})")).collect();
    let objective = terms.join(" + ") + " + (k - 0.5)^2 + (z - 1)^2";
    problem(
        &variables,
        &objective,
        &format!("for i = 1:{count}; x(i)^2 + y(i)^2 = 2; end integer(k)"),
    )
}

#[test]
fn the_work_grows_with_the_number_of_blocks() {
    let solution = solver().max_boxes(60 * 100).solve(&circles(60)).unwrap();
    assert_optimal(&solution, -119.75, &[vec![-1.0; 120], vec![0.0, 1.0]].concat());
    assert!(keeps(&solution, &[vec![-1.0; 120], vec![1.0, 1.0]].concat()));
    assert_eq!((solution.factors.len(), solution.minimizers.len()), (62, 2));
    assert!(solution.minimizers.iter().all(|one| one.unique));
}

#[test]
fn many_blocks_fit_in_little_memory() {
    let solution = solver().memory_limit(1 << 20).solve(&circles(400)).unwrap();
    assert_optimal(&solution, -799.75, &[vec![-1.0; 800], vec![0.0, 1.0]].concat());
}

#[test]
fn a_term_or_a_constraint_joins_its_variables() {
    let joined = [
        ("x*y", "x^2 <= 1; y^2 <= 1"),
        ("x + y", "x^2 + y^2 <= 0.5"),
        ("x + y", "x^2 <= 1; 0*ln(x - y + 2) + y^2 <= 0"),
    ];
    for (objective, constraints) in joined {
        let solution = solve(PLANE, objective, constraints);
        assert!(solution.factors.is_empty() && solution.minimum.contains(-1.0), "{solution}");
    }
}

#[test]
fn one_infeasible_block_decides() {
    let free = "x in [-oo, oo]; y in [-4, 4]";
    assert_eq!(solve(free, "x + y", "y^2 = 1").status, Status::Unbounded);
    // The second block is in no term, and the third constraint in no block.
    for (objective, constraints) in
        [("x + y", "y^2 + sin(y) = -1"), ("x", "y^2 + sin(y) = -1"), ("x + y", "ln(2) <= 0")]
    {
        let solution = solve(free, objective, constraints);
        assert_eq!(solution.status, Status::Infeasible, "{objective} where {constraints}");
        assert!(solution.minimizers.is_empty() && !solution.near_miss);
    }
    let near = solve(PLANE, "x + y", "x^2 = 1; y^2 <= 0.3; 3*y^2 >= 0.9000000000000001");
    assert!(near.status == Status::Infeasible && near.near_miss, "{near}");
}

#[test]
fn a_block_in_doubt_leaves_no_upper_bound() {
    let problem = problem(PLANE, "atan(x + y)", "x^2 = 2; x^4 = 4; y^2 = 1");
    let solution = solver().solve(&problem).unwrap();
    assert_eq!(solution.status, Status::Limit(Limit::Feasibility));
    assert!(solution.best_point.is_none() && solution.minimum.hi() == f64::INFINITY);
    assert_eq!(solver().eq_tol(1e-8).solve(&problem).unwrap().status, Status::Optimal);
}

#[test]
fn blocks_that_cancel_meet_the_tolerance_of_their_sum() {
    let problem = problem(PLANE, "1000*x - 1000*y", "x^2 + x = 2; y^2 + 5*y = -6");
    let solution = solver().polish(false).solve(&problem).unwrap();
    assert_optimal(&solution, 0.0, &[-2.0, -2.0]);
    assert!(solution.minimum.width() <= 1e-6);
}

#[test]
fn a_strict_inequality_stays_strict() {
    assert_optimal(&solve(PLANE, "x + y", "x > 0; x^2 = x; y^2 <= 1"), 0.0, &[1.0, -1.0]);
}

/// A traced search is one block.
#[test]
fn a_checkpoint_resumes_however_it_was_split() {
    let problem = circles(3);
    for (was_whole, is_whole) in [(true, false), (false, true), (false, false)] {
        let mut run = solver().trace(was_whole).max_boxes(8).start(&problem).unwrap();
        while run.advance().is_none() {}
        let mut run = solver().trace(is_whole).resume(&problem, &run.checkpoint()).unwrap();
        while run.advance().is_none() {}
        let solution = run.finish();
        for k in [0.0, 1.0] {
            assert_optimal(&solution, -5.75, &[vec![-1.0; 6], vec![k, 1.0]].concat());
        }
    }
}
