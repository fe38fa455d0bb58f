//! Building operation nodes, with the identities that keep both value and domain.

use crate::constant::{fold_binary, fold_unary};
use crate::{Constant, Graph, Node, NodeId};
use infimum_interval::{Binary, Interval, Number, Unary};
use num_rational::BigRational;

impl Graph {
    /// The node `op(x)`, simplified.
    pub fn unary(&mut self, op: Unary, x: NodeId) -> NodeId {
        let x = self.own(x);
        if let (Unary::Neg, Some(x)) = (op, self.as_float(x)) {
            return self.float(-x);
        }
        if let Some(value) = self.foldable(x).and_then(|x| fold_unary(op, &x)) {
            return self.rational(value);
        }
        match (op, self.node(x)) {
            (Unary::Powi(1), _) => x,
            (Unary::Powi(2), _) => self.unary(Unary::Sqr, x),
            (Unary::Powi(-1), _) => self.unary(Unary::Recip, x),
            (Unary::Powi(0), _) if self.may_vanish(x) => self.float(1.0),
            (Unary::Neg, Node::Unary(Unary::Neg, inner)) => inner,
            (
                Unary::Sqr | Unary::Abs | Unary::Cos | Unary::Cosh,
                Node::Unary(Unary::Neg | Unary::Abs, inner),
            ) => self.intern(Node::Unary(op, inner)),
            _ => self.intern(Node::Unary(op, x)),
        }
    }

    /// The node `op(a, b)`, simplified.
    ///
    /// [`Binary::Pow`] with a whole constant exponent becomes a whole power, which also takes a
    /// negative base. [`Problem::checked`](crate::Problem::checked) settles the other powers.
    pub fn binary(&mut self, op: Binary, a: NodeId, b: NodeId) -> NodeId {
        let (a, b) = (self.own(a), self.own(b));
        if let Some(folded) = self.fold(op, a, b) {
            return folded;
        }
        let commutes = matches!(op, Binary::Add | Binary::Mul | Binary::Min | Binary::Max);
        let rank = |id: NodeId| (self.fixed_value(id).is_none(), self.leaf(id).is_none(), id);
        let (a, b) = if commutes && rank(b) < rank(a) { (b, a) } else { (a, b) };
        match (op, self.as_float(a), self.as_float(b), self.negated(a), self.negated(b)) {
            (Binary::Add, Some(0.0), ..) | (Binary::Mul, Some(1.0), ..) => b,
            // Two constants are in order of age, so the 0 or the 1 may come second.
            (Binary::Add | Binary::Sub, _, Some(0.0), ..)
            | (Binary::Mul | Binary::Div, _, Some(1.0), ..) => a,
            (Binary::Sub, Some(0.0), ..) | (Binary::Mul, Some(-1.0), ..) => {
                self.unary(Unary::Neg, b)
            }
            (Binary::Mul, Some(0.0), ..) if self.may_vanish(b) => a,
            (Binary::Div, Some(1.0), ..) => self.unary(Unary::Recip, b),
            (Binary::Sub, ..) if a == b && self.may_vanish(a) => self.float(0.0),
            (Binary::Mul, ..) if a == b => self.unary(Unary::Sqr, a),
            (Binary::Min | Binary::Max, ..) if a == b => a,
            (Binary::Add, .., Some(b)) => self.binary(Binary::Sub, a, b),
            (Binary::Add, .., Some(a), _) => self.binary(Binary::Sub, b, a),
            (Binary::Sub, .., Some(b)) => self.binary(Binary::Add, a, b),
            (Binary::Div, ..) if self.has_finite_reciprocal(b) => {
                let reciprocal = self.unary(Unary::Recip, b);
                self.binary(Binary::Mul, reciprocal, a)
            }
            (Binary::Pow, _, Some(0.5), ..) => {
                let root = self.unary(Unary::Sqrt, a);
                self.mark_power(root)
            }
            (Binary::Pow, ..) => self.power(a, b),
            _ => self.intern(Node::Binary(op, a, b)),
        }
    }

    /// Like [`binary`](Self::binary), for an existing node whose operands are replaced. A real
    /// power keeps its domain, even if its exponent has become a whole constant.
    pub fn rebuild(&mut self, op: Binary, a: NodeId, b: NodeId) -> NodeId {
        let (a, b) = (self.own(a), self.own(b));
        let is_positive = self.fixed_value(a).is_some_and(|base| base.lo() > 0.0);
        match op == Binary::Pow && !is_positive && self.as_float(b) != Some(0.5) {
            true => self.intern(Node::Binary(op, a, b)),
            false => self.binary(op, a, b),
        }
    }

    /// The operation of `id` on other operands, as by [`rebuild`](Self::rebuild). One that has a
    /// single operand takes the first, and a leaf stays as it is.
    pub fn with_operands(&mut self, id: NodeId, [a, b]: [NodeId; 2]) -> NodeId {
        let copy = match self.node(id) {
            Node::Unary(op, _) => self.unary(op, a),
            Node::Binary(op, ..) => self.rebuild(op, a, b),
            Node::Variable(_) | Node::Constant(_) => id,
        };
        if self.is_power(id) { self.mark_power(copy) } else { copy }
    }

    /// The operation of `id` on the `copy` of each of its operands.
    pub fn with_copies(&mut self, id: NodeId, copy: impl Fn(NodeId) -> NodeId) -> NodeId {
        match self.node(id) {
            node if node.operands().all(|x| copy(x) == x) => id,
            Node::Unary(_, x) => self.with_operands(id, [copy(x); 2]),
            Node::Binary(_, a, b) => self.with_operands(id, [copy(a), copy(b)]),
            Node::Variable(_) | Node::Constant(_) => id,
        }
    }

    /// Runs `build` with arithmetic on constants left unevaluated unless binary64 does it exactly.
    ///
    /// That is far quicker where many constants arise, as in derivatives. They stay exact, and
    /// their enclosures are a few units in the last place wider.
    pub fn deferring_rationals<R>(&mut self, build: impl FnOnce(&mut Self) -> R) -> R {
        let before = std::mem::replace(&mut self.defers_rationals, true);
        let result = build(self);
        self.defers_rationals = before;
        result
    }

    /// Sets whether variables stay in a formula that does not depend on them, as in `y - y`, and
    /// returns the setting before. A reader keeps them in exponents, which count as written.
    pub fn keep_variables(&mut self, keeps: bool) -> bool {
        std::mem::replace(&mut self.keeps_variables, keeps)
    }

    /// The sum of `terms`; 0 if there are none.
    pub fn sum(&mut self, terms: impl IntoIterator<Item = NodeId>) -> NodeId {
        let zero = self.float(0.0);
        terms.into_iter().fold(zero, |sum, term| self.binary(Binary::Add, sum, term))
    }

    /// The exact value of `id`, if it is a rational constant.
    pub fn exact_value(&self, id: NodeId) -> Option<BigRational> {
        self.leaf(id).and_then(Constant::to_rational)
    }

    fn fold(&mut self, op: Binary, a: NodeId, b: NodeId) -> Option<NodeId> {
        self.leaf(a).and(self.leaf(b))?;
        if op == Binary::Mul && [a, b].iter().any(|&id| self.as_float(id) == Some(1.0)) {
            return None;
        }
        // Index arithmetic is exact in binary64, and far faster there.
        if let Some((a, b)) = self.as_float(a).zip(self.as_float(b)) {
            let value = Interval::point(a).binary(op, &Interval::point(b));
            if value.is_point() {
                return Some(self.float(value.lo()));
            }
        }
        let value = fold_binary(op, &self.foldable(a)?, &self.foldable(b)?)?;
        Some(self.rational(value))
    }

    /// Whether `id` may be left out of a formula whose value it does not change.
    fn may_vanish(&self, id: NodeId) -> bool {
        self.is_total(id) && !(self.keeps_variables && self.fixed_value(id).is_none())
    }

    fn foldable(&self, id: NodeId) -> Option<BigRational> {
        if self.defers_rationals { None } else { self.exact_value(id) }
    }

    fn negated(&self, id: NodeId) -> Option<NodeId> {
        match self.node(id) {
            Node::Unary(Unary::Neg, inner) => Some(inner),
            _ => None,
        }
    }

    /// Only powers of two qualify among floats: `x/3` is exact at 3, and `x * (1/3)` is not.
    fn has_finite_reciprocal(&self, id: NodeId) -> bool {
        self.as_float(id).is_some_and(|x| Interval::point(x).recip().is_point())
    }

    fn power(&mut self, base: NodeId, exponent: NodeId) -> NodeId {
        let Some(whole) = self.exact_value(exponent).filter(BigRational::is_integer) else {
            let power = self.intern(Node::Binary(Binary::Pow, base, exponent));
            return self.mark_power(power);
        };
        if let Ok(n) = i32::try_from(whole.numer()) {
            return self.unary(Unary::Powi(n), base);
        }
        // xⁿ = |x|ⁿ for even n, and x |x|ⁿ⁻¹ for odd n.
        let odd = whole.numer().bit(0);
        let even = self.rational((whole.numer() - u8::from(odd)).into());
        let magnitude = self.unary(Unary::Abs, base);
        let power = self.intern(Node::Binary(Binary::Pow, magnitude, even));
        if odd { self.binary(Binary::Mul, base, power) } else { power }
    }
}
