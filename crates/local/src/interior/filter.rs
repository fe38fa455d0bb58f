//! The filter line search, with second-order corrections. The constants are the paper's.

use super::SecondOrder;
use super::descent::Descent;
use super::newton::Step;
use super::program::Point;
use crate::vector::{add_scaled, dot};

/// A step must lower the violation by this share, or the merit by this many times the violation.
const VIOLATION_MARGIN: f64 = 1e-5;
const MERIT_MARGIN: f64 = 1e-8;
/// The share of the promised decrease that a step must give.
pub(super) const ARMIJO: f64 = 1e-8;
/// The violation may grow to this many times the first, and counts as small this far below it.
const VIOLATION_RANGE: f64 = 1e4;
/// The most second-order corrections, each of which must leave at most this share of the violation.
const CORRECTIONS: usize = 3;
const CORRECTED: f64 = 0.99;
/// The most times that a step is halved.
pub(super) const HALVINGS: usize = 25;
/// The rounding error of the merit, relative to the cost.
const NOISE: f64 = 10.0 * f64::EPSILON;

/// The pairs of violation and merit that a point must beat. Merits count from the current point's.
#[derive(Clone, Debug)]
pub(super) struct Filter {
    pub pairs: Vec<(f64, f64)>,
    pub max_violation: f64,
    small_violation: f64,
}

impl Filter {
    pub fn new(violation: f64) -> Self {
        let size = violation.max(1.0);
        Self {
            pairs: Vec::new(),
            max_violation: size * VIOLATION_RANGE,
            small_violation: size / VIOLATION_RANGE,
        }
    }
}

impl<F: SecondOrder> Descent<'_, F> {
    /// Moves along Newton's step. Returns the share of it that was taken.
    pub fn search(&mut self) -> Option<f64> {
        let step = self.solve(&self.point.residuals.clone());
        let slope = dot(&self.newton.gradient, &step.unknowns);
        let mut length = self.barrier.longest(&self.point.unknowns, &step.unknowns);
        let mut trial = Point::default();
        for halvings in 0..HALVINGS {
            if self.try_step(&mut trial, length, &step) {
                if self.accepts(&trial, length, slope) {
                    self.take(trial, length, &step);
                    return Some(length);
                }
                let overshoots = halvings == 0 && trial.violation >= self.point.violation;
                if overshoots && trial.violation > 0.0 && self.correct(&mut trial, length, slope) {
                    return Some(length);
                }
            }
            length *= 0.5;
        }
        None
    }

    /// Bends a step back to the rows, whose curvature made it fail.
    fn correct(&mut self, trial: &mut Point, length: f64, slope: f64) -> bool {
        let (mut residuals, mut share) = (self.point.residuals.clone(), length);
        for _ in 0..CORRECTIONS {
            residuals.iter_mut().zip(&trial.residuals).for_each(|(r, new)| *r = share * *r + new);
            let (step, before) = (self.solve(&residuals), trial.violation);
            share = self.barrier.longest(&self.point.unknowns, &step.unknowns);
            if !self.try_step(trial, share, &step) {
                break;
            } else if self.accepts(trial, length, slope) {
                self.take(std::mem::take(trial), share, &step);
                return true;
            } else if trial.violation > CORRECTED * before {
                break;
            }
        }
        false
    }

    pub fn try_step(&mut self, trial: &mut Point, length: f64, step: &Step) -> bool {
        self.barrier.advance(&mut trial.unknowns, &self.point.unknowns, length, &step.unknowns);
        self.operations += 10 * trial.unknowns.len();
        if !(trial.unknowns.iter().all(|x| x.is_finite()) && self.program.evaluate(trial)) {
            return false;
        }
        // A slack follows a row that is further from its only bound, which gains on both counts.
        for bound in self.barrier.bounds.iter().filter(|bound| bound.damping > 0.0) {
            if bound.sign * trial.residuals[bound.unknown] > 0.0 {
                trial.unknowns[bound.unknown] +=
                    std::mem::take(&mut trial.residuals[bound.unknown]);
            }
        }
        trial.violation = trial.residuals.iter().map(|r| r.abs()).sum();
        true
    }

    /// Whether `trial` is good enough. If so, the filter is made ready for it.
    fn accepts(&mut self, trial: &Point, length: f64, slope: f64) -> bool {
        let Self { filter, point, barrier, .. } = self;
        let change = trial.cost - point.cost + barrier.change(&point.unknowns, &trial.unknowns);
        let merit = change - NOISE * point.cost.abs();
        let beats =
            |&(violation, other): &(f64, f64)| trial.violation < violation || merit <= other;
        // The paper's exponents 2.3 and 1.1 are rounded to what square roots give.
        let descends = slope < 0.0
            && length * slope * slope * (-slope).sqrt().sqrt()
                > point.violation * point.violation.sqrt().sqrt().sqrt();
        let armijo = descends && merit <= ARMIJO * length * slope;
        let own = ((1.0 - VIOLATION_MARGIN) * point.violation, -MERIT_MARGIN * point.violation);
        let is_better = if descends && point.violation <= filter.small_violation {
            armijo
        } else {
            beats(&own)
        };
        let is_noise = trial.violation.max(point.violation) <= self.noise
            && change.abs().max(slope.abs()) <= self.noise + NOISE * point.cost.abs();
        let accepted = is_noise
            || is_better
                && trial.violation <= filter.max_violation
                && filter.pairs.iter().all(beats);
        if accepted {
            filter.pairs.extend((!armijo && !is_noise).then_some(own));
            filter.pairs.iter_mut().for_each(|(_, merit)| *merit -= change);
        }
        accepted
    }

    /// Makes `trial`, which was evaluated last, the current point.
    pub fn take(&mut self, trial: Point, length: f64, step: &Step) {
        self.barrier.follow(&self.point.unknowns, &step.unknowns, &trial.unknowns);
        add_scaled(&mut self.multipliers, length, &step.multipliers);
        self.point = trial;
        self.program.linearize();
    }
}
