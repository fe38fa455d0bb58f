//! Global optimization with proof, by interval branch and bound.
//!
//! A [`Solver`] encloses the global minimum of a [`Problem`](infimum_expr::Problem), and returns
//! boxes that contain every global minimizer.
//!
//! ```
//! use infimum_expr::Problem;
//! use infimum_interval::{Interval, Number};
//! use infimum_optimize::{Solver, Status};
//!
//! let domain = [Interval::new(-5.0, 5.0); 2];
//! let problem = Problem::minimize(&domain, |x| (x[0].sqr() - 2.0).sqr() + (x[1] - x[0]).sqr())?;
//! let solution = Solver::new().abs_tol(1e-9).solve(&problem)?;
//!
//! assert_eq!(solution.status, Status::Optimal);
//! assert!(solution.minimum.contains(0.0));
//! assert_eq!(solution.minimizers.len(), 2);
//! assert!(solution.minimizers[1].region.width() < 1e-6);
//! # Ok::<(), infimum_optimize::SolveError>(())
//! ```
//!
//! The search is one loop over small parts. An [`Algorithm`] picks them from [`steps`], or takes
//! your own [`Step`].

mod checkpoint;
mod duals;
mod error;
mod report;
mod run;
mod solution;
mod solver;

// So that a project needs no other dependency to name the types of this interface.
pub use infimum_bound as bound;
pub use infimum_expr as expr;
pub use infimum_interval as interval;
pub use infimum_search as search;
pub use infimum_verify as verify;

#[cfg(feature = "papers")]
pub use infimum_papers as papers;
pub use infimum_search::{
    Algorithm, Boxes, Context, Counts, Discarded, Enclosures, Order, Reason, Step, Task, steps,
};

pub use checkpoint::{Checkpoint, CheckpointError};
pub use error::SolveError;
pub use infimum_checkpoint::FormatError;
pub use infimum_diagnose::{Cause, Diagnosis, Limit};
pub use report::Report;
pub use run::{Progress, Run, team};
pub use solution::{Duals, Factor, Minimizer, Solution, Status, Trace};
pub use solver::Solver;
