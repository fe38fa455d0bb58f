//! [`Vector`] on `fearless_simd`, for each instruction set of the target.
//!
//! Other crates reach a [`Register`] only as [`Baseline`], or through [`run`] with a set that is
//! [`available`]. So its code never runs on a processor that lacks its instructions.

use crate::Mask;
use crate::vector::{InstructionSet, Kernel, Kind, Lanes, Sealed, Vector};
use fearless_simd::prelude::*;
use fearless_simd::{f64x8, mask64x8, u64x8};
use std::marker::PhantomData;
use std::ops;
use std::panic::{RefUnwindSafe, UnwindSafe};

/// The library's proof that the processor has an instruction set.
pub trait Token: Simd + UnwindSafe + RefUnwindSafe {
    const KIND: Kind;
    const PROOF: Self;
}

#[allow(unused_macros, reason = "some targets have only the fallback")]
macro_rules! token {
    ($type:ty, $set:ident) => {
        impl Token for $type {
            const KIND: Kind = Kind::$set;
            // SAFETY: as the module says, a `Register` only runs on a processor with its set.
            #[allow(unsafe_code)]
            const PROOF: Self = unsafe { Self::assume_supported() };
        }
    };
}

#[cfg(target_arch = "x86_64")]
mod target {
    use super::{Kind, Token};
    use fearless_simd::{Avx2, Avx512, Level, Sse2};

    pub type Lowest = Sse2;

    token!(Sse2, Plain);
    token!(Avx2, Avx2);
    token!(Avx512, Avx512);

    /// Whether the build's flags give everything that the library's `Avx2` stands for.
    macro_rules! baseline {
        ($($feature:literal)*) => {
            #[cfg(all($(target_feature = $feature),*))]
            pub type Baseline = Avx2;
            #[cfg(not(all($(target_feature = $feature),*)))]
            pub type Baseline = Sse2;
        };
    }
    baseline!("avx2" "bmi1" "bmi2" "cmpxchg16b" "f16c" "fma" "lzcnt" "movbe" "popcnt" "xsave");

    pub(crate) fn available() -> &'static [Kind] {
        use Kind::{Avx2, Avx512, Plain};
        match Level::new() {
            level if level.as_avx512().is_some() => &[Plain, Avx2, Avx512],
            level if level.as_avx2().is_some() => &[Plain, Avx2],
            _ => &[Plain],
        }
    }
}

#[cfg(not(target_arch = "x86_64"))]
mod target {
    use super::{Kind, Token};

    pub type Lowest = Baseline;

    #[cfg(all(target_arch = "aarch64", target_feature = "neon"))]
    pub type Baseline = fearless_simd::Neon;
    #[cfg(all(target_arch = "aarch64", target_feature = "neon"))]
    token!(Baseline, Neon);

    #[cfg(not(all(target_arch = "aarch64", target_feature = "neon")))]
    pub type Baseline = fearless_simd::Fallback;
    #[cfg(not(all(target_arch = "aarch64", target_feature = "neon")))]
    impl Token for Baseline {
        const KIND: Kind = Kind::Plain;
        const PROOF: Self = Self::new();
    }

    pub(crate) fn available() -> &'static [Kind] {
        &[Baseline::KIND]
    }
}

pub(crate) use target::available;

/// The best vector that the build's flags allow without a check.
pub type Baseline = Register<target::Baseline>;

#[inline(always)]
pub(crate) fn run<K: Kernel>(set: InstructionSet, kernel: K) -> K::Output {
    match set.0 {
        #[cfg(target_arch = "x86_64")]
        Kind::Avx512 => run_on::<fearless_simd::Avx512, K>(kernel),
        #[cfg(target_arch = "x86_64")]
        Kind::Avx2 => run_on::<fearless_simd::Avx2, K>(kernel),
        _ => run_lowest(kernel),
    }
}

#[inline(always)]
fn run_on<T: Token, K: Kernel>(kernel: K) -> K::Output {
    Register::<T>::enable(
        #[inline(always)]
        || kernel.run::<Register<T>>(),
    )
}

/// Where there is a choice, this stays out of the function that chooses, to keep that one small.
#[cfg_attr(target_arch = "x86_64", inline(never))]
#[cfg_attr(not(target_arch = "x86_64"), inline(always))]
fn run_lowest<K: Kernel>(kernel: K) -> K::Output {
    run_on::<target::Lowest, K>(kernel)
}

#[derive(Clone, Copy, Debug)]
#[repr(transparent)]
pub struct Register<T>(Lanes, PhantomData<T>);

impl<T: Token> Register<T> {
    /// These lanes, in a constant.
    #[inline(always)]
    pub const fn new(lanes: Lanes) -> Self {
        Self(lanes, PhantomData)
    }

    /// The lanes, to read one.
    #[inline(always)]
    pub fn lanes(&self) -> &Lanes {
        &self.0
    }

    /// The lanes, to write one.
    #[inline(always)]
    pub fn lanes_mut(&mut self) -> &mut Lanes {
        &mut self.0
    }

    #[inline(always)]
    fn floats(self) -> f64x8<T> {
        self.0.to_array().simd_into(T::PROOF)
    }

    #[inline(always)]
    fn bits(self) -> u64x8<T> {
        self.floats().bitcast()
    }

    #[inline(always)]
    fn comparison(self) -> mask64x8<T> {
        mask64x8::from_vector(self.floats().bitcast())
    }

    #[inline(always)]
    fn from_floats(floats: f64x8<T>) -> Self {
        Self::new(Lanes::from_array(floats.into()))
    }
}

/// Defines methods that are each a function with the instruction set. The optimizer inlines those,
/// while an unoptimized build, which would run out of stack, does not.
macro_rules! operations {
    ($(fn $name:ident($($parameters:tt)*) = $result:expr;)*) => {$(
        #[inline(always)]
        fn $name($($parameters)*) -> Self {
            Self::enable(#[inline(always)] move || Self::from_floats($result.bitcast()))
        }
    )*};
}

/// On x86-64 the library's `max` and `min` are the instructions, which treat NaN as promised.
const HAS_ORDERED_MAX: bool = cfg!(target_arch = "x86_64");

impl<T: Token> Sealed for Register<T> {}

impl<T: Token> Vector for Register<T> {
    const SET: InstructionSet = InstructionSet(T::KIND);
    const ZERO: Self = Self::new(Lanes::splat(0.0));
    const HALF: Self = Self::new(Lanes::splat(0.5));
    const ONE: Self = Self::new(Lanes::splat(1.0));
    const TWO: Self = Self::new(Lanes::splat(2.0));
    const INFINITY: Self = Self::new(Lanes::splat(f64::INFINITY));

    #[inline(always)]
    fn enable<R>(work: impl FnOnce() -> R) -> R {
        T::PROOF.vectorize(work)
    }

    #[inline(always)]
    fn to_mask(self) -> Mask {
        Self::enable(
            #[inline(always)]
            move || self.comparison().to_bitmask() as Mask,
        )
    }

    operations! {
        fn splat(x: f64) = f64x8::splat(T::PROOF, x);
        fn from_mask(mask: Mask) = mask64x8::from_bitmask(T::PROOF, mask.into()).to_vector();
        fn select(self, yes: Self, no: Self) = self.comparison().select(yes.floats(), no.floats());
        fn mul_add(self, factor: Self, term: Self) = match T::KIND {
            Kind::Plain => Self::new(fused(&self.0, &factor.0, &term.0)).floats(),
            _ => self.floats().mul_add_precise(factor.floats(), term.floats()),
        };
        fn fast_max(self, other: Self) = match HAS_ORDERED_MAX {
            true => self.floats().max(other.floats()),
            false => self.simd_gt(other).select(self, other).floats(),
        };
        fn fast_min(self, other: Self) = match HAS_ORDERED_MAX {
            true => self.floats().min(other.floats()),
            false => self.simd_lt(other).select(self, other).floats(),
        };
        fn abs(self) = self.floats().abs();
        fn sqrt(self) = self.floats().sqrt();
        fn floor(self) = self.floats().floor();
        fn ceil(self) = self.floats().ceil();
        fn simd_eq(self, other: Self) = self.floats().simd_eq(other.floats()).to_vector();
        fn simd_lt(self, other: Self) = self.floats().simd_lt(other.floats()).to_vector();
        fn simd_le(self, other: Self) = self.floats().simd_le(other.floats()).to_vector();
        fn is_nan(self) = self.floats().is_nan().to_vector();
        fn add_to_bits(self, term: u64) = self.bits() + term;
        fn shift_left(self, count: u32) = self.bits() << count;
        fn shift_right(self, count: u32) = self.bits() >> count;
    }
}

/// The multiply-add of the plain set. It is too long to inline.
#[inline(never)]
fn fused(a: &Lanes, b: &Lanes, c: &Lanes) -> Lanes {
    let [a, b, c] = [a, b, c].map(|&lanes| Baseline::new(lanes).floats());
    Baseline::from_floats(a.mul_add_precise(b, c)).0
}

macro_rules! operators {
    ($($trait:ident $method:ident $view:ident $(, $assign:ident $assign_method:ident)?;)*) => {$(
        impl<T: Token> ops::$trait for Register<T> {
            type Output = Self;
            operations!(fn $method(self, other: Self) = self.$view().$method(other.$view()););
        }
        $(impl<T: Token> ops::$assign for Register<T> {
            #[inline(always)]
            fn $assign_method(&mut self, other: Self) {
                *self = ops::$trait::$method(*self, other);
            }
        })?
    )*};
}

operators! {
    Add add floats, AddAssign add_assign;
    Sub sub floats, SubAssign sub_assign;
    Mul mul floats, MulAssign mul_assign;
    Div div floats;
    BitAnd bitand bits, BitAndAssign bitand_assign;
    BitOr bitor bits;
    BitXor bitxor bits;
}

impl<T: Token> ops::Mul<f64> for Register<T> {
    type Output = Self;
    operations!(fn mul(self, factor: f64) = self.floats() * factor;);
}

impl<T: Token> ops::Neg for Register<T> {
    type Output = Self;
    operations!(fn neg(self) = -self.floats(););
}

impl<T: Token> ops::Not for Register<T> {
    type Output = Self;
    operations!(fn not(self) = !self.bits(););
}

impl<T: Token> Default for Register<T> {
    #[inline(always)]
    fn default() -> Self {
        Self::ZERO
    }
}

impl<T: Token> From<Lanes> for Register<T> {
    #[inline(always)]
    fn from(lanes: Lanes) -> Self {
        Self::new(lanes)
    }
}

impl<T: Token> From<Register<T>> for Lanes {
    #[inline(always)]
    fn from(register: Register<T>) -> Self {
        register.0
    }
}
