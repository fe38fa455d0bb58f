//! Rewriting a formula, with the same value and domain, so that intervals bound it better.

use super::sum::Sum;
use crate::{Graph, Node, NodeId, Stop};
use infimum_interval::{Binary, Unary};
use rustc_hash::{FxHashMap, FxHashSet};

/// A run of sums, or of products, that is one node's alone.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Chain {
    Sum,
    Product,
    /// One division by a formula.
    Quotient,
}

fn is_link(graph: &Graph, id: NodeId, chain: Chain) -> bool {
    let is_fixed = |id: NodeId| graph.fixed_value(id).is_some();
    match graph.node(id) {
        _ if is_fixed(id) => false,
        node if chain == Chain::Quotient => matches!(node, Node::Binary(Binary::Div, ..)),
        Node::Unary(Unary::Neg, _) => true,
        Node::Binary(Binary::Add | Binary::Sub, ..) => chain == Chain::Sum,
        Node::Binary(Binary::Mul, factor, _) => chain == Chain::Product || is_fixed(factor),
        Node::Binary(Binary::Div, _, divisor) => is_fixed(divisor),
        _ => false,
    }
}

/// Whether `id` is a constant times one formula.
pub(super) fn is_multiple(graph: &Graph, id: NodeId) -> bool {
    is_link(graph, id, Chain::Sum) && is_link(graph, id, Chain::Product)
}

/// Rebuilds `root`, handing each maximal chain to `rewrite` with the chain's inner nodes.
pub(super) fn rewrite_chains(
    graph: &mut Graph,
    root: NodeId,
    chain: Chain,
    rewrite: impl Fn(&mut Graph, NodeId, &FxHashSet<NodeId>) -> NodeId,
) -> NodeId {
    let nodes = graph.reachable(&[root]);
    // Opening a shared node would repeat its work, and hide from propagation that it is shared.
    let mut is_inner: Vec<Option<bool>> = vec![None; graph.node_count()];
    for &id in &nodes {
        Stop::poll(8);
        let links = chain != Chain::Quotient && is_link(graph, id, chain);
        for operand in graph.node(id).operands() {
            let inner = &mut is_inner[operand.index()];
            *inner = Some(links && inner.is_none());
        }
    }
    let mut copies: FxHashMap<NodeId, NodeId> = FxHashMap::default();
    let mut inner: FxHashSet<NodeId> = FxHashSet::default();
    for id in nodes {
        Stop::poll(8);
        let copy_of = |operand: NodeId| copies.get(&operand).copied().unwrap_or(operand);
        let mut copy = match graph.node(id) {
            node if node.operands().all(|operand| copy_of(operand) == operand) => id,
            Node::Unary(op, x) => graph.unary(op, copy_of(x)),
            Node::Binary(op, a, b) => graph.rebuild(op, copy_of(a), copy_of(b)),
            Node::Variable(_) | Node::Constant(_) => id,
        };
        if is_link(graph, id, chain) && is_link(graph, copy, chain) {
            match is_inner[id.index()] {
                Some(true) => drop(inner.insert(copy)),
                _ => copy = rewrite(graph, copy, &inner),
            }
        }
        if copy != id {
            copies.insert(id, copy);
        }
    }
    copies.get(&root).copied().unwrap_or(root)
}

/// The nodes at which the chain from `root` ends, and its links. A link that is met twice counts
/// as an end the second time.
fn chain_ends(
    graph: &Graph,
    root: NodeId,
    is_open: impl Fn(NodeId) -> bool,
) -> (Vec<NodeId>, Vec<NodeId>) {
    let (mut ends, mut links, mut opened) = (Vec::new(), vec![root], FxHashSet::default());
    let mut next = 0;
    while let Some(&link) = links.get(next) {
        Stop::poll(8);
        next += 1;
        for operand in graph.node(link).operands().filter(|&x| graph.fixed_value(x).is_none()) {
            match is_open(operand) && opened.insert(operand) {
                true => links.push(operand),
                false => ends.push(operand),
            }
        }
    }
    (ends, links)
}

/// `scale * Π baseᵉ`, with positive exponents.
pub(super) struct Product {
    pub scale: NodeId,
    pub powers: Vec<(NodeId, i32)>,
}

impl Product {
    /// The factors of the chain from `root`, if `wanted` likes them. Equal bases stay apart.
    pub fn of(
        graph: &mut Graph,
        root: NodeId,
        inner: &FxHashSet<NodeId>,
        wanted: impl Fn(&Graph, &[(NodeId, i32)]) -> bool,
    ) -> Option<Self> {
        // A shared multiple costs one operation to repeat, and may hide a factor.

        let (ends, links) =
            chain_ends(graph, root, |id| inner.contains(&id) || is_multiple(graph, id));
        let power = |id: NodeId| match graph.node(id) {
            Node::Unary(Unary::Sqr, base) => (base, 2),
            Node::Unary(Unary::Powi(exponent @ 1..1000), base) => (base, exponent),
            _ => (id, 1),
        };
        let mut powers: Vec<(NodeId, i32)> = ends.into_iter().map(power).collect();
        powers.sort_unstable();
        if powers.len() > 10_000 || !wanted(graph, &powers) {
            return None;
        }
        let one = graph.float(1.0);
        let scale = links.into_iter().fold(one, |scale, link| match graph.node(link) {
            Node::Unary(..) => graph.unary(Unary::Neg, scale),
            Node::Binary(Binary::Div, _, divisor) => graph.binary(Binary::Div, scale, divisor),
            Node::Binary(_, factor, _) if graph.fixed_value(factor).is_some() => {
                graph.binary(Binary::Mul, scale, factor)
            }
            _ => scale,
        });
        Some(Self { scale, powers })
    }

    pub fn build(&self, graph: &mut Graph) -> NodeId {
        let mut product = graph.float(1.0);
        for equal in self.powers.chunk_by(|a, b| a.0 == b.0) {
            let power =
                graph.unary(Unary::Powi(equal.iter().map(|power| power.1).sum()), equal[0].0);
            product = graph.binary(Binary::Mul, product, power);
        }
        graph.binary(Binary::Mul, self.scale, product)
    }
}

/// Collects equal factors into powers, as in `2*x*y*x`, and equal terms into one.
pub fn collect(graph: &mut Graph, root: NodeId) -> NodeId {
    let root = rewrite_chains(graph, root, Chain::Product, |graph, id, inner| {
        let repeats =
            |_: &Graph, powers: &[(NodeId, i32)]| powers.windows(2).any(|two| two[0].0 == two[1].0);
        Product::of(graph, id, inner, repeats).map_or(id, |product| product.build(graph))
    });
    rewrite_chains(graph, root, Chain::Sum, |graph, id, inner| {
        let (mut ends, _) = chain_ends(graph, id, |node| inner.contains(&node));
        ends.sort_unstable();
        if !ends.windows(2).any(|two| two[0] == two[1]) {
            return id;
        }
        let sum = Sum::of(graph, id, |node| inner.contains(&node));
        let terms = Sum::build_terms(graph, &sum.terms);
        graph.binary(Binary::Add, sum.constant, terms)
    })
}
