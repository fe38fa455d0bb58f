//! The representation that AF, AF1, AF2 and QF share.

mod arithmetic;
mod contract;
mod convert;
mod operations;
mod symbols;

use crate::affine::impl_number;
use crate::kind::{Growing, Kind, OneError, Quadratic, SignedErrors};
use crate::real::sealed::Sealed;
use crate::real::{EPS, TINY, add_up, center_and_radius, inflate};
use crate::{Affine, Real, Span};
use infimum_interval::{Binary, Interval, Mask, Number, Unary};
use symbols::{FIRST_FRESH, Symbol};

/// Standard affine arithmetic (Comba and Stolfi 1993). The error of each operation becomes a new
/// noise symbol, so errors cancel too, and `x - x` is exactly 0 for any bounded `x`.
///
/// Symbols at the level of rounding errors are merged as they arise, and the smaller ones when
/// there are more than 256; [`condense`](Form::condense) sets a lower limit. Forms from different
/// threads may be combined freely.
pub type Af = Form<Growing, Interval>;

/// Messine's (2002) first form: all errors are summed in one term.
pub type Af1<E = Interval> = Form<OneError, E>;

/// Messine's second form: errors that are known to be positive or negative are summed apart.
pub type Af2<E = Interval> = Form<SignedErrors, E>;

/// Messine's quadratic form: [`Af2`] with a term for the square of each input's noise symbol.
pub type Qf<E = Interval> = Form<Quadratic, E>;

#[derive(Clone, Copy, Debug)]
struct Term<K: Kind, R: Real> {
    symbol: Symbol,
    linear: R,
    square: K::Square<R>,
}

/// Upper bounds of sums over the terms.
#[derive(Clone, Copy, Debug)]
struct Norms<R> {
    /// Of the magnitudes of the linear coefficients.
    linear: R,
    /// Of the positive square coefficients.
    convex: R,
    /// Of the magnitudes of the negative ones.
    concave: R,
}

/// The error lies in `[-either - negative, either + positive]`. None of the three is negative.
#[derive(Clone, Copy, Debug)]
struct Errors<R> {
    either: R,
    positive: R,
    negative: R,
}

/// A sparse form of kind `K`, or one in each lane. Use it as [`Af`], [`Af1`], [`Af2`] or [`Qf`].
#[derive(Clone, Debug)]
pub struct Form<K: Kind, E: Span> {
    // Every number is finite, except that a lane of all reals is zero with an infinite error.
    center: E::Real,
    /// Sorted by symbol.
    terms: Vec<Term<K, E::Real>>,
    norms: Norms<E::Real>,
    errors: Errors<E::Real>,
    /// The lanes that are proved to have no value.
    empty: Mask,
    /// Storage for the intermediate results of a power.
    spare: Vec<Term<K, E::Real>>,
}

impl_number!([K: Kind, E: Span] Form<K, E>);

impl<R: Real> Norms<R> {
    const ZERO: Self = Self { linear: R::ZERO, convex: R::ZERO, concave: R::ZERO };

    #[inline(always)]
    fn include<K: Kind>(&mut self, term: &Term<K, R>) {
        self.linear = self.linear + term.linear.magnitude();
        if K::QUADRATIC {
            self.convex = self.convex + R::ZERO.greater(K::load(term.square));
            self.concave = self.concave + R::ZERO.greater(-K::load(term.square));
        }
    }

    /// Covers the rounding errors of including this many terms.
    #[inline(always)]
    fn rounded_up(self, terms: usize) -> Self {
        let roundings = 2 * terms.saturating_sub(1);
        Self {
            linear: inflate(self.linear, roundings),
            convex: inflate(self.convex, roundings),
            concave: inflate(self.concave, roundings),
        }
    }

    #[inline(always)]
    fn total<K: Kind>(&self) -> R {
        if K::QUADRATIC { self.linear + self.convex + self.concave } else { self.linear }
    }
}

impl<R: Real> Errors<R> {
    #[inline(always)]
    fn symmetric(either: R) -> Self {
        Self { either, positive: R::ZERO, negative: R::ZERO }
    }

    #[inline(always)]
    fn total<K: Kind>(&self) -> R {
        if K::SIGNED { self.either + self.positive + self.negative } else { self.either }
    }
}

impl<K: Kind, E: Span> Form<K, E> {
    #[inline(always)]
    pub(crate) fn zero() -> Self {
        Self {
            center: Real::ZERO,
            terms: Vec::new(),
            norms: Norms::ZERO,
            errors: Errors::symmetric(Real::ZERO),
            empty: 0,
            spare: Vec::new(),
        }
    }

    /// An unknown in `range` that depends on no input.
    pub(crate) fn enclosing(range: E) -> Self {
        let (center, radius) = center_and_radius(&range);
        let (errors, empty) = (Errors::symmetric(radius), range.empty_lanes());
        let mut form = Self { center, errors, empty, ..Self::zero() };
        form.settle();
        form
    }

    /// The value when every noise symbol and error is 0.
    pub fn center(&self) -> E::Real {
        self.center
    }

    /// The number and the coefficient of each input that this depends on, in order.
    pub fn inputs(&self) -> impl Iterator<Item = (usize, E::Real)> {
        let inputs = self.terms.iter().take_while(|term| term.symbol < FIRST_FRESH);
        inputs.map(|term| (term.symbol as usize, term.linear))
    }

    /// The bounds of the errors of either sign, of the positive and of the negative ones.
    /// The last two are 0 in [`Af`] and [`Af1`]; for `Af` the first covers all its own symbols.
    #[inline(always)]
    pub fn errors(&self) -> [E::Real; 3] {
        let own = &self.terms[self.terms.partition_point(|term| term.symbol < FIRST_FRESH)..];
        let mut either = self.errors.either;
        for term in own {
            either = add_up(either, term.linear.magnitude());
        }
        [either, self.errors.positive, self.errors.negative]
    }

    fn term(&self, input: usize) -> Option<&Term<K, E::Real>> {
        let position = self.terms.binary_search_by_key(&(input as Symbol), |term| term.symbol);
        position.ok().map(|position| &self.terms[position])
    }

    /// Encloses `center + [-below, above]`.
    #[inline(always)]
    fn spanning(&self, below: E::Real, above: E::Real) -> E {
        // `lesser` turns the NaN of an overflow into the infinity.
        let infinity = E::Real::of(f64::INFINITY);
        let lo = -add_up(-self.center, below).lesser(infinity);
        let span = E::between(lo, add_up(self.center, above).lesser(infinity));
        if self.empty == 0 { span } else { E::constant(Interval::EMPTY).select(self.empty, &span) }
    }

    /// A centre and a radius that cover the range, without the cost of rounding its ends.
    #[inline(always)]
    fn ball(&self) -> (E::Real, E::Real) {
        let radius = self.norms.total::<K>() + self.errors.either;
        if !K::SIGNED {
            return (self.center, inflate(radius, 2));
        }
        let (Errors { positive, negative, .. }, half) = (self.errors, E::Real::of(0.5));
        let center = self.center + (positive - negative) * half;
        let rounding = center.magnitude() * E::Real::of(EPS) + E::Real::of(TINY);
        (center, inflate(radius + (positive + negative) * half + rounding, 8))
    }

    /// Restores the invariants after an operation.
    #[inline(always)]
    fn settle(&mut self) {
        let size = self.center.magnitude() + self.norms.total::<K>() + self.errors.total::<K>();
        let finite = size.at_most(E::Real::of(f64::MAX));
        if finite != Mask::MAX {
            self.overwrite(!finite, Real::ZERO, E::Real::of(f64::INFINITY));
        }
        if K::GROWING {
            self.name_error(size);
        }
    }

    /// Makes `lanes` the constant `center ± radius`.
    #[cold]
    fn overwrite(&mut self, lanes: Mask, center: E::Real, radius: E::Real) {
        E::Real::enable(
            #[inline(always)]
            || self.overwrite_inline(lanes, center, radius),
        );
    }

    #[inline(always)]
    fn overwrite_inline(&mut self, lanes: Mask, center: E::Real, radius: E::Real) {
        let cleared = |x: E::Real| E::Real::ZERO.pick(lanes, x);
        for term in &mut self.terms {
            term.linear = cleared(term.linear);
            term.square = K::store(cleared(K::load(term.square)));
        }
        let Self { norms, errors, .. } = self;
        for sum in [&mut norms.linear, &mut norms.convex, &mut norms.concave] {
            *sum = cleared(*sum);
        }
        (errors.positive, errors.negative) = (cleared(errors.positive), cleared(errors.negative));
        errors.either = radius.pick(lanes, errors.either);
        self.center = center.pick(lanes, self.center);
    }

    /// Becomes the plain interval `range`, which must contain the value, in the lanes where that
    /// is narrower than the errors alone.
    #[inline(always)]
    pub(crate) fn forget_if_worse_than(&mut self, range: &E) {
        let (lo, hi) = range.ends();
        let worse = !(self.errors.total::<K>() + self.errors.either).at_most(hi - lo);
        let lanes = worse & range.bounded_lanes();
        if lanes != 0 {
            let (center, radius) = center_and_radius(range);
            self.overwrite(lanes, center, radius);
            self.settle();
        }
    }
}

impl<K: Kind, E: Span> Affine for Form<K, E> {
    type Span = E;

    #[inline(always)]
    fn range(&self) -> E {
        let (Self { norms, errors, .. }, either) = (self, self.errors.either);
        if !K::SIGNED {
            let radius = add_up(norms.linear, either);
            return self.spanning(radius, radius);
        }
        let below = inflate(either + errors.negative + norms.concave, 3);
        let above = inflate(either + errors.positive + norms.convex, 3);
        self.spanning(add_up(norms.linear, below), add_up(norms.linear, above))
    }

    #[inline(always)]
    fn coefficient(&self, input: usize) -> E {
        E::single(self.term(input).map_or(Real::ZERO, |term| term.linear))
    }

    fn square_coefficient(&self, input: usize) -> E {
        E::single(self.term(input).map_or(Real::ZERO, |term| K::load(term.square)))
    }

    #[inline(always)]
    fn offset(&self) -> E {
        let [either, positive, negative] = self.errors();
        self.spanning(add_up(either, negative), add_up(either, positive))
    }

    #[inline(always)]
    fn assign_variable(&mut self, input: usize, range: E) {
        assert!((input as Symbol) < FIRST_FRESH, "inputs are numbered below 2^62");
        let (center, radius) = center_and_radius(&range);
        let square = K::store(E::Real::ZERO);
        self.terms.clear();
        self.terms.push(Term { symbol: input as Symbol, linear: radius, square });
        self.norms = Norms { linear: radius, ..Norms::ZERO };
        (self.center, self.errors) = (center, Errors::symmetric(Real::ZERO));
        self.empty = range.empty_lanes();
        self.settle();
    }

    #[inline]
    fn assign_unary(&mut self, op: Unary, x: &Self) {
        self.assign_unary_within(op, x, None);
    }

    #[inline]
    fn assign_binary(&mut self, op: Binary, a: &Self, b: &Self) {
        self.assign_binary_within(op, [a, b], None);
    }
}
