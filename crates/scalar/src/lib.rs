//! One rigorous interval at a time, and the operations of a formula.
//!
//! A function written once for any [`Number`] runs on plain `f64` and on an [`Interval`], whose
//! result contains every value that the function takes, rounding errors included. Each operation
//! also has a [regularity](Unary::regularity) and an [inverse](Unary::contract).
//!
//! ```
//! use infimum_scalar::{Comparison, Interval, Number};
//!
//! // The branch that is not taken need not be defined.
//! fn guarded<N: Number>(x: N) -> N {
//!     x.choose(Comparison::Greater, &N::exact(0.0), &x.gamma(), &N::exact(1.0))
//! }
//!
//! assert_eq!(guarded(4.0), 6.0);
//! assert_eq!(guarded(Interval::ZERO), Interval::ONE);
//! assert_eq!(format!("{:.4}", guarded(Interval::new(1.0, 3.0))), "[0.8856, 2]");
//! ```

mod comparison;
mod convert;
mod decimal;
mod enclosure;
mod float;
mod fraction;
mod interval;
mod inverse;
#[cfg(feature = "mpfr")]
mod mpfr;
mod number;
mod operations;
mod operators;
mod regularity;
#[cfg(feature = "serde")]
mod serialize;
mod special;

pub use comparison::Comparison;
pub use decimal::{Decimal, ParseIntervalError, Rounding, format_decimal};
pub use enclosure::{Enclosure, EnclosurePass};
pub use fraction::convergents;
/// The back end of [`Interval`], on the targets where it compiles. `From` converts both ways.
#[cfg(inari)]
pub use inari;
pub use infimum_simd::Mask;
pub use interval::Interval;
pub use number::{Binary, Number, NumberPass, Unary};
pub use operators::Arithmetic;
pub use regularity::{LaneRegularity, Regularity};
pub use special::{Parity, Special};
// So that a project needs no other dependency to name the types of this interface.
pub use {num_bigint, num_rational};

/// What the other interval types of Infimum share with [`Interval`]. It may change in any version.
#[doc(hidden)]
pub mod internal {
    pub use crate::decimal::lay_out;
    pub use crate::enclosure::all_or_none;
    pub use crate::special::{Precise, range as special_range};
}
