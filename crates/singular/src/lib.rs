//! Proofs about the roots of a system where Newton's method alone gives none.
//!
//! A [`Block`] is an independent part of a system. [`Block::settle`] rules out a pole in a narrow
//! box, or proves a root at the edge of a function's domain or on a kink. What stays open has a
//! [`Cause`].
//!
//! ```
//! use infimum_singular::expr::Problem;
//! use infimum_singular::interval::{Interval, Number};
//! use infimum_singular::{Block, Settled};
//!
//! let problem = Problem::over([Interval::ENTIRE])?.subject_to(|x| x[0].acos().equals(0.0));
//! let settled = Block::split(&problem)[0].settle(&[Interval::new(1.0 - 1e-12, 1.0)]);
//! assert!(matches!(settled, Some(Settled::Root(root)) if root.enclosure()[0] == Interval::ONE));
//! # Ok::<(), infimum_singular::expr::ProblemError>(())
//! ```

mod block;
mod blowup;
mod cases;
mod cause;
mod conditions;
mod diagnosis;
mod edges;
mod exact;
mod far;
mod integers;
mod poles;
mod rewrite;
mod survey;
mod tables;
mod tighten;

// So that a project needs no other dependency to name the types of this interface.
pub use infimum_expr as expr;
pub use infimum_interval as interval;

pub use block::Block;
pub use cause::Cause;
pub use edges::Settled;
pub use exact::ExactRoot;

/// What the root finder shares with this crate. It may change in any release.
#[doc(hidden)]
pub mod internal {
    pub use crate::blowup::MAX_NODES;
    pub use crate::conditions::Conditions;
    pub use crate::far::FAR;
    pub use crate::integers::{Diophantine, EXACT_BELOW};
    pub use crate::rewrite::{COMPILE_WORK, Section};
    pub use crate::tables::Tables;
    pub use crate::tighten::Sensitivity;
}
