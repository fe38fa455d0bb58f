//! The bounds at the limits of binary64: huge and tiny scales, far offsets and very narrow boxes.

use crate::problem;
use infimum_bound::Method;
use infimum_expr::{Problem, Sense};
use infimum_interval::{Binary, Interval, IntervalBox, LANES, lanes_of};
use infimum_optimize::steps::{
    Bound, Jumps, MeanValue, Minorants, Parts, Propagate, QuadraticBound, Tails,
};
use infimum_optimize::{Algorithm, Boxes, Context, Solver, Step, Task};
use infimum_testkit::{
    Formula, Operations, Rng, Step as Line, moderate_interval, random_float, random_interval,
    sample_points,
};
use std::any::TypeId;
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

#[test]
fn a_sum_with_subnormal_coefficients_keeps_its_rounding_error() {
    // Added to either of the other terms, the middle one vanishes. Its greatest value is 2⁻⁶⁷.
    let problem = problem(
        "x in [2^1020, 2^1020]; y in [0, 2^963]; z in [2^1020, 2^1020]",
        "-2^67 * abs(2^(-1030)*x + 2^(-1030)*y - 2^(-1030)*z)",
    );
    let solution = Solver::new().threads(1).max_boxes(100).solve(&problem).unwrap();
    assert!(solution.minimum.contains(-1.0), "{solution:?}");
}

#[test]
fn a_sum_of_squares_on_the_plane_reports_no_box_at_infinity() {
    let problem = problem("x; y", "(x^2 + y - 11)^2 + (x + y^2 - 7)^2");
    let solution = Solver::new().threads(1).max_boxes(10_000).solve(&problem).unwrap();
    let unique: Vec<bool> = solution.minimizers.iter().map(|found| found.unique).collect();
    assert_eq!(unique, [true; 4], "{solution:?}");
}

/// A random formula whose variables and value are shifted and scaled, with a box to match.
fn distorted(rng: &mut Rng) -> (Formula, Vec<Interval>) {
    const EXPONENTS: [i32; 14] = [0, 0, 0, 0, 27, 53, 330, 500, 512, 540, 900, 1000, 1019, 1050];
    let power = |rng: &mut Rng| {
        let exponent = EXPONENTS[rng.usize(..EXPONENTS.len())] * [1, -1][rng.usize(..2)];
        f64::from(exponent.min(1019)).exp2()
    };
    let (variables, size) = (rng.usize(1..=4), rng.usize(2..12));
    let from = [Operations::ALL, Operations::SMOOTH, Operations::POLYNOMIAL][rng.usize(..3)];
    let plain = Formula::random_from(rng, variables, size, from);
    let common = power(rng);
    let mut scales: Vec<f64> = Vec::new();
    let mut side = |_| {
        let scale = if rng.bool() { common } else { power(rng) };
        scales.push(if rng.u8(..4) == 0 { 1.0 } else { scale });
        let (side, offset) = (moderate_interval(rng), f64::from(rng.i32(0..53)).exp2());
        match rng.u8(..6) {
            0 => random_interval(rng),
            1 => side + offset,
            _ => side * (1.0 / scale).min(1e306),
        }
    };
    let domain: Vec<Interval> = (0..variables).map(&mut side).collect();
    let (mut steps, mut moved): (Vec<Line>, Vec<usize>) = Default::default();
    let scale_last = |steps: &mut Vec<Line>, scale: f64| {
        let last = steps.len() - 1;
        steps.extend([Line::Float(scale), Line::Binary(Binary::Mul, last + 1, last)]);
    };
    for line in plain.steps {
        steps.push(match line {
            Line::Float(_) if rng.u8(..3) == 0 => Line::Float(random_float(rng)),
            Line::Unary(op, x) => Line::Unary(op, moved[x]),
            Line::Binary(op, a, b) => Line::Binary(op, moved[a], moved[b]),
            leaf => leaf,
        });
        match line {
            Line::Variable(index) => scale_last(&mut steps, scales[index]),
            Line::Unary(..) if rng.u8(..8) == 0 => scale_last(&mut steps, power(rng)),
            _ => {}
        }
        moved.push(steps.len() - 1);
    }
    scale_last(&mut steps, power(rng));
    (Formula { variables, steps }, domain)
}

/// Checks against MPFR that a step bounds every point of a box, and cuts off only worse points.
#[derive(Clone)]
struct Audited<S> {
    step: S,
    formula: Formula,
    rng: Rng,
    /// How many points met a finite bound or were cut off.
    tested: Arc<AtomicUsize>,
}

impl<S: Step + 'static> Step for Audited<S> {
    fn apply(&mut self, boxes: &mut Boxes, context: &mut Context) {
        let open = boxes.alive();
        let before: [IntervalBox; LANES] = std::array::from_fn(|lane| boxes.lane(lane));
        context.try_point(&sample_points(&mut self.rng, &before[0], 1)[0]);
        self.step.apply(boxes, context);
        for lane in lanes_of(open) {
            let (kept, lower) = (boxes.alive() >> lane & 1 == 1, boxes.lower().as_array()[lane]);
            for point in sample_points(&mut self.rng, &before[lane], 4) {
                let (oracle, best) = (self.formula.oracle(&point), context.best());
                let is_lost = !(kept && boxes.lane(lane).contains(&point));
                // `Parts` bounds only the points that it has not cut off itself.
                let bounds_all = TypeId::of::<S>() != TypeId::of::<Parts>();
                let lower = if bounds_all { lower } else { lower.min(best) };
                let least = if is_lost { lower.max(best.min(f64::MAX)) } else { lower };
                assert!(
                    oracle.is_in(Interval::new(least, f64::INFINITY)),
                    "{} at {point:?} in {:?} is {:?}: lower {lower:e}, best {best:e}",
                    self.formula,
                    before[lane],
                    oracle.to_f64()
                );
                let is_test = oracle.value().is_some() && least.is_finite();
                self.tested.fetch_add(usize::from(is_test), Ordering::Relaxed);
            }
        }
    }
}

/// Audits a step on `count` problems, or on `INFIMUM_EFFORT` times as many.
fn audit<S: Step + Clone + 'static>(
    count: u64,
    make: impl Fn(&Task) -> S + Copy + Send + Sync + 'static,
) {
    let effort: u64 = std::env::var("INFIMUM_EFFORT").map_or(1, |text| text.parse().unwrap());
    let tested = Arc::new(AtomicUsize::new(0));
    for seed in 0..count * effort {
        let mut rng = Rng::with_seed(seed);
        let (formula, domain) = distorted(&mut rng);
        let mut problem = Problem::over(&domain).unwrap();
        let objective = formula.record(problem.graph_mut());
        problem.set_objective(Sense::Minimize, objective);
        let tested = tested.clone();
        let algorithm = Algorithm::new().batched().step(move |task| Audited {
            step: make(task),
            formula: formula.clone(),
            rng: rng.clone(),
            tested: tested.clone(),
        });
        let solver = Solver::new().threads(1).abs_tol(0.0).rel_tol(0.0).max_boxes(17).polish(false);
        // A few random powers have a domain that cannot be decided, and are refused.
        if problem.checked().is_ok() {
            solver.algorithm(algorithm).solve(&problem).unwrap();
        }
    }
    assert!(tested.load(Ordering::Relaxed) as u64 > count / 10, "the step did too little");
}

#[test]
fn the_quadratic_bound_holds_at_every_scale() {
    audit(300, |_| QuadraticBound::default());
}

#[test]
fn the_parts_in_one_quantity_are_bounded_at_every_scale() {
    audit(200, |_| Parts::new(true).at_once());
}

#[test]
fn the_other_steps_hold_at_every_scale() {
    audit(60, |_| MeanValue::default());
    audit(60, Propagate::new);
    audit(200, Jumps::new);
    audit(100, |_| Minorants::default());
    audit(200, |_| Tails::default());
}

#[test]
fn the_inclusion_functions_hold_at_every_scale() {
    for method in Method::catalogue() {
        audit(10, move |task| Bound::new(task, method));
    }
}
