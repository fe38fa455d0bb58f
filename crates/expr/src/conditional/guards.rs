//! Copies of a branch that are defined where it is not taken.

use super::Predicate;
use crate::{Graph, Node, NodeId};
use infimum_interval::{Binary, Interval, Number, Regularity, Unary};
use rustc_hash::{FxHashMap, FxHashSet};

/// A loop that feeds a conditional's value into its next branch doubles the guards of guards at each
/// step. With more of them than this, a branch is extended instead, which all later steps share.
const MAX_NESTED_GUARDS: usize = 16;

impl Graph {
    /// The nodes that must be defined whichever branch is taken. None if no branch needs a guard.
    pub(super) fn required(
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
    pub(super) fn gated<const N: usize>(
        &mut self,
        taken: Predicate,
        branches: [NodeId; N],
        required: &FxHashSet<NodeId>,
    ) -> [NodeId; N] {
        let mut guards = Guards { taken, copies: FxHashMap::default() };
        if branches.iter().any(|&id| !self.is_total(id)) {
            let nodes = self.reachable(&branches);
            let nested = nodes.iter().filter(|id| self.guards(**id) > 1 && !required.contains(id));
            if nested.count() > MAX_NESTED_GUARDS
                && let Some(extended) = self.gated_extensions(taken, branches, &nodes)
            {
                return extended;
            }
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

    /// `operand` where `taken` holds, and `safe` where it fails.
    pub(super) fn guard(&mut self, taken: Predicate, operand: NodeId, safe: f64) -> NodeId {
        let constant = self.float(safe);
        let own = self.binary(Binary::Mul, taken.holds, operand);
        let spare = self.binary(Binary::Mul, constant, taken.fails);
        self.binary(Binary::Add, own, spare)
    }

    /// A formula that is `operand` where `taken` holds. If that statement says that the operand is
    /// not negative, intervals show this on any box.
    fn with_known_sign(&mut self, taken: Predicate, operand: NodeId) -> NodeId {
        let Some([a, b]) = taken.order else { return operand };
        let (formula, floor) = match self.fixed_value(a) {
            // It spares a power the note that its base may be negative. The floor is whole, since
            // the operand may be an exponent too.
            Some(least) if operand == b && least.lo() > 0.0 && self.has_powers => {
                (b, least.lo().floor())
            }
            _ if operand != self.binary(Binary::Sub, b, a) => return operand,
            _ if self.is_mirrored(a, b) => (operand, 0.0),
            _ => {
                // This is the node whose sign is tested, so a case of that sign narrows it.
                let tested = self.binary(Binary::Sub, a, b);
                (self.unary(Unary::Neg, tested), 0.0)
            }
        };
        let floor = self.float(floor);
        self.binary(Binary::Max, formula, floor)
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
        let own = graph.with_known_sign(self.taken, operand.id);
        let id = graph.guard(self.taken, own, safe);
        graph.mark_guards(id, graph.guards(operand.id).saturating_add(1));
        Guarded { id, idle: Interval::point(safe) }
    }
}

/// The [`safe_operand`], unless the operation is defined everywhere or proved smooth as it is.
fn needed_guard(node: Node, operands: &[Guarded]) -> Option<(usize, f64)> {
    let (anywhere, idle) = match (node, operands) {
        (Node::Unary(op, _), [x]) => {
            (op.global_regularity(), op.regularity(&x.idle, &x.idle.unary(op)))
        }
        (Node::Binary(op, ..), [a, b]) => (op.global_regularity(), op.regularity(&a.idle, &b.idle)),
        _ => return None,
    };
    (anywhere < Regularity::Defined && idle.lane(0) < Regularity::Smooth)
        .then(|| safe_operand(node))
}

/// The operand that can take an operation out of its domain, and a number well inside that. The
/// number is whole, so that a whole exponent stays whole.
pub(super) fn safe_operand(node: Node) -> (usize, f64) {
    match node {
        Node::Unary(Unary::Asin | Unary::Acos | Unary::Atanh, _) => (0, 0.0),
        Node::Unary(Unary::Acosh, _) => (0, 2.0),
        Node::Binary(Binary::Div | Binary::Atan2, ..) => (1, 1.0),
        _ => (0, 1.0),
    }
}

/// The operation of `id` on other operands; `None` for a leaf.
fn apply(graph: &mut Graph, id: NodeId, operands: &[Guarded]) -> Option<Guarded> {
    let (pair, idle) = match (graph.node(id), operands) {
        (Node::Unary(op, _), [x]) => ([x.id; 2], x.idle.unary(op)),
        (Node::Binary(op, ..), [a, b]) => ([a.id, b.id], a.idle.binary(op, &b.idle)),
        _ => return None,
    };
    let copy = graph.with_operands(id, pair);
    graph.mark_guards(copy, graph.guards(id));
    Some(Guarded { id: copy, idle })
}
