//! The back end for targets where inari does not compile: the part of its interface that this
//! crate uses, with the same results. The rounding mode is never changed.

mod directed;
#[cfg(all(test, inari))]
mod tests;

use directed::{add_up, div_down, div_up, mul_down, mul_up, sqrt};
use std::ops::{Add, Div, Mul, Neg, Sub};

#[cfg(all(target_arch = "x86", not(target_feature = "sse2")))]
compile_error!("x87 arithmetic rounds twice, so enclosures would be wrong: enable SSE2");

const INF: f64 = f64::INFINITY;

/// The empty set is `[∞, -∞]`. Otherwise `lo ≤ hi`, `lo < ∞` and `hi > -∞`.
#[derive(Clone, Copy, PartialEq)]
pub(crate) struct Interval {
    lo: f64,
    hi: f64,
}

/// The ends must be as [`Interval`] says.
#[inline(always)]
pub(super) const fn between(lo: f64, hi: f64) -> Interval {
    Interval { lo, hi }
}

// No end is NaN, so these can be single instructions, which `f64::min` and `f64::max` are not.
#[inline(always)]
fn lesser(a: f64, b: f64) -> f64 {
    if a < b { a } else { b }
}

#[inline(always)]
fn greater(a: f64, b: f64) -> f64 {
    if a > b { a } else { b }
}

impl TryFrom<(f64, f64)> for Interval {
    type Error = ();

    #[inline]
    fn try_from((lo, hi): (f64, f64)) -> Result<Self, ()> {
        if lo <= hi && lo < INF && hi > -INF { Ok(Self { lo, hi }) } else { Err(()) }
    }
}

impl Interval {
    pub const EMPTY: Self = between(INF, -INF);
    pub const ENTIRE: Self = between(-INF, INF);
    const ZERO: Self = between(0.0, 0.0);

    #[inline]
    pub fn inf(self) -> f64 {
        self.lo
    }

    #[inline]
    pub fn sup(self) -> f64 {
        self.hi + 0.0
    }

    #[inline]
    pub fn mid(self) -> f64 {
        let middle = 0.5 * (self.lo + self.hi);
        match (self.lo == -INF, self.hi == INF) {
            (true, true) => 0.0,
            (true, false) => f64::MIN,
            (false, true) => f64::MAX,
            _ if middle.is_infinite() => 0.5 * self.lo + 0.5 * self.hi,
            _ => middle + 0.0,
        }
    }

    #[inline]
    pub fn wid(self) -> f64 {
        if self.is_empty() { f64::NAN } else { add_up(self.hi, -self.lo) + 0.0 }
    }

    #[inline]
    pub fn rad(self) -> f64 {
        // The middle of the empty set is NaN, and so are both distances.
        let middle = self.mid();
        greater(add_up(middle, -self.lo), add_up(self.hi, -middle))
    }

    #[inline]
    pub fn mag(self) -> f64 {
        if self.is_empty() { f64::NAN } else { self.abs().sup() }
    }

    #[inline]
    pub fn mig(self) -> f64 {
        if self.is_empty() { f64::NAN } else { self.abs().lo }
    }

    #[inline]
    pub fn is_empty(self) -> bool {
        self.lo > self.hi
    }

    #[inline]
    pub fn is_singleton(self) -> bool {
        self.lo == self.hi
    }

    #[inline]
    pub fn is_common_interval(self) -> bool {
        self.lo.is_finite() && self.hi.is_finite()
    }

    #[inline]
    pub fn contains(self, x: f64) -> bool {
        self.lo <= x && x <= self.hi && x.is_finite()
    }

    #[inline]
    pub fn subset(self, other: Self) -> bool {
        other.lo <= self.lo && self.hi <= other.hi
    }

    #[inline]
    pub fn interior(self, other: Self) -> bool {
        let above = other.lo < self.lo || other.lo == -INF;
        let below = self.hi < other.hi || other.hi == INF;
        self.is_empty() || (above && below)
    }

    #[inline]
    pub fn disjoint(self, other: Self) -> bool {
        self.intersection(other).is_empty()
    }

    #[inline]
    pub fn intersection(self, other: Self) -> Self {
        between(greater(self.lo, other.lo), lesser(self.hi, other.hi)).or_empty()
    }

    #[inline]
    pub fn convex_hull(self, other: Self) -> Self {
        between(lesser(self.lo, other.lo), greater(self.hi, other.hi))
    }

    #[inline]
    pub fn min(self, other: Self) -> Self {
        -(-self).max(-other)
    }

    #[inline]
    pub fn max(self, other: Self) -> Self {
        match self.is_empty() || other.is_empty() {
            true => Self::EMPTY,
            false => between(greater(self.lo, other.lo), greater(self.hi, other.hi)),
        }
    }

    #[inline]
    pub fn abs(self) -> Self {
        between(greater(greater(self.lo, -self.hi), 0.0), greater(-self.lo, self.hi))
    }

    pub fn sign(self) -> Self {
        let at = |end: f64| if end == 0.0 { 0.0 } else { end.signum() };
        between(at(self.lo), at(self.hi)).or_empty()
    }

    pub fn floor(self) -> Self {
        between(self.lo.floor(), self.hi.floor())
    }

    pub fn ceil(self) -> Self {
        between(self.lo.ceil(), self.hi.ceil())
    }

    pub fn sqr(self) -> Self {
        let Self { lo, hi } = self.abs();
        if self.is_empty() { self } else { between(mul_down(lo, lo), mul_up(hi, hi)) }
    }

    pub fn sqrt(self) -> Self {
        match self.hi < 0.0 {
            true => Self::EMPTY,
            false => between(sqrt(greater(self.lo, 0.0))[0], sqrt(greater(self.hi, 0.0))[1]),
        }
    }

    pub fn recip(self) -> Self {
        between(1.0, 1.0) / self
    }

    /// `{x : b x = c for some b in self, c in product}`, lower piece first.
    pub fn mul_rev_to_pair(self, product: Self) -> [Self; 2] {
        if self.contains(0.0) && product.contains(0.0) {
            return [Self::ENTIRE, Self::EMPTY];
        }
        if self.lo >= 0.0 || self.hi <= 0.0 {
            return [product / self, Self::EMPTY];
        }
        let (left, right) = (product / between(self.lo, 0.0), product / between(0.0, self.hi));
        if product.lo > 0.0 { [left, right] } else { [right, left] }
    }

    #[inline(always)]
    fn or_empty(self) -> Self {
        if self.is_empty() { Self::EMPTY } else { self }
    }
}

impl Neg for Interval {
    type Output = Self;

    #[inline]
    fn neg(self) -> Self {
        between(-self.hi, -self.lo)
    }
}

impl Add for Interval {
    type Output = Self;

    #[inline]
    fn add(self, other: Self) -> Self {
        match self.is_empty() || other.is_empty() {
            true => Self::EMPTY,
            false => between(-add_up(-self.lo, -other.lo), add_up(self.hi, other.hi)),
        }
    }
}

impl Sub for Interval {
    type Output = Self;

    #[inline]
    fn sub(self, other: Self) -> Self {
        self + -other
    }
}

impl Mul for Interval {
    type Output = Self;

    fn mul(self, other: Self) -> Self {
        if self.is_empty() || other.is_empty() {
            return Self::EMPTY;
        }
        // From here on, an end that is zero only meets finite ones.
        if self == Self::ZERO || other == Self::ZERO {
            return Self::ZERO;
        }
        let (x, y) = if other.lo < 0.0 && other.hi > 0.0 { (other, self) } else { (self, other) };
        let (x, y) = if y.hi <= 0.0 { (-x, -y) } else { (x, y) };
        if y.lo < 0.0 {
            // Both have both signs.
            let lo = lesser(mul_down(x.lo, y.hi), mul_down(x.hi, y.lo));
            return between(lo, greater(mul_up(x.lo, y.lo), mul_up(x.hi, y.hi)));
        }
        let lo = mul_down(x.lo, if x.lo < 0.0 { y.hi } else { y.lo });
        between(lo, mul_up(x.hi, if x.hi > 0.0 { y.hi } else { y.lo }))
    }
}

impl Div for Interval {
    type Output = Self;

    fn div(self, other: Self) -> Self {
        if self.is_empty() || other.is_empty() || other == Self::ZERO {
            return Self::EMPTY;
        }
        let (x, y) = if other.hi <= 0.0 { (-self, -other) } else { (self, other) };
        if y.lo < 0.0 {
            return if x == Self::ZERO { x } else { Self::ENTIRE };
        }
        let lo = match x.lo < 0.0 {
            true if y.lo == 0.0 => -INF,
            true => div_down(x.lo, y.lo),
            false => div_down(x.lo, y.hi),
        };
        let hi = match x.hi > 0.0 {
            true if y.lo == 0.0 => INF,
            true => div_up(x.hi, y.lo),
            false => div_up(x.hi, y.hi),
        };
        between(lo, hi)
    }
}
