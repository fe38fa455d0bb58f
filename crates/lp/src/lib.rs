//! A sparse simplex method with warm starts, for the many small programs of a search.
//!
//! A vertex is given by as many *active* bounds and rows as there are columns. So a row that is not
//! active costs one product for each pivot, and adding one needs no new factorization. Any guess at
//! the active set will do for a start: what does not fit is repaired.
//!
//! Tolerances are absolute, so scale columns and rows to a size of about 1. Nothing here is proved.
//! For a few dozen rows whose unknowns are all bounded, a [`DenseProgram`] is quicker.
//!
//! ```
//! use infimum_lp::{Outcome, Program, State};
//!
//! // The least y with y ≥ 1 + x and y ≥ 1 - x.
//! let mut program = Program::new();
//! let free = [f64::NEG_INFINITY, f64::INFINITY];
//! let [x, y] = [0.0, 1.0].map(|cost| program.add_column(cost, free, State::Basic));
//! for sign in [1.0, -1.0] {
//!     program.add_row([(x, sign), (y, 1.0)], [1.0, f64::INFINITY], State::Basic);
//! }
//! assert_eq!(program.solve(f64::INFINITY, 100), Outcome::Optimal);
//! assert_eq!(program.point(), [0.0, 1.0]);
//! assert_eq!(program.multipliers(), [(0, 0.5), (1, 0.5)]);
//! ```

mod dense;
mod dual;
mod factor;
mod lists;
mod primal;
mod program;
mod tolerances;
mod vertex;

pub use dense::DenseProgram;
pub use program::{Outcome, Program, State};
