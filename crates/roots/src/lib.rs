//! All roots of a system of equations, with proof.
//!
//! A [`RootFinder`] encloses every root of a system, and proves the regular ones unique.
//!
//! ```
//! use infimum_roots::expr::{Problem, Relation};
//! use infimum_roots::interval::{Interval, Number};
//! use infimum_roots::RootFinder;
//!
//! let mut problem = Problem::over([Interval::new(-2.0, 2.0); 2])?;
//! let circle = problem.record(|x| x[0].sqr() + x[1].sqr() - 1.0);
//! let parabola = problem.record(|x| x[0].sqr() - x[1]);
//! problem.add_constraint(circle, Relation::Equal);
//! problem.add_constraint(parabola, Relation::Equal);
//! let roots = RootFinder::new().solve(&problem)?.roots;
//! assert!(roots.len() == 2 && roots.iter().all(|root| root.unique));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod assign;
mod blur;
mod branches;
mod checkpoint;
mod clusters;
mod contract;
mod finder;
mod horizon;
mod judge;
mod limits;
mod merge;
mod plan;
mod progress;
mod report;
mod root;
mod run;
mod scan;
mod search;
mod sift;
mod slopes;
mod split;
mod state;
mod steps;
mod team;

// So that a project needs no other dependency to name the types of this interface.
pub use infimum_expr as expr;
pub use infimum_interval as interval;

pub use checkpoint::RootsCheckpoint;
pub use finder::{BlockTrace, RootFinder, Roots, RootsError};
pub use infimum_checkpoint::{FileError, FormatError};
pub use infimum_newton::{Accuracy, Digits};
pub use infimum_search::{Discarded, Reason};
pub use infimum_singular::Cause;
#[doc(hidden)]
pub use infimum_singular::{Block, ExactRoot};
pub use limits::Limit;
pub use progress::RootsProgress;
pub use report::RootsReport;
pub use root::Root;
pub use run::{RootsRun, RootsStatus};
