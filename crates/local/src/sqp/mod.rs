//! Sequential quadratic programming, in plain floating point.

mod qp;

use crate::vector::{add_scaled, dot};
use qp::{Qp, Window};

/// A step that promises less is lost in rounding.
const RELATIVE_GAIN: f64 = 1e-13;
/// That gain near the value 0.
const ABSOLUTE_GAIN: f64 = 1e-15;
/// A violation of this many roundings counts as none.
const FEASIBLE_NOISE: f64 = 1e3;
/// The search ends if this many steps like the last would not reach the wanted value.
const HOPELESS_STEPS: f64 = 1e3;
/// The share of a refused step that is tried next.
const BACKTRACK: f64 = 0.3;
/// A smaller slope gives no scale for the first step.
const LEAST_SLOPE: f64 = 1e-100;
/// The rounding noise of a row whose terms are all 0.
const LEAST_NOISE: f64 = 1e-25;
/// Violations are measured in units of at least this, so that a root at 0 can be met.
const LEAST_VIOLATION_UNIT: f64 = 1e-19;
/// The least share of the model's curvature that an update keeps (Powell 1978).
const DAMPING: f64 = 0.2;
/// Below this, the update would divide by a number that underflows.
const LEAST_CURVATURE: f64 = 1e-150;

/// The sparse derivatives of the constraints, and last of the objective.
#[derive(Clone, Debug)]
pub(crate) struct Jacobian {
    starts: Vec<usize>,
    columns: Vec<usize>,
    pub values: Vec<f64>,
}

impl Jacobian {
    pub fn new(starts: &[usize], columns: &[usize]) -> Self {
        Self {
            starts: starts.to_vec(),
            columns: columns.to_vec(),
            values: vec![0.0; columns.len()],
        }
    }

    pub fn row(&self, row: usize) -> impl Iterator<Item = (usize, f64)> {
        let entries = self.starts[row]..self.starts[row + 1];
        self.columns[entries.clone()].iter().copied().zip(self.values[entries].iter().copied())
    }
}

/// The constraints' formulas, followed by the objective.
pub trait Functions {
    /// Writes their values at `x`; NaN where undefined.
    fn values(&mut self, x: &[f64], values: &mut [f64]);

    /// Writes the entries of their Jacobian at the `x` of the latest values.
    fn derivatives(&mut self, entries: &mut [f64]);
}

/// A local minimizer under bounds and constraints `lower ≤ c(x) ≤ upper`, after Powell (1978).
///
/// It is dense: a step takes time cubic in the number of variables. Each method takes `ranges`,
/// the `[lower, upper]` of each variable and then of each constraint.
#[derive(Clone, Debug)]
pub struct Sqp {
    jacobian: Jacobian,
    values: Vec<f64>,
    /// The columns of a factor `J` of the inverse Hessian `J Jᵀ` of the Lagrangian.
    factor: Vec<f64>,
    scales: Vec<f64>,
    gradient: Vec<f64>,
    windows: Vec<Window>,
    qp: Qp,
}

impl Sqp {
    /// Storage for functions of which the `k`th depends on `columns[starts[k]..starts[k + 1]]`.
    pub fn new(starts: &[usize], columns: &[usize]) -> Self {
        Self {
            jacobian: Jacobian::new(starts, columns),
            values: vec![0.0; starts.len() - 1],
            factor: Vec::new(),
            scales: Vec::new(),
            gradient: Vec::new(),
            windows: Vec::new(),
            qp: Qp::default(),
        }
    }

    /// Calls `hook` at each change of the active set, with the multiplications that it takes. A
    /// caller that must stay responsive can unwind from there.
    #[must_use]
    pub fn polling(mut self, hook: fn(usize)) -> Self {
        self.qp.hook = Some(hook);
        self
    }

    /// About how many multiplications were done since the last call, apart from the functions.
    pub fn take_operations(&mut self) -> usize {
        std::mem::take(&mut self.qp.operations)
    }

    /// Moves `x` a short way into the ranges. Says whether it got there, up to rounding errors.
    pub fn project(&mut self, x: &mut [f64], ranges: &[[f64; 2]], f: &mut impl Functions) -> bool {
        self.start(x, ranges, f);
        self.reset_factor(1.0);
        for _ in 0..12 {
            if !self.linearize(x, ranges, f) {
                return false;
            }
            if self.violation() <= 1.0 {
                return true;
            }
            self.gradient.fill(0.0);
            if !self.solve() {
                return false;
            }
            let from = x.to_vec();
            self.advance(x, &from, 1.0, ranges, f);
        }
        self.linearize(x, ranges, f) && self.violation() <= 1e3
    }

    /// Descends from `x`, which need not be feasible. Returns the value if the end is nearly so.
    ///
    /// It gives up early once it is clearly converging to a value above `wanted`.
    pub fn minimize(
        &mut self,
        x: &mut [f64],
        ranges: &[[f64; 2]],
        wanted: f64,
        f: &mut impl Functions,
    ) -> Option<f64> {
        let (n, m) = (x.len(), self.values.len() - 1);
        self.start(x, ranges, f);
        self.linearize(x, ranges, f).then_some(())?;
        self.restart();
        let (mut penalties, mut multipliers) = (vec![0.0; m], vec![0.0; n + m]);
        let (mut from, mut earlier, mut restarts) = (x.to_vec(), self.values.clone(), 0);
        for iteration in 0..(30 + 3 * n).min(150) {
            let Some(reach) = self.solve_relaxed() else { break };
            multipliers.fill(0.0);
            for active in &self.qp.active {
                multipliers[active.index] = active.sign * active.multiplier;
            }
            for (penalty, multiplier) in penalties.iter_mut().zip(&multipliers[n..]) {
                *penalty = f64::max(1.5 * multiplier.abs(), 0.5 * *penalty);
            }
            let merit = |values: &[f64]| {
                let rows = values.iter().zip(&ranges[n..]).zip(&penalties);
                let excess = |((c, [lo, hi]), penalty): ((&f64, &[f64; 2]), &f64)| {
                    penalty * (c - c.max(*lo).min(*hi)).abs()
                };
                values[m] + rows.map(excess).sum::<f64>()
            };
            let (value, now) = (self.values[m], merit(&self.values));
            let promised = reach * (now - value) - dot(&self.gradient, &self.qp.step);
            let converged = promised <= RELATIVE_GAIN * value.abs() + ABSOLUTE_GAIN
                && self.violation() <= FEASIBLE_NOISE;
            if converged || (iteration > 3 && value - HOPELESS_STEPS * promised.abs() > wanted) {
                break;
            }
            // Comparing with the last two points lets full steps follow a curved constraint.
            let reference = now.max(merit(&earlier));
            earlier.copy_from_slice(&self.values);
            from.copy_from_slice(x);
            let lengths = std::iter::successors(Some(1.0), |length| Some(length * BACKTRACK));
            let length = lengths.take(12).find(|&length| {
                self.advance(x, &from, length, ranges, f);
                merit(&self.values) <= reference - 1e-4 * length * promised.max(0.0)
            });
            let before = self.lagrangian_gradient(&multipliers);
            match length.filter(|_| self.linearize(x, ranges, f)) {
                Some(length) => self.update(length, &before, &multipliers),
                None => {
                    self.advance(x, &from, 0.0, ranges, f);
                    restarts += 1;
                    if !self.linearize(x, ranges, f) || restarts > 1 {
                        break;
                    }
                    self.restart();
                }
            }
        }
        (self.violation() <= 1e11 && self.values[m].is_finite()).then_some(self.values[m])
    }

    fn start(&mut self, x: &mut [f64], ranges: &[[f64; 2]], f: &mut impl Functions) {
        self.scales.clear();
        for (x, &[lower, upper]) in x.iter_mut().zip(ranges) {
            *x = x.max(lower).min(upper);
            self.scales.push(x.abs().max(1.0).min(upper - lower).max(0.0));
        }
        self.gradient.resize(x.len(), 0.0);
        self.windows.resize(ranges.len(), Window::default());
        f.values(x, &mut self.values);
    }

    /// Sets the Hessian so that a free step is about as long as the scales.
    fn restart(&mut self) {
        let slope: f64 = self.gradient.iter().zip(&self.scales).map(|(g, s)| (g * s).abs()).sum();
        self.reset_factor(if slope > LEAST_SLOPE { slope.sqrt().recip() } else { 1.0 });
    }

    fn reset_factor(&mut self, size: f64) {
        let n = self.scales.len();
        self.factor.clear();
        self.factor.resize(n * n, 0.0);
        (0..n).for_each(|i| self.factor[i * n + i] = size * self.scales[i]);
    }

    /// Sets up the quadratic program at `x`. False if a constraint has no finite value.
    fn linearize(&mut self, x: &[f64], ranges: &[[f64; 2]], f: &mut impl Functions) -> bool {
        let (n, m) = (x.len(), self.values.len() - 1);
        f.derivatives(&mut self.jacobian.values);
        // The edge of a domain has no derivative, and may well be where the minimizer is.
        self.jacobian.values.iter_mut().filter(|a| !a.is_finite()).for_each(|a| *a = 0.0);
        self.gradient.fill(0.0);
        self.jacobian.row(m).for_each(|(i, a)| self.gradient[i] = a);
        for (index, (window, [lower, upper])) in self.windows.iter_mut().zip(ranges).enumerate() {
            let (value, terms) = match index.checked_sub(n) {
                None => (x[index], 0.0),
                Some(k) => {
                    (self.values[k], self.jacobian.row(k).map(|(i, a)| (a * x[i]).abs()).sum())
                }
            };
            let noise = f64::EPSILON * (value.abs() + terms) + LEAST_NOISE;
            *window = Window { lower: lower - value, upper: upper - value, noise };
        }
        self.qp.operations += 4 * self.jacobian.values.len() + 8 * ranges.len() + 300;
        self.values[..m].iter().all(|value| value.is_finite())
    }

    /// The greatest violation, in units of rounding noise.
    fn violation(&self) -> f64 {
        let each = |window: &Window| {
            window.lower.max(-window.upper) / window.noise.max(LEAST_VIOLATION_UNIT)
        };
        self.windows.iter().map(each).fold(0.0, f64::max)
    }

    fn solve(&mut self) -> bool {
        !self.scales.is_empty()
            && self.qp.solve(
                &self.factor,
                &self.gradient,
                &self.jacobian,
                &self.windows,
                &self.scales,
            )
    }

    /// Finds a step that removes the violations, or else a share of them, which it returns.
    fn solve_relaxed(&mut self) -> Option<f64> {
        if self.solve() {
            return Some(1.0);
        }
        let exact = self.windows.clone();
        let reach = [0.5, 0.05].into_iter().find(|reach| {
            for (window, exact) in self.windows.iter_mut().zip(&exact) {
                window.lower = exact.lower.min(exact.lower * reach);
                window.upper = exact.upper.max(exact.upper * reach);
            }
            self.solve()
        });
        self.windows = exact;
        reach
    }

    /// Sets `x` to `from + length * step`, and evaluates there.
    fn advance(
        &mut self,
        x: &mut [f64],
        from: &[f64],
        length: f64,
        ranges: &[[f64; 2]],
        f: &mut impl Functions,
    ) {
        for (i, x) in x.iter_mut().enumerate() {
            *x = (from[i] + length * self.qp.step[i]).max(ranges[i][0]).min(ranges[i][1]);
        }
        for active in self.qp.active.iter().filter(|active| active.index < from.len()) {
            if length == 1.0 {
                x[active.index] = ranges[active.index][usize::from(active.sign < 0.0)];
            }
        }
        f.values(x, &mut self.values);
    }

    fn lagrangian_gradient(&self, multipliers: &[f64]) -> Vec<f64> {
        let (of_bounds, of_rows) = multipliers.split_at(self.gradient.len());
        let mut gradient = self.gradient.clone();
        add_scaled(&mut gradient, -1.0, of_bounds);
        for (row, multiplier) in of_rows.iter().enumerate() {
            self.jacobian.row(row).for_each(|(i, a)| gradient[i] -= multiplier * a);
        }
        gradient
    }

    /// The damped BFGS update, on the factor. `before` is the Lagrangian's gradient at the old point.
    fn update(&mut self, length: f64, before: &[f64], multipliers: &[f64]) {
        let (n, direction) = (before.len(), &self.qp.step);
        let mut change = self.lagrangian_gradient(multipliers);
        add_scaled(&mut change, -1.0, before);
        // The step s = length * direction has B s = -length * before.
        let expected = -length * length * dot(direction, before);
        let mut seen = length * dot(direction, &change);
        if seen < DAMPING * expected {
            let kept = (1.0 - DAMPING) * expected / (expected - seen);
            change.iter_mut().for_each(|y| *y *= kept);
            add_scaled(&mut change, -(1.0 - kept) * length, before);
            seen = DAMPING * expected;
        }
        if expected > LEAST_CURVATURE && (seen * expected).is_finite() {
            for column in self.factor.chunks_mut(n) {
                let old = -length * dot(column, before) / (seen * expected).sqrt();
                add_scaled(column, length * (old - dot(column, &change) / seen), direction);
            }
        }
        self.qp.operations += 3 * n * n;
    }
}
