//! Seeded random formulas, against MPFR.

use crate::{assert_disjoint, is_covered};
use infimum_expr::{Problem, Relation};
use infimum_interval::{Binary, Interval, IntervalBox};
use infimum_pave::{Paver, Paving};
use infimum_testkit::{Formula, Operations, Oracle, Rng, Step};
use infimum_testkit::{moderate_box, random_box, sample_in, sample_points};

fn cases(usual: u64) -> std::ops::Range<u64> {
    0..std::env::var("INFIMUM_SEEDS").map_or(usual, |count| count.parse().unwrap())
}

/// `formula` less its rounded value at `point`, so that its zeros pass near there.
fn through(mut formula: Formula, point: &[f64]) -> Formula {
    let level = formula.oracle(point).to_f64().filter(|level| level.is_finite()).unwrap_or(0.0);
    let last = formula.steps.len() - 1;
    formula.steps.extend([Step::Float(level), Step::Binary(Binary::Sub, last, last + 1)]);
    formula
}

fn some_point(rng: &mut Rng, domain: &[Interval]) -> Vec<f64> {
    domain.iter().map(|&side| sample_in(rng, side)).collect()
}

fn some<T>(all: impl ExactSizeIterator<Item = T>) -> impl Iterator<Item = T> {
    let step = all.len() / 12 + 1;
    all.step_by(step)
}

/// A problem whose bounds are only known to lie between those of `domain` and the box returned.
fn with_inexact_bounds(domain: &IntervalBox) -> (Problem, IntervalBox) {
    let shrunk = |side: &Interval| Interval::new(side.lo().next_up(), side.hi().next_down());
    let (mut problem, within) =
        (Problem::new(), domain.iter().map(shrunk).collect::<IntervalBox>());
    for (index, (outer, inner)) in domain.iter().zip(within.iter()).enumerate() {
        let [lower, upper] = [(outer.lo(), inner.lo()), (inner.hi(), outer.hi())]
            .map(|(lo, hi)| Some(problem.graph_mut().range(Interval::new(lo, hi))));
        problem.add_variable(format!("x{index}"), lower, upper).unwrap();
    }
    (problem, within)
}

fn solve(problem: &Problem, domain: &IntervalBox, parts: f64) -> Option<Paving> {
    let widths = domain.iter().map(|side| (side.width() / parts).clamp(1e-300, 1e300));
    Paver::new().x_tols(widths).max_boxes(600).solve(problem).ok()
}

#[test]
fn inner_points_are_feasible_and_feasible_points_are_covered() {
    let (mut inner, mut covered) = (0, 0);
    for seed in cases(400) {
        let rng = &mut Rng::with_seed(seed);
        let variables = rng.usize(1..=3);
        let domain =
            if seed % 4 == 0 { random_box(rng, variables) } else { moderate_box(rng, variables) };
        let is_inexact = seed % 3 == 2
            && domain.iter().all(|x| x.is_bounded() && x.lo().next_up() < x.hi().next_down());
        let (mut problem, within) = match is_inexact {
            true => with_inexact_bounds(&domain),
            false => (Problem::over(&domain).unwrap(), domain.clone()),
        };
        let has_integer = seed % 5 == 1;
        if has_integer {
            problem.set_integer(0);
        }
        let mut constraints: Vec<(Formula, bool)> = Vec::new();
        for _ in 0..rng.usize(1..=3) {
            let size = rng.usize(1..9);
            let formula = through(Formula::random(rng, variables, size), &some_point(rng, &domain));
            let (body, is_strict) = (formula.record(problem.graph_mut()), rng.bool());
            match is_strict {
                true => problem.add_strict_constraint(body),
                false => problem.add_constraint(body, Relation::AtMost),
            }
            constraints.push((formula, is_strict));
        }
        let Some(paving) = solve(&problem, &domain, 20.0) else { continue };
        // `None` if the oracle cannot tell.
        let is_feasible = |point: &[f64]| {
            constraints.iter().try_fold(true, |so_far, (formula, is_strict)| {
                match formula.oracle(point) {
                    Oracle::Value(value) => {
                        Some(so_far && (value < 0 || (value == 0 && !is_strict)))
                    }
                    Oracle::Undefined => Some(false),
                    Oracle::CannotTell => None,
                }
            })
        };
        let allowed = |mut point: Vec<f64>| {
            point[0] = if has_integer { point[0].round() } else { point[0] };
            point
        };
        for point in
            some(paving.inner()).flat_map(|sides| sample_points(rng, sides, 6)).map(allowed)
        {
            assert!(
                within.contains(&point) && is_feasible(&point) != Some(false),
                "{seed}: {point:?}"
            );
            inner += 1;
        }
        // Points just outside the boundary boxes are the likeliest to be lost.
        let mut points = sample_points(rng, &domain, 30);
        for one in some(paving.boundary()) {
            let beyond = |side: &Interval| {
                if rng.bool() { side.lo().next_down() } else { side.hi().next_up() }
            };
            points.push(one.sides().iter().map(beyond).collect());
        }
        for point in points.into_iter().map(allowed).filter(|point| domain.contains(point)) {
            if is_feasible(&point) == Some(true) {
                assert!(is_covered(&paving, &point), "{seed}: {point:?}");
                covered += 1;
            }
        }
        assert_disjoint(&paving);
    }
    assert!(inner > 3000 && covered > 2000, "{inner} {covered}");
}

/// The sign of `formula` at `point`, with `value` for one coordinate.
fn sign(
    formula: &Formula,
    point: &[f64],
    variable: usize,
    value: f64,
) -> Option<std::cmp::Ordering> {
    let mut moved = point.to_vec();
    moved[variable] = value;
    formula.oracle(&moved).value()?.cmp0()
}

#[test]
fn a_formula_changes_sign_once_across_a_piece_and_its_zeros_are_covered() {
    let (mut pieces, mut zeros) = (0, 0);
    for seed in cases(300) {
        let rng = &mut Rng::with_seed(seed);
        let (variables, size) = (rng.usize(2..=3), rng.usize(2..10));
        let domain = moderate_box(rng, variables);
        let from = if seed % 3 == 0 { Operations::SMOOTH } else { Operations::ALL };
        let formula = through(Formula::random_from(rng, variables, size, from), &domain.mid());
        let mut problem = Problem::over(&domain).unwrap();
        let body = formula.record(problem.graph_mut());
        problem.add_constraint(body, Relation::Equal);
        let Some(paving) = solve(&problem, &domain, rng.u8(1..12).into()) else { continue };
        for piece in some(paving.boundary()).filter(|one| one.is_unique()) {
            let variable =
                (0..variables).find(|&i| piece.parameters().all(|other| other != i)).unwrap();
            let (side, point) = (piece.sides()[variable], some_point(rng, piece.sides()));
            assert!(IntervalBox::from(piece.sides()).is_subset(&domain), "{seed}");
            assert_ne!(formula.oracle(&point), Oracle::Undefined, "{seed}");
            let signs =
                [side.lo(), side.mid(), side.hi()].map(|y| sign(&formula, &point, variable, y));
            if let [Some(first), Some(middle), Some(last)] = signs {
                let is_between = first.min(last) <= middle && middle <= first.max(last);
                assert!((first != last || side.is_point()) && is_between, "{seed}: {point:?}");
                pieces += 1;
            }
        }
        // Where the formula is continuous, a change of sign along a line brackets a zero.
        for _ in 0..if seed % 3 == 0 { 6 } else { 0 } {
            let (point, variable) = (some_point(rng, &domain), rng.usize(..variables));
            let (mut side, at) = (domain[variable], |y: f64| sign(&formula, &point, variable, y));
            let Some((first, _)) = at(side.lo()).zip(at(side.hi())).filter(|(a, b)| a != b) else {
                continue;
            };
            for _ in 0..24 {
                let Some(middle) = at(side.mid()) else { break };
                side = side.split_at(side.mid())[usize::from(middle == first)];
            }
            let mut bracket = IntervalBox::point(&point);
            bracket[variable] = side;
            let mut boxes = paving.inner().chain(paving.boundary().map(|one| one.sides()));
            assert!(boxes.any(|sides| bracket.overlaps(sides)), "{seed}: {bracket}");
            zeros += 1;
        }
    }
    assert!(pieces > 300 && zeros > 50, "{pieces} {zeros}");
}
