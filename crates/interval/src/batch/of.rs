//! A batch on one instruction set, whose arithmetic is inlined.

use super::outward::{MAX, MIN, max, min};
use super::{Batch, arithmetic, kernels};
use crate::simd::Vector;
use crate::{
    Binary, Comparison, Enclosure, EnclosurePass, Interval, Mask, Number, NumberPass, Unary,
};

/// A [`Batch`] inside a [`Kernel`](crate::simd::Kernel), with the same results. [`Batch::on`] and
/// `into` convert at no cost.
///
/// ```
/// use infimum_interval::simd::{Kernel, Vector, dispatch};
/// use infimum_interval::{Batch, Number};
///
/// struct SumOfSquares<'a>(&'a [Batch]);
///
/// impl Kernel for SumOfSquares<'_> {
///     type Output = Batch;
///
///     #[inline(always)]
///     fn run<V: Vector>(self) -> Batch {
///         let mut sum = *Batch::ZERO.on::<V>();
///         for x in self.0 {
///             sum += x.on::<V>().sqr();
///         }
///         sum.into()
///     }
/// }
///
/// let terms = [3.0, 4.0].map(Batch::exact);
/// assert!(dispatch(SumOfSquares(&terms)).lane(0).contains(25.0));
/// ```
#[derive(Clone, Copy, Debug)]
#[repr(C)]
pub struct BatchOf<V> {
    // A lane is empty when both ends are NaN. Otherwise lo ≤ hi, lo < ∞ and hi > -∞.
    pub(super) lo: V,
    pub(super) hi: V,
}

crate::impl_arithmetic!([V: Vector] BatchOf<V>);

// SAFETY, for each cast: every `Vector` is a transparent wrapper of `Lanes`. So all `BatchOf`,
// and `Batch`, which wraps one, have the same layout and the same valid values.
#[allow(unsafe_code)]
impl<V: Vector> BatchOf<V> {
    #[inline(always)]
    pub(super) fn as_batch(&self) -> &Batch {
        unsafe { &*std::ptr::from_ref(self).cast() }
    }

    #[inline(always)]
    pub(super) fn view(batch: &Batch) -> &Self {
        unsafe { &*std::ptr::from_ref(batch).cast() }
    }

    #[inline(always)]
    pub(super) fn view_all(batches: &mut [Batch]) -> &mut [Self] {
        unsafe { std::slice::from_raw_parts_mut(batches.as_mut_ptr().cast(), batches.len()) }
    }
}

impl<V: Vector> From<BatchOf<V>> for Batch {
    #[inline(always)]
    fn from(batch: BatchOf<V>) -> Self {
        *batch.as_batch()
    }
}

impl<V: Vector> BatchOf<V> {
    /// As [`Batch::new`].
    #[inline(always)]
    pub fn new(lo: V, hi: V) -> Self {
        Self { lo, hi }.emptied(!max(V::splat(MIN), lo).simd_le(min(V::splat(MAX), hi)))
    }

    /// As [`Batch::point`].
    #[inline(always)]
    pub fn point(x: V) -> Self {
        Self::new(x, x)
    }

    /// As [`Batch::lo`].
    #[inline(always)]
    pub fn lo(&self) -> V {
        self.lo
    }

    /// As [`Batch::hi`].
    #[inline(always)]
    pub fn hi(&self) -> V {
        self.hi
    }

    /// As [`Batch::mid`].
    #[inline(always)]
    pub fn mid(&self) -> V {
        // Halving is exact but for subnormals, where any member will do.
        let middle = self.lo * V::HALF + self.hi * V::HALF;
        min(max(middle & middle.is_finite(), self.lo), self.hi)
    }

    /// As [`Batch::width`].
    #[inline(always)]
    pub fn width(&self) -> V {
        self.hi - self.lo
    }

    /// As [`Batch::mag`].
    #[inline(always)]
    pub fn mag(&self) -> V {
        max(-self.lo, self.hi)
    }

    #[inline(always)]
    pub(super) fn entire() -> Self {
        *Batch::ENTIRE.on()
    }

    /// A true comparison has all bits set, which is a NaN.
    #[inline(always)]
    pub(super) fn emptied(self, comparison: V) -> Self {
        Self { lo: self.lo | comparison, hi: self.hi | comparison }
    }

    #[inline(always)]
    pub(super) fn blend(&self, comparison: V, other: &Self) -> Self {
        Self { lo: comparison.select(self.lo, other.lo), hi: comparison.select(self.hi, other.hi) }
    }
}

impl<V: Vector> Number for BatchOf<V> {
    #[inline(always)]
    fn constant(value: Interval) -> Self {
        match value.is_empty() {
            true => *Batch::EMPTY.on(),
            false => Self { lo: V::splat(value.lo()), hi: V::splat(value.hi()) },
        }
    }

    #[inline(always)]
    fn unary(&self, op: Unary) -> Self {
        match op {
            Unary::Neg => arithmetic::neg(self),
            Unary::Sqr => arithmetic::sqr(self),
            Unary::Abs => arithmetic::abs(self),
            Unary::Recip => arithmetic::recip(self),
            Unary::Sqrt => arithmetic::sqrt(self),
            Unary::Floor => Self { lo: self.lo.floor(), hi: self.hi.floor() },
            Unary::Ceil => Self { lo: self.lo.ceil(), hi: self.hi.ceil() },
            Unary::Sign => arithmetic::sign(self),
            Unary::AbsSlope => arithmetic::abs_slope(self),
            Unary::Powi(n) => *kernels::powi(V::SET, self.as_batch(), n).on(),
            Unary::Special(function) => *kernels::special(function, self.as_batch()).on(),
            _ => *kernels::elementary(V::SET, op, self.as_batch()).on(),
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
            Binary::Pow => *kernels::pow(V::SET, self.as_batch(), rhs.as_batch()).on(),
            Binary::Atan2 => *kernels::atan2(self.as_batch(), rhs.as_batch()).on(),
        }
    }

    fn hypot(&self, rhs: &Self) -> Self {
        *kernels::by_lane(self.as_batch(), rhs.as_batch(), &|a, b| a.hypot(&b)).on()
    }

    fn round(&self) -> Self {
        *kernels::by_lane(self.as_batch(), self.as_batch(), &|x, _| x.round()).on()
    }

    #[inline(always)]
    fn choose(&self, comparison: Comparison, rhs: &Self, then: &Self, otherwise: &Self) -> Self {
        comparison.enclose(&self.binary(Binary::Sub, rhs), then, otherwise)
    }

    #[inline(always)]
    fn run_pass(values: &mut [Self], pass: impl NumberPass) {
        V::enable(
            #[inline(always)]
            || pass.run(values),
        );
    }
}

impl<V: Vector> Enclosure for BatchOf<V> {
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
        Self { lo: self.lo, hi: max(V::INFINITY, self.hi) }
    }

    #[inline(always)]
    fn lower_end(&self) -> Self {
        Self { lo: self.lo, hi: max(V::splat(MIN), self.lo) }
    }

    #[inline(always)]
    fn select(&self, mask: Mask, other: &Self) -> Self {
        self.blend(V::from_mask(mask), other)
    }

    #[inline(always)]
    fn empty_lanes(&self) -> Mask {
        self.lo.is_nan().to_mask()
    }

    #[inline(always)]
    fn subset_lanes(&self, other: &Self) -> Mask {
        ((self.lo.simd_ge(other.lo) & self.hi.simd_le(other.hi)) | self.lo.is_nan()).to_mask()
    }

    #[inline(always)]
    fn point_lanes(&self) -> Mask {
        self.lo.simd_eq(self.hi).to_mask()
    }

    #[inline(always)]
    fn above(&self, level: f64) -> Mask {
        self.lo.simd_gt(V::splat(level)).to_mask()
    }

    #[inline(always)]
    fn at_least(&self, level: f64) -> Mask {
        self.lo.simd_ge(V::splat(level)).to_mask()
    }

    #[inline(always)]
    fn solve_product(&self, factor: &Self, product: &Self) -> Self {
        *kernels::solve_product(V::SET, self.as_batch(), factor.as_batch(), product.as_batch()).on()
    }

    #[inline(always)]
    fn contract_compiled(&self, op: Unary, value: &Self) -> Option<Self> {
        Some(*kernels::contract(V::SET, op, self.as_batch(), value.as_batch()).on())
    }

    #[inline(always)]
    fn run_enclosure_pass(values: &mut [Self], pass: impl EnclosurePass) {
        V::enable(
            #[inline(always)]
            || pass.run(values),
        );
    }
}
