//! The rules alone on random fits, against MPFR. The level is the cost at a point, which must stay.

use crate::descent::Descent;
use crate::level::Level;
use crate::model::Model;
use crate::rank;
use crate::sample::Propagation;
use crate::squares::Squares;
use crate::stages::Stages;
use infimum_expr::Problem;
use infimum_interval::{Interval, IntervalBox, Number};
use infimum_search::{Boxes, Context, Task};
use infimum_testkit::rug::float::Round;
use infimum_testkit::{Float, Formula, PRECISION, Rng, random_interval, sample_in};

/// `(a f(u, v, t) + b g(u, v, t) + h(u, v, t)) / (1 + c t)`, in the variables `u, v, a, b, c`. A
/// rational one has `1, t, 0` for the three functions.
struct Fit {
    bases: Option<[Formula; 3]>,
    /// The abscissa, the value and the weight of each point.
    data: Vec<[f64; 3]>,
}

impl Fit {
    fn model<N: Number>(&self, x: &[N], t: f64) -> N {
        let inputs = [x[0].clone(), x[1].clone(), N::exact(t)];
        match &self.bases {
            Some([f, g, h]) => {
                x[2].clone() * f.eval(&inputs) + x[3].clone() * g.eval(&inputs) + h.eval(&inputs)
            }
            None => (x[2].clone() + x[3].clone() * t) / (x[4].clone() * t + 1.0),
        }
    }

    /// Also gives the point that the data come from.
    fn random(rng: &mut Rng) -> (Self, Vec<f64>) {
        let formula = |rng: &mut Rng| {
            let size = rng.usize(1..6);
            Formula::random(rng, 3, size)
        };
        let bases = (rng.u8(..4) > 0).then(|| [formula(rng), formula(rng), formula(rng)]);
        let (mut fit, noise) = (Self { bases, data: Vec::new() }, [0.0, 1e-6, 0.1][rng.usize(..3)]);
        let truth: Vec<f64> = (0..5).map(|_| 3.0 * rng.f64() - 1.0).collect();
        for _ in 0..[7, 20, 60][rng.usize(..3)] {
            let t = f64::from(rng.i32(-8..64)) / 32.0;
            let y = fit.model(&truth, t) + noise * (rng.f64() - 0.5);
            fit.data.extend(y.is_finite().then_some([t, y, [1.0, 3.0][rng.usize(..2)]]));
        }
        (fit, truth)
    }

    fn task(&self) -> Task {
        let problem = Problem::minimize([Interval::ENTIRE; 5], |x| {
            let square = |&[t, y, weight]: &[f64; 3]| (self.model(x, t) - y).sqr() * weight;
            self.data.iter().map(square).fold(Number::exact(-2.5), |sum, own| own + sum)
        });
        Task::new(problem.unwrap())
    }

    fn cost(&self, x: &[f64]) -> Option<Float> {
        let exact = |x: f64| Float::with_val(PRECISION, x);
        let mut sum = exact(-2.5);
        for &[t, y, weight] in &self.data {
            let value = |formula: &Formula| formula.oracle(&[x[0], x[1], t]).value().cloned();
            let model = match &self.bases {
                Some([f, g, h]) => value(f)? * x[2] + value(g)? * x[3] + value(h)?,
                None => (exact(x[3]) * t + x[2]) / (exact(x[4]) * t + 1.0),
            };
            sum += (model - y).square() * weight;
        }
        sum.to_f64().is_finite().then_some(sum)
    }
}

/// A side near `x` of any width, which may miss it, end at it or at 0, or be anything.
fn side_near(rng: &mut Rng, x: f64, width: f64) -> Interval {
    let side = match rng.u8(..24) {
        0 => random_interval(rng),
        1 => Interval::new(x.min(0.0), x.max(0.0)),
        2 => Interval::point(x),
        3 => Interval::new(-100.0, 100.0),
        4..8 => Interval::new(x + width, x + 2.0 * width),
        _ => Interval::new(x - width * rng.f64(), x + width * rng.f64()),
    };
    if side.is_bounded() && !side.is_empty() { side } else { Interval::new(0.0, 1.0) }
}

/// Gives `check` the squares, a box, a point of it, the cost there, and the level of that cost.
fn audit(mut check: impl FnMut(&mut Squares, &mut Context, &IntervalBox, (&[f64], &Float), Level)) {
    let effort: u64 = std::env::var("INFIMUM_EFFORT").map_or(1, |text| text.parse().unwrap());
    for seed in 0..100 * effort {
        let mut rng = Rng::with_seed(seed);
        let (fit, truth) = Fit::random(&mut rng);
        let mut context = Context::new(fit.task());
        let task = context.task();
        let Some(mut squares) = Squares::suits(task).then(|| Squares::of(task)).flatten() else {
            continue;
        };
        let mut descent = Descent::new(&mut squares);
        for round in 0..8 {
            let width = [1.0, 0.2, 1e-2, 1e-4, 1e-9, 1e-15][rng.usize(..6)];
            let sides: IntervalBox = truth.iter().map(|&x| side_near(&mut rng, x, width)).collect();
            let mut point: Vec<f64> = sides.iter().map(|&side| sample_in(&mut rng, side)).collect();
            if round % 2 == 0 {
                descent.run(&mut point, &sides, f64::INFINITY);
            }
            if let Some(cost) = fit.cost(&point) {
                let level = Level::new(squares.constant, cost.to_f64_round(Round::Up));
                check(&mut squares, &mut context, &sides, (&point, &cost), level);
            }
        }
    }
}

fn assert_kept(boxes: &Boxes, (point, cost): (&[f64], &Float), sides: &IntervalBox) {
    let (left, lower) = (boxes.lane(0), boxes.lower().as_array()[0]);
    assert!(boxes.alive() == 1 && left.contains(point), "{point:?} of {sides} is not in {left}");
    assert!(lower <= *cost, "{lower} is above {cost} at {point:?} of {sides}");
}

#[test]
fn the_relaxation_keeps_each_point_below_the_level() {
    let (mut narrowed, mut sharp, mut cleared) = (0, 0, 0);
    audit(|squares, context, sides, at, level| {
        let (model, mut boxes) = (Model::best(squares).unwrap(), Boxes::single(sides));
        Stages::new(&squares.graph, &model, context).unwrap().apply(&mut boxes, 1, level, context);
        assert_kept(&boxes, at, sides);
        narrowed += usize::from(boxes.lane(0) != *sides);
        sharp += usize::from(boxes.lower().as_array()[0] + 2.5 > 0.999 * (at.1.to_f64() + 2.5));
        cleared += usize::from(model.unknowns.divisors != 0);
    });
    assert!(narrowed > 120 && sharp > 30 && cleared > 60, "{narrowed} {sharp} {cleared}");
}

#[test]
fn propagation_keeps_each_point_below_the_level() {
    let mut narrowed = 0;
    audit(|squares, context, sides, at, level| {
        let (mut boxes, count) = (Boxes::single(sides), squares.residuals.len() / 2);
        Propagation::new(squares, count).narrow(&mut boxes, level, context);
        assert_kept(&boxes, at, sides);
        narrowed += usize::from(boxes.lane(0) != *sides);
    });
    assert!(narrowed > 30, "{narrowed}");
}

#[test]
fn free_parameters_get_bounds_that_hold_each_point_below_the_level() {
    let mut bounded = 0;
    audit(|squares, context, sides, (point, _), level| {
        let (model, mut sides) = (Model::best(squares).unwrap(), sides.clone());
        let linear = model.unknowns.linear & !model.unknowns.to_cut();
        crate::variables::members(linear)
            .skip(bounded % 2)
            .for_each(|own| sides[own] = Interval::ENTIRE);
        let mut stages = Stages::new(&squares.graph, &model, context).unwrap();
        stages.first().forms.run(Boxes::single(&sides).sides());
        let free = rank::free_parameters(&sides, linear);
        let enclose = || rank::enclose(stages.first(), (&sides, 0), &free, level.squares);
        if let Some(bounds) = (!free.is_empty()).then(enclose).flatten() {
            assert!(
                free.iter().zip(&bounds).all(|(&own, side)| side.contains(point[own])),
                "{sides}"
            );
            bounded += 1;
        }
    });
    assert!(bounded > 120, "{bounded}");
}
