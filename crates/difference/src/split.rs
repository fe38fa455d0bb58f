//! A formula as a base, which leaves its small quantities out, and an exact change.

use crate::identities::{Parts, binary_change, unary_change};
use crate::probe::{Probe, is_dwarfed};
use infimum_expr::{Graph, Node, NodeId, Tape};
use infimum_interval::{Binary, Interval, Unary};
use rustc_hash::FxHashMap;

/// Splits `root`. A term is small if it is below this `share` of the one that it is added to, and
/// so is the difference between two constants.
///
/// The parts add up to `root` at each point of `domain` where all three are defined.
pub(crate) fn split(
    graph: &mut Graph,
    root: NodeId,
    share: f64,
    (probe, domain): (&Probe, &[Interval]),
) -> Parts {
    let nodes = graph.reachable(&[root]);
    let values = probe.values(graph, &nodes);
    let value = |id: NodeId| &values[nodes.partition_point(|&node| node < id)];
    let (zero, mut constants) = (graph.float(0.0), vec![graph.float(1.0)]);
    let mut all: FxHashMap<NodeId, Parts> = FxHashMap::default();
    for &id in &nodes {
        let left_out = |x: NodeId| Parts { whole: x, base: zero, change: x };
        let (base, change) = match graph.node(id) {
            Node::Variable(_) => (id, Some(zero)),
            Node::Constant(_) => {
                let base = nearby(graph, &mut constants, id, share);
                (base, Some(graph.binary(Binary::Sub, id, base)))
            }
            Node::Unary(op, x) => {
                let x = all[&x];
                let change = if x.change == zero { Some(zero) } else { unary_change(graph, op, x) };
                (plain_unary(graph, op, x.base, domain), change)
            }
            Node::Binary(op, a, b) => {
                let is_small = |x: NodeId, beside: NodeId| {
                    matches!(op, Binary::Add | Binary::Sub)
                        && is_dwarfed(value(x), value(beside), share)
                };
                let parts = [(a, b), (b, a)]
                    .map(|(x, beside)| if is_small(x, beside) { left_out(x) } else { all[&x] });
                let base = graph.rebuild(op, parts[0].base, parts[1].base);
                match parts.iter().all(|x| x.change == zero) {
                    true => (base, Some(zero)),
                    false => (base, binary_change(graph, op, parts, base)),
                }
            }
        };
        let (base, change) = change.map_or((id, zero), |change| (base, change));
        all.insert(id, Parts { whole: id, base, change });
    }
    all[&root]
}

/// The first of `constants` that is within this `share` of `id`, which joins them if none is.
fn nearby(graph: &Graph, constants: &mut Vec<NodeId>, id: NodeId, share: f64) -> NodeId {
    let is_near = |&other: &NodeId| {
        let both = graph.fixed_value(id).zip(graph.fixed_value(other));
        both.is_some_and(|(own, other)| (own - other).mag() < share * own.mig())
    };
    constants.iter().copied().find(is_near).unwrap_or_else(|| {
        constants.push(id);
        id
    })
}

/// `op(x)`, with `√(u²)` as `±u` where `u` has one sign on `domain`, so that it can cancel.
fn plain_unary(graph: &mut Graph, op: Unary, x: NodeId, domain: &[Interval]) -> NodeId {
    if let (Unary::Sqrt, Node::Unary(Unary::Sqr, u)) = (op, graph.node(x)) {
        let range = Tape::new(graph, domain.len(), &[u]).eval(domain)[0];
        if range.lo() >= 0.0 {
            return u;
        } else if range.hi() <= 0.0 {
            return graph.unary(Unary::Neg, u);
        }
    }
    graph.unary(op, x)
}
