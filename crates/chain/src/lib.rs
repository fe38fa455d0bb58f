//! Dynamic programming over cells, for a sum whose terms link the variables in a thin tree.
//!
//! Each link of the tree keeps the boxes of its few variables that may hold a minimizer, with a
//! lower bound of its part of the sum on each. A round bounds the new boxes, passes minima through
//! the tree, drops the boxes whose best total is above the upper bound, and cuts the promising.
//!
//! The tree is a tree decomposition of the graph of the terms (Bertelè and Brioschi 1972). A
//! [`Portfolio`] runs this beside a branch and bound, and gives most work to whichever is ahead.
//!
//! ```
//! use infimum_chain::Portfolio;
//! use infimum_chain::search::expr::{Problem, Stop};
//! use infimum_chain::search::interval::{Interval, Number};
//! use infimum_chain::search::{Algorithm, Goal, Pace, Search, Task, effort::MILLISECOND};
//!
//! let problem = Problem::minimize([Interval::new(-2.0, 2.0); 30], |x| {
//!     x.windows(2).map(|x| (x[0] * x[1] * 3.0).cos() + (x[0] - x[1]).sqr()).sum()
//! })?;
//! let mut search = Search::new(Task::new(problem), std::sync::Arc::new(Algorithm::standard(None).into()));
//! let (mut portfolio, stop) = (Portfolio::new(true), Stop::new());
//! let slice = Pace { work: MILLISECOND, ..Pace::unlimited(&stop) };
//! while !portfolio.advance(&mut search, Goal::gap(1e-4), &slice).1 {}
//! assert!((search.incumbent().value() + 29.0).abs() < 0.01);
//! # Ok::<(), infimum_chain::search::expr::ProblemError>(())
//! ```

mod bound;
mod branches;
mod chain;
mod choose;
mod cover;
mod joint;
mod link;
mod portfolio;
mod refine;
mod sweep;
#[cfg(test)]
mod tests;
mod tree;

// So that a project needs no other dependency to name the types of this interface.
pub use infimum_search as search;
pub use infimum_search::{expr, interval};

pub use chain::Snapshot;
pub use cover::Cover;
pub use portfolio::Portfolio;
