//! Formulas in exact arithmetic, and upper bounds at points that are no binary64 numbers.
//!
//! An [`Expander`] writes a formula as a [`Polynomial`] with rational coefficients, and knows the
//! exact values of roots, logarithms and angles. [`witness_near`] proves a bound at a real point
//! near a guess: one with simple coordinates, or one where the operand of a cusp changes sign.
//! [`consequences`] finds the equations that a system implies by polynomial elimination.
//!
//! ```
//! use infimum_exact::expr::Problem;
//! use infimum_exact::interval::{Interval, Number};
//! use infimum_exact::search::Task;
//! use infimum_exact::witness_near;
//!
//! // At each binary64 number this is above 1e-4.
//! let cusp = Problem::minimize([Interval::new(0.0, 2.0)], |x| (x[0].sqr() - 2.0).abs().powf(0.25))?;
//! let witness = witness_near(&Task::new(cusp), &[1.414], &mut 0).expect("it is defined there");
//! assert!(witness.cost == 0.0 && (witness.point[0] - 2.0_f64.sqrt()).abs() < 1e-15);
//! # Ok::<(), infimum_exact::expr::ProblemError>(())
//! ```

mod angles;
mod consequences;
mod crossing;
mod expander;
mod ideal;
mod linear;
mod near;
mod polynomial;
mod quotient;
mod schedule;
mod simple;
mod special;
#[cfg(test)]
mod tests;
mod witness;

// So that a project needs no other dependency to name the types of this interface.
pub use infimum_search as search;
pub use infimum_search::{expr, interval};

pub use consequences::consequences;
pub use expander::Expander;
pub use linear::{Echelon, ExactSum};
pub use near::witness_near;
pub use polynomial::{Monomial, Polynomial};
pub use schedule::ExactPoints;
pub use simple::{SLOWDOWN, at_simple_point, fraction_near};
pub use witness::Witness;
