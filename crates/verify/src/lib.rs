//! Proofs that a box holds exactly one minimizer or one root, and any number of their digits.
//!
//! [`Minimizers`] and [`ConstrainedMinimizers`] prove that a box holds exactly one local minimizer.
//! With the feature `mpfr`, `Refiner` gives roots, minimizers and minima to any number of digits.
//!
//! ```
//! use infimum_verify::Minimizers;
//! use infimum_verify::expr::Problem;
//! use infimum_verify::interval::{Interval, Number};
//!
//! let problem = Problem::minimize([Interval::new(0.0, 6.0)], |x| x[0].sin() * x[0])?;
//! let minimizer = Minimizers::new(&problem).certify(&[Interval::new(4.9, 4.95)]);
//! assert_eq!(format!("{:.6}", minimizer.expect("it is convex there")[0]), "[4.91318, 4.91319]");
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! It also has all of `infimum-newton`, such as [`System`] and [`solve_linear`], and of
//! `infimum-roots`, such as [`RootFinder`].

mod kkt;
mod minimizers;
#[cfg(feature = "mpfr")]
mod refine;

pub use infimum_newton::*;
pub use infimum_roots::*;
pub use kkt::{ConstrainedMinimizers, FirstOrder, Multipliers};
pub use minimizers::{Certificate, Minimizers};
#[cfg(feature = "mpfr")]
pub use refine::{RefinedMinimizer, RefinedMinimum, Refiner, enclose};
