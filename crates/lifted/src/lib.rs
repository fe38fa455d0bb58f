//! The lifted linear relaxation (McCormick 1976; Smith and Pantelides 1999), with safe bounds.
//!
//! A [`Lifting`] gives each nonlinear term a column, so that the cost and the constraints are
//! linear. A [`Relaxation`] bounds a [`Node`], which is a box in those columns: it propagates, solves
//! a linear program around the terms, and adds cuts. The program only picks multipliers, and every
//! row, cut and bound is computed in intervals.
//!
//! ```
//! use infimum_lifted::expr::{Problem, Relation};
//! use infimum_lifted::interval::Interval;
//! use infimum_lifted::relax::{Constraints, search::Task};
//! use infimum_lifted::{Effort, Lifting, Relaxation};
//!
//! // The greatest area with x + y ≤ 2.
//! let mut problem = Problem::minimize([Interval::new(0.0, 2.0); 2], |x| -(x[0] * x[1]))?;
//! let sum = problem.record(|x| x[0] + x[1] - 2.0);
//! problem.add_constraint(sum, Relation::AtMost);
//! let cost = problem.cost().expect("there is an objective");
//! let constraints = Constraints::new(&mut problem, cost, usize::MAX);
//! let lifting = Lifting::new(&Task::new(problem), &constraints).expect("it is small");
//! let mut relaxation = Relaxation::new(lifting);
//! let mut root = relaxation.root();
//! relaxation.solve(&mut root, [f64::INFINITY; 2], Effort::Usual);
//! assert!((-2.000_001..=-1.0).contains(&root.lower()));
//! # Ok::<(), infimum_lifted::expr::ProblemError>(())
//! ```

mod convex_part;
mod cuts;
mod effort;
mod envelope;
mod exact;
mod function;
mod lift;
mod mixture;
mod model;
mod node;
mod probing;
mod program;
mod propagate;
mod relaxation;
mod row;
mod separate;
mod table;
#[cfg(test)]
mod tests;
mod tighten;
mod violation;

// So that a project needs no other dependency to name the types of this interface.
pub use infimum_relax as relax;
pub use infimum_relax::{expr, interval};

pub use effort::Effort;
pub use model::Lifting;
pub use node::Node;
pub use relaxation::{Relaxation, Verdict};
