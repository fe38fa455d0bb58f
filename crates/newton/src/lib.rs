//! Interval linear algebra, and the operators of Newton, Krawczyk, and Hansen and Sengupta.
//!
//! ```
//! use infimum_newton::expr::Problem;
//! use infimum_newton::interval::{Interval, Number};
//! use infimum_newton::{Operator, System, Verdict};
//!
//! let mut problem = Problem::over([Interval::new(-2.0, 2.0); 2])?;
//! let circle = problem.record(|x| x[0].sqr() + x[1].sqr() - 1.0);
//! let parabola = problem.record(|x| x[0].sqr() - x[1]);
//!
//! // One step of an operator gives a verdict on one box.
//! let mut system = System::new(problem.graph_mut(), 2, &[circle, parabola]);
//! let region = [Interval::new(0.7, 0.9), Interval::new(0.5, 0.7)];
//! assert!(matches!(system.apply(Operator::Krawczyk, &region), Verdict::Unique(_)));
//!
//! // Epsilon-inflation turns a guess into a proof.
//! let root = system.verify_near(&[0.8, 0.6]).expect("a regular root");
//! assert_eq!(format!("{:.6}", root[1]), "[0.618033, 0.618034]");
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! The operators also take plain matrices, as a [`Linearization`]. So does the linear algebra:
//!
//! ```
//! use infimum_interval::Interval;
//! use infimum_newton::{DMatrix, is_positive_definite, solve_linear};
//!
//! let a = DMatrix::from_row_slice(2, 2, &[4.0, 1.0, 1.0, 3.0]).map(|x| Interval::new(x, x + 0.01));
//! assert!(is_positive_definite(&a));
//! let x = solve_linear(&a, &[Interval::point(5.0), Interval::point(4.0)]).expect("regular");
//! assert!(x[0].contains(1.0) && x[0].width() < 0.02);
//! ```

mod bounds;
mod digits;
#[cfg(feature = "serde")]
#[doc(hidden)]
pub mod json;
mod linear;
mod operators;
mod real;
mod system;

// So that a project needs no other dependency to name the types of this interface.
pub use infimum_expr as expr;
pub use infimum_interval as interval;
pub use nalgebra;

pub use digits::{Accuracy, Digits};
pub use linear::{
    gauss_seidel, gaussian_elimination, inverse_midpoint, is_diagonally_dominant,
    is_positive_definite, solve_linear, symmetric_part,
};
pub use nalgebra::DMatrix;
pub use operators::{Linearization, Operator, Preconditioner, Verdict};
pub use real::RealInterval;
pub use system::System;

/// What the crates that build on this one share with it. It may change in any release.
#[doc(hidden)]
pub mod internal {
    pub use crate::bounds::{Bounds, Place};
    pub use crate::linear::elimination::{Budget, Elimination, Pivots, Row, dense, sparse};
    pub use crate::linear::{Definite, transform};
    pub use crate::real::{Tests, common, has_shrunk, inflate};
    pub use crate::system::DENSE_LIMIT;
}
