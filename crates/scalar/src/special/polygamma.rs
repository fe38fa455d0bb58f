//! The polygamma functions at a point, in interval arithmetic (Abramowitz and Stegun, 6.4).

use super::range::Precise;
use crate::Interval;

/// `ψ⁽ⁿ⁾(x)`, for a point that is no pole.
pub(super) fn polygamma<E: Precise>(n: i32, x: &E) -> E {
    let signed = |y: E| if n % 2 == 0 { -y } else { y };
    if x.above(0.0) != 0 {
        return signed(hurwitz(n, x));
    }
    // The terms of the sum from x up to the first positive one are those of a sum from -x down.
    let (above, below) = (x.clone() - x.floor(), x.ceil() - x.clone());
    signed(hurwitz(n, &above)) + hurwitz(n, &below) - hurwitz(n, &(-x.clone() + 1.0))
}

/// `n! Σ (x + j)⁻ⁿ⁻¹` over `j ≥ 0`, for `x > 0`. For `n = 0` it stands for `-ψ(x)`.
fn hurwitz<E: Precise>(n: i32, x: &E) -> E {
    let one = x.refined(Interval::ONE);
    // From here on, a fifth as many terms as bits give the full precision.
    let (far, terms) = (f64::from(x.bits() / 4) + f64::from(n), x.bits() / 5);
    let shift = (far - x.outer().lo()).ceil().max(0.0);
    let power = |j: u32| (x.clone() + f64::from(j)).powi(-n - 1);
    let near = (0..shift as u32).rev().fold(one.clone() * 0.0, |sum, j| sum + power(j));

    // The tail over n! is (y⁻ⁿ / n) + y⁻ⁿ (1 / 2y + Σ B₂ₖ (2k + n - 1)! / (n! (2k)! y²ᵏ)), where
    // B₂ₖ / (2k)! = ±2 ζ(2k) / (2π)²ᵏ. The remainder is a part of the first term left out.
    let y = x.clone() + shift;
    let step = (y.clone() * x.half_turn() * 2.0).sqr().recip();
    let (mut factor, mut series) = (step.clone() * f64::from(2 * n + 2), y.recip() * 0.5);
    for k in 1..=terms {
        let share = if k == terms { E::constant(Interval::new(0.0, 1.0)) } else { one.clone() };
        series = series + factor.clone() * x.even_zeta(k) * share;
        let next = f64::from(2 * k) + f64::from(n);
        factor = factor * step.clone() * -(next * (next + 1.0));
    }
    if n == 0 {
        return near + series - y.ln();
    }
    let factorial = (2..=n).fold(one.clone(), |product, k| product * f64::from(k));
    (near + y.powi(-n) * (one / f64::from(n) + series)) * factorial
}
