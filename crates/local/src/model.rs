//! A dense BFGS model of the Hessian, and Powell's dog-leg step on it.

use crate::vector::{add_scaled, dot, max_norm, multiply, norm};

/// The share of its curvature that the model keeps along a concave direction.
const SOFTENING: f64 = 0.2;
/// One update scales the whole model down by at most this.
const LEAST_SCALING: f64 = 0.7;

#[derive(Clone, Debug)]
pub(crate) struct Model {
    /// Positive definite, row by row. Meaningless while `updates` is 0.
    hessian: Vec<f64>,
    updates: usize,
    factor: Vec<f64>,
    downhill: Vec<f64>,
    product: Vec<f64>,
}

impl Model {
    pub fn new(n: usize) -> Self {
        let (matrix, vector) = (vec![0.0; n * n], vec![0.0; n]);
        Self {
            hessian: matrix.clone(),
            updates: 0,
            factor: matrix,
            downhill: vector.clone(),
            product: vector,
        }
    }

    pub fn clear(&mut self) {
        self.updates = 0;
    }

    pub fn is_blank(&self) -> bool {
        self.updates == 0
    }

    /// Learns from the `change` of the gradient over `step`, and spoils `change`.
    pub fn update(&mut self, step: &[f64], change: &mut [f64]) {
        let n = step.len();
        let mut measured = dot(step, change);
        if self.is_blank() {
            let scale = measured / dot(step, step);
            if !(scale > 0.0 && scale.is_normal()) {
                return;
            }
            self.hessian.fill(0.0);
            (0..n).for_each(|i| self.hessian[i * n + i] = scale);
        }
        multiply(&mut self.product, &self.hessian, step);
        let modelled = dot(step, &self.product);
        if !(modelled > 0.0 && modelled.is_normal() && measured.is_finite()) {
            return self.clear();
        }
        if measured <= 0.0 {
            // No positive definite model fits. Soften this direction, so that the next step is longer.
            change
                .iter_mut()
                .zip(&self.product)
                .for_each(|(change, product)| *change = SOFTENING * product);
            measured = SOFTENING * modelled;
        }
        // BFGS is slow to unlearn too much curvature, so shrink the whole model (Al-Baali 1998).
        let shrink = (measured / modelled).clamp(LEAST_SCALING, 1.0);
        for (i, row) in self.hessian.chunks_exact_mut(n).enumerate() {
            add_scaled(row, -self.product[i] / modelled, &self.product);
            row.iter_mut().for_each(|entry| *entry *= shrink);
            add_scaled(row, change[i] / measured, change);
        }
        self.updates += 1;
    }

    /// The decrease that the model expects of `step`.
    pub fn decrease(&mut self, gradient: &[f64], step: &[f64]) -> f64 {
        if self.is_blank() {
            return -dot(gradient, step);
        }
        multiply(&mut self.product, &self.hessian, step);
        -dot(gradient, step) - 0.5 * dot(step, &self.product)
    }

    /// Sets `step` to the dog-leg step in the `free` variables, of length `radius` at most, and
    /// returns whether that is the model's minimizer. Their gradient must not be zero.
    pub fn dog_leg(
        &mut self,
        gradient: &[f64],
        free: &[bool],
        radius: f64,
        step: &mut [f64],
    ) -> bool {
        for (i, downhill) in self.downhill.iter_mut().enumerate() {
            *downhill = if free[i] { -gradient[i] } else { 0.0 };
        }
        step.copy_from_slice(&self.downhill);
        // Two divisions, for the square of a gradient may overflow.
        for measure in [max_norm, norm] {
            let size = measure(&self.downhill);
            self.downhill.iter_mut().for_each(|downhill| *downhill /= size);
        }
        if !self.is_blank() && !self.solve(free, step) {
            self.clear();
        }
        let mut cauchy = f64::INFINITY;
        if !self.is_blank() {
            if norm(step) <= radius {
                return true;
            }
            multiply(&mut self.product, &self.hessian, &self.downhill);
            cauchy = -dot(gradient, &self.downhill) / dot(&self.downhill, &self.product);
        }
        if cauchy > 0.0 && cauchy < radius {
            // |cauchy * downhill + t * leg| = radius, with the leg leading on to the minimizer.
            add_scaled(step, -cauchy, &self.downhill);
            let (along, left) =
                (cauchy * dot(&self.downhill, step), (radius - cauchy) * (radius + cauchy));
            let t = left / (along + (along * along + dot(step, step) * left).sqrt());
            step.iter_mut()
                .zip(&self.downhill)
                .for_each(|(step, downhill)| *step = cauchy * downhill + t * *step);
        } else {
            step.iter_mut()
                .zip(&self.downhill)
                .for_each(|(step, downhill)| *step = radius * downhill);
        }
        false
    }

    /// Divides `v` by the free block of the Hessian, by Cholesky's method. False if that fails.
    fn solve(&mut self, free: &[bool], v: &mut [f64]) -> bool {
        let (n, factor) = (v.len(), &mut self.factor);
        for i in 0..n {
            for j in 0..=i {
                let entry =
                    if free[i] && free[j] { self.hessian[i * n + j] } else { f64::from(i == j) };
                let rest = entry - dot(&factor[i * n..][..j], &factor[j * n..][..j]);
                factor[i * n + j] = if i == j { rest.sqrt() } else { rest / factor[j * n + j] };
            }
            v[i] = (v[i] - dot(&factor[i * n..][..i], &v[..i])) / factor[i * n + i];
        }
        for i in (0..n).rev() {
            let solved = v[i] / factor[i * n + i];
            v[i] = solved;
            add_scaled(&mut v[..i], -solved, &factor[i * n..][..i]);
        }
        norm(v).is_finite()
    }
}
