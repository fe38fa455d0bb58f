//! Piecewise-linear functions and special ordered sets, as exact formulas and constraints.
//!
//! ```
//! use infimum_piecewise::expr::Problem;
//! use infimum_piecewise::{OrderedSet, Switches};
//!
//! // At most one of three variables is not 0.
//! let mut problem = Problem::maximize([-1.0..=1.0, -1.0..=1.0, -1.0..=1.0], |x| x[0] - x[1] + x[2])?;
//! let switches = Switches::add_to(&mut problem, vec![OrderedSet::sos1(vec![0, 1, 2])])?;
//! assert_eq!(switches.stated().variables().len(), 3);
//! assert_eq!(switches.complete(&[0.0, -0.5, 0.0]), [0.0, -0.5, 0.0, 0.0, 1.0, 0.0]);
//! # Ok::<(), infimum_piecewise::expr::ProblemError>(())
//! ```

mod capacity;
mod linear;
mod ordered_set;
mod switches;
#[cfg(test)]
mod tests;

// So that a project needs no other dependency to name the types of this interface.
pub use infimum_expr as expr;
pub use infimum_interval as interval;

pub use linear::piecewise_linear;
pub use ordered_set::OrderedSet;
pub use switches::Switches;
