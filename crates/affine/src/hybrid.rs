//! A form and an interval side by side.

use crate::affine::impl_number;
use crate::kind::{Growing, Kind};
use crate::real::sealed::Sealed;
use crate::{Affine, Form, Span};
use infimum_interval::{Binary, Interval, Number, Unary};

/// The AA/IA hybrid of de Figueiredo, Van Iwaarden and Stolfi (1997), on a form of any kind.
///
/// At each step the interval is cut to the form's range, and the form is approximated on the
/// interval. So the range is never wider than interval arithmetic's, and a square stays
/// nonnegative. Plain `Hybrid` is the paper's, on [`Af`](crate::Af).
#[derive(Clone, Debug)]
pub struct Hybrid<K: Kind = Growing, E: Span = Interval> {
    form: Form<K, E>,
    range: E,
}

impl_number!([K: Kind, E: Span] Hybrid<K, E>);

impl<K: Kind, E: Span> Hybrid<K, E> {
    fn zero() -> Self {
        Self { form: Form::zero(), range: E::exact(0.0) }
    }

    fn enclosing(range: E) -> Self {
        Self { form: Form::enclosing(range), range }
    }

    /// The affine half.
    pub fn form(&self) -> &Form<K, E> {
        &self.form
    }

    #[inline(always)]
    fn tighten(&mut self, value: E) {
        self.range = value.meet(&self.form.range());
        self.form.forget_if_worse_than(&self.range);
    }
}

impl<K: Kind, E: Span> Affine for Hybrid<K, E> {
    type Span = E;

    #[inline(always)]
    fn range(&self) -> E {
        self.range
    }

    #[inline(always)]
    fn coefficient(&self, input: usize) -> E {
        self.form.coefficient(input)
    }

    fn square_coefficient(&self, input: usize) -> E {
        self.form.square_coefficient(input)
    }

    #[inline(always)]
    fn offset(&self) -> E {
        self.form.offset()
    }

    #[inline(always)]
    fn assign_variable(&mut self, input: usize, range: E) {
        self.form.assign_variable(input, range);
        self.range = range;
    }

    fn assign_unary(&mut self, op: Unary, x: &Self) {
        E::Real::enable(
            #[inline(always)]
            || {
                let value = x.range.unary(op);
                self.form.assign_unary_within(op, &x.form, Some([x.range, value]));
                self.tighten(value);
            },
        );
    }

    fn assign_binary(&mut self, op: Binary, a: &Self, b: &Self) {
        E::Real::enable(
            #[inline(always)]
            || {
                self.form.assign_binary_within(op, [&a.form, &b.form], Some([&a.range, &b.range]));
                self.tighten(a.range.binary(op, &b.range));
            },
        );
    }
}
