//! The relaxation's cost `Σ max(row, 0)² / (2 weight)` at a point and along a line.

use crate::rows::{Rows, Signs, pick};
use infimum_interval::simd::Vector;

/// The two rows of a point and its weight, or how much they rise along a direction.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Reading<V> {
    pub rows: Signs<V>,
    pub weight: V,
}

impl<V: Vector> Reading<V> {
    /// How much the point at `place` rises along `direction`.
    #[inline(always)]
    pub fn rise(rows: &Rows<V>, place: usize, direction: &[V]) -> Self {
        let (mut first, mut second, mut weight) = (V::ZERO, V::ZERO, V::ZERO);
        for (slope, x) in rows.slopes(place).iter().zip(direction) {
            (first, second) = (slope[0].mul_add(*x, first), slope[1].mul_add(*x, second));
        }
        for (tilt, x) in rows.tilts(place).iter().zip(direction) {
            weight = tilt.mul_add(*x, weight);
        }
        Self { rows: [first, second], weight }
    }

    #[inline(always)]
    pub fn moved(&self, rise: &Self, length: V) -> Self {
        let first = rise.rows[0].mul_add(length, self.rows[0]);
        let second = rise.rows[1].mul_add(length, self.rows[1]);
        Self { rows: [first, second], weight: rise.weight.mul_add(length, self.weight) }
    }

    /// By how much the rows miss 0.
    #[inline(always)]
    pub fn excess(&self) -> V {
        self.rows[0].fast_max(self.rows[1]).fast_max(V::ZERO)
    }

    /// The cost's expansion here. This spares the division if there are no divisors.
    #[inline(always)]
    pub fn expand(&self, rows: &Rows<V>) -> Expansion<V> {
        let per_weight = if rows.has_divisors() { V::ONE / self.weight } else { V::ONE };
        let is_first = self.rows[0].simd_gt(self.rows[1]);
        let multiplier = self.excess() * per_weight;
        Expansion { is_first, multiplier, stiffness: per_weight & multiplier.simd_gt(V::ZERO) }
    }
}

/// The first two derivatives of one point's cost. With `h` the slopes of its greater row and `w`
/// its tilts, they are `λ (h - λ w/2)` and `stiffness (h - λ w)(h - λ w)ᵀ`.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Expansion<V> {
    pub is_first: V,
    pub multiplier: V,
    pub stiffness: V,
}

impl<V: Vector> Expansion<V> {
    /// The two derivatives along a direction with this `rise`.
    #[inline(always)]
    pub fn along(&self, rise: &Reading<V>) -> (V, V) {
        let tilt = self.multiplier * rise.weight;
        let net = pick(self.is_first, &rise.rows) - tilt;
        (self.multiplier * tilt.mul_add(V::HALF, net), self.stiffness * net * net)
    }

    /// The signed multiplier after a step with this `rise` from `reading`, to first order.
    ///
    /// If it turns negative the other row takes over, unless that is further below 0 than the
    /// `spreads` that a multiplier of 0 would leave unbalanced.
    #[inline(always)]
    pub fn predict(&self, reading: &Reading<V>, rise: &Reading<V>, spreads: &Signs<V>) -> V {
        let net = self.multiplier.mul_neg_add(rise.weight, pick(self.is_first, &rise.rows));
        let next = self.stiffness.mul_add(net, self.multiplier);
        let other = pick(!self.is_first, &reading.rows) + pick(!self.is_first, &rise.rows);
        let is_kept =
            next.simd_gt(V::ZERO) | (other + pick(self.is_first, spreads)).simd_gt(V::ZERO);
        self.is_first.select(next, -next) & is_kept
    }
}
