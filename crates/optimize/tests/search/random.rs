//! Seeded random problems, against MPFR samples and against plain Moore-Skelboe.

use infimum_expr::{Problem, Sense, Tape};
use infimum_interval::{Interval, IntervalBox, LANES, Number, lanes_of};
use infimum_optimize::steps::QuadraticBound;
use infimum_optimize::{Algorithm, Boxes, Context, Solver, Status, Step};
use infimum_testkit::{Formula, Rng, moderate_box, random_box, sample_points};
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

fn problem_of(formula: &Formula, domain: &[Interval]) -> Problem {
    let mut problem = Problem::over(domain).unwrap();
    let objective = formula.record(problem.graph_mut());
    problem.set_objective(Sense::Minimize, objective);
    problem
}

fn seeds(default: u64) -> std::ops::Range<u64> {
    0..std::env::var("INFIMUM_SEEDS").map_or(default, |count| count.parse().unwrap())
}

#[test]
fn no_sample_is_below_the_enclosure_and_the_best_point_is_not_above_it() {
    for seed in seeds(600) {
        let rng = &mut Rng::with_seed(seed);
        let (dimension, size) = (rng.usize(1..=3), rng.usize(2..12));
        let formula = Formula::random(rng, dimension, size);
        let domain =
            if seed % 3 == 0 { random_box(rng, dimension) } else { moderate_box(rng, dimension) };
        let solver = Solver::new().threads(1).max_boxes(1500);
        let solution = solver.solve(&problem_of(&formula, &domain)).unwrap();
        let context = format!("seed {seed}: {formula} on {domain:?}: {solution:?}");
        for point in sample_points(rng, &domain, 24) {
            let from_lower = Interval::new(solution.minimum.lo(), f64::INFINITY);
            assert!(formula.oracle(&point).is_in(from_lower), "{point:?}, {context}");
        }
        if let Some(point) = &solution.best_point {
            let (oracle, to_upper) =
                (formula.oracle(point), Interval::new(f64::NEG_INFINITY, solution.minimum.hi()));
            // The only feasible points may lie on a jump, between two binary64 numbers.
            let rounding = Interval::new(1.0 - 1e-15, 1.0 + 1e-15);
            let around: Vec<Interval> = point.iter().map(|&x| rounding * x).collect();
            let is_on_jump = problem_of(&formula, &domain).graph().has_jumps()
                && formula.eval(&around).overlaps(to_upper);
            let is_defined = oracle != infimum_testkit::Oracle::Undefined;
            assert!((is_defined || is_on_jump) && oracle.is_in(to_upper), "{context}");
            assert!(IntervalBox::from(&domain[..]).contains(point), "{context}");
        }
    }
}

/// Checks what the quadratic step did to each box against the oracle.
#[derive(Clone)]
struct Audited {
    step: QuadraticBound,
    formula: Formula,
    rng: Rng,
    checked: Arc<AtomicUsize>,
}

impl Step for Audited {
    fn apply(&mut self, boxes: &mut Boxes, context: &mut Context) {
        let (open, before): (_, [IntervalBox; LANES]) =
            (boxes.alive(), std::array::from_fn(|lane| boxes.lane(lane)));
        self.step.apply(boxes, context);
        let best = context.best();
        for lane in lanes_of(open) {
            let (kept, lower) = (boxes.alive() >> lane & 1 == 1, boxes.lower().as_array()[lane]);
            for point in sample_points(&mut self.rng, &before[lane], 6) {
                let oracle = self.formula.oracle(&point);
                let context =
                    || format!("{} at {point:?} in {:?}, best {best}", self.formula, before[lane]);
                assert!(
                    oracle.is_in(Interval::new(lower, f64::INFINITY)),
                    "below {lower}: {}",
                    context()
                );
                let is_lost = !(kept && boxes.lane(lane).contains(&point));
                assert!(
                    !is_lost || oracle.value().is_none_or(|value| *value > best),
                    "lost: {}",
                    context()
                );
                self.checked.fetch_add(usize::from(is_lost), Ordering::Relaxed);
            }
        }
    }
}

#[test]
fn the_quadratic_bound_is_below_every_sample_and_cuts_off_only_worse_points() {
    let checked = Arc::new(AtomicUsize::new(0));
    for seed in seeds(300) {
        let mut rng = Rng::with_seed(seed);
        let (dimension, size) = (rng.usize(1..=4), rng.usize(2..14));
        let formula = Formula::random(&mut rng, dimension, size);
        let domain = if seed % 3 == 0 {
            random_box(&mut rng, dimension)
        } else {
            moderate_box(&mut rng, dimension)
        };
        let problem = problem_of(&formula, &domain);
        let step =
            Audited { step: QuadraticBound::default(), formula, rng, checked: checked.clone() };
        let algorithm = Algorithm::new().batched().step(move |_| step.clone());
        let solver = Solver::new().threads(1).abs_tol(0.0).rel_tol(0.0).max_boxes(60).polish(false);
        solver.algorithm(algorithm).solve(&problem).unwrap();
    }
    assert!(checked.load(Ordering::Relaxed) > 5000, "the step removed too little to be tested");
}

/// Moore-Skelboe on scalar intervals, sharing nothing with the solver but the arithmetic.
fn moore_skelboe(tape: &Tape, domain: &[Interval], boxes: usize) -> (Interval, Vec<IntervalBox>) {
    let mut values = infimum_expr::Evaluator::new(tape);
    let mut value = |sides: &[Interval]| {
        values.run(sides);
        *values.output(0)
    };
    let (mut best, mut list) =
        (f64::INFINITY, vec![(f64::NEG_INFINITY, IntervalBox::from(domain))]);
    for _ in 0..boxes {
        let (_, sides) = list.pop().unwrap();
        let widest = (0..sides.len())
            .max_by(|&a, &b| sides[a].width().total_cmp(&sides[b].width()))
            .unwrap();
        for half in sides[widest].split_at(sides[widest].mid()) {
            let mut part = sides.clone();
            part[widest] = half;
            best = best.min(value(&IntervalBox::point(&part.mid())).hi());
            let lower = value(&part).lo();
            if lower <= best {
                list.insert(list.partition_point(|(other, _)| *other >= lower), (lower, part));
            }
        }
    }
    list.retain(|(lower, _)| *lower <= best);
    (
        Interval::new(list.last().unwrap().0, best),
        list.into_iter().map(|(_, sides)| sides).collect(),
    )
}

fn random_term<N: Number>(rng: &mut Rng, a: N, b: N) -> N {
    let mut scale = || f64::from(rng.i32(-12..=12)) / 4.0 + 0.125;
    let (mixed, weight) = (a.clone() * scale() + b.clone() * scale() + scale(), scale());
    let term = match rng.u8(..6) {
        0 => mixed.sin(),
        1 => mixed.abs().sqrt(),
        2 => (a * b).cos(),
        3 => (-mixed.sqr()).exp(),
        4 => (a.sqr() - b).sqr() / 8.0,
        _ => mixed.tanh() * a,
    };
    term * weight
}

#[test]
fn the_default_solver_agrees_with_moore_skelboe() {
    let shapes: [&[(usize, usize)]; 4] = [
        &[(0, 1), (1, 0), (0, 0)],
        &[(0, 0), (0, 0), (1, 1), (2, 2), (2, 2)],
        &[(0, 1), (1, 2), (2, 3), (1, 1)],
        &[(0, 1), (1, 2), (2, 0)],
    ];
    let mut narrow = 0;
    for seed in seeds(120) {
        let (rng, links) = (&mut Rng::with_seed(seed), shapes[seed as usize % shapes.len()]);
        let dimension = 1 + links.iter().map(|&(a, b)| a.max(b)).max().unwrap();
        let domain: Vec<Interval> =
            (0..dimension).map(|_| Interval::new(-rng.f64() * 2.0, rng.f64() * 2.0)).collect();
        let problem = Problem::minimize(&domain, |x| {
            links.iter().map(|&(a, b)| random_term(rng, x[a], x[b])).sum()
        })
        .unwrap();
        let tape = Tape::new(problem.graph(), dimension, &[problem.objective().unwrap()]);
        let (expected, boxes) = moore_skelboe(&tape, &domain, 3000);
        let solution =
            Solver::new().threads(1 + seed as usize % 2).max_boxes(20_000).solve(&problem).unwrap();
        assert!(
            solution.minimum.overlaps(expected),
            "seed {seed}: {expected} and {}",
            solution.minimum
        );
        let agrees = |found: &infimum_optimize::Minimizer| {
            boxes.iter().any(|sides| sides.overlaps(&found.region))
        };
        assert!(solution.minimizers.iter().any(agrees), "seed {seed}");
        narrow += usize::from(expected.width() < 0.02 && solution.status == Status::Optimal);
    }
    assert!(narrow > 60, "the reference was too loose to tell: {narrow}");
}
