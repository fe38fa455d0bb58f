//! Deciding whether a problem is worth a convex solve. No proof rests on this.

use infimum_expr::analysis::Combination;
use infimum_expr::{Graph, Node, NodeId, Relation};
use infimum_relax::Convexity;
use infimum_search::Task;
use rustc_hash::FxHashSet;

/// Whether the cost and the inequalities are convex, and each curved equality defines a variable
/// by a convex or a concave formula.
pub(crate) fn seems_convex(task: &Task, convexity: &mut Convexity<'_>) -> bool {
    let (graph, constraints) = (task.problem().graph(), task.problem().constraints());
    if !convexity.is_convex(graph, task.cost(), 1.0) {
        return false;
    }
    let mut concave: Vec<Vec<NodeId>> = Vec::new();
    for constraint in constraints {
        let is_convex = convexity.is_convex(graph, constraint.body, 1.0);
        let is_equality = constraint.relation == Relation::Equal;
        if is_convex && !is_equality {
            continue;
        }
        let is_concave = convexity.is_convex(graph, constraint.body, -1.0);
        let terms = || terms_of(graph, constraint.body);
        if !(is_convex && is_concave
            || (is_convex || is_concave) && defines_variable(graph, &terms()))
        {
            return false;
        } else if !is_equality {
            concave.push(terms());
        }
    }
    // An equality with a tolerance comes as two inequalities with the same terms.
    concave.is_empty() || {
        let convex = constraints.iter().filter(|one| convexity.is_convex(graph, one.body, 1.0));
        let convex: FxHashSet<Vec<NodeId>> = convex.map(|one| terms_of(graph, one.body)).collect();
        concave.iter().all(|terms| convex.contains(terms))
    }
}

fn terms_of(graph: &Graph, body: NodeId) -> Vec<NodeId> {
    let sum: Option<Combination> = Combination::of(graph, body);
    sum.iter().flat_map(|sum| &sum.terms).map(|&(_, term)| term).collect()
}

/// Whether one of the terms is a variable that occurs in no other.
fn defines_variable(graph: &Graph, terms: &[NodeId]) -> bool {
    let (linear, curved): (Vec<NodeId>, Vec<NodeId>) =
        terms.iter().partition(|&&term| matches!(graph.node(term), Node::Variable(_)));
    let inside = graph.reachable(&curved);
    linear.iter().any(|variable| inside.binary_search(variable).is_err())
}
