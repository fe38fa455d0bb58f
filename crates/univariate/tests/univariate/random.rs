//! Ranges, inverse images and parabolas of random formulas, against MPFR.

use infimum_expr::Graph;
use infimum_interval::{Batch, Binary, Interval, LANES, Mask, Number, Unary};
use infimum_testkit::{Float, Formula, Operations, PRECISION, Rng, Step, sample_in};
use infimum_univariate::{Composition, CompositionEvaluator, ParabolaCache};

/// Those that make poles, cancellation and equal quantities likely.
const SINGULAR: Operations = Operations {
    unary: &[
        Unary::Neg,
        Unary::Sqr,
        Unary::Recip,
        Unary::Powi(-3),
        Unary::Sqrt,
        Unary::Exp,
        Unary::Ln,
        Unary::Sin,
    ],
    binary: &[Binary::Add, Binary::Sub, Binary::Sub, Binary::Mul, Binary::Div, Binary::Div],
};

pub fn seeds(count: u64) -> impl Iterator<Item = Rng> {
    let effort: u64 = std::env::var("INFIMUM_EFFORT").map_or(1, |text| text.parse().unwrap());
    (0..count * effort).map(Rng::with_seed)
}

/// Half of the formulas are divided by a power of `x`, or of `x` less a simple number.
fn formula(rng: &mut Rng, variables: usize) -> Formula {
    let (size, from) = (rng.usize(2..10), [Operations::ALL, SINGULAR][rng.usize(..2)]);
    let mut formula = Formula::random_from(rng, variables, size, from);
    let top = formula.steps.len() - 1;
    if rng.bool() {
        formula.steps.extend([
            Step::Variable(0),
            [Step::Float(0.0), Step::Float(1.0), Step::Ratio(1, 3), Step::Pi][rng.usize(..4)],
            Step::Binary(Binary::Sub, top + 1, top + 2),
            Step::Unary(Unary::Powi(rng.i32(1..4)), top + 3),
            Step::Binary(Binary::Div, top, top + 4),
        ]);
    }
    formula
}

/// A number at any distance from a likely singular point.
fn number(rng: &mut Rng) -> f64 {
    let centre = [0.0, 0.0, 1.0, -1.0, 1.0 / 3.0, std::f64::consts::PI][rng.usize(..6)];
    let octaves = [2, 2, 6, 40, 300][rng.usize(..5)];
    let offset = (rng.f64() * 2.0 - 1.0) * 2_f64.powi(rng.i32(-octaves..=octaves));
    if rng.u8(..8) == 0 { centre } else { centre + offset }
}

fn side(rng: &mut Rng, within: Interval) -> Interval {
    let (a, b) = (number(rng), number(rng));
    let side = match rng.u8(..8) {
        0 => Interval::new(a, f64::INFINITY),
        1 => Interval::new(f64::NEG_INFINITY, a),
        2 => Interval::point(a),
        3 | 4 => Interval::new(a, a + a.abs() * 0.5_f64.powi(rng.i32(0..20))),
        _ => Interval::new(a.min(b), a.max(b)),
    };
    Some(side.intersect(within)).filter(|side| !side.is_empty()).unwrap_or(within)
}

fn point(rng: &mut Rng, side: Interval) -> f64 {
    Some(number(rng)).filter(|&x| side.contains(x)).unwrap_or_else(|| sample_in(rng, side))
}

fn compose(rng: &mut Rng, formula: &Formula) -> Option<(Composition, Vec<Interval>)> {
    let domains = [Interval::ENTIRE, Interval::new(-3.0, 5.0), Interval::new(0.0, 1.0)];
    let domain = vec![domains[rng.usize(..3)]; formula.variables];
    let mut graph = Graph::new();
    let root = formula.record(&mut graph);
    Some((Composition::of(&graph, &[root], &domain)?, domain))
}

/// Whether the formula is one function of its one variable.
fn is_one_part(composition: &Composition) -> bool {
    let graph = composition.graph();
    let is_variable = |id| matches!(graph.node(id), infimum_expr::Node::Variable(_));
    matches!(composition.parts(), [part] if is_variable(part.argument))
        && is_variable(composition.formulas()[0])
}

#[test]
fn a_range_holds_every_value() {
    let mut tested = 0;
    for ref mut rng in seeds(200) {
        let variables = [1, 1, 2, 3][rng.usize(..4)];
        let formula = formula(rng, variables);
        let Some((composition, domain)) = compose(rng, &formula) else { continue };
        let mut values = CompositionEvaluator::new(&composition);
        for _ in 0..3 {
            let sides: Vec<Batch> =
                domain.iter().map(|&x| Batch::from_fn(|_| side(rng, x))).collect();
            values.run(&sides, Mask::MAX);
            for lane in (0..LANES).flat_map(|lane| [lane; 2]) {
                let at: Vec<f64> = sides.iter().map(|side| point(rng, side.lane(lane))).collect();
                let (oracle, range) = (formula.oracle(&at), values.formula(0).lane(lane));
                assert!(
                    oracle.is_in(range),
                    "{formula} at {at:?}: {range:?}, {:?}",
                    oracle.to_f64()
                );
                tested += usize::from(oracle.value().is_some() && range != Interval::ENTIRE);
            }
        }
    }
    assert!(tested > 1000, "{tested}");
}

#[test]
fn an_inverse_image_keeps_every_point_with_an_allowed_value() {
    let mut narrowed = 0;
    for ref mut rng in seeds(120) {
        let formula = formula(rng, 1);
        let Some((composition, domain)) = compose(rng, &formula).filter(|x| is_one_part(&x.0))
        else {
            continue;
        };
        let mut values = CompositionEvaluator::new(&composition);
        for _ in 0..3 {
            let sides = Batch::from_fn(|_| side(rng, domain[0]));
            let points: [f64; LANES] = std::array::from_fn(|lane| point(rng, sides.lane(lane)));
            let exact = points.map(|x| formula.oracle(&[x]).to_f64().filter(|y| y.is_finite()));
            values.run(&[sides], Mask::MAX);
            values.values_mut().inputs_mut()[1] = Batch::from_fn(|lane| {
                exact[lane].map_or(Interval::ENTIRE, |y| Interval::new(y.next_down(), y.next_up()))
            });
            let preimage = values.preimage(0, Mask::MAX);
            for lane in (0..LANES).filter(|&lane| exact[lane].is_some()) {
                assert!(
                    preimage.lane(lane).contains(points[lane]),
                    "{formula} at {}",
                    points[lane]
                );
                narrowed += usize::from(preimage.lane(lane) != sides.lane(lane));
            }
        }
    }
    assert!(narrowed > 200, "{narrowed}");
}

#[test]
fn the_parabolas_lie_below_and_above() {
    let mut tested = 0;
    for ref mut rng in seeds(120) {
        let formula = formula(rng, 1);
        let Some((composition, domain)) = compose(rng, &formula).filter(|x| is_one_part(&x.0))
        else {
            continue;
        };
        let mut cache = ParabolaCache::new(composition.functions()[0].clone(), 1000);
        for _ in 0..8 {
            let x = side(rng, domain[0]);
            let Some(parabolas) = cache.get(x.lo(), x.hi()) else { continue };
            for at in (0..8).map(|_| point(rng, x)) {
                let Some(value) = formula.oracle(&[at]).value().cloned() else { continue };
                let s = Float::with_val(PRECISION, at) - parabolas.middle;
                let slack = value.clone().abs() >> 200_u32;
                for (c, sign) in [(parabolas.below, 1.0), (parabolas.above, -1.0)] {
                    let bound: Float = (s.clone() * c[2] + c[1]) * &s + c[0];
                    let excess: Float = (bound - &value) * sign;
                    assert!(!c[0].is_finite() || excess <= slack, "{formula} on {x:?} at {at}");
                    tested += usize::from(c[0].is_finite());
                }
            }
        }
    }
    assert!(tested > 1000, "{tested}");
}

#[test]
fn a_parabola_is_its_own_bound() {
    let composition =
        crate::compose(&[Interval::new(0.0, 4.0)], |x| x[0].sqr() * 3.0 - x[0] * 2.0).unwrap();
    let mut cache = ParabolaCache::new(composition.functions()[0].clone(), 1000);
    let parabolas = cache.get(0.0, 2.0).unwrap();
    for c in [parabolas.below, parabolas.above] {
        assert!(c.iter().zip([1.0, 4.0, 3.0]).all(|(c, exact)| (c - exact).abs() < 1e-12), "{c:?}");
    }
}
