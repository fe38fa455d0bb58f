//! Products that show their one quantity only when they are multiplied out.

use super::{Analysis, Chain, Quantity, Reading, Weighted};
use infimum_interval::Binary;

/// A longer sum is not multiplied out.
const MAX_TERMS: usize = 4;

impl Analysis {
    /// The product as a sum, if all its terms are then functions of one quantity, as those of
    /// `(x² + y²)/(x y)` are of `x/y`. Each term is defined wherever the product is.
    pub(super) fn multiply_out(&mut self, factors: [(Reading, i32); 2]) -> Option<Reading> {
        let [left, right] = factors.map(|(factor, exponent)| self.terms_of(factor, exponent));
        (left.len() * right.len() > 1).then_some(())?;
        let (mut terms, mut quantity) = (Vec::new(), None);
        for (a, b) in left.iter().flat_map(|a| right.iter().map(move |b| (a, b))) {
            let term = self.product([(a.0, factors[0].1), (b.0, factors[1].1)]);
            if !self.is_fixed(term.function) {
                (*quantity.get_or_insert(term.quantity) == term.quantity).then_some(())?;
            }
            terms.push((term.function, self.graph.binary(Binary::Mul, a.1, b.1)));
        }
        Some(Reading { quantity: quantity?, function: Chain::Sum.build(&mut self.graph, &terms) })
    }

    /// The terms of a factor that is a multiple of a short sum and no divisor, or else the factor.
    fn terms_of(&mut self, factor: Reading, exponent: i32) -> Vec<Weighted> {
        let one = self.graph.float(1.0);
        let (op, scale, function) =
            self.as_multiple(factor.function).unwrap_or((Binary::Mul, one, factor.function));
        match &self.quantities[factor.quantity] {
            Quantity::Chain(Chain::Sum, terms)
                if exponent == 1
                    && function == self.identity
                    && (2..=MAX_TERMS).contains(&terms.len()) =>
            {
                terms.iter().map(|term| (term.0, self.graph.binary(op, term.1, scale))).collect()
            }
            _ => vec![(factor, one)],
        }
    }
}
