//! The method of Levenberg (1944) and Marquardt (1963), within bounds. It only proposes points.

use crate::squares::Squares;
use infimum_autodiff::gradient;
use infimum_expr::{Evaluator, NodeId, Stop, Tape};
use infimum_interval::Interval;
use infimum_search::effort::tape_cost;
use nalgebra::{DMatrix, DVector};
use std::sync::Arc;

/// The first damping, as a share of the diagonal, and the least and the greatest that make sense.
const FIRST_DAMPING: f64 = 1e-3;
const LEAST_DAMPING: f64 = 1e-17;
const GREATEST_DAMPING: f64 = 1e8;
/// A step that gains a smaller share of the cost ends a descent.
const LEAST_GAIN: f64 = 1e-13;
/// Curved valleys take hundreds of steps.
const MAX_STEPS: usize = 1000;
/// A descent ends once this many more steps like the last would not reach the level.
const HORIZON: f64 = 100.0;

#[derive(Clone, Debug)]
pub(crate) struct Descent {
    /// The residuals, and then their partial derivatives.
    values: Evaluator<f64>,
    /// The variables of each residual's derivatives.
    supports: Arc<Vec<Vec<usize>>>,
    /// The work of one step.
    step_work: u64,
}

impl Descent {
    pub fn new(Squares { graph, dimension, residuals, .. }: &mut Squares) -> Self {
        let mut outputs = residuals.clone();
        let mut supports = Vec::new();
        for &residual in residuals.iter() {
            let (variables, partials): (Vec<usize>, Vec<NodeId>) =
                gradient(graph, residual).into_iter().unzip();
            supports.push(variables);
            outputs.extend(partials);
        }
        let (n, tape) = (*dimension, Tape::new(graph, *dimension, &outputs));
        let step_work = tape_cost(&tape) / 2 + ((residuals.len() + n) * n * n / 16) as u64 + 100;
        Self { values: Evaluator::new(&tape), supports: Arc::new(supports), step_work }
    }

    fn cost(&mut self, x: &[f64]) -> f64 {
        self.values.inputs_mut().copy_from_slice(x);
        self.values.compute(0..self.supports.len());
        self.values.outputs().take(self.supports.len()).map(|residual| residual * residual).sum()
    }

    /// `JᵀJ` below the diagonal and `Jᵀr`, at the point of the last [`cost`](Self::cost).
    fn normal_equations(&mut self, n: usize) -> (DMatrix<f64>, DVector<f64>) {
        let (mut matrix, mut gradient) = (DMatrix::zeros(n, n), DVector::zeros(n));
        let mut next = self.supports.len();
        self.values.compute(next..self.values.tape().outputs().len());
        for (place, variables) in self.supports.iter().enumerate() {
            // A slope that is not finite, as that of a root at 0, gives no direction.
            let slope = |k: usize| Some(*self.values.output(next + k)).filter(|x| x.is_finite());
            for (k, &i) in variables.iter().enumerate() {
                let own = slope(k).unwrap_or(0.0);
                gradient[i] += own * self.values.output(place);
                for (l, &j) in variables[..=k].iter().enumerate() {
                    matrix[(i.max(j), i.min(j))] += own * slope(l).unwrap_or(0.0);
                }
            }
            next += variables.len();
        }
        (matrix, gradient)
    }

    /// Moves `x` downhill within `domain`, and gives up early if it will not come below `level`.
    /// Returns the sum of squares there, and the work.
    pub fn run(&mut self, x: &mut [f64], domain: &[Interval], level: f64) -> (f64, u64) {
        let (mut cost, mut damping, mut steps) = (self.cost(x), FIRST_DAMPING, 1);
        let mut trial = x.to_vec();
        while cost.is_finite() && steps < MAX_STEPS {
            let (matrix, gradient) = self.normal_equations(x.len());
            let mut gain = 0.0;
            while damping <= GREATEST_DAMPING {
                Stop::poll(self.step_work as usize);
                steps += 1;
                let moved = damped_step(&matrix, &gradient, damping, (x, domain), &mut trial);
                let next = moved.map_or(f64::INFINITY, |()| self.cost(&trial));
                if next <= cost {
                    (gain, cost, damping) = (cost - next, next, LEAST_DAMPING.max(damping / 5.0));
                    x.copy_from_slice(&trial);
                    break;
                }
                damping *= 4.0;
            }
            if gain <= LEAST_GAIN * cost || cost - HORIZON * gain > level {
                break;
            }
        }
        (cost, steps as u64 * self.step_work)
    }
}

/// Sets `trial` to the damped step from `x`. A variable that would leave the domain stays on its
/// face, and the step is found again for the others.
fn damped_step(
    matrix: &DMatrix<f64>,
    gradient: &DVector<f64>,
    damping: f64,
    (x, domain): (&[f64], &[Interval]),
    trial: &mut [f64],
) -> Option<()> {
    let n = x.len();
    let clamp = |i: usize, value: f64| value.clamp(domain[i].lo(), domain[i].hi());
    let is_pressed =
        |i: usize| x[i] == if gradient[i] > 0.0 { domain[i].lo() } else { domain[i].hi() };
    let mut is_free: Vec<bool> = (0..n).map(|i| matrix[(i, i)] > 0.0 && !is_pressed(i)).collect();
    trial.copy_from_slice(x);
    loop {
        let entry = |i: usize, j: usize| match (is_free[i] && is_free[j], i == j) {
            (true, true) => matrix[(i, i)] * (1.0 + damping),
            (true, false) => matrix[(i.max(j), i.min(j))],
            (false, is_diagonal) => f64::from(is_diagonal),
        };
        let pull = |i: usize, _| {
            let fixed = (0..n).filter(|&j| !is_free[j]);
            -gradient[i]
                - fixed.map(|j| matrix[(i.max(j), i.min(j))] * (trial[j] - x[j])).sum::<f64>()
        };
        let step = DMatrix::from_fn(n, n, entry).cholesky()?.solve(&DVector::from_fn(n, pull));
        let share = |i: usize| (clamp(i, x[i] + step[i]) - x[i]) / step[i];
        let leaves = |&i: &usize| is_free[i] && clamp(i, x[i] + step[i]) != x[i] + step[i];
        let Some(first) = (0..n).filter(leaves).min_by(|&a, &b| share(a).total_cmp(&share(b)))
        else {
            (0..n).filter(|&i| is_free[i]).for_each(|i| trial[i] = x[i] + step[i]);
            return Some(());
        };
        (is_free[first], trial[first]) = (false, clamp(first, x[first] + step[first]));
    }
}
