//! The latest steps and gradient changes, and the two-loop recursion of Nocedal (1980) on them.

use crate::vector::{add_scaled, dot};

/// Curvature below this share of its terms is rounding.
const LEAST_CURVATURE: f64 = 1e-12;

#[derive(Clone, Debug)]
struct Pair {
    step: Vec<f64>,
    change: Vec<f64>,
    /// `step · change` over the free variables, or 0 where that shows no positive curvature.
    curvature: f64,
    /// `change · change` over the free variables.
    change_squared: f64,
    weight: f64,
}

impl Pair {
    fn measure(&mut self, free: &[f64]) {
        let (mut curvature, mut size, mut change_squared) = (0.0, 0.0, 0.0);
        for ((step, change), free) in self.step.iter().zip(&self.change).zip(free) {
            let change = change * free;
            curvature += step * change;
            size += (step * change).abs();
            change_squared += change * change;
        }
        let usable = curvature > LEAST_CURVATURE * size && change_squared.is_normal();
        self.curvature = if usable { curvature } else { 0.0 };
        self.change_squared = change_squared;
    }
}

#[derive(Clone, Debug)]
pub(crate) struct History {
    /// Newest first.
    pairs: Vec<Pair>,
    length: usize,
    /// 1 for a variable that may move, 0 for one held on a bound.
    free: Vec<f64>,
}

impl History {
    pub fn new(dimension: usize, capacity: usize) -> Self {
        let zeros = vec![0.0; dimension];
        let pair = Pair {
            step: zeros.clone(),
            change: zeros.clone(),
            curvature: 0.0,
            change_squared: 0.0,
            weight: 0.0,
        };
        Self { pairs: vec![pair; capacity], length: 0, free: zeros }
    }

    pub fn clear(&mut self) {
        self.length = 0;
    }

    /// Records the move between two points, each given with its gradient.
    pub fn push(&mut self, from: (&[f64], &[f64]), to: (&[f64], &[f64])) {
        self.pairs.rotate_right(1);
        self.length = self.pairs.len().min(self.length + 1);
        let pair = &mut self.pairs[0];
        for i in 0..self.free.len() {
            pair.step[i] = to.0[i] - from.0[i];
            pair.change[i] = to.1[i] - from.1[i];
        }
        pair.measure(&self.free);
    }

    /// Restricts the model to the variables that `is_free` picks.
    pub fn restrict(&mut self, is_free: impl Fn(usize) -> bool) {
        let mut changed = false;
        for (i, free) in self.free.iter_mut().enumerate() {
            let now = f64::from(is_free(i));
            changed |= now != std::mem::replace(free, now);
        }
        if changed {
            self.pairs[..self.length].iter_mut().for_each(|pair| pair.measure(&self.free));
        }
    }

    /// Multiplies `v`, which is 0 in the held variables, by the model's inverse Hessian.
    /// Returns false, with `v` unchanged, if no curvature is known.
    pub fn solve(&mut self, v: &mut [f64]) -> bool {
        let pairs = &mut self.pairs[..self.length];
        let Some(newest) = pairs.iter().find(|pair| pair.curvature > 0.0) else { return false };
        let scale = newest.curvature / newest.change_squared;
        let add_free = |v: &mut [f64], factor: f64, w: &[f64]| {
            add_scaled(v, factor, w);
            v.iter_mut().zip(&self.free).for_each(|(v, free)| *v *= free);
        };
        for pair in pairs.iter_mut().filter(|pair| pair.curvature > 0.0) {
            pair.weight = dot(&pair.step, v) / pair.curvature;
            add_free(v, -pair.weight, &pair.change);
        }
        v.iter_mut().for_each(|v| *v *= scale);
        for pair in pairs.iter().rev().filter(|pair| pair.curvature > 0.0) {
            let correction = pair.weight - dot(&pair.change, v) / pair.curvature;
            add_free(v, correction, &pair.step);
        }
        true
    }
}
