use crate::bounds::Bounds;
use crate::line::Point;
use crate::model::Model;
use crate::outcome::{Outcome, Stop};
use crate::vector::{dot, norm};

/// A few thousand roundings.
const DEFAULT_TOLERANCE: f64 = 1e-12;
/// The trust region grows after a step that gains this share of its promise.
const GOOD_GAIN: f64 = 0.6;
/// It shrinks after one that gains less than this.
const POOR_GAIN: f64 = 0.1;

/// What a [`DogLeg`] search needs next.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Need {
    /// The value at [`DogLeg::trial`].
    Value,
    /// The gradient there. It is wanted only where the value is the best so far.
    Gradient,
    /// Nothing: the search has ended.
    Nothing(Stop),
}

/// Powell's dog-leg method (1970) on a dense BFGS model, with bounds.
///
/// A trust radius limits each step, so a search can be kept near its start. A refused step costs a
/// value and no gradient. An iteration takes O(n³) operations.
///
/// [`minimize`](Self::minimize) runs a whole search. To pause or abandon one, drive it yourself:
///
/// ```
/// use infimum_local::{DogLeg, Need};
///
/// let mut search = DogLeg::new(1);
/// let mut need = search.start(&[0.0], &[-4.0], &[4.0], 0.5);
/// loop {
///     let x = search.trial()[0];
///     need = match need {
///         Need::Value => search.tell_value(x.exp() - 2.0 * x),
///         Need::Gradient => search.tell_gradient(&[x.exp() - 2.0]),
///         Need::Nothing(_) => break,
///     };
/// }
/// assert!((search.best().0[0] - 2f64.ln()).abs() < 1e-7);
/// ```
#[derive(Clone, Debug)]
pub struct DogLeg {
    max_evaluations: usize,
    tolerance: f64,
    lower: Vec<f64>,
    upper: Vec<f64>,
    model: Model,
    /// The iterate. Its value is infinite until the start has a value and a gradient.
    current: Point,
    trial: Point,
    best: Point,
    free: Vec<bool>,
    step: Vec<f64>,
    radius: f64,
    /// The decrease that the model expects of the trial.
    promised: f64,
    /// Whether the trial is the minimizer of the model.
    at_model_minimum: bool,
    /// The length of the last step taken, and its decrease.
    last_move: (f64, f64),
    refusals: usize,
    evaluations: usize,
}

impl DogLeg {
    /// A minimizer for functions of `dimension` variables.
    pub fn new(dimension: usize) -> Self {
        Self {
            max_evaluations: 1000 + 100 * dimension,
            tolerance: DEFAULT_TOLERANCE,
            lower: vec![0.0; dimension],
            upper: vec![0.0; dimension],
            model: Model::new(dimension),
            current: Point::new(dimension),
            trial: Point::new(dimension),
            best: Point::new(dimension),
            free: vec![true; dimension],
            step: vec![0.0; dimension],
            radius: 0.0,
            promised: 0.0,
            at_model_minimum: false,
            last_move: (0.0, 0.0),
            refusals: 0,
            evaluations: 0,
        }
    }

    /// Limits the values of each search. The default is 1000, and 100 more for each variable.
    /// The start is always evaluated.
    #[must_use]
    pub fn max_evaluations(mut self, evaluations: usize) -> Self {
        self.max_evaluations = evaluations;
        self
    }

    /// Ends a search when its steps are this short. The default is 1e-12.
    #[must_use]
    pub fn tolerance(mut self, length: f64) -> Self {
        self.tolerance = length;
        self
    }

    /// Descends from `x` with a first step of length `radius`, and leaves `x` at the best point.
    ///
    /// # Panics
    ///
    /// Like [`start`](Self::start).
    pub fn minimize(
        &mut self,
        x: &mut [f64],
        lower: &[f64],
        upper: &[f64],
        radius: f64,
        mut value: impl FnMut(&[f64]) -> f64,
        mut gradient: impl FnMut(&[f64], &mut [f64]),
    ) -> Outcome {
        let mut need = self.start(x, lower, upper, radius);
        loop {
            need = match need {
                Need::Value => self.tell_value(value(&self.trial.x)),
                Need::Gradient => {
                    gradient(&self.trial.x, &mut self.trial.gradient);
                    self.advance()
                }
                Need::Nothing(stop) => {
                    x.copy_from_slice(&self.best.x);
                    return Outcome { value: self.best.value, evaluations: self.evaluations, stop };
                }
            };
        }
    }

    /// Begins a search at `x`, moved into the box, with a first step of length `radius`.
    ///
    /// # Panics
    ///
    /// If a slice has the wrong length, `lower[i] <= upper[i]` fails, or the radius is not
    /// positive and finite.
    pub fn start(&mut self, x: &[f64], lower: &[f64], upper: &[f64], radius: f64) -> Need {
        assert!(radius > 0.0 && radius.is_finite(), "the trust radius is {radius}");
        self.trial.x.copy_from_slice(x);
        Bounds::around(&mut self.trial.x, lower, upper, self.step.len());
        self.lower.copy_from_slice(lower);
        self.upper.copy_from_slice(upper);
        self.best.x.copy_from_slice(&self.trial.x);
        self.model.clear();
        (self.current.value, self.best.value) = (f64::INFINITY, f64::INFINITY);
        self.last_move = (f64::INFINITY, f64::INFINITY);
        (self.radius, self.at_model_minimum) = (radius, false);
        (self.evaluations, self.refusals) = (0, 0);
        Need::Value
    }

    /// The point that the last [`Need`] is about.
    pub fn trial(&self) -> &[f64] {
        &self.trial.x
    }

    /// Whether the search takes [`trial`](Self::trial) for the minimizer, and not for a step on
    /// the way that the trust radius cut short.
    pub fn trial_is_estimate(&self) -> bool {
        self.at_model_minimum
    }

    /// The best point of this search and its value, which is infinite if there is none yet.
    pub fn best(&self) -> (&[f64], f64) {
        (&self.best.x, self.best.value)
    }

    /// Answers [`Need::Value`]. NaN and infinity mean "no value here".
    pub fn tell_value(&mut self, value: f64) -> Need {
        self.evaluations += 1;
        self.trial.value = value;
        if value.is_finite() && value <= self.best.value {
            self.best.x.copy_from_slice(&self.trial.x);
            self.best.value = value;
        }
        if value.is_finite() && value < self.current.value { Need::Gradient } else { self.refuse() }
    }

    /// Answers [`Need::Gradient`].
    pub fn tell_gradient(&mut self, gradient: &[f64]) -> Need {
        self.trial.gradient.copy_from_slice(gradient);
        self.advance()
    }

    fn advance(&mut self) -> Need {
        let bounds = Bounds { lower: &self.lower, upper: &self.upper };
        if !bounds.repair_gradient(&self.trial.x, &mut self.trial.gradient) {
            return self.refuse();
        }
        if self.current.value.is_finite() {
            let (length, gained) = (norm(&self.step), self.current.value - self.trial.value);
            if gained > GOOD_GAIN * self.promised {
                self.radius = self.radius.max(3.0 * length).min(1e150);
            } else if gained < POOR_GAIN * self.promised {
                self.radius = 0.5 * length;
            }
            // The old gradient makes room for the change. A held variable tells nothing.
            for (i, change) in self.current.gradient.iter_mut().enumerate() {
                *change = if self.free[i] { self.trial.gradient[i] - *change } else { 0.0 };
            }
            self.model.update(&self.step, &mut self.current.gradient);
            self.last_move = (length, gained);
        }
        std::mem::swap(&mut self.current, &mut self.trial);
        self.refusals = 0;
        self.propose()
    }

    fn refuse(&mut self) -> Need {
        if self.current.value.is_infinite() {
            return Need::Nothing(Stop::Undefined);
        }
        // The minimizer of the parabola through both values and the slope.
        let slope = dot(&self.step, &self.current.gradient);
        let fraction = 0.5 * slope / (slope + self.current.value - self.trial.value);
        self.radius =
            norm(&self.step) * if fraction > 0.0 { fraction.clamp(0.1, 0.5) } else { 0.25 };
        self.refusals += 1;
        self.propose()
    }

    fn propose(&mut self) -> Need {
        let bounds = Bounds { lower: &self.lower, upper: &self.upper };
        let Point { x, gradient, value } = &self.current;
        for (i, free) in self.free.iter_mut().enumerate() {
            *free = !bounds.blocks(i, x[i], -gradient[i]);
        }
        if (0..x.len()).all(|i| !self.free[i] || gradient[i] == 0.0) {
            return Need::Nothing(Stop::Converged);
        }
        let noise = 2.0 * f64::EPSILON * value.abs();
        loop {
            self.at_model_minimum =
                self.model.dog_leg(gradient, &self.free, self.radius, &mut self.step);
            let length = norm(&self.step);
            let mut cut = false;
            for (i, step) in self.step.iter_mut().enumerate() {
                self.trial.x[i] = bounds.project(i, x[i] + *step);
                cut |= self.trial.x[i] != x[i] + *step;
                *step = self.trial.x[i] - x[i];
            }
            self.promised = self.model.decrease(gradient, &self.step);
            let is_tiny = length <= self.tolerance || (!cut && self.promised <= noise);
            // A model that is too stiff also proposes tiny steps. It is believed only after a
            // short step, which would have softened it.
            let was_short =
                self.last_move.0 <= 1e3 * self.tolerance || self.last_move.1 <= 1e6 * noise;
            if is_tiny && self.refusals > 0 || !length.is_normal() {
                return Need::Nothing(if self.refusals > 2 {
                    Stop::Stalled
                } else {
                    Stop::Converged
                });
            } else if is_tiny && was_short && !(cut && self.promised > 0.0) {
                return Need::Nothing(if self.at_model_minimum {
                    Stop::Converged
                } else {
                    Stop::Stalled
                });
            } else if self.promised > 0.0 || is_tiny {
                break;
            }
            // The bounds spoiled the step. A shorter one turns toward steepest descent.
            self.radius = 0.5 * length;
        }
        if self.evaluations >= self.max_evaluations {
            Need::Nothing(Stop::Budget)
        } else {
            Need::Value
        }
    }
}
