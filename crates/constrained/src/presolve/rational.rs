//! Restating constraints with rational coefficients so that rounding cannot block a proof.

use super::sign::Sign;
use infimum_expr::analysis::{Sum, common_measure};
use infimum_expr::{Graph, Node, NodeId, Stop, Variable};
use infimum_interval::Binary;
use num_rational::BigRational;
use num_traits::{One, Signed, Zero};
use std::collections::btree_map::{BTreeMap, Entry};

/// With greater whole coefficients, binary64 would hardly add up a row exactly.
const MAX_WHOLE_BITS: u64 = 32;
/// The most bits that an elimination may compute.
const ELIMINATION_BUDGET: u64 = 4_000_000;

/// `constant + Σ weight * term`, with no weight 0. It is defined where all its terms are.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct ExactSum<Term = NodeId> {
    pub constant: BigRational,
    pub weights: BTreeMap<Term, BigRational>,
}

impl ExactSum {
    pub fn of(graph: &mut Graph, body: NodeId) -> Option<Self> {
        let Sum { constant, terms } = Sum::of(graph, body, |_| true);
        let weight = |&(scale, term): &(NodeId, NodeId)| {
            Some((term, graph.exact_value(scale).filter(|weight| !weight.is_zero())?))
        };
        let weights = terms.iter().map(weight).collect::<Option<_>>()?;
        Some(Self { constant: graph.exact_value(constant)?, weights })
    }
}

/// Equations `combination = 0` in echelon form, by exact Gaussian elimination.
pub(crate) struct Echelon<Term> {
    /// Each equation, by its last term.
    pub pivots: BTreeMap<Term, ExactSum<Term>>,
    budget: u64,
}

impl<Term: Clone + Ord> Echelon<Term> {
    pub fn new() -> Self {
        Self { pivots: BTreeMap::new(), budget: ELIMINATION_BUDGET }
    }

    /// The work done so far, of which each bit that is computed takes about one unit.
    pub fn work(&self) -> u64 {
        ELIMINATION_BUDGET - self.budget
    }

    /// Adds an equation. If its terms are a combination of the earlier ones, returns the constant
    /// that is left in its place. Once the budget is spent, equations are passed over.
    pub fn add(&mut self, mut row: ExactSum<Term>) -> Option<BigRational> {
        while let Some(last) = row.weights.keys().next_back().cloned() {
            if let Entry::Vacant(place) = self.pivots.entry(last.clone()) {
                place.insert(row);
                return None;
            }
            self.cancel(&mut row, &last)?;
        }
        Some(row.constant)
    }

    /// What equals `row` where the equations hold, and has none of their last terms. Nothing once
    /// the budget is spent.
    pub fn reduce(&mut self, mut row: ExactSum<Term>) -> Option<ExactSum<Term>> {
        let mut next = row.weights.keys().next_back().cloned();
        while let Some(term) = next {
            if self.pivots.contains_key(&term) {
                self.cancel(&mut row, &term)?;
            }
            next = row.weights.range(..term).next_back().map(|(term, _)| term.clone());
        }
        Some(row)
    }

    /// Takes from `row` the multiple of the equation that ends in `last` that removes that term.
    fn cancel(&mut self, row: &mut ExactSum<Term>, last: &Term) -> Option<()> {
        let mut spend = |overhead: u64, result: &BigRational| {
            let bits = result.numer().bits() + result.denom().bits();
            // Reducing a fraction takes about a subtraction for each of its bits.
            Stop::poll((overhead + 4 * bits) as usize);
            self.budget.checked_sub(overhead + bits).map(|left| self.budget = left)
        };
        let pivot = &self.pivots[last];
        let factor = &row.weights[last] / &pivot.weights[last];
        row.constant -= &factor * &pivot.constant;
        spend(0, &row.constant)?;
        for (term, weight) in &pivot.weights {
            let rest = row.weights.remove(term).unwrap_or_default() - &factor * weight;
            spend(64, &rest)?;
            row.weights.extend((!rest.is_zero()).then(|| (term.clone(), rest)));
        }
        Some(())
    }
}

/// Drops the equalities that are linear combinations of earlier ones, as one balance of a network
/// is, and makes those that contradict earlier ones `1 = 0`.
///
/// Each term of a dropped equality occurs in one that stays, so no undefined point gets in.
pub(crate) fn drop_implied(graph: &mut Graph, constraints: &mut Vec<(NodeId, Sign)>) {
    let mut echelon = Echelon::new();
    constraints.retain_mut(|(body, sign)| {
        let row = (*sign == Sign::Zero).then(|| ExactSum::of(graph, *body)).flatten();
        match row.and_then(|row| echelon.add(row)) {
            Some(rest) if rest.is_zero() => return false,
            Some(_) => *body = graph.float(1.0),
            None => {}
        }
        true
    });
}

/// The same constraint with coprime whole coefficients, if it is linear in integer variables.
/// Their sum is whole, so the constant can be rounded up, and an equality needs it whole.
/// A strict inequality becomes one that is not.
pub(crate) fn in_whole_numbers(
    graph: &mut Graph,
    variables: &[Variable],
    body: NodeId,
    sign: Sign,
) -> Option<(NodeId, Sign)> {
    if !graph.variables_of(&[body]).into_iter().all(|index| variables[index].is_integer()) {
        return None;
    }
    let ExactSum { constant, weights } = ExactSum::of(graph, body)?;
    let unit = weights.values().map(Signed::abs).reduce(common_measure)?;
    let mut terms = Vec::new();
    for (term, weight) in weights {
        let whole = weight / &unit;
        if !matches!(graph.node(term), Node::Variable(_)) || whole.numer().bits() > MAX_WHOLE_BITS {
            return None;
        }
        terms.push((graph.rational(whole), term));
    }
    let constant = constant / unit;
    let (constant, sign) = match sign {
        Sign::Zero if !constant.is_integer() => return Some((graph.float(1.0), sign)),
        Sign::Negative => (constant.floor() + BigRational::one(), Sign::NotPositive),
        _ => (constant.ceil(), sign),
    };
    let (sum, constant) = (Sum::build_terms(graph, &terms), graph.rational(constant));
    Some((graph.binary(Binary::Add, sum, constant), sign))
}
