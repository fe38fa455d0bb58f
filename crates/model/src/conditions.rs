//! Builds conditionals within the limits.

use crate::builder::{Builder, Built};
use infimum_expr::{Node, NodeId, Predicate};
use infimum_interval::{Binary, Comparison};

/// The steps that a comparison or a choice is worth: about the nodes that it takes.
const CONDITION_COST: usize = 8;

impl Builder {
    /// Whether `predicate` holds, if that is proved to be the same everywhere.
    pub fn decided(&self, predicate: Predicate) -> Option<bool> {
        let graph = self.graph();
        graph.decided(predicate).or(graph.decided(!predicate).map(|fails| !fails))
    }

    pub fn compare(&mut self, a: NodeId, comparison: Comparison, b: NodeId) -> Built<Predicate> {
        let predicate = self.problem.graph_mut().compare(a, comparison, b);
        self.pay([a, b], a)?;
        self.spend(CONDITION_COST).map(|()| predicate)
    }

    /// Both. The second need not be defined where the first fails.
    pub fn and(&mut self, first: Predicate, second: Predicate) -> Built<Predicate> {
        match (self.decided(first), self.decided(second)) {
            (Some(false), _) | (_, Some(true)) => Ok(first),
            (Some(true), _) => Ok(second),
            _ => {
                let both = self.problem.graph_mut().and(first, second);
                let [second, result] = [second, both].map(|one| self.graph().indicator(one));
                self.pay_for_guards(&[second], result).map(|()| both)
            }
        }
    }

    /// Either. The second need not be defined where the first holds.
    pub fn or(&mut self, first: Predicate, second: Predicate) -> Built<Predicate> {
        self.and(!first, !second).map(|neither| !neither)
    }

    /// `then` where `test` holds, and `otherwise` where it fails.
    pub fn choose(&mut self, test: Predicate, then: NodeId, otherwise: NodeId) -> Built<NodeId> {
        if let Some(holds) = self.decided(test) {
            return Ok(if holds { then } else { otherwise });
        }
        let result = self.problem.graph_mut().choose(test, then, otherwise);
        self.pay_for_guards(&[then, otherwise], result).map(|()| result)
    }

    /// The graph walks and copies `branches` that may be undefined, which is quadratic in a nest.
    fn pay_for_guards(&mut self, branches: &[NodeId], result: NodeId) -> Built<()> {
        if branches.iter().all(|&id| self.graph().is_total(id)) {
            return self.spend(CONDITION_COST);
        }
        let nodes = self.graph().reachable(&[result]);
        for &id in &nodes {
            if let Node::Binary(Binary::Pow, ..) = self.graph().node(id) {
                self.place_power(id);
            }
        }
        self.spend(CONDITION_COST + 4 * nodes.len())
    }
}
