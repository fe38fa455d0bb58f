//! Conditionals, written with `sign`, products and sums, so that no analysis needs to know of them.
//!
//! `if c then p else q` is `[c] p + [not c] q`. Every analysis may assume that each node of a
//! formula is defined wherever the formula is. So inside a branch, an operand that might leave its
//! operation's domain is itself a conditional, with a harmless constant where the branch is not taken.
//! A conditional whose branches are proved to meet is written with `min` and `max` instead.

mod continuous;
mod extension;
mod guards;

use crate::{Graph, NodeId};
use infimum_interval::{Binary, Comparison};

/// A statement about the variables, for [`Graph::choose`]. `!` negates it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Predicate {
    // Each is 1 or 0. Neither is computed as 1 less the other, which would not be exactly 0 in
    // arithmetic that always rounds outward.
    holds: NodeId,
    fails: NodeId,
    /// If it is one inequality, `[a, b]` with `a ≤ b` where it holds and `a ≥ b` where it fails.
    order: Option<[NodeId; 2]>,
}

impl std::ops::Not for Predicate {
    type Output = Self;

    fn not(self) -> Self {
        Self { holds: self.fails, fails: self.holds, order: self.order.map(|[a, b]| [b, a]) }
    }
}

impl Graph {
    /// The statement that `a` compares so with `b`. It is undefined where either is.
    pub fn compare(&mut self, a: NodeId, comparison: Comparison, b: NodeId) -> Predicate {
        let (a, b) = (self.own(a), self.own(b));
        if self.is_mirrored(a, b) {
            return self.compare(b, comparison.mirrored(), a);
        }
        let difference = self.binary(Binary::Sub, a, b);
        let [holds, fails] = self.trace(|tracer| {
            comparison.indicators(&tracer.expr(difference)).map(|indicator| tracer.id(indicator))
        });
        let order = match comparison {
            Comparison::Less | Comparison::AtMost => Some([a, b]),
            Comparison::Greater | Comparison::AtLeast => Some([b, a]),
            Comparison::Equal | Comparison::NotEqual => None,
        };
        Predicate { holds, fails, order }
    }

    /// Whether `a` is compared with `b` by the sign of `b - a`, so that all their comparisons share it.
    fn is_mirrored(&self, a: NodeId, b: NodeId) -> bool {
        let rank = |id: NodeId| (self.fixed_value(id).is_some(), id);
        rank(b) < rank(a)
    }

    fn own_predicate(&mut self, Predicate { holds, fails, order }: Predicate) -> Predicate {
        let order = order.map(|sides| sides.map(|id| self.own(id)));
        Predicate { holds: self.own(holds), fails: self.own(fails), order }
    }

    /// Both statements. The second need not be defined where the first fails.
    pub fn and(&mut self, first: Predicate, second: Predicate) -> Predicate {
        let first = self.own_predicate(first);
        match self.decided(first) {
            Some(true) => second,
            Some(false) => first,
            None => {
                let second = [second.holds, second.fails].map(|id| self.own(id));
                let required = self.required(first, &second, &[]);
                let [holds, fails] = self.gated(first, second, &required);
                Predicate {
                    holds,
                    fails: self.binary(Binary::Add, first.fails, fails),
                    order: None,
                }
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
        let (predicate, then, otherwise) =
            (self.own_predicate(predicate), self.own(then), self.own(otherwise));
        match self.decided(predicate) {
            Some(holds) => return if holds { then } else { otherwise },
            None if then == otherwise && self.is_total(predicate.holds) => return then,
            None => {}
        }
        if let Some(clamped) = self.clamped(predicate, [then, otherwise]) {
            return clamped;
        }
        let required = self.required(predicate, &[then], &[otherwise]);
        let [then] = self.gated(predicate, [then], &required);
        let [otherwise] = self.gated(!predicate, [otherwise], &required);
        self.binary(Binary::Add, then, otherwise)
    }
}
