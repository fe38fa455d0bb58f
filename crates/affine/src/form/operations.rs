//! Which kernel and which approximation each operation takes.

use super::Form;
use crate::approximation::Approximation;
use crate::evaluator::multiply_out;
use crate::kind::Kind;
use crate::real::sealed::Sealed;
use crate::real::{center_and_radius, to_plain};
use crate::{Affine, Span};
use infimum_interval::{Binary, Enclosure, Number, Unary};

impl<K: Kind, E: Span> Form<K, E> {
    /// Becomes `op(x)`, where `known` has enclosures of `x` and of the result if the caller does.
    #[inline(always)]
    pub(crate) fn assign_unary_within(&mut self, op: Unary, x: &Self, known: Option<[E; 2]>) {
        match op {
            Unary::Neg => self.assign_negation(x),
            Unary::Sqr if K::QUADRATIC => self.assign_product(x, x),
            // Products keep the square terms that a line would lose.
            Unary::Powi(n @ 2..=16) if K::QUADRATIC => {
                self.with_spare(|power, spare| multiply_out(power, x, n, spare));
            }
            Unary::Sqr => {
                let ball = match &known {
                    Some([range, _]) => center_and_radius(range),
                    None => x.ball(),
                };
                self.assign_line(&Approximation::square(ball), x);
            }
            _ => self.assign_curve(op, x, known),
        }
    }

    #[inline(never)]
    fn assign_curve(&mut self, op: Unary, x: &Self, known: Option<[E; 2]>) {
        let [range, value] = known.unwrap_or_else(|| {
            let range = x.range();
            [range, range.unary(op)]
        });
        E::Real::enable(
            #[inline(always)]
            || {
                let line = Approximation::unary(op, &to_plain(&range), &to_plain(&value));
                self.assign_line(&Approximation::from_plain(&line), x);
                self.empty |= value.empty_lanes();
            },
        );
    }

    /// Becomes `op(a, b)`, where `known` has enclosures of `a` and `b` if the caller does.
    #[inline(always)]
    pub(crate) fn assign_binary_within(
        &mut self,
        op: Binary,
        [a, b]: [&Self; 2],
        known: Option<[&E; 2]>,
    ) {
        match op {
            Binary::Add => self.assign_sum::<false>(a, b),
            Binary::Sub => self.assign_sum::<true>(a, b),
            Binary::Mul => self.assign_product(a, b),
            _ => self.assign_rare(op, a, b, known.map(|[a, b]| [*a, *b])),
        }
    }

    #[inline(never)]
    fn assign_rare(&mut self, op: Binary, a: &Self, b: &Self, known: Option<[E; 2]>) {
        let [a_range, b_range] = known.unwrap_or_else(|| [a.range(), b.range()]);
        if op == Binary::Div {
            let inverse = E::Real::enable(
                #[inline(always)]
                || b_range.recip(),
            );
            return self.with_spare(|quotient, reciprocal| {
                reciprocal.assign_curve(Unary::Recip, b, Some([b_range, inverse]));
                quotient.assign_product(reciprocal, a);
            });
        }
        E::Real::enable(
            #[inline(always)]
            || {
                let (a_range, b_range) = (to_plain(&a_range), to_plain(&b_range));
                let (plane, empty) = if let Binary::Min | Binary::Max = op {
                    self.assign_sum::<true>(a, b);
                    let difference = to_plain(&self.range()).meet(&(a_range - b_range));
                    (Approximation::extremum(op, &difference), 0)
                } else {
                    let value = a_range.binary(op, &b_range);
                    (Approximation::binary(op, &a_range, &b_range, &value), value.empty_lanes())
                };
                self.assign_plane(&Approximation::from_plain(&plane), a, b);
                self.empty |= empty;
            },
        );
    }

    /// Lends `body` a second form, whose storage this one keeps.
    fn with_spare(&mut self, body: impl FnOnce(&mut Self, &mut Self)) {
        let mut other = Self { terms: std::mem::take(&mut self.spare), ..Self::zero() };
        body(self, &mut other);
        other.terms.clear();
        self.spare = other.terms;
    }
}
