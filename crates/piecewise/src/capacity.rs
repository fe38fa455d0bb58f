//! Finding a linear constraint that bounds all members of a set at once, as `Σ λ = 1` does.

use crate::OrderedSet;
use infimum_expr::analysis::Combination;
use infimum_expr::{Node, Problem, Relation};
use infimum_interval::{Interval, Number};
use rustc_hash::FxHashMap;

/// `Σ weight * member ≤ total` at every feasible point, where no member is negative.
#[derive(Clone, Debug)]
pub(crate) struct Capacity {
    /// A positive number for each member, in the set's order.
    pub weights: Vec<f64>,
    pub total: f64,
    /// The relation of the constraint that it comes from.
    pub source: Relation,
}

impl Capacity {
    /// The sum of the bounds that it gives the members.
    fn looseness(&self) -> f64 {
        self.weights.iter().map(|weight| self.total / weight).sum()
    }
}

/// For each set, the tightest capacity that one constraint implies, if there is one.
///
/// Conditions: each member has a lower bound of at least 0 and a positive weight in a linear
/// constraint, and the bounds of the other variables keep their terms from falling without end.
pub(crate) fn capacities(problem: &Problem, sets: &[OrderedSet]) -> Vec<Option<Capacity>> {
    let (graph, variables) = (problem.graph(), problem.variables());
    // A set that lists a variable twice finds too few members, and so no capacity.
    let mut places: FxHashMap<usize, FxHashMap<usize, usize>> = FxHashMap::default();
    for (index, set) in sets.iter().enumerate() {
        for (position, &member) in set.members.iter().enumerate() {
            if variables[member].outer().lo() >= 0.0 {
                places.entry(member).or_default().insert(index, position);
            }
        }
    }
    let mut best: Vec<Option<Capacity>> = vec![None; sets.len()];
    for constraint in problem.constraints().iter().filter(|_| !places.is_empty()) {
        let Some(row) = Combination::<Interval>::of(graph, constraint.body) else { continue };
        let term = |&(weight, id): &(Interval, _)| match graph.node(id) {
            Node::Variable(index) => Some((weight, index as usize)),
            _ => None,
        };
        let Some(terms) = row.terms.iter().map(term).collect::<Option<Vec<_>>>() else { continue };
        let signs: &[f64] =
            if constraint.relation == Relation::Equal { &[1.0, -1.0] } else { &[1.0] };
        for &sign in signs {
            let mut room = Interval::point(0.0) - row.constant * sign;
            let mut found: FxHashMap<usize, Vec<(usize, f64)>> = FxHashMap::default();
            for &(weight, variable) in &terms {
                let weight = weight * sign;
                room -= (weight * variables[variable].outer()).min_with(0.0);
                for (&set, &position) in places.get(&variable).into_iter().flatten() {
                    found.entry(set).or_default().push((position, weight.lo()));
                }
            }
            let total = (room + constraint.allowed_range(graph)).hi().max(0.0);
            for (set, mut weights) in found {
                weights.retain(|&(_, weight)| weight > 0.0);
                weights.sort_unstable_by_key(|&(position, _)| position);
                let weights: Vec<f64> = weights.into_iter().map(|(_, weight)| weight).collect();
                let capacity = Capacity { weights, total, source: constraint.relation };
                let to_beat = || best[set].as_ref().map_or(f64::INFINITY, Capacity::looseness);
                if capacity.weights.len() == sets[set].members.len()
                    && (2.0 * total).is_finite()
                    && capacity.looseness() < to_beat()
                {
                    best[set] = Some(capacity);
                }
            }
        }
    }
    best
}
