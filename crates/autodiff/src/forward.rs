//! Forward mode: a value that carries its partial derivatives along.

use crate::rules::choose_terms;
use crate::{binary_partials, unary_derivative};
use infimum_interval::{Binary, Comparison, Interval, Number, Unary};
use std::fmt;

/// A value with its sparse gradient. `Dual<Dual<N>>` carries the Hessian too.
#[derive(Clone, Debug, PartialEq)]
pub struct Dual<N> {
    value: N,
    /// Sorted by variable.
    partials: Vec<(usize, N)>,
}

infimum_interval::impl_arithmetic!([N: Number] Dual<N>);

impl<N: Number> Dual<N> {
    /// The variable with this index, at `value`.
    pub fn variable(index: usize, value: N) -> Self {
        Self { value, partials: vec![(index, N::exact(1.0))] }
    }

    /// All variables at `point`.
    pub fn variables(point: &[N]) -> Vec<Self> {
        point.iter().enumerate().map(|(index, x)| Self::variable(index, x.clone())).collect()
    }

    /// The value.
    pub fn value(&self) -> &N {
        &self.value
    }

    /// The derivative in one variable.
    pub fn partial(&self, index: usize) -> N {
        match self.partials.binary_search_by_key(&index, |&(variable, _)| variable) {
            Ok(position) => self.partials[position].1.clone(),
            Err(_) => N::exact(0.0),
        }
    }

    /// The derivatives that are not known to be zero, by increasing variable.
    pub fn partials(&self) -> &[(usize, N)] {
        &self.partials
    }

    fn scaled(&self, factor: &N) -> impl Iterator<Item = (usize, N)> {
        self.partials.iter().map(|(index, partial)| (*index, partial.binary(Binary::Mul, factor)))
    }
}

/// Prints `6 + 3 dx0 + 2 dx1`: the value, and each derivative that is not known to be zero.
impl<N: fmt::Display> fmt::Display for Dual<N> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.value.fmt(f)?;
        self.partials.iter().try_for_each(|(index, partial)| {
            f.write_str(" + ")?;
            partial.fmt(f)?;
            write!(f, " dx{index}")
        })
    }
}

impl<N: Number> Number for Dual<N> {
    fn constant(value: Interval) -> Self {
        Self { value: N::constant(value), partials: Vec::new() }
    }

    fn unary(&self, op: Unary) -> Self {
        let value = self.value.unary(op);
        let partials = match unary_derivative(op, &self.value, &value) {
            Some(factor) => self.scaled(&factor).collect(),
            None => Vec::new(),
        };
        Self { value, partials }
    }

    fn binary(&self, op: Binary, rhs: &Self) -> Self {
        let value = self.value.binary(op, &rhs.value);
        let (left, right) = binary_partials(op, &self.value, &rhs.value, &value);
        let mut partials = Vec::with_capacity(self.partials.len().max(rhs.partials.len()));
        let mut others = rhs.scaled(&right).peekable();
        for (index, partial) in self.scaled(&left) {
            partials.extend(std::iter::from_fn(|| others.next_if(|other| other.0 < index)));
            partials.push(match others.next_if(|other| other.0 == index) {
                Some((_, other)) => (index, partial + other),
                None => (index, partial),
            });
        }
        partials.extend(others);
        Self { value, partials }
    }

    fn choose(&self, comparison: Comparison, rhs: &Self, then: &Self, otherwise: &Self) -> Self {
        let pick = |p: &N, q: &N| self.value.choose(comparison, &rhs.value, p, q);
        let partials = choose_terms(then.partials.clone(), otherwise.partials.clone(), pick);
        Self { value: pick(&then.value, &otherwise.value), partials }
    }
}
