//! Rigorous interval arithmetic, one interval at a time or in SIMD batches.
//!
//! A function written once for any [`Number`] runs on plain `f64`, on an [`Interval`], and on a
//! [`Batch`] of [`LANES`] intervals. On intervals the result contains every value that the
//! function takes, rounding errors included.
//!
//! ```
//! use infimum_interval::{Batch, Interval, Number, Regularity, Unary};
//!
//! fn wave<N: Number>(x: N) -> N {
//!     x.sin() * (-x).exp() + 1.0
//! }
//!
//! // Decimals are enclosed, never rounded.
//! let x: Interval = "[0.1, 0.2]".parse()?;
//! assert!(wave(x).contains(wave(0.15)));
//! assert_eq!(format!("{:.4}", wave(x)), "[1.081, 1.18]");
//!
//! // A batch evaluates many intervals at once.
//! let slices = Batch::from_fn(|lane| Interval::new(lane as f64, lane as f64 + 1.0));
//! assert!(wave(slices).lane(3).contains(wave(3.5)));
//!
//! // Points outside a function's domain are ignored, and the regularity says so.
//! let x = Interval::new(-1.0, 4.0);
//! assert_eq!(x.sqrt(), Interval::new(0.0, 2.0));
//! assert_eq!(Unary::Sqrt.regularity(&x, &x.sqrt()).lane(0), Regularity::Unknown);
//! # Ok::<(), infimum_interval::ParseIntervalError>(())
//! ```

mod batch;
mod boxes;
mod cluster;
#[cfg(feature = "mpfr")]
mod mp;
#[cfg(feature = "serde")]
mod serialize;

pub use batch::{Batch, BatchOf};
pub use boxes::{Domain, IntervalBox, assert_sides};
pub use cluster::{Cluster, Member, widest_axis};
pub use infimum_scalar::*;
pub use infimum_simd as simd;
#[cfg(feature = "mpfr")]
pub use mp::MpInterval;
/// The multiprecision library whose `Float` is the end of an [`MpInterval`].
#[cfg(feature = "mpfr")]
pub use rug;
pub use simd::{LANES, Lanes, lanes_of};
