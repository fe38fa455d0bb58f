//! Local minimizers in plain floating point, for a function on a box.
//!
//! | minimizer | needs | suits |
//! | --- | --- | --- |
//! | [`Lbfgs`] | value and gradient together | most uses, and many variables |
//! | [`DampedNewton`] | also the Hessian | few iterations, and the last digits of the point |
//! | [`DogLeg`] | values, and gradients only where it moves to | costly functions, control of the step length |
//! | [`Sqp`] | values and a sparse Jacobian | constraints, in up to a few hundred variables |
//! | [`AugmentedLagrangian`] | the same | constraints, in any number of variables |
//! | [`InteriorPoint`] | also a sparse Hessian | constraints, thousands of variables, and multipliers |
//!
//! Each stays inside the bounds, reads NaN and infinity as "no value here", and takes the same steps
//! on every machine. All but the last land exactly on the active bounds. None proves anything.
//!
//! ```
//! use infimum_local::Lbfgs;
//!
//! // (x - 3)² + (y + 1)² on [0, 2] × [-5, 5]
//! let mut x = [1.0, 1.0];
//! let outcome = Lbfgs::new(2).minimize(&mut x, &[0.0, -5.0], &[2.0, 5.0], |x, gradient| {
//!     gradient[0] = 2.0 * (x[0] - 3.0);
//!     gradient[1] = 2.0 * (x[1] + 1.0);
//!     (x[0] - 3.0).powi(2) + (x[1] + 1.0).powi(2)
//! });
//! assert_eq!(x[0], 2.0);
//! assert!((outcome.value - 1.0).abs() < 1e-14);
//! ```

mod bounds;
mod dogleg;
mod history;
mod interior;
mod lagrangian;
mod lbfgs;
mod ldl;
mod line;
mod model;
mod newton;
mod outcome;
mod sqp;
mod vector;

pub use dogleg::{DogLeg, Need};
pub use interior::{InteriorPoint, SecondOrder, Settings};
pub use lagrangian::AugmentedLagrangian;
pub use lbfgs::Lbfgs;
pub use newton::DampedNewton;
pub use outcome::{Outcome, Stop};
pub use sqp::{Functions, Sqp};
