//! Branch and bound under constraints and with integer variables, as steps of the common engine.
//!
//! ```
//! use infimum_constrained::search::expr::{Problem, Relation};
//! use infimum_constrained::search::interval::{Interval, Number};
//! use infimum_constrained::search::{Goal, Search};
//! use infimum_constrained::{Tolerances, algorithm, presolve, task};
//!
//! // The least x + y on a circle.
//! let mut problem = Problem::minimize([Interval::new(-4.0, 4.0); 2], |x| x[0] + x[1])?;
//! let circle = problem.record(|x| x[0].sqr() + x[1].sqr() - 2.0);
//! problem.add_constraint(circle, Relation::Equal);
//! let task = task(presolve(&problem, Tolerances::default())?, usize::MAX);
//! let minimum = Search::solve(task, algorithm(None), Goal::gap(1e-9)).minimum();
//! assert!(minimum.contains(-2.0) && minimum.width() < 1e-8);
//! # Ok::<(), infimum_constrained::search::expr::ProblemError>(())
//! ```

mod algorithm;
mod branching;
mod candidates;
mod descent;
mod doubts;
mod feasible;
mod fritz_john;
mod guess;
mod jacobian;

mod presolve;
mod propagation;
mod strict;
#[cfg(test)]
mod tests;
mod tree;
mod workspace;

// So that a project needs no other dependency to name the types of this interface.
pub use infimum_search as search;
pub use infimum_search::{expr, interval};

pub use algorithm::{algorithm, algorithm_in_few_variables};
pub use feasible::task;
pub use presolve::{Substitution, Tolerances, presolve};
pub use tree::branch_and_cut;
