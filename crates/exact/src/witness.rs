//! Upper bounds at real points that are known only to within rounding.

use infimum_expr::{Constraint, Relation};
use infimum_interval::Interval;

/// A proof that a feasible point exists at which the cost is defined.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Witness {
    /// The cost there is at most this.
    pub cost: f64,
    /// The point, to within rounding.
    pub point: Vec<f64>,
}

/// Whether `constraint` holds for each value in `body`.
pub(crate) fn holds(constraint: &Constraint, body: Interval) -> bool {
    !body.is_empty()
        && match constraint.relation {
            Relation::Equal => body == Interval::ZERO,
            Relation::AtMost if constraint.strict => body.hi() < 0.0,
            Relation::AtMost => body.hi() <= 0.0,
        }
}
