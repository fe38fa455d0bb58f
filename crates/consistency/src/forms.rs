//! Formulas as weighted sums of nonlinear terms, and shorter sums that they imply.

use infimum_expr::analysis::Sum;
use infimum_expr::{Graph, Node, NodeId};
use infimum_interval::{Binary, Enclosure, Interval, Unary};
use rustc_hash::FxHashMap;
use std::collections::BTreeMap;

/// The most terms that the search for shorter sums may look at.
const EFFORT: usize = 2_000_000;
/// Ratios of coefficients that agree to this are taken to be equal. It only picks a multiplier.
const SAME_RATIO: f64 = 1e-13;

/// A [`Sum`] whose terms can be looked up. The weights and the constant are exact constants of a graph.
#[derive(Clone, Debug)]
pub(crate) struct Form {
    pub constant: NodeId,
    /// Each term with its weight.
    pub terms: BTreeMap<NodeId, NodeId>,
}

pub(crate) fn value(graph: &Graph, constant: NodeId) -> Interval {
    graph.fixed_value(constant).unwrap_or(Interval::ENTIRE)
}

fn is_weight(graph: &Graph, id: NodeId) -> bool {
    graph.is_total(id) && value(graph, id).is_bounded()
}

/// Copies of `roots` in which constant factors have left each product, so that `2*x*y` and `y*x`
/// share a term. Values and domains are unchanged.
pub(crate) fn gather_factors(graph: &mut Graph, roots: &[NodeId]) -> Vec<NodeId> {
    let one = graph.float(1.0);
    let mut parts: FxHashMap<NodeId, (NodeId, NodeId)> = FxHashMap::default();
    let whole = |graph: &mut Graph, (scale, rest)| graph.binary(Binary::Mul, scale, rest);
    for id in graph.reachable(roots) {
        let part = match graph.node(id) {
            _ if is_weight(graph, id) => (id, one),
            Node::Variable(_) | Node::Constant(_) => (one, id),
            Node::Unary(Unary::Neg, x) => {
                let minus = graph.float(-1.0);
                (graph.binary(Binary::Mul, minus, parts[&x].0), parts[&x].1)
            }
            Node::Binary(Binary::Mul, a, b) => {
                let (a, b) = (parts[&a], parts[&b]);
                (graph.binary(Binary::Mul, a.0, b.0), graph.binary(Binary::Mul, a.1, b.1))
            }
            Node::Binary(Binary::Div, a, b)
                if is_weight(graph, b) && value(graph, b).nonzero() != 0 =>
            {
                (graph.binary(Binary::Div, parts[&a].0, b), parts[&a].1)
            }
            Node::Unary(op, x) => {
                let x = whole(graph, parts[&x]);
                (one, graph.unary(op, x))
            }
            Node::Binary(op, a, b) => {
                let (a, b) = (whole(graph, parts[&a]), whole(graph, parts[&b]));
                (one, graph.rebuild(op, a, b))
            }
        };
        parts.insert(id, part);
    }
    roots.iter().map(|root| whole(graph, parts[root])).collect()
}

impl Form {
    /// Equal to `root`, with the same domain.
    pub fn of(graph: &mut Graph, root: NodeId) -> Self {
        let Sum { constant, terms } = Sum::of(graph, root, |_| true);
        Self { constant, terms: terms.into_iter().map(|(weight, term)| (term, weight)).collect() }
    }

    /// The same form with the powers of each base in Horner's scheme, if some base has several.
    ///
    /// Beyond the largest float, `x³ - x²` is `∞ - ∞`, but `x² (x - 1)` has a sign.
    pub fn nested(&self, graph: &mut Graph) -> Option<Self> {
        let mut polynomials: BTreeMap<NodeId, Vec<(i32, NodeId)>> = BTreeMap::new();
        for (&term, &weight) in &self.terms {
            let (base, degree) = match graph.node(term) {
                Node::Unary(Unary::Sqr, base) => (base, 2),
                Node::Unary(Unary::Powi(degree @ 1..), base) => (base, degree),
                _ => (term, 1),
            };
            polynomials.entry(base).or_default().push((degree, weight));
        }
        if polynomials.len() == self.terms.len() {
            return None;
        }
        let mut total = self.constant;
        for (base, mut powers) in polynomials {
            powers.sort_unstable();
            let mut nest = graph.float(0.0);
            while let Some((degree, weight)) = powers.pop() {
                let step = degree - powers.last().map_or(0, |&(lower, _)| lower);
                let power = graph.unary(Unary::Powi(step), base);
                nest = graph.binary(Binary::Add, nest, weight);
                nest = graph.binary(Binary::Mul, nest, power);
            }
            total = graph.binary(Binary::Add, total, nest);
        }
        Some(Self::of(graph, total))
    }

    /// This form plus the multiple of `other` that cancels `term`, whose weight there is not 0.
    fn without(&self, graph: &mut Graph, term: NodeId, other: &Self) -> Self {
        let pivots = (self.terms[&term], other.terms[&term]);
        let (ratio, zero) = (graph.binary(Binary::Div, pivots.0, pivots.1), graph.float(0.0));
        let factor = graph.binary(Binary::Sub, zero, ratio);
        let mut terms = self.terms.clone();
        for (&term, &weight) in &other.terms {
            let own = terms.remove(&term).unwrap_or(zero);
            if (own, weight) != pivots {
                terms.insert(term, add_product(graph, own, factor, weight));
            }
        }
        terms.retain(|_, weight| *weight != zero);
        Self { constant: add_product(graph, self.constant, factor, other.constant), terms }
    }

    /// The term whose cancellation against `other` seems to save most, with how many it saves.
    fn best_pivot(&self, graph: &Graph, other: &Self) -> Option<(usize, NodeId)> {
        let ratio = |(&term, &weight): (&NodeId, &NodeId)| {
            let (own, weight) = (value(graph, *self.terms.get(&term)?), value(graph, weight));
            (weight.nonzero() != 0).then(|| (own.mid() / weight.mid(), term))
        };
        let mut ratios: Vec<(f64, NodeId)> = other.terms.iter().filter_map(ratio).collect();
        ratios.sort_by(|a, b| a.0.total_cmp(&b.0));
        let equal = ratios.chunk_by(|a, b| (a.0 - b.0).abs() <= SAME_RATIO * a.0.abs());
        let run = equal.max_by_key(|run| run.len())?;
        let saved = (run.len() + ratios.len()).checked_sub(other.terms.len())?;
        (saved > 0).then_some((saved, run[0].1))
    }
}

fn add_product(graph: &mut Graph, sum: NodeId, a: NodeId, b: NodeId) -> NodeId {
    let product = match (graph.as_float(a), graph.as_float(b)) {
        (Some(1.0), _) => b,
        (_, Some(1.0)) => a,
        _ => graph.binary(Binary::Mul, a, b),
    };
    if graph.as_float(sum) == Some(0.0) { product } else { graph.binary(Binary::Add, sum, product) }
}

/// Exact linear combinations of `equations` that have fewer terms, and vanish at every root.
///
/// Propagation sees one equation at a time, so it cannot find that two share most of their terms.
pub(crate) fn shorter_combinations(graph: &mut Graph, equations: &[Form]) -> Vec<Form> {
    let (mut forms, mut changed) = (equations.to_vec(), vec![false; equations.len()]);
    let mut effort = EFFORT;
    loop {
        let mut progress = false;
        for row in 0..forms.len() {
            let mut best: Option<(usize, NodeId, usize)> = None;
            for other in (0..forms.len()).filter(|&other| other != row) {
                effort = effort.saturating_sub(forms[other].terms.len() + 1);
                if effort == 0 {
                    break;
                }
                if let Some((saved, term)) = forms[row].best_pivot(graph, &forms[other])
                    && best.is_none_or(|(most, ..)| saved > most)
                {
                    best = Some((saved, term, other));
                }
            }
            let Some((_, term, other)) = best else { continue };
            effort = effort.saturating_sub(50 * forms[other].terms.len());
            let shorter = forms[row].without(graph, term, &forms[other]);
            if shorter.terms.len() < forms[row].terms.len() {
                (forms[row], changed[row], progress) = (shorter, true, true);
            }
        }
        if !progress {
            return forms
                .into_iter()
                .zip(changed)
                .filter_map(|(f, new)| new.then_some(f))
                .collect();
        }
    }
}
