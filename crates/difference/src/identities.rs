//! `op(a + h) - op(a)` as a multiple of `h`, or of a function of `h` that is small with it.
//!
//! Each identity holds wherever `op(a)`, `op(a + h)` and the result are all defined.

use infimum_expr::{Graph, NodeId};
use infimum_interval::Binary::{self, Add, Atan2, Div, Mul, Pow, Sub};
use infimum_interval::Unary::{self, *};

/// A higher power is not worth the terms of its difference.
const MAX_POWER: i32 = 16;

/// A formula as `base + change`.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Parts {
    pub whole: NodeId,
    pub base: NodeId,
    pub change: NodeId,
}

/// The change of `op(x)`, if there is an identity for it.
pub(crate) fn unary_change(graph: &mut Graph, op: Unary, x: Parts) -> Option<NodeId> {
    let Parts { whole: b, base: a, change: h } = x;
    Some(match op {
        Neg => graph.unary(Neg, h),
        Sqr => power_change(graph, 2, x),
        Powi(n @ 1..=MAX_POWER) => power_change(graph, n, x),
        Recip => return unary_change(graph, Powi(-1), x),
        // b⁻ⁿ - a⁻ⁿ = -(bⁿ - aⁿ) / (aⁿ bⁿ)
        Powi(n) if (-MAX_POWER..0).contains(&n) => {
            let change = power_change(graph, -n, x);
            let (above, below) = (graph.unary(Neg, change), of_both(graph, Mul, Powi(-n), x));
            graph.binary(Div, above, below)
        }
        // √b - √a = h / (√a + √b)
        Sqrt => {
            let sum = of_both(graph, Add, Sqrt, x);
            graph.binary(Div, h, sum)
        }
        Exp => {
            let value = graph.unary(Exp, a);
            times_exp_minus_one(graph, value, h)
        }
        // ln b - ln a = 2 asinh(h / (2 √a √b))
        Ln => {
            let mean = of_both(graph, Mul, Sqrt, x);
            let ratio = graph.binary(Div, h, mean);
            let half = of_half(graph, Asinh, ratio);
            times(graph, 2.0, half)
        }
        Sin => by_addition_theorem(graph, [Sin, Cos, Sin], [1.0, -2.0], x),
        Cos => by_addition_theorem(graph, [Cos, Sin, Sin], [-1.0, -2.0], x),
        Sinh => by_addition_theorem(graph, [Sinh, Cosh, Sinh], [1.0, 2.0], x),
        Cosh => by_addition_theorem(graph, [Cosh, Sinh, Sinh], [1.0, 2.0], x),
        // tan b - tan a = sin h / (cos a cos b)
        Tan | Tanh => {
            let (sine, cosine) = if op == Tan { (Sin, Cos) } else { (Sinh, Cosh) };
            let (above, below) = (graph.unary(sine, h), of_both(graph, Mul, cosine, x));
            graph.binary(Div, above, below)
        }
        // atan b - atan a = atan2(h, 1 + a² + a h)
        Atan => {
            let terms = [graph.float(1.0), graph.unary(Sqr, a), graph.binary(Mul, a, h)];
            let abscissa = graph.sum(terms);
            graph.binary(Atan2, h, abscissa)
        }
        // |b| - |a| = h (a + b) / (|a| + |b|)
        Abs => {
            let (sum, below) = (graph.binary(Add, a, b), of_both(graph, Add, Abs, x));
            let sign = graph.binary(Div, sum, below);
            graph.binary(Mul, h, sign)
        }
        _ => return None,
    })
}

/// The change of `op(x, y)`, whose base is `base`, if there is an identity for it.
pub(crate) fn binary_change(
    graph: &mut Graph,
    op: Binary,
    [x, y]: [Parts; 2],
    base: NodeId,
) -> Option<NodeId> {
    Some(match op {
        Add | Sub => graph.binary(op, x.change, y.change),
        Mul => {
            let terms = [scaled(graph, x.change, y.whole), scaled(graph, y.change, x.base)];
            graph.sum(terms)
        }
        Div => {
            let loss = scaled(graph, y.change, base);
            let above = graph.binary(Sub, x.change, loss);
            graph.binary(Div, above, y.whole)
        }
        // The change of the exponent in exp(y ln x).
        Pow => {
            let (logarithm, change) = (graph.unary(Ln, x.whole), unary_change(graph, Ln, x)?);
            let terms = [scaled(graph, y.change, logarithm), graph.binary(Mul, change, y.base)];
            let exponent = graph.sum(terms);
            times_exp_minus_one(graph, base, exponent)
        }
        _ => return None,
    })
}

/// `change * factor`, without the factor's domain if the change is 0.
fn scaled(graph: &mut Graph, change: NodeId, factor: NodeId) -> NodeId {
    if graph.as_float(change) == Some(0.0) { change } else { graph.binary(Mul, change, factor) }
}

fn times(graph: &mut Graph, factor: f64, x: NodeId) -> NodeId {
    let factor = graph.float(factor);
    graph.binary(Mul, factor, x)
}

fn of_half(graph: &mut Graph, op: Unary, x: NodeId) -> NodeId {
    let half = times(graph, 0.5, x);
    graph.unary(op, half)
}

/// `join(op(a), op(b))`.
fn of_both(graph: &mut Graph, join: Binary, op: Unary, x: Parts) -> NodeId {
    let [a, b] = [x.base, x.whole].map(|x| graph.unary(op, x));
    graph.binary(join, a, b)
}

/// `bⁿ - aⁿ = h Σ aⁱ bⁿ⁻¹⁻ⁱ`.
fn power_change(graph: &mut Graph, n: i32, x: Parts) -> NodeId {
    let term = |i: i32| {
        let (a, b) = (graph.unary(Powi(i), x.base), graph.unary(Powi(n - 1 - i), x.whole));
        graph.binary(Mul, a, b)
    };
    let terms: Vec<NodeId> = (0..n).map(term).collect();
    let slope = graph.sum(terms);
    graph.binary(Mul, x.change, slope)
}

/// `value (eʰ - 1)`, as `value (sinh h + 2 sinh²(h/2))`.
fn times_exp_minus_one(graph: &mut Graph, value: NodeId, h: NodeId) -> NodeId {
    let [odd, even] = odd_and_even(graph, Sinh, [1.0, 2.0], h);
    let factor = graph.binary(Add, odd, even);
    graph.binary(Mul, factor, value)
}

/// `[sine(h), sine²(h/2)]`, each times its factor.
fn odd_and_even(graph: &mut Graph, sine: Unary, factors: [f64; 2], h: NodeId) -> [NodeId; 2] {
    let half = of_half(graph, sine, h);
    let (odd, even) = (graph.unary(sine, h), graph.unary(Sqr, half));
    [times(graph, factors[0], odd), times(graph, factors[1], even)]
}

/// As in `sin(a + h) - sin a = cos a sin h - 2 sin a sin²(h/2)`. Its terms are multiples of
/// functions of the base, so those of a second difference cancel too.
fn by_addition_theorem(graph: &mut Graph, ops: [Unary; 3], factors: [f64; 2], x: Parts) -> NodeId {
    let [own, other, sine] = ops;
    let [odd, even] = odd_and_even(graph, sine, factors, x.change);
    let [own, other] = [own, other].map(|op| graph.unary(op, x.base));
    let terms = [graph.binary(Mul, odd, other), graph.binary(Mul, even, own)];
    graph.sum(terms)
}
