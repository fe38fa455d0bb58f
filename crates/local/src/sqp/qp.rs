//! Strictly convex quadratic programs, by the dual method of Goldfarb and Idnani (1983).

use super::Jacobian;
use crate::vector::{add_scaled, dot};

/// Programs fail once this many multiplications are uncollected, so that callers stay responsive.
const MAX_OPERATIONS: usize = 600_000_000;
/// Keeps the weight of a row of zeros finite.
const LEAST_LENGTH: f64 = 1e-150;
/// A row depends on the active ones if no more of its squared length is left beside them.
const DEPENDENT: f64 = 1e-26;

/// One linear condition on the step. The first are the bounds, the rest the Jacobian's rows.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Window {
    pub lower: f64,
    pub upper: f64,
    /// A violation of this size is rounding noise.
    pub noise: f64,
}

/// A condition that holds with equality.
#[derive(Clone, Copy, Debug)]
pub(super) struct Active {
    pub index: usize,
    /// 1 at the lower end, -1 at the upper.
    pub sign: f64,
    pub multiplier: f64,
}

/// Minimizes `g·d + ½ dᵀ (J Jᵀ)⁻¹ d` within windows.
#[derive(Clone, Debug, Default)]
pub(super) struct Qp {
    pub step: Vec<f64>,
    pub active: Vec<Active>,
    /// Multiplications done so far.
    pub operations: usize,
    pub hook: Option<fn(usize)>,
    n: usize,
    /// The columns of `J`, rotated so that the first span the active normals.
    basis: Vec<f64>,
    /// The columns of the active normals in that basis, which are upper triangular.
    triangle: Vec<f64>,
    normal: Vec<f64>,
    dual_step: Vec<f64>,
    /// The reciprocal length of each normal; 0 while the condition is not to be looked at.
    weights: Vec<f64>,
}

impl Qp {
    /// Says whether a solution was found. `factor` holds the columns of `J`.
    pub(super) fn solve(
        &mut self,
        factor: &[f64],
        gradient: &[f64],
        jacobian: &Jacobian,
        windows: &[Window],
        scales: &[f64],
    ) -> bool {
        let n = gradient.len();
        self.n = n;
        factor.clone_into(&mut self.basis);
        self.triangle.resize(n * n, 0.0);
        self.active.clear();
        self.step.clear();
        self.step.resize(n, 0.0);
        for column in factor.chunks(n) {
            add_scaled(&mut self.step, -dot(column, gradient), column);
        }
        let length = |row| jacobian.row(row).map(|(i, a)| (a * scales[i]).abs()).sum::<f64>();
        let lengths = scales.iter().copied().chain((0..windows.len() - n).map(length));
        self.weights.clear();
        self.weights.extend(lengths.map(|length| 1.0 / length.max(LEAST_LENGTH)));
        self.operations += 3 * n * n;
        for _ in 0..10 + 3 * windows.len() {
            self.operations += jacobian.values.len() + 4 * windows.len();
            let Some((index, sign, violation)) = self.most_violated(jacobian, windows) else {
                return self.step.iter().all(|d| d.is_finite());
            };
            if self.operations > MAX_OPERATIONS {
                return false;
            }
            if !self.enforce(jacobian, index, sign, violation) {
                // A repeated condition is violated by the rounding errors of its copies.
                if violation > 1e3 * windows[index].noise {
                    return false;
                }
                self.weights[index] = 0.0;
            }
        }
        false
    }

    fn most_violated(&self, jacobian: &Jacobian, windows: &[Window]) -> Option<(usize, f64, f64)> {
        let (mut worst, mut greatest) = (None, 0.0);
        for (index, window) in windows.iter().enumerate() {
            let value = match index.checked_sub(self.n) {
                None => self.step[index],
                Some(row) => jacobian.row(row).map(|(i, a)| a * self.step[i]).sum(),
            };
            let violation = f64::max(window.lower - value, value - window.upper);
            if violation > window.noise
                && violation * self.weights[index] > greatest
                && self.active.iter().all(|active| active.index != index)
            {
                greatest = violation * self.weights[index];
                worst = Some((index, if value < window.lower { 1.0 } else { -1.0 }, violation));
            }
        }
        worst
    }

    /// Makes a condition active, releasing others on the way. False if it contradicts them.
    fn enforce(&mut self, jacobian: &Jacobian, index: usize, sign: f64, mut gap: f64) -> bool {
        let (n, mut multiplier) = (self.n, 0.0);
        loop {
            self.operations += 4 * n * n;
            self.hook.inspect(|hook| hook(4 * n * n + jacobian.values.len()));
            let count = self.active.len();
            self.normal.clear();
            self.normal.extend(self.basis.chunks(n).map(|column| match index.checked_sub(n) {
                None => sign * column[index],
                Some(row) => sign * jacobian.row(row).map(|(i, a)| a * column[i]).sum::<f64>(),
            }));
            self.normal[..count].clone_into(&mut self.dual_step);
            for k in (0..count).rev() {
                let column = &self.triangle[k * n..][..=k];
                let share = self.dual_step[k] / column[k];
                self.dual_step[k] = share;
                add_scaled(&mut self.dual_step[..k], -share, column);
            }
            let free = dot(&self.normal[count..], &self.normal[count..]);
            let can_move = free > DEPENDENT * dot(&self.normal, &self.normal);
            let full = if can_move { gap / free } else { f64::INFINITY };
            let blocking = (0..count)
                .filter(|&k| self.dual_step[k] > 0.0)
                .map(|k| (self.active[k].multiplier / self.dual_step[k], k))
                .min_by(|a, b| a.0.total_cmp(&b.0))
                .filter(|&(length, _)| length < full);
            let length = blocking.map_or(full, |(length, _)| length);
            if !length.is_finite() {
                return false;
            }
            if can_move {
                for (column, share) in self.basis.chunks(n).zip(&self.normal).skip(count) {
                    add_scaled(&mut self.step, length * share, column);
                }
                gap -= length * free;
            }
            for (active, share) in self.active.iter_mut().zip(&self.dual_step) {
                active.multiplier = (active.multiplier - length * share).max(0.0);
            }
            multiplier += length;
            match blocking {
                Some((_, position)) => self.release(position),
                None => {
                    self.append(Active { index, sign, multiplier });
                    return true;
                }
            }
        }
    }

    fn append(&mut self, active: Active) {
        let (n, count) = (self.n, self.active.len());
        for k in (count + 1..n).rev() {
            if self.normal[k] != 0.0 {
                (self.normal[k - 1], ..) = self.rotate(k - 1, self.normal[k - 1], self.normal[k]);
            }
        }
        self.triangle[count * n..][..=count].copy_from_slice(&self.normal[..=count]);
        self.active.push(active);
    }

    fn release(&mut self, position: usize) {
        let n = self.n;
        self.active.remove(position);
        let count = self.active.len();
        self.triangle.copy_within((position + 1) * n..(count + 1) * n, position * n);
        for k in position..count {
            let (_, cos, sin) =
                self.rotate(k, self.triangle[k * n + k], self.triangle[k * n + k + 1]);
            for column in self.triangle.chunks_mut(n).take(count).skip(k) {
                let (a, b) = (column[k], column[k + 1]);
                (column[k], column[k + 1]) = (cos * a + sin * b, cos * b - sin * a);
            }
        }
    }

    /// Applies to columns `k` and `k + 1` the rotation that takes `(a, b)` to `(length, 0)`.
    /// Returns the length, the cosine and the sine.
    fn rotate(&mut self, k: usize, a: f64, b: f64) -> (f64, f64, f64) {
        let length = (a * a + b * b).sqrt();
        let (cos, sin) = if length > 0.0 { (a / length, b / length) } else { (1.0, 0.0) };
        let (first, second) = self.basis[k * self.n..][..2 * self.n].split_at_mut(self.n);
        for (a, b) in first.iter_mut().zip(second) {
            (*a, *b) = (cos * *a + sin * *b, cos * *b - sin * *a);
        }
        (length, cos, sin)
    }
}
