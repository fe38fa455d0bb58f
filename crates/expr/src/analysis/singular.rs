//! Removable singularities, at which the natural extension is infinite and the formula is not.

use super::rewrite::{Chain, Product, is_multiple, rewrite_chains};
use crate::{Graph, Node, NodeId};
use infimum_interval::{Binary, Unary};

/// A formula with the value and domain of `root`, whose natural extension stays finite at the 0
/// of `x ln x` and of `sin(x)/x`.
pub fn guard_singularities(graph: &mut Graph, root: NodeId) -> NodeId {
    let root = guard_entropy(graph, root);
    guard_sinc(graph, root)
}

/// Clamps each `sin(v)/v` to `[-0.22, 1]`, where it lies anyway. It also finds `a sin(b u)/(c u)`.
fn guard_sinc(graph: &mut Graph, root: NodeId) -> NodeId {
    rewrite_chains(graph, root, Chain::Quotient, |graph, id, inner| {
        let Node::Binary(_, numerator, divisor) = graph.node(id) else { return id };
        let multiple = |graph: &mut Graph, id: NodeId| match is_multiple(graph, id) {
            true => {
                let product = Product::of(graph, id, inner, |_, powers| matches!(powers, [(_, 1)]));
                product
                    .map_or((graph.float(1.0), id), |product| (product.scale, product.powers[0].0))
            }
            false => (graph.float(1.0), id),
        };
        let ((a, sine), (c, u)) = (multiple(graph, numerator), multiple(graph, divisor));
        let Node::Unary(Unary::Sin, v) = graph.node(sine) else { return id };
        let (b, base) = multiple(graph, v);
        if base != u || graph.fixed_value(b).is_none_or(|b| b.contains(0.0)) {
            return id;
        }
        let (least, one) = (graph.float(-0.22), graph.float(1.0));
        let factors = [
            (Binary::Max, least),
            (Binary::Min, one),
            (Binary::Mul, a),
            (Binary::Mul, b),
            (Binary::Div, c),
        ];
        let sinc = graph.binary(Binary::Div, sine, v);
        factors.into_iter().fold(sinc, |value, (op, other)| graph.binary(op, value, other))
    })
}

/// Writes each `v ln v` as `max(v ln v, -0.74 √v, -0.37)`, which is equal to it and has a finite
/// natural extension at 0. It also finds `u ln(u w)` and `u ln(u / w)`.
fn guard_entropy(graph: &mut Graph, root: NodeId) -> NodeId {
    rewrite_chains(graph, root, Chain::Product, |graph, id, inner| {
        let has_pair =
            |graph: &Graph, powers: &[(NodeId, i32)]| entropy_pair(graph, powers).is_some();
        let Some(mut product) = Product::of(graph, id, inner, has_pair) else { return id };
        let Some((factor, logarithm, v)) = entropy_pair(graph, &product.powers) else { return id };
        let u = product.powers[factor].0;
        let mut guarded = graph.binary(Binary::Mul, v, product.powers[logarithm].0);
        // √v ln v is least at v = e⁻², where it is -2/e; v ln v is least at 1/e.
        let (root, slope, least) =
            (graph.unary(Unary::Sqrt, v), graph.float(-0.74), graph.float(-0.37));
        for floor in [graph.binary(Binary::Mul, slope, root), least] {
            guarded = graph.binary(Binary::Max, guarded, floor);
        }
        product.powers[logarithm].0 = match graph.node(v) {
            _ if v == u => guarded,
            Node::Binary(Binary::Div, _, w) => graph.binary(Binary::Mul, guarded, w),
            Node::Binary(_, a, b) => graph.binary(Binary::Div, guarded, if a == u { b } else { a }),
            _ => graph.unary(Unary::Neg, guarded),
        };
        product.powers[factor].1 -= 1;
        product.build(graph)
    })
}

/// The positions of a factor `u` and of a factor `ln v` in which `v` is a multiple of `u`, and `v`.
fn entropy_pair(graph: &Graph, powers: &[(NodeId, i32)]) -> Option<(usize, usize, NodeId)> {
    powers.iter().enumerate().find_map(|(logarithm, &(id, exponent))| {
        let (Node::Unary(Unary::Ln, v), 1) = (graph.node(id), exponent) else { return None };
        let candidates = match graph.node(v) {
            Node::Binary(Binary::Mul, a, b) => [v, a, b],
            Node::Binary(Binary::Div, a, _) | Node::Unary(Unary::Neg, a) => [v, a, a],
            _ => [v; 3],
        };
        let position = |u: NodeId| powers.binary_search_by_key(&u, |power| power.0).ok();
        Some((candidates.into_iter().find_map(position)?, logarithm, v))
    })
}
