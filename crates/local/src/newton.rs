use crate::bounds::Bounds;
use crate::line::{Point, SUFFICIENT_DECREASE, Sample, Tracker};
use crate::outcome::{Outcome, Stop};
use crate::vector::{add_scaled, dot, max_norm, multiply};

const MAX_BACKTRACKS: usize = 40;
/// Near a kink every line search is long. The search gives up after this many long ones in a row.
const MAX_LONG_SEARCHES: usize = 8;
/// The greatest relative residual of an inexact Newton step (Dembo et al. 1982).
const FORCING: f64 = 0.01;

/// Van Iwaarden's damped Newton method with bounds (1996, algorithm 11).
///
/// Truncated conjugate gradients solve Newton's equations, the step is cut where it leaves the box,
/// and the line search tries the whole step, then the minimizer of a cubic, then halves.
///
/// The thesis solves for all variables and then zeroes those that would leave the box, which can
/// stop at a point that is no minimizer. Here the equations leave out the variables that the
/// gradient presses against a bound.
#[derive(Clone, Debug)]
pub struct DampedNewton {
    max_evaluations: usize,
    current: Point,
    trial: Point,
    hessian: Vec<f64>,
    free: Vec<bool>,
    step: Vec<f64>,
    residual: Vec<f64>,
    conjugate: Vec<f64>,
    product: Vec<f64>,
}

impl DampedNewton {
    /// A minimizer for functions of `dimension` variables.
    pub fn new(dimension: usize) -> Self {
        Self {
            max_evaluations: 500 + 20 * dimension,
            current: Point::new(dimension),
            trial: Point::new(dimension),
            hessian: vec![0.0; dimension * dimension],
            free: vec![true; dimension],
            step: vec![0.0; dimension],
            residual: vec![0.0; dimension],
            conjugate: vec![0.0; dimension],
            product: vec![0.0; dimension],
        }
    }

    /// Limits the evaluations of each search. The default is 500, and 20 more for each variable.
    /// The start is always evaluated.
    #[must_use]
    pub fn max_evaluations(mut self, evaluations: usize) -> Self {
        self.max_evaluations = evaluations;
        self
    }

    /// Descends from `x`, like [`Lbfgs::minimize`](crate::Lbfgs::minimize).
    ///
    /// `hessian` is given a zeroed n × n matrix, stored row by row. Only the entries
    /// `[row * n + column]` with `column <= row` are read. Where they are not finite, the step is
    /// one of steepest descent.
    ///
    /// # Panics
    ///
    /// If a slice has the wrong length, or `lower[i] <= upper[i]` fails.
    pub fn minimize(
        &mut self,
        x: &mut [f64],
        lower: &[f64],
        upper: &[f64],
        mut f: impl FnMut(&[f64], &mut [f64]) -> f64,
        mut hessian: impl FnMut(&[f64], &mut [f64]),
    ) -> Outcome {
        let bounds = Bounds::around(x, lower, upper, self.step.len());
        self.current.x.copy_from_slice(x);
        let mut tracker = Tracker::new(&mut f, bounds, x, self.max_evaluations);
        let stop = self.descend(&mut tracker, &mut hessian);
        tracker.outcome(stop)
    }

    fn descend(
        &mut self,
        tracker: &mut Tracker,
        hessian: &mut dyn FnMut(&[f64], &mut [f64]),
    ) -> Stop {
        if !tracker.evaluate(&mut self.current) {
            return Stop::Undefined;
        }
        let (bounds, n) = (tracker.bounds, self.step.len());
        let (mut steepest_seen, mut idle, mut long_searches) = (0.0, 0, 0);
        while !tracker.is_spent() {
            let Point { x, gradient, value } = &self.current;
            let mut steepness = 0.0;
            for (i, free) in self.free.iter_mut().enumerate() {
                *free = !bounds.blocks(i, x[i], -gradient[i]);
                if *free {
                    steepness = gradient[i].abs().max(steepness);
                }
            }
            if steepness == 0.0 || idle >= 3 {
                return Stop::Converged;
            }
            self.hessian.fill(0.0);
            hessian(x, &mut self.hessian);
            let before = *value;
            for (row, column) in (0..n).flat_map(|row| (0..n).map(move |column| (row, column))) {
                let entry = self.hessian[row.max(column) * n + row.min(column)];
                self.hessian[row * n + column] =
                    if self.free[row] && self.free[column] { entry } else { 0.0 };
            }
            // Solving ever more exactly as the gradient falls keeps the convergence superlinear.
            steepest_seen = steepness.max(steepest_seen);
            self.solve(steepness, (steepness / steepest_seen).sqrt().min(FORCING));
            for i in 0..n {
                if bounds.blocks(i, self.current.x[i], self.step[i]) {
                    self.step[i] = 0.0;
                }
            }
            match self.search_line(tracker) {
                Ok(0..5) => long_searches = 0,
                Ok(_) if long_searches < MAX_LONG_SEARCHES => long_searches += 1,
                Ok(_) => return Stop::Stalled,
                Err(stop) => return stop,
            }
            let gained = before - self.current.value > 4.0 * f64::EPSILON * before.abs();
            let landed = (0..n)
                .any(|i| self.step[i] != 0.0 && bounds.blocks(i, self.current.x[i], self.step[i]));
            idle = if gained || landed { 0 } else { idle + 1 };
        }
        Stop::Budget
    }

    /// Conjugate gradients on `hessian * step = -gradient`, until the residual has fallen by
    /// `forcing` or the curvature is not positive. The gradient is scaled to keep squares finite.
    fn solve(&mut self, steepness: f64, forcing: f64) {
        let Self { hessian, free, step, residual, conjugate, product, current, .. } = self;
        for (i, residual) in residual.iter_mut().enumerate() {
            *residual = if free[i] { -current.gradient[i] / steepness } else { 0.0 };
        }
        step.fill(0.0);
        conjugate.copy_from_slice(residual);
        let mut squared = dot(residual, residual);
        let goal = forcing * forcing * squared;
        for iteration in 0..2 * step.len() {
            multiply(product, hessian, conjugate);
            let length = squared / dot(conjugate, product);
            if !(length * steepness).is_finite() || length <= 0.0 {
                // Downhill and not curving up: go as far as the curvature's size suggests.
                if length < 0.0 && (length * steepness).is_finite() {
                    add_scaled(step, -length * steepness, conjugate);
                } else if iteration == 0 {
                    add_scaled(step, max_norm(&current.x).max(1.0), conjugate);
                }
                return;
            }
            add_scaled(step, length * steepness, conjugate);
            add_scaled(residual, -length, product);
            let previous = std::mem::replace(&mut squared, dot(residual, residual));
            if squared <= goal {
                return;
            }
            for (conjugate, residual) in conjugate.iter_mut().zip(&*residual) {
                *conjugate = residual + squared / previous * *conjugate;
            }
        }
    }

    /// Moves `current` along the step, no farther than the first bound. Returns the backtracks.
    fn search_line(&mut self, tracker: &mut Tracker) -> Result<usize, Stop> {
        let Self { current, trial, step, .. } = self;
        let (bounds, n) = (tracker.bounds, step.len());
        let face = |i: usize| if step[i] > 0.0 { bounds.upper[i] } else { bounds.lower[i] };
        let room = |i: usize| {
            if step[i] == 0.0 { f64::INFINITY } else { (face(i) - current.x[i]) / step[i] }
        };
        let start = Sample { t: 0.0, value: current.value, slope: dot(step, &current.gradient) };
        let noise = f64::EPSILON * start.value.abs();
        let mut t = (0..n).map(room).fold(1.0, f64::min);
        for backtracks in 0..MAX_BACKTRACKS {
            let lands = (0..n).any(|i| room(i) <= t);
            let negligible = (0..n).all(|i| bounds.is_negligible(i, current.x[i], t * step[i]));
            if (negligible && !lands) || (backtracks > 0 && -t * start.slope <= noise) {
                return Err(if backtracks > 3 { Stop::Stalled } else { Stop::Converged });
            }
            if tracker.is_spent() {
                return Err(Stop::Budget);
            }
            for (i, x) in trial.x.iter_mut().enumerate() {
                *x = bounds
                    .project(i, if room(i) <= t { face(i) } else { current.x[i] + t * step[i] });
            }
            let usable = tracker.evaluate(trial);
            // A hair's step onto a bound must not be refused for its rounding error.
            let slack = if lands { 4.0 * noise } else { 0.0 };
            if usable
                && trial.value
                    <= start.value + SUFFICIENT_DECREASE * t * start.slope.min(0.0) + slack
            {
                std::mem::swap(current, trial);
                return Ok(backtracks);
            }
            t = if usable && backtracks == 0 {
                start.interpolate(Sample {
                    t,
                    value: trial.value,
                    slope: dot(step, &trial.gradient),
                })
            } else {
                0.5 * t
            };
        }
        Err(Stop::Stalled)
    }
}
