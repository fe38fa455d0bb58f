//! The kernels that combine forms.
//!
//! Coefficients are rounded to nearest. With `u = 2⁻⁵³`, a coefficient that passes through `k`
//! roundings is off by at most `k u (1 + k u)` times the sum of the magnitudes of its parts, plus
//! 2⁻¹⁰⁷⁵ for each product that underflows. No symbol exceeds 1, so the norms of the operands
//! bound all these errors at once. No product is scaled up afterwards, so `TINY` covers underflow.
//! The error sums, which have no negative part, are rounded up by [`inflate`]. An overflow leaves
//! an infinity or a NaN in a norm or an error, where `settle` finds it.

use super::{Errors, Form, Norms, Symbol, Term};
use crate::approximation::Approximation;
use crate::kind::Kind;
use crate::real::sealed::Sealed;
use crate::real::{EPS, TINY, inflate};
use crate::{Real, Span};
use infimum_interval::Mask;
use std::cmp::Ordering;

/// More than any error sum passes through, beside those that grow with the number of terms.
const ROUNDINGS: usize = 16;

/// A linear and a square coefficient.
type Pair<R> = (R, R);

impl<R: Real> Norms<R> {
    /// Makes a term, and includes it.
    #[inline(always)]
    fn term<K: Kind>(&mut self, symbol: Symbol, (linear, square): Pair<R>) -> Term<K, R> {
        let term = Term { symbol, linear, square: K::store(square) };
        self.include(&term);
        term
    }
}

impl<R: Real> Errors<R> {
    #[inline(always)]
    fn negated(self) -> Self {
        Self { positive: self.negative, negative: self.positive, ..self }
    }

    #[inline(always)]
    fn plus(self, other: Self) -> Self {
        Self {
            either: self.either + other.either,
            positive: self.positive + other.positive,
            negative: self.negative + other.negative,
        }
    }

    /// The errors of a multiple. A factor of 0 also clears an infinite error.
    #[inline(always)]
    fn times(self, factor: R) -> Self {
        let size = factor.magnitude();
        Self {
            either: size.if_at_most(R::ZERO, R::ZERO, size * self.either),
            positive: size * R::ZERO.if_at_most(factor, self.positive, self.negative),
            negative: size * R::ZERO.if_at_most(factor, self.negative, self.positive),
        }
    }
}

impl<K: Kind, E: Span> Form<K, E> {
    /// Sets the terms to `combine` of the operands' coefficients, symbol by symbol.
    #[inline(always)]
    fn merge(
        &mut self,
        a: &Self,
        b: &Self,
        mut combine: impl FnMut(Pair<E::Real>, Pair<E::Real>) -> Pair<E::Real>,
    ) {
        let absent = (E::Real::ZERO, E::Real::ZERO);
        let pair = |term: &Term<K, E::Real>| (term.linear, K::load(term.square));
        let (mut norms, terms) = (Norms::ZERO, &mut self.terms);
        terms.clear();
        let (mut left, mut right) = (a.terms.as_slice(), b.terms.as_slice());
        while let ([x, xs @ ..], [y, ys @ ..]) = (left, right) {
            terms.push(match x.symbol.cmp(&y.symbol) {
                Ordering::Equal => {
                    (left, right) = (xs, ys);
                    norms.term(x.symbol, combine(pair(x), pair(y)))
                }
                Ordering::Less => {
                    left = xs;
                    norms.term(x.symbol, combine(pair(x), absent))
                }
                Ordering::Greater => {
                    right = ys;
                    norms.term(y.symbol, combine(absent, pair(y)))
                }
            });
        }
        for x in left {
            terms.push(norms.term(x.symbol, combine(pair(x), absent)));
        }
        for y in right {
            terms.push(norms.term(y.symbol, combine(absent, pair(y))));
        }
        self.norms = norms.rounded_up(self.terms.len());
        self.empty = a.empty | b.empty;
    }

    #[inline(always)]
    fn finish(&mut self, errors: Errors<E::Real>, rounding: E::Real) {
        let roundings = ROUNDINGS + self.terms.len();
        self.errors.either = inflate(errors.either + rounding, roundings);
        if K::SIGNED {
            self.errors.positive = inflate(errors.positive, roundings);
            self.errors.negative = inflate(errors.negative, roundings);
        }
        self.settle();
    }

    #[inline(always)]
    pub(super) fn assign_negation(&mut self, x: &Self) {
        self.terms.clone_from(&x.terms);
        for term in &mut self.terms {
            (term.linear, term.square) = (-term.linear, K::store(-K::load::<E::Real>(term.square)));
        }
        self.norms = Norms { convex: x.norms.concave, concave: x.norms.convex, ..x.norms };
        (self.center, self.errors, self.empty) = (-x.center, x.errors.negated(), x.empty);
    }

    /// The errors of the operands are independent, so they add under subtraction too.
    #[inline(always)]
    pub(super) fn assign_sum<const SUBTRACT: bool>(&mut self, a: &Self, b: &Self) {
        let add = |x: E::Real, y: E::Real| if SUBTRACT { x - y } else { x + y };
        self.center = add(a.center, b.center);
        self.merge(
            a,
            b,
            #[inline(always)]
            |x, y| (add(x.0, y.0), add(x.1, y.1)),
        );
        // A sum is off by at most u times the result, and is exact below 2⁻¹⁰²¹.
        let rounding = (self.center.magnitude() + self.norms.total::<K>()) * E::Real::of(EPS);
        self.finish(a.errors.plus(if SUBTRACT { b.errors.negated() } else { b.errors }), rounding);
    }

    /// Multiplies by a form with no terms. Half the products in a formula are of this sort.
    #[inline(always)]
    fn assign_multiple(&mut self, factor: &Self, x: &Self) {
        let (scale, size) = (factor.center, factor.center.magnitude());
        self.center = scale * x.center;
        self.merge(
            x,
            &Self::zero(),
            #[inline(always)]
            |x, _| (scale * x.0, scale * x.1),
        );
        self.empty |= factor.empty;
        // One rounding in each coefficient.
        let reach = x.center.magnitude() + x.norms.total::<K>();
        let rounding = size * reach * E::Real::of(EPS) + E::Real::of(TINY);
        let doubt = factor.errors.either * (reach + x.errors.total::<K>());
        self.finish(x.errors.times(scale), doubt + rounding);
    }

    /// Whether this is a constant whose error has no preferred sign.
    #[inline(always)]
    fn is_plain_constant(&self) -> bool {
        let signed = || self.errors.positive + self.errors.negative;
        self.terms.is_empty() && (!K::SIGNED || signed().at_most(Real::ZERO) == Mask::MAX)
    }

    /// `(a₀ + da)(b₀ + db) = a₀ b₀ + b₀ da + a₀ db + da db`, with the last part bounded by sign.
    pub(super) fn assign_product(&mut self, a: &Self, b: &Self) {
        E::Real::enable(
            #[inline(always)]
            || self.assign_product_inline(a, b),
        );
    }

    #[inline(always)]
    fn assign_product_inline(&mut self, a: &Self, b: &Self) {
        // A graph puts the constant factor first.
        if a.is_plain_constant() {
            return self.assign_multiple(a, b);
        }
        let (zero, a0, b0) = (E::Real::ZERO, a.center, b.center);
        // The products of equal symbols, which have a known sign.
        let (mut rising, mut falling) = (zero, zero);
        self.center = a0 * b0;
        self.merge(
            a,
            b,
            #[inline(always)]
            |x, y| {
                let diagonal = x.0 * y.0;
                if K::SIGNED {
                    rising = rising + zero.greater(diagonal);
                    falling = falling + zero.greater(-diagonal);
                }
                (b0 * x.0 + a0 * y.0, b0 * x.1 + a0 * y.1 + diagonal)
            },
        );
        let (da, db) = (a.deviation(), b.deviation());
        let mut product = Errors::symmetric(da.either * db.either);
        if K::SIGNED {
            // The diagonal is part of the symmetric product. The difference may cancel, so its
            // error is relative to the whole.
            let whole = inflate(product.either, ROUNDINGS + self.terms.len());
            product = Errors {
                either: zero.greater(whole - (rising + falling))
                    + da.either * (db.positive + db.negative)
                    + db.either * (da.positive + da.negative),
                positive: da.positive * db.positive + da.negative * db.negative,
                negative: da.positive * db.negative + da.negative * db.positive,
            };
            if !K::QUADRATIC {
                product =
                    product.plus(Errors { either: zero, positive: rising, negative: falling });
            }
        }
        // At most three roundings in each coefficient.
        let size = |x: &Self| x.center.magnitude() + x.norms.total::<K>();
        let rounding = size(a) * size(b) * E::Real::of(2.0 * EPS) + E::Real::of(TINY);
        self.finish(a.errors.times(b0).plus(b.errors.times(a0)).plus(product), rounding);
    }

    /// All but the centre, sorted by sign.
    #[inline(always)]
    fn deviation(&self) -> Errors<E::Real> {
        let Norms { linear, convex, concave } = self.norms;
        match K::QUADRATIC {
            true => {
                self.errors.plus(Errors { either: linear, positive: convex, negative: concave })
            }
            false => Errors { either: self.errors.either + linear, ..self.errors },
        }
    }

    /// Applies an approximation of one argument that holds for the values of `x`.
    #[inline(always)]
    pub(super) fn assign_line(&mut self, line: &Approximation<E>, x: &Self) {
        self.assign_plane(line, x, &Self::zero());
    }

    /// Applies an approximation that holds for the values of `a` and `b`.
    #[inline(always)]
    pub(super) fn assign_plane(&mut self, plane: &Approximation<E>, a: &Self, b: &Self) {
        let (zero, [p, q]) = (E::Real::ZERO, plane.slopes);
        let (lo, hi) = plane.offsets.ends();
        let anchor = if K::SIGNED { plane.anchor } else { plane.offsets.middle() };
        let (below, above) = (anchor - lo, hi - anchor);
        let own = if K::SIGNED {
            let either = below.lesser(above);
            Errors { either, positive: above - either, negative: below - either }
        } else {
            Errors::symmetric(below.greater(above))
        };
        let (da, db) = (a.center - plane.pivots[0], b.center - plane.pivots[1]);
        self.center = anchor + (p * da + q * db);
        self.merge(
            a,
            b,
            #[inline(always)]
            |x, y| (p * x.0 + q * y.0, p * x.1 + q * y.1),
        );
        // At most four roundings in each coefficient, and none without a slope.
        let size = anchor.magnitude()
            + p.magnitude() * (da.magnitude() + a.norms.total::<K>())
            + q.magnitude() * (db.magnitude() + b.norms.total::<K>());
        let rounding = size * E::Real::of(3.0 * EPS) + E::Real::of(TINY);
        let rounding = (p.magnitude() + q.magnitude()).if_at_most(zero, zero, rounding);
        // Offsets that are empty or unbounded must leave nothing finite.
        let rounding = rounding + (below + above) * zero;
        self.finish(a.errors.times(p).plus(b.errors.times(q)).plus(own), rounding);
    }
}
