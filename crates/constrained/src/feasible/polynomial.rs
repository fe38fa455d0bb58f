//! Formulas as polynomials with rational coefficients, in variables and in what is not polynomial.

use crate::presolve::rational::ExactSum;
use infimum_expr::{Graph, Node, NodeId, Stop};
use infimum_interval::{Binary, Unary};
use num_rational::BigRational;
use num_traits::{One, Zero};
use std::collections::HashMap;

/// A product with more terms, or a higher power, is not multiplied out.
const MAX_TERMS: usize = 400;
const MAX_POWER: i32 = 8;
/// The work of an operation on short fractions, and the bits for which it doubles.
const FRACTION_WORK: u64 = 40;
const FRACTION_BITS: u64 = 64;

/// The degree, and the sorted factors. The variables are the first factors, so of all monomials
/// they come first.
pub(super) type Monomial = (usize, Vec<usize>);
pub(super) type Polynomial = ExactSum<Monomial>;

/// A factor that is no variable. Equal operations on equal polynomials have equal values.
#[derive(PartialEq, Eq, Hash)]
enum Atom {
    Constant(NodeId),
    Unary(Unary, Polynomial),
    Binary(Binary, Polynomial, Polynomial),
}

pub(super) fn constant(value: BigRational) -> Polynomial {
    ExactSum { constant: value, weights: Default::default() }
}

pub(super) fn factor(index: usize) -> Polynomial {
    ExactSum {
        constant: BigRational::zero(),
        weights: [((1, vec![index]), BigRational::one())].into(),
    }
}

/// Expands formulas. A polynomial equals its formula wherever that is defined.
pub(super) struct Expander<'a> {
    graph: &'a Graph,
    variables: usize,
    atoms: HashMap<Atom, usize>,
    /// Folds operations on constants.
    scratch: Graph,
    pub work: u64,
    budget: u64,
}

impl<'a> Expander<'a> {
    pub fn new(graph: &'a Graph, variables: usize, budget: u64) -> Self {
        Self { graph, variables, atoms: HashMap::new(), scratch: Graph::new(), work: 0, budget }
    }

    /// The polynomials of `roots`, given that of each variable. Nothing once the budget is spent.
    pub fn expand(
        &mut self,
        roots: &[NodeId],
        mut variable: impl FnMut(usize) -> Option<Polynomial>,
    ) -> Option<Vec<Polynomial>> {
        let (graph, nodes) = (self.graph, self.graph.reachable(roots));
        let place = |id: NodeId| nodes.partition_point(|&node| node < id);
        let mut values: Vec<(usize, Polynomial)> =
            nodes.iter().map(|_| Default::default()).collect();
        let operands = nodes.iter().flat_map(|&id| graph.node(id).operands());
        operands.chain(roots.iter().copied()).for_each(|id| values[place(id)].0 += 1);
        // The last use takes the value, so that a long sum grows in place.
        let take = |values: &mut [(usize, Polynomial)], id: NodeId| {
            let (uses, value) = &mut values[place(id)];
            *uses -= 1;
            if *uses == 0 { std::mem::take(value) } else { value.clone() }
        };
        for (index, &id) in nodes.iter().enumerate() {
            let value = match graph.node(id) {
                Node::Variable(index) => variable(index as usize)?,
                Node::Constant(_) => {
                    graph.exact_value(id).map_or_else(|| self.atom(Atom::Constant(id)), constant)
                }
                Node::Unary(op, x) => self.unary(op, take(&mut values, x)),
                Node::Binary(op, a, b) => {
                    self.binary(op, take(&mut values, a), take(&mut values, b))
                }
            };
            self.spend(&value.constant);
            self.work += (values[index].0 as u64 - 1) * value.weights.len() as u64 * FRACTION_WORK;
            (self.work <= self.budget).then_some(())?;
            values[index].1 = value;
        }
        Some(roots.iter().map(|&root| take(&mut values, root)).collect())
    }

    fn spend(&mut self, on: &BigRational) {
        let work =
            FRACTION_WORK * (1 + (on.numer().bits() + on.denom().bits()) / FRACTION_BITS).pow(2);
        Stop::poll(work as usize);
        self.work += work;
    }

    fn atom(&mut self, atom: Atom) -> Polynomial {
        let next = self.variables + self.atoms.len();
        factor(*self.atoms.entry(atom).or_insert(next))
    }

    fn unary(&mut self, op: Unary, mut x: Polynomial) -> Polynomial {
        if op == Unary::Neg {
            x.constant = -x.constant;
            x.weights.values_mut().for_each(|weight| *weight = -std::mem::take(weight));
            self.work += x.weights.len() as u64;
            return x;
        } else if x.weights.is_empty() {
            let x = self.scratch.rational(x.constant.clone());
            let folded = self.scratch.unary(op, x);
            if let Some(value) = self.scratch.exact_value(folded) {
                return constant(value);
            }
        }
        match op {
            Unary::Sqr => self.product(x.clone(), x),
            Unary::Powi(n @ 1..=MAX_POWER) => {
                (1..n).fold(x.clone(), |power, _| self.product(power, x.clone()))
            }
            Unary::Powi(-1) => self.atom(Atom::Unary(Unary::Recip, x)),
            _ => self.atom(Atom::Unary(op, x)),
        }
    }

    pub fn binary(&mut self, op: Binary, a: Polynomial, b: Polynomial) -> Polynomial {
        match op {
            Binary::Add => self.sum(a, b),
            Binary::Mul => self.product(a, b),
            Binary::Sub => {
                let negated = self.unary(Unary::Neg, b);
                self.sum(a, negated)
            }
            Binary::Div => {
                let reciprocal = self.unary(Unary::Recip, b);
                self.product(a, reciprocal)
            }
            _ => {
                let folded = (a.weights.is_empty() && b.weights.is_empty()).then(|| {
                    let [a, b] = [&a, &b].map(|x| self.scratch.rational(x.constant.clone()));
                    self.scratch.rebuild(op, a, b)
                });
                let value = folded.and_then(|id| self.scratch.exact_value(id));
                value.map_or_else(|| self.atom(Atom::Binary(op, a, b)), constant)
            }
        }
    }

    fn sum(&mut self, a: Polynomial, b: Polynomial) -> Polynomial {
        let (mut long, short) = if a.weights.len() < b.weights.len() { (b, a) } else { (a, b) };
        if !short.constant.is_zero() {
            long.constant += short.constant;
        }
        short
            .weights
            .into_iter()
            .for_each(|(monomial, weight)| self.add_term(&mut long, monomial, weight));
        long
    }

    fn add_term(&mut self, sum: &mut Polynomial, monomial: Monomial, weight: BigRational) {
        self.spend(&weight);
        if monomial.0 == 0 {
            sum.constant += weight;
            return;
        }
        let total = match sum.weights.remove(&monomial) {
            Some(old) => old + weight,
            None => weight,
        };
        sum.weights.extend((!total.is_zero()).then_some((monomial, total)));
    }

    fn product(&mut self, a: Polynomial, b: Polynomial) -> Polynomial {
        if a.weights.len() * b.weights.len() > MAX_TERMS || self.work > self.budget {
            return self.atom(Atom::Binary(Binary::Mul, a, b));
        }
        let terms = |x: Polynomial| -> Vec<(Monomial, BigRational)> {
            let constant = (!x.constant.is_zero()).then(|| (Monomial::default(), x.constant));
            x.weights.into_iter().chain(constant).collect()
        };
        let (a, b, mut product) = (terms(a), terms(b), Polynomial::default());
        for ((_, left), first) in &a {
            for ((_, right), second) in &b {
                let mut factors = [&left[..], right].concat();
                factors.sort_unstable();
                self.work += factors.len() as u64;
                self.add_term(&mut product, (factors.len(), factors), first * second);
            }
        }
        product
    }
}
