//! What the line searches share.

use crate::bounds::Bounds;
use crate::outcome::{Outcome, Stop};

/// The share of the first-order decrease that a step must achieve (Armijo).
pub(crate) const SUFFICIENT_DECREASE: f64 = 1e-4;
/// How far into the bracket to go when the cubic has no minimum.
const BLIND_FRACTION: f64 = 0.1;
/// Keeps a trial off the near end of the bracket.
const LEAST_FRACTION: f64 = 0.01;
/// Keeps a trial off the far end, so that the bracket shrinks.
const GREATEST_FRACTION: f64 = 0.7;

type Function<'a> = &'a mut dyn FnMut(&[f64], &mut [f64]) -> f64;

#[derive(Clone, Debug)]
pub(crate) struct Point {
    pub x: Vec<f64>,
    pub gradient: Vec<f64>,
    pub value: f64,
}

impl Point {
    pub fn new(dimension: usize) -> Self {
        Self { x: vec![0.0; dimension], gradient: vec![0.0; dimension], value: 0.0 }
    }
}

/// The function, its budget, and the best point so far.
pub(crate) struct Tracker<'a> {
    f: Function<'a>,
    pub bounds: Bounds<'a>,
    best: &'a mut [f64],
    value: f64,
    evaluations: usize,
    max_evaluations: usize,
}

impl<'a> Tracker<'a> {
    pub fn new(
        f: Function<'a>,
        bounds: Bounds<'a>,
        best: &'a mut [f64],
        max_evaluations: usize,
    ) -> Self {
        Self { f, bounds, best, value: f64::INFINITY, evaluations: 0, max_evaluations }
    }

    pub fn outcome(&self, stop: Stop) -> Outcome {
        Outcome { value: self.value, evaluations: self.evaluations, stop }
    }

    pub fn is_spent(&self) -> bool {
        self.evaluations >= self.max_evaluations
    }

    /// Returns whether a search can go on from this point.
    pub fn evaluate(&mut self, point: &mut Point) -> bool {
        self.evaluations += 1;
        point.value = (self.f)(&point.x, &mut point.gradient);
        if point.value.is_finite() && point.value <= self.value {
            self.value = point.value;
            self.best.copy_from_slice(&point.x);
        }
        point.value.is_finite() && self.bounds.repair_gradient(&point.x, &mut point.gradient)
    }
}

/// The function along a line.
#[derive(Clone, Copy)]
pub(crate) struct Sample {
    pub t: f64,
    pub value: f64,
    pub slope: f64,
}

impl Sample {
    /// The minimizer of the cubic through two samples, kept away from both.
    pub fn interpolate(self, long: Self) -> f64 {
        let span = long.t - self.t;
        let bend = self.slope + long.slope - 3.0 * (long.value - self.value) / span;
        let root = (bend * bend - self.slope * long.slope).sqrt();
        let cubic = 1.0 - (long.slope + root - bend) / (long.slope - self.slope + 2.0 * root);
        let fraction = if cubic.is_nan() {
            BLIND_FRACTION
        } else {
            cubic.clamp(LEAST_FRACTION, GREATEST_FRACTION)
        };
        self.t + fraction * span
    }
}
