//! The operations that are called and not inlined. They are not generic, so only this crate
//! compiles them, once for each instruction set.

use super::{Batch, arithmetic, elementary};
use crate::simd::{InstructionSet, Kernel, Vector};
use crate::{Binary, Interval, Number, Special, Unary};

macro_rules! kernels {
    ($(fn $name:ident<$vector:ident>($($parameter:ident: $type:ty),*) = $result:expr;)*) => {$(
        #[inline(never)]
        pub(super) fn $name<'a>(set: InstructionSet, $($parameter: $type),*) -> Batch {
            struct Call<'a>($($type),*);

            impl Kernel for Call<'_> {
                type Output = Batch;

                #[inline(always)]
                fn run<$vector: Vector>(self) -> Batch {
                    let Self($($parameter),*) = self;
                    $result.into()
                }
            }

            set.run(Call($($parameter),*))
        }
    )*};
}

kernels! {
    fn add<V>(a: &'a Batch, b: &'a Batch) = arithmetic::add::<V>(a.on(), b.on());
    fn sub<V>(a: &'a Batch, b: &'a Batch) = arithmetic::sub::<V>(a.on(), b.on());
    fn mul<V>(a: &'a Batch, b: &'a Batch) = arithmetic::mul::<V>(a.on(), b.on());
    fn unary<V>(op: Unary, x: &'a Batch) = x.on::<V>().unary(op);
    fn binary<V>(op: Binary, a: &'a Batch, b: &'a Batch) = a.on::<V>().binary(op, b.on());
    fn powi<V>(x: &'a Batch, exponent: i32) = arithmetic::powi::<V>(x.on(), exponent);
    fn pow<V>(base: &'a Batch, exponent: &'a Batch) =
        elementary::pow::<V>(base.on(), exponent.on());
    fn elementary<V>(op: Unary, x: &'a Batch) = elementary::unary::<V>(op, x.on());
    fn contract_in_lanes<V>(op: Unary, x: &'a Batch, value: &'a Batch) =
        op.contract_inline(x.on::<V>(), value.on());
    fn solve_product<V>(x: &'a Batch, factor: &'a Batch, product: &'a Batch) =
        arithmetic::solve_product::<V>(x.on(), factor.on(), product.on());
}

/// `op` of each lane by itself, for the operations that have no kernel.
#[inline(never)]
pub(super) fn by_lane(a: &Batch, b: &Batch, op: &dyn Fn(Interval, Interval) -> Interval) -> Batch {
    Batch::from_fn(|lane| op(a.lane(lane), b.lane(lane)))
}

pub(super) fn atan2(y: &Batch, x: &Batch) -> Batch {
    by_lane(y, x, &|y, x| y.atan2(&x))
}

pub(super) fn special(function: Special, x: &Batch) -> Batch {
    by_lane(x, x, &|x, _| x.unary(Unary::Special(function)))
}

#[inline]
pub(super) fn contract(set: InstructionSet, op: Unary, x: &Batch, value: &Batch) -> Batch {
    match op {
        Unary::Special(_) => by_lane(x, value, &|x, value| op.contract(&x, &value)),
        _ => contract_in_lanes(set, op, x, value),
    }
}
