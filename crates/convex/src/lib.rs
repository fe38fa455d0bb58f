//! Convex problems by one local solve and one dual bound, as a step of the common engine.
//!
//! The problem is recognized by [`Convexity`](infimum_relax::Convexity), and its kinks become
//! smooth constraints. An interior point method guesses a point and multipliers. The tangents at
//! that point then bound the cost in interval arithmetic, whatever the guess was.
//!
//! ```
//! use infimum_convex::ConvexSolve;
//! use infimum_convex::expr::Problem;
//! use infimum_convex::interval::{Interval, Number};
//! use infimum_convex::search::{Algorithm, Goal, Search, Task};
//!
//! // The least of a maximum of planes, on the whole plane.
//! let problem = Problem::minimize([Interval::ENTIRE; 2], |x| {
//!     (x[0] + x[1] - 1.0).abs() + (x[0] - x[1]).abs() + (x[0] - 2.0).abs()
//! })?;
//! let algorithm = Algorithm::new().step(|_| ConvexSolve::at_once());
//! let search = Search::solve(Task::new(problem), algorithm, Goal::gap(1e-8));
//! assert!(search.minimum().contains(1.5) && search.counts().cuts == 0);
//! # Ok::<(), infimum_convex::expr::ProblemError>(())
//! ```

mod curvature;
mod ellipsoid;
mod epigraph;
mod probes;
mod program;
mod propagation;
mod recognize;
mod solve;
mod start;
mod stationary;
mod step;
mod sublevel;
mod tangents;
#[cfg(test)]
mod tests;

// So that a project needs no other dependency to name the types of this interface.
pub use infimum_search as search;
pub use infimum_search::{expr, interval};

pub use step::ConvexSolve;
