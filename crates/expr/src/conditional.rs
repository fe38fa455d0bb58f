//! Conditionals, written with `sign`, products and sums, so that no analysis needs to know of them.
//!
//! `if c then p else q` is `[c] p + [not c] q`. Every analysis may assume that each node of a
//! formula is defined wherever the formula is. So inside a branch, an operand that might leave its
//! operation's domain is itself a conditional, with a harmless constant where the branch is not taken.

use crate::{Graph, Node, NodeId};
use infimum_interval::{Binary, Comparison, Interval, Number, Regularity, Unary};
use rustc_hash::{FxHashMap, FxHashSet};

/// A statement about the variables, for [`Graph::choose`]. `!` negates it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Predicate {
    // Each is 1 or 0. Neither is computed as 1 less the other, which would not be exactly 0 in
    // arithmetic that always rounds outward.
    holds: NodeId,
    fails: NodeId,
}

impl std::ops::Not for Predicate {
    type Output = Self;

    fn not(self) -> Self {
        Self { holds: self.fails, fails: self.holds }
    }
}

impl Graph {
    /// The statement that `a` compares so with `b`. It is undefined where either is.
    pub fn compare(&mut self, a: NodeId, comparison: Comparison, b: NodeId) -> Predicate {
        let (a, b) = (self.own(a), self.own(b));
        // In one order, all comparisons of two formulas share one sign.
        let rank = |id: NodeId| (self.fixed_value(id).is_some(), id);
        if rank(b) < rank(a) {
            return self.compare(b, comparison.mirrored(), a);
        }
        let difference = self.binary(Binary::Sub, a, b);
        let [holds, fails] = self.trace(|tracer| {
            comparison.indicators(&tracer.expr(difference)).map(|indicator| tracer.id(indicator))
        });
        Predicate { holds, fails }
    }

    /// Both statements. The second need not be defined where the first fails.
    pub fn and(&mut self, first: Predicate, second: Predicate) -> Predicate {
        let first = Predicate { holds: self.own(first.holds), fails: self.own(first.fails) };
        match self.decided(first) {
            Some(true) => second,
            Some(false) => first,
            None => {
                let second = [second.holds, second.fails].map(|id| self.own(id));
                let required = self.required(first, &second, &[]);
                let [holds, fails] = self.gated(first, second, &required);
                Predicate { holds, fails: self.binary(Binary::Add, first.fails, fails) }
            }
        }
    }

    /// Either statement. The second need not be defined where the first holds.
    pub fn or(&mut self, first: Predicate, second: Predicate) -> Predicate {
        !self.and(!first, !second)
    }

    /// Whether the statement holds, if it is proved to be the same everywhere.
    pub fn decided(&self, predicate: Predicate) -> Option<bool> {
        self.as_float(predicate.holds).map(|indicator| indicator != 0.0)
    }

    /// 1 where the statement holds, and 0 where it fails.
    pub fn indicator(&self, predicate: Predicate) -> NodeId {
        predicate.holds
    }

    /// `then` where the statement holds, and `otherwise` where it fails. The branch that is not
    /// taken need not be defined.
    ///
    /// ```
    /// use infimum_expr::interval::{Comparison, Unary};
    /// use infimum_expr::{Graph, Tape};
    ///
    /// let mut graph = Graph::new();
    /// let (x, zero) = (graph.variable(0), graph.float(0.0));
    /// let (is_positive, root) = (graph.compare(x, Comparison::Greater, zero), graph.unary(Unary::Sqrt, x));
    /// let f = graph.choose(is_positive, root, x);
    /// assert_eq!([-4.0, 4.0].map(|x| Tape::new(&graph, 1, &[f]).eval(&[x])[0]), [-4.0, 2.0]);
    /// ```
    pub fn choose(&mut self, predicate: Predicate, then: NodeId, otherwise: NodeId) -> NodeId {
        let [holds, fails, then, otherwise] =
            [predicate.holds, predicate.fails, then, otherwise].map(|id| self.own(id));
        let predicate = Predicate { holds, fails };
        match self.decided(predicate) {
            Some(holds) => return if holds { then } else { otherwise },
            None if then == otherwise && self.is_total(holds) => return then,
            None => {}
        }
        let required = self.required(predicate, &[then], &[otherwise]);
        let [then] = self.gated(predicate, [then], &required);
        let [otherwise] = self.gated(!predicate, [otherwise], &required);
        self.binary(Binary::Add, then, otherwise)
    }

    /// The nodes that must be defined whichever branch is taken. None if no branch needs a guard.
    fn required(
        &self,
        test: Predicate,
        then: &[NodeId],
        otherwise: &[NodeId],
    ) -> FxHashSet<NodeId> {
        if then.iter().chain(otherwise).all(|&id| self.is_total(id)) {
            return FxHashSet::default();
        }
        let other = self.reachable(otherwise);
        let shared = self.reachable(then).into_iter().filter(|id| other.binary_search(id).is_ok());
        shared.chain(self.reachable(&[test.holds])).collect()
    }

    /// Each of `branches` where `taken` holds, and 0 where it fails.
    fn gated<const N: usize>(
        &mut self,
        taken: Predicate,
        branches: [NodeId; N],
        required: &FxHashSet<NodeId>,
    ) -> [NodeId; N] {
        let mut guards = Guards { taken, copies: FxHashMap::default() };
        if branches.iter().any(|&id| !self.is_total(id)) {
            let nodes = self.reachable(&branches);
            // The first pass finds the operands, and the second guards every use of them, which
            // keeps shapes such as `u ln u` whole.
            let operands = guards.rebuild(self, &nodes, required, &FxHashSet::default());
            guards.rebuild(self, &nodes, required, &operands);
        }
        branches.map(|id| {
            let guarded = guards.copies.get(&id).map_or(id, |copy| copy.id);
            self.binary(Binary::Mul, taken.holds, guarded)
        })
    }
}

/// A formula with the value of another wherever the branch is taken.
#[derive(Clone, Copy)]
struct Guarded {
    id: NodeId,
    /// Encloses its values where the branch is not taken.
    idle: Interval,
}

struct Guards {
    taken: Predicate,
    copies: FxHashMap<NodeId, Guarded>,
}

impl Guards {
    /// Copies `nodes` so that each is defined where the branch is not taken, with every use of
    /// `operands` guarded. Returns the operands that it had to guard with 1 for one operation.
    fn rebuild(
        &mut self,
        graph: &mut Graph,
        nodes: &[NodeId],
        required: &FxHashSet<NodeId>,
        operands: &FxHashSet<NodeId>,
    ) -> FxHashSet<NodeId> {
        let mut guarded: FxHashSet<NodeId> = FxHashSet::default();
        for &id in nodes {
            let node = graph.node(id);
            let fixed = graph.fixed_value(id).filter(|_| graph.is_total(id));
            let mut copy = Guarded { id, idle: fixed.unwrap_or(Interval::ENTIRE) };
            if fixed.is_none() && !required.contains(&id) {
                let mut own: Vec<Guarded> = node.operands().map(|x| self.copies[&x]).collect();
                if let Some((position, safe)) = needed_guard(node, &own) {
                    own[position] = self.guard(graph, own[position], safe);
                    guarded.extend(node.operands().nth(position).filter(|_| safe == 1.0));
                }
                copy = apply(graph, id, &own).unwrap_or(copy);
            }
            let is_shared = operands.contains(&id) && fixed.is_none();
            self.copies.insert(id, if is_shared { self.guard(graph, copy, 1.0) } else { copy });
        }
        guarded
    }

    fn guard(&self, graph: &mut Graph, operand: Guarded, safe: f64) -> Guarded {
        let (constant, idle) = (graph.float(safe), Interval::point(safe));
        let taken = graph.binary(Binary::Mul, self.taken.holds, operand.id);
        let spare = graph.binary(Binary::Mul, constant, self.taken.fails);
        Guarded { id: graph.binary(Binary::Add, taken, spare), idle }
    }
}

/// The operand to replace, and a number well inside the domain, unless the operation is defined
/// everywhere or proved smooth as it is. The number is whole, so that a whole exponent stays whole.
fn needed_guard(node: Node, operands: &[Guarded]) -> Option<(usize, f64)> {
    let (anywhere, idle) = match (node, operands) {
        (Node::Unary(op, _), [x]) => {
            (op.global_regularity(), op.regularity(&x.idle, &x.idle.unary(op)))
        }
        (Node::Binary(op, ..), [a, b]) => (op.global_regularity(), op.regularity(&a.idle, &b.idle)),
        _ => return None,
    };
    (anywhere < Regularity::Defined && idle.lane(0) < Regularity::Smooth).then_some(match node {
        Node::Unary(Unary::Asin | Unary::Acos | Unary::Atanh, _) => (0, 0.0),
        Node::Unary(Unary::Acosh, _) => (0, 2.0),
        Node::Binary(Binary::Div | Binary::Atan2, ..) => (1, 1.0),
        _ => (0, 1.0),
    })
}

/// The operation of `id` on other operands; `None` for a leaf.
fn apply(graph: &mut Graph, id: NodeId, operands: &[Guarded]) -> Option<Guarded> {
    let (copy, idle) = match (graph.node(id), operands) {
        (Node::Unary(op, _), [x]) => (graph.unary(op, x.id), x.idle.unary(op)),
        (Node::Binary(op, ..), [a, b]) => {
            (graph.rebuild(op, a.id, b.id), a.idle.binary(op, &b.idle))
        }
        _ => return None,
    };
    Some(Guarded { id: if graph.is_power(id) { graph.mark_power(copy) } else { copy }, idle })
}
