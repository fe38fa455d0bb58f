//! Constraints as ranges `lower ≤ formula ≤ upper`.

use super::Sum;
use crate::{Graph, NodeId, Relation};
use infimum_interval::{Binary, Unary};
use std::collections::BTreeMap;

/// A formula between constant bounds.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Range {
    /// The formula.
    pub node: NodeId,
    /// The greatest lower bound and the least upper bound, where there are any. They may cross.
    pub bounds: [Option<NodeId>; 2],
    /// The same among the strict bounds alone.
    pub strict: [Option<NodeId>; 2],
}

/// The ranges that allow the same points as `constraints`, each of which is a body, its relation
/// to 0, and whether that is strict. Those that differ only in a factor and a constant become one
/// range, whose formula is scaled as in the first of them.
pub fn ranges(
    graph: &mut Graph,
    constraints: impl IntoIterator<Item = (NodeId, Relation, bool)>,
) -> Vec<Range> {
    // Each range, and the scale of its first term.
    let mut rows: Vec<(Range, NodeId)> = Vec::new();
    let mut known: BTreeMap<Vec<(NodeId, NodeId)>, usize> = BTreeMap::new();
    let one = graph.float(1.0);
    for (body, relation, is_strict) in constraints {
        let Sum { mut constant, mut terms } = Sum::of(graph, body, |_| true);
        if !graph.is_total(constant) {
            (constant, terms) = (graph.float(0.0), vec![(one, body)]);
        }
        let divides = |&scale: &NodeId| {
            graph.exact_value(scale).is_some()
                && graph.fixed_value(scale).is_some_and(|value| !value.contains(0.0))
        };
        let lead = terms.first().map(|&(scale, _)| scale).filter(divides).unwrap_or(one);
        let relative = |&(scale, term)| (graph.binary(Binary::Div, scale, lead), term);
        let index = *known.entry(terms.iter().map(relative).collect()).or_insert_with(|| {
            let node = Sum::build_terms(graph, &terms);
            rows.push((Range { node, bounds: [None; 2], strict: [None; 2] }, lead));
            rows.len() - 1
        });
        let (Range { bounds, strict, .. }, own_lead) = &mut rows[index];
        let is_negative = |id: NodeId| graph.fixed_value(id).is_some_and(|x| x.hi() < 0.0);
        let limits_above = is_negative(lead) == is_negative(*own_lead);
        let (ratio, negated) =
            (graph.binary(Binary::Div, *own_lead, lead), graph.unary(Unary::Neg, constant));
        let value = graph.binary(Binary::Mul, ratio, negated);
        for bounds in [bounds, strict].into_iter().take(1 + usize::from(is_strict)) {
            for (bound, tighter) in bounds.iter_mut().zip([Binary::Max, Binary::Min]) {
                if relation == Relation::Equal || limits_above == (tighter == Binary::Min) {
                    *bound = Some(bound.map_or(value, |old| graph.binary(tighter, old, value)));
                }
            }
        }
    }
    rows.into_iter().map(|(range, _)| range).collect()
}
