//! Real, integer and fixed variables.

use infimum_expr::{Constant, NodeId, Problem, Variable};
use infimum_interval::Interval;
use std::collections::BTreeSet;

/// The values that a variable takes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Kind {
    Real,
    /// Its sides have whole ends, and stand for the whole numbers in them.
    Integer,
    /// Its side encloses its one value, and is never changed.
    Fixed,
}

impl Kind {
    /// The kind of each variable. One is fixed if its bounds are the same formula, and that has no
    /// interval constant.
    pub fn all(problem: &Problem) -> Vec<Self> {
        let (graph, variables) = (problem.graph(), problem.variables());
        let value = |variable: &Variable| {
            let [lower, upper] = variable.bound_nodes();
            lower.filter(|_| lower == upper && variable.outer().is_bounded())
        };
        let mut uncertain: BTreeSet<NodeId> = BTreeSet::new();
        for id in graph.reachable(&variables.iter().filter_map(value).collect::<Vec<NodeId>>()) {
            if matches!(graph.leaf(id), Some(Constant::Range(_)))
                || graph.node(id).operands().any(|operand| uncertain.contains(&operand))
            {
                uncertain.insert(id);
            }
        }
        let kind = |variable: &Variable| match value(variable) {
            _ if variable.is_integer() => Self::Integer,
            Some(id) if !uncertain.contains(&id) => Self::Fixed,
            _ => Self::Real,
        };
        variables.iter().map(kind).collect()
    }

    /// The part of `side` that the variable can take.
    pub fn tighten(self, side: Interval) -> Interval {
        if self == Self::Integer {
            Interval::new(side.lo().ceil(), side.hi().floor())
        } else {
            side
        }
    }
}
