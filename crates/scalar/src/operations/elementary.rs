//! Elementary functions of one interval, from the correctly rounded values of `pxfm`.

use crate::{Interval, Number, Unary};
use std::f64::consts::FRAC_PI_2;

const INF: f64 = f64::INFINITY;

pub(super) fn unary(op: Unary, x: Interval) -> Interval {
    if x.is_empty() {
        return x;
    }
    let unit = Interval::new(-1.0, 1.0);
    let from_one = Interval::new(1.0, INF);
    match op {
        Unary::Neg | Unary::Sqr | Unary::Abs => x.unary(op),
        Unary::Recip => Interval(x.0.recip()),
        Unary::Sqrt => Interval(x.0.sqrt()),
        Unary::Sign => Interval(x.0.sign()),
        Unary::Floor => Interval(x.0.floor()),
        Unary::Ceil => Interval(x.0.ceil()),
        Unary::AbsSlope if x.contains(0.0) => unit,
        Unary::AbsSlope => x.sign(),
        Unary::Powi(n) => powi(x, n),
        Unary::Exp => monotone(x, pxfm::f_exp, 0.0).intersect(Interval::NONNEGATIVE),
        Unary::Ln if x.hi() <= 0.0 => Interval::EMPTY,
        Unary::Ln => monotone(x.intersect(Interval::NONNEGATIVE), pxfm::f_log, 1.0),
        Unary::Sin => wave(x, pxfm::f_sin, 1),
        Unary::Cos => wave(x, pxfm::f_cos, 0),
        Unary::Tan if enters_quadrants(x) & 0b1010 != 0 => Interval::ENTIRE,
        Unary::Tan => monotone(x, pxfm::f_tan, 0.0),
        Unary::Asin => monotone(x.intersect(unit), pxfm::f_asin, 0.0),
        Unary::Acos => monotone(x.intersect(unit), pxfm::f_acos, 1.0),
        Unary::Atan => monotone(x, pxfm::f_atan, 0.0),
        Unary::Sinh => monotone(x, pxfm::f_sinh, 0.0),
        Unary::Cosh => monotone(x.abs(), pxfm::f_cosh, 0.0).intersect(from_one),
        Unary::Tanh => monotone(x, pxfm::f_tanh, 0.0).intersect(unit),
        Unary::Asinh => monotone(x, pxfm::f_asinh, 0.0),
        Unary::Acosh => monotone(x.intersect(from_one), pxfm::f_acosh, 1.0),
        Unary::Atanh if x.mig() >= 1.0 => Interval::EMPTY,
        Unary::Atanh => monotone(x.intersect(unit), pxfm::f_atanh, 0.0),
        Unary::Special(function) => crate::special::range(function, &x),
    }
}

/// Encloses the real number whose nearest binary64 number is `nearest`. A NaN says nothing of it,
/// and must not become the claim that the function is undefined.
pub(super) fn around(nearest: f64) -> Interval {
    match nearest.is_nan() {
        true => Interval::ENTIRE,
        false => Interval::new(nearest.next_down(), nearest.next_up()),
    }
}

/// The hull of `f` at the ends of `x`. `f` is correctly rounded, and exact at `exact_at`.
fn monotone(x: Interval, f: fn(f64) -> f64, exact_at: f64) -> Interval {
    let at = |end: f64| match end == exact_at {
        true => Interval::point(f(end)),
        false => around(f(end)),
    };
    match x {
        _ if x.is_empty() => x,
        _ if x.is_point() => at(x.lo()),
        _ => at(x.lo()).hull(at(x.hi())),
    }
}

/// Bit `q` is set if `x` passes the start of quadrant `q`, the angle `qπ/2` modulo a turn.
fn enters_quadrants(x: Interval) -> u32 {
    if x.is_point() {
        return 0;
    }
    let width = x.hi() - x.lo();
    if width > 7.0 {
        return 0b1111;
    }
    // Correct rounding keeps signs, and only sin 0 is zero.
    let quadrant = |angle: f64| match pxfm::f_sincos(angle) {
        (sin, cos) if sin >= 0.0 => u32::from(cos < 0.0),
        (_, cos) => 2 + u32::from(cos > 0.0),
    };
    let first = quadrant(x.lo());
    let steps = (quadrant(x.hi()) + 4 - first) % 4;
    // k steps mean a width between (k - 1)π/2 and (k + 1)π/2, which tells k from k + 4.
    if width > f64::from(steps + 2) * FRAC_PI_2 {
        return 0b1111;
    }
    (1..=steps).fold(0, |bits, step| bits | 1 << ((first + step) % 4))
}

/// Sine or cosine, whose maximum is at the start of quadrant `peak`.
fn wave(x: Interval, f: fn(f64) -> f64, peak: u32) -> Interval {
    let unit = Interval::new(-1.0, 1.0);
    let entered = enters_quadrants(x);
    match (entered >> peak & 1, entered >> (peak + 2) & 1) {
        (1, 1) => unit,
        (1, _) => monotone(x, f, 0.0).hull(Interval::ONE),
        (_, 1) => monotone(x, f, 0.0).hull(-Interval::ONE),
        _ => monotone(x, f, 0.0),
    }
    .intersect(unit)
}

fn powi(x: Interval, n: i32) -> Interval {
    // Directed products keep exact powers exact, which a domain edge may depend on.
    let magnitude = |base: Interval| {
        let (mut base, mut rest) = (base, n.unsigned_abs());
        if n < 0 {
            base = base.recip();
        }
        let mut power: Option<Interval> = None;
        loop {
            if rest & 1 == 1 {
                power = Some(power.map_or(base, |power| power * base));
            }
            rest >>= 1;
            if rest == 0 {
                return power.unwrap_or(Interval::ONE);
            }
            base = base.sqr();
        }
    };
    match x {
        _ if n % 2 == 0 || x.lo() >= 0.0 => magnitude(x.abs()),
        _ if x.hi() <= 0.0 => -magnitude(-x),
        _ => magnitude(Interval::new(0.0, x.hi())).hull(-magnitude(Interval::new(0.0, -x.lo()))),
    }
}

/// `{aᵇ : a > 0, or a = 0 and b > 0}`. The power is monotone in each argument, so its extremes
/// are at corners.
pub(super) fn pow(base: Interval, exponent: Interval) -> Interval {
    let base = base.intersect(Interval::NONNEGATIVE);
    if base.is_empty() || exponent.is_empty() || (base.hi() == 0.0 && exponent.hi() <= 0.0) {
        return Interval::EMPTY;
    }
    if base.hi() == 0.0 {
        return Interval::ZERO;
    }
    let corner = |a: f64, b: f64| match pxfm::f_pow(a, b) {
        _ if a == 1.0 || b == 0.0 => Interval::ONE,
        _ if a == 0.0 && b > 0.0 => Interval::ZERO,
        nearest => around(nearest),
    };
    over_corners(base, exponent, corner).intersect(Interval::NONNEGATIVE)
}

/// The angles of the points of `x × y` other than the origin.
pub(super) fn atan2(y: Interval, x: Interval) -> Interval {
    if y.is_empty() || x.is_empty() {
        return Interval::EMPTY;
    }
    if y.lo() < 0.0 && y.hi() >= 0.0 && x.lo() < 0.0 {
        return Interval::PI.hull(-Interval::PI);
    }
    // Off the cut, the extreme angles of a box are at corners other than the origin.
    over_corners(y, x, |y, x| match (y, x) {
        (0.0, 0.0) => Interval::EMPTY,
        (0.0, 0.0..) => Interval::ZERO,
        (0.0, _) => Interval::PI,
        _ => around(pxfm::f_atan2(y, x)),
    })
}

fn over_corners(a: Interval, b: Interval, at: impl Fn(f64, f64) -> Interval) -> Interval {
    let ends = |x: Interval| [x.lo(), x.hi()].into_iter().take(if x.is_point() { 1 } else { 2 });
    ends(a)
        .flat_map(|a| ends(b).map(move |b| (a, b)))
        .fold(Interval::EMPTY, |hull, (a, b)| hull.hull(at(a, b)))
}
