//! The nodes of a graph, and their ids.

use infimum_interval::{Binary, Unary};
use std::hash::{Hash, Hasher};

/// A subexpression of one [`Graph`](crate::Graph). Operands have smaller ids than the nodes that use them.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct NodeId {
    pub(super) index: u32,
    /// A hash of the subexpression, by which a graph knows the ids of another from its own.
    pub(super) check: u32,
}

impl Hash for NodeId {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.index.hash(state);
    }
}

impl NodeId {
    /// The position in the graph, below [`Graph::node_count`](crate::Graph::node_count).
    pub fn index(self) -> usize {
        self.index as usize
    }
}

/// The outermost operation of a subexpression.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Node {
    /// The variable with this index.
    Variable(u32),
    /// A number, which [`Graph::leaf`](crate::Graph::leaf) gives.
    Constant(u32),
    /// An operation of one argument.
    Unary(Unary, NodeId),
    /// An operation of two arguments.
    Binary(Binary, NodeId, NodeId),
}

impl Node {
    /// Whether it is a `sign`, `floor` or `ceil`.
    pub fn is_jump(self) -> bool {
        matches!(self, Self::Unary(Unary::Sign | Unary::Floor | Unary::Ceil, _))
    }

    /// The arguments, in order.
    pub fn operands(self) -> impl DoubleEndedIterator<Item = NodeId> {
        match self {
            Self::Variable(_) | Self::Constant(_) => [None, None],
            Self::Unary(_, x) => [Some(x), None],
            Self::Binary(_, a, b) => [Some(a), Some(b)],
        }
        .into_iter()
        .flatten()
    }
}
