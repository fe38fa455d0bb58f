//! Global optimization with proof.
//!
//! Given a formula and a box, Infimum encloses the global minimum and every minimizer, rounding
//! errors included.
//!
//! ```
//! use infimum::{Number, minimize};
//!
//! let solution = minimize([-10.0..=10.0, -10.0..=10.0], |x| {
//!     (x[0] + 2.0 * x[1] - 7.0).sqr() + (2.0 * x[0] + x[1] - 5.0).sqr()
//! })?;
//! assert!(solution.minimum.contains(0.0));
//! assert!(solution.minimizers[0].region.contains(&[1.0, 3.0]));
//! # Ok::<(), infimum::SolveError>(())
//! ```
//!
//! A [`Solver`] takes tolerances and limits, and [`model`] reads problem files:
//!
//! ```
//! use infimum::{Solver, Status, model::read_minibex};
//!
//! let problem = read_minibex(b"variables x in [0.1, 2]; minimize x*ln(x);")?;
//! let solution = Solver::new().abs_tol(1e-12).rel_tol(0.0).threads(1).solve(&problem)?;
//! assert_eq!(solution.status, Status::Optimal);
//! assert_eq!(format!("{:.6}", solution.minimum), "[-0.36788, -0.367879]");
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! Each module here is a crate that can also be used alone.

// It is public for the binary and the Python package, and may change in any release.
#[cfg(feature = "cli")]
#[doc(hidden)]
pub mod command;

pub use infimum_affine as affine;
pub use infimum_autodiff as autodiff;
#[cfg(feature = "blackbox")]
pub use infimum_blackbox as blackbox;
pub use infimum_bound as bound;
pub use infimum_cases as cases;
pub use infimum_chain as chain;
pub use infimum_checkpoint as checkpoint;
pub use infimum_consistency as consistency;
pub use infimum_constrained as constrained;
pub use infimum_convex as convex;
pub use infimum_diagnose as diagnose;
pub use infimum_difference as difference;
pub use infimum_exact as exact;
pub use infimum_expr as expr;
pub use infimum_fit as fit;
pub use infimum_input as input;
pub use infimum_interval as interval;
pub use infimum_lifted as lifted;
pub use infimum_local as local;
pub use infimum_lp as lp;
pub use infimum_model as model;
#[cfg(feature = "mpi")]
pub use infimum_mpi as mpi;
pub use infimum_newton as newton;
pub use infimum_optimize as optimize;
pub use infimum_pave as pave;
pub use infimum_piecewise as piecewise;
#[cfg(feature = "plot")]
pub use infimum_plot as plot;
pub use infimum_relax as relax;
pub use infimum_roots as roots;
pub use infimum_scalar as scalar;
pub use infimum_search as search;
pub use infimum_singular as singular;
pub use infimum_structure as structure;
pub use infimum_symmetry as symmetry;
pub use infimum_unbounded as unbounded;
pub use infimum_univariate as univariate;
pub use infimum_verify as verify;

pub use infimum_expr::{Expr, Problem};
pub use infimum_interval::{Arithmetic, Comparison, Interval, IntervalBox, Number};
pub use infimum_model::read_file;
pub use infimum_optimize::{Solution, SolveError, Solver, Status};
pub use infimum_pave::{Paver, Paving};
pub use infimum_roots::{RootFinder, Roots};

use std::ops::RangeInclusive;

/// Minimizes `formula` over a box with the default [`Solver`].
///
/// Each `f64` means exactly that binary64 number, and an infinite bound means none.
pub fn minimize(
    domain: impl IntoIterator<Item = RangeInclusive<f64>>,
    formula: impl for<'g> FnOnce(&[Expr<'g>]) -> Expr<'g>,
) -> Result<Solution, SolveError> {
    Solver::new().solve(&Problem::minimize(Vec::from_iter(domain), formula)?)
}

/// Maximizes `formula` over a box with the default [`Solver`], as [`minimize`] minimizes it.
pub fn maximize(
    domain: impl IntoIterator<Item = RangeInclusive<f64>>,
    formula: impl for<'g> FnOnce(&[Expr<'g>]) -> Expr<'g>,
) -> Result<Solution, SolveError> {
    Solver::new().solve(&Problem::maximize(Vec::from_iter(domain), formula)?)
}

/// Runs the Rust examples of the manual.
#[cfg(doctest)]
#[doc = include_str!("../../../README.md")]
#[doc = include_str!("../../../docs/tutorial.md")]
#[doc = include_str!("../../../docs/rust.md")]
#[doc = include_str!("../../../docs/architecture.md")]
struct Manual;
