//! Reciprocals as factors of a polynomial, and how they cancel.

use crate::expander::Atom;
use crate::{Expander, Polynomial};
use infimum_interval::Unary;
use num_rational::BigRational;

impl Expander {
    /// Takes each pair of a factor and its reciprocal out of the sorted `factors`.
    pub(crate) fn cancel_reciprocals(&self, factors: &mut Vec<usize>) {
        let mut at = 0;
        while at < factors.len() {
            let divisor = self.divisor_of(factors[at]).and_then(Polynomial::only_term);
            // A divisor of one term is one factor, which is older than its reciprocal.
            match divisor.and_then(|(divisor, _)| factors[..at].binary_search(&divisor[0]).ok()) {
                Some(other) => {
                    factors.remove(at);
                    factors.remove(other);
                    at -= 1;
                }
                None => at += 1,
            }
        }
    }

    /// The polynomial of which `factor` is the reciprocal. Its leading weight is 1.
    fn divisor_of(&self, factor: usize) -> Option<&Polynomial> {
        match self.atom_of(factor)? {
            Atom::Unary(Unary::Recip, divisor) if !divisor.weights.is_empty() => Some(divisor),
            _ => None,
        }
    }

    pub(crate) fn reciprocal(&mut self, x: Polynomial) -> Polynomial {
        let Some(scale) = x.weights.values().next_back().map(BigRational::recip) else {
            return self.unary_atom(Unary::Recip, x);
        };
        let Some((factors, _)) = x.only_term() else {
            return self.unary_atom(Unary::Recip, x.times(&scale)).times(&scale);
        };
        factors.iter().fold(Polynomial::constant(scale), |product, &factor| {
            let inverse = (self.divisor_of(factor).cloned())
                .unwrap_or_else(|| self.unary_atom(Unary::Recip, Polynomial::factor(factor)));
            self.product(product, inverse)
        })
    }

    pub(crate) fn quotient(&mut self, a: Polynomial, b: Polynomial) -> Polynomial {
        let leading = b.weights.last_key_value();
        let ratio = leading.and_then(|(last, weight)| Some(a.weights.get(last)? / weight));
        let multiple = ratio.filter(|ratio| b.times(ratio) == a);
        // This also notes whether the quotient is defined.
        let reciprocal = self.unary(Unary::Recip, b);
        multiple.map_or_else(|| self.product(a, reciprocal), Polynomial::constant)
    }

    /// Whether `x` is proved to be 0 wherever it is defined, by clearing its denominators.
    pub fn vanishes(&mut self, mut x: Polynomial) -> bool {
        // A divisor has only older factors, so none comes back.
        for factor in (self.variables..self.variables + self.atoms.len()).rev() {
            if let Some(divisor) = self.divisor_of(factor).cloned() {
                x = x.coefficients_of(factor).into_iter().fold(Default::default(), |sum, next| {
                    let product = self.product(sum, divisor.clone());
                    self.sum(product, next)
                });
            }
        }
        x.terms().next().is_none()
    }
}
