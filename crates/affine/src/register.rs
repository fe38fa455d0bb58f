//! Coefficients on one instruction set, for forms that run inside a kernel.

use crate::real::sealed::Sealed;
use crate::{Real, Span};
use infimum_interval::simd::Vector;
use infimum_interval::{Batch, BatchOf, Mask};
use std::ops::{Add, Div, Mul, Neg, Sub};

/// The ends of a [`BatchOf`]. It gives the same bits as [`Lanes`](infimum_interval::Lanes).
#[derive(Clone, Copy, Debug)]
pub struct Register<V>(V);

macro_rules! operators {
    ($($trait:ident $method:ident),*) => {$(
        impl<V: Vector> $trait for Register<V> {
            type Output = Self;

            #[inline(always)]
            fn $method(self, other: Self) -> Self {
                Self(self.0.$method(other.0))
            }
        }
    )*};
}

operators!(Add add, Sub sub, Mul mul, Div div);

impl<V: Vector> Neg for Register<V> {
    type Output = Self;

    #[inline(always)]
    fn neg(self) -> Self {
        Self(-self.0)
    }
}

impl<V: Vector> Sealed for Register<V> {
    type Plain = Batch;

    #[inline(always)]
    fn enable<R>(work: impl FnOnce() -> R) -> R {
        V::enable(work)
    }

    #[inline(always)]
    fn to_plain(self) -> <Batch as Span>::Real {
        self.0.into()
    }

    #[inline(always)]
    fn from_plain(plain: <Batch as Span>::Real) -> Self {
        Self(plain.into())
    }
}

impl<V: Vector> Real for Register<V> {
    const ZERO: Self = Self(V::ZERO);

    #[inline(always)]
    fn of(x: f64) -> Self {
        Self(V::splat(x))
    }

    #[inline(always)]
    fn magnitude(self) -> Self {
        Self(self.0.abs())
    }

    #[inline(always)]
    fn round_down(self) -> Self {
        Self(self.0.floor())
    }

    #[inline(always)]
    fn if_at_most(self, other: Self, then: Self, otherwise: Self) -> Self {
        Self(self.0.simd_le(other.0).select(then.0, otherwise.0))
    }

    #[inline(always)]
    fn at_most(self, other: Self) -> Mask {
        self.0.simd_le(other.0).to_mask()
    }

    #[inline(always)]
    fn pick(self, mask: Mask, other: Self) -> Self {
        Self(V::from_mask(mask).select(self.0, other.0))
    }
}

impl<V: Vector> Span for BatchOf<V> {
    type Real = Register<V>;

    #[inline(always)]
    fn between(lo: Register<V>, hi: Register<V>) -> Self {
        Self::new(lo.0, hi.0)
    }

    #[inline(always)]
    fn ends(&self) -> (Register<V>, Register<V>) {
        (Register(self.lo()), Register(self.hi()))
    }
}
