//! The ranges of `sinc` and its derivatives.
//!
//! `sinc x` is the mean of `cos(t x)` for `t` in `[0, 1]`, so its derivative of order `n` is never
//! above `1 / (n + 1)` in size.

use super::range::{Precise, over_ends, within};
use crate::Interval;

/// Beyond this, the numbers of the turning points are not exact in binary64.
const LAST_COUNTED: f64 = 1e15;
/// On a wider interval, the chord says less than the bound on all reals.
const WIDEST_CHORD: f64 = 4.0;

/// The hull of the values at the ends and at the first turning points, which are the highest and
/// the lowest.
pub(super) fn range<E: Precise>(x: &E) -> E {
    let x = x.abs();
    let quotient = |x: &E| if x.at_most(0.0) != 0 { x.cos() } else { x.sin() / x.clone() };
    let first = (x.outer() / Interval::PI).lo().floor();
    if first > LAST_COUNTED {
        return quotient(&x);
    }
    let mut hull = over_ends(&x, quotient);
    if x.point_lanes() == 0 {
        // The count may be one too low, and that turning point may come before `x`.
        for k in (0..4).map(|k| first + f64::from(k)).filter(|&k| k >= 1.0) {
            hull = hull.join(&extremum(k, &x));
        }
    }
    within(&hull, -1.0, 1.0)
}

/// The value at the root `t` of `tan t = t` between `kπ` and `(k + ½)π`, or nothing if that is not
/// in `x`. There `sinc t = cos t = ±1 / √(1 + t²)`.
fn extremum<E: Precise>(k: f64, x: &E) -> E {
    let pole = x.half_turn() * (k + 0.5);
    let mut root = (x.half_turn() * k).join(&pole).meet(x);
    // Each step divides the width by 1 + t², which is above 10.
    for _ in 0..x.bits() / 3 {
        let image = pole.clone() - root.recip().atan();
        if root.subset_lanes(&image) != 0 {
            break;
        }
        root = root.meet(&image);
    }
    let size = (root.sqr() + 1.0).sqrt().recip();
    if k % 2.0 == 0.0 { size } else { -size }
}

/// The chord's range, with the error of linear interpolation: `f'' (x - a) (b - x) / 2`.
pub(super) fn derivative_range<E: Precise>(n: u32, x: &E) -> E {
    let coarse = coarse_range(n, x);
    let width = x.upper_end() - x.lower_end();
    if x.bounded_lanes() & width.below(WIDEST_CHORD) == 0 {
        return coarse;
    }
    // The recurrence divides its rounding errors by x at each order.
    let is_near = |point: &E| point.abs().below(1.0 + f64::from(n) / 2.0) != 0;
    let at = |point: &E| if is_near(point) { series(n, point) } else { recurrence(n, point) };
    let sag = width.sqr() * E::constant(Interval::new(0.0, 0.125));
    (over_ends(x, at) - coarse_range(n + 2, x) * sag).meet(&coarse)
}

fn coarse_range<E: Precise>(n: u32, x: &E) -> E {
    let bound = x.refined(Interval::new(-1.0, 1.0)) / f64::from(n + 1);
    if x.abs().above(1.0) != 0 { bound.meet(&recurrence(n, x)) } else { bound }
}

/// Differentiating `x sinc x = sin x` gives `x f⁽ᵏ⁾ + k f⁽ᵏ⁻¹⁾ = sin⁽ᵏ⁾ x`. `x` does not hold 0.
fn recurrence<E: Precise>(n: u32, x: &E) -> E {
    let (sin, cos) = (x.sin(), x.cos());
    let waves = [sin.clone(), cos.clone(), -sin, -cos];
    let next =
        |lower: E, k: u32| (waves[k as usize % 4].clone() - lower * f64::from(k)) / x.clone();
    (0..=n).fold(E::exact(0.0), next)
}

/// Taylor's series at 0, where the derivative of order `m` is `cos(mπ/2) / (m + 1)`, with
/// Lagrange's remainder.
fn series<E: Precise>(n: u32, x: &E) -> E {
    let one = x.refined(Interval::ONE);
    let negligible = (one.clone() * 0.5).powi(x.bits() as i32 + 2) * x.abs().min(&one);
    let (mut sum, mut power, mut k) = (one.clone() * 0.0, one, 0);
    // Underflow can keep a term from ever being proved negligible.
    while (negligible.clone() - power.abs()).at_least(0.0) == 0 && k < x.bits() + 4 * n {
        if (n + k).is_multiple_of(2) {
            let term = power.clone() / f64::from(n + k + 1);
            sum = if (n + k).is_multiple_of(4) { sum + term } else { sum - term };
        }
        k += 1;
        power = power * x.clone() / f64::from(k);
    }
    sum + power * E::constant(Interval::new(-1.0, 1.0)) / f64::from(n + k + 1)
}
