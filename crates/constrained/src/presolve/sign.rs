//! What a constraint requires of its body.

use infimum_expr::{Constraint, NodeId, Problem, Relation};
use infimum_interval::Interval;

/// The sign that a constraint requires of its body.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Sign {
    Negative,
    NotPositive,
    Zero,
}

impl Sign {
    pub fn of(constraint: &Constraint) -> Self {
        match constraint.relation {
            Relation::Equal => Self::Zero,
            Relation::AtMost if constraint.strict => Self::Negative,
            Relation::AtMost => Self::NotPositive,
        }
    }

    /// Whether every number in `value` has this sign.
    pub fn holds_on(self, value: Interval) -> bool {
        match self {
            Self::Negative => value.hi() < 0.0,
            Self::NotPositive => value.hi() <= 0.0,
            Self::Zero => value == Interval::ZERO,
        }
    }

    /// Adds the constraint that `body` has this sign.
    pub fn require(self, problem: &mut Problem, body: NodeId) {
        match self {
            Self::Negative => problem.add_strict_constraint(body),
            Self::NotPositive => problem.add_constraint(body, Relation::AtMost),
            Self::Zero => problem.add_constraint(body, Relation::Equal),
        }
    }
}
