//! Products of known curvature: geometric means, powers over powers, and relative entropy.

use super::Convexity;
use super::shape::Shape;
use infimum_expr::analysis::{Combination, Weight};
use infimum_expr::{BigRational, Graph, Node, NodeId};
use infimum_interval::{Binary, Interval, Unary};
use num_traits::{One, Signed, Zero};

/// The work of reading one factor, whose exponent is a fraction.
const FACTOR_WORK: u64 = 60;
/// Nested powers make long exponents, and no model has longer ones than this.
const EXPONENT_BITS: u64 = 256;

/// Each base with its exponent.
type Factors = Vec<(NodeId, BigRational)>;

impl Convexity<'_> {
    /// Adds to the `shape` of the product, quotient or power `id` what its factors prove together.
    pub(super) fn refine_product(&mut self, graph: &Graph, id: NodeId, shape: &mut Shape) {
        if let Node::Binary(Binary::Mul, a, b) = graph.node(id)
            && let Some(sign) = self.entropy(graph, a, b).or_else(|| self.entropy(graph, b, a))
        {
            *(if sign > 0.0 { &mut shape.convex } else { &mut shape.concave }) = true;
        } else if shape.magnitude().is_some()
            && let Some(factors) = self.factors(graph, id)
        {
            let is_mean = self.is_geometric_mean(&factors);
            *(if shape.range.lo() >= 0.0 { &mut shape.concave } else { &mut shape.convex }) |=
                is_mean;
            shape.degree = shape.degree.max(f64::from(self.is_power_over_powers(&factors)));
        }
    }

    fn has_concave_magnitude(&self, id: NodeId) -> bool {
        self.known(id).magnitude().is_some_and(|shape| shape.concave)
    }

    /// `Π gᵢ^eᵢ` is concave if each `gᵢ ≥ 0` is concave, each `eᵢ > 0`, and `Σ eᵢ ≤ 1`.
    fn is_geometric_mean(&self, factors: &Factors) -> bool {
        factors.iter().all(|(base, e)| e.is_positive() && self.has_concave_magnitude(*base))
            && total(factors.iter().map(|(_, e)| e)).is_some_and(|total| total <= One::one())
    }

    /// `h^p / Π gᵢ^qᵢ` is convex if `h ≥ 0` is convex, each `gᵢ ≥ 0` is concave, and `p ≥ 1 + Σ qᵢ`.
    fn is_power_over_powers(&self, factors: &Factors) -> bool {
        let (above, below): (Vec<_>, Vec<_>) = factors.iter().partition(|(_, e)| e.is_positive());
        let [(base, exponent)] = above[..] else { return false };
        let degree = BigRational::from_float(self.known(*base).degree).unwrap_or_default();
        below.iter().all(|(base, _)| self.has_concave_magnitude(*base))
            && total(below.iter().map(|(_, e)| e))
                .is_some_and(|below| degree * exponent + below >= One::one())
    }

    /// The sign by which `multiple * logarithms` is convex, if it is a relative entropy.
    ///
    /// `u (c + ln(u^e / Π gᵢ^qᵢ))` is convex if `u ≥ 0` is affine, each `gᵢ ≥ 0` is concave, each
    /// `qᵢ ≥ 0`, and `e ≥ Σ qᵢ`: it is a sum of terms `u ln(u / gᵢ)`, `u ln u` and `u`.
    fn entropy(&mut self, graph: &Graph, multiple: NodeId, logarithms: NodeId) -> Option<f64> {
        (self.known(multiple).affine && !self.known(logarithms).affine).then_some(())?;
        let (scale, u) = without_scale(graph, multiple)?;
        let sum: Combination<BigRational> = self.open_logarithms(graph, logarithms)?;
        let (mut own, mut others) = (Vec::new(), Vec::new());
        let mut is_positive = self.known(u).range.lo() >= 0.0;
        for (weight, term) in sum.terms {
            let Node::Unary(Unary::Ln, argument) = graph.node(term) else { return None };
            // The logarithm of a positive multiple of `u` is defined only where `u` is positive.
            let is_own =
                without_scale(graph, argument).is_some_and(|(scale, x)| x == u && scale.lo() > 0.0);
            is_positive |= is_own;
            let factors = match is_own {
                true => vec![(u, One::one())],
                false => self.factors(graph, argument)?,
            };
            for (base, exponent) in factors {
                match base == u {
                    true => own.push(exponent * &weight),
                    false => {
                        others.push(self.has_concave_magnitude(base).then(|| exponent * &weight)?)
                    }
                }
            }
        }
        (is_positive || self.known(u).range.hi() <= 0.0).then_some(())?;
        let total = total(own.iter().chain(&others))?;
        let bend = match () {
            () if !total.is_negative() && !others.iter().any(Signed::is_positive) => 1.0,
            () if !total.is_positive() && !others.iter().any(Signed::is_negative) => -1.0,
            () => return None,
        };
        Some(bend * scale.lo().signum() * if is_positive { 1.0 } else { -1.0 })
    }

    /// The exact weights of a sum of logarithms.
    fn open_logarithms(&mut self, graph: &Graph, id: NodeId) -> Option<Combination<BigRational>> {
        let is_logarithm =
            |&(_, term): &(_, NodeId)| matches!(graph.node(term), Node::Unary(Unary::Ln, _));
        let mut rest = id;
        // The constant may be irrational, and does not matter.
        while let Node::Binary(Binary::Add, constant, x) | Node::Binary(Binary::Sub, x, constant) =
            graph.node(rest)
            && Interval::of(graph, constant).is_some()
        {
            rest = x;
        }
        self.open(graph, id)?
            .terms
            .iter()
            .all(is_logarithm)
            .then(|| Combination::of(graph, rest))?
    }

    /// `|id|` as a constant times `Π |base|^exponent`, where each base has one sign. It is undefined
    /// only where a base is, or where one with a negative exponent is 0.
    fn factors(&mut self, graph: &Graph, id: NodeId) -> Option<Factors> {
        let (mut pending, mut factors) = (vec![(id, BigRational::one())], Factors::new());
        while let Some((id, exponent)) = pending.pop() {
            self.spend(FACTOR_WORK)?;
            (exponent.numer().bits() + exponent.denom().bits() <= EXPONENT_BITS).then_some(())?;
            self.known(id).magnitude()?;
            let has_sign = |x: NodeId| self.known(x).magnitude().is_some();
            let is_positive = |x: NodeId| self.known(x).range.lo() >= 0.0;
            let whole = BigRational::whole;
            let parts = match graph.node(id) {
                _ if graph.fixed_value(id).is_some() => {
                    Interval::of(graph, id).filter(|value| !value.contains(0.0))?;
                    continue;
                }
                Node::Unary(Unary::Neg | Unary::Abs, x) => vec![(x, whole(1))],
                Node::Unary(Unary::Sqr, x) => vec![(x, whole(2))],
                Node::Unary(Unary::Recip, x) => vec![(x, whole(-1))],
                Node::Unary(Unary::Powi(n), x) => vec![(x, whole(n))],
                Node::Unary(Unary::Sqrt, x) if is_positive(x) => vec![(x, whole(2).recip())],
                Node::Binary(Binary::Mul, a, b) => vec![(a, whole(1)), (b, whole(1))],
                Node::Binary(Binary::Div, a, b) => vec![(a, whole(1)), (b, whole(-1))],
                Node::Binary(Binary::Pow, x, power) if is_positive(x) => {
                    graph.exact_value(power).map(|power| (x, power)).into_iter().collect()
                }
                _ => Vec::new(),
            };
            // Two reciprocals would hide that the base must not be 0.
            let may_open = |(x, power): &(NodeId, BigRational)| {
                has_sign(*x)
                    && (power.is_positive() || power.is_negative() && exponent.is_positive())
            };
            match !parts.is_empty() && parts.iter().all(may_open) {
                true => pending.extend(parts.into_iter().map(|(x, power)| (x, power * &exponent))),
                false => factors.push((id, exponent)),
            }
        }
        factors.sort_unstable();
        factors
            .chunk_by(|a, b| a.0 == b.0 && a.1.is_positive() == b.1.is_positive())
            .map(|alike| Some((alike[0].0, total(alike.iter().map(|(_, e)| e))?)))
            .collect()
    }
}

/// The sum of `exponents`, unless their denominators make it too long.
fn total<'a>(mut exponents: impl Iterator<Item = &'a BigRational>) -> Option<BigRational> {
    exponents.try_fold(BigRational::zero(), |sum, e| Some(sum + e).filter(Weight::is_affordable))
}

/// A constant that is not 0, and what it multiplies to give `id`.
fn without_scale(graph: &Graph, mut id: NodeId) -> Option<(Interval, NodeId)> {
    let (mut scale, constant) = (Interval::ONE, |id: NodeId| Interval::of(graph, id));
    loop {
        (scale, id) = match graph.node(id) {
            Node::Unary(Unary::Neg, x) => (-scale, x),
            Node::Binary(Binary::Mul, factor, x) if constant(factor).is_some() => {
                (scale * constant(factor)?, x)
            }
            Node::Binary(Binary::Div, x, divisor) => (scale.over(constant(divisor)?)?, x),
            _ => return (!scale.contains(0.0)).then_some((scale, id)),
        };
    }
}
