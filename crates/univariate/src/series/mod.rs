//! Series in powers, exponentials and logarithms of a parameter that goes to infinity.
//!
//! There is no separate remainder. A coefficient may be another member of its enclosure for each
//! value of the parameter, so the last one can take in all the terms that are cut off.

mod coefficient;
mod functions;
mod monomial;
#[cfg(test)]
mod tests;

pub(crate) use coefficient::{Coefficient, Fraction};
pub(crate) use monomial::Monomial;

use infimum_expr::Stop;
use infimum_interval::{Binary, Interval, Number, Unary};

/// Enough to cancel a few terms, and still be accurate a good way from the singular point.
const TERMS: usize = 10;

type Term = (Monomial, Coefficient);

/// A value that, for each `t ≥ from ≥ 1` at which it is defined, lies in the sum of the terms.
#[derive(Clone, Debug)]
pub(crate) struct Series {
    /// The fastest growing comes first, and no coefficient is 0.
    terms: Vec<Term>,
    from: f64,
}

infimum_interval::impl_operators!([] Series);

impl Series {
    /// Sorts and collects `terms`, and cuts them off.
    pub fn new(mut terms: Vec<Term>, from: f64) -> Self {
        Stop::poll(20 * terms.len());
        if terms.iter().any(|term| term.1.range.is_empty()) {
            return Self { terms: vec![(Monomial::ONE, Interval::EMPTY.into())], from };
        }
        terms.sort_by_key(|term| std::cmp::Reverse(term.0));
        terms.dedup_by(|later, earlier| {
            let is_same = later.0 == earlier.0;
            if is_same {
                earlier.1 = earlier.1 + later.1;
            }
            is_same
        });
        terms.retain(|term| !term.1.is_zero());
        if terms.len() > TERMS {
            terms[TERMS - 1].1 = horner(&terms[TERMS - 1..], beyond(from)).into();
            terms.truncate(TERMS);
        }
        let series = Self { terms, from };
        match series.terms.iter().all(|term| term.0.is_moderate()) {
            true => series,
            false => series.flat(series.range()),
        }
    }

    pub fn number(value: Coefficient) -> Self {
        Self::new(vec![(Monomial::ONE, value)], 1.0)
    }

    /// Encloses the value for the part of `t` from which the series holds.
    pub fn range_on(&self, t: Interval) -> Interval {
        let t = t.intersect(beyond(self.from));
        match self.terms.first() {
            _ if t.is_empty() => t,
            Some(lead) => lead.0.range(t) * horner(&self.terms, t),
            None => Interval::ZERO,
        }
    }

    pub fn range(&self) -> Interval {
        self.range_on(Interval::ENTIRE)
    }

    fn with(&self, terms: Vec<Term>) -> Self {
        Self::new(terms, self.from)
    }

    fn flat(&self, range: Interval) -> Self {
        self.with(vec![(Monomial::ONE, range.into())])
    }

    fn is_undefined(&self) -> bool {
        self.terms.first().is_some_and(|lead| lead.1.range.is_empty())
    }

    fn scaled(&self, (monomial, coefficient): Term) -> Self {
        self.with(self.terms.iter().map(|t| (t.0.times(monomial), t.1 * coefficient)).collect())
    }

    /// The terms whose monomials pass `test`.
    fn only(&self, test: impl Fn(Monomial) -> bool) -> Self {
        self.with(self.terms.iter().copied().filter(|term| test(term.0)).collect())
    }

    /// The coefficient of `monomial`.
    fn coefficient(&self, monomial: Monomial) -> Coefficient {
        self.terms.iter().find(|term| term.0 == monomial).map_or(Coefficient::whole(0), |t| t.1)
    }

    fn leading(&self) -> Monomial {
        self.terms.first().map_or(Monomial::ONE, |lead| lead.0)
    }

    /// Encloses the value divided by `monomial`.
    fn relative_to(&self, monomial: Monomial) -> Interval {
        let t = beyond(self.from);
        self.leading().over(monomial).range(t) * horner(&self.terms, t)
    }

    /// Has the sign of the value, even where that underflows.
    pub fn sign_range(&self) -> Interval {
        horner(&self.terms, beyond(self.from))
    }

    fn extremum(&self, op: Binary, other: &Self) -> Self {
        let excess = (self.clone() - other.clone()).sign_range();
        if excess.lo() >= 0.0 || excess.hi() <= 0.0 {
            let takes_own = (excess.lo() >= 0.0) == (op == Binary::Max);
            return if takes_own { self.clone() } else { other.clone() };
        }
        let common = self.leading().max(other.leading());
        let scale = self.relative_to(common).binary(op, &other.relative_to(common));
        self.with(vec![(common, scale.into())])
    }
}

fn beyond(from: f64) -> Interval {
    Interval::new(from, f64::INFINITY)
}

/// Encloses the sum of `terms` over the first one's monomial.
fn horner(terms: &[Term], t: Interval) -> Interval {
    let last = terms.last().map_or(Interval::ZERO, |term| term.1.range);
    let pairs = terms.windows(2).rev();
    pairs.fold(last, |rest, two| two[0].1.range + two[1].0.over(two[0].0).range(t) * rest)
}

impl Number for Series {
    fn constant(value: Interval) -> Self {
        Self::number(value.into())
    }

    fn unary(&self, op: Unary) -> Self {
        if self.is_undefined() {
            return self.clone();
        }
        self.expand(op).unwrap_or_else(|| self.flat(self.range().unary(op)))
    }

    fn binary(&self, op: Binary, rhs: &Self) -> Self {
        let from = f64::max(self.from, rhs.from);
        let [a, b] = [self, rhs].map(|x| Self { from, ..x.clone() });
        let flat = || a.flat(a.range().binary(op, &b.range()));
        match op {
            _ if a.is_undefined() || b.is_undefined() => a.flat(Interval::EMPTY),
            Binary::Add => a.with([&a.terms[..], &b.terms].concat()),
            Binary::Sub => a + -b,
            Binary::Mul => {
                let row = |x: Term| b.terms.iter().map(move |y| (x.0.times(y.0), x.1 * y.1));
                a.with(a.terms.iter().copied().flat_map(row).collect())
            }
            Binary::Div => a * b.recip(),
            Binary::Pow => a.real_power(&b).unwrap_or_else(flat),
            Binary::Min | Binary::Max => a.extremum(op, &b),
            Binary::Atan2 => flat(),
        }
    }
}
