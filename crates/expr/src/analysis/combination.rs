//! A formula read as a linear combination, without adding to its graph.

use crate::constant::{MAX_BITS, bits};
use crate::{Graph, Node, NodeId, Stop};
use infimum_interval::{Binary, Interval, Unary};
use num_rational::BigRational;
use num_traits::Zero;
use std::collections::BTreeMap;
use std::ops::{Add, Mul, Neg};

/// The numbers of a [`Combination`]: enclosures, or exact fractions.
pub trait Weight: Clone + Add<Output = Self> + Mul<Output = Self> + Neg<Output = Self> {
    /// A whole number.
    fn whole(value: i32) -> Self;
    /// The constant `id`, if it is proved to have a value that this type holds.
    fn of(graph: &Graph, id: NodeId) -> Option<Self>;
    /// The quotient, if the divisor is proved not to be 0.
    fn over(self, divisor: Self) -> Option<Self>;
    /// Whether it is short enough to compute on with. A loop that adds or multiplies asks this of each
    /// result, because fractions can grow without end. It also lets a [guard](Stop::guard) break off.
    fn is_affordable(&self) -> bool;
}

impl Weight for Interval {
    fn whole(value: i32) -> Self {
        Self::point(value.into())
    }

    fn of(graph: &Graph, id: NodeId) -> Option<Self> {
        graph.fixed_value(id).filter(|_| graph.is_total(id))
    }

    fn over(self, divisor: Self) -> Option<Self> {
        (!divisor.contains(0.0)).then(|| self / divisor)
    }

    fn is_affordable(&self) -> bool {
        true
    }
}

impl Weight for BigRational {
    fn whole(value: i32) -> Self {
        Self::from_integer(value.into())
    }

    fn of(graph: &Graph, id: NodeId) -> Option<Self> {
        graph.exact_value(id)
    }

    fn over(self, divisor: Self) -> Option<Self> {
        (!divisor.is_zero()).then(|| self / divisor)
    }

    fn is_affordable(&self) -> bool {
        // Reducing a fraction takes about a subtraction for each of its bits.
        Stop::poll(4 * bits(self) as usize);
        bits(self) <= MAX_BITS
    }
}

/// `constant + Σ weight * term`, like a [`Sum`](super::Sum) whose scales are numbers. A term whose
/// weights cancel stays, so it has the formula's domain.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Combination<W = Interval> {
    /// The sum of the terms in which no variable occurs.
    pub constant: W,
    /// Each weight and its term, which is no sum and no multiple, in increasing order of term.
    pub terms: Vec<(W, NodeId)>,
    /// How many nodes were read.
    pub visits: usize,
}

impl<W: Weight> Combination<W> {
    /// Opens every sum and multiple from `root` down; `None` if a constant is no [`Weight`], or a
    /// weight is not [affordable](Weight::is_affordable).
    pub fn of(graph: &Graph, root: NodeId) -> Option<Self> {
        let mut sum = Self { constant: W::whole(0), terms: Vec::new(), visits: 0 };
        let is_fixed = |id: NodeId| graph.fixed_value(id).is_some();
        // Taking the greatest id first visits a shared node once, with its whole weight.
        let mut pending: BTreeMap<NodeId, W> = BTreeMap::from([(root, W::whole(1))]);
        while let Some((id, weight)) = pending.pop_last() {
            Stop::poll(8);
            sum.visits += 1;
            let mut pass = |part: NodeId, share: W| {
                let add = |total: &mut W| *total = total.clone() + share.clone();
                pending.entry(part).and_modify(add).or_insert(share).is_affordable().then_some(())
            };
            match graph.node(id) {
                _ if is_fixed(id) => {
                    sum.constant = sum.constant + weight * W::of(graph, id)?;
                    sum.constant.is_affordable().then_some(())?;
                }
                Node::Unary(Unary::Neg, x) => pass(x, -weight)?,
                Node::Binary(op @ (Binary::Add | Binary::Sub), a, b) => {
                    pass(a, weight.clone())?;
                    pass(b, if op == Binary::Add { weight } else { -weight })?;
                }
                Node::Binary(Binary::Mul, factor, x) if is_fixed(factor) => {
                    pass(x, weight * W::of(graph, factor)?)?;
                }
                Node::Binary(Binary::Div, x, divisor) if is_fixed(divisor) => {
                    pass(x, weight.over(W::of(graph, divisor)?)?)?;
                }
                _ => sum.terms.push((weight, id)),
            }
        }
        sum.terms.reverse();
        Some(sum)
    }
}
