//! Residuals as sums of terms, each a parameter that enters linearly times a basis function.

use crate::fraction::fractions;
use crate::squares::Squares;
use crate::variables::{MAX_VARIABLES, Variables, members, supports};
use infimum_expr::{Graph, Node, NodeId, Stop};
use infimum_interval::{Binary, Unary};
use rustc_hash::FxHashMap;

/// The relaxation is dense, so its cost grows with the square of its unknowns for each point.
const MAX_UNKNOWNS: usize = 64;

/// `parameter * basis`, or the basis function alone. No linear parameter occurs in `basis`.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Term {
    pub parameter: Option<usize>,
    pub basis: NodeId,
    /// The variables that may occur in `basis`.
    pub support: Variables,
}

/// Terms whose sum is a residual times a divisor, wherever the residual is defined.
#[derive(Clone, Debug)]
pub(crate) struct Point {
    pub terms: Vec<Term>,
    /// The square of the divisor, unless that is 1.
    pub square: Option<NodeId>,
}

/// The unknowns of a relaxation: the variables, and then the products that occur.
#[derive(Clone, Debug)]
pub(crate) struct Unknowns {
    pub variables: usize,
    pub linear: Variables,
    pub nonlinear: Variables,
    /// The variables of the divisors.
    pub divisors: Variables,
    /// A linear and a nonlinear parameter, in increasing order.
    pub products: Vec<[usize; 2]>,
}

impl Unknowns {
    pub fn count(&self) -> usize {
        self.variables + self.products.len()
    }

    /// The variables whose widths the relaxation's error depends on.
    pub fn to_cut(&self) -> Variables {
        self.nonlinear | self.divisors
    }

    /// The index of the unknown that stands for this product, which must occur.
    pub fn product(&self, factors: [usize; 2]) -> usize {
        self.variables + self.products.partition_point(|&other| other < factors)
    }
}

/// The residuals as sums of terms.
#[derive(Debug)]
pub(crate) struct Model {
    pub points: Vec<Point>,
    pub unknowns: Unknowns,
}

impl Model {
    /// The model that leaves the fewest parameters nonlinear; `None` if it would be too large.
    pub fn best(Squares { graph, dimension, residuals, .. }: &mut Squares) -> Option<Self> {
        graph.deferring_rationals(|graph| {
            let plain = Self::of(graph, *dimension, residuals);
            let least = plain.as_ref().map_or(0, |plain| plain.unknowns.linear.count_ones());
            let cleared = Self::cleared(graph, *dimension, residuals);
            cleared.filter(|cleared| cleared.unknowns.linear.count_ones() > least).or(plain)
        })
    }

    /// The residuals times their denominators, if that makes all parameters of those linear, as it
    /// does for a rational function. Other denominators are better left where they are.
    fn cleared(graph: &mut Graph, variables: usize, residuals: &[NodeId]) -> Option<Self> {
        let (numerators, divisors): (Vec<NodeId>, Vec<NodeId>) =
            fractions(graph, residuals)?.into_iter().map(|[above, below]| (above, below)).unzip();
        let mut model = Self::of(graph, variables, &numerators)?;
        let used = graph.variables_of(&divisors).into_iter().fold(0, |all, own| all | 1 << own);
        model.unknowns.divisors =
            Some(used).filter(|&used| used != 0 && used & !model.unknowns.linear == 0)?;
        for (point, divisor) in model.points.iter_mut().zip(divisors) {
            point.square = Some(graph.unary(Unary::Sqr, divisor));
        }
        Some(model)
    }

    fn of(graph: &mut Graph, variables: usize, formulas: &[NodeId]) -> Option<Self> {
        let nodes = graph.reachable(formulas);
        let supports = supports(graph, &nodes);
        let used = formulas.iter().fold(0, |all, formula| all | supports[formula.index()]);
        let linear = linear_parameters(graph, &nodes, &supports, used);
        let terms = expand(graph, &nodes, &supports, linear);
        let point = |&formula: &NodeId| {
            let whole =
                Term { parameter: None, basis: formula, support: supports[formula.index()] };
            Point {
                terms: terms.get(&formula).cloned().unwrap_or_else(|| vec![whole]),
                square: None,
            }
        };
        let mut points: Vec<Point> = formulas.iter().map(point).collect();
        unfold_powers(graph, &mut points);

        let mut partners: [Variables; MAX_VARIABLES] = [0; MAX_VARIABLES];
        for term in points.iter().flat_map(|point| &point.terms) {
            term.parameter.inspect(|&parameter| partners[parameter] |= term.support);
        }
        let pairs =
            |parameter: usize| members(partners[parameter]).map(move |other| [parameter, other]);
        let products = members(linear).flat_map(pairs).collect();
        let unknowns =
            Unknowns { variables, linear, nonlinear: used & !linear, divisors: 0, products };
        (unknowns.count() <= MAX_UNKNOWNS).then_some(Self { points, unknowns })
    }
}

/// Variables in all of which together each of `nodes` is affine. Of two that are multiplied, it
/// takes the one that excludes fewer others.
fn linear_parameters(
    graph: &Graph,
    nodes: &[NodeId],
    supports: &[Variables],
    used: Variables,
) -> Variables {
    let (mut allowed, mut excludes) = (used, [0 as Variables; MAX_VARIABLES]);
    let of = |id: NodeId| supports[id.index()];
    for &id in nodes {
        Stop::poll(2);
        match graph.node(id) {
            Node::Variable(_) | Node::Unary(Unary::Neg, _) => {}
            Node::Binary(Binary::Add | Binary::Sub, ..) => {}
            Node::Binary(Binary::Mul, a, b) => {
                allowed &= !(of(a) & of(b));
                members(of(a)).for_each(|variable| excludes[variable] |= of(b));
                members(of(b)).for_each(|variable| excludes[variable] |= of(a));
            }
            Node::Binary(Binary::Div, _, divisor) => allowed &= !of(divisor),
            _ => allowed &= !of(id),
        }
    }
    let mut linear = 0;
    while let Some(next) = members(allowed).min_by_key(|&v| (excludes[v] & allowed).count_ones()) {
        linear |= 1 << next;
        allowed &= !(excludes[next] | 1 << next);
    }
    linear
}

/// The terms of each of `nodes` in which a `linear` parameter occurs.
fn expand(
    graph: &mut Graph,
    nodes: &[NodeId],
    supports: &[Variables],
    linear: Variables,
) -> FxHashMap<NodeId, Vec<Term>> {
    let mut all: FxHashMap<NodeId, Vec<Term>> = FxHashMap::default();
    let one = graph.float(1.0);
    for &id in nodes.iter().filter(|id| supports[id.index()] & linear != 0) {
        Stop::poll(20);
        let terms_of = |x: NodeId| {
            let whole = Term { parameter: None, basis: x, support: supports[x.index()] };
            all.get(&x).cloned().unwrap_or_else(|| vec![whole])
        };
        let negated = |graph: &mut Graph, term: Term| Term {
            basis: graph.unary(Unary::Neg, term.basis),
            ..term
        };
        let terms = match graph.node(id) {
            Node::Variable(index) => {
                vec![Term { parameter: Some(index as usize), basis: one, support: 0 }]
            }
            Node::Unary(_, x) => terms_of(x).into_iter().map(|term| negated(graph, term)).collect(),
            Node::Binary(op @ (Binary::Add | Binary::Sub), a, b) => {
                let mut sum = terms_of(a);
                for term in terms_of(b) {
                    match sum.iter_mut().find(|other| other.parameter == term.parameter) {
                        Some(other) => {
                            other.basis = graph.binary(op, other.basis, term.basis);
                            other.support |= term.support;
                        }
                        None if op == Binary::Add => sum.push(term),
                        None => sum.push(negated(graph, term)),
                    }
                }
                sum
            }
            Node::Binary(op, a, b) => {
                let (affine, factor) = if all.contains_key(&a) { (a, b) } else { (b, a) };
                let scaled = |term: Term| Term {
                    basis: graph.binary(op, term.basis, factor),
                    support: term.support | supports[factor.index()],
                    ..term
                };
                terms_of(affine).into_iter().map(scaled).collect()
            }
            Node::Constant(_) => unreachable!("a constant has no variable"),
        };
        all.insert(id, terms);
    }
    all
}

/// Writes each `a^b` of the basis functions with a variable exponent as `exp(b ln a)`, which has a
/// linear form.
///
/// That loses `a = 0` from the domain, but no range loses the value 0 there: if `a` may also be
/// positive its logarithm's range is unbounded, and if not that range is empty and claims nothing.
fn unfold_powers(graph: &mut Graph, points: &mut [Point]) {
    let bases: Vec<NodeId> =
        points.iter().flat_map(|point| &point.terms).map(|term| term.basis).collect();
    let mut copies: FxHashMap<NodeId, NodeId> = FxHashMap::default();
    for id in graph.reachable(&bases) {
        Stop::poll(4);
        let copy = |x: NodeId| copies.get(&x).copied().unwrap_or(x);
        let new = match graph.node(id) {
            Node::Binary(Binary::Pow, a, b) if is_unfolded(graph, a, b) => {
                let logarithm = graph.unary(Unary::Ln, copy(a));
                let product = graph.binary(Binary::Mul, copy(b), logarithm);
                graph.unary(Unary::Exp, product)
            }
            node if node.operands().all(|x| copy(x) == x) => continue,
            Node::Binary(op, a, b) => graph.rebuild(op, copy(a), copy(b)),
            Node::Unary(op, x) => graph.unary(op, copy(x)),
            _ => continue,
        };
        copies.insert(id, new);
    }
    for term in points.iter_mut().flat_map(|point| &mut point.terms) {
        term.basis = copies.get(&term.basis).copied().unwrap_or(term.basis);
    }
}

fn is_unfolded(graph: &Graph, base: NodeId, exponent: NodeId) -> bool {
    graph.fixed_value(exponent).is_none() && graph.fixed_value(base).is_none_or(|x| x.lo() > 0.0)
}

#[test]
fn a_parameter_in_both_factors_of_a_product_is_not_linear() {
    use infimum_expr::Problem;
    use infimum_interval::Interval;

    let mut problem =
        Problem::minimize([Interval::ENTIRE; 2], |x| x[0] * (x[0] + 1.0) + x[1]).unwrap();
    let residual = problem.cost().unwrap();
    assert_eq!(Model::of(problem.graph_mut(), 2, &[residual]).unwrap().unknowns.linear, 0b10);
}
