//! A number type for how a value grows or decays as a parameter goes to infinity.

use infimum_interval::{Binary, Enclosure, Interval, Number, Regularity, Special, Unary};

/// An exponential is compared with this power of its argument.
const EXPONENTIAL: i32 = 32;
/// A logarithm is compared with this power of its argument.
const LOGARITHM: f64 = 0.125;

/// A value that, wherever it is defined, lies in `scale * t^power` for each `t ≥ from ≥ 1`.
#[derive(Clone, Copy, Debug)]
pub(super) struct Growth {
    scale: Interval,
    power: f64,
    from: f64,
}

infimum_interval::impl_operators!([] Growth);

impl Growth {
    /// `sign * t^power`, for `t ≥ from ≥ 1`.
    pub fn parameter(sign: f64, power: f64, from: f64) -> Self {
        Self { scale: Interval::point(sign), power, from }
    }

    /// Contains the value for every `t`.
    pub fn range(self) -> Interval {
        self.scale_at(0.0)
    }

    /// The scale that goes with another power.
    fn scale_at(self, power: f64) -> Interval {
        match self.power == power {
            true => self.scale,
            false => {
                let exponent = Interval::point(self.power) - power;
                self.scale * Interval::new(self.from, f64::INFINITY).pow(&exponent)
            }
        }
    }

    /// `scale * t^power`, where `power` encloses the exponent. Only an exact one is kept.
    fn with(self, scale: Interval, power: Interval) -> Self {
        match power.is_point() {
            true => Self { scale, power: power.lo(), ..self },
            false => {
                let t = Interval::new(self.from, f64::INFINITY);
                Self { scale: scale * t.pow(&power), power: 0.0, ..self }
            }
        }
    }

    fn flat(self, range: Interval) -> Self {
        Self { scale: range, power: 0.0, ..self }
    }

    /// For `s > 0` and any `k > 0`, `eˢ ≥ (e s / k)ᵏ`.
    fn exponential(self) -> Self {
        if self.power <= 0.0 || self.scale.contains(0.0) || self.scale.is_empty() {
            return self.flat(self.range().exp());
        }
        let least =
            (Interval::ONE.exp() * self.scale.mig() / f64::from(EXPONENTIAL)).powi(EXPONENTIAL);
        let grown =
            self.with(least.and_above(), Interval::point(self.power) * f64::from(EXPONENTIAL));
        if self.scale.lo() > 0.0 { grown } else { grown.recip() }
    }

    /// `ln(c tᵖ) = ln c + p ln t`, and `0 ≤ ln t ≤ t^ε / (e ε)`.
    fn logarithm(self) -> Self {
        if self.power == 0.0 {
            return self.flat(self.scale.ln());
        }
        let of_t = Interval::ZERO.hull((Interval::ONE.exp() * LOGARITHM).recip());
        self.flat(self.scale.ln()) + self.with(of_t * self.power, Interval::point(LOGARITHM))
    }
}

impl Number for Growth {
    fn constant(value: Interval) -> Self {
        Self { scale: value, power: 0.0, from: 1.0 }
    }

    fn unary(&self, op: Unary) -> Self {
        let raised =
            |exponent: f64| self.with(self.scale.unary(op), Interval::point(self.power) * exponent);
        match op {
            Unary::Neg | Unary::Abs => raised(1.0),
            Unary::Sqr => raised(2.0),
            Unary::Sqrt => raised(0.5),
            Unary::Recip => raised(-1.0),
            Unary::Powi(n) => raised(f64::from(n)),
            Unary::Exp => self.exponential(),
            Unary::Ln => self.logarithm(),
            Unary::Cosh => (self.exponential() + (-*self).exponential()) * 0.5,
            Unary::Sinh if self.power > 0.0 => (self.exponential() - (-*self).exponential()) * 0.5,
            Unary::Special(Special::Cbrt) => {
                self.with(self.scale.cbrt(), Interval::point(self.power) / 3.0)
            }
            Unary::Special(Special::Expm1) if self.power > 0.0 => self.exponential() - 1.0,
            Unary::Special(Special::Log1p) if self.power > 0.0 => (*self + 1.0).logarithm(),
            Unary::Floor if self.power > 0.0 => *self + self.flat(Interval::new(-1.0, 0.0)),
            Unary::Ceil if self.power > 0.0 => *self + self.flat(Interval::new(0.0, 1.0)),
            _ => {
                // Where f(0) = 0 and f is smooth between 0 and u, f(u) = u f'(ξ).
                let between = self.range().hull(Interval::ZERO);
                let value = between.unary(op);
                let is_smooth = op.regularity(&between, &value).lane(0) == Regularity::Smooth;
                let vanishes =
                    self.power < 0.0 && is_smooth && Interval::ZERO.unary(op) == Interval::ZERO;
                match infimum_autodiff::unary_derivative(op, &between, &value).filter(|_| vanishes)
                {
                    Some(slope) => Self { scale: self.scale * slope, ..*self },
                    None => self.flat(self.range().unary(op)),
                }
            }
        }
    }

    fn binary(&self, op: Binary, rhs: &Self) -> Self {
        let from = f64::max(self.from, rhs.from);
        let (a, b) = (Self { from, ..*self }, Self { from, ..*rhs });
        let (p, q) = (Interval::point(a.power), Interval::point(b.power));
        match op {
            // These commute with scaling by a positive number.
            Binary::Add | Binary::Sub | Binary::Min | Binary::Max => {
                let power = f64::max(a.power, b.power);
                Self { scale: a.scale_at(power).binary(op, &b.scale_at(power)), power, from }
            }
            Binary::Mul => a.with(a.scale * b.scale, p + q),
            Binary::Div => a.with(a.scale / b.scale, p - q),
            Binary::Pow if b.power == 0.0 => a.with(a.scale.pow(&b.scale), p * b.scale),
            Binary::Pow if a.scale.lo() > 0.0 => (b * a.logarithm()).exponential(),
            Binary::Pow | Binary::Atan2 => a.flat(a.range().binary(op, &b.range())),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use infimum_testkit::{Formula, Rng};

    #[test]
    fn the_range_holds_the_value_at_every_scale() {
        let mut finite = 0;
        for seed in 0..3000 {
            let rng = &mut Rng::with_seed(seed);
            let size = rng.usize(1..8);
            let formula = Formula::random(rng, 1, size);
            let (sign, power, from) =
                ([1.0, -1.0][rng.usize(..2)], [1, -1][rng.usize(..2)], rng.i32(0..6));
            let range = formula
                .eval(&[Growth::parameter(sign, f64::from(power), 2_f64.powi(from))])
                .range();
            finite += usize::from(range.is_bounded());
            for octaves in [0, 1, 2, 5, 11, 40, 300] {
                let x = sign
                    * (2_f64.powi(from + octaves) * (1.0 + rng.f64()).powi(octaves.min(1)))
                        .powi(power);
                assert!(formula.oracle(&[x]).is_in(range), "{formula} at {x}: {range:?}");
            }
        }
        assert!(finite > 500);
    }
}
