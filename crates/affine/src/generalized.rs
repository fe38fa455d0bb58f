//! Hansen's generalized intervals.

use crate::Affine;
use crate::affine::impl_number;
use crate::approximation::Approximation;
use crate::real::center_and_radius;
use infimum_interval::{Binary, Enclosure, Interval, Number, Unary};
use std::fmt;

/// Hansen's (1975) generalized interval: `z₀ + Σ zᵢ εᵢ` over the inputs, with every `z` an interval.
#[derive(Clone, Debug)]
pub struct Generalized {
    offset: Interval,
    /// Sorted by input.
    terms: Vec<(usize, Interval)>,
    /// Storage for the reciprocal of a divisor.
    spare: Vec<(usize, Interval)>,
}

impl_number!([] Generalized);

fn symmetric(radius: f64) -> Interval {
    Interval::new(-radius, radius)
}

impl Generalized {
    fn zero() -> Self {
        Self::enclosing(Interval::ZERO)
    }

    fn enclosing(offset: Interval) -> Self {
        Self { offset, terms: Vec::new(), spare: Vec::new() }
    }

    /// Encloses the sum of the terms.
    fn deviation(&self) -> Interval {
        self.terms.iter().map(|(_, coefficient)| symmetric(coefficient.mag())).sum()
    }

    /// Sets the terms to `combine` of the operands' coefficients, input by input.
    fn merge(
        &mut self,
        a: &Self,
        b: &Self,
        mut combine: impl FnMut(Interval, Interval) -> Interval,
    ) {
        self.terms.clear();
        let (mut left, mut right) = (a.terms.iter().peekable(), b.terms.iter().peekable());
        while let Some(input) = left.peek().into_iter().chain(right.peek()).map(|t| t.0).min() {
            let [x, y] = [&mut left, &mut right]
                .map(|terms| terms.next_if(|t| t.0 == input).map_or(Interval::ZERO, |t| t.1));
            self.terms.push((input, combine(x, y)));
        }
    }

    fn assign_approximation(&mut self, plane: &Approximation<Interval>, a: &Self, b: &Self) {
        let ([p, q], [at_a, at_b]) = (plane.slopes, plane.pivots);
        self.offset = plane.offsets + (a.offset - at_a) * p + (b.offset - at_b) * q;
        self.merge(a, b, |x, y| x * p + y * q);
    }

    fn assign_product(&mut self, a: &Self, b: &Self) {
        // Products of equal symbols go to the offset, and the rest to the first factor's terms.
        let (mut offset, all) = (a.offset * b.offset, b.deviation());
        self.merge(a, b, |x, y| {
            offset += x * y * Interval::new(0.0, 1.0);
            let others = (all - y.abs().upper_end()).hi();
            x * (b.offset + symmetric(others)) + y * a.offset
        });
        self.offset = offset;
    }
}

/// Prints `[1, 2] + [3, 4] ε0`.
impl fmt::Display for Generalized {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.offset.fmt(f)?;
        self.terms.iter().try_for_each(|(input, factor)| {
            f.write_str(" + ")?;
            factor.fmt(f)?;
            write!(f, " ε{input}")
        })
    }
}

impl Affine for Generalized {
    type Span = Interval;

    fn range(&self) -> Interval {
        self.offset + self.deviation()
    }

    fn coefficient(&self, input: usize) -> Interval {
        let position = self.terms.binary_search_by_key(&input, |term| term.0);
        position.map_or(Interval::ZERO, |position| self.terms[position].1)
    }

    fn offset(&self) -> Interval {
        self.offset
    }

    fn assign_variable(&mut self, input: usize, range: Interval) {
        let (center, radius) = center_and_radius(&range);
        self.terms.clear();
        self.offset = range;
        if radius.is_finite() {
            self.offset = Interval::point(center);
            self.terms.push((input, Interval::point(radius)));
        }
    }

    fn assign_unary(&mut self, op: Unary, x: &Self) {
        let range = x.range();
        let line = Approximation::unary(op, &range, &range.unary(op));
        self.assign_approximation(&line, x, &Self::zero());
    }

    fn assign_binary(&mut self, op: Binary, a: &Self, b: &Self) {
        match op {
            Binary::Add | Binary::Sub => {
                self.offset = a.offset.binary(op, &b.offset);
                self.merge(a, b, |x, y| x.binary(op, &y));
            }
            Binary::Mul => self.assign_product(a, b),
            Binary::Div => {
                let mut reciprocal =
                    Self { terms: std::mem::take(&mut self.spare), ..Self::zero() };
                reciprocal.assign_unary(Unary::Recip, b);
                self.assign_product(a, &reciprocal);
                self.spare = reciprocal.terms;
            }
            Binary::Min | Binary::Max => {
                self.assign_binary(Binary::Sub, a, b);
                self.assign_approximation(&Approximation::extremum(op, &self.range()), a, b);
            }
            Binary::Pow | Binary::Atan2 => {
                let (x, y) = (a.range(), b.range());
                let plane = Approximation::binary(op, &x, &y, &x.binary(op, &y));
                self.assign_approximation(&plane, a, b);
            }
        }
    }
}
