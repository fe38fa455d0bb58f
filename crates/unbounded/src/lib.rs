//! Proved bounds for unbounded variables.
//!
//! Far from the origin, intervals lose all relations between the terms of a formula. The logarithms
//! of their sizes keep them: a product is a linear equation, and a sum can only balance if its
//! largest terms do. [`confine`] refutes `|x| ≥ R` by branching on signs and on the ratios of terms,
//! with a linear program in the logarithms for each branch.
//!
//! ```
//! use infimum_unbounded::expr::Problem;
//! use infimum_unbounded::interval::{Interval, Number};
//! use infimum_unbounded::search::Task;
//! use infimum_unbounded::{Effort, confine};
//!
//! // Where is this at most 0, as it is at (-1, -1)?
//! let plane = [Interval::ENTIRE; 2];
//! let problem = Problem::minimize(plane, |x| (x[0] + x[1]) / (x[0].sqr() + x[1].sqr() + 1.0) + 0.5)?;
//! let sides = confine(&Task::new(problem), &plane, 0.0, &[-1.0; 2], &mut Effort::up_to(u64::MAX));
//! assert!(sides.iter().all(|side| side.mag() <= 8.0));
//! # Ok::<(), infimum_unbounded::expr::ProblemError>(())
//! ```

mod balance;
mod confine;
mod coordinates;
mod effort;
mod form;
mod model;
mod program;
mod refute;
mod region;
mod schedule;
mod slope;
#[cfg(test)]
mod tests;

// So that a project needs no other dependency to name the types of this interface.
pub use infimum_search as search;
pub use infimum_search::{expr, interval};

pub use confine::confine;
pub use effort::Effort;
pub use schedule::Confinement;
