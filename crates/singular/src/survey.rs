//! Where the formulas of a block are not smooth on a box, and which quantities vanish there.

use crate::block::Block;
use crate::cause::Cause;
use infimum_expr::{Evaluator, Graph, Node, NodeId, Tape};
use infimum_interval::{Binary, Interval, Number, Regularity, Unary};
use rustc_hash::FxHashSet;

/// The values of all subexpressions of some formulas on a box.
pub(crate) struct Survey<'a> {
    graph: &'a Graph,
    nodes: Vec<NodeId>,
    values: Vec<Interval>,
}

impl<'a> Survey<'a> {
    pub fn new(graph: &'a Graph, formulas: &[NodeId], region: &[Interval]) -> Self {
        let nodes = graph.reachable(formulas);
        Self { values: Tape::new(graph, region.len(), &nodes).eval(region), graph, nodes }
    }

    pub fn value(&self, id: NodeId) -> Interval {
        self.values[self.nodes.partition_point(|&node| node < id)]
    }

    pub fn is_bounded(&self) -> bool {
        self.values.iter().all(|value| value.is_bounded())
    }

    /// What keeps the operation of `id` from being smooth, if anything does.
    pub fn flaw(&self, id: NodeId) -> Option<Cause> {
        use Unary::*;
        let node = self.graph.node(id);
        let regularity = match node {
            Node::Unary(op, x) => op.regularity(&self.value(x), &self.value(id)),
            Node::Binary(op, a, b) => op.regularity(&self.value(a), &self.value(b)),
            _ => return None,
        };
        let is_flawed = regularity.lane(0) < Regularity::Smooth;
        (is_flawed && self.graph.fixed_value(id).is_none()).then(|| match node {
            Node::Unary(Sqrt | Asin | Acos | Acosh, _) => Cause::Edge,
            Node::Binary(Binary::Pow, _, power) if self.value(power).lo() > 0.0 => Cause::Edge,
            Node::Unary(Recip | Powi(_) | Ln | Tan | Atanh, _)
            | Node::Binary(Binary::Div | Binary::Pow, ..) => Cause::Pole,
            Node::Unary(op @ Special(_), _) if op.global_regularity() < Regularity::Defined => {
                Cause::Pole
            }
            _ => Cause::Kink,
        })
    }

    /// The operations that are not smooth, operands first.
    pub fn flaws(&self) -> impl Iterator<Item = (NodeId, Cause)> {
        self.nodes.iter().filter_map(|&id| Some((id, self.flaw(id)?)))
    }

    /// The innermost formulas whose vanishing makes an operation singular: `x - 1` and `y` in
    /// `1/sqrt((x - 1)^2 + y^2)`.
    pub fn small_quantities(&self) -> Vec<NodeId> {
        use Unary::*;
        let operand = |(id, _)| match self.graph.node(id) {
            Node::Unary(Recip | Powi(_) | Sqrt | Ln | Abs | Sign, x)
            | Node::Binary(Binary::Pow, x, _)
            | Node::Binary(Binary::Div, _, x) => Some(x),
            _ => None,
        };
        let mut pending: Vec<NodeId> = self.flaws().filter_map(operand).collect();
        let (mut found, mut seen) = (Vec::new(), FxHashSet::default());
        let is_square = |x: NodeId| {
            let node = self.graph.node(x);
            self.value(x).lo() == 0.0
                && !matches!(node, Node::Variable(_) | Node::Binary(Binary::Sub, ..))
        };
        while let Some(id) = pending.pop() {
            let is_small = self.value(id).contains(0.0) && self.graph.fixed_value(id).is_none();
            match self.graph.node(id) {
                _ if !is_small || !seen.insert(id) => {}
                Node::Unary(Neg | Sqr | Abs | Sqrt | Powi(1..), x)
                | Node::Binary(Binary::Pow | Binary::Div, x, _) => pending.push(x),
                Node::Binary(Binary::Mul, a, b) => pending.extend([a, b]),
                Node::Binary(Binary::Add, a, b) if is_square(a) && is_square(b) => {
                    pending.extend([a, b]);
                }
                _ => found.push(id),
            }
        }
        found.sort_unstable();
        found
    }
}

impl Block {
    /// The copy with `sin/cos` for each tangent, which has the same domain and shows the poles.
    #[doc(hidden)]
    pub fn without_tangents(&self) -> Self {
        self.rewritten(&mut |graph, _, node| {
            let Node::Unary(Unary::Tan, x) = node else { return None };
            let [sine, cosine] = [Unary::Sin, Unary::Cos].map(|op| graph.unary(op, x));
            Some(graph.binary(Binary::Div, sine, cosine))
        })
    }

    /// The copy in which each `asin` and `acos` whose edge `region` meets is written with a square
    /// root, which has a series there. For `s = ±1`, `asin u = s (π/2 - 2 asin(√(2 - 2 s u)/2))`, with
    /// the same domain.
    pub(crate) fn without_arcs(&self, region: &[Interval]) -> Self {
        let survey = Survey::new(&self.graph, &self.equations, region);
        let edges: Vec<NodeId> = survey.flaws().map(|(id, _)| id).collect();
        self.rewritten(&mut |graph, id, node| {
            edges.binary_search(&id).ok()?;
            let Node::Unary(op @ (Unary::Asin | Unary::Acos), u) = node else { return None };
            let sign = survey.value(self.graph.node(id).operands().next()?).mid().signum();
            let pi = graph.pi();
            Some(graph.trace(|tracer| {
                let (u, right) = (tracer.expr(u), tracer.expr(pi) * 0.5);
                let asin = (right - (((-u * sign + 1.0) * 2.0).sqrt() * 0.5).asin() * 2.0) * sign;
                tracer.id(if op == Unary::Asin { asin } else { right - asin })
            }))
        })
    }

    /// `region` with each variable narrowed to a point at which one of `quantities` seems to
    /// vanish, if that has no other variable. It is a guess.
    pub(crate) fn locate(&self, quantities: &[NodeId], region: &[Interval]) -> Vec<Interval> {
        /// Enough to narrow a side of width 1 to the rounding errors near 1.
        const HALVINGS: usize = 52;
        let mut place = region.to_vec();
        for &quantity in quantities {
            let [variable] = self.graph.variables_of(&[quantity])[..] else { continue };
            let mut values = Evaluator::new(&Tape::new(&self.graph, region.len(), &[quantity]));
            for _ in 0..HALVINGS {
                let side = place[variable];
                let mut may_vanish = |half: &Interval| {
                    values.inputs_mut()[variable] = *half;
                    values.compute(0..1);
                    values.output(0).contains(0.0)
                };
                let halves = side.cut_point().into_iter().flat_map(|cut| side.split_at(cut));
                let Some(half) = halves.into_iter().find(&mut may_vanish) else { break };
                place[variable] = half;
            }
            let margin = place[variable].abs() * Interval::new(-1e-14, 1e-14);
            place[variable] += margin;
        }
        place
    }
}
