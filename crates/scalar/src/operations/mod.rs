//! [`Interval`] as a [`Number`] and an [`Enclosure`].

mod elementary;
mod special;

use crate::enclosure::all_or_none;
use crate::{Binary, Comparison, Enclosure, Interval, Mask, Number, Unary};

crate::impl_arithmetic!(@own [] Interval);

impl Number for Interval {
    #[inline(always)]
    fn constant(value: Interval) -> Self {
        value
    }

    #[inline(always)]
    fn unary(&self, op: Unary) -> Self {
        match op {
            Unary::Neg => Self(-self.0),
            Unary::Sqr => Self(self.0.sqr()),
            Unary::Abs => Self(self.0.abs()),
            _ => elementary::unary(op, *self),
        }
    }

    #[inline(always)]
    fn binary(&self, op: Binary, rhs: &Self) -> Self {
        match op {
            Binary::Add => Self(self.0 + rhs.0),
            Binary::Sub => Self(self.0 - rhs.0),
            Binary::Mul => Self(self.0 * rhs.0),
            Binary::Div => Self(self.0 / rhs.0),
            Binary::Pow => elementary::pow(*self, *rhs),
            Binary::Atan2 => elementary::atan2(*self, *rhs),
            Binary::Min => Self(self.0.min(rhs.0)),
            Binary::Max => Self(self.0.max(rhs.0)),
        }
    }

    fn hypot(&self, rhs: &Self) -> Self {
        // The plain formula is exact where it can be, but overflows and underflows.
        let at = |a: f64, b: f64| elementary::around(pxfm::f_hypot(a, b));
        let rounded = at(self.mig(), rhs.mig()).hull(at(self.mag(), rhs.mag()));
        (self.sqr() + rhs.sqr()).sqrt().intersect(rounded)
    }

    fn round(&self) -> Self {
        Self::new(self.lo().round(), self.hi().round())
    }

    #[inline]
    fn choose(&self, comparison: Comparison, rhs: &Self, then: &Self, otherwise: &Self) -> Self {
        comparison.enclose(&self.binary(Binary::Sub, rhs), then, otherwise)
    }
}

impl Enclosure for Interval {
    #[inline]
    fn meet(&self, other: &Self) -> Self {
        self.intersect(*other)
    }

    #[inline]
    fn join(&self, other: &Self) -> Self {
        self.hull(*other)
    }

    #[inline]
    fn and_above(&self) -> Self {
        Self::new(self.lo(), f64::INFINITY)
    }

    #[inline]
    fn lower_end(&self) -> Self {
        Self::new(self.lo(), f64::max(self.lo(), -f64::MAX))
    }

    #[inline]
    fn select(&self, mask: Mask, other: &Self) -> Self {
        if mask & 1 == 1 { *self } else { *other }
    }

    #[inline]
    fn empty_lanes(&self) -> Mask {
        all_or_none(self.is_empty())
    }

    #[inline]
    fn subset_lanes(&self, other: &Self) -> Mask {
        all_or_none(self.is_subset(*other))
    }

    #[inline]
    fn point_lanes(&self) -> Mask {
        all_or_none(self.is_point())
    }

    #[inline]
    fn above(&self, level: f64) -> Mask {
        all_or_none(!self.is_empty() && self.lo() > level)
    }

    #[inline]
    fn at_least(&self, level: f64) -> Mask {
        all_or_none(!self.is_empty() && self.lo() >= level)
    }

    #[inline]
    fn solve_product(&self, factor: &Self, product: &Self) -> Self {
        let [low, high] = product.div_pair(*factor);
        self.intersect(low).hull(self.intersect(high))
    }
}
