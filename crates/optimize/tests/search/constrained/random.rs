//! Random problems, against sampling in multiprecision.

use super::{keeps, solver};
use infimum_constrained::{Tolerances, presolve};
use infimum_expr::{Problem, Relation, Sense};
use infimum_interval::{Binary, Interval};
use infimum_optimize::{Solution, Status};
use infimum_testkit::{Formula, Operations, Oracle, Rng, moderate_box, sample_points};

/// Minimize `objective` where each formula is at most its level.
struct Case {
    domain: Vec<Interval>,
    objective: Formula,
    limits: Vec<(Formula, f64)>,
}

fn formula(rng: &mut Rng, variables: usize) -> Formula {
    let from = [Operations::POLYNOMIAL, Operations::SMOOTH, Operations::ALL][rng.usize(0..3)];
    let size = rng.usize(2..9);
    Formula::random_from(rng, variables, size, from)
}

impl Case {
    /// Each constraint passes through the domain.
    fn random(rng: &mut Rng, domain: Vec<Interval>) -> Self {
        let limit = |rng: &mut Rng| {
            let formula = formula(rng, domain.len());
            let level = formula.eval(&sample_points(rng, &domain, 2)[1]);
            (formula, if level.is_finite() { level } else { 0.5 })
        };
        let limits = (0..rng.usize(1..4)).map(|_| limit(rng)).collect();
        Self { objective: formula(rng, domain.len()), domain, limits }
    }

    fn problem(&self) -> Problem {
        let mut problem = Problem::over(&self.domain).unwrap();
        let objective = self.objective.record(problem.graph_mut());
        problem.set_objective(Sense::Minimize, objective);
        for (formula, level) in &self.limits {
            let graph = problem.graph_mut();
            let (value, level) = (formula.record(graph), graph.float(*level));
            let body = graph.binary(Binary::Sub, value, level);
            problem.add_constraint(body, Relation::AtMost);
        }
        problem
    }

    /// The objective at a point: undefined if the point is not feasible.
    fn value(&self, point: &[f64]) -> Oracle {
        for (formula, level) in &self.limits {
            match formula.oracle(point) {
                // The oracle's own rounding may hide which side of the level a value is on.
                Oracle::Value(value) if value == *level => return Oracle::CannotTell,
                Oracle::Value(value) if value < *level => {}
                Oracle::CannotTell => return Oracle::CannotTell,
                _ => return Oracle::Undefined,
            }
        }
        self.objective.oracle(point)
    }

    /// Checks that no sample is below the lower bound, and returns how many are feasible.
    fn check(&self, solution: &Solution, samples: &[Vec<f64>], seed: u64) -> usize {
        let allowed = Interval::new(solution.minimum.lo(), f64::INFINITY);
        let is_feasible = |point: &&Vec<f64>| {
            let value = self.value(point);
            assert!(value.is_in(allowed), "seed {seed}: {point:?} beats {solution:?}");
            value.value().is_some()
        };
        samples.iter().filter(is_feasible).count()
    }

    fn check_upper_bound(&self, solution: &Solution, seed: u64) {
        // A square that is at most 0 leaves no room for rounding, so the point is only near one.
        let presolved = presolve(&self.problem(), Tolerances::default()).unwrap();
        let is_thin = presolved.constraints().iter().any(|row| row.relation == Relation::Equal);
        if let Some(point) = solution.best_point.as_ref().filter(|_| is_thin) {
            let near: Vec<Interval> =
                point.iter().map(|x| Interval::new(x - 1e-12, x + 1e-12)).collect();
            assert!(
                self.limits.iter().all(|(formula, level)| formula.eval(&near).lo() <= *level),
                "seed {seed}"
            );
            assert!(self.objective.eval(&near).overlaps(solution.minimum), "seed {seed}");
        } else if let Some(point) = &solution.best_point {
            let value = self.value(point);
            assert!(
                value != Oracle::Undefined && value.is_in(solution.minimum),
                "seed {seed}: {point:?} in {}",
                self.problem()
            );
        }
    }
}

fn wide_box(rng: &mut Rng) -> Vec<Interval> {
    let variables = rng.usize(1..4);
    let widen = |side: &Interval| side.hull(Interval::point(side.lo().round() + 1.0));
    moderate_box(rng, variables).iter().map(widen).collect()
}

fn solve(problem: &Problem) -> Solution {
    solver().max_boxes(400).solve(problem).unwrap()
}

/// Points all over the domain, and around the best point at several distances.
fn samples(rng: &mut Rng, domain: &[Interval], solution: &Solution) -> Vec<Vec<f64>> {
    let mut points = sample_points(rng, domain, 16);
    for (best, radius) in solution.best_point.iter().flat_map(|best| [(best, 0.1), (best, 1e-4)]) {
        let near =
            |(side, x): (&Interval, &f64)| side.intersect(Interval::new(x - radius, x + radius));
        points.extend(sample_points(
            rng,
            &domain.iter().zip(best).map(near).collect::<Vec<_>>(),
            6,
        ));
    }
    points
}

#[test]
fn no_feasible_sample_beats_the_lower_bound() {
    let (mut feasible, mut optimal) = (0, 0);
    for seed in 0..400 {
        let rng = &mut Rng::with_seed(seed);
        let domain = wide_box(rng);
        let case = Case::random(rng, domain);
        let solution = solve(&case.problem());
        feasible += case.check(&solution, &samples(rng, &case.domain, &solution), seed);
        case.check_upper_bound(&solution, seed);
        optimal += usize::from(solution.status == Status::Optimal);
    }
    assert!(feasible > 1500 && optimal > 200, "{feasible} samples, {optimal} optimal");
}

/// Minimizing `t` where `t = f(x)` has the answer of minimizing `f`.
#[test]
fn an_equality_that_names_the_objective_changes_nothing() {
    let mut optimal = 0;
    for seed in 0..200 {
        let rng = &mut Rng::with_seed(seed);
        let domain = wide_box(rng);
        let case = Case::random(rng, domain);
        let mut named = case.problem();
        let (t, f) = (named.add_variable("t", None, None).unwrap(), named.objective().unwrap());
        let body = named.graph_mut().binary(Binary::Sub, t, f);
        named.add_constraint(body, Relation::Equal);
        named.set_objective(Sense::Minimize, t);
        let (plain, named) = (solve(&case.problem()), solve(&named));
        case.check(&named, &samples(rng, &case.domain, &plain), seed);
        assert!(
            named.minimum.lo() <= plain.minimum.hi() || plain.best_point.is_none(),
            "seed {seed}"
        );
        assert!(
            plain.minimum.lo() <= named.minimum.hi() || named.best_point.is_none(),
            "seed {seed}"
        );
        optimal += usize::from(named.status == Status::Optimal);
    }
    assert!(optimal > 100, "{optimal} optimal");
}

#[test]
fn integer_problems_agree_with_enumeration() {
    let grid: Vec<Vec<f64>> =
        (0..36).map(|i| vec![f64::from(i / 6 - 2), f64::from(i % 6 - 2)]).collect();
    let mut compared = 0;
    for seed in 0..150 {
        let case = Case::random(&mut Rng::with_seed(seed), vec![Interval::new(-2.5, 3.0); 2]);
        let mut problem = case.problem();
        (0..2).for_each(|variable| problem.set_integer(variable));
        let solution = solve(&problem);
        case.check(&solution, &grid, seed);
        case.check_upper_bound(&solution, seed);
        assert!(solution.best_point.iter().all(|point| grid.contains(point)), "seed {seed}");
        let values: Vec<Oracle> = grid.iter().map(|point| case.value(point)).collect();
        if !values.contains(&Oracle::CannotTell) {
            let feasible =
                || grid.iter().zip(&values).filter_map(|(x, value)| Some((x, value.value()?)));
            let is_least =
                |point, value| feasible().all(|other| other.0 == point || value < other.1);
            for (point, _) in feasible().filter(|&(point, value)| is_least(point, value)) {
                assert!(keeps(&solution, point), "seed {seed}: {point:?} is lost");
                compared += 1;
            }
        }
    }
    assert!(compared > 10, "{compared} minimizers");
}
