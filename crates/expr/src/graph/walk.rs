//! Passes over the nodes that some formulas depend on.

use super::storage::insert;
use super::{Graph, NODE_WORK, Node, NodeId};
use crate::{Constant, Stop};
use infimum_interval::Number;
use rustc_hash::{FxHashMap, FxHashSet};

impl Graph {
    /// Every node that `roots` depend on, themselves included, operands first.
    pub fn reachable(&self, roots: &[NodeId]) -> Vec<NodeId> {
        let mut seen: FxHashSet<NodeId> = FxHashSet::default();
        let mut found: Vec<NodeId> = roots.iter().copied().filter(|&id| seen.insert(id)).collect();
        let mut next = 0;
        while let Some(&id) = found.get(next) {
            found.extend(self.node(id).operands().filter(|&operand| seen.insert(operand)));
            next += 1;
            // Once a good part of a large graph is met, one sweep over it beats hashing.
            if next == self.node_count() / 32 + 1000 {
                return self.sweep_from(&found);
            }
        }
        Stop::poll(NODE_WORK * found.len());
        found.sort_unstable();
        found
    }

    /// [`reachable`](Self::reachable), in a byte for each node of the graph.
    fn sweep_from(&self, roots: &[NodeId]) -> Vec<NodeId> {
        let mut needed = vec![false; self.node_count()];
        roots.iter().for_each(|root| needed[root.index()] = true);
        let mut found: Vec<NodeId> = Vec::new();
        for (index, entry) in self.entries.iter().enumerate().rev() {
            if needed[index] {
                entry.node.operands().for_each(|operand| needed[operand.index()] = true);
                found.push(self.id_at(index));
            }
        }
        Stop::poll(self.node_count());
        found.reverse();
        found
    }

    /// The indices of the variables that occur in `roots`, in increasing order.
    pub fn variables_of(&self, roots: &[NodeId]) -> Vec<usize> {
        let index = |id: NodeId| match self.node(id) {
            Node::Variable(index) => Some(index as usize),
            _ => None,
        };
        let mut indices: Vec<usize> = self.reachable(roots).into_iter().filter_map(index).collect();
        indices.sort_unstable();
        indices
    }

    /// Evaluates `roots` straight from the graph, asking for the value of each leaf.
    ///
    /// A [`Tape`](crate::Tape) is faster for repeated use. This way can read constants at any
    /// precision.
    pub fn evaluate<N: Number>(
        &self,
        roots: &[NodeId],
        mut variable: impl FnMut(usize) -> N,
        mut constant: impl FnMut(&Constant) -> N,
    ) -> Vec<N> {
        let mut values: FxHashMap<NodeId, N> = FxHashMap::default();
        for id in self.reachable(roots) {
            let value = match self.node(id) {
                Node::Variable(index) => variable(index as usize),
                Node::Constant(index) => constant(&self.constants[index as usize]),
                Node::Unary(op, x) => values[&x].unary(op),
                Node::Binary(op, a, b) => values[&a].binary(op, &values[&b]),
            };
            Stop::poll(NODE_WORK);
            insert(&mut values, id, value);
        }
        roots.iter().map(|root| values[root].clone()).collect()
    }

    /// Rebuilds `roots` of `source` in this graph, with `variable(i)` in place of variable `i`.
    pub fn import(
        &mut self,
        source: &Self,
        roots: &[NodeId],
        mut variable: impl FnMut(&mut Self, usize) -> NodeId,
    ) -> Vec<NodeId> {
        let mut copies: FxHashMap<NodeId, NodeId> = FxHashMap::default();
        for id in source.reachable(roots) {
            let copy = match source.node(id) {
                Node::Variable(index) => variable(self, index as usize),
                Node::Constant(index) => self.constant(&source.constants[index as usize]),
                Node::Unary(op, x) => self.unary(op, copies[&x]),
                Node::Binary(op, a, b) => self.rebuild(op, copies[&a], copies[&b]),
            };
            insert(&mut copies, id, if source.is_power(id) { self.mark_power(copy) } else { copy });
        }
        roots.iter().map(|root| copies[root]).collect()
    }
}
