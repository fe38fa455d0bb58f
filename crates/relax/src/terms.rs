//! Each function sorted into the parts that are linearized in different ways.

use crate::Constraints;
use crate::convexity::Convexity;
use infimum_autodiff::gradient;
use infimum_expr::analysis::Sum;
use infimum_expr::{Graph, Node, NodeId, Tape};
use infimum_interval::Interval;
use infimum_search::Task;

/// A function as `constant + Σ scale * variable + rest + convex part`.
#[derive(Clone, Debug)]
pub(crate) struct Split {
    pub constant: Interval,
    /// Every variable of the function, in order, with its scale.
    pub linear: Vec<(usize, Interval)>,
    /// The positions in `linear` of the variables in the rest.
    pub curved: Vec<usize>,
    pub convex_part: Option<ConvexPart>,
}

/// A part that is convex on the whole domain.
#[derive(Clone, Debug)]
pub(crate) struct ConvexPart {
    /// The output that is its value. Its partial derivatives follow.
    pub output: usize,
    /// The position in `linear` of each derivative's variable.
    pub positions: Vec<usize>,
}

#[derive(Clone, Debug)]
pub(crate) struct Terms {
    pub splits: Vec<Split>,
    /// The outputs are the rest of each function.
    pub rests: Tape,
    pub convex_parts: Tape,
}

impl Terms {
    /// Without `find_convex`, all that is not linear is the rest.
    pub fn new(task: &Task, constraints: &Constraints, find_convex: bool) -> Self {
        let (graph, domain) = (&mut task.problem().graph().clone(), task.problem().outer_box());
        let rows = constraints.rows.iter().map(|row| (row.node, row.lower.is_some()));
        let (mut splits, mut rests, mut convex_parts) = (Vec::new(), Vec::new(), Vec::new());
        let mut convexity = Convexity::new(&domain);
        for (function, has_lower) in rows.chain([(task.cost(), false)]) {
            let Sum { constant, mut terms } = Sum::of(graph, function, |_| true);
            let variables = graph.variables_of(&[function]);
            let position = |variable: usize| variables.partition_point(|&other| other < variable);
            let mut linear: Vec<(usize, Interval)> =
                variables.iter().map(|&i| (i, Interval::ZERO)).collect();
            terms.retain(|&(scale, term)| match (graph.node(term), graph.fixed_value(scale)) {
                (Node::Variable(index), Some(scale)) => {
                    linear[position(index as usize)].1 = scale;
                    false
                }
                _ => true,
            });
            // A tangent says nothing about a lower bound, which only ranges have.
            let taken = (find_convex && !has_lower)
                .then(|| take_convex_part(graph, &mut terms, &mut convexity));
            let convex_part = taken.flatten().map(|convex_part| {
                let (output, partials) = (convex_parts.len(), gradient(graph, convex_part));
                convex_parts.push(convex_part);
                convex_parts.extend(partials.iter().map(|&(_, partial)| partial));
                let positions = partials.iter().map(|&(variable, _)| position(variable)).collect();
                ConvexPart { output, positions }
            });
            let rest = Sum::build_tree(graph, &terms);
            let curved = graph.variables_of(&[rest]).into_iter().map(position).collect();
            let constant = graph.fixed_value(constant).unwrap_or(Interval::ENTIRE);
            splits.push(Split { constant, linear, curved, convex_part });
            rests.push(rest);
        }
        let [rests, convex_parts] =
            [rests, convex_parts].map(|outputs| Tape::new(graph, domain.len(), &outputs));
        Self { splits, rests, convex_parts }
    }
}

/// Removes terms whose sum is convex, and returns that sum.
fn take_convex_part(
    graph: &mut Graph,
    terms: &mut Vec<(NodeId, NodeId)>,
    convexity: &mut Convexity<'_>,
) -> Option<NodeId> {
    let whole = Sum::build_terms(graph, terms);
    let (convex, others): (Vec<_>, Vec<_>) = terms.iter().partition(|&&(scale, term)| {
        let scale =
            graph.fixed_value(scale).filter(|scale| !scale.contains(0.0) && !scale.is_empty());
        scale.is_some_and(|scale| convexity.proves(graph, term, scale.lo().signum()))
    });
    // The terms of a quadratic form are convex only together.
    if !others.is_empty() && !convex.is_empty() && convexity.proves(graph, whole, 1.0) {
        terms.clear();
        return Some(whole);
    }
    *terms = others;
    (!convex.is_empty()).then(|| Sum::build_terms(graph, &convex))
}
