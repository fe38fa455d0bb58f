//! Reading a cost as a sum of squares.

use crate::variables::MAX_VARIABLES;
use infimum_expr::analysis::{Combination, Sum};
use infimum_expr::{Graph, Node, NodeId};
use infimum_interval::{Binary, Interval, Unary};
use infimum_search::Task;

/// With fewer squares, the other steps end before this one has been compiled.
const LEAST_POINTS: usize = 4;

/// A cost as `constant + Σ residual²`, with the same domain.
#[derive(Debug)]
pub(crate) struct Squares {
    pub graph: Graph,
    pub dimension: usize,
    pub constant: Interval,
    /// In an order in which the first few are always spread evenly over the data.
    pub residuals: Vec<NodeId>,
}

impl Squares {
    /// Whether the cost is a constant and more squares than there are variables, each with a
    /// positive weight. Fewer squares make a system of equations, and not a fit.
    pub fn suits(task: &Task) -> bool {
        let (graph, dimension) = (task.problem().graph(), task.dimension());
        let is_square = |&(weight, term): &(Interval, NodeId)| {
            weight.lo() > 0.0 && matches!(graph.node(term), Node::Unary(Unary::Sqr, _))
        };
        let is_fit = |sum: Combination| {
            sum.terms.len() >= LEAST_POINTS.max(dimension + 1) && sum.terms.iter().all(is_square)
        };
        dimension <= MAX_VARIABLES && Combination::of(graph, task.cost()).is_some_and(is_fit)
    }

    /// Reads a task that [suits](Self::suits). A weight goes into its residual.
    pub fn of(task: &Task) -> Option<Self> {
        let mut graph = task.problem().graph().clone();
        let sum = graph.deferring_rationals(|graph| Sum::of(graph, task.cost(), |_| true));
        let constant = graph.fixed_value(sum.constant).filter(|value| value.is_bounded())?;
        let weighted = |index: usize| {
            let (weight, square) = sum.terms[index];
            let Node::Unary(Unary::Sqr, residual) = graph.node(square) else { return None };
            graph.fixed_value(weight).filter(|weight| weight.lo() > 0.0)?;
            let is_plain = graph.as_float(weight) == Some(1.0);
            let root = if is_plain { weight } else { graph.unary(Unary::Sqrt, weight) };
            Some(graph.binary(Binary::Mul, root, residual))
        };
        let residuals = spread_evenly(sum.terms.len()).map(weighted).collect::<Option<_>>()?;
        Some(Self { graph, dimension: task.dimension(), constant, residuals })
    }
}

/// The indices below `count`, ordered by the fractional part of their multiple of the golden
/// ratio. No period in the data matches that.
fn spread_evenly(count: usize) -> impl Iterator<Item = usize> {
    const GOLDEN: u64 = 0x9e37_79b9_7f4a_7c15;
    let mut order: Vec<usize> = (0..count).collect();
    order.sort_unstable_by_key(|&index| (index as u64).wrapping_mul(GOLDEN));
    order.into_iter()
}
