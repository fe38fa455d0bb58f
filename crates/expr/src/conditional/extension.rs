//! A branch as a formula that is defined everywhere, and a term that restores its domain.
//!
//! A guarded copy serves one condition. An extension does not depend on the condition, so all the
//! steps of a loop share it. It has a jump at the edge of each operation's domain.

use super::Predicate;
use super::guards::safe_operand;
use crate::{Graph, Node, NodeId};
use infimum_interval::{Binary, Comparison, Regularity, Special, Unary};
use rustc_hash::FxHashMap;

#[derive(Clone, Copy)]
struct Extension {
    /// Has a value everywhere, which is that of the formula where that has one.
    value: NodeId,
    /// 0 where the formula has a value, and at least 1 elsewhere.
    faults: NodeId,
}

impl Graph {
    /// As [`gated`](Self::gated), for `branches` that reach `nodes`. `None` if the domain of one of
    /// those is not settled yet, as for a power with a variable exponent.
    pub(super) fn gated_extensions<const N: usize>(
        &mut self,
        taken: Predicate,
        branches: [NodeId; N],
        nodes: &[NodeId],
    ) -> Option<[NodeId; N]> {
        let (zero, one) = (self.float(0.0), self.float(1.0));
        let mut partial: FxHashMap<NodeId, Extension> = FxHashMap::default();
        let of = |partial: &FxHashMap<NodeId, Extension>, id: NodeId| {
            partial.get(&id).copied().unwrap_or(Extension { value: id, faults: zero })
        };
        for &id in nodes {
            if !self.is_total(id) {
                let mut operands = self.node(id).operands().map(|x| of(&partial, x));
                let first = operands.next()?;
                partial.insert(id, self.extension(id, [first, operands.next().unwrap_or(first)])?);
            }
        }
        Some(branches.map(|id| {
            let Extension { value, faults } = of(&partial, id);
            let [value, faults] = [value, faults].map(|x| self.binary(Binary::Mul, taken.holds, x));
            let room = self.binary(Binary::Sub, one, faults);
            let logarithm = self.unary(Unary::Ln, room);
            let domain = self.binary(Binary::Mul, zero, logarithm);
            self.binary(Binary::Add, value, domain)
        }))
    }

    /// That of an operation, from those of its operands. A single operand is given twice.
    fn extension(&mut self, id: NodeId, [a, b]: [Extension; 2]) -> Option<Extension> {
        let (node, mut operands) = (self.node(id), [a.value, b.value]);
        let mut faults = match a.faults == b.faults {
            true => a.faults,
            false => self.binary(Binary::Add, a.faults, b.faults),
        };
        let mut value = self.with_operands(id, operands);
        let anywhere = match node {
            Node::Unary(op, _) => op.global_regularity(),
            Node::Binary(op, ..) => op.global_regularity(),
            Node::Variable(_) | Node::Constant(_) => return None,
        };
        if anywhere < Regularity::Defined && !self.is_total(value) {
            let (is_defined, (position, safe)) = (self.domain(node, operands)?, safe_operand(node));
            faults = self.binary(Binary::Add, faults, is_defined.fails);
            operands[position] = self.guard(is_defined, operands[position], safe);
            value = self.with_operands(id, operands);
        }
        self.mark_total(value);
        Some(Extension { value, faults })
    }

    /// The statement that the operation of `node` is defined on these operands.
    fn domain(&mut self, node: Node, [a, b]: [NodeId; 2]) -> Option<Predicate> {
        use Comparison::{AtLeast, AtMost, Greater, Less, NotEqual};
        let (formula, comparison, level) = match node {
            Node::Unary(Unary::Recip | Unary::Powi(..0), _) => (a, NotEqual, 0.0),
            Node::Unary(Unary::Sqrt, _) => (a, AtLeast, 0.0),
            Node::Unary(Unary::Ln, _) => (a, Greater, 0.0),
            Node::Unary(Unary::Acosh, _) => (a, AtLeast, 1.0),
            Node::Unary(Unary::Asin | Unary::Acos, _) => (self.unary(Unary::Abs, a), AtMost, 1.0),
            Node::Unary(Unary::Atanh, _) => (self.unary(Unary::Abs, a), Less, 1.0),
            Node::Unary(Unary::Tan, _) => (self.unary(Unary::Cos, a), NotEqual, 0.0),
            Node::Unary(Unary::Special(Special::Log1p), _) => (a, Greater, -1.0),
            Node::Binary(Binary::Div, ..) => (b, NotEqual, 0.0),
            Node::Binary(Binary::Pow, ..) => {
                let exponent = self.fixed_value(b).filter(|x| x.lo().ceil() > x.hi())?;
                (a, if exponent.lo() > 0.0 { AtLeast } else { Greater }, 0.0)
            }
            _ => return None,
        };
        let level = self.float(level);
        Some(self.compare(formula, comparison, level))
    }
}
