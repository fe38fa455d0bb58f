//! Newton's step on the primal-dual equations, with the correction of inertia.

use super::SecondOrder;
use super::descent::Descent;

/// The shift of the Hessian that is tried first, and the least and the greatest.
const FIRST_SHIFT: f64 = 1e-4;
const LEAST_SHIFT: f64 = 1e-20;
const MAX_SHIFT: f64 = 1e30;
/// The next iteration starts from this share of the last shift, and it grows by these factors: the
/// first time, and later.
const SHIFT_DECAY: f64 = 1.0 / 3.0;
const SHIFT_GROWTH: [f64; 2] = [100.0, 8.0];
/// Dependent rows get this much on their diagonal, times the fourth root of the barrier's weight.
const DEPENDENT_ROWS: f64 = 1e-8;

/// The factored system of one iteration. The slacks are eliminated from it.
#[derive(Clone, Debug, Default)]
pub(super) struct Newton {
    /// The gradient of the cost and the barrier.
    pub gradient: Vec<f64>,
    /// That of the Lagrangian.
    pub pulls: Vec<f64>,
    /// For each slack the inverse of the barrier's curvature, which is 0 for an equality.
    diagonal: Vec<f64>,
    /// The latest shift that was not 0, and how many iterations in a row have needed one.
    shift: f64,
    shifted: usize,
    has_dependent_rows: bool,
    /// What was added to the diagonal of the rows.
    softness: f64,
}

/// A change of the unknowns, and of the rows' multipliers.
#[derive(Clone, Debug, Default)]
pub(super) struct Step {
    pub unknowns: Vec<f64>,
    pub multipliers: Vec<f64>,
}

impl<F: SecondOrder> Descent<'_, F> {
    /// Factors the system for `weight * cost`, with `softness` on the diagonal of the rows and
    /// `damping` against relative moves. False if no shift gives it the inertia of a minimum.
    pub fn factor(&mut self, weight: f64, softness: f64, damping: f64) -> bool {
        let Self { program, newton, barrier, point, multipliers, .. } = self;
        let (n, size) = (program.structure.variables, point.unknowns.len());
        program.curve(weight, multipliers);
        let mut curvature = vec![0.0; size];
        newton.gradient.clear();
        newton.gradient.extend(program.gradient.iter().map(|slope| weight * slope));
        barrier.differentiate(&point.unknowns, &mut newton.gradient, &mut curvature);
        newton.pulls.clear();
        newton.pulls.extend(newton.gradient.iter().zip(&*multipliers).map(|(slope, y)| slope - y));
        for (entry, value) in program.jacobian() {
            newton.pulls[entry.column] += value * multipliers[entry.row];
        }
        newton.diagonal.resize(size, 0.0);
        // Where shifts are needed time after time, trying without one is mostly wasted.
        let next = (newton.shift * SHIFT_DECAY).max(LEAST_SHIFT);
        let mut shift = if newton.shifted % 4 >= 2 { next } else { 0.0 };
        while shift < MAX_SHIFT {
            let dependent = DEPENDENT_ROWS * barrier.weight.sqrt().sqrt();
            newton.softness =
                if newton.has_dependent_rows { softness.max(dependent) } else { softness };
            for (k, &curvature) in curvature.iter().enumerate() {
                if k < n {
                    let damping = damping / point.unknowns[k].abs().max(1.0).powi(2);
                    program.matrix[k] = curvature + shift + damping;
                } else {
                    newton.diagonal[k] =
                        if curvature > 0.0 { (curvature + shift).recip() } else { 0.0 };
                    program.matrix[k] = -newton.diagonal[k] - newton.softness;
                }
            }
            let inertia = program.structure.ldl.factor(&program.matrix, self.poll);
            if inertia.positive == n && inertia.negative == size - n {
                newton.shifted = if shift > 0.0 { newton.shifted + 1 } else { 0 };
                newton.shift = if shift > 0.0 { shift } else { newton.shift };
                return true;
            } else if inertia.negative < size - n && !newton.has_dependent_rows {
                newton.has_dependent_rows = true;
            } else if shift == 0.0 {
                shift = if newton.shift == 0.0 { FIRST_SHIFT } else { next };
            } else {
                shift *= SHIFT_GROWTH[usize::from(newton.shift > 0.0)];
            }
        }
        false
    }

    /// The step that removes these `residuals` of the rows.
    pub fn solve(&mut self, residuals: &[f64]) -> Step {
        let (Newton { pulls, diagonal, softness, .. }, n) =
            (&self.newton, self.program.structure.variables);
        let right =
            |k: usize| if k < n { -pulls[k] } else { -residuals[k] - pulls[k] * diagonal[k] };
        let mut multipliers: Vec<f64> = (0..pulls.len()).map(right).collect();
        self.program.structure.ldl.solve(&mut multipliers);
        let mut unknowns = residuals.to_vec();
        unknowns[..n].swap_with_slice(&mut multipliers[..n]);
        // Two equations give a slack's step. Far from its bounds, that of its row is more accurate.
        for (entry, value) in self.program.jacobian() {
            unknowns[entry.row] += value * unknowns[entry.column];
        }
        for k in n..unknowns.len() {
            unknowns[k] = match diagonal[k] > 1.0 {
                true => unknowns[k] - softness * multipliers[k],
                false => (multipliers[k] - pulls[k]) * diagonal[k],
            };
        }
        Step { unknowns, multipliers }
    }
}
