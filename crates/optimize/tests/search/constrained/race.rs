//! Problems that a rival closes, through every exit. Their answers come from dynamic programming
//! and from the formula.

use super::{assert_optimal, keeps, problem, solver};
use fastrand::Rng;
use infimum_bound::Method;
use infimum_expr::Problem;
use infimum_optimize::{Limit, Solution, Solver, Status};

/// Units that each pick one size, for a cost of `weight / size`, within a budget for the sizes.
/// Returns the problem, its minimum and a minimizer.
fn sizing() -> (Problem, f64, Vec<f64>) {
    const SIZES: [usize; 4] = [1, 2, 4, 8];
    let (mut rng, units, budget) = (Rng::with_seed(3), 24, 83);
    let weights: Vec<usize> = (0..units).map(|_| rng.usize(10..400)).collect();
    let mut best: Vec<Option<(f64, Vec<usize>)>> = vec![Some((0.0, Vec::new())); budget + 1];
    for &weight in &weights {
        let within = |room: usize| {
            let with = |size: usize| {
                let (cost, sizes) = best[room.checked_sub(size)?].clone()?;
                Some((cost + weight as f64 / size as f64, [sizes, vec![size]].concat()))
            };
            SIZES.into_iter().filter_map(with).min_by(|a, b| a.0.total_cmp(&b.0))
        };
        best = (0..=budget).map(within).collect();
    }
    let (minimum, sizes) = best[budget].clone().unwrap();
    let picks = sizes.iter().flat_map(|&size| SIZES.map(|other| f64::from(other == size)));
    let terms: Vec<String> =
        weights.iter().zip(1..).map(|(weight, i)| format!("{weight}/x({i})")).collect();
    let rows = format!(
        "for i = 1:{units}; x(i) = b(i,1) + 2*b(i,2) + 4*b(i,3) + 8*b(i,4); sum(j = 1:4, b(i,j)) = 1;
         for j = 1:4; integer(b(i,j)); end end sum(i = 1:{units}, x(i)) <= {budget}"
    );
    let problem = problem(
        &format!("x[{units}] in [1, 8]; b[{units}][4] in [0, 1]"),
        &terms.join(" + "),
        &rows,
    );
    (problem, minimum, sizes.iter().map(|&size| size as f64).chain(picks).collect())
}

/// A mixture of two phases whose cost is least, at 0, where `y = x/2`, written so that much cancels.
fn phases() -> (Problem, f64, Vec<f64>) {
    let (total, own) = ("(y(1) + y(2) + y(3))", "(z(1) + z(2) + z(3))");
    let mixing = format!("sum(i = 1:3, y(i)*ln(y(i)/{total}) + z(i)*ln(z(i)/{own}) - i*ln(i/6))");
    let objective = format!("{mixing} + (1 - cos(7*(y(1) - z(1))) + ({total} - {own})^2/9)/50");
    let problem = problem(
        "y[3] in [0.01, 3]; z[3] in [0.01, 3]",
        &objective,
        "for i = 1:3; y(i) + z(i) = i; end y(1) <= 2",
    );
    (problem, 0.0, vec![0.5, 1.0, 1.5, 0.5, 1.0, 1.5])
}

#[track_caller]
fn assert_true(solution: &Solution, minimum: f64, minimizer: &[f64]) {
    assert!(solution.minimum.contains(minimum) && keeps(solution, minimizer), "{solution}");
}

#[test]
fn rivals_close_what_the_box_search_alone_does_not() {
    let (problem, minimum, minimizer) = sizing();
    assert_optimal(&solver().max_boxes(3000).solve(&problem).unwrap(), minimum, &minimizer);
    let alone = solver().bound(Method::Natural).max_boxes(3000).solve(&problem).unwrap();
    assert_eq!(alone.status, Status::Limit(Limit::Boxes));
}

#[test]
fn the_answer_holds_with_threads_narrow_boxes_and_little_memory() {
    for (problem, minimum, minimizer) in [sizing(), phases()] {
        assert_optimal(&Solver::new().threads(2).solve(&problem).unwrap(), minimum, &minimizer);
        let narrow = solver().x_tol(1e-3).solve(&problem).unwrap();
        assert_optimal(&narrow, minimum, &minimizer);
        assert!(narrow.minimizers.iter().all(|one| one.region.width() <= 1e-3));
        for bytes in [20_000, 100_000, 400_000] {
            let solution = solver().memory_limit(bytes).max_boxes(30_000).solve(&problem).unwrap();
            assert_true(&solution, minimum, &minimizer);
        }
    }
}

#[test]
fn a_race_can_stop_and_resume_at_any_turn() {
    for (problem, minimum, minimizer) in [sizing(), phases()] {
        for turns in [3, 9, 12, 15, 19, 25] {
            let mut run = solver().start(&problem).unwrap();
            (0..turns).for_each(|_| _ = run.advance());
            let checkpoint = run.checkpoint();
            assert_true(&run.finish(), minimum, &minimizer);
            let mut run =
                Solver::new().threads(1 + turns % 2).resume(&problem, &checkpoint).unwrap();
            while run.advance().is_none() {}
            assert_optimal(&run.finish(), minimum, &minimizer);
        }
    }
}
