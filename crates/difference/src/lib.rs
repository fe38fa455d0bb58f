//! Subtracting terms that nearly cancel before they are bounded.
//!
//! Each part of such a sum is split into a *base*, which leaves the small quantities out, and an
//! exact *change*. The bases cancel in rational arithmetic, and the sum of the changes is left.
//!
//! ```
//! use infimum_difference::expr::{Problem, Tape};
//! use infimum_difference::interval::{Interval, Number};
//! use infimum_difference::subtract_first;
//!
//! let domain = [Interval::new(1.0, 4.0)];
//! let problem = Problem::minimize(domain, |x| (x[0] + 1e-9).sqrt() - x[0].sqrt())?;
//! let better = subtract_first(&problem).expect("the roots nearly cancel");
//! let range = Tape::new(better.graph(), 1, &better.formulas()).eval(&domain)[0];
//! assert!(range.is_subset(Interval::new(2.4e-10, 5.1e-10)));
//! # Ok::<(), infimum_difference::expr::ProblemError>(())
//! ```

mod identities;
mod probe;
mod rewrite;
mod split;
#[cfg(test)]
mod tests;

// So that a project needs no other dependency to name the types of this interface.
pub use infimum_expr as expr;
pub use infimum_interval as interval;

pub use rewrite::subtract_first;
