//! Formulas below a cost that show how its polynomial part grows far from the origin.

use infimum_bound::is_positive_definite;
use infimum_expr::analysis::Sum;
use infimum_expr::{Graph, Node, NodeId, Stop};
use infimum_interval::{Binary, Interval, Number, Unary};
use rustc_hash::FxHashMap;
use std::collections::BTreeMap;

const MAX_MONOMIALS: usize = 2000;
const MAX_DEGREE: usize = 32;
/// Beyond this, looking for a positive definite quadratic part costs too much.
const MAX_DEFINITE_DIMENSION: usize = 64;

/// The variables of a monomial in order, each as often as its exponent.
type Monomial = Vec<usize>;
type Polynomial = BTreeMap<Monomial, Interval>;

/// Formulas that are nowhere above `cost`, and in which each variable has a polynomial of its own
/// in Horner's form. On a half-line that form has a finite lower bound if the polynomial has one.
///
/// One expands every polynomial term. The other keeps terms such as `(x - y)²` as they are.
pub(super) fn far_field_minorants(
    graph: &mut Graph,
    dimension: usize,
    cost: NodeId,
) -> Vec<NodeId> {
    let sum = Sum::of(graph, cost, |_| true);
    let expanded = expand(graph, cost);
    let mut minorants: Vec<NodeId> = Vec::new();
    for most_monomials in [1, MAX_MONOMIALS] {
        let (mut polynomial, mut others) = (Polynomial::new(), Vec::new());
        for &(scale, term) in &sum.terms {
            match expanded
                .get(&term)
                .filter(|own| own.len() <= most_monomials)
                .zip(graph.fixed_value(scale))
            {
                Some((own, scale)) => {
                    own.iter().for_each(|(key, &c)| add(&mut polynomial, key.clone(), scale * c))
                }
                None => others.push((scale, term)),
            }
        }
        shift_definite_part(&mut polynomial, dimension);
        let mut terms = separate(graph, &polynomial, dimension);
        terms.extend([sum.constant, Sum::build_terms(graph, &others)]);
        minorants.push(graph.sum(terms));
    }
    minorants
}

fn add(polynomial: &mut Polynomial, monomial: Monomial, coefficient: Interval) {
    *polynomial.entry(monomial).or_insert(Interval::ZERO) += coefficient;
}

fn multiply(a: &Polynomial, b: &Polynomial) -> Option<Polynomial> {
    let degree = |p: &Polynomial| p.keys().map(Vec::len).max().unwrap_or(0);
    (a.len() * b.len() <= MAX_MONOMIALS && degree(a) + degree(b) <= MAX_DEGREE).then(|| {
        let mut product = Polynomial::new();
        for ((left, &x), (right, &y)) in
            a.iter().flat_map(|left| b.iter().map(move |right| (left, right)))
        {
            let mut monomial = [&left[..], right].concat();
            Stop::poll(20);
            monomial.sort_unstable();
            add(&mut product, monomial, x * y);
        }
        product
    })
}

/// Each node under `root` that is a polynomial of moderate size, until a budget is spent.
/// A coefficient may vary within its enclosure, as what `floor` takes off does.
fn expand(graph: &Graph, root: NodeId) -> FxHashMap<NodeId, Polynomial> {
    let constant = |value: Interval| Polynomial::from([(Monomial::new(), value)]);
    let mut known: FxHashMap<NodeId, Polynomial> = FxHashMap::default();
    let mut stored: usize = 0;
    for id in graph.reachable(&[root]) {
        let of = |operand: NodeId| known.get(&operand);
        let power = |x: NodeId, n: i32| {
            (1..n).try_fold(of(x)?.clone(), |power, _| multiply(&power, of(x)?))
        };
        let sum = |a: NodeId, sign: f64, b: NodeId| {
            // A long sum at the top is opened into its terms, so it need not be expanded.
            let mut sum = of(a).filter(|a| a.len() <= 64)?.clone();
            of(b)?.iter().for_each(|(monomial, &c)| add(&mut sum, monomial.clone(), c * sign));
            Some(sum)
        };
        let scaled = |x: NodeId, scale: Interval| multiply(of(x)?, &constant(scale));
        let polynomial = match (graph.fixed_value(id), graph.node(id)) {
            (Some(value), _) => Some(constant(value)),
            (_, Node::Variable(index)) => {
                Some(Polynomial::from([(vec![index as usize], Interval::ONE)]))
            }
            (_, Node::Unary(Unary::Neg, x)) => scaled(x, -Interval::ONE),
            (_, Node::Unary(Unary::Sqr, x)) => power(x, 2),
            (_, Node::Unary(Unary::Powi(n @ 1..=32), x)) => power(x, n),
            (_, Node::Unary(op @ (Unary::Floor | Unary::Ceil), x)) => {
                of(x).cloned().map(|mut near| {
                    let sign = if op == Unary::Ceil { 1.0 } else { -1.0 };
                    add(&mut near, Monomial::new(), Interval::new(0.0, 1.0) * sign);
                    near
                })
            }
            (_, Node::Binary(Binary::Add, a, b)) => sum(a, 1.0, b),
            (_, Node::Binary(Binary::Sub, a, b)) => sum(a, -1.0, b),
            (_, Node::Binary(Binary::Mul, a, b)) => {
                of(a).zip(of(b)).and_then(|(a, b)| multiply(a, b))
            }
            (_, Node::Binary(Binary::Div, a, b)) => {
                graph.fixed_value(b).and_then(|b| scaled(a, b.recip()))
            }
            _ => None,
        };
        stored += polynomial.as_ref().map_or(0, Polynomial::len);
        if stored > 100 * MAX_MONOMIALS {
            break;
        }
        known.extend(polynomial.map(|polynomial| (id, polynomial)));
    }
    known
}

/// If the quadratic part minus a fraction of its diagonal is positive definite, puts that
/// fraction of the diagonal in its place.
fn shift_definite_part(polynomial: &mut Polynomial, dimension: usize) {
    if dimension > MAX_DEFINITE_DIMENSION {
        return;
    }
    let entry = |i: usize, j: usize| {
        let coefficient =
            polynomial.get(&vec![i.min(j), i.max(j)]).copied().unwrap_or(Interval::ZERO);
        if i == j { coefficient } else { coefficient * 0.5 }
    };
    let matrix: Vec<Interval> =
        (0..dimension * dimension).map(|k| entry(k / dimension, k % dimension)).collect();
    let kept = |fraction: f64, i: usize| Interval::point(matrix[i * dimension + i].lo() * fraction);
    let works = |&fraction: &f64| {
        let rest = |i: usize, j: usize| {
            matrix[i * dimension + j] - if i == j { kept(fraction, i) } else { Interval::ZERO }
        };
        is_positive_definite(dimension, rest)
    };
    if let Some(fraction) = [0.5, 0.1, 1e-2, 1e-4, 1e-7].into_iter().find(works) {
        polynomial.retain(|monomial, _| monomial.len() != 2);
        polynomial.extend((0..dimension).map(|i| (vec![i, i], kept(fraction, i))));
    }
}

/// Terms whose sum is nowhere above `polynomial`, each in one variable.
fn separate(graph: &mut Graph, polynomial: &Polynomial, dimension: usize) -> Vec<NodeId> {
    // For each variable, the coefficients of its powers and of the powers of its magnitude.
    let mut own: Vec<[Vec<Interval>; 2]> = vec![Default::default(); dimension];
    let mut terms: Vec<NodeId> = Vec::new();
    let mut put = |variable: usize, of_magnitude: bool, degree: usize, coefficient: Interval| {
        let coefficients = &mut own[variable][usize::from(of_magnitude && degree % 2 == 1)];
        coefficients.resize(coefficients.len().max(degree + 1), Interval::ZERO);
        coefficients[degree] += coefficient;
    };
    for (monomial, &coefficient) in polynomial {
        let (degree, powers) = (monomial.len(), || monomial.chunk_by(usize::eq));
        match powers().count() {
            0 => terms.push(graph.range(coefficient)),
            1 => put(monomial[0], false, degree, coefficient),
            _ if coefficient.lo() >= 0.0 && powers().all(|power| power.len() % 2 == 0) => {}
            // A geometric mean is at most the arithmetic mean: |Π xᵢ| ≤ Σ |xᵢ|ᵈ / d.
            _ => monomial
                .iter()
                .for_each(|&i| put(i, true, degree, -coefficient.abs() / degree as f64)),
        }
    }
    for (variable, [plain, of_magnitude]) in own.into_iter().enumerate() {
        let x = graph.variable(variable);
        let sign = graph.unary(Unary::Sign, x);
        let mut horner = graph.float(0.0);
        for degree in (1..plain.len().max(of_magnitude.len())).rev() {
            let [plain, of_magnitude] = [&plain, &of_magnitude]
                .map(|all| graph.range(all.get(degree).copied().unwrap_or(Interval::ZERO)));
            // An odd power of |x| is that power of x, times the sign.
            let signed = graph.binary(Binary::Mul, of_magnitude, sign);
            let sum = graph.sum([horner, plain, signed]);
            horner = graph.binary(Binary::Mul, sum, x);
        }
        terms.push(horner);
    }
    terms
}
