//! Conditionals whose branches meet, written with `min` and `max` so that they have slopes.
//!
//! With `P(k) = Q(k)`, `if u < k then P(u) else Q(u)` is `P(min(u, k)) + Q(max(u, k)) - Q(k)`. Here
//! `P(v)` is the branch with `v` in place of the node `u`, whatever else that branch depends on.

use super::Predicate;
use crate::analysis::Sum;
use crate::{Graph, Node, NodeId, Stop};
use infimum_interval::{Binary, Interval, Number, Regularity, Unary};
use rustc_hash::{FxHashMap, FxHashSet};

/// Longer branches are not looked into, so that the work stays linear in the formula.
const MAX_NODES: usize = 1000;
/// `Q(k)` cancels on one side. Up to this size, that leaves errors far below the default tolerance.
const MAX_CANCELLED: f64 = 1e5;
/// A jump of this share of the value comes from rounded constants. It is kept as a term of its own.
const ROUNDING_JUMP: f64 = 1e-12;

/// Two branches as functions of one node.
struct Branches {
    /// `P` and `Q`.
    roots: [NodeId; 2],
    argument: NodeId,
    /// `r`, if the argument is `|r|`. A square of it is one of the argument.
    signed: Option<NodeId>,
    /// No older node depends on either.
    oldest: NodeId,
    /// The nodes that depend on the argument, operands first.
    dependent: Vec<NodeId>,
}

impl Graph {
    /// The conditional with `min` and `max`, if it is proved to have the same value and domain.
    pub(super) fn clamped(&mut self, test: Predicate, [p, q]: [NodeId; 2]) -> Option<NodeId> {
        let written = test.order?;
        let opened = match written.map(|id| (self.node(id), self.as_float(id))) {
            [(Node::Binary(Binary::Sub, a, b), _), (_, Some(0.0))] => Some([a, b]),
            [(_, Some(0.0)), (Node::Binary(Binary::Sub, b, a), _)] => Some([a, b]),
            _ => None,
        };
        [written].into_iter().chain(opened).find_map(|[a, b]| {
            (self.clamped_in(a, b, test, [p, q])).or_else(|| self.clamped_in(b, a, !test, [q, p]))
        })
    }

    /// The first of `roots` is taken where `is_below` holds, which is where `u < k` or `u ≤ k`.
    fn clamped_in(
        &mut self,
        u: NodeId,
        k: NodeId,
        is_below: Predicate,
        roots: [NodeId; 2],
    ) -> Option<NodeId> {
        let branches = Branches::of(self, roots, u)?;
        self.keeps_wholeness(roots, k).then_some(())?;
        let [p, q] = branches.at_threshold(self, k)?;
        let jump = self.jump_between(p, q, branches.oldest)?;
        let [least, greatest] = [Binary::Min, Binary::Max].map(|op| self.binary(op, u, k));
        let [below, above] = [(least, 0), (greatest, 1)]
            .map(|(v, side)| branches.copies(self, v).get(&roots[side]).copied());
        let (rest, op, gate) = match (below, above) {
            (Some(below), None) => (below, Binary::Add, is_below.fails),
            (None, Some(above)) => (above, Binary::Sub, is_below.holds),
            // Each branch is evaluated at the threshold where the other is taken.
            _ if !self.is_total(q) && q != k => return None,
            _ => (self.joined(below?, above?, q, branches.oldest)?, Binary::Add, is_below.fails),
        };
        if self.as_float(jump) == Some(0.0) {
            return Some(rest);
        }
        let step = self.binary(Binary::Mul, jump, gate);
        Some(self.binary(op, rest, step))
    }

    /// Whether `k` can enter the branches and leave them whole by construction if they are, which
    /// decides the domain of a power. So it is whole itself, or is in them, or they are not whole.
    fn keeps_wholeness(&self, roots: [NodeId; 2], k: NodeId) -> bool {
        let is_whole = |id: NodeId| self.as_float(id).is_some_and(|x| x.fract() == 0.0);
        let (mut seen, mut pending) = (FxHashSet::default(), roots.to_vec());
        while let Some(id) = pending.pop().filter(|_| !is_whole(k) && seen.len() <= MAX_NODES) {
            use {Binary::*, Unary::*};
            match self.node(id) {
                _ if id == k => return true,
                node if node.is_jump() || !seen.insert(id) => {}
                Node::Constant(_) if self.exact_value(id).is_some_and(|x| x.is_integer()) => {}
                node @ (Node::Variable(_)
                | Node::Unary(Neg | Abs | Sqr | Powi(0..), _)
                | Node::Binary(Add | Sub | Mul | Min | Max | Pow, ..)) => {
                    pending.extend(node.operands())
                }
                _ => return true,
            }
        }
        is_whole(k)
    }

    /// The constant `q - p`, if it is 0 but for rounded constants and both have the same domain.
    fn jump_between(&mut self, p: NodeId, q: NodeId, oldest: NodeId) -> Option<NodeId> {
        if p == q {
            return Some(self.float(0.0));
        }
        (self.is_total(p) && self.is_total(q)).then_some(())?;
        let difference = self.binary(Binary::Sub, q, p);
        let Sum { constant, terms } = Sum::of(self, difference, |id| id > oldest);
        let size = self.fixed_value(q).map_or(0.0, Interval::mig);
        (terms.is_empty() && self.fixed_value(constant)?.mag() <= ROUNDING_JUMP * size)
            .then_some(constant)
    }

    /// `below + above - common`, unless it would subtract anything large or variable.
    fn joined(
        &mut self,
        below: NodeId,
        above: NodeId,
        common: NodeId,
        oldest: NodeId,
    ) -> Option<NodeId> {
        let both = self.binary(Binary::Add, below, above);
        let whole = self.binary(Binary::Sub, both, common);
        let [whole, common] = [whole, common].map(|root| Sum::of(self, root, |id| id > oldest));
        let is_subtracted = |&(scale, term): &(NodeId, NodeId)| {
            whole.terms.iter().any(|&(own, other)| other == term && own != scale)
        };
        let is_small = self.fixed_value(common.constant)?.mag() <= MAX_CANCELLED;
        (is_small && !common.terms.iter().any(is_subtracted)).then_some(())?;
        let terms = Sum::build_terms(self, &whole.terms);
        Some(self.binary(Binary::Add, whole.constant, terms))
    }
}

impl Branches {
    /// `None` if they are long, do not depend on `argument`, or jump with it.
    fn of(graph: &Graph, roots: [NodeId; 2], argument: NodeId) -> Option<Self> {
        graph.fixed_value(argument).is_none().then_some(())?;
        let signed = match graph.node(argument) {
            Node::Unary(Unary::Abs, signed) => Some(signed),
            _ => None,
        };
        let oldest = signed.unwrap_or(argument);
        let (mut seen, mut pending) = (FxHashSet::default(), roots.to_vec());
        while let Some(id) = pending.pop() {
            if id >= oldest && graph.fixed_value(id).is_none() && seen.insert(id) {
                (seen.len() <= MAX_NODES).then_some(())?;
                pending.extend(graph.node(id).operands());
            }
        }
        Stop::poll(8 * seen.len());
        let mut nodes: Vec<NodeId> = seen.into_iter().collect();
        nodes.sort_unstable();
        let mut own = Self { roots, argument, signed, oldest, dependent: Vec::new() };
        for id in nodes {
            let depends = |x: NodeId| own.dependent.binary_search(&x).is_ok();
            if id == argument
                || own.square_factor(graph, id).is_some()
                || graph.node(id).operands().any(depends)
            {
                (id == argument || !graph.node(id).is_jump()).then_some(())?;
                own.dependent.push(id);
            }
        }
        (!own.dependent.is_empty()).then_some(own)
    }

    /// If `id` is `r²` or `(c r) r` for the signed argument `r` and a constant `c`, that factor.
    fn square_factor(&self, graph: &Graph, id: NodeId) -> Option<Option<NodeId>> {
        let r = self.signed?;
        match graph.node(id) {
            Node::Unary(Unary::Sqr, x) if x == r => Some(None),
            Node::Binary(Binary::Mul, x, multiple) if x == r => match graph.node(multiple) {
                Node::Binary(Binary::Mul, c, x) if x == r => graph.fixed_value(c).map(|_| Some(c)),
                _ => None,
            },
            _ => None,
        }
    }

    /// The dependent nodes with `value` for the argument.
    fn copies(&self, graph: &mut Graph, value: NodeId) -> FxHashMap<NodeId, NodeId> {
        let mut copies: FxHashMap<NodeId, NodeId> = FxHashMap::default();
        for &id in &self.dependent {
            let copy = match self.square_factor(graph, id) {
                _ if id == self.argument => value,
                Some(factor) => {
                    let square = graph.unary(Unary::Sqr, value);
                    factor.map_or(square, |factor| graph.binary(Binary::Mul, factor, square))
                }
                None => graph.with_copies(id, |x| copies.get(&x).copied().unwrap_or(x)),
            };
            copies.insert(id, copy);
        }
        copies
    }

    /// `P(k)` and `Q(k)`, unless an operation may be singular there, as `√u` is at 0. It would
    /// then be so wherever its branch is not taken.
    fn at_threshold(&self, graph: &mut Graph, k: NodeId) -> Option<[NodeId; 2]> {
        let copies = self.copies(graph, k);
        let copy = |x: NodeId| copies.get(&x).copied().unwrap_or(x);
        let range = |x: NodeId| graph.fixed_value(copy(x)).unwrap_or(Interval::ENTIRE);
        let is_regular = |&id: &NodeId| {
            let regularity = match graph.node(id) {
                _ if id == self.argument => return true,
                Node::Unary(op, x) => op.regularity(&range(x), &range(x).unary(op)),
                Node::Binary(op, a, b) => op.regularity(&range(a), &range(b)),
                Node::Variable(_) | Node::Constant(_) => return true,
            };
            let is_fixed = graph.fixed_value(copy(id)).is_some();
            regularity.lane(0) >= if is_fixed { Regularity::Smooth } else { Regularity::Lipschitz }
        };
        self.dependent.iter().all(is_regular).then(|| self.roots.map(copy))
    }
}
