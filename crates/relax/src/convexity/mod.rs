//! Proving formulas convex on a box, so that their tangents lie below them.

mod hessian;
mod product;
mod quadratic;
mod shape;
#[cfg(test)]
mod tests;

use infimum_expr::analysis::{Combination, Sum, Weight};
use infimum_expr::{BigRational, Graph, Node, NodeId, Stop};
use infimum_interval::{Binary, Interval, Number, Regularity, Unary};
use infimum_search::effort::MILLISECOND;
use quadratic::Part;
use rustc_hash::FxHashMap;
use shape::Shape;

/// The work allowed for the rules that are not linear in the formula, unless the caller sets it.
const DEFAULT_BUDGET: u64 = 500 * MILLISECOND;
/// Each node adds this much to the budget, which is enough to read a dense quadratic form twice.
const NODE_ALLOWANCE: u64 = 100;
/// The work of reading one node.
const VISIT_WORK: u64 = 10;

/// Proofs of convexity on one box, for the formulas of one graph, within one budget.
///
/// One pass gives each node its curvature by composition rules. A sum or a product that they leave
/// open is read as a whole: as a quadratic form, a monomial or an entropy, or by its Hessian.
#[derive(Debug)]
pub struct Convexity<'a> {
    domain: &'a [Interval],
    /// By the index of the node.
    shapes: Vec<Option<Entry>>,
    /// The verdicts of Hessians, for a formula and a sign.
    hessians: FxHashMap<(NodeId, i32), bool>,
    work: u64,
    budget: u64,
    is_exhausted: bool,
}

#[derive(Clone, Copy, Debug)]
struct Entry {
    shape: Shape,
    /// Whether it has been read as a whole.
    is_refined: bool,
}

impl<'a> Convexity<'a> {
    /// No formula is known yet.
    pub fn new(domain: &'a [Interval]) -> Self {
        Self::within(domain, DEFAULT_BUDGET)
    }

    /// The same, with this much [work](infimum_search::effort) beyond what is linear in the formulas.
    pub fn within(domain: &'a [Interval], budget: u64) -> Self {
        let (shapes, hessians) = Default::default();
        Self { domain, shapes, hessians, work: 0, budget, is_exhausted: false }
    }

    /// Whether `sign * formula` is proved smooth and convex on the whole box.
    pub fn proves(&mut self, graph: &mut Graph, formula: NodeId, sign: f64) -> bool {
        self.is_convex(graph, formula, sign) && self.shape(graph, formula).smooth
    }

    /// Whether the points of the box where `formula` has a value are proved to form a convex set,
    /// and `sign * formula` to be convex on it. It may have kinks.
    ///
    /// Its tangent at any point of the box around which it is smooth then lies below it.
    pub fn is_convex(&mut self, graph: &Graph, formula: NodeId, sign: f64) -> bool {
        let sign = if sign < 0.0 { -1 } else { 1 };
        self.is_convex_sum(graph, formula, sign, true)
            || Sum::is_linear(graph, formula)
                && self.is_worth_a_hessian(graph, formula)
                && self.has_convex_hessian(graph, formula, sign)
    }

    /// The box.
    pub fn domain(&self) -> &'a [Interval] {
        self.domain
    }

    /// Encloses the values of `formula` on the box.
    pub fn range(&mut self, graph: &Graph, formula: NodeId) -> Interval {
        self.shape(graph, formula).range
    }

    /// Whether `formula` is proved to be the square of a convex function that is not negative.
    pub fn has_convex_root(&mut self, graph: &Graph, formula: NodeId) -> bool {
        self.shape(graph, formula);
        let shape = self.refined(graph, formula);
        shape.range.lo() >= 0.0 && shape.degree >= 2.0
    }

    /// The [work](infimum_search::effort) so far.
    pub fn work(&self) -> u64 {
        self.work
    }

    /// Whether some rule was skipped that a larger budget would have allowed.
    pub fn is_exhausted(&self) -> bool {
        self.is_exhausted
    }

    fn spend(&mut self, work: u64) -> Option<()> {
        let fits = self.work + work <= self.budget;
        self.is_exhausted |= !fits;
        fits.then(|| {
            Stop::poll(work as usize);
            self.work += work;
        })
    }

    fn open(&mut self, graph: &Graph, id: NodeId) -> Option<Combination> {
        self.spend(1)?;
        Combination::of(graph, id).inspect(|sum| self.work += VISIT_WORK * sum.visits as u64)
    }

    /// Whether the Hessian of a sum may be tested, after which all its nodes are known.
    fn is_worth_a_hessian(&mut self, graph: &Graph, sum: NodeId) -> bool {
        /// A sum of more terms is mostly in too many variables, and is left unread.
        const MAX_TERMS: usize = 2000;
        self.open(graph, sum).is_some_and(|sum| (2..=MAX_TERMS).contains(&sum.terms.len()))
            && self.shape(graph, sum).range != Interval::EMPTY
    }

    /// Whether each term of `sign * id` is convex, or part of a convex quadratic form. The terms of
    /// an `outermost` sum are read one by one, so that a long one is refused early.
    fn is_convex_sum(&mut self, graph: &Graph, id: NodeId, sign: i32, outermost: bool) -> bool {
        let sum = if outermost { Combination::of(graph, id) } else { self.open(graph, id) };
        let Some(Combination { terms, .. }) = sum else { return false };
        let (mut has_doubtful_products, mut has_squares) = (false, false);
        for (weight, term) in terms {
            let weight: Interval = weight * f64::from(sign);
            if outermost {
                self.shape(graph, term);
            }
            if self.affine_factors(graph, term).is_some() {
                let is_convex = self.known(term).is_convex_times(weight);
                *(if is_convex { &mut has_squares } else { &mut has_doubtful_products }) = true;
            } else if !self.known(term).is_convex_times(weight)
                && !self.refined(graph, term).is_convex_times(weight)
                && (weight.contains(0.0)
                    || !self.has_convex_hessian(graph, term, weight.lo().signum() as i32))
            {
                return false;
            }
        }
        !has_doubtful_products
            || self.is_semidefinite(graph, id, sign, Part::Doubtful).is_some()
            || has_squares && self.is_semidefinite(graph, id, sign, Part::Products).is_some()
    }

    /// The shape of a node that has been read.
    fn known(&self, id: NodeId) -> Shape {
        self.shapes[id.index()].expect("operands are read first").shape
    }

    /// Reads the nodes of `root` that are new, operands first.
    fn shape(&mut self, graph: &Graph, root: NodeId) -> Shape {
        if self.shapes.len() < graph.node_count() {
            Stop::reserve((graph.node_count() - self.shapes.len()) * size_of::<Option<Entry>>());
            self.shapes.resize(graph.node_count(), None);
        }
        let mut pending = vec![root];
        while let Some(&id) = pending.last() {
            let is_new = |id: &NodeId| self.shapes[id.index()].is_none();
            let is_leaf = graph.fixed_value(id).is_some();
            if let Some(operand) = graph.node(id).operands().find(|id| !is_leaf && is_new(id)) {
                pending.push(operand);
            } else if pending.pop().is_some_and(|id| is_new(&id)) {
                Stop::poll(VISIT_WORK as usize);
                (self.work, self.budget) =
                    (self.work + VISIT_WORK, self.budget.saturating_add(NODE_ALLOWANCE));
                let shape = self.compose(graph, id).completed();
                self.shapes[id.index()] = Some(Entry { shape, is_refined: is_leaf });
            }
        }
        self.known(root)
    }

    /// The shape of `id` from those of its operands.
    fn compose(&mut self, graph: &Graph, id: NodeId) -> Shape {
        let (node, constant) = (graph.node(id), |id: NodeId| Interval::of(graph, id));
        if let Some(value) = graph.fixed_value(id) {
            return constant(id).map_or(Shape::unknown(value), Shape::constant);
        }
        // Sums and products are read as a whole only by a function of them.
        let is_link = Sum::is_linear(graph, id) || matches!(node, Node::Binary(Binary::Mul, ..));
        let mut operand = |x: NodeId| if is_link { self.known(x) } else { self.refined(graph, x) };
        match node {
            Node::Variable(index) => Shape::variable(self.domain[index as usize]),
            Node::Constant(_) => Shape::unknown(Interval::ENTIRE),
            Node::Unary(op, x) => {
                let x = operand(x);
                let shape = x.unary(op);
                let is_smooth = op.regularity(&x.range, &shape.range).lane(0) == Regularity::Smooth;
                Shape { smooth: x.smooth && is_smooth, ..shape }
            }
            Node::Binary(op, left, right) => {
                let (a, b) = (operand(left), operand(right));
                let mut shape = match (op, constant(left), constant(right)) {
                    (Binary::Add, ..) => a.plus(b),
                    (Binary::Sub, ..) => a.plus(b.negated()),
                    (Binary::Mul, Some(factor), _) => b.scaled(factor),
                    (Binary::Mul, ..) => a.times(b),
                    (Binary::Div, _, Some(divisor)) if !divisor.contains(0.0) => {
                        a.scaled(divisor.recip())
                    }
                    (Binary::Div, Some(factor), _) => {
                        b.unary(Unary::Recip).completed().scaled(factor)
                    }
                    (Binary::Div, ..) => a.times(b.unary(Unary::Recip).completed()),
                    (Binary::Pow, _, Some(exponent)) => a.power(exponent),
                    (Binary::Pow, Some(base), _) if base.lo() > 0.0 => {
                        b.scaled(base.ln()).unary(Unary::Exp)
                    }
                    (Binary::Max, ..) => a.max(b),
                    (Binary::Min, ..) => a.negated().max(b.negated()).negated(),
                    _ => Shape::unknown(a.range.binary(op, &b.range)),
                };
                // The degree of (Σ |x|³)^(1/3) is 1 only in exact arithmetic.
                if op == Binary::Pow && a.range.lo() >= 0.0 && (0.5..1.0).contains(&shape.degree) {
                    let exact = graph.exact_value(right).zip(BigRational::from_float(a.degree));
                    shape.degree =
                        f64::from(exact.is_some_and(|(p, q)| p * q >= BigRational::whole(1)));
                }
                let is_smooth = op.regularity(&a.range, &b.range).lane(0) == Regularity::Smooth;
                Shape { smooth: a.smooth && b.smooth && is_smooth, ..shape }
            }
        }
    }

    /// The shape of a known node, after reading it as a whole if its curvature is open. This calls
    /// itself only for the terms of a sum, which are no sums.
    fn refined(&mut self, graph: &Graph, id: NodeId) -> Shape {
        let Some(Entry { mut shape, is_refined: false }) = self.shapes[id.index()] else {
            return self.known(id);
        };
        let is_open = !shape.convex && !shape.concave;
        if is_open && (Sum::is_linear(graph, id) || self.affine_factors(graph, id).is_some()) {
            shape.convex = self.is_convex_sum(graph, id, 1, false);
            shape.concave = !shape.convex && self.is_convex_sum(graph, id, -1, false);
            if shape.convex && self.is_semidefinite(graph, id, 1, Part::Homogenized).is_some() {
                (shape.range, shape.degree) = (shape.range.intersect(Interval::NONNEGATIVE), 2.0);
            }
        } else if is_open {
            self.refine_product(graph, id, &mut shape);
        }
        self.shapes[id.index()] = Some(Entry { shape: shape.completed(), is_refined: true });
        self.known(id)
    }
}
