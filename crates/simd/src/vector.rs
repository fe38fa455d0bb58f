//! What a kernel can do with its lanes.

use crate::Mask;
use std::fmt::Debug;
use std::ops::{Add, BitAnd, BitOr, BitXor, Div, Mul, Neg, Not, Sub};
use std::ops::{AddAssign, BitAndAssign, MulAssign, SubAssign};
use std::panic::{RefUnwindSafe, UnwindSafe};

/// One `f64` in each lane.
///
/// Its own methods use the instructions that the build's flags allow. So its `mul_add` may round
/// twice, which that of a [`Vector`] never does.
pub type Lanes = wide::f64x8;

/// Instructions that kernels are compiled for. There are values only for those that the processor has.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct InstructionSet(pub(crate) Kind);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[allow(dead_code, reason = "each target has only some")]
pub enum Kind {
    Plain,
    Avx2,
    Avx512,
    Neon,
}

impl InstructionSet {
    /// `plain`, `avx2` (x86-64-v3), `avx512` (as of Ice Lake and Zen 4) or `neon`.
    pub fn name(self) -> &'static str {
        match self.0 {
            Kind::Plain => "plain",
            Kind::Avx2 => "avx2",
            Kind::Avx512 => "avx512",
            Kind::Neon => "neon",
        }
    }

    /// Whether it is only what every processor of the target has, so that multiply-adds may be
    /// fused in software.
    pub const fn is_plain(self) -> bool {
        matches!(self.0, Kind::Plain)
    }
}

/// Work that is written once for every [`Vector`].
pub trait Kernel {
    /// What the work gives.
    type Output;

    /// Does the work. Only code that is inlined here gets the instructions of `V`, so mark this
    /// and what it calls `#[inline(always)]`, or wrap it in [`Vector::enable`].
    fn run<V: Vector>(self) -> Self::Output;
}

/// Keeps other crates from implementing [`Vector`].
pub trait Sealed {}

/// [`Lanes`] on one instruction set that the processor is known to have. It is a transparent
/// wrapper of them.
///
/// Every operation has the same result on every set, up to the sign and payload of a NaN. A
/// comparison gives all bits in the lanes where it holds, which is a NaN, and zero in the others.
#[rustfmt::skip]
pub trait Vector:
    Sealed + Copy + Debug + Default + Send + Sync + UnwindSafe + RefUnwindSafe + 'static
    + From<Lanes> + Into<Lanes>
    + Neg<Output = Self> + Add<Output = Self> + Sub<Output = Self> + Div<Output = Self>
    + Mul<Output = Self> + Mul<f64, Output = Self> + AddAssign + SubAssign + MulAssign
    + Not<Output = Self> + BitAnd<Output = Self> + BitOr<Output = Self> + BitXor<Output = Self>
    + BitAndAssign
{
    /// The set that it uses.
    const SET: InstructionSet;
    /// 0 in every lane.
    const ZERO: Self;
    /// ½ in every lane.
    const HALF: Self;
    /// 1 in every lane.
    const ONE: Self;
    /// 2 in every lane.
    const TWO: Self;
    /// `+∞` in every lane.
    const INFINITY: Self;

    /// Calls `work` in a function that has this set. Mark the closure `#[inline(always)]`.
    fn enable<R>(work: impl FnOnce() -> R) -> R;

    /// `x` in every lane.
    fn splat(x: f64) -> Self;
    /// The comparison that holds in the lanes of `mask`.
    fn from_mask(mask: Mask) -> Self;
    /// The lanes in which this comparison holds.
    fn to_mask(self) -> Mask;
    /// `yes` where this comparison holds, and `no` elsewhere.
    fn select(self, yes: Self, no: Self) -> Self;

    /// `self factor + term`, rounded once.
    fn mul_add(self, factor: Self, term: Self) -> Self;
    /// The greater of the two, and `other` if they are equal or either is NaN.
    fn fast_max(self, other: Self) -> Self;
    /// The lesser of the two, and `other` if they are equal or either is NaN.
    fn fast_min(self, other: Self) -> Self;
    /// The absolute value.
    fn abs(self) -> Self;
    /// The square root.
    fn sqrt(self) -> Self;
    /// The greatest integer that is not above.
    fn floor(self) -> Self;
    /// The least integer that is not below.
    fn ceil(self) -> Self;

    /// Where `self == other`.
    fn simd_eq(self, other: Self) -> Self;
    /// Where `self < other`.
    fn simd_lt(self, other: Self) -> Self;
    /// Where `self <= other`.
    fn simd_le(self, other: Self) -> Self;
    /// Where it is NaN.
    fn is_nan(self) -> Self;

    /// Adds to each lane's bits as an integer, wrapping.
    fn add_to_bits(self, term: u64) -> Self;
    /// Shifts each lane's bits left, by less than 64.
    fn shift_left(self, count: u32) -> Self;
    /// Shifts each lane's bits right, by less than 64, and fills with zeros.
    fn shift_right(self, count: u32) -> Self;

    /// Where `self > other`.
    #[inline(always)]
    fn simd_gt(self, other: Self) -> Self {
        other.simd_lt(self)
    }

    /// Where `self >= other`.
    #[inline(always)]
    fn simd_ge(self, other: Self) -> Self {
        other.simd_le(self)
    }

    /// Where it is neither infinite nor NaN.
    #[inline(always)]
    fn is_finite(self) -> Self {
        self.abs().simd_lt(Self::INFINITY)
    }

    /// Whether this comparison holds in some lane.
    #[inline(always)]
    fn any(self) -> bool {
        self.to_mask() != 0
    }

    /// Whether this comparison holds in every lane.
    #[inline(always)]
    fn all(self) -> bool {
        self.to_mask() == Mask::MAX
    }

    /// `self factor - term`, rounded once.
    #[inline(always)]
    fn mul_sub(self, factor: Self, term: Self) -> Self {
        self.mul_add(factor, -term)
    }

    /// `term - self factor`, rounded once.
    #[inline(always)]
    fn mul_neg_add(self, factor: Self, term: Self) -> Self {
        (-self).mul_add(factor, term)
    }

    /// `self`, negated where `sign` has its sign bit set.
    #[inline(always)]
    fn flipsign(self, sign: Self) -> Self {
        self ^ (sign & Self::splat(-0.0))
    }
}
