//! The ranges of Γ and its kin, which have poles at 0, -1, -2, ….
//!
//! The poles cut the line into pieces. On each, `ln |Γ|` and the polygamma functions of odd order
//! are convex, and those of even order rise.

use super::Special::{self, Gamma, Lgamma, Polygamma};
use super::polygamma::polygamma;
use super::range::{Precise, middle, within};
use crate::{Enclosure, Interval};

const INF: f64 = f64::INFINITY;
/// Γ has its one positive minimizer between these.
const MINIMIZER: [f64; 2] = [1.461_632_144_968_362_2, 1.461_632_144_968_362_5];
/// A tangent's error is about the square of the bracket's width.
const BISECTIONS: usize = 30;

/// Encloses the least integer above the lower end. It is a point unless that is out of reach.
fn next_integer<E: Enclosure>(x: &E) -> E {
    x.lower_end().floor() + 1.0
}

/// False if no pole lies strictly between the ends.
pub(super) fn may_straddle_pole<E: Enclosure>(x: &E) -> bool {
    let within_piece = (x.clone() - next_integer(x)).at_most(0.0) & x.above(-INF);
    x.at_least(0.0) | x.point_lanes() | within_piece == 0
}

fn is_pole<E: Enclosure>(point: &E) -> bool {
    point.at_most(0.0) & point.floor().subset_lanes(point) != 0
}

pub(super) fn range<E: Precise>(function: Special, x: &E) -> E {
    if x.empty_lanes() != 0 || (x.point_lanes() != 0 && is_pole(x)) {
        return x.refined(Interval::EMPTY);
    } else if !may_straddle_pole(x) {
        return on_piece(function, x);
    }
    let pole = next_integer(x);
    match function {
        // For x < 0, |Γ(x - 1)| < |Γ(x)|. So the first whole piece is below the later negative ones.
        Lgamma if pole.point_lanes() != 0 && (pole.clone() + 1.0).point_lanes() != 0 => {
            let second = pole.join(&(pole.clone() + 1.0));
            let pieces = [x.meet(&pole.and_below()), x.meet(&second), within(x, 0.0, INF)];
            let [first, second, positive] = pieces.map(|piece| range(Lgamma, &piece));
            first.join(&second).join(&positive).and_above()
        }
        Polygamma(order) if order % 2 == 1 => x.refined(Interval::NONNEGATIVE),
        _ => x.refined(Interval::ENTIRE),
    }
}

/// The range on `x`, which has no pole but perhaps at its ends, and is not a single pole.
fn on_piece<E: Precise>(function: Special, x: &E) -> E {
    let at = |point: &E| match function {
        Polygamma(order) => polygamma(order.into(), point),
        _ => point.at_ends(function),
    };
    // Γ is negative between an odd integer and the next, and changes sign at each pole.
    let half = x.lower_end().floor() * 0.5;
    let is_negative =
        function == Gamma && x.at_least(0.0) == 0 && half.floor().subset_lanes(&half) == 0;
    let signed = |size: E| if is_negative { -size } else { size };
    let with_sign = |value: E| match function {
        Gamma => value.meet(&signed(x.refined(Interval::NONNEGATIVE))),
        _ => value,
    };
    if x.point_lanes() != 0 {
        return with_sign(at(x));
    }
    let huge = x.refined(Interval::new(f64::MAX, INF));
    let rises = matches!(function, Polygamma(order) if order % 2 == 0);
    let lower = match x.lower_end() {
        end if !is_pole(&end) => at(&end),
        _ if rises => -huge.clone(),
        _ => signed(huge.clone()),
    };
    let upper = match x.upper_end() {
        end if end.point_lanes() == 0 && matches!(function, Polygamma(1..)) => E::exact(0.0),
        end if end.point_lanes() == 0 || is_pole(&end) => signed(huge),
        end => at(&end),
    };
    let ends = lower.join(&upper);
    let least = match function {
        Gamma => least(Lgamma, 0, x).map(|logarithm| signed(logarithm.exp())),
        Lgamma => least(Lgamma, 0, x),
        Polygamma(order) if !rises && x.at_least(0.0) == 0 => match order.checked_add(1) {
            Some(next) => least(function, next, x),
            None => Some(E::exact(0.0)),
        },
        _ => None,
    };
    with_sign(least.map_or(ends.clone(), |least| ends.join(&least)))
}

/// A lower bound of a convex `function` on a piece, unless it is proved least at an end. Its
/// derivative is the polygamma function of this `order`.
fn least<E: Precise>(function: Special, order: u16, x: &E) -> Option<E> {
    let slope = |x: &E| range(Polygamma(order), x);
    let mut bracket = x.clone();
    if x.at_least(0.0) != 0 {
        bracket = within(x, MINIMIZER[0], MINIMIZER[1]);
    } else if slope(x).nonzero() != 0 {
        return None;
    } else {
        for _ in 0..BISECTIONS {
            let cut = middle(&bracket);
            bracket = match slope(&cut) {
                slope if slope.above(0.0) != 0 => bracket.meet(&cut.and_below()),
                slope if slope.below(0.0) != 0 => bracket.meet(&cut.and_above()),
                _ => break,
            };
        }
    }
    if bracket.empty_lanes() != 0 {
        return None;
    }
    // A convex function lies above its tangents.
    let point = middle(&bracket);
    let tangent = range(function, &point) + slope(&point) * (bracket - point);
    // Between two neighbouring floating-point numbers the middle may be a pole.
    Some(if tangent.empty_lanes() == 0 { tangent.lower_end() } else { x.refined(Interval::ENTIRE) })
}
