//! Truncated Taylor series in any number of variables.
//!
//! The operator `D = Σ hᵢ ∂/∂hᵢ` multiplies the part of degree `k` by `k`, and obeys the chain rule.
//! So the part of degree `k` of `op(x)` is that of `op'(x) Dx`, over `k`, and every order follows
//! from the rule for the first derivative.

use crate::rules::choose_terms;
use crate::{binary_partials, unary_derivative};
use infimum_interval::{Binary, Comparison, Interval, Number, Unary};
use std::collections::BTreeMap;
use std::collections::btree_map::Entry;

/// A product of powers, as `(variable, exponent)` by increasing variable, with no exponent 0.
pub type Monomial = [(usize, u32)];

/// The terms of one degree.
type Part<N> = BTreeMap<Vec<(usize, u32)>, N>;

/// The Taylor coefficients of a formula up to some total degree: that of `h₁ᵃ h₂ᵇ` is
/// `∂ᵃ⁺ᵇf / ∂x₁ᵃ ∂x₂ᵇ` over `a! b!`.
///
/// On a set type they enclose the coefficients at every point of a box on which the formula is
/// smooth. Only those that are not known to be zero are stored.
#[derive(Clone, Debug, PartialEq)]
pub struct Taylor<N> {
    value: N,
    /// The terms of degree 1, 2, … up to the order; `None` for a constant, which has every order.
    parts: Option<Vec<Part<N>>>,
}

infimum_interval::impl_arithmetic!([N: Number] Taylor<N>);

impl<N: Number> Taylor<N> {
    /// The variable with this index at `value`, expanded up to degree `order`. A result has the
    /// least order of its operands.
    pub fn variable(index: usize, value: N, order: usize) -> Self {
        let mut parts = vec![Part::new(); order];
        if let Some(linear) = parts.first_mut() {
            linear.insert(vec![(index, 1)], N::exact(1.0));
        }
        Self { value, parts: Some(parts) }
    }

    /// All variables at `point`.
    pub fn variables(point: &[N], order: usize) -> Vec<Self> {
        (0..).zip(point).map(|(index, x)| Self::variable(index, x.clone(), order)).collect()
    }

    /// The coefficient of degree 0.
    pub fn value(&self) -> &N {
        &self.value
    }

    /// The coefficient of a product of `(variable, exponent)`, in any order.
    ///
    /// Panics if its degree is above the order of the series.
    pub fn coefficient(&self, powers: &[(usize, u32)]) -> N {
        let monomial = times(powers, &[]);
        let degree: usize = monomial.iter().map(|&(_, exponent)| exponent as usize).sum();
        assert!(degree <= self.order(), "degree {degree} is above the order {}", self.order());
        let found = self.terms(degree).find(|(other, _)| *other == monomial);
        found.map_or_else(|| N::exact(0.0), |(_, coefficient)| coefficient.clone())
    }

    /// The stored terms of one degree.
    pub fn terms(&self, degree: usize) -> impl Iterator<Item = (&Monomial, &N)> {
        let constant = (degree == 0).then_some((&[][..], &self.value));
        let part = degree.checked_sub(1).and_then(|index| self.parts.as_ref()?.get(index));
        constant.into_iter().chain(part.into_iter().flatten().map(|(m, c)| (m.as_slice(), c)))
    }

    fn order(&self) -> usize {
        self.parts.as_ref().map_or(usize::MAX, Vec::len)
    }

    fn truncated(&self, order: usize) -> Self {
        let parts = self.parts.as_ref().map(|parts| parts[..order].to_vec());
        Self { value: self.value.clone(), parts }
    }

    /// The series with this value whose part of degree `k` is filled by `fill(k, part)`.
    fn build(value: N, order: usize, mut fill: impl FnMut(usize, &mut Part<N>)) -> Self {
        let part = |degree| {
            let mut part = Part::new();
            fill(degree, &mut part);
            part
        };
        Self { value, parts: Some((1..=order).map(part).collect()) }
    }

    /// Adds the terms of this degree of `derivative Dself / degree`.
    fn chain(&self, derivative: &Self, degree: usize, part: &mut Part<N>) {
        for own in 1..=degree {
            for (left, a) in self.terms(own) {
                let a =
                    if own == degree { a.clone() } else { a.clone() * own as f64 / degree as f64 };
                for (right, b) in derivative.terms(degree - own) {
                    add(part, times(left, right), a.binary(Binary::Mul, b));
                }
            }
        }
    }

    fn product(&self, rhs: &Self, degree: usize, part: &mut Part<N>) {
        for own in 0..=degree {
            for (left, a) in self.terms(own) {
                for (right, b) in rhs.terms(degree - own) {
                    add(part, times(left, right), a.binary(Binary::Mul, b));
                }
            }
        }
    }
}

fn add<N: Number>(part: &mut Part<N>, monomial: Vec<(usize, u32)>, term: N) {
    match part.entry(monomial) {
        Entry::Vacant(entry) => drop(entry.insert(term)),
        Entry::Occupied(mut sum) => drop(sum.insert(sum.get().binary(Binary::Add, &term))),
    }
}

fn times(a: &[(usize, u32)], b: &[(usize, u32)]) -> Vec<(usize, u32)> {
    let mut product = [a, b].concat();
    product.retain(|&(_, exponent)| exponent > 0);
    product.sort_unstable();
    product.dedup_by(|later, earlier| {
        let same = later.0 == earlier.0;
        earlier.1 += if same { later.1 } else { 0 };
        same
    });
    product
}

/// Whether [`unary_derivative`] may read the result. Doing so for all would take exponential time.
fn derivative_needs_value(op: Unary) -> bool {
    use Unary::*;
    matches!(op, Recip | Sqrt | Exp | Tan | Tanh | Powi(i32::MIN))
}

impl<N: Number> Number for Taylor<N> {
    fn constant(value: Interval) -> Self {
        Self { value: N::constant(value), parts: None }
    }

    fn unary(&self, op: Unary) -> Self {
        let value = self.value.unary(op);
        let order = match self.parts.as_ref().map(Vec::len) {
            None | Some(0) => return Self { value, parts: self.parts.clone() },
            Some(order) => order,
        };
        let mut result = Self { value, parts: Some(Vec::new()) };
        let derivative =
            |order, so_far: &Self| unary_derivative(op, &self.truncated(order), so_far);
        let mut known =
            if derivative_needs_value(op) { None } else { derivative(order - 1, &result) };
        for degree in 1..=order {
            if derivative_needs_value(op) {
                known = derivative(degree - 1, &result);
            }
            let mut part = Part::new();
            if let Some(derivative) = &known {
                assert!(derivative.order() >= degree - 1, "the rule for {op:?} reads the result");
                self.chain(derivative, degree, &mut part);
            }
            result.parts.get_or_insert_default().push(part);
        }
        result
    }

    fn binary(&self, op: Binary, rhs: &Self) -> Self {
        let value = self.value.binary(op, &rhs.value);
        let order = match self.order().min(rhs.order()) {
            usize::MAX => return Self { value, parts: None },
            0 => return Self { value, parts: Some(Vec::new()) },
            order => order,
        };
        match op {
            Binary::Add | Binary::Sub => Self::build(value, order, |degree, part| {
                part.extend(self.terms(degree).map(|(m, a)| (m.to_vec(), a.clone())));
                for (monomial, b) in rhs.terms(degree) {
                    let term = if op == Binary::Sub { -b.clone() } else { b.clone() };
                    add(part, monomial.to_vec(), term);
                }
            }),
            Binary::Mul => {
                Self::build(value, order, |degree, part| self.product(rhs, degree, part))
            }
            Binary::Div => Self { value, ..self.binary(Binary::Mul, &rhs.recip()) },
            Binary::Pow => Self { value, ..rhs.binary(Binary::Mul, &self.ln()).exp() },
            Binary::Atan2 | Binary::Min | Binary::Max => {
                let (a, b) = (self.truncated(order - 1), rhs.truncated(order - 1));
                let unread = Self { value: value.clone(), parts: Some(Vec::new()) };
                let (left, right) = binary_partials(op, &a, &b, &unread);
                assert!(left.order().min(right.order()) >= order - 1, "{op:?} reads the result");
                Self::build(value, order, |degree, part| {
                    self.chain(&left, degree, part);
                    rhs.chain(&right, degree, part);
                })
            }
        }
    }

    fn choose(&self, comparison: Comparison, rhs: &Self, then: &Self, otherwise: &Self) -> Self {
        let pick = |p: &N, q: &N| self.value.choose(comparison, &rhs.value, p, q);
        let value = pick(&then.value, &otherwise.value);
        match then.order().min(otherwise.order()) {
            usize::MAX => Self { value, parts: None },
            order => Self::build(value, order, |degree, part| {
                let [p, q] = [then, otherwise]
                    .map(|branch| branch.terms(degree).map(|(m, c)| (m.to_vec(), c.clone())));
                *part = choose_terms(p, q, pick);
            }),
        }
    }
}
