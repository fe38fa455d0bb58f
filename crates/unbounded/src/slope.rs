//! Functions that vanish with their operands, as `1 - exp(u)` and `ln(1 + u)` do.
//!
//! Such a function is its operand times a slope, by the mean value theorem. Without that, nothing
//! would be known of the product of a huge factor and one that is nearly 0.

use infimum_autodiff::unary_derivative;
use infimum_expr::analysis::Combination;
use infimum_expr::{Graph, Node, NodeId};
use infimum_interval::{Interval, Number, Unary};
use rustc_hash::FxHashMap;

/// Below this size of the operand the slope changes by a few percent, and so does the function
/// over a range whose ends are within the square of the second factor.
const NEARLY_LINEAR: f64 = 0.03;
const NARROW: f64 = 1.1;

/// `slot = outer * (op(at + inner * operand) - op(at))`, where `op` is smooth on an interval.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Slope {
    pub slot: usize,
    pub operand: usize,
    op: Unary,
    at: Interval,
    inner: Interval,
    outer: Interval,
}

impl Slope {
    /// The node `id` in this shape, if it has it. It is in `slot`, and its parts are in `slots`.
    pub fn of(
        graph: &Graph,
        id: NodeId,
        slot: usize,
        slots: &FxHashMap<NodeId, usize>,
    ) -> Option<Self> {
        use Unary::{Asinh, Atan, Exp, Ln, Sin, Sinh, Tanh};
        // The constant, the weight and the term of a sum that has just one.
        let affine = |id: NodeId| {
            let sum: Combination = Combination::of(graph, id)?;
            let [(weight, term)] = sum.terms[..] else { return None };
            Some((sum.constant, weight, term))
        };
        let (zero, one) = (Interval::ZERO, Interval::ONE);
        let (op, at, inner, outer, operand) = match graph.node(id) {
            Node::Unary(op @ (Sin | Sinh | Tanh | Atan | Asinh), x) => (op, zero, one, one, x),
            Node::Unary(Ln, x) => {
                let (_, inner, term) = affine(x).filter(|sum| sum.0 == one)?;
                (Ln, one, inner, one, term)
            }
            _ => {
                let (_, outer, term) = affine(id).filter(|sum| sum.0 + sum.1 == zero)?;
                let Node::Unary(Exp, x) = graph.node(term) else { return None };
                (Exp, zero, one, outer, x)
            }
        };
        Some(Self { slot, operand: *slots.get(&operand)?, op, at, inner, outer })
    }

    /// A size of the operand at which to split its `range`, if neither its size nor the slope is known
    /// well there.
    pub fn size_to_split_at(&self, range: Interval) -> Option<f64> {
        let (least, most) = (range.mig(), range.mag());
        let at = if least < NEARLY_LINEAR { NEARLY_LINEAR } else { (least * most).sqrt() };
        (most > NARROW * at && range.is_bounded()).then_some(at)
    }

    /// Encloses `ln |slot / operand|`, where the operand is in `range` and is not 0.
    pub fn log_ratio(&self, range: Interval) -> Interval {
        let between = self.at.hull(self.at + self.inner * range);
        let slope = unary_derivative(self.op, &between, &between.unary(self.op));
        slope.map_or(Interval::ENTIRE, |slope| (slope * self.inner * self.outer).abs().ln())
    }
}
