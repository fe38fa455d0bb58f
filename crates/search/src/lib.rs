//! The engine of interval branch and bound: a queue of boxes, threads, and steps.
//!
//! An [`Algorithm`] is a list of [`steps`], or of your own [`Step`]s. A [`Search`] runs it on the
//! boxes of a [`Task`], eight at a time, until each meets a [`Goal`].
//!
//! ```
//! use infimum_search::expr::Problem;
//! use infimum_search::interval::{Interval, Number};
//! use infimum_search::{Algorithm, Goal, Search, Task};
//!
//! let problem = Problem::minimize([Interval::new(0.0, 6.0)], |x| x[0].sin() * x[0])?;
//! let search = Search::solve(Task::new(problem), Algorithm::standard(None), Goal::gap(1e-9));
//! assert!(search.minimum().contains(-4.814_469_889_712_269));
//! assert!(search.remaining().all(|(sides, ..)| (sides[0].mid() - 4.913).abs() < 0.001));
//! # Ok::<(), infimum_search::expr::ProblemError>(())
//! ```
//!
//! The engine knows no constraints: steps enforce them, and a [`FeasibleSet`] proves points.
//! The crate `infimum-optimize` adds limits, independent blocks, reports and checkpoints.

mod algorithm;
mod boxes;
mod context;
mod counts;
pub mod effort;
mod enclosures;
mod engine;
pub mod footprint;
mod goal;
mod incumbent;
mod payoff;
mod piece;
mod standard;
pub mod steps;
mod task;

// So that a project needs no other dependency to name the types of this interface.
pub use infimum_bound as bound;
pub use infimum_expr as expr;
pub use infimum_interval as interval;

pub use algorithm::{Algorithm, cut_of};
pub use boxes::{Boxes, Discarded, Reason};
pub use context::{Context, Step};
pub use counts::Counts;
pub use enclosures::Enclosures;
pub use engine::{Elsewhere, Pace, Recipe, Search};
pub use goal::{Goal, UNBOUNDED_BELOW, is_unbounded};
pub use incumbent::Incumbent;
pub use payoff::Payoff;
pub use piece::{Cut, Note, Order, Piece};
pub use task::{FeasibleSet, Finding, Prover, Task, allowed_near};
