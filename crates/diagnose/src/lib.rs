//! Why a search stopped short of its tolerance, and what to try.
//!
//! [`Evidence`] gathers the boxes that hold the lower bound down, and its [`Diagnosis`] names a
//! [`Cause`]. That is a judgement, not a proof: no enclosure depends on it.
//!
//! ```
//! use infimum_diagnose::expr::Problem;
//! use infimum_diagnose::interval::{Interval, Number};
//! use infimum_diagnose::search::{Algorithm, Goal, Search, Task};
//! use infimum_diagnose::{Cause, Evidence, Limit};
//!
//! let problem = Problem::minimize([Interval::new(1.0, 2.0)], |x| x[0].tan())?;
//! let goal = Goal::gap(1e-6);
//! let search = Search::solve(Task::new(problem.clone()), Algorithm::standard(None), goal);
//! let mut evidence = Evidence::new(&problem, Limit::Precision, search.minimum(), goal);
//! evidence.add(&search, &[0], search.minimum().lo());
//! let diagnosis = evidence.diagnosis();
//! assert!(diagnosis.cause == Cause::Singularity && diagnosis.hint.contains("1.5708"));
//! # Ok::<(), infimum_diagnose::expr::ProblemError>(())
//! ```

mod cause;
mod dive;
mod evidence;
mod formula;
mod judge;
mod limit;
mod words;

// So that a project needs no other dependency to name the types of this interface.
pub use infimum_search as search;
pub use infimum_search::{expr, interval};

pub use cause::{Cause, Diagnosis};
pub use dive::Dive;
pub use evidence::Evidence;
pub use limit::Limit;
