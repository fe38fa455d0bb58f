//! Polynomials with rational coefficients, in numbered factors.

use crate::ExactSum;
use num_rational::BigRational;
use num_traits::{One, Zero};

/// The degree, and the sorted factors. The variables are the first factors, so of all monomials
/// they come first.
pub type Monomial = (usize, Vec<usize>);
/// A sum of monomials. An [`Expander`](crate::Expander) knows what their factors stand for.
pub type Polynomial = ExactSum<Monomial>;

impl Polynomial {
    /// The polynomial that is `value` everywhere.
    pub fn constant(value: BigRational) -> Self {
        Self { constant: value, weights: Default::default() }
    }

    /// The variable, or the other factor, with this index.
    pub fn factor(index: usize) -> Self {
        Self::term(vec![index], BigRational::one())
    }

    /// `weight` times the sorted `factors`.
    pub(crate) fn term(factors: Vec<usize>, weight: BigRational) -> Self {
        match factors.is_empty() || weight.is_zero() {
            true => Self::constant(weight),
            false => Self {
                constant: BigRational::zero(),
                weights: [((factors.len(), factors), weight)].into(),
            },
        }
    }

    /// The value, if it has no factor.
    pub fn as_constant(&self) -> Option<&BigRational> {
        self.weights.is_empty().then_some(&self.constant)
    }

    /// The factors and the weight of each term, the constant included unless it is 0.
    pub(crate) fn terms(&self) -> impl Iterator<Item = (&[usize], &BigRational)> {
        let constant = (!self.constant.is_zero()).then_some((&[][..], &self.constant));
        self.weights.iter().map(|((_, factors), weight)| (&factors[..], weight)).chain(constant)
    }

    /// The term, if there is exactly one.
    pub(crate) fn only_term(&self) -> Option<(&[usize], &BigRational)> {
        let mut terms = self.terms();
        terms.next().filter(|_| terms.next().is_none())
    }

    /// The multiple of this polynomial.
    #[must_use]
    pub fn times(&self, scale: &BigRational) -> Self {
        let weights = self.weights.iter().filter(|_| !scale.is_zero());
        let weights = weights.map(|(monomial, weight)| (monomial.clone(), weight * scale));
        Self { constant: &self.constant * scale, weights: weights.collect() }
    }

    /// The polynomials in the other factors that multiply each power of `factor`, from the 0th on.
    pub fn coefficients_of(&self, factor: usize) -> Vec<Self> {
        let mut all = vec![Self::default()];
        for (factors, weight) in self.terms() {
            let others: Vec<usize> = factors.iter().copied().filter(|&x| x != factor).collect();
            let power = factors.len() - others.len();
            all.resize(all.len().max(power + 1), Self::default());
            match others.is_empty() {
                true => all[power].constant = weight.clone(),
                false => _ = all[power].weights.insert((others.len(), others), weight.clone()),
            }
        }
        all
    }
}
