//! Random problems against samples by the oracle. `INFIMUM_SEEDS=N` runs N of each kind.

use crate::tree::{Tree, samples, simple};
use infimum::autodiff::Derivatives;
use infimum::expr::{Evaluator, Relation, Sense, Tape};
use infimum::interval::{Batch, Enclosure, Regularity};
use infimum::{Interval, IntervalBox, Paver, Problem, RootFinder, Solver, Status};
use infimum_cases::{CaseAnalysis, Switched, without_decided};
use infimum_testkit::{Formula, Rng, Step};

/// Far above the error of summing the oracle's values in binary64.
const NOISE: f64 = 1e-11;

fn seeds(usual: u64) -> impl Iterator<Item = (u64, Rng)> {
    let count = std::env::var("INFIMUM_SEEDS").map_or(usual, |count| count.parse().unwrap());
    (0..count).map(|seed| (seed, Rng::with_seed(seed)))
}

fn square() -> Problem {
    Problem::over([Interval::new(-2.0, 2.0); 2]).unwrap()
}

/// A cost, and a formula that must not be positive.
struct Random {
    trees: [Tree; 2],
    problem: Problem,
}

impl Random {
    fn new(rng: &mut Rng) -> Self {
        let (kind, mut problem) = (rng.u8(..4), square());
        let body = match kind {
            0 => Tree::random(rng, 1, true),
            1 => Tree::Leaf(simple(rng)),
            _ => Tree::Leaf(Formula { variables: 2, steps: vec![Step::Float(-1.0)] }),
        };
        let trees = [Tree::random(rng, 3, false), body];
        let [cost, body] = trees.each_ref().map(|tree| tree.record(problem.graph_mut()));
        problem.set_objective(Sense::Minimize, cost);
        if kind < 2 {
            problem.add_constraint(body, Relation::AtMost);
        }
        Self { trees, problem }
    }

    /// NaN at a point that is not feasible.
    fn cost(&self, point: &[f64]) -> Option<f64> {
        if self.trees[1].value(point)? <= 0.0 { self.trees[0].value(point) } else { Some(f64::NAN) }
    }
}

/// The cost at a point, NaN if that is proved infeasible, and `None` if intervals cannot tell.
fn cost_in(problem: &Problem, point: &[Interval]) -> Option<f64> {
    let mut values = Evaluator::new(&Tape::new(problem.graph(), point.len(), &problem.formulas()));
    values.run(point);
    let (bodies, count) =
        (|| problem.constraints().iter().zip(values.outputs()), problem.constraints().len());
    let fails = |strict: bool, x: f64| x > 0.0 || strict && x == 0.0;
    if values.outputs().any(|x| x.is_empty()) || bodies().any(|(one, x)| fails(one.strict, x.lo()))
    {
        return Some(f64::NAN);
    }
    let is_defined = values.regularity(count + 1).lane(0) >= Regularity::Defined;
    (is_defined && !bodies().any(|(one, x)| fails(one.strict, x.hi())))
        .then(|| values.output(count).mid())
}

fn agree(a: f64, b: f64) -> bool {
    (a - b).abs() <= 1e-7 * (1.0 + a.abs()) || a.is_nan() && b.is_nan()
}

#[test]
fn rewritten_problems_have_the_same_points_and_costs() {
    let (mut compared, mut decided) = (0, 0);
    for (seed, mut rng) in seeds(150) {
        let random = Random::new(&mut rng);
        let (fewer, switched) = (without_decided(&random.problem), Switched::of(&random.problem));
        decided += usize::from(fewer.is_some());
        for point in samples(&mut rng).into_iter().step_by(3) {
            let (Some(cost), sides) = (random.cost(&point), IntervalBox::point(&point)) else {
                continue;
            };
            let own = fewer.as_ref().and_then(|fewer| cost_in(fewer, &sides));
            assert!(own.is_none_or(|own| agree(cost, own)), "{seed} {point:?}");
            let Some(switched) = &switched else { continue };
            let (problem, whole) = (switched.problem(), switched.extend(&sides));
            let own = whole.iter().all(|x| x.is_point()).then(|| cost_in(problem, &whole));
            let Some(own) = own.flatten() else { continue };
            assert!(agree(cost, own), "{seed} {point:?}: {own} for {cost}");
            compared += 1;
            for (variable, step) in (2..whole.len()).flat_map(|i| [(i, -1.0), (i, 1.0)]) {
                let mut other = whole.clone();
                other[variable] += step;
                let is_allowed = other[variable].is_subset(problem.variables()[variable].outer());
                assert!(
                    !is_allowed || cost_in(problem, &other).is_none_or(f64::is_nan),
                    "{seed} {point:?}"
                );
            }
        }
    }
    assert!(compared > 4000 && decided > 20, "{compared} {decided}");
}

#[test]
fn the_cases_of_a_box_keep_each_of_its_points() {
    let mut narrowed = 0;
    for (seed, mut rng) in seeds(300) {
        let (tree, mut problem) = (Tree::random(&mut rng, 3, false), square());
        let root = tree.record(problem.graph_mut());
        let gradient = Derivatives::first_order(problem.graph_mut(), 2, root);
        let Some(cases) = CaseAnalysis::new(problem.graph(), 2, &[root]) else { continue };
        let mut cases = cases.with_gradient(gradient.tape()).with_quadratics(&problem);
        cases.allow(if seed % 2 == 0 { usize::MAX } else { 0 });
        let points = samples(&mut rng);
        let points = [0; 8].map(|_| points[rng.usize(..points.len())]);
        let reaches = [0.0, 1e-9, 0.25, 0.5, 1.0, f64::INFINITY];
        let sides = [0, 1].map(|i| {
            let reaches = [0; 8].map(|_| [0; 2].map(|_| reaches[rng.usize(..6)]));
            Batch::from_fn(|lane| {
                Interval::new(-reaches[lane][0], reaches[lane][1]) + points[lane][i]
            })
        });
        let values = points.map(|point| tree.value(&point));
        let near = |value: f64| Interval::new(-NOISE, NOISE) * (1.0 + value.abs()) + value;
        let lanes = cases.enclose(&sides, u8::MAX);
        for (lane, value) in (0..8)
            .filter(|lane| lanes >> lane & 1 == 1)
            .filter_map(|lane| Some((lane, values[lane]?)))
        {
            match value.is_nan() {
                true => assert_eq!(cases.defined() >> lane & 1, 0, "{seed} {lane}"),
                false => {
                    assert!(cases.ranges()[0].lane(lane).overlaps(near(value)), "{seed} {lane}")
                }
            }
        }
        for lane in 0..8 {
            let Some(value) = values[lane].filter(|value| !value.is_nan()) else { continue };
            if cases.contract(&sides, u8::MAX, &[near(value).and_below()]) >> lane & 1 == 1 {
                let left = [0, 1].map(|i| cases.sides()[i].lane(lane));
                assert!((0..2).all(|i| left[i].contains(points[lane][i])), "{seed} {lane}");
                assert!(cases.ranges()[0].lane(lane).overlaps(near(value)), "{seed} {lane}");
                narrowed += usize::from(left != sides.map(|side| side.lane(lane)));
            }
        }
    }
    assert!(narrowed > 300, "{narrowed}");
}

#[test]
fn no_sample_is_below_the_minimum_or_at_it_outside_the_boxes() {
    let mut open = 0;
    for (seed, mut rng) in seeds(50) {
        let random = Random::new(&mut rng);
        let solution = Solver::new().threads(1).max_boxes(4000).solve(&random.problem).unwrap();
        // Many have a pole, and no minimum.
        open += usize::from(
            matches!(solution.status, Status::Limit(_)) && solution.minimum.is_bounded(),
        );
        for point in samples(&mut rng) {
            let Some(cost) = random.cost(&point).filter(|cost| !cost.is_nan()) else { continue };
            let least = solution.minimum.lo();
            assert!(
                least <= cost + NOISE * (1.0 + cost.abs()),
                "{seed} {point:?}: {cost} < {least}"
            );
            let is_listed = solution.minimizers.iter().any(|one| one.region.contains(&point));
            // Only an exact value tells a minimizer from a point beside one.
            assert!(cost > least || (4.0 * cost).fract() != 0.0 || is_listed, "{seed} {point:?}");
        }
    }
    assert!(open * 20 <= seeds(50).count(), "{open}");
}

#[test]
fn each_sampled_root_is_in_a_box_and_no_other_sample_is_proved_one() {
    let mut proved = 0;
    for (seed, mut rng) in seeds(120) {
        let (trees, mut problem) =
            ([Tree::random(&mut rng, 2, true), Tree::Leaf(simple(&mut rng))], square());
        for tree in &trees {
            let body = tree.record(problem.graph_mut());
            problem.add_constraint(body, Relation::Equal);
        }
        let found = RootFinder::new().threads(1).max_boxes(300).solve(&problem).unwrap();
        for point in samples(&mut rng).into_iter().step_by(2) {
            let is_root = trees.iter().all(|tree| tree.value(&point) == Some(0.0));
            let own = found.roots.iter().find(|root| root.region.contains(&point));
            assert!(!is_root || own.is_some(), "{seed} {point:?}");
            if own.is_some_and(|root| root.unique && root.region.width() < 1e-9) {
                assert!(is_root, "{seed} {point:?}");
                proved += 1;
            }
        }
    }
    assert!(proved > 25, "{proved}");
}

#[test]
fn pavings_hold_the_samples_of_the_set_and_inner_boxes_no_others() {
    let mut inside = 0;
    for (seed, mut rng) in seeds(100) {
        let (kind, mut problem) = (rng.u8(..4), square());
        let tree = Tree::random(&mut rng, 3, kind < 2);
        let body = tree.record(problem.graph_mut());
        match kind {
            0 => problem.add_constraint(body, Relation::Equal),
            1 => problem.add_strict_constraint(body),
            _ => problem.add_constraint(body, Relation::AtMost),
        }
        let paving = Paver::new().threads(1).x_tol(0.2).solve(&problem).unwrap();
        for point in samples(&mut rng) {
            let is_clear = |value: &f64| kind < 2 || value.is_nan() || value.abs() > NOISE;
            let Some(value) = tree.value(&point).filter(is_clear) else { continue };
            let is_member = if kind == 0 { value == 0.0 } else { value < 0.0 };
            let holds = |sides: &[Interval]| (0..2).all(|i| sides[i].contains(point[i]));
            let is_inner = paving.inner().any(holds);
            assert!(is_member || !is_inner, "{seed} {point:?}");
            assert!(
                !is_member || is_inner || paving.boundary().any(|own| holds(own.sides())),
                "{seed} {point:?}"
            );
            inside += usize::from(is_inner);
        }
    }
    assert!(inside > 2000, "{inside}");
}
