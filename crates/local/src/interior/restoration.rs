//! Restoring feasibility: Newton's method on the squared residuals, under the same barrier.

use super::SecondOrder;
use super::descent::Descent;
use super::filter::{ARMIJO, HALVINGS};
use super::newton::Newton;
use super::program::Point;
use crate::Stop;
use crate::vector::{dot, max_norm};

/// It ends when this share of the violation is left.
const RESTORED: f64 = 0.01;
/// The barrier's weight starts at this many times the largest residual. It shrinks by `SHRINK`
/// whenever the residuals settle, and below the least share they are taken for a local minimum.
const FIRST_SHARE: f64 = 1e-2;
const SHRINK: f64 = 0.03;
const LEAST_SHARE: f64 = 1e-8;
/// The residuals have settled when a step promises less than this share of their squares.
const SETTLED: f64 = 1e-3;

impl<F: SecondOrder> Descent<'_, F> {
    /// Lowers the violation, whatever becomes of the cost.
    pub fn restore(&mut self) -> Result<(), Stop> {
        let (weight, violation) = (self.barrier.weight, self.point.violation);
        let (mut share, mut is_first) = (FIRST_SHARE, true);
        self.newton = Newton::default();
        while self.point.violation > (RESTORED * violation).max(self.noise) {
            self.count_iteration()?;
            // In units of the largest residual, the multipliers are about 1.
            let unit = max_norm(&self.point.residuals);
            self.barrier.weight = share * unit;
            if std::mem::take(&mut is_first) {
                self.barrier.center(&self.point.unknowns);
            }
            if !self.lower_residuals(unit) {
                share *= SHRINK;
                if share < LEAST_SHARE {
                    return Err(Stop::Infeasible);
                }
            }
        }
        self.barrier.weight = weight;
        self.barrier.restart(&self.point.unknowns);
        self.multipliers.fill(0.0);
        self.newton = Newton::default();
        self.filter.pairs.clear();
        self.filter.max_violation = violation;
        Ok(())
    }

    /// One step on `|residuals|² / (2 unit)` and the barrier. False if it gains next to nothing.
    fn lower_residuals(&mut self, unit: f64) -> bool {
        let squares = |point: &Point| dot(&point.residuals, &point.residuals) / (2.0 * unit);
        self.multipliers.iter_mut().zip(&self.point.residuals).for_each(|(y, r)| *y = r / unit);
        if !self.factor(0.0, unit, self.barrier.weight) {
            return false;
        }
        let step = self.solve(&vec![0.0; self.multipliers.len()]);
        let (slope, before) = (dot(&self.newton.pulls, &step.unknowns), squares(&self.point));
        let mut length = self.barrier.longest(&self.point.unknowns, &step.unknowns);
        let mut trial = Point::default();
        for _ in 0..HALVINGS {
            if self.try_step(&mut trial, length, &step) {
                let barrier = self.barrier.change(&self.point.unknowns, &trial.unknowns);
                if squares(&trial) - before + barrier <= ARMIJO * length * slope {
                    self.take(trial, length, &step);
                    return -slope > SETTLED * before + self.barrier.weight;
                }
            }
            length *= 0.5;
        }
        self.return_to_point();
        false
    }
}
