//! Orders of growth as a parameter `t` goes to infinity.

use super::coefficient::{Fraction, power};
use infimum_interval::{Enclosure, Interval, Number};

/// Exponents are multiples of the reciprocal of this, which covers roots, short decimals, and days
/// as parts of a year.
const UNIT: i64 = 256 * 9 * 625 * 7 * 73;
/// The greatest exponent of a result. A sum of a few of them is still a binary64 number of units.
const GREATEST: i64 = 10_000 * UNIT;

/// `exp(a t) tᵇ (1 + ln t)ᶜ` for `t ≥ 1`, as `[a, b, c]`. The greater one grows faster.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Monomial([i64; 3]);

impl Monomial {
    pub const ONE: Self = Self([0; 3]);
    pub const EXPONENTIAL: Self = Self([UNIT, 0, 0]);
    pub const PARAMETER: Self = Self([0, UNIT, 0]);
    /// `1 + ln t`, which unlike `ln t` is never 0.
    pub const LOGARITHM: Self = Self([0, 0, UNIT]);
    pub const ROOT_OF_LOGARITHM: Self = Self([0, 0, UNIT / 2]);

    pub fn exponents(self) -> [Fraction; 3] {
        self.0.map(|units| Fraction::new(units, UNIT))
    }

    /// Whether products of a few such monomials can be formed.
    pub fn is_moderate(self) -> bool {
        self.0.iter().all(|units| (-GREATEST..=GREATEST).contains(units))
    }

    pub fn times(self, other: Self) -> Self {
        Self([0, 1, 2].map(|i| self.0[i] + other.0[i]))
    }

    pub fn recip(self) -> Self {
        Self(self.0.map(|units| -units))
    }

    pub fn over(self, other: Self) -> Self {
        self.times(other.recip())
    }

    /// The power, if its exponents are exact and moderate.
    pub fn pow(self, exponent: Fraction) -> Option<Self> {
        let raised = |units: i64| {
            let product = units.checked_mul(*exponent.numer())?;
            (product % exponent.denom() == 0).then(|| product / exponent.denom())
        };
        Some(Self([raised(self.0[0])?, raised(self.0[1])?, raised(self.0[2])?]))
            .filter(|power| power.is_moderate())
    }

    /// Encloses the values for `t`, which must not reach below 1.
    pub fn range(self, t: Interval) -> Interval {
        let [a, b, c] = self.exponents();
        if self.0[0] == 0 && self.0[2] == 0 {
            return power(t, b);
        }
        if self > Self::ONE {
            return self.recip().range(t).recip();
        }
        let [rate, degree, logs] = self.0.map(|units| Interval::point(units as f64) / UNIT as f64);
        let logarithm = t.ln() + 1.0;
        let natural = (rate * t).exp() * power(t, b) * power(logarithm, c);
        let greatest = match *a.numer() {
            // tᵇ = exp(b (1 + ln t)) / exp(b)
            0 if self.0[1] < 0 => peak(degree, logs, logarithm) / degree.exp(),
            0 => natural,
            // 1 ≤ 1 + ln t ≤ t
            _ => peak(rate, degree + logs.max_with(0.0), t),
        };
        natural.intersect(Interval::new(0.0, greatest.hi()))
    }
}

/// Encloses the greatest value of `exp(rate s) s^degree` from the lower end of `s` on, where
/// `rate < 0` and `s > 0`. The function rises up to `-degree / rate`, and falls from there.
fn peak(rate: Interval, degree: Interval, s: Interval) -> Interval {
    let top = s.lower_end().max(&(-degree / rate));
    (rate * top + degree * top.ln()).exp()
}
