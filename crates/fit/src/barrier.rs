//! A primal-dual interior point method (Mehrotra 1992) for the relaxation, in each lane.
//!
//! It minimizes the [loss](crate::loss) inside the facets. It only guesses multipliers.

use crate::dual::{Facet, Multipliers};
use crate::loss::{Expansion, Reading};
use crate::rows::{Rows, Signs, pick};
use infimum_interval::simd::Vector;

/// A step goes this share of the way to the nearest facet.
const TO_BOUNDARY: f64 = 0.98;
/// Newton steps along the line, on which rows enter and leave the sum.
const LINE_STEPS: usize = 2;
/// They are rough, so they leave at least this share of the step.
const SHORTEST_STEP: f64 = 0.05;
/// The first duality gap, as a share of how much the loss may fall across the cube.
const FIRST_GAP: f64 = 0.1;
/// A pivot is at least this share of its diagonal entry, since less is only rounding.
const LEAST_PIVOT: f64 = 1e-15;

#[derive(Clone, Debug, Default)]
pub(crate) struct Barrier<V> {
    pub point: Vec<V>,
    /// The rows at the point, and how much they rise along the step.
    pub readings: Vec<Reading<V>>,
    rises: Vec<Reading<V>>,
    expansions: Vec<Expansion<V>>,
    /// Each facet at the point, and its multiplier.
    slacks: Vec<V>,
    duals: Vec<V>,
    /// What each product of those two should become.
    targets: Vec<V>,
    gradient: Vec<V>,
    step: Vec<V>,
    /// Newton's matrix, and then its Cholesky factor with reciprocals on the diagonal.
    matrix: Vec<V>,
    scratch: Vec<V>,
    /// The multipliers after a whole Newton step, which are nearly stationary.
    pub multipliers: Multipliers<V>,
}

#[inline(always)]
fn reset<T: Copy>(all: &mut Vec<T>, count: usize, value: T) {
    all.clear();
    all.resize(count, value);
}

/// The longest step that keeps `value + step * change` positive, as its reciprocal.
#[inline(always)]
fn steepest<V: Vector>(so_far: V, value: V, change: V) -> V {
    (-change / value).fast_max(so_far)
}

impl<V: Vector> Barrier<V> {
    /// Starts from the centre of the cube.
    #[inline(always)]
    pub fn start(&mut self, rows: &Rows<V>, facets: &[Facet]) {
        for all in [&mut self.point, &mut self.gradient, &mut self.step, &mut self.scratch] {
            reset(all, rows.width, V::ZERO);
        }
        self.readings.clear();
        let mut pull = V::splat(1e-200);
        for (place, (&constants, &weight)) in rows.constants.iter().zip(&rows.weights).enumerate() {
            let reading = Reading { rows: constants, weight };
            let Expansion { is_first, multiplier, .. } = reading.expand(rows);
            pull = multiplier.mul_add(pick(is_first, &rows.spreads[place]), pull);
            self.readings.push(reading);
        }
        reset(&mut self.slacks, facets.len(), V::ONE);
        reset(&mut self.duals, facets.len(), pull * (FIRST_GAP / facets.len() as f64));
        reset(&mut self.targets, facets.len(), V::ZERO);
        reset(&mut self.multipliers.facets, facets.len(), V::ZERO);
    }

    /// Expands the loss at the point, and returns twice its value.
    #[inline(always)]
    pub fn expand(&mut self, rows: &Rows<V>) -> V {
        self.expansions.clear();
        let mut sum = V::ZERO;
        for reading in &self.readings {
            let expansion = reading.expand(rows);
            sum = expansion.multiplier.mul_add(reading.excess(), sum);
            self.expansions.push(expansion);
        }
        sum
    }

    /// Finds Newton's step and its multipliers. It aims at a duality gap of no less than `least_gap`.
    #[inline(always)]
    pub fn aim(&mut self, rows: &Rows<V>, facets: &[Facet], least_gap: V) {
        self.assemble(rows, facets);
        self.factorize();
        self.targets.fill(V::ZERO);
        self.solve_for_targets(facets);
        let (mut primal, mut dual, mut gap) = (V::ONE, V::ONE, V::ZERO);
        for (index, facet) in facets.iter().enumerate() {
            let (slack, own, rise) =
                (self.slacks[index], self.duals[index], facet.rise(&self.step));
            let change = self.multipliers.facets[index] - own;
            (primal, dual) = (steepest(primal, slack, rise), steepest(dual, own, change));
            gap = slack.mul_add(own, gap);
            self.targets[index] = -rise * change;
        }
        let length = V::ONE / primal.fast_max(dual);
        let left = V::ONE - length;
        let target =
            (gap * left * left).fast_max(least_gap.fast_min(gap)) * (1.0 / facets.len() as f64);
        for own in &mut self.targets {
            *own = own.mul_add(length, target);
        }
        self.solve_for_targets(facets);
        self.rises.clear();
        self.multipliers.points.clear();
        for (place, (reading, expansion)) in self.readings.iter().zip(&self.expansions).enumerate()
        {
            let rise = Reading::rise(rows, place, &self.step);
            self.multipliers.points.push(expansion.predict(reading, &rise, &rows.spreads[place]));
            self.rises.push(rise);
        }
    }

    #[inline(always)]
    fn assemble(&mut self, rows: &Rows<V>, facets: &[Facet]) {
        let n = rows.width;
        reset(&mut self.matrix, n * n, V::ZERO);
        self.gradient.fill(V::ZERO);
        for (place, &Expansion { is_first, multiplier, stiffness }) in
            self.expansions.iter().enumerate()
        {
            if !multiplier.simd_gt(V::ZERO).any() {
                continue;
            }
            for ((net, total), slope) in
                self.scratch.iter_mut().zip(&mut self.gradient).zip(rows.slopes(place))
            {
                *net = pick(is_first, slope);
                *total = multiplier.mul_add(*net, *total);
            }
            for ((net, total), &tilt) in
                self.scratch.iter_mut().zip(&mut self.gradient).zip(rows.tilts(place))
            {
                *net = multiplier.mul_neg_add(tilt, *net);
                *total = (multiplier * tilt).mul_neg_add(multiplier * V::HALF, *total);
            }
            for (i, line) in self.matrix.chunks_exact_mut(n).enumerate() {
                let scale = self.scratch[i] * stiffness;
                for (entry, other) in line[..=i].iter_mut().zip(&self.scratch) {
                    *entry = scale.mul_add(*other, *entry);
                }
            }
        }
        for (index, facet) in facets.iter().enumerate() {
            let stiffness = self.duals[index] / self.slacks[index];
            for (count, &(i, s)) in facet.terms().iter().enumerate() {
                for &(j, t) in &facet.terms()[..=count] {
                    let entry = &mut self.matrix[i.max(j) * n + i.min(j)];
                    *entry = stiffness.mul_add(V::splat(s * t), *entry);
                }
            }
        }
    }

    #[inline(always)]
    fn factorize(&mut self) {
        let n = self.point.len();
        for j in 0..n {
            let (upper, lower) = self.matrix.split_at_mut((j + 1) * n);
            let (line, own) = upper[j * n..=j * n + j].split_at_mut(j);
            own[0] = V::ONE / (own[0] - dot(line, line)).fast_max(own[0] * LEAST_PIVOT).sqrt();
            for other in lower.chunks_exact_mut(n) {
                other[j] = (other[j] - dot(line, &other[..j])) * own[0];
            }
        }
    }

    /// Sets the step, and the facets' multipliers after it.
    #[inline(always)]
    fn solve_for_targets(&mut self, facets: &[Facet]) {
        for (step, gradient) in self.step.iter_mut().zip(&self.gradient) {
            *step = -*gradient;
        }
        for (index, facet) in facets.iter().enumerate() {
            let push = self.targets[index] / self.slacks[index];
            for &(unknown, sign) in facet.terms() {
                self.step[unknown] = push.mul_add(V::splat(sign), self.step[unknown]);
            }
        }
        solve(&self.matrix, &mut self.step);
        for (index, facet) in facets.iter().enumerate() {
            self.multipliers.facets[index] = self.duals[index]
                .mul_neg_add(facet.rise(&self.step), self.targets[index])
                / self.slacks[index];
        }
    }

    /// Goes along the step as far as the facets allow and the Lagrangian falls.
    #[inline(always)]
    pub fn advance(&mut self, rows: &Rows<V>, facets: &[Facet]) {
        let (mut steepness, mut pull) = (V::splat(TO_BOUNDARY), V::ZERO);
        for (index, facet) in facets.iter().enumerate() {
            let (own, next) = (self.duals[index], self.multipliers.facets[index]);
            let rise = facet.rise(&self.step);
            steepness = steepest(steepest(steepness, self.slacks[index], rise), own, next - own);
            pull = next.mul_add(rise, pull);
        }
        let longest = V::splat(TO_BOUNDARY) / steepness;
        let mut length = longest;
        for _ in 0..LINE_STEPS {
            let (mut slope, mut bend) = (-pull, V::ZERO);
            for (reading, rise) in self.readings.iter().zip(&self.rises) {
                let (own_slope, own_bend) = reading.moved(rise, length).expand(rows).along(rise);
                (slope, bend) = (slope + own_slope, bend + own_bend);
            }
            length = (length - slope / bend).fast_min(longest).fast_max(longest * SHORTEST_STEP);
        }
        for (index, facet) in facets.iter().enumerate() {
            self.slacks[index] = facet.rise(&self.step).mul_add(length, self.slacks[index]);
            let change = self.multipliers.facets[index] - self.duals[index];
            self.duals[index] = change.mul_add(length, self.duals[index]);
        }
        for (x, step) in self.point.iter_mut().zip(&self.step) {
            *x = step.mul_add(length, *x);
        }
        for (reading, rise) in self.readings.iter_mut().zip(&self.rises) {
            *reading = reading.moved(rise, length);
        }
    }

    /// The greatest and the least `unknown` on the ellipsoid in which Newton's model rises by `gap`.
    /// Call it after [`aim`](Self::aim).
    #[inline(always)]
    pub fn reach(&mut self, unknown: usize, gap: V) -> Signs<V> {
        self.scratch.fill(V::ZERO);
        self.scratch[unknown] = V::ONE;
        solve(&self.matrix, &mut self.scratch);
        let length = (gap / self.scratch[unknown]).sqrt();
        for x in &mut self.scratch {
            *x *= length;
        }
        let centre = self.point[unknown] + self.step[unknown];
        [centre + self.scratch[unknown], centre - self.scratch[unknown]]
    }

    /// Sets the multipliers at the two ends of the last [`reach`](Self::reach).
    #[inline(always)]
    pub fn at_ends(
        &self,
        rows: &Rows<V>,
        facets: &[Facet],
        [first, second]: &mut Signs<Multipliers<V>>,
    ) {
        first.points.clear();
        second.points.clear();
        for (place, (reading, expansion)) in self.readings.iter().zip(&self.expansions).enumerate()
        {
            let (rise, further) = (&self.rises[place], Reading::rise(rows, place, &self.scratch));
            first.points.push(expansion.predict(
                reading,
                &rise.moved(&further, V::ONE),
                &rows.spreads[place],
            ));
            second.points.push(expansion.predict(
                reading,
                &rise.moved(&further, -V::ONE),
                &rows.spreads[place],
            ));
        }
        first.facets.clear();
        second.facets.clear();
        for (index, facet) in facets.iter().enumerate() {
            let change = self.duals[index] / self.slacks[index] * facet.rise(&self.scratch);
            first.facets.push(self.multipliers.facets[index] - change);
            second.facets.push(self.multipliers.facets[index] + change);
        }
    }
}

#[inline(always)]
fn dot<V: Vector>(a: &[V], b: &[V]) -> V {
    let mut sum = V::ZERO;
    for (a, b) in a.iter().zip(b) {
        sum = a.mul_add(*b, sum);
    }
    sum
}

/// Solves in place with a Cholesky `factor`.
#[inline(always)]
fn solve<V: Vector>(factor: &[V], x: &mut [V]) {
    let n = x.len();
    for i in 0..n {
        x[i] = (x[i] - dot(&factor[i * n..][..i], &x[..i])) * factor[i * n + i];
    }
    for i in (0..n).rev() {
        let (before, own) = x.split_at_mut(i);
        own[0] *= factor[i * n + i];
        for (x, entry) in before.iter_mut().zip(&factor[i * n..]) {
            *x = entry.mul_neg_add(own[0], *x);
        }
    }
}
