//! Contractors for a system of constraints: they shrink a box, and lose no solution.
//!
//! [`Propagation`] takes one rule of a [`Network`] at a time, and [`Shaving`] runs it on slices of
//! the box. The [`PolytopeHull`] of an [`Expansion`] sees all constraints at once. [`stages`] tells
//! which variables of a square system can be settled first.
//!
//! ```
//! use infimum_consistency::expr::Problem;
//! use infimum_consistency::interval::{Interval, Number};
//! use infimum_consistency::{Expansion, PolytopeHull};
//!
//! // Two circles meet on the line x = 0.5, which neither shows alone.
//! let mut region = [Interval::new(-3.0, 3.0); 2];
//! let mut problem = Problem::over(region)?;
//! let circles = [0.0, 1.0].map(|a| problem.record(|x| (x[0] - a).sqr() + x[1].sqr() - 4.0));
//! let expansion = Expansion::new(problem.graph(), &[0, 1], &circles, &[], u64::MAX).expect("small");
//! assert!(PolytopeHull::default().contract(&expansion, &mut region));
//! assert!(region[0].contains(0.5) && region[0].width() < 1e-9);
//! # Ok::<(), infimum_consistency::expr::ProblemError>(())
//! ```

mod forms;
mod network;
mod propagate;
mod shave;
mod taylor;
#[cfg(test)]
mod tests;
mod triangular;

// So that a project needs no other dependency to name the types of this interface.
pub use infimum_expr as expr;
pub use infimum_interval as interval;

pub use network::Network;
pub use propagate::Propagation;
pub use shave::Shaving;
pub use taylor::{Expansion, PolytopeHull};
pub use triangular::{Stage, stages};
