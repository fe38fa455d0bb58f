//! Checks the hand-derived rounding bounds of each pass in multiprecision.
//!
//! Boxes are as narrow as a few units in the last place, where rounding is all of the error.

use super::curve::{Curve, INTERPOLATION_ERROR, Parabola};
use super::passes::PassesOf;
use super::program::{Function, Op, Program};
use super::*;
use infimum_interval::{Enclosure, lanes_of};
use infimum_testkit::rug::float::Round;
use infimum_testkit::rug::{Float, Rational};
use infimum_testkit::{
    Formula, Operations, PRECISION, Rng, binary_rounded, sample_in, unary_rounded,
};

fn big(x: f64) -> Float {
    Float::with_val(PRECISION, x)
}

fn at(lanes: impl Vector, lane: usize) -> Float {
    big(Into::<Lanes>::into(lanes).to_array()[lane])
}

/// `a ≤ b`, up to the test's own rounding. A NaN claims nothing.
fn is_at_most(a: &Float, b: &Float) -> bool {
    a.is_nan()
        || b.is_nan()
        || a <= b
        || a.clone() - b <= (a.clone().abs() + b.clone().abs()) >> 300
}

fn narrow_side(rng: &mut Rng) -> Interval {
    let centre = (rng.f64() * 4.0 - 1.5) * [1.0, 1.0, 1e-3, 30.0][rng.usize(..4)];
    let radius = centre.abs() * (0.5 + rng.f64()) * 0.5_f64.powi(rng.i32(0..52));
    Interval::new(centre - radius, centre + radius)
}

fn apply(function: Function, x: &Float) -> Option<Float> {
    let value = match function {
        Function::Unary(op) => unary_rounded(op, x, PRECISION, Round::Nearest),
        Function::Power(exponent) => {
            let pow = infimum_interval::Binary::Pow;
            binary_rounded(pow, x, &big(exponent.lo()), PRECISION, Round::Nearest)
        }
        Function::Whole(_) => unreachable!("these programs have no parts"),
    };
    value.map(|(value, _)| value)
}

/// The value of each result, with the coefficients' midpoints.
fn results(program: &Program, point: &[f64]) -> Option<Vec<Float>> {
    let mut values: Vec<Float> = Vec::new();
    for (id, op) in program.ops.iter().enumerate() {
        let value = match *op {
            Op::Variable => big(point[id]),
            Op::Linear(constant, ref terms) => (program.terms[terms.clone()].iter())
                .fold(big(constant.value), |sum, term| {
                    sum + big(term.scale) * &values[term.operand]
                }),
            Op::Square(x) => values[x].clone().square(),
            Op::Product(a, b) => values[a].clone() * &values[b],
            Op::Curve(curve, x) => apply(program.curves[curve].0, &values[x])?,
            Op::Opaque(op, a, b) => {
                binary_rounded(op, &values[a], &values[b], PRECISION, Round::Nearest)?.0
            }
        };
        value.get_exp().is_none_or(|exponent| exponent.abs() < 900).then_some(())?;
        values.push(value);
    }
    Some(values)
}

/// A point of one lane's box.
struct Sample<'a, V> {
    model: &'a PassesOf<V>,
    lane: usize,
    point: Vec<f64>,
    /// The point in the coordinates of the cube.
    d: Vec<Float>,
    results: Vec<Float>,
    is_bounded_below: bool,
}

/// Calls `check` on points of narrow boxes of random smooth formulas, corners among them.
fn for_samples<V: Vector>(mut check: impl FnMut(&Sample<'_, V>) -> bool) {
    let (rng, mut count) = (&mut Rng::with_seed(7), 0);
    for round in 0..1500 {
        let (n, size) = (rng.usize(1..=4), rng.usize(1..=12));
        let family = [Operations::POLYNOMIAL, Operations::SMOOTH][round % 2];
        let (formula, mut graph) = (Formula::random_from(rng, n, size, family), Graph::new());
        let f = formula.record(&mut graph);
        let mut model = PassesOf::new(Program::new(&graph, n, f));
        let sides: Vec<Batch> = (0..n).map(|_| Batch::from_fn(|_| narrow_side(rng))).collect();
        let lanes = !model.enclose(&sides).empty_lanes();
        let (_, convex) = model.minimize(lanes, f64::INFINITY, 1e-12);
        let minimizer: Vec<Lanes> = (0..n).map(|i| model.minimizer(i)).collect();
        for (lane, turn) in lanes_of(lanes).flat_map(|lane| (0..4).map(move |turn| (lane, turn))) {
            let coordinate = |i: usize| match sides[i].lane(lane) {
                side if turn > 0 => sample_in(rng, side),
                side => minimizer[i].to_array()[lane].max(side.lo()).min(side.hi()),
            };
            let point: Vec<f64> = (0..n).map(coordinate).collect();
            let Some(results) = results(&model.program, &point) else { continue };
            let d = (model.forms.forms.iter().zip(&point))
                .map(|(form, &x)| (big(x) - at(form.centre, lane)) / at(form.spread, lane))
                .map(|d| if d.is_nan() { big(0.0) } else { d })
                .collect();
            let is_bounded_below = convex >> lane & 1 == 1;
            let sample = Sample { model: &model, lane, point, d, results, is_bounded_below };
            assert!(check(&sample), "{formula} at {:?}", sample.point);
            count += usize::from(is_bounded_below);
        }
    }
    assert!(count > 40_000, "only {count} points have a bound");
}

#[test]
fn the_constant_of_interpolation_is_rounded_up() {
    let exact = big(3.0).sqrt() / 27;
    assert!(INTERPOLATION_ERROR > exact && INTERPOLATION_ERROR < exact * 1.001);
}

fn parabolas_lie_below_and_above_each_function<V: Vector>() {
    let (rng, mut curved) = (&mut Rng::with_seed(1), 0);
    let powers = [1.5, -0.25].map(|exponent| Function::Power(Interval::point(exponent)));
    for function in Operations::ALL.unary.iter().map(|&op| Function::Unary(op)).chain(powers) {
        let mut curve = Curve::new(function, &function.derivatives(&[]));
        for _ in 0..40 {
            let x = Batch::from_fn(|_| narrow_side(rng));
            let sandwich = curve.enclose(x.on::<V>()).1;
            for lane in (0..LANES).flat_map(|lane| [lane; 4]) {
                let point = sample_in(rng, x.lane(lane));
                let Some(value) = apply(function, &big(point)) else { continue };
                let s = big(point) - at(sandwich.middle, lane);
                let [below, above] =
                    [sandwich.below, sandwich.above].map(|parabola: Parabola<V>| {
                        (at(parabola.bend, lane) * &s + at(parabola.slope, lane)) * &s
                            + at(parabola.value, lane)
                    });
                assert!(
                    is_at_most(&below, &value) && is_at_most(&value, &above),
                    "{function:?} on {:?} at {point}",
                    x.lane(lane)
                );
                curved += usize::from(at(sandwich.below.slope, lane) != 0);
            }
        }
    }
    assert!(curved > 15_000, "only {curved} bounds are not constants");
}

fn each_result_is_within_its_error_of_its_linear_form<V: Vector>() {
    for_samples::<V>(|Sample { model, lane, d, results, .. }| {
        let (program, lane) = (&*model.program, *lane);
        results.iter().zip(&model.forms.forms).enumerate().skip(d.len()).all(
            |(id, (value, form))| {
                let slopes = program.support(id).iter().zip(model.forms.slopes_of(program, id));
                let line =
                    slopes.fold(at(form.centre, lane), |sum, (&i, &a)| sum + at(a, lane) * &d[i]);
                let mut allowed = at(form.error, lane);
                if program.support(id).is_empty() {
                    allowed += at(form.spread, lane);
                }
                let (low, high) = (line.clone() - &allowed, line + &allowed);
                [low, at(form.range.lo(), lane)].iter().all(|end| is_at_most(end, value))
                    && [high, at(form.range.hi(), lane)].iter().all(|end| is_at_most(value, end))
            },
        )
    });
}

fn the_quadratic_lies_between_its_bound_and_the_formula<V: Vector>() {
    for_samples::<V>(|Sample { model, lane, d, results, is_bounded_below, .. }| {
        let (quadratic, lane, n) = (&model.reverse.quadratic, *lane, d.len());
        let value = (0..n).fold(at(quadratic.constant, lane), |sum, i| {
            let row = (0..n).fold(at(quadratic.linear[i], lane), |row, j| {
                row + at(quadratic.matrix[i * n + j], lane) * &d[j]
            });
            sum + row * &d[i]
        });
        let formula = &results[results.len() - 1];
        !is_bounded_below
            || is_at_most(&value, formula) && is_at_most(&at(model.bound, lane), formula)
    });
}

fn each_point_is_in_the_sublevel_set_of_its_own_value<V: Vector>() {
    for_samples::<V>(|Sample { model, lane, point, results, is_bounded_below, .. }| {
        let level = results[results.len() - 1].to_f64_round(Round::Up);
        !is_bounded_below
            || point
                .iter()
                .enumerate()
                .all(|(i, &x)| model.sublevel_set(i, level).lane(*lane).contains(x))
    });
}

/// Makes a test of each generic function, on the active instruction set.
macro_rules! dispatched {
    ($($name:ident)*) => {$(
        mod $name {
            struct Test;

            impl super::Kernel for Test {
                type Output = ();

                fn run<V: super::Vector>(self) {
                    super::$name::<V>();
                }
            }

            #[test]
            fn holds() {
                super::dispatch(Test);
            }
        }
    )*};
}

dispatched! {
    parabolas_lie_below_and_above_each_function
    each_result_is_within_its_error_of_its_linear_form
    the_quadratic_lies_between_its_bound_and_the_formula
    each_point_is_in_the_sublevel_set_of_its_own_value
}

/// Whether all pivots of exact elimination are positive.
fn is_exactly_definite(matrix: &[Vec<f64>]) -> bool {
    let exact = |row: &Vec<f64>| row.iter().map(|&x| Rational::from_f64(x).unwrap()).collect();
    let mut rows: Vec<Vec<Rational>> = matrix.iter().map(exact).collect();
    while let Some(mut last) = rows.pop() {
        let pivot = last.pop().unwrap();
        if pivot <= 0 {
            return false;
        }
        for row in &mut rows {
            let factor = row.pop().unwrap() / &pivot;
            row.iter_mut().zip(&last).for_each(|(x, y)| *x -= factor.clone() * y);
        }
    }
    true
}

#[test]
fn no_nearly_singular_matrix_is_wrongly_called_definite() {
    let (rng, mut counts) = (&mut Rng::with_seed(2), [0, 0]);
    for _ in 0..3000 {
        // A Gram matrix of too few vectors, with its diagonal moved by a little.
        let n = rng.usize(2..=7);
        let scales: Vec<f64> = (0..n).map(|_| 10_f64.powi(rng.i32(-20..20))).collect();
        let factor: Vec<Vec<f64>> =
            (0..n).map(|i| (1..n).map(|_| (rng.f64() - 0.5) * scales[i]).collect()).collect();
        let nudge = 1.0 + (rng.f64() - 0.4) * 0.5_f64.powi(rng.i32(30..60));
        let entry = |i: usize, j: usize| {
            let product: f64 = factor[i].iter().zip(&factor[j]).map(|(a, b)| a * b).sum();
            if i == j { product * nudge } else { product }
        };
        let mut matrix: Vec<Vec<f64>> =
            (0..n).map(|i| (0..n).map(|j| entry(i, j)).collect()).collect();
        let radius = [0.0, 1e-13][rng.usize(..2)];
        let around = |x: f64| Interval::new(x - x.abs() * radius, x + x.abs() * radius);
        let claimed = is_positive_definite(n, |i, j| around(matrix[i][j]));
        for (i, j) in (0..n).flat_map(|i| (0..=i).map(move |j| (i, j))) {
            let range = around(matrix[i][j]);
            let end = if i == j || rng.bool() { range.lo() } else { range.hi() };
            (matrix[i][j], matrix[j][i]) = (end, end);
        }
        let truth = is_exactly_definite(&matrix);
        assert!(truth || !claimed, "{matrix:?}");
        counts[0] += usize::from(claimed);
        counts[1] += usize::from(!truth);
    }
    assert!(counts.iter().all(|&count| count > 400), "{counts:?}");
}
