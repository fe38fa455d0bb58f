//! Sines, cosines and exponentials of sums, by the addition theorems.

use crate::expander::Atom;
use crate::{Expander, Polynomial};
use infimum_interval::{Binary, Unary};
use num_rational::BigRational;
use num_traits::{One, Signed, ToPrimitive};

/// A longer sum of angles, or a higher multiple of one, stays whole: each addition doubles the terms.
const MAX_ANGLES: usize = 5;
const MAX_MULTIPLE: u8 = 4;

impl Expander {
    /// `op(x)` as a polynomial in functions of the terms of `x`, if sums are to be opened.
    pub(crate) fn open_sum(&mut self, op: Unary, x: &Polynomial) -> Option<Polynomial> {
        (self.opens_sums && x.terms().count() <= MAX_ANGLES).then_some(())?;
        match op {
            Unary::Sin | Unary::Cos | Unary::Tan => Some(self.open_angle(op, x)),
            Unary::Exp => x.terms().fold(None, |product, (factors, weight)| {
                let own = self.unary_atom(op, Polynomial::term(factors.to_vec(), weight.clone()));
                Some(product.into_iter().fold(own, |own, product| self.product(product, own)))
            }),
            _ => None,
        }
    }

    /// A sine, cosine or tangent as a polynomial in the sines and cosines of the terms of `x`.
    fn open_angle(&mut self, op: Unary, x: &Polynomial) -> Polynomial {
        let mut total = [Polynomial::default(), Polynomial::constant(BigRational::one())];
        for (factors, weight) in x.terms() {
            let term = |weight| Polynomial::term(factors.to_vec(), weight);
            let whole = weight.abs().to_integer().to_u8().filter(|_| weight.is_integer());
            let (times, [sine, cosine]) = match self.simple_angle(&term(weight.abs())) {
                Some(known) => (1, known),
                None => {
                    let times = whole.filter(|&times| times <= MAX_MULTIPLE).unwrap_or(1);
                    let unit = term(weight.abs() / BigRational::from_integer(times.into()));
                    (times, self.sine_and_cosine(&unit))
                }
            };
            let own = [sine.times(&weight.signum()), cosine];
            total = (0..times).fold(total, |total, _| self.add_angles(&total, &own));
        }
        let [sine, cosine] = total;
        match op {
            Unary::Sin => sine,
            Unary::Cos => cosine,
            _ => self.quotient(sine, cosine),
        }
    }

    /// Those of one term. They are algebraic if it is an inverse function.
    fn sine_and_cosine(&mut self, x: &Polynomial) -> [Polynomial; 2] {
        let Some(Atom::Unary(op @ (Unary::Asin | Unary::Acos | Unary::Atan), own)) =
            self.only_atom(x).cloned()
        else {
            return [Unary::Sin, Unary::Cos].map(|op| self.unary_atom(op, x.clone()));
        };
        let (one, square) =
            (Polynomial::constant(BigRational::one()), self.product(own.clone(), own.clone()));
        let rest =
            self.binary(if op == Unary::Atan { Binary::Add } else { Binary::Sub }, one, square);
        let root = self.unary(Unary::Sqrt, rest);
        match op {
            Unary::Asin => [own, root],
            Unary::Acos => [root, own],
            _ => [self.quotient(own, root.clone()), self.unary(Unary::Recip, root)],
        }
    }

    /// The sine and cosine of a sum, from those of its two terms.
    fn add_angles(&mut self, a: &[Polynomial; 2], b: &[Polynomial; 2]) -> [Polynomial; 2] {
        [(Binary::Add, [(0, 1), (1, 0)]), (Binary::Sub, [(1, 1), (0, 0)])].map(|(op, pairs)| {
            let [left, right] = pairs.map(|(i, j)| self.product(a[i].clone(), b[j].clone()));
            self.binary(op, left, right)
        })
    }

    /// The sine and cosine of a multiple of π/4 or of π/6 that is not negative.
    fn simple_angle(&mut self, x: &Polynomial) -> Option<[Polynomial; 2]> {
        /// Four times the squared sine of each multiple of π/12 up to π/2, where that is whole.
        const SQUARES: [Option<i32>; 7] = [Some(0), None, Some(1), Some(2), Some(3), None, Some(4)];
        let twelfths = self.turns(x)? * BigRational::from_integer(12.into());
        let twelfths =
            (twelfths.is_integer().then(|| twelfths.to_integer())? % 24_u8).to_usize()?;
        let mut sine = |twelfths: usize| {
            let square = SQUARES[(twelfths % 12).min(12 - twelfths % 12)]?;
            let square = Polynomial::constant(BigRational::from_integer(square.into()));
            let sign = if twelfths % 24 < 12 { 1 } else { -1 };
            Some(self.unary(Unary::Sqrt, square).times(&BigRational::new(sign.into(), 2.into())))
        };
        Some([sine(twelfths)?, sine(twelfths + 6)?])
    }
}
