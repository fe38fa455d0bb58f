//! Intervals: unknown numbers in a formula, and sets of values after `in`.

use super::evaluate::{At, Evaluated, Evaluator};
use super::tree::Expr;
use super::value::{Scalar, Value};
use crate::ErrorKind;
use crate::builder::{Bounds, Built};
use infimum_expr::{Node, NodeId};
use infimum_interval::{Binary, Interval, Number, Regularity, Unary};
use rustc_hash::FxHashMap;

impl<'t> Evaluator<'t> {
    pub fn interval(&mut self, ends: &[Expr<'t>; 2], at: usize) -> Evaluated<Value> {
        let mut bounds = [None; 2];
        for (side, end) in ends.iter().enumerate() {
            bounds[side] = match self.scalar(end, "a bound")? {
                Scalar::Infinity { negative } if negative == (side == 0) => None,
                Scalar::Infinity { .. } => return Err(ErrorKind::ReversedBounds.at(at)),
                finite => Some(self.builder.node(finite).at(end.at)?),
            };
            bounds[side].map(|id| self.constant(id, "a bound")).transpose().at(end.at)?;
        }
        self.unknown_between(bounds).map(Value::from).at(at)
    }

    /// A new unknown number, unless the bounds are the same known one.
    pub fn unknown_between(&mut self, bounds: Bounds) -> Built<NodeId> {
        if let [Some(lower), Some(upper)] = bounds {
            if lower == upper && self.is_known(lower)? {
                return Ok(lower);
            }
            let width = self.builder.binary(Binary::Sub, upper, lower)?;
            // The sign of a fraction is exact, even where its enclosure touches zero.
            let sign = self.builder.unary(Unary::Sign, width)?;
            if self.constant(sign, "a bound")?.hi() < 0.0 {
                return Err(ErrorKind::ReversedBounds);
            }
        }
        let graph = self.builder.problem.graph_mut();
        let [low, high] = bounds
            .map(|bound| bound.and_then(|id| graph.fixed_value(id)).unwrap_or(Interval::ENTIRE));
        let range = Interval::new(low.lo(), high.hi());
        let id = graph.range(range);
        if !range.is_point() {
            self.intervals.insert(id, bounds);
        }
        self.builder.spend(8)?;
        Ok(id)
    }

    /// Whether the constant `id` depends on no interval.
    fn is_known(&mut self, id: NodeId) -> Built<bool> {
        let parts = self.builder.graph().reachable(&[id]);
        self.builder.spend(4 * parts.len())?;
        Ok(!parts.iter().any(|part| self.intervals.contains_key(part)))
    }

    /// The exact ends of the set of values of `x`: a number, an interval, or arithmetic on
    /// intervals such as `2*[-1, 1]`.
    pub fn bounds(&mut self, x: Scalar) -> Built<Bounds> {
        let id = self.builder.node(x)?;
        if let Some(&bounds) = self.intervals.get(&id) {
            return Ok(bounds);
        }
        self.constant(id, "a domain")?;
        if self.is_known(id)? {
            return Ok([Some(id); 2]);
        }
        let refusal = || ErrorKind::Value("write this interval as `[lower, upper]`".into());
        // Ends combine exactly only if each interval is used once, so a use takes them away.
        let mut varying: FxHashMap<NodeId, Option<Bounds>> = FxHashMap::default();
        for part in self.builder.graph().reachable(&[id]) {
            let node = self.builder.graph().node(part);
            let is_varying = node.operands().any(|operand| varying.contains_key(&operand));
            let mut ends = |x: NodeId| varying.get_mut(&x).map_or(Some([Some(x); 2]), Option::take);
            let bounds = match node {
                _ if !is_varying => match self.intervals.get(&part) {
                    Some(&bounds) => Some(bounds),
                    None => continue,
                },
                Node::Unary(op, x) => self.image(op, x, ends(x).ok_or_else(refusal)?)?,
                Node::Binary(op, a, b) => {
                    let (left, right) = ends(a).zip(ends(b)).ok_or_else(refusal)?;
                    self.combine_ends(op, [a, b], left, right)?
                }
                Node::Variable(_) | Node::Constant(_) => None,
            };
            varying.insert(part, Some(bounds.ok_or_else(refusal)?));
        }
        varying[&id].ok_or_else(refusal)
    }

    /// The ends of `op(x)`, if `op` is continuous and monotone on `x`, which has these ends.
    fn image(&mut self, op: Unary, x: NodeId, [lower, upper]: Bounds) -> Built<Option<Bounds>> {
        use Unary::{Asinh, Atan, Exp, Ln, Neg, Powi, Recip, Sinh, Special, Sqr, Sqrt, Tanh};
        let range = self.constant(x, "a domain")?;
        let regularity = op.regularity(&range, &range.unary(op));
        let ends = match op {
            Neg => [upper, lower],
            _ if !range.is_bounded() || regularity.lane(0) < Regularity::Continuous => {
                return Ok(None);
            }
            Recip => [upper, lower],
            Sqrt | Exp | Ln | Atan | Sinh | Tanh | Asinh => [lower, upper],
            Sqr | Powi(1..) if range.lo() >= 0.0 => [lower, upper],
            Special(function) => match (function.rises(), function.derivatives_on(range)) {
                (Some(true), _) => [lower, upper],
                (Some(false), _) => [upper, lower],
                (_, Some([slope, _])) if slope.lo() >= 0.0 => [lower, upper],
                (_, Some([slope, _])) if slope.hi() <= 0.0 => [upper, lower],
                _ => return Ok(None),
            },
            _ => return Ok(None),
        };
        let [lower, upper] = ends.map(|end| end.map(|end| self.builder.unary(op, end)).transpose());
        Ok(Some([lower?, upper?]))
    }

    /// The ends of `op` of two `operands` that vary independently between these ends.
    fn combine_ends(
        &mut self,
        op: Binary,
        operands: [NodeId; 2],
        left: Bounds,
        right: Bounds,
    ) -> Built<Option<Bounds>> {
        let (a, b) =
            (self.constant(operands[0], "a domain")?, self.constant(operands[1], "a domain")?);
        let is_factor =
            |ends: Bounds, x: Interval| ends[0].is_some() && ends[0] == ends[1] && !x.contains(0.0);
        let turned = |[lower, upper]: Bounds, turns: bool| {
            if turns { [upper, lower] } else { [lower, upper] }
        };
        let (left, right) = match op {
            Binary::Add => (left, right),
            Binary::Sub => (left, turned(right, true)),
            Binary::Mul if is_factor(left, a) => (left, turned(right, a.hi() < 0.0)),
            Binary::Mul | Binary::Div if is_factor(right, b) => (turned(left, b.hi() < 0.0), right),
            Binary::Mul | Binary::Div if op == Binary::Mul || !b.contains(0.0) => {
                return self.extreme_corners(op, left, right);
            }
            _ => return Ok(None),
        };
        let [lower, upper] = [0, 1].map(|end| {
            left[end].zip(right[end]).map(|(a, b)| self.builder.binary(op, a, b)).transpose()
        });
        Ok(Some([lower?, upper?]))
    }

    /// The least and the greatest value of `op` at the four corners, if they are finite.
    fn extreme_corners(
        &mut self,
        op: Binary,
        left: Bounds,
        right: Bounds,
    ) -> Built<Option<Bounds>> {
        let ([Some(a), Some(b)], [Some(c), Some(d)]) = (left, right) else { return Ok(None) };
        let first = self.builder.binary(op, a, c)?;
        let (mut least, mut greatest) = (first, first);
        for (x, y) in [(a, d), (b, c), (b, d)] {
            let corner = self.builder.binary(op, x, y)?;
            least = self.builder.binary(Binary::Min, least, corner)?;
            greatest = self.builder.binary(Binary::Max, greatest, corner)?;
        }
        Ok(Some([Some(least), Some(greatest)]))
    }
}
