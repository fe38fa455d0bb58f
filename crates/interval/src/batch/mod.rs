//! Many intervals at once, rounded to nearest and stepped outward.

mod arithmetic;
mod elementary;
mod kernels;
mod of;
mod outward;

pub use of::BatchOf;

use crate::simd::{Baseline, InstructionSet, Kernel, Lanes, Vector, dispatch};
use crate::{
    Binary, Comparison, Enclosure, EnclosurePass, Interval, LANES, Mask, Number, NumberPass, Unary,
};

/// Whether the build's flags give a fused multiply-add, so that arithmetic can be inlined anywhere.
const IS_INLINED: bool = !Baseline::SET.is_plain();

/// [`LANES`] independent intervals, on which one instruction works at once.
///
/// Each result contains the exact one and is a few units in the last place wider than
/// [`Interval`]'s. The rounding mode is never changed. The instructions are
/// [chosen at run time](crate::simd).
#[derive(Clone, Copy)]
#[repr(transparent)]
pub struct Batch(BatchOf<Baseline>);

crate::impl_arithmetic!([] Batch);

impl Batch {
    /// Empty in every lane.
    pub const EMPTY: Self = Self::splat(f64::NAN, f64::NAN);
    /// All reals in every lane.
    pub const ENTIRE: Self = Self::splat(f64::NEG_INFINITY, f64::INFINITY);
    /// The point 0 in every lane.
    pub const ZERO: Self = Self::splat(0.0, 0.0);

    const fn splat(lo: f64, hi: f64) -> Self {
        Self(BatchOf { lo: Baseline::new(Lanes::splat(lo)), hi: Baseline::new(Lanes::splat(hi)) })
    }

    /// The reals from `lo` to `hi` in each lane, as [`Interval::new`] gives them.
    #[inline(always)]
    pub fn new(lo: Lanes, hi: Lanes) -> Self {
        Self(BatchOf::new(lo.into(), hi.into()))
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
        self.0.lo.into()
    }

    /// The upper ends; NaN where empty.
    #[inline(always)]
    pub fn hi(&self) -> Lanes {
        self.0.hi.into()
    }

    /// A finite member near the middle of each lane. On a half-line it is the member nearest 0.
    #[inline(always)]
    pub fn mid(&self) -> Lanes {
        self.0.mid().into()
    }

    /// `hi - lo`, rounded to nearest; NaN where empty.
    #[inline(always)]
    pub fn width(&self) -> Lanes {
        self.0.width().into()
    }

    /// The greatest absolute values; NaN where empty.
    #[inline(always)]
    pub fn mag(&self) -> Lanes {
        self.0.mag().into()
    }

    /// The sine and the cosine.
    #[inline]
    pub fn sin_cos(&self) -> (Self, Self) {
        (self.sin(), self.cos())
    }

    /// The same batch, for use in a [`Kernel`](crate::simd::Kernel).
    #[inline(always)]
    pub fn on<V: Vector>(&self) -> &BatchOf<V> {
        BatchOf::view(self)
    }

    /// The interval in one lane. Panics unless `lane < LANES`.
    #[inline(always)]
    pub fn lane(&self, lane: usize) -> Interval {
        Interval::new(self.0.lo.lanes().as_array()[lane], self.0.hi.lanes().as_array()[lane])
    }

    /// Replaces the interval in one lane. Panics unless `lane < LANES`.
    #[inline(always)]
    pub fn set_lane(&mut self, lane: usize, x: Interval) {
        let (lo, hi) = if x.is_empty() { (f64::NAN, f64::NAN) } else { (x.lo(), x.hi()) };
        self.0.lo.lanes_mut().as_mut_array()[lane] = lo;
        self.0.hi.lanes_mut().as_mut_array()[lane] = hi;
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
        Self(BatchOf::constant(value))
    }

    #[inline(always)]
    fn unary(&self, op: Unary) -> Self {
        match op {
            Unary::Neg => Self(-self.0),
            Unary::Abs => Self(self.0.abs()),
            Unary::Sqr | Unary::Recip | Unary::Sqrt if IS_INLINED => Self(self.0.unary(op)),
            _ => kernels::unary(InstructionSet::active(), op, self),
        }
    }

    #[inline(always)]
    fn binary(&self, op: Binary, rhs: &Self) -> Self {
        match op {
            _ if IS_INLINED => Self(self.0.binary(op, &rhs.0)),
            Binary::Add => kernels::add(InstructionSet::active(), self, rhs),
            Binary::Sub => kernels::sub(InstructionSet::active(), self, rhs),
            Binary::Mul => kernels::mul(InstructionSet::active(), self, rhs),
            _ => kernels::binary(InstructionSet::active(), op, self, rhs),
        }
    }

    fn hypot(&self, rhs: &Self) -> Self {
        Self(self.0.hypot(&rhs.0))
    }

    fn round(&self) -> Self {
        Self(self.0.round())
    }

    #[inline]
    fn choose(&self, comparison: Comparison, rhs: &Self, then: &Self, otherwise: &Self) -> Self {
        comparison.enclose(&self.binary(Binary::Sub, rhs), then, otherwise)
    }

    #[inline(always)]
    fn run_pass(values: &mut [Self], pass: impl NumberPass) {
        dispatch(OnNumbers(pass, values));
    }
}

impl Enclosure for Batch {
    #[inline(always)]
    fn meet(&self, other: &Self) -> Self {
        Self(self.0.meet(&other.0))
    }

    #[inline(always)]
    fn join(&self, other: &Self) -> Self {
        Self(self.0.join(&other.0))
    }

    #[inline(always)]
    fn and_above(&self) -> Self {
        Self(self.0.and_above())
    }

    #[inline(always)]
    fn lower_end(&self) -> Self {
        Self(self.0.lower_end())
    }

    #[inline(always)]
    fn select(&self, mask: Mask, other: &Self) -> Self {
        Self(self.0.select(mask, &other.0))
    }

    #[inline(always)]
    fn empty_lanes(&self) -> Mask {
        self.0.empty_lanes()
    }

    #[inline(always)]
    fn subset_lanes(&self, other: &Self) -> Mask {
        self.0.subset_lanes(&other.0)
    }

    #[inline(always)]
    fn point_lanes(&self) -> Mask {
        self.0.point_lanes()
    }

    #[inline(always)]
    fn above(&self, level: f64) -> Mask {
        self.0.above(level)
    }

    #[inline(always)]
    fn at_least(&self, level: f64) -> Mask {
        self.0.at_least(level)
    }

    #[inline(always)]
    fn solve_product(&self, factor: &Self, product: &Self) -> Self {
        kernels::solve_product(InstructionSet::active(), self, factor, product)
    }

    #[inline(always)]
    fn contract_compiled(&self, op: Unary, value: &Self) -> Option<Self> {
        Some(kernels::contract(InstructionSet::active(), op, self, value))
    }

    #[inline(always)]
    fn run_enclosure_pass(values: &mut [Self], pass: impl EnclosurePass) {
        dispatch(OnEnclosures(pass, values));
    }
}

struct OnNumbers<'a, P>(P, &'a mut [Batch]);

impl<P: NumberPass> Kernel for OnNumbers<'_, P> {
    type Output = ();

    #[inline(always)]
    fn run<V: Vector>(self) {
        self.0.run(BatchOf::<V>::view_all(self.1));
    }
}

struct OnEnclosures<'a, P>(P, &'a mut [Batch]);

impl<P: EnclosurePass> Kernel for OnEnclosures<'_, P> {
    type Output = ();

    #[inline(always)]
    fn run<V: Vector>(self) {
        self.0.run(BatchOf::<V>::view_all(self.1));
    }
}
