//! Pseudo-costs (Bénichou et al. 1971): what cutting each variable has gained so far.

use infimum_lifted::{Relaxation, Verdict};

/// A gain is not divided by a smaller fraction, which would make it count for too much.
const LEAST_FRACTION: f64 = 0.01;
/// A cut of a continuous variable counts as gaining at most this many times the error it was for.
const GREATEST_RATE: f64 = 2.0;

/// The cut that made a box.
#[derive(Clone, Copy, Debug)]
pub(super) struct Origin {
    pub variable: usize,
    /// 0 for the lower part, and 1 for the upper.
    pub part: usize,
    /// Whether the variable is an integer that was fractional.
    pub is_fractional: bool,
    /// What the gain is taken in proportion to.
    pub distance: f64,
    /// The value of the parent's program.
    pub objective: f64,
}

#[derive(Clone, Copy, Debug, Default)]
struct Mean {
    sum: f64,
    count: f64,
}

impl Mean {
    fn add(&mut self, value: f64) {
        (self.sum, self.count) = (self.sum + value, self.count + 1.0);
    }

    fn get(self) -> Option<f64> {
        (self.count > 0.0).then(|| self.sum / self.count)
    }
}

#[derive(Clone, Debug)]
pub(super) struct History {
    /// The gains for each distance: for each variable, for fractional values or not, and each part.
    gains: Vec<[[Mean; 2]; 2]>,
    overall: [Mean; 2],
}

impl History {
    pub fn new(dimension: usize) -> Self {
        Self { gains: vec![Default::default(); dimension], overall: Default::default() }
    }

    /// Notes what the latest program has gained over its parent's, and returns that.
    pub fn record(
        &mut self,
        origin: Origin,
        verdict: Verdict,
        relaxation: &Relaxation,
        best: f64,
    ) -> f64 {
        let kind = usize::from(origin.is_fractional);
        let gain = match verdict {
            Verdict::Empty if best.is_finite() => best - origin.objective,
            Verdict::Empty => {
                2.0 * self
                    .expected(origin)
                    .max(self.overall[kind].get().unwrap_or(0.0) * origin.distance)
            }
            _ => relaxation.objective().min(best) - origin.objective,
        }
        .max(0.0);
        let rate = match origin.is_fractional {
            true => gain / origin.distance.max(LEAST_FRACTION),
            false => (gain / origin.distance).min(GREATEST_RATE),
        };
        if rate.is_finite() {
            self.gains[origin.variable][kind][origin.part].add(rate);
            self.overall[kind].add(rate);
        }
        gain
    }

    pub fn expected(&self, origin: Origin) -> f64 {
        let kind = usize::from(origin.is_fractional);
        let own = self.gains[origin.variable][kind][origin.part].get();
        origin.distance * own.or(self.overall[kind].get()).unwrap_or(1.0)
    }

    /// How often the gain of such a part has been seen.
    pub fn count(&self, origin: Origin) -> f64 {
        self.gains[origin.variable][usize::from(origin.is_fractional)][origin.part].count
    }
}
