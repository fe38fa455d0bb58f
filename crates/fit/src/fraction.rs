//! Clearing the denominators of residuals.

use infimum_expr::{Graph, Node, NodeId, Stop};
use infimum_interval::{Binary, Unary};
use rustc_hash::FxHashMap;

/// A numerator and a denominator.
pub(crate) type Fraction = [NodeId; 2];

/// For each of `formulas`, a fraction with `formula * denominator = numerator` wherever the formula
/// is defined. It opens sums, products, quotients and negative powers. `None` if no denominator has
/// a variable.
pub(crate) fn fractions(graph: &mut Graph, formulas: &[NodeId]) -> Option<Vec<Fraction>> {
    let mut known: FxHashMap<NodeId, Fraction> = FxHashMap::default();
    let one = graph.float(1.0);
    for id in graph.reachable(formulas) {
        Stop::poll(10);
        let of = |x: NodeId| known.get(&x).copied().unwrap_or([x, one]);
        let fraction = match graph.node(id) {
            _ if graph.fixed_value(id).is_some() => continue,
            Node::Unary(Unary::Recip, x) => [of(x)[1], of(x)[0]],
            Node::Unary(Unary::Powi(exponent @ -8..0), x) => {
                [of(x)[1], of(x)[0]].map(|part| graph.unary(Unary::Powi(-exponent), part))
            }
            Node::Binary(Binary::Div, a, b) if graph.fixed_value(b).is_none() => {
                product(graph, of(a), [of(b)[1], of(b)[0]])
            }
            node if node.operands().all(|x| !known.contains_key(&x)) => continue,
            Node::Unary(Unary::Neg, x) => [graph.unary(Unary::Neg, of(x)[0]), of(x)[1]],
            Node::Binary(Binary::Div, a, b) => [graph.binary(Binary::Div, of(a)[0], b), of(a)[1]],
            Node::Binary(Binary::Mul, a, b) => product(graph, of(a), of(b)),
            Node::Binary(op @ (Binary::Add | Binary::Sub), a, b) => sum(graph, op, of(a), of(b)),
            _ => continue,
        };
        known.insert(id, fraction);
    }
    let of = |id: &NodeId| known.get(id).copied().unwrap_or([*id, one]);
    formulas.iter().any(|id| known.contains_key(id)).then(|| formulas.iter().map(of).collect())
}

fn product(graph: &mut Graph, a: Fraction, b: Fraction) -> Fraction {
    [0, 1].map(|part| graph.binary(Binary::Mul, a[part], b[part]))
}

fn sum(graph: &mut Graph, op: Binary, [a, p]: Fraction, [b, q]: Fraction) -> Fraction {
    if p == q {
        return [graph.binary(op, a, b), p];
    }
    let [left, right] = product(graph, [a, b], [q, p]);
    [graph.binary(op, left, right), graph.binary(Binary::Mul, p, q)]
}
