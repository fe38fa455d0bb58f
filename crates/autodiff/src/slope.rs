//! Slope arithmetic (Krawczyk and Neumaier 1985).

use crate::rules::choose_terms;
use crate::{binary_partials, unary_derivative};
use infimum_interval::{Binary, Comparison, Interval, Number, Unary};

/// Up to this power the divided difference is written out, term by term.
const EXPANDED_POWER: i32 = 8;

/// A value at a centre `c` and at a point `x`, with slopes `s` such that
/// `f(x) - f(c) = Σ sᵢ (xᵢ - cᵢ)`.
///
/// On a set type that holds for every `x` of a box around `c` on which the formula is Lipschitz.
/// Slopes are narrower than derivatives, by half for a small box and algebraic operations. On
/// `f64` those of other operations are estimates.
#[derive(Clone, Debug, PartialEq)]
pub struct Slope<N> {
    center: N,
    value: N,
    /// Sorted by variable.
    slopes: Vec<(usize, N)>,
}

infimum_interval::impl_arithmetic!([N: Number] Slope<N>);

impl<N: Number> Slope<N> {
    /// The variable with this index, which is `center` at the centre and ranges over `value`.
    pub fn variable(index: usize, center: N, value: N) -> Self {
        Self { center, value, slopes: vec![(index, N::exact(1.0))] }
    }

    /// The value at the centre.
    pub fn center(&self) -> &N {
        &self.center
    }

    /// The value on the box.
    pub fn value(&self) -> &N {
        &self.value
    }

    /// The slope in one variable.
    pub fn slope(&self, index: usize) -> N {
        let found = self.slopes.iter().find(|(variable, _)| *variable == index);
        found.map_or_else(|| N::exact(0.0), |(_, slope)| slope.clone())
    }

    /// The slopes that are not known to be zero, by increasing variable.
    pub fn slopes(&self) -> &[(usize, N)] {
        &self.slopes
    }

    /// The first and the second half of the segment from the centre to the value. A divided
    /// difference is the mean of the derivative along it, so it is the mean of one from each half.
    fn halves(&self) -> [N; 2] {
        [0.0, 0.5].map(|start| {
            let share = N::constant(Interval::new(start, start + 0.5));
            self.center.clone() + share * self.value.binary(Binary::Sub, &self.center)
        })
    }

    fn divided_difference(&self, op: Unary, center: &N, value: &N) -> Option<N> {
        let (c, x) = (&self.center, &self.value);
        match op {
            Unary::Neg => Some(N::exact(-1.0)),
            Unary::Sqr => Some(x.binary(Binary::Add, c)),
            Unary::Recip => Some(-value.binary(Binary::Mul, center)),
            Unary::Sqrt => Some(value.binary(Binary::Add, center).recip()),
            Unary::Powi(n @ 1..=EXPANDED_POWER) => {
                (0..n).map(|k| c.powi(k) * x.powi(n - 1 - k)).reduce(|sum, term| sum + term)
            }
            _ => {
                let [near, far] = self.halves().map(|x| unary_derivative(op, &x, &x.unary(op)));
                Some((near? + far?) * 0.5)
            }
        }
    }

    fn times(&self, factor: &N) -> Vec<(usize, N)> {
        self.slopes.iter().map(|(index, s)| (*index, factor.binary(Binary::Mul, s))).collect()
    }
}

impl<N: Number> Number for Slope<N> {
    fn constant(value: Interval) -> Self {
        let value = N::constant(value);
        Self { center: value.clone(), value, slopes: Vec::new() }
    }

    fn unary(&self, op: Unary) -> Self {
        let (center, value) = (self.center.unary(op), self.value.unary(op));
        let factor = self.divided_difference(op, &center, &value);
        Self { center, value, slopes: factor.map_or_else(Vec::new, |factor| self.times(&factor)) }
    }

    fn binary(&self, op: Binary, rhs: &Self) -> Self {
        let (center, value) =
            (self.center.binary(op, &rhs.center), self.value.binary(op, &rhs.value));
        let (mut slopes, others) = match op {
            Binary::Add => (self.slopes.clone(), rhs.slopes.clone()),
            Binary::Sub => (self.slopes.clone(), rhs.times(&N::exact(-1.0))),
            Binary::Mul => (self.times(&rhs.center), rhs.times(&self.value)),
            Binary::Div => {
                let scale = rhs.value.recip();
                (self.times(&scale), rhs.times(&-(center.clone() * scale)))
            }
            _ => {
                let (a, b) = (self.halves(), rhs.halves());
                let [near, far] =
                    [0, 1].map(|i| binary_partials(op, &a[i], &b[i], &a[i].binary(op, &b[i])));
                (self.times(&((near.0 + far.0) * 0.5)), rhs.times(&((near.1 + far.1) * 0.5)))
            }
        };
        for (index, slope) in others {
            match slopes.binary_search_by_key(&index, |entry| entry.0) {
                Ok(at) => slopes[at].1 = slopes[at].1.binary(Binary::Add, &slope),
                Err(at) => slopes.insert(at, (index, slope)),
            }
        }
        Self { center, value, slopes }
    }

    fn choose(&self, comparison: Comparison, rhs: &Self, then: &Self, otherwise: &Self) -> Self {
        let pick = |p: &N, q: &N| self.value.choose(comparison, &rhs.value, p, q);
        Self {
            center: self.center.choose(comparison, &rhs.center, &then.center, &otherwise.center),
            value: pick(&then.value, &otherwise.value),
            slopes: choose_terms(then.slopes.clone(), otherwise.slopes.clone(), pick),
        }
    }
}
