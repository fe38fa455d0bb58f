//! Random formulas, against values in multiprecision.

use super::{algorithms, bound, solver};
use infimum_bound::Method;
use infimum_expr::{Problem, Sense};
use infimum_interval::{Interval, IntervalBox};
use infimum_optimize::Solution;
use infimum_testkit::{Formula, Operations, Rng, moderate_box, random_box, sample_points};

/// Runs every algorithm. The first uses no derivatives, so it checks the rules of the others.
fn check(formula: &Formula, domain: &[Interval], turn: usize, rng: &mut Rng) {
    let mut problem = Problem::over(domain).unwrap();
    let objective = formula.record(problem.graph_mut());
    problem.set_objective(Sense::Minimize, objective);
    let method = if turn.is_multiple_of(2) { Method::Natural } else { bound(turn / 2) };
    let solve = |(how, algorithm)| (how, solver(algorithm, 100).solve(&problem).unwrap());
    let solutions: [(String, Solution); 11] = algorithms(method, turn / 2).map(solve);

    let mut points = sample_points(rng, domain, 12);
    points.extend(solutions.iter().filter_map(|(_, solution)| solution.best_point.clone()));
    let values: Vec<_> = points.iter().map(|point| formula.oracle(point)).collect();
    let left = |solution: &Solution| solution.trace.clone().unwrap().remaining;
    for (how, solution) in &solutions {
        let case = format!("{formula} on {domain:?}, {how}: {:?}", solution.minimum);
        for (point, value) in points.iter().zip(&values) {
            let from_lower = Interval::new(solution.minimum.lo(), f64::INFINITY);
            assert!(value.is_in(from_lower), "{case} is above the value at {point:?}");
            if solution.best_point.as_ref() == Some(point) {
                let to_upper = Interval::new(f64::NEG_INFINITY, solution.minimum.hi());
                assert!(value.is_in(to_upper), "{case} is below the value at {point:?}");
            }
        }
        // Where a minimizer must exist, any two sets of boxes share it.
        let (own, plain): (Vec<IntervalBox>, _) = (left(solution), left(&solutions[0].1));
        if domain.iter().all(|side| side.is_bounded()) && !turn.is_multiple_of(3) {
            let meets = |sides: &IntervalBox| plain.iter().any(|other| other.overlaps(sides));
            assert!(own.iter().any(meets), "{case} lost the minimizer");
        }
    }
}

#[test]
fn random_formulas_keep_their_minimum() {
    let mut rng = Rng::with_seed(1996);
    let cases = std::env::var("INFIMUM_CASES").map_or(240, |cases| cases.parse().unwrap());
    for turn in 0..cases {
        let operations = [Operations::ALL, Operations::SMOOTH, Operations::POLYNOMIAL][turn % 3];
        let (variables, size) = (rng.usize(1..4), rng.usize(2..12));
        let formula = Formula::random_from(&mut rng, variables, size, operations);
        let domain = match turn % 5 {
            0 => random_box(&mut rng, variables),
            1 => moderate_box(&mut rng, variables),
            _ => (0..variables)
                .map(|_| Interval::new(rng.i32(-4..=0).into(), rng.i32(1..4).into()))
                .collect(),
        };
        check(&formula, &domain, turn, &mut rng);
    }
}
