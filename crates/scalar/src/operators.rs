//! Every form of the operators, for a [`Number`] and in generic code.

use crate::Number;
use std::iter::{Product, Sum};
use std::ops::{Add, AddAssign, Div, DivAssign, Mul, MulAssign, Neg, Sub, SubAssign};

/// `+ - * /` with `Rhs` on the right, giving an `N`.
pub trait Operators<Rhs, N>:
    Add<Rhs, Output = N> + Sub<Rhs, Output = N> + Mul<Rhs, Output = N> + Div<Rhs, Output = N>
{
}

impl<T, Rhs, N> Operators<Rhs, N> for T where
    T: Add<Rhs, Output = N> + Sub<Rhs, Output = N> + Mul<Rhs, Output = N> + Div<Rhs, Output = N>
{
}

/// `+= -= *= /=` with `Rhs` on the right.
pub trait Assigning<Rhs>:
    AddAssign<Rhs> + SubAssign<Rhs> + MulAssign<Rhs> + DivAssign<Rhs>
{
}

impl<T, Rhs> Assigning<Rhs> for T where
    T: AddAssign<Rhs> + SubAssign<Rhs> + MulAssign<Rhs> + DivAssign<Rhs>
{
}

/// The operators with an `N` or an `f64` on the right, by value or by reference.
pub trait LeftOperand<N, Plain>:
    Operators<N, N>
    + for<'a> Operators<&'a N, N>
    + Operators<f64, Plain>
    + for<'a> Operators<&'a f64, Plain>
{
}

impl<T, N, Plain> LeftOperand<N, Plain> for T where
    T: Operators<N, N>
        + for<'a> Operators<&'a N, N>
        + Operators<f64, Plain>
        + for<'a> Operators<&'a f64, Plain>
{
}

/// Lets a trait promise something of another type `T`. Users of a trait must repeat its `where`
/// clauses, but they inherit the bounds on the associated types of its supertraits.
pub trait Knows<T>: Alias<T, Is = T> {}

impl<T, Any> Knows<T> for Any {}

/// Gives `T` the name of an associated type.
pub trait Alias<T> {
    /// Always `T`.
    type Is;
}

impl<T, Any> Alias<T> for Any {
    type Is = T;
}

/// A [`Number`] on which ordinary Rust compiles in generic code: `f64` and references on either
/// side of an operator, `+=` and its kin, `sum` and `product`.
///
/// `f64` and every number type of these crates have it. For a type of your own, use
/// [`impl_arithmetic!`](crate::impl_arithmetic). Not all of them are `Copy`, so borrow an operand
/// that is used again.
///
/// ```
/// use infimum_scalar::{Arithmetic, Interval};
///
/// fn rosenbrock<N: Arithmetic>(x: &[N]) -> N {
///     x.windows(2).map(|x| 100.0 * (&x[1] - &x[0] * &x[0]).sqr() + (1.0 - &x[0]).sqr()).sum()
/// }
///
/// assert_eq!(rosenbrock(&[1.0, 2.0]), 100.0);
/// assert!(rosenbrock(&[Interval::new(0.9, 1.1); 2]).contains(0.0));
/// ```
pub trait Arithmetic:
    Number
    + LeftOperand<Self, Self>
    + Assigning<Self>
    + for<'a> Assigning<&'a Self>
    + Assigning<f64>
    + for<'a> Assigning<&'a f64>
    + Sum
    + for<'a> Sum<&'a Self>
    + Product
    + for<'a> Product<&'a Self>
    + for<'a> Knows<&'a Self, Is: LeftOperand<Self, Self> + Neg<Output = Self>>
    + Knows<f64, Is: LeftOperand<Self, f64>>
    + for<'a> Knows<&'a f64, Is: LeftOperand<Self, f64>>
{
}

impl Arithmetic for f64 {}

/// Implements `+ - * /`, their assigning forms, negation and `Sum` for a [`Number`], with `f64`
/// on either side. That is the least that the trait needs; [`impl_arithmetic!`](crate::impl_arithmetic)
/// gives every form. Generic parameters go in brackets: `impl_operators!([N: Number] Dual<N>)`.
#[macro_export]
macro_rules! impl_operators {
    ([$($generics:tt)*] $type:ty) => {
        $crate::impl_operators!(@binary [$($generics)*] $type, Add, add, AddAssign, add_assign);
        $crate::impl_operators!(@binary [$($generics)*] $type, Sub, sub, SubAssign, sub_assign);
        $crate::impl_operators!(@binary [$($generics)*] $type, Mul, mul, MulAssign, mul_assign);
        $crate::impl_operators!(@binary [$($generics)*] $type, Div, div, DivAssign, div_assign);

        impl<$($generics)*> ::core::ops::Neg for $type {
            type Output = Self;
            #[inline(always)]
            fn neg(self) -> Self {
                $crate::Number::unary(&self, $crate::Unary::Neg)
            }
        }

        impl<$($generics)*> ::core::iter::Sum for $type {
            fn sum<Terms: Iterator<Item = Self>>(terms: Terms) -> Self {
                terms.reduce(|a, b| a + b).unwrap_or_else(|| $crate::Number::exact(0.0))
            }
        }
    };
    (@binary [$($generics:tt)*] $type:ty, $op:ident, $method:ident, $assign:ident, $assign_method:ident) => {
        impl<$($generics)*> ::core::ops::$op for $type {
            type Output = Self;
            #[inline(always)]
            fn $method(self, rhs: Self) -> Self {
                $crate::Number::binary(&self, $crate::Binary::$op, &rhs)
            }
        }

        impl<$($generics)*> ::core::ops::$assign for $type {
            #[inline(always)]
            fn $assign_method(&mut self, rhs: Self) {
                *self = $crate::Number::binary(&*self, $crate::Binary::$op, &rhs);
            }
        }

        impl<$($generics)*> ::core::ops::$op<f64> for $type {
            type Output = Self;
            #[inline(always)]
            fn $method(self, rhs: f64) -> Self {
                $crate::Number::binary(&self, $crate::Binary::$op, &$crate::Number::exact(rhs))
            }
        }

        impl<$($generics)*> ::core::ops::$op<$type> for f64 {
            type Output = $type;
            #[inline(always)]
            fn $method(self, rhs: $type) -> $type {
                let lhs: $type = $crate::Number::exact(self);
                $crate::Number::binary(&lhs, $crate::Binary::$op, &rhs)
            }
        }
    };
}

/// Implements [`Arithmetic`] for a [`Number`]: all of [`impl_operators!`](crate::impl_operators),
/// the forms with references, `Product`, and an [`Interval`](crate::Interval) on either side as a
/// constant. Generic parameters go in brackets: `impl_arithmetic!([N: Number] Dual<N>)`.
#[macro_export]
macro_rules! impl_arithmetic {
    ([$($generics:tt)*] $type:ty) => {
        $crate::impl_arithmetic!(@own [$($generics)*] $type);
        $crate::impl_arithmetic!(@each interval [$($generics)*] $type);
    };
    (@own [$($generics:tt)*] $type:ty) => {
        $crate::impl_operators!([$($generics)*] $type);
        $crate::impl_arithmetic!(@each borrowed [$($generics)*] $type);

        impl<$($generics)*> $crate::Arithmetic for $type {}

        impl<$($generics)*> ::core::ops::Neg for &$type {
            type Output = $type;
            #[inline(always)]
            fn neg(self) -> $type {
                $crate::Number::unary(self, $crate::Unary::Neg)
            }
        }

        impl<$($generics)*> ::core::iter::Product for $type {
            fn product<Factors: Iterator<Item = Self>>(factors: Factors) -> Self {
                factors.reduce(|a, b| a * b).unwrap_or_else(|| $crate::Number::exact(1.0))
            }
        }

        impl<'item, $($generics)*> ::core::iter::Sum<&'item $type> for $type {
            fn sum<Terms: Iterator<Item = &'item Self>>(terms: Terms) -> Self {
                terms.cloned().sum()
            }
        }

        impl<'item, $($generics)*> ::core::iter::Product<&'item $type> for $type {
            fn product<Factors: Iterator<Item = &'item Self>>(factors: Factors) -> Self {
                factors.cloned().product()
            }
        }
    };
    (@each $rule:ident $generics:tt $type:ty) => {
        $crate::impl_arithmetic!(@$rule $generics $type, Add add AddAssign add_assign);
        $crate::impl_arithmetic!(@$rule $generics $type, Sub sub SubAssign sub_assign);
        $crate::impl_arithmetic!(@$rule $generics $type, Mul mul MulAssign mul_assign);
        $crate::impl_arithmetic!(@$rule $generics $type, Div div DivAssign div_assign);
    };
    // Each operand comes with its type, and with how it becomes a reference to a `$type`.
    (@borrowed $generics:tt $type:ty, $op:ident $method:ident $assign:ident $assign_method:ident) => {
        $crate::impl_arithmetic!(@binary $generics $type, $op $method,
            (value $type, reference &$type) (reference &$type, value $type)
            (reference &$type, reference &$type) (value $type, exact &f64)
            (reference &$type, exact f64) (reference &$type, exact &f64)
            (exact f64, reference &$type) (exact &f64, value $type) (exact &f64, reference &$type));
        $crate::impl_arithmetic!(@assign $generics $type, $op $assign $assign_method,
            (reference &$type) (exact f64) (exact &f64));
    };
    (@interval $generics:tt $type:ty, $op:ident $method:ident $assign:ident $assign_method:ident) => {
        $crate::impl_arithmetic!(@binary $generics $type, $op $method,
            (value $type, constant $crate::Interval) (reference &$type, constant $crate::Interval)
            (value $type, constant &$crate::Interval) (reference &$type, constant &$crate::Interval)
            (constant $crate::Interval, value $type) (constant $crate::Interval, reference &$type)
            (constant &$crate::Interval, value $type) (constant &$crate::Interval, reference &$type));
        $crate::impl_arithmetic!(@assign $generics $type, $op $assign $assign_method,
            (constant $crate::Interval) (constant &$crate::Interval));
    };
    (@binary $generics:tt $type:ty, $op:ident $method:ident, $($operands:tt)*) => {
        $($crate::impl_arithmetic!(@one_binary $generics $type, $op $method $operands);)*
    };
    (@assign $generics:tt $type:ty, $op:ident $assign:ident $method:ident, $($operand:tt)*) => {
        $($crate::impl_arithmetic!(@one_assign $generics $type, $op $assign $method $operand);)*
    };
    (@one_binary [$($generics:tt)*] $type:ty, $op:ident $method:ident ($left:ident $lhs:ty, $right:ident $rhs:ty)) => {
        impl<$($generics)*> ::core::ops::$op<$rhs> for $lhs {
            type Output = $type;
            #[inline(always)]
            fn $method(self, rhs: $rhs) -> $type {
                <$type as $crate::Number>::binary(
                    $crate::impl_arithmetic!(@$left self),
                    $crate::Binary::$op,
                    $crate::impl_arithmetic!(@$right rhs),
                )
            }
        }
    };
    (@one_assign [$($generics:tt)*] $type:ty, $op:ident $assign:ident $method:ident ($right:ident $rhs:ty)) => {
        impl<$($generics)*> ::core::ops::$assign<$rhs> for $type {
            #[inline(always)]
            fn $method(&mut self, rhs: $rhs) {
                let rhs: &Self = $crate::impl_arithmetic!(@$right rhs);
                *self = $crate::Number::binary(&*self, $crate::Binary::$op, rhs);
            }
        }
    };
    (@value $x:expr) => { &$x };
    (@reference $x:expr) => { $x };
    (@exact $x:expr) => { &$crate::Number::exact(*::core::borrow::Borrow::<f64>::borrow(&$x)) };
    (@constant $x:expr) => { &$crate::Number::constant(*::core::borrow::Borrow::<$crate::Interval>::borrow(&$x)) };
}
