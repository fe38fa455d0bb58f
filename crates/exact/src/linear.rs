//! Linear combinations with rational weights, and Gaussian elimination on them.

use infimum_expr::analysis::Sum;
use infimum_expr::{Graph, NodeId, Stop};
use num_rational::BigRational;
use num_traits::Zero;
use std::collections::btree_map::{BTreeMap, Entry};

/// The most bits that an elimination may compute.
const ELIMINATION_BUDGET: u64 = 4_000_000;

/// `constant + Σ weight * term`, with no weight 0. It is defined where all its terms are.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct ExactSum<Term = NodeId> {
    /// The part with no term.
    pub constant: BigRational,
    /// The weight of each term.
    pub weights: BTreeMap<Term, BigRational>,
}

impl ExactSum {
    /// Opens the sums and multiples of `body`; `None` unless all its constants are rational.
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
#[derive(Clone, Debug)]
pub struct Echelon<Term> {
    /// Each equation, by its last term.
    pub pivots: BTreeMap<Term, ExactSum<Term>>,
    budget: u64,
}

impl<Term> Default for Echelon<Term> {
    fn default() -> Self {
        Self { pivots: BTreeMap::new(), budget: ELIMINATION_BUDGET }
    }
}

impl<Term: Clone + Ord> Echelon<Term> {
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
