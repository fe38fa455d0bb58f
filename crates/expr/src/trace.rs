//! Recording formulas written with Rust's operators.

use crate::constant::domains_differ;
use crate::{Graph, NodeId};
use infimum_interval::{Binary, Comparison, Interval, Number, Unary};
use std::cell::RefCell;

/// A [`Graph`] that is open for recording; see [`Graph::trace`].
#[derive(Debug)]
pub struct Tracer(RefCell<Graph>);

/// A formula being recorded: a [`Number`] whose operations add nodes to a graph.
///
/// An `f64` operand is exactly that binary64 number. For one tenth, write `x / 10.0`, or
/// `Expr::constant("0.1".parse()?)`.
#[derive(Clone, Copy, Debug)]
pub struct Expr<'g>(Term<'g>);

#[derive(Clone, Copy, Debug)]
enum Term<'g> {
    /// A constant that has not met a graph yet, and whether it is proved to be defined.
    Loose(Interval, bool),
    Node(&'g Tracer, Forms),
}

/// The nodes of one formula. They differ only if a variable has cancelled, as in `y - y`.
#[derive(Clone, Copy, Debug)]
struct Forms {
    simple: NodeId,
    /// What counts in an exponent.
    written: NodeId,
}

infimum_interval::impl_arithmetic!(['g] Expr<'g>);

impl Graph {
    /// Runs `body` with a tracer that adds nodes to this graph.
    pub fn trace<R>(&mut self, body: impl FnOnce(&Tracer) -> R) -> R {
        let tracer = Tracer(RefCell::new(std::mem::take(self)));
        let result = body(&tracer);
        *self = tracer.0.into_inner();
        result
    }

    /// Records `formula` as a function of the first `variables` variables.
    pub fn record(
        &mut self,
        variables: usize,
        formula: impl for<'g> FnOnce(&[Expr<'g>]) -> Expr<'g>,
    ) -> NodeId {
        self.trace(|tracer| {
            let inputs: Vec<Expr<'_>> = (0..variables).map(|i| tracer.variable(i)).collect();
            tracer.id(formula(&inputs))
        })
    }

    /// The length `√(a² + b²)`.
    pub fn hypot(&mut self, a: NodeId, b: NodeId) -> NodeId {
        self.trace(|tracer| tracer.id(tracer.expr(a).hypot(&tracer.expr(b))))
    }

    /// The nearest integer; at a tie, the one away from 0.
    pub fn round(&mut self, x: NodeId) -> NodeId {
        self.trace(|tracer| tracer.id(tracer.expr(x).round()))
    }

    /// The nearest integer; at a tie, the even one.
    pub fn round_ties_even(&mut self, x: NodeId) -> NodeId {
        self.trace(|tracer| {
            let x = tracer.expr(x);
            tracer.id(((x + 0.5) * 0.5).floor() + ((x - 0.5) * 0.5).ceil())
        })
    }
}

impl Tracer {
    /// The variable with this index.
    pub fn variable(&self, index: usize) -> Expr<'_> {
        self.build(|graph| graph.variable(index))
    }

    /// A node that the graph already has.
    pub fn expr(&self, id: NodeId) -> Expr<'_> {
        Expr(Term::Node(self, Forms { simple: id, written: id }))
    }

    /// Applies `make` to both forms of the operands.
    fn apply<const N: usize>(
        &self,
        operands: [Forms; N],
        make: impl Fn(&mut Graph, [NodeId; N]) -> NodeId,
    ) -> Expr<'_> {
        let graph = &mut *self.0.borrow_mut();
        let simple = make(graph, operands.map(|forms| forms.simple));
        let mut written = simple;
        if graph.leaf(simple).is_some() || operands.iter().any(|x| x.simple != x.written) {
            let before = graph.keep_variables(true);
            written = make(graph, operands.map(|forms| forms.written));
            graph.keep_variables(before);
        }
        Expr(Term::Node(self, Forms { simple, written }))
    }

    fn forms(&self, expr: Expr<'_>) -> Forms {
        let simple = self.id(expr);
        match expr.0 {
            Term::Node(_, forms) => forms,
            Term::Loose(..) => Forms { simple, written: simple },
        }
    }

    /// The forms of a branch. A constant with no value is no error there, since it may not be taken.
    fn branch(&self, expr: Expr<'_>) -> Forms {
        match expr.0 {
            Term::Loose(value, false) if value.is_empty() => {
                self.forms(self.build(|graph| graph.float(0.0)).recip())
            }
            _ => self.forms(expr),
        }
    }

    /// The node that `make` builds straight on the graph. `make` must not use this tracer.
    pub fn build(&self, make: impl FnOnce(&mut Graph) -> NodeId) -> Expr<'_> {
        let id = make(&mut self.0.borrow_mut());
        self.expr(id)
    }

    /// The node of `expr`. Panics if it was recorded by another tracer.
    pub fn id(&self, expr: Expr<'_>) -> NodeId {
        match expr.0 {
            Term::Node(tracer, forms) => {
                assert!(std::ptr::eq(tracer, self), "an expression of another graph was used");
                forms.simple
            }
            Term::Loose(value, true) => self.0.borrow_mut().range(value),
            Term::Loose(value, false) => {
                // Adding √t for an unknown t ≤ 0 keeps the doubt about the domain.
                let graph = &mut *self.0.borrow_mut();
                let (value, unknown) = (graph.range(value), graph.range(-Interval::NONNEGATIVE));
                let doubt = graph.unary(Unary::Sqrt, unknown);
                graph.binary(Binary::Add, value, doubt)
            }
        }
    }
}

impl Number for Expr<'_> {
    fn constant(value: Interval) -> Self {
        Self(Term::Loose(value, true))
    }

    /// The logarithm of the base stays a formula, so that it can be had to any precision.
    fn log(&self, base: f64) -> Self {
        let base = match self.0 {
            Term::Node(tracer, _) => tracer.build(|graph| graph.float(base)),
            Term::Loose(..) => Self::exact(base),
        };
        self.ln() / base.ln()
    }

    fn unary(&self, op: Unary) -> Self {
        match self.0 {
            Term::Loose(x, defined) => {
                let value = x.unary(op);
                Self(Term::Loose(value, defined && is_defined(op.regularity(&x, &value))))
            }
            Term::Node(tracer, x) => tracer.apply([x], |graph, [x]| graph.unary(op, x)),
        }
    }

    fn binary(&self, op: Binary, rhs: &Self) -> Self {
        match (self.0, rhs.0) {
            (Term::Loose(a, _), Term::Loose(b, defined))
                if op == Binary::Pow && domains_differ(a, b) =>
            {
                let whole = b.lo() as i32;
                match defined && b == Interval::point(whole.into()) {
                    true => self.powi(whole),
                    // Whether the exponent is whole cannot be told, so the formula is refused.
                    false => Self::constant(Interval::EMPTY),
                }
            }
            (Term::Loose(a, a_defined), Term::Loose(b, b_defined)) => {
                let defined = a_defined && b_defined && is_defined(op.regularity(&a, &b));
                Self(Term::Loose(a.binary(op, &b), defined))
            }
            (Term::Node(tracer, _), _) | (_, Term::Node(tracer, _)) => {
                let (a, mut b) = (tracer.forms(*self), tracer.forms(*rhs));
                if op == Binary::Pow {
                    b.simple = b.written;
                }
                tracer.apply([a, b], |graph, [a, b]| graph.binary(op, a, b))
            }
        }
    }

    fn choose(&self, comparison: Comparison, rhs: &Self, then: &Self, otherwise: &Self) -> Self {
        let operands = [*self, *rhs, *then, *otherwise];
        let mut loose = [(Interval::EMPTY, false); 4];
        for (operand, constant) in operands.iter().zip(&mut loose) {
            match operand.0 {
                Term::Loose(value, defined) => *constant = (value, defined),
                Term::Node(tracer, _) => {
                    let forms = operands.map(|operand| tracer.branch(operand));
                    return tracer.apply(forms, |graph, [a, b, then, otherwise]| {
                        let predicate = graph.compare(a, comparison, b);
                        graph.choose(predicate, then, otherwise)
                    });
                }
            }
        }
        let [a, b, then, otherwise] = loose;
        let [holds, fails] = comparison.outcomes(&(a.0 - b.0));
        let defined = a.1 && b.1 && (holds == 0 || then.1) && (fails == 0 || otherwise.1);
        Self(Term::Loose(a.0.choose(comparison, &b.0, &then.0, &otherwise.0), defined))
    }
}

fn is_defined(regularity: infimum_interval::LaneRegularity) -> bool {
    regularity.lane(0) >= infimum_interval::Regularity::Defined
}
