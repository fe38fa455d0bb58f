//! A formula read as a sum of scaled terms.

use crate::{Graph, Node, NodeId, Stop};
use infimum_interval::{Binary, Unary};
use std::collections::BTreeMap;

/// `constant + Σ scale * term`, with equal terms collected. It has the formula's domain.
#[derive(Clone, Debug)]
pub struct Sum {
    /// The sum of the terms in which no variable occurs.
    pub constant: NodeId,
    /// Each constant scale and its term, in which a variable occurs, in increasing order of term.
    pub terms: Vec<(NodeId, NodeId)>,
}

impl Sum {
    /// Opens `root`, and those sums and multiples inside it that `may_open` allows.
    pub fn of(graph: &mut Graph, root: NodeId, may_open: impl Fn(NodeId) -> bool) -> Self {
        let mut sum = Self { constant: graph.float(0.0), terms: Vec::new() };
        // Taking the greatest id first visits a shared node once, with its whole scale.
        let mut pending: BTreeMap<NodeId, NodeId> = BTreeMap::from([(root, graph.float(1.0))]);
        while let Some((id, scale)) = pending.pop_last() {
            Stop::poll(10);
            let is_fixed = |id: NodeId| graph.fixed_value(id).is_some();
            let parts = match graph.node(id) {
                _ if is_fixed(id) => {
                    let value = graph.binary(Binary::Mul, scale, id);
                    sum.constant = graph.binary(Binary::Add, sum.constant, value);
                    continue;
                }
                _ if id != root && !may_open(id) => [None, None],
                Node::Unary(Unary::Neg, x) => [Some((x, graph.unary(Unary::Neg, scale))), None],
                Node::Binary(Binary::Add, a, b) => [Some((a, scale)), Some((b, scale))],
                Node::Binary(Binary::Sub, a, b) => {
                    [Some((a, scale)), Some((b, graph.unary(Unary::Neg, scale)))]
                }
                Node::Binary(Binary::Mul, factor, x) if is_fixed(factor) => {
                    [Some((x, graph.binary(Binary::Mul, scale, factor))), None]
                }
                Node::Binary(Binary::Div, x, divisor) if is_fixed(divisor) => {
                    [Some((x, graph.binary(Binary::Div, scale, divisor))), None]
                }
                _ => [None, None],
            };
            let vanishes = graph.as_float(scale) == Some(0.0) && graph.is_total(id);
            if parts == [None, None] && !vanishes {
                sum.terms.push((scale, id));
            }
            for (part, share) in parts.into_iter().flatten() {
                let total =
                    pending.get(&part).map(|&total| graph.binary(Binary::Add, total, share));
                pending.insert(part, total.unwrap_or(share));
            }
        }
        sum.terms.reverse();
        sum
    }

    /// Whether `id` is a sum or a constant multiple, which [`of`](Self::of) can open.
    pub fn is_linear(graph: &Graph, id: NodeId) -> bool {
        let is_fixed = |id: NodeId| graph.fixed_value(id).is_some();
        !is_fixed(id)
            && match graph.node(id) {
                Node::Unary(Unary::Neg, _) | Node::Binary(Binary::Add | Binary::Sub, ..) => true,
                Node::Binary(Binary::Mul, factor, _) | Node::Binary(Binary::Div, _, factor) => {
                    is_fixed(factor)
                }
                _ => false,
            }
    }

    /// The node `Σ scale * term`.
    pub fn build_terms(graph: &mut Graph, terms: &[(NodeId, NodeId)]) -> NodeId {
        let products: Vec<NodeId> =
            terms.iter().map(|&(scale, term)| graph.binary(Binary::Mul, scale, term)).collect();
        graph.sum(products)
    }

    /// The same sum as a tree, in which the partial sums of `n` terms have `n log n` in all.
    pub fn build_tree(graph: &mut Graph, terms: &[(NodeId, NodeId)]) -> NodeId {
        /// A sum this short is left as a chain.
        const SHORT: usize = 64;
        /// Each partial sum of a chain this long holds few terms.
        const BRANCHES: usize = 4;
        if terms.len() <= SHORT {
            return Self::build_terms(graph, terms);
        }
        let chain = |terms| Self::build_terms(graph, terms);
        let mut sums: Vec<NodeId> = terms.chunks(BRANCHES).map(chain).collect();
        while sums.len() > 1 {
            sums = sums.chunks(BRANCHES).map(|some| graph.sum(some.iter().copied())).collect();
        }
        sums[0]
    }
}
