use crate::bounds::Bounds;
use crate::history::History;
use crate::line::{Point, SUFFICIENT_DECREASE, Sample, Tracker};
use crate::outcome::{Outcome, Stop};
use crate::vector::{dot, max_norm};

/// The constant of the second weak Wolfe condition.
const SUFFICIENT_FLATTENING: f64 = 0.9;
/// Trials of one line search, once it has overshot.
const MAX_BACKTRACKS: usize = 20;
/// The search gives up when its troubled line searches add up to this.
const MAX_TROUBLE: usize = 24;
/// The first step is this share of the point, or 1 if that is more.
const FIRST_STEP: f64 = 1e-2;
/// It crosses at most this share of the box.
const LONGEST_FIRST_STEP: f64 = 0.25;

/// A limited-memory BFGS minimizer with bounds: quasi-Newton steps in the variables that no bound
/// holds, and a line search along the step's projection onto the box.
///
/// It owns its storage, so a search allocates nothing. Searches do not influence each other.
#[derive(Clone, Debug)]
pub struct Lbfgs {
    max_evaluations: usize,
    history: History,
    direction: Vec<f64>,
    current: Point,
    trial: Point,
    accepted: Point,
}

/// What a line search did.
struct Line {
    moved: bool,
    backtracks: usize,
}

impl Lbfgs {
    /// A minimizer for functions of `dimension` variables.
    pub fn new(dimension: usize) -> Self {
        let point = Point::new(dimension);
        Self {
            max_evaluations: 1000 + 100 * dimension,
            history: History::new(dimension, (2 * dimension).clamp(3, 16)),
            direction: vec![0.0; dimension],
            current: point.clone(),
            trial: point.clone(),
            accepted: point,
        }
    }

    /// Limits the evaluations of each search. The default is 1000, and 100 more for each variable.
    /// The start is always evaluated.
    #[must_use]
    pub fn max_evaluations(mut self, evaluations: usize) -> Self {
        self.max_evaluations = evaluations;
        self
    }

    /// Descends from `x`, moved into the box first, and leaves `x` at the best point evaluated.
    ///
    /// `f` returns the value and fills the gradient. The search backs off from a point where
    /// either is NaN or infinite, though a finite value there still counts as the best if it is.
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
    ) -> Outcome {
        let bounds = Bounds::around(x, lower, upper, self.direction.len());
        self.current.x.copy_from_slice(x);
        let mut tracker = Tracker::new(&mut f, bounds, x, self.max_evaluations);
        let stop = self.descend(&mut tracker);
        tracker.outcome(stop)
    }

    fn descend(&mut self, tracker: &mut Tracker) -> Stop {
        if !tracker.evaluate(&mut self.current) {
            return Stop::Undefined;
        }
        self.history.clear();
        let bounds = tracker.bounds;
        let widest = (0..self.direction.len()).fold(0.0, |widest, i| bounds.width(i).max(widest));
        let mut reach =
            (FIRST_STEP * max_norm(&self.current.x)).max(1.0).min(LONGEST_FIRST_STEP * widest);
        let (mut trouble, mut idle) = (0, 0);
        // The value when the model last promised nothing. A poorly scaled model says so too early,
        // so it is believed only once a fresh start has gained nothing.
        let mut settled = f64::INFINITY;
        while !tracker.is_spent() {
            let Some(has_model) = self.choose_direction(bounds, reach) else {
                return Stop::Converged;
            };
            let line = self.search_line(tracker);
            let noise = 4.0 * f64::EPSILON * self.current.value.abs();
            if line.moved {
                let (from, to) = (&self.current, &self.accepted);
                self.history.push((&from.x, &from.gradient), (&to.x, &to.gradient));
                reach = from.x.iter().zip(&to.x).fold(0.0, |most, (a, b)| (a - b).abs().max(most));
                idle = if from.value - to.value <= noise { idle + 1 } else { 0 };
                std::mem::swap(&mut self.current, &mut self.accepted);
            }
            // Smooth functions seldom need a second backtrack; kinks need them all the time.
            trouble = match line.backtracks {
                0 => trouble - usize::from(trouble > 0),
                count => trouble + (count - 1).min(MAX_TROUBLE / 4),
            };
            if trouble >= MAX_TROUBLE {
                return Stop::Stalled;
            }
            if (!line.moved || idle >= 3) && !tracker.is_spent() {
                if !has_model || settled - self.current.value <= noise {
                    return if line.backtracks > 3 { Stop::Stalled } else { Stop::Converged };
                }
                settled = self.current.value;
                idle = 0;
                self.history.clear();
            }
        }
        Stop::Budget
    }

    /// Sets the quasi-Newton direction, or else steepest descent of length `reach`, and returns
    /// whether it was the former. `None` at a stationary point.
    fn choose_direction(&mut self, bounds: Bounds, reach: f64) -> Option<bool> {
        let Point { x, gradient, .. } = &self.current;
        let is_free = |i: usize| !bounds.blocks(i, x[i], -gradient[i]);
        let steepest = |direction: &mut [f64]| {
            for (i, direction) in direction.iter_mut().enumerate() {
                *direction = if is_free(i) { -gradient[i] } else { 0.0 };
            }
        };
        steepest(&mut self.direction);
        let norm = max_norm(&self.direction);
        if norm == 0.0 {
            return None;
        }
        self.history.restrict(is_free);
        if self.history.solve(&mut self.direction) {
            for (i, direction) in self.direction.iter_mut().enumerate() {
                if bounds.blocks(i, x[i], *direction) {
                    *direction = 0.0;
                }
            }
            let slope = dot(&self.direction, gradient);
            if slope < 0.0 && slope.is_finite() {
                return Some(true);
            }
            self.history.clear();
            steepest(&mut self.direction);
        }
        self.direction.iter_mut().for_each(|direction| *direction = *direction / norm * reach);
        Some(false)
    }

    /// Looks along the projected direction for a point that meets the Wolfe conditions, or at
    /// least the first of them, and leaves it in `accepted`.
    fn search_line(&mut self, tracker: &mut Tracker) -> Line {
        let Self { current, trial, accepted, direction, .. } = self;
        let bounds = tracker.bounds;
        let start =
            Sample { t: 0.0, value: current.value, slope: dot(direction, &current.gradient) };
        let mut line = Line { moved: false, backtracks: 0 };
        let (mut short, mut long) = (start, None);
        let (mut t, mut growth, mut retreat) = (1.0, 4.0, 0.5);
        while !tracker.is_spent() && line.backtracks < MAX_BACKTRACKS {
            let (mut promised, mut negligible) = (0.0, true);
            let base = if line.moved { &accepted.x } else { &current.x };
            for (i, x) in trial.x.iter_mut().enumerate() {
                *x = bounds.project(i, current.x[i] + t * direction[i]);
                promised += (*x - current.x[i]) * current.gradient[i];
                let lands = *x != base[i] && bounds.blocks(i, *x, direction[i]);
                negligible &= !lands && bounds.is_negligible(i, base[i], *x - base[i]);
            }
            let lost_in_noise = (t * start.slope).abs() <= f64::EPSILON * start.value.abs();
            if negligible || (long.is_some() && lost_in_noise) {
                break;
            }
            let usable = tracker.evaluate(trial);
            let slope = (0..direction.len())
                .filter(|&i| !bounds.blocks(i, trial.x[i], direction[i]))
                .map(|i| direction[i] * trial.gradient[i])
                .sum();
            let sample = Sample { t, value: if usable { trial.value } else { f64::NAN }, slope };
            let needed = start.value + SUFFICIENT_DECREASE * promised.min(0.0);
            if sample.value <= needed.min(short.value) {
                std::mem::swap(trial, accepted);
                line.moved = true;
                if slope >= SUFFICIENT_FLATTENING * start.slope || line.backtracks >= 4 {
                    break;
                }
                short = sample;
            } else {
                long = Some(sample);
            }
            t = match long {
                None => {
                    growth *= 2.0;
                    (t * growth / 2.0).min(f64::MAX)
                }
                Some(long) if long.value.is_nan() => {
                    // Retreat ever faster, for the domain may end very near.
                    retreat = if line.moved { 0.5 } else { 0.5 * retreat };
                    short.t + retreat * (long.t - short.t)
                }
                Some(long) => short.interpolate(long),
            };
            line.backtracks += usize::from(long.is_some());
        }
        line
    }
}
