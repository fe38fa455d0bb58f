//! The same formulas with their squares completed, in the linear forms that then occur in them.
//!
//! Terms that cancel far away along a line or a parabola become one term, whose size is an unknown
//! of its own. Each new formula is defined, and has the same value, wherever the old one is.

use crate::Effort;
use crate::model::factors_among;
use infimum_exact::{Echelon, ExactSum, Expander, Polynomial};
use infimum_expr::analysis::Sum;
use infimum_expr::{BigRational, Graph, Node, NodeId};
use infimum_interval::{Binary, Unary};
use num_traits::One;
use rustc_hash::FxHashMap;

/// The most work for expanding one sum, which is some 2 ms.
const EXPANSION_BUDGET: u64 = 300_000;
/// The work of reading a node in rational arithmetic.
const NODE_WORK: u64 = 100;

/// What becomes of exponentials.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Exponentials {
    /// Their exponents are multiplied out, so that those of a fit share their terms.
    Expanded,
    /// Also, `a exp(u)` is `a + a (exp(u) - 1)`. That suits a huge `a` and a tiny `u`, with which a
    /// fit tends to a straight line.
    NearOne,
}

/// `roots` in a graph of twice as many variables; `None` if nothing changes.
pub(crate) fn recast(
    graph: &Graph,
    (roots, variables): (&[NodeId], usize),
    exponentials: Exponentials,
    effort: &mut Effort,
) -> Option<(Graph, Vec<NodeId>)> {
    let (mut old, is_near_one) = (Graph::new(), exponentials == Exponentials::NearOne);
    let plain = old.import(graph, roots, Graph::variable);
    let mut roots =
        rebuild(&mut old, &plain, |graph, _, id| expand_exponent(graph, id, variables, effort));
    if is_near_one {
        let shifted = rebuild(&mut old, &roots, |graph, _, id| near_one(graph, id));
        roots = Some(shifted).filter(|shifted| *shifted != roots)?;
    }
    let complete = |graph: &mut Graph, sum| complete_squares(graph, sum, variables, effort);
    let squared = rewrite_sums(&mut old, &roots, complete);
    // The new variables come first, so that each equation is solved for an old one.
    let mut equations: Echelon<usize> = Echelon::default();
    rewrite_sums(&mut old, &squared, |graph, sum| {
        effort.spend(NODE_WORK * graph.reachable(&[sum]).len() as u64);
        let mut form = equations.reduce(linear_part(graph, sum, variables, is_near_one)?)?;
        form.weights.keys().next_back().filter(|&&last| last >= variables)?;
        form.weights.insert(equations.pivots.len(), -BigRational::one());
        equations.add(form);
        None
    });
    let has_changed = !is_near_one && squared != plain;
    (has_changed || !equations.pivots.is_empty()).then_some(())?;
    let mut new = Graph::new();
    let mut substitute = |index: usize| {
        let weights = [(variables + index, BigRational::one())].into();
        let sum = equations.reduce(ExactSum { weights, ..Default::default() })?;
        let term = |(index, weight)| (new.rational(weight), new.variable(index));
        let terms: Vec<(NodeId, NodeId)> = sum.weights.into_iter().map(term).collect();
        Some(Sum::build_terms(&mut new, &terms))
    };
    let values: Vec<NodeId> = (0..variables).map(&mut substitute).collect::<Option<_>>()?;
    let roots = new.import(&old, &squared, |_, index| values[index]);
    let roots = rewrite_sums(&mut new, &roots, |graph, sum| {
        let Sum { constant, terms } = Sum::of(graph, sum, |_| true);
        let terms = Sum::build_terms(graph, &terms);
        Some(graph.binary(Binary::Add, constant, terms))
    });
    Some((new, roots))
}

/// Rebuilds `roots`, and lets `rewrite` replace each node, given that and its copy.
fn rebuild(
    graph: &mut Graph,
    roots: &[NodeId],
    mut rewrite: impl FnMut(&mut Graph, NodeId, NodeId) -> Option<NodeId>,
) -> Vec<NodeId> {
    let mut copies: FxHashMap<NodeId, NodeId> = FxHashMap::default();
    for id in graph.reachable(roots) {
        let copy = match graph.node(id) {
            Node::Unary(op, x) => graph.unary(op, copies[&x]),
            Node::Binary(op, a, b) => graph.rebuild(op, copies[&a], copies[&b]),
            Node::Variable(_) | Node::Constant(_) => id,
        };
        let is_fixed = graph.fixed_value(copy).is_some();
        copies.insert(id, (!is_fixed).then(|| rewrite(graph, id, copy)).flatten().unwrap_or(copy));
    }
    roots.iter().map(|root| copies[root]).collect()
}

/// Rebuilds `roots`, and lets `rewrite` replace each sum that is not just a part of another.
fn rewrite_sums(
    graph: &mut Graph,
    roots: &[NodeId],
    mut rewrite: impl FnMut(&mut Graph, NodeId) -> Option<NodeId>,
) -> Vec<NodeId> {
    let mut is_whole = factors_among(graph, &graph.reachable(roots));
    roots.iter().for_each(|root| is_whole[root.index()] = true);
    rebuild(graph, roots, |graph, id, copy| {
        (is_whole[id.index()] && Sum::is_linear(graph, copy)).then(|| rewrite(graph, copy))?
    })
}

/// `exp`, `sinh` or `cosh` in exponentials whose exponents are polynomials.
fn expand_exponent(
    graph: &mut Graph,
    id: NodeId,
    variables: usize,
    effort: &mut Effort,
) -> Option<NodeId> {
    let Node::Unary(op @ (Unary::Exp | Unary::Sinh | Unary::Cosh), mut x) = graph.node(id) else {
        return None;
    };
    let terms = Sum::of(graph, x, |_| true).terms;
    let is_variable = |&(_, term): &(NodeId, NodeId)| matches!(graph.node(term), Node::Variable(_));
    if !terms.iter().all(is_variable) && !effort.is_spent() {
        let mut expander = Expander::new(variables, EXPANSION_BUDGET);
        let expanded = expander.expand(graph, &[x], |index| Some(Polynomial::factor(index)));
        effort.spend(expander.work);
        x = expanded.map_or(x, |all| expander.build(graph, &all[0]));
    }
    if op == Unary::Exp {
        return Some(graph.unary(op, x));
    }
    let [rising, falling] = [x, graph.unary(Unary::Neg, x)].map(|x| graph.unary(Unary::Exp, x));
    let sign = if op == Unary::Cosh { Binary::Add } else { Binary::Sub };
    let (twice, half) = (graph.binary(sign, rising, falling), graph.float(0.5));
    Some(graph.binary(Binary::Mul, half, twice))
}

/// `a exp(u)` as `a + a (exp(u) - 1)`.
fn near_one(graph: &mut Graph, id: NodeId) -> Option<NodeId> {
    let Node::Binary(Binary::Mul, a, b) = graph.node(id) else { return None };
    let is_exponential =
        |&(_, x): &(NodeId, NodeId)| matches!(graph.node(x), Node::Unary(Unary::Exp, _));
    let (factor, exponential) = [(a, b), (b, a)].into_iter().find(is_exponential)?;
    let one = graph.float(1.0);
    let excess = graph.binary(Binary::Sub, exponential, one);
    let product = graph.binary(Binary::Mul, factor, excess);
    Some(graph.binary(Binary::Add, factor, product))
}

/// The weights of the two or more variables that are terms of `sum`, at indices from `offset` on.
/// It may have other terms only if `may_be_mixed`.
fn linear_part(
    graph: &mut Graph,
    sum: NodeId,
    offset: usize,
    may_be_mixed: bool,
) -> Option<ExactSum<usize>> {
    let terms = Sum::of(graph, sum, |_| true).terms;
    let weight = |&(scale, term): &(NodeId, NodeId)| match graph.node(term) {
        Node::Variable(index) => Some((offset + index as usize, graph.exact_value(scale)?)),
        _ => None,
    };
    let form =
        ExactSum { weights: terms.iter().filter_map(weight).collect(), ..Default::default() };
    (form.weights.len() > 1 && (may_be_mixed || form.weights.len() == terms.len())).then_some(form)
}

/// `a v² + B v + C` as `a (v + B/2a)² + C - B²/4a`, for each variable `v` in turn that has a constant
/// `a`. Nothing unless some `B` is no constant, and some term of `sum` is a product.
fn complete_squares(
    graph: &mut Graph,
    sum: NodeId,
    variables: usize,
    effort: &mut Effort,
) -> Option<NodeId> {
    let terms = Sum::of(graph, sum, |_| true).terms;
    let is_product = |term: NodeId| matches!(graph.node(term), Node::Binary(Binary::Mul, ..));
    (terms.iter().any(|&(_, term)| is_product(term)) && !effort.is_spent()).then_some(())?;
    let mut expander = Expander::new(variables, EXPANSION_BUDGET);
    let expanded = expander.expand(graph, &[sum], |index| Some(Polynomial::factor(index)));
    let before = expander.work;
    effort.spend(before);
    let (mut rest, mut squares, mut is_mixed) = (expanded?.pop()?, Vec::new(), false);
    let quadratic = |rest: &Polynomial, variable: usize| {
        let [c, b, a] = <[Polynomial; 3]>::try_from(rest.coefficients_of(variable)).ok()?;
        Some((variable, a.as_constant()?.clone(), b, c))
    };
    while let Some((variable, a, b, c)) = (0..variables).find_map(|index| quadratic(&rest, index)) {
        is_mixed |= b.as_constant().is_none();
        let shift = b.times(&(&a + &a).recip());
        let excess = expander.unary(Unary::Sqr, shift.clone()).times(&a);
        rest = expander.binary(Binary::Sub, c, excess);
        squares.push((a, expander.binary(Binary::Add, Polynomial::factor(variable), shift)));
    }
    effort.spend(expander.work - before);
    is_mixed.then_some(())?;
    let square = |(weight, base): (BigRational, Polynomial)| {
        let base = expander.build(graph, &base);
        (graph.rational(weight), graph.unary(Unary::Sqr, base))
    };
    let squares: Vec<(NodeId, NodeId)> = squares.into_iter().map(square).collect();
    let parts = [Sum::build_terms(graph, &squares), expander.build(graph, &rest)];
    Some(graph.sum(parts))
}
