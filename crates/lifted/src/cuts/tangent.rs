//! Lines below and above the curves.

use crate::Lifting;
use crate::function::Line;
use crate::model::{Curve, Term};
use crate::row::Row;
use infimum_interval::Interval;

/// A curve that is off by less than this share of its value needs no cut.
const EXACT: f64 = 1e-10;
/// Where a curve has no tangent, or a very steep one, the point moves inward by these shares.
const RETREATS: [f64; 4] = [0.0, 1e-6, 1e-3, 0.1];
/// A tangent that is this many times steeper than the one in the middle harms the program.
const STEEP: f64 = 1e5;

/// Lists a line for each curve that `point` is off, and returns the operations.
pub(crate) fn separate(
    lifting: &Lifting,
    bounds: &[Interval],
    point: &[f64],
    found: &mut Vec<Row>,
) -> usize {
    let mut operations = 0;
    for &(result, term) in &lifting.terms {
        let Term::Curve(curve) = term else { continue };
        let side = bounds[curve.argument as usize];
        let (inner, x) =
            (curve.inner(side), point[curve.argument as usize].max(side.lo()).min(side.hi()));
        let at = curve.inner_guess(x).max(inner.lo()).min(inner.hi());
        let (value, wanted) = (point[result as usize], curve.function.guess(at));
        let sign = if value > wanted { -1.0 } else { 1.0 };
        let is_whole = lifting.is_whole[curve.argument as usize];
        operations += 40;
        if (value - wanted).abs() <= EXACT * value.abs() && !is_whole {
            continue;
        }
        let line = match curve.function.curvature(inner) {
            Some(curvature) if is_whole && !side.is_point() => {
                between_integers(&curve, curvature, side, x)
                    .or_else(|| tangent_near(&curve, curvature, inner, at))
                    .map(|line| (curvature, line))
            }
            Some(curvature) if curvature == sign => {
                tangent_near(&curve, sign, inner, at).map(|line| (sign, line))
            }
            Some(_) => continue,
            None => {
                operations += 4000;
                curve.function.support(sign, inner, at).map(|line| (sign, line))
            }
        };
        operations += 300;
        found.extend(line.map(|(sign, line)| curve.row(result, sign, line)));
    }
    operations
}

/// Tangents at the ends and in the middle of each convex or concave curve.
pub(crate) fn first(lifting: &Lifting, bounds: &[Interval]) -> Vec<Row> {
    let mut rows: Vec<Row> = Vec::new();
    for &(result, term) in &lifting.terms {
        let Term::Curve(curve) = term else { continue };
        let inner = curve.inner(bounds[curve.argument as usize]);
        let Some(sign) = curve.function.curvature(inner) else { continue };
        let near = moderate(inner);
        let lines =
            [near.lo(), near.mid(), near.hi()].map(|at| tangent_near(&curve, sign, inner, at));
        rows.extend(lines.into_iter().flatten().map(|line| curve.row(result, sign, line)));
    }
    rows
}

/// A bounded part of `range`.
fn moderate(range: Interval) -> Interval {
    let reach = 10.0 * range.mig().max(1.0);
    if range.is_bounded() { range } else { range.intersect(Interval::new(-reach, reach)) }
}

/// Condition: `sign` times the curve is convex on `inner`, which holds `at`.
fn tangent_near(curve: &Curve, sign: f64, inner: Interval, at: f64) -> Option<Line> {
    let middle = moderate(inner).mid();
    let typical = (curve.function.guess(middle) / moderate(inner).width()).abs().max(1.0);
    let is_at_end = at == inner.lo() || at == inner.hi();
    RETREATS.into_iter().find_map(|share| {
        let line = curve
            .function
            .tangent(sign, (at + share * (middle - at)).max(inner.lo()).min(inner.hi()));
        line.filter(|line| {
            line.slope.mag() <= STEEP * typical || !is_at_end || share == RETREATS[3]
        })
    })
}

/// The chord between the two whole numbers around `x`.
/// Conditions: the argument is whole, and `sign` times the curve is convex on `side`.
fn between_integers(curve: &Curve, sign: f64, side: Interval, x: f64) -> Option<Line> {
    let below = x.min(side.hi() - 1.0).floor();
    let is_exact = below.abs() < 1e15 && below >= side.lo();
    let ends = [below, below + 1.0].map(|end| curve.inner(Interval::point(end)));
    curve.function.chord(sign, ends).filter(|_| is_exact)
}
