//! Many intervals at once, rounded to nearest and stepped outward.

mod arithmetic;
mod elementary;
mod lanes;

pub use lanes::{LANES, Lanes, Mask, lanes_of};

use crate::{Binary, Enclosure, Interval, Number, Unary};
use lanes::{INF, MAX, MIN, NEG_INF, ZERO, bits, max, min, spread};

/// [`LANES`] independent intervals, on which one instruction works at once.
///
/// Each result contains the exact one and is a few units in the last place wider than
/// [`Interval`]'s. The rounding mode is never changed.
#[derive(Clone, Copy)]
pub struct Batch {
    // A lane is empty when both ends are NaN. Otherwise lo ≤ hi, lo < ∞ and hi > -∞.
    lo: Lanes,
    hi: Lanes,
}

crate::impl_arithmetic!([] Batch);

impl Batch {
    /// Empty in every lane.
    pub const EMPTY: Self = Self { lo: Lanes::splat(f64::NAN), hi: Lanes::splat(f64::NAN) };
    /// All reals in every lane.
    pub const ENTIRE: Self = Self { lo: NEG_INF, hi: INF };
    /// The point 0 in every lane.
    pub const ZERO: Self = Self { lo: ZERO, hi: ZERO };

    /// The reals from `lo` to `hi` in each lane, as [`Interval::new`] gives them.
    #[inline(always)]
    pub fn new(lo: Lanes, hi: Lanes) -> Self {
        Self { lo, hi }.emptied(!max(MIN, lo).simd_le(min(MAX, hi)))
    }

    /// One number in each lane; empty where it is not finite.
    #[inline(always)]
    pub fn point(x: Lanes) -> Self {
        Self::new(x, x)
    }

    /// The batch whose lane `i` is `lane(i)`.
    #[inline]
    pub fn from_fn(mut lane: impl FnMut(usize) -> Interval) -> Self {
        let mut batch = Self::EMPTY;
        (0..LANES).for_each(|i| batch.set_lane(i, lane(i)));
        batch
    }

    /// The lower ends; NaN where empty.
    #[inline(always)]
    pub fn lo(&self) -> Lanes {
        self.lo
    }

    /// The upper ends; NaN where empty.
    #[inline(always)]
    pub fn hi(&self) -> Lanes {
        self.hi
    }

    /// A finite member near the middle of each lane. On a half-line it is the member nearest 0.
    #[inline(always)]
    pub fn mid(&self) -> Lanes {
        let middle = self.lo.mul_add(Lanes::HALF, self.hi * Lanes::HALF);
        let middle = middle & middle.abs().simd_lt(INF);
        min(max(middle, self.lo), self.hi)
    }

    /// `hi - lo`, rounded to nearest; NaN where empty.
    #[inline(always)]
    pub fn width(&self) -> Lanes {
        self.hi - self.lo
    }

    /// The greatest absolute values; NaN where empty.
    #[inline(always)]
    pub fn mag(&self) -> Lanes {
        max(-self.lo, self.hi)
    }

    /// The sine and the cosine.
    #[inline]
    pub fn sin_cos(&self) -> (Self, Self) {
        elementary::sin_cos(self)
    }

    /// The interval in one lane. Panics unless `lane < LANES`.
    #[inline(always)]
    pub fn lane(&self, lane: usize) -> Interval {
        Interval::new(self.lo.as_array()[lane], self.hi.as_array()[lane])
    }

    /// Replaces the interval in one lane. Panics unless `lane < LANES`.
    #[inline(always)]
    pub fn set_lane(&mut self, lane: usize, x: Interval) {
        let (lo, hi) = if x.is_empty() { (f64::NAN, f64::NAN) } else { (x.lo(), x.hi()) };
        self.lo.as_mut_array()[lane] = lo;
        self.hi.as_mut_array()[lane] = hi;
    }

    /// A true comparison has all bits set, which is a NaN.
    #[inline(always)]
    fn emptied(self, comparison: Lanes) -> Self {
        Self { lo: self.lo | comparison, hi: self.hi | comparison }
    }

    #[inline(always)]
    fn blend(&self, comparison: Lanes, other: &Self) -> Self {
        Self { lo: comparison.select(self.lo, other.lo), hi: comparison.select(self.hi, other.hi) }
    }
}

impl std::fmt::Debug for Batch {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_list().entries((0..LANES).map(|lane| self.lane(lane))).finish()
    }
}

impl Number for Batch {
    #[inline(always)]
    fn constant(value: Interval) -> Self {
        match value.is_empty() {
            true => Self::EMPTY,
            false => Self { lo: Lanes::splat(value.lo()), hi: Lanes::splat(value.hi()) },
        }
    }

    #[inline(always)]
    fn unary(&self, op: Unary) -> Self {
        match op {
            Unary::Neg => Self { lo: -self.hi, hi: -self.lo },
            Unary::Sqr => arithmetic::sqr(self),
            Unary::Abs => arithmetic::abs(self),
            Unary::Recip => arithmetic::recip(self),
            Unary::Sqrt => arithmetic::sqrt(self),
            Unary::Powi(n) => arithmetic::powi(self, n),
            Unary::Floor => Self { lo: self.lo.floor(), hi: self.hi.floor() },
            Unary::Ceil => Self { lo: self.lo.ceil(), hi: self.hi.ceil() },
            Unary::Sign => arithmetic::sign(self),
            Unary::AbsSlope => arithmetic::abs_slope(self),
            _ => elementary::unary(op, self),
        }
    }

    #[inline(always)]
    fn binary(&self, op: Binary, rhs: &Self) -> Self {
        match op {
            Binary::Add => arithmetic::add(self, rhs),
            Binary::Sub => arithmetic::sub(self, rhs),
            Binary::Mul => arithmetic::mul(self, rhs),
            Binary::Div => arithmetic::mul(self, &arithmetic::recip(rhs)),
            Binary::Min => Self { lo: min(self.lo, rhs.lo), hi: min(self.hi, rhs.hi) }
                .emptied(self.lo.is_nan()),
            Binary::Max => Self { lo: max(self.lo, rhs.lo), hi: max(self.hi, rhs.hi) }
                .emptied(self.lo.is_nan()),
            Binary::Pow => elementary::pow(self, rhs),
            Binary::Atan2 => elementary::atan2(self, rhs),
        }
    }
}

impl Enclosure for Batch {
    #[inline(always)]
    fn meet(&self, other: &Self) -> Self {
        // One end takes NaN from each operand, so the comparison sees both.
        let (lo, hi) = (max(self.lo, other.lo), min(other.hi, self.hi));
        Self { lo, hi }.emptied(!lo.simd_le(hi))
    }

    #[inline(always)]
    fn join(&self, other: &Self) -> Self {
        let both = Self { lo: min(self.lo, other.lo), hi: max(self.hi, other.hi) };
        self.blend(other.lo.is_nan(), &both)
    }

    #[inline(always)]
    fn and_above(&self) -> Self {
        Self { lo: self.lo, hi: max(INF, self.hi) }
    }

    #[inline(always)]
    fn lower_end(&self) -> Self {
        Self { lo: self.lo, hi: max(MIN, self.lo) }
    }

    #[inline(always)]
    fn select(&self, mask: Mask, other: &Self) -> Self {
        self.blend(spread(mask), other)
    }

    #[inline(always)]
    fn empty_lanes(&self) -> Mask {
        bits(self.lo.is_nan())
    }

    #[inline(always)]
    fn subset_lanes(&self, other: &Self) -> Mask {
        bits((self.lo.simd_ge(other.lo) & self.hi.simd_le(other.hi)) | self.lo.is_nan())
    }

    #[inline(always)]
    fn point_lanes(&self) -> Mask {
        bits(self.lo.simd_eq(self.hi))
    }

    #[inline(always)]
    fn above(&self, level: f64) -> Mask {
        bits(self.lo.simd_gt(Lanes::splat(level)))
    }

    #[inline(always)]
    fn at_least(&self, level: f64) -> Mask {
        bits(self.lo.simd_ge(Lanes::splat(level)))
    }

    #[inline]
    fn solve_product(&self, factor: &Self, product: &Self) -> Self {
        arithmetic::solve_product(self, factor, product)
    }
}
