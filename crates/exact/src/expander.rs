//! Formulas as polynomials with rational coefficients, in variables and in what is not polynomial.

use crate::{Monomial, Polynomial};
use infimum_expr::{Constant, Graph, Node, NodeId, Stop};
use infimum_interval::{Binary, Interval, Number, Regularity, Unary};
use num_rational::BigRational;
use num_traits::{One, Zero};
use std::collections::HashMap;

/// A product with more terms, or a higher power, is not multiplied out.
const MAX_TERMS: usize = 400;
const MAX_POWER: i32 = 8;
/// The work of an operation on short fractions, and the bits for which it doubles.
const FRACTION_WORK: u64 = 40;
const FRACTION_BITS: u64 = 64;

/// A factor that is no variable. Equal operations on equal polynomials have equal values.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Atom {
    Pi,
    /// An interval constant.
    Unknown(NodeId),
    Unary(Unary, Polynomial),
    Binary(Binary, Polynomial, Polynomial),
}

/// Expands formulas of one graph. A polynomial equals its formula wherever that is defined.
#[derive(Debug)]
pub struct Expander {
    pub(crate) variables: usize,
    /// Each factor after the variables, and its enclosure if no variable occurs in it.
    pub(crate) atoms: Vec<(Atom, Option<Interval>)>,
    indices: HashMap<Atom, usize>,
    /// Folds operations on constants.
    scratch: Graph,
    /// Whether each operation so far is proved to have a value, whatever the variables are.
    pub is_defined: bool,
    /// Whether sines, cosines and exponentials of sums are multiplied out.
    pub(crate) opens_sums: bool,
    /// The work done so far.
    pub work: u64,
    budget: u64,
}

impl Expander {
    /// An expander whose first factors are this many `variables`, and that may do `budget` work.
    pub fn new(variables: usize, budget: u64) -> Self {
        let (atoms, indices, scratch) = Default::default();
        let (is_defined, opens_sums) = (true, false);
        Self { variables, atoms, indices, scratch, is_defined, opens_sums, work: 0, budget }
    }

    /// The polynomials of `roots`, given that of each variable. Nothing once the budget is spent.
    pub fn expand(
        &mut self,
        graph: &Graph,
        roots: &[NodeId],
        mut variable: impl FnMut(usize) -> Option<Polynomial>,
    ) -> Option<Vec<Polynomial>> {
        let nodes = graph.reachable(roots);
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
                Node::Constant(_) => self.leaf(graph, id),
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

    fn leaf(&mut self, graph: &Graph, id: NodeId) -> Polynomial {
        self.is_defined &= graph.is_total(id);
        match (graph.exact_value(id), graph.leaf(id)) {
            (Some(value), _) => Polynomial::constant(value),
            (_, Some(Constant::Pi)) => self.pi(),
            _ => self.atom(Atom::Unknown(id), graph.fixed_value(id)),
        }
    }

    pub(crate) fn pi(&mut self) -> Polynomial {
        self.atom(Atom::Pi, Some(Interval::PI))
    }

    pub(crate) fn spend(&mut self, on: &BigRational) {
        let work =
            FRACTION_WORK * (1 + (on.numer().bits() + on.denom().bits()) / FRACTION_BITS).pow(2);
        Stop::poll(work as usize);
        self.work += work;
    }

    fn atom(&mut self, atom: Atom, enclosure: Option<Interval>) -> Polynomial {
        let point = enclosure.filter(|x| x.is_point());
        if let Some(value) = point.and_then(|x| BigRational::from_float(x.lo())) {
            return Polynomial::constant(value);
        }
        let index = self.indices.entry(atom).or_insert_with_key(|atom| {
            self.atoms.push((atom.clone(), enclosure));
            self.variables + self.atoms.len() - 1
        });
        Polynomial::factor(*index)
    }

    /// What the factor stands for, unless it is a variable.
    pub(crate) fn atom_of(&self, factor: usize) -> Option<&Atom> {
        Some(&self.atoms[factor.checked_sub(self.variables)?].0)
    }

    /// Encloses the value of `x`, if no variable occurs in it.
    pub fn enclosure(&self, x: &Polynomial) -> Option<Interval> {
        let term = |(factors, weight): (&[usize], &BigRational)| {
            let each = factors.iter().map(|x| self.atoms[x.checked_sub(self.variables)?].1);
            Some(each.product::<Option<Interval>>()? * Interval::from_rational(weight))
        };
        x.terms().map(term).sum()
    }

    /// `op(x)` as a factor of its own.
    pub(crate) fn unary_atom(&mut self, op: Unary, x: Polynomial) -> Polynomial {
        let operand = self.enclosure(&x);
        let value = operand.map(|x| x.unary(op));
        let regularity = |(x, value)| op.regularity(&x, &value).lane(0);
        self.is_defined &=
            operand.zip(value).map_or(op.global_regularity(), regularity) >= Regularity::Defined;
        self.atom(Atom::Unary(op, x), value)
    }

    fn binary_atom(&mut self, op: Binary, a: Polynomial, b: Polynomial) -> Polynomial {
        let operands = self.enclosure(&a).zip(self.enclosure(&b));
        let regularity = |(a, b)| op.regularity(&a, &b).lane(0);
        self.is_defined &=
            operands.map_or(op.global_regularity(), regularity) >= Regularity::Defined;
        self.atom(Atom::Binary(op, a, b), operands.map(|(a, b)| a.binary(op, &b)))
    }

    /// The polynomial of `op(x)`.
    pub fn unary(&mut self, op: Unary, mut x: Polynomial) -> Polynomial {
        if op == Unary::Neg {
            x.constant = -x.constant;
            x.weights.values_mut().for_each(|weight| *weight = -std::mem::take(weight));
            self.work += x.weights.len() as u64;
            return x;
        } else if x.weights.is_empty() {
            let x = self.scratch.rational(x.constant.clone());
            let folded = self.scratch.unary(op, x);
            if let Some(value) = self.scratch.exact_value(folded) {
                return Polynomial::constant(value);
            }
        }
        if let Some(value) = self.special_unary(op, &x).or_else(|| self.open_sum(op, &x)) {
            return value;
        }
        match op {
            Unary::Sqr => self.product(x.clone(), x),
            Unary::Powi(n @ 1..=MAX_POWER) => {
                (1..n).fold(x.clone(), |power, _| self.product(power, x.clone()))
            }
            Unary::Powi(n) if (-MAX_POWER..0).contains(&n) => {
                let reciprocal = self.reciprocal(x);
                self.unary(Unary::Powi(-n), reciprocal)
            }
            Unary::Recip => self.reciprocal(x),
            _ => self.unary_atom(op, x),
        }
    }

    /// The polynomial of `op(a, b)`.
    pub fn binary(&mut self, op: Binary, a: Polynomial, b: Polynomial) -> Polynomial {
        match op {
            Binary::Add => self.sum(a, b),
            Binary::Mul => self.product(a, b),
            Binary::Sub => {
                let negated = self.unary(Unary::Neg, b);
                self.sum(a, negated)
            }
            Binary::Div => self.quotient(a, b),
            _ => {
                let folded = (a.weights.is_empty() && b.weights.is_empty()).then(|| {
                    let [a, b] = [&a, &b].map(|x| self.scratch.rational(x.constant.clone()));
                    self.scratch.rebuild(op, a, b)
                });
                let value = folded.and_then(|id| self.scratch.exact_value(id));
                let value = value.map(Polynomial::constant);
                (value.or_else(|| self.special_binary(op, &a, &b)))
                    .unwrap_or_else(|| self.binary_atom(op, a, b))
            }
        }
    }

    pub(crate) fn sum(&mut self, a: Polynomial, b: Polynomial) -> Polynomial {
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

    pub(crate) fn product(&mut self, a: Polynomial, b: Polynomial) -> Polynomial {
        if a.weights.len() * b.weights.len() > MAX_TERMS || self.work > self.budget {
            return self.binary_atom(Binary::Mul, a, b);
        }
        let mut product = Polynomial::default();
        for (left, first) in a.terms() {
            for (right, second) in b.terms() {
                let mut factors = [left, right].concat();
                factors.sort_unstable();
                self.work += factors.len() as u64;
                self.cancel_reciprocals(&mut factors);
                self.add_term(&mut product, (factors.len(), factors), first * second);
            }
        }
        product
    }

    /// The formula of `x`, added to the graph that was expanded.
    pub fn build(&self, graph: &mut Graph, x: &Polynomial) -> NodeId {
        let mut nodes: Vec<NodeId> = Vec::new();
        let build = |graph: &mut Graph, nodes: &[NodeId], x: &Polynomial| {
            let mut total = graph.float(0.0);
            for (factors, weight) in x.terms() {
                let mut product = graph.rational(BigRational::one());
                for equal in factors.chunk_by(usize::eq) {
                    let atom = equal[0].checked_sub(self.variables);
                    let base = atom.map_or_else(|| graph.variable(equal[0]), |atom| nodes[atom]);
                    let power = graph.unary(Unary::Powi(equal.len() as i32), base);
                    product = graph.binary(Binary::Mul, product, power);
                }
                let weight = graph.rational(weight.clone());
                let term = graph.binary(Binary::Mul, weight, product);
                total = graph.binary(Binary::Add, total, term);
            }
            total
        };
        for (atom, _) in &self.atoms {
            let node = match atom {
                Atom::Pi => graph.pi(),
                Atom::Unknown(id) => *id,
                Atom::Unary(op, x) => {
                    let x = build(graph, &nodes, x);
                    graph.unary(*op, x)
                }
                Atom::Binary(op, a, b) => {
                    let [a, b] = [a, b].map(|x| build(graph, &nodes, x));
                    graph.rebuild(*op, a, b)
                }
            };
            nodes.push(node);
        }
        build(graph, &nodes, x)
    }
}
