//! Sets of variables, as bits.

use infimum_expr::{Graph, Node, NodeId};
use infimum_interval::{Batch, Enclosure, Mask};

/// A set of variables, by index.
pub(crate) type Variables = u32;

/// No more variables fit in a set. The relaxation is dense, so many more would not pay.
pub(crate) const MAX_VARIABLES: usize = Variables::BITS as usize;

/// The members of `set`, in order.
pub(crate) fn members(set: Variables) -> impl Iterator<Item = usize> {
    let rest = |&set: &Variables| Some(set & (set - 1)).filter(|&rest| rest != 0);
    std::iter::successors((set != 0).then_some(set), rest).map(|set| set.trailing_zeros() as usize)
}

/// The variables of each of `nodes`, by its index. Operands must come first.
pub(crate) fn supports(graph: &Graph, nodes: &[NodeId]) -> Vec<Variables> {
    let mut supports = vec![0; graph.node_count()];
    for &id in nodes {
        supports[id.index()] = match graph.node(id) {
            Node::Variable(index) => 1 << index,
            node => node.operands().fold(0, |all, x| all | supports[x.index()]),
        };
    }
    supports
}

/// The lanes in which each variable of `set` is bounded.
pub(crate) fn bounded_lanes(sides: &[Batch], set: Variables) -> Mask {
    members(set).fold(Mask::MAX, |all, variable| all & sides[variable].bounded_lanes())
}
