//! Convex problems, which close without branching.

use crate::problem;
use infimum_interval::Interval;
use infimum_model::read_minibex;
use infimum_optimize::{Solver, Status};

#[test]
fn our_set_gives_its_answers_in_few_boxes() {
    for known in infimum_answers::set("convex") {
        let (name, problem) = (&known.name, read_minibex(&known.bytes()).unwrap());
        let end = |i: usize| known.answer["minimum_within"][i].as_str().unwrap().parse().unwrap();
        for threads in [1, 3] {
            let solution = Solver::new().threads(threads).solve(&problem).unwrap();
            assert_eq!(solution.status, Status::Optimal, "{name}");
            assert!(solution.minimum.overlaps(Interval::new(end(0), end(1))), "{name}");
            assert!(name.starts_with("knapsack") || solution.counts.boxes < 1000, "{name}");
            let is_strict = ["linear-fit", "log", "median", "entropy", "portfolio"];
            if is_strict.iter().any(|kind| name.starts_with(kind)) {
                assert!(matches!(&solution.minimizers[..], [only] if only.unique), "{name}");
            }
        }
    }
}

#[test]
fn a_convex_block_is_solved_beside_one_that_is_not() {
    // The residuals are 0 at x = 1, and the other block has its minimum -1 at both y = ±1.
    let fit = "sum(i=1:40, abs(sum(j=1:15, sin(i*j^2)*(x(j) - 1))))";
    let problem = problem("x[15]; y in [-3, 3]", &format!("{fit} + y^4 - 2*y^2"));
    let solution = Solver::new().threads(1).max_boxes(5000).solve(&problem).unwrap();
    assert!(solution.status == Status::Optimal && solution.minimum.contains(-1.0));
    for y in [-1.0, 1.0] {
        let point: Vec<f64> = [1.0; 15].into_iter().chain([y]).collect();
        assert!(solution.minimizers.iter().any(|one| one.region.contains(&point)));
    }
}

#[test]
fn a_bound_is_found_before_the_cuts_reach_infinity() {
    let solution = Solver::new().threads(1).solve(&problem("x", "ln(1 + exp(x)) - x/2")).unwrap();
    assert!(solution.status == Status::Optimal && solution.minimum.contains(2_f64.ln()));
    assert!(matches!(&solution.minimizers[..], [only] if only.unique));
}

#[test]
fn a_wanted_width_is_still_reached() {
    let text = "variables x[40]; minimize sum(i=1:40, (x(i) - i)^2); constraints sum(i=1:40, x(i)) <= 780; end";
    let problem = read_minibex(text.as_bytes()).unwrap();
    let solution = Solver::new().threads(1).x_tol(1e-7).max_boxes(5000).solve(&problem).unwrap();
    let point: Vec<f64> = (0..40).map(f64::from).collect();
    assert_eq!(solution.status, Status::Optimal);
    assert!(solution.minimizers.iter().all(|one| one.region.width() <= 1e-7));
    assert!(solution.minimizers.iter().any(|one| one.region.contains(&point)));
}

#[test]
fn an_equality_with_a_tolerance_still_defines_a_variable() {
    let cost = "sum(i=1:30, (sum(j=1:12, sin(i*j^2)*(x(j) - 1)))^2)";
    let text = format!("variables x[12]; y; minimize y; constraints y = {cost} + 2; end");
    let problem = read_minibex(text.as_bytes()).unwrap();
    let solution = Solver::new().threads(1).eq_tol(0.25).max_boxes(2000).solve(&problem).unwrap();
    assert!(solution.status == Status::Optimal && solution.minimum.contains(1.75));
}
