//! Constraints that have no gradient where they hold, restated as equations that have one.

use super::sign::Sign;
use infimum_expr::analysis::Sum;
use infimum_expr::{Graph, Node, NodeId};
use infimum_interval::Unary;

/// The conditions `f = 0` for each `f` in `Σ c f² = 0` or `Σ c f² ≤ 0`, or else the condition itself.
/// Any positive even power or an absolute value may stand for the square.
///
/// Conditions: there is no constant, and each `c` is proved positive, or in an equation each
/// negative. The `f` have the domain of the sum.
pub(super) fn without_squares(
    graph: &mut Graph,
    (body, sign): (NodeId, Sign),
) -> Vec<(NodeId, Sign)> {
    let is_flat = |id: NodeId| match graph.node(id) {
        Node::Unary(Unary::Sqr | Unary::Abs, base) => Some(base),
        Node::Unary(Unary::Powi(n), base) if n > 0 && n % 2 == 0 => Some(base),
        _ => None,
    };
    let bases: Vec<(NodeId, NodeId)> =
        graph.reachable(&[body]).into_iter().filter_map(|id| Some((id, is_flat(id)?))).collect();
    if bases.is_empty() || sign == Sign::Negative {
        return vec![(body, sign)];
    }
    let Sum { constant, terms } = Sum::of(graph, body, |_| true);
    let all_have = |wanted: f64| {
        terms.iter().all(|&(scale, _)| {
            let value = graph.fixed_value(scale).filter(|_| graph.is_total(scale));
            value.is_some_and(|value| wanted * value.lo() > 0.0 && wanted * value.hi() > 0.0)
        })
    };
    let vanishes = graph.as_float(constant) == Some(0.0)
        && (all_have(1.0) || sign == Sign::Zero && all_have(-1.0));
    let equation = |&(_, term): &(NodeId, NodeId)| {
        Some((bases[bases.binary_search_by_key(&term, |&(id, _)| id).ok()?].1, Sign::Zero))
    };
    let equations: Option<Vec<_>> = terms.iter().map(equation).collect();
    equations.filter(|_| vanishes).unwrap_or_else(|| vec![(body, sign)])
}
