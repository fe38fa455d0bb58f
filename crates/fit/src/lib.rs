//! Curve fitting with proof: a step of the search that uses the structure of a sum of squares.
//!
//! [`LeastSquares`] bounds a box by linearized residuals and a small least-squares problem, on a
//! part of the data first. It cuts only the parameters that do not enter linearly, and finds
//! points by the method of Levenberg and Marquardt. `docs/fits.md` derives it.
//!
//! ```
//! use infimum_fit::LeastSquares;
//! use infimum_fit::search::expr::Problem;
//! use infimum_fit::search::interval::{Interval, Number};
//! use infimum_fit::search::{Algorithm, Goal, Search, Task};
//!
//! // a exp(-k t) + c, where only the rate has bounds.
//! let data = [(0.0, 3.1), (1.0, 1.7), (2.0, 1.3), (3.0, 1.0), (4.0, 1.1), (5.0, 0.9)];
//! let domain = [Interval::ENTIRE, Interval::new(0.01, 10.0), Interval::ENTIRE];
//! let problem = Problem::minimize(domain, |x| {
//!     let squares = data.map(|(t, y)| (x[0] * (x[1] * -t).exp() + x[2] - y).sqr());
//!     squares.into_iter().reduce(|sum, square| sum + square).expect("there are data")
//! })?;
//! let algorithm = Algorithm::standard(None).first_step(|_| LeastSquares::default());
//! let search = Search::solve(Task::new(problem), algorithm, Goal::gap(1e-9));
//! assert!(search.remaining().all(|(sides, ..)| (sides[1].mid() - 1.017).abs() < 0.001));
//! # Ok::<(), infimum_fit::search::expr::ProblemError>(())
//! ```

#[cfg(test)]
mod audit;
mod barrier;
mod blame;
mod cut;
mod descent;
mod dual;
mod fraction;
mod futility;
mod level;
mod loss;
mod model;
mod proposals;
mod rank;
mod relaxation;
mod rows;
mod sample;
mod squares;
mod stages;
mod step;
mod variables;

// So that a project needs no other dependency to name the types of this interface.
pub use infimum_search as search;

pub use step::LeastSquares;
