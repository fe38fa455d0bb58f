//! The augmented Lagrangian method, in memory linear in the size of the Jacobian.

use crate::sqp::Jacobian;
use crate::vector::dot;
use crate::{Functions, Lbfgs};

/// The most updates of the multipliers, and the evaluations for each.
const ROUNDS: usize = 8;
const EVALUATIONS: usize = 40;
/// The penalty at the start, when no gradient is longer than 1.
const FIRST_PENALTY: f64 = 10.0;
/// The penalty grows by this much after a round that leaves more than `PROGRESS` of the violation.
const GROWTH: f64 = 10.0;
const PROGRESS: f64 = 0.1;
/// A scaled violation this small is left to the final projection.
const SETTLED: f64 = 1e-9;

/// A local minimizer under bounds and constraints, after Hestenes (1969) and Powell (1969), with
/// [`Lbfgs`] for the bounds. It is less exact than [`Sqp`](crate::Sqp), and has nothing dense.
#[derive(Clone, Debug)]
pub struct AugmentedLagrangian {
    minimizer: Lbfgs,
    merit: Merit,
}

/// `weight * objective + penalty / 2 * Σ (distance of each scaled, shifted row from its range)²`.
#[derive(Clone, Debug)]
struct Merit {
    jacobian: Jacobian,
    values: Vec<f64>,
    scales: Vec<f64>,
    /// Each multiplier, divided by the penalty.
    shifts: Vec<f64>,
    weight: f64,
    penalty: f64,
}

impl AugmentedLagrangian {
    /// Storage for functions of `dimension` variables, of which the `k`th depends on
    /// `columns[starts[k]..starts[k + 1]]`.
    pub fn new(dimension: usize, starts: &[usize], columns: &[usize]) -> Self {
        let values = vec![0.0; starts.len() - 1];
        let (scales, shifts) = (values.clone(), values.clone());
        let jacobian = Jacobian::new(starts, columns);
        let merit = Merit { jacobian, values, scales, shifts, weight: 1.0, penalty: 1.0 };
        Self { minimizer: Lbfgs::new(dimension).max_evaluations(EVALUATIONS), merit }
    }

    /// Descends from `x`, which need not be feasible, and then moves it as near to the ranges as
    /// it can. Returns the value there. The caller checks whether that point is feasible.
    ///
    /// `ranges` has the `[lower, upper]` of each variable and then of each constraint.
    pub fn minimize(&mut self, x: &mut [f64], ranges: &[[f64; 2]], f: &mut impl Functions) -> f64 {
        let (bounds, rows) = ranges.split_at(x.len());
        let (lower, upper): (Vec<f64>, Vec<f64>) = bounds.iter().map(|&[lo, hi]| (lo, hi)).unzip();
        let Self { minimizer, merit } = self;
        merit.start(x, f);
        let mut before = f64::INFINITY;
        for _ in 0..ROUNDS {
            minimizer
                .minimize(x, &lower, &upper, |x, gradient| merit.evaluate(x, gradient, rows, f));
            f.values(x, &mut merit.values);
            let mut change: f64 = 0.0;
            for (row, &range) in rows.iter().enumerate() {
                let shift = merit.excess(row, range);
                change =
                    change.max((shift - std::mem::replace(&mut merit.shifts[row], shift)).abs());
            }
            if change <= SETTLED {
                break;
            } else if change > PROGRESS * std::mem::replace(&mut before, change) {
                merit.penalty *= GROWTH;
                merit.shifts.iter_mut().for_each(|shift| *shift /= GROWTH);
            }
        }
        merit.project(x, ranges, f);
        merit.values[rows.len()]
    }
}

impl Merit {
    fn start(&mut self, x: &[f64], f: &mut impl Functions) {
        f.values(x, &mut self.values);
        f.derivatives(&mut self.jacobian.values);
        for (row, scale) in self.scales.iter_mut().enumerate() {
            let length = self.jacobian.row(row).map(|(_, a)| a * a).sum::<f64>().sqrt();
            *scale = if length.is_finite() { length.max(1.0).recip() } else { 1.0 };
        }
        self.shifts.fill(0.0);
        (self.weight, self.penalty) = (self.scales[self.scales.len() - 1], FIRST_PENALTY);
    }

    /// Moves `x` onto the constraints by Polyak's steps, which do not overshoot as a line search
    /// does. Without the objective, its rounding errors do not hide a small violation.
    fn project(&mut self, x: &mut [f64], ranges: &[[f64; 2]], f: &mut impl Functions) {
        let ((bounds, rows), mut gradient) = (ranges.split_at(x.len()), vec![0.0; x.len()]);
        self.weight = 0.0;
        self.shifts.fill(0.0);
        for _ in 0..EVALUATIONS {
            let value = self.evaluate(x, &mut gradient, rows, f);
            for ((slope, x), [lower, upper]) in gradient.iter_mut().zip(&*x).zip(bounds) {
                let is_blocked = if *slope > 0.0 { x <= lower } else { x >= upper };
                *slope = if is_blocked { 0.0 } else { *slope };
            }
            let length = 2.0 * value / dot(&gradient, &gradient);
            if !length.is_normal() {
                return;
            }
            for ((x, slope), [lower, upper]) in x.iter_mut().zip(&gradient).zip(bounds) {
                *x = (*x - length * slope).max(*lower).min(*upper);
            }
        }
        f.values(x, &mut self.values);
    }

    /// How far the scaled and shifted row is beyond its range.
    fn excess(&self, row: usize, [lower, upper]: [f64; 2]) -> f64 {
        let shifted = self.values[row] + self.shifts[row] / self.scales[row];
        (shifted - shifted.max(lower).min(upper)) * self.scales[row]
    }

    fn evaluate(
        &mut self,
        x: &[f64],
        gradient: &mut [f64],
        rows: &[[f64; 2]],
        f: &mut impl Functions,
    ) -> f64 {
        f.values(x, &mut self.values);
        f.derivatives(&mut self.jacobian.values);
        gradient.fill(0.0);
        self.jacobian.row(rows.len()).for_each(|(i, a)| gradient[i] = self.weight * a);
        let mut value = self.weight * self.values[rows.len()];
        for (row, &range) in rows.iter().enumerate() {
            let excess = self.excess(row, range);
            if excess != 0.0 {
                let pull = self.penalty * excess * self.scales[row];
                self.jacobian.row(row).for_each(|(i, a)| gradient[i] += pull * a);
                value += 0.5 * self.penalty * excess * excess;
            }
        }
        value
    }
}
