//! Vectors of [`LANES`] numbers that give the same bits on every instruction set.
//!
//! A [`Kernel`] is compiled once for each set of the target, and [`dispatch`] picks one at run
//! time. Multiply-adds are always fused, and `max` and `min` treat NaN in one way.
//!
//! ```
//! use infimum_simd::{Kernel, Lanes, Vector, dispatch};
//!
//! struct Dot<'a>(&'a [Lanes], &'a [Lanes]);
//!
//! impl Kernel for Dot<'_> {
//!     type Output = Lanes;
//!
//!     #[inline(always)]
//!     fn run<V: Vector>(self) -> Lanes {
//!         let mut sum = V::ZERO;
//!         for (&a, &b) in self.0.iter().zip(self.1) {
//!             sum = V::from(a).mul_add(b.into(), sum);
//!         }
//!         sum.into()
//!     }
//! }
//!
//! let x = [3.0, 4.0].map(Lanes::splat);
//! assert_eq!(dispatch(Dot(&x, &x)), Lanes::splat(25.0));
//! ```

mod mask;
mod register;
mod vector;

pub use mask::{LANES, Mask, lanes_of, lanes_where};
pub use register::Baseline;
pub use vector::{InstructionSet, Kernel, Lanes, Vector};

use std::sync::LazyLock;

/// Runs `kernel` with the [active](InstructionSet::active) instruction set.
#[inline(always)]
pub fn dispatch<K: Kernel>(kernel: K) -> K::Output {
    InstructionSet::active().run(kernel)
}

/// Runs scalar code with the active instruction set, in which `f64::mul_add` is no library call.
/// Mark the closure and what it calls `#[inline(always)]`.
#[inline(always)]
pub fn with_active_set<R>(work: impl FnOnce() -> R) -> R {
    struct Scalar<F>(F);

    impl<R, F: FnOnce() -> R> Kernel for Scalar<F> {
        type Output = R;

        #[inline(always)]
        fn run<V: Vector>(self) -> R {
            self.0()
        }
    }

    dispatch(Scalar(work))
}

impl InstructionSet {
    /// The sets that this processor has, the best last.
    pub fn available() -> impl Iterator<Item = Self> {
        register::available().iter().map(|&kind| Self(kind))
    }

    /// The set in use: the one that the environment variable `INFIMUM_SIMD` names, if it is
    /// available, and otherwise the best.
    #[inline(always)]
    pub fn active() -> Self {
        static ACTIVE: LazyLock<InstructionSet> = LazyLock::new(|| {
            let name = std::env::var("INFIMUM_SIMD");
            let named = InstructionSet::available().find(|set| name.as_deref() == Ok(set.name()));
            named.or(InstructionSet::available().last()).unwrap_or(Baseline::SET)
        });
        *ACTIVE
    }

    /// Runs `kernel` with this set.
    #[inline(always)]
    pub fn run<K: Kernel>(self, kernel: K) -> K::Output {
        register::run(self, kernel)
    }
}
