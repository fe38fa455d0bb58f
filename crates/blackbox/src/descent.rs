//! Local searches, which all methods share, and the decision whether one found something new.

use crate::catalogue::Sample;
use crate::differences::Differences;
use crate::oracle::Oracle;
use crate::space::separation;
use fastrand::Rng;
use infimum_local::{DogLeg, Need, Stop};

/// Minima closer than this are one. Like every length here, it is a share of the box's sides.
pub(crate) const RESOLUTION: f64 = 1e-6;
/// A descent this close to a known minimum, and aiming at it, is not followed further.
const CAPTURE_RADIUS: f64 = 1e-2;

/// A descent that is settling is expected to gain at most this many times its last gain.
const REMAINING_GAIN: f64 = 10.0;
/// The dog-leg method's tolerance, a few hundred times the rounding error.
const TOLERANCE: f64 = 1e-13;
/// A descent may take this many evaluations, and that many more for each variable.
const EVALUATIONS: [usize; 2] = [300, 50];
/// A descent that will not give the lowest minimum ends with a step this short.
const FINAL_STEP: f64 = 0.01 * RESOLUTION;

/// Probes for a hill between two minima lie at this share of the way, and then ever nearer by that
/// factor. Both are powers of the golden ratio, so they miss the other minima of a regular grid.
const PROBE_SHARES: [f64; 2] = [0.381_966, 0.145_898];
/// The probes go on down to this share of the way, or to that distance if it is less.
const NEAREST_PROBE: [f64; 2] = [0.05, 1e-4];
/// A relative rise below this is a rounding error, and no hill.
const ROUNDING_NOISE: f64 = 1e-14;

/// What a method works with.
pub(crate) struct Searcher {
    pub oracle: Oracle,
    pub random: Rng,
    differences: Differences,
    /// Made on first use, for its storage is quadratic in the dimension.
    dog_leg: Option<DogLeg>,
}

/// A point on the way down.
pub(crate) struct Iterate<'a> {
    pub x: &'a [f64],
    /// A guess at how low the descent can still get; minus infinity until it is settling.
    pub outlook: f64,
}

pub(crate) enum Ending {
    /// At the catalogue's minimum with this id.
    Minimum(usize),
    /// Where the caller's rule stopped it.
    Abandoned(Sample),
    /// At no minimum: the start has no value or lies on a plateau, or the descent is too slow.
    Nowhere,
}

impl Searcher {
    pub fn new(oracle: Oracle, differences: Differences, seed: u64) -> Self {
        Self { oracle, random: Rng::with_seed(seed), differences, dog_leg: None }
    }

    pub fn dimension(&self) -> usize {
        self.differences.space.dimension()
    }

    /// A uniform index that, unlike `Rng::usize`, does not depend on the word size.
    pub fn index(&mut self, count: usize) -> usize {
        self.random.u64(..count as u64) as usize
    }

    pub fn random_point(&mut self) -> Vec<f64> {
        (0..self.dimension()).map(|_| self.random.f64()).collect()
    }

    pub async fn sample(&self, x: Vec<f64>) -> Sample {
        Sample { value: self.oracle.value(&x).await, x }
    }

    pub async fn gradient(&self, at: &Sample) -> Vec<f64> {
        let mut gradient = vec![0.0; at.x.len()];
        self.differences.gradient(&self.oracle, &at.x, at.value, &mut gradient).await;
        gradient
    }

    /// Descends with a first step of length `radius`, and files the minimum it reaches.
    /// `abandon` sees each iterate after the start.
    pub async fn descend(
        &mut self,
        start: &Sample,
        radius: f64,
        mut abandon: impl FnMut(Iterate) -> bool,
    ) -> Ending {
        let n = start.x.len();
        let search = self.dog_leg.get_or_insert_with(|| {
            DogLeg::new(n).tolerance(TOLERANCE).max_evaluations(EVALUATIONS[0] + EVALUATIONS[1] * n)
        });
        search.start(&start.x, &vec![0.0; n], &vec![1.0; n], radius);
        let mut need = search.tell_value(start.value);
        let (mut gradient, mut iterate) = (vec![0.0; n], start.clone());
        let (mut last_step, mut last_gain) = (f64::INFINITY, f64::INFINITY);
        let stop = loop {
            need = match need {
                Need::Nothing(stop) => break stop,
                Need::Gradient => {
                    let (x, value) = search.best();
                    if value < iterate.value {
                        let gain_before = last_gain;
                        (last_step, last_gain) = (separation(x, &iterate.x), iterate.value - value);
                        iterate.x.copy_from_slice(x);
                        iterate.value = value;
                        let is_settling = search.trial_is_estimate() && last_gain < gain_before;
                        let outlook = if is_settling {
                            value - REMAINING_GAIN * last_gain
                        } else {
                            f64::NEG_INFINITY
                        };
                        if abandon(Iterate { x, outlook }) {
                            return Ending::Abandoned(iterate);
                        }
                    }
                    self.differences.gradient(&self.oracle, x, value, &mut gradient).await;
                    search.tell_gradient(&gradient)
                }
                Need::Value => {
                    let step = separation(search.trial(), &iterate.x);
                    if search.trial_is_estimate() && step < CAPTURE_RADIUS {
                        let minima = &self.oracle.lock().minima;
                        let is_lower = |known: &Sample| known.value <= iterate.value;
                        if let Some(id) =
                            minima.nearest(search.trial(), RESOLUTION.max(0.5 * step), is_lower)
                        {
                            return Ending::Minimum(id);
                        }
                        // Only a contender for the lowest minimum is worth its last digits.
                        let is_outranked =
                            iterate.value - REMAINING_GAIN * last_gain > minima.least_value();
                        if is_outranked && step < FINAL_STEP && last_step < RESOLUTION {
                            break Stop::Converged;
                        }
                    }
                    let value = self.oracle.value(search.trial()).await;
                    search.tell_value(value)
                }
            };
        };
        let is_flat = last_step.is_infinite() && gradient.iter().all(|&slope| slope == 0.0);
        if matches!(stop, Stop::Undefined | Stop::Budget) || is_flat {
            return Ending::Nowhere;
        }
        Ending::Minimum(self.file(iterate).await)
    }

    /// Enters the end of a descent in the catalogue, as a new minimum or as a known one.
    ///
    /// A descent can stall anywhere along a kink or a narrow valley, so being far from the nearest
    /// known minimum is not enough to be new: there must be a hill between them.
    async fn file(&self, end: Sample) -> usize {
        let neighbour = {
            let minima = &self.oracle.lock().minima;
            // Widening the search by stages is faster than looking at every minimum.
            let nearest = |radius| minima.nearest(&end.x, radius, |_| true);
            [0.01, 0.1, 1.0].into_iter().find_map(nearest).map(|id| (id, minima.get(id).clone()))
        };
        let twin = match neighbour {
            Some((id, known)) if !self.rises_between(&end, &known).await => Some(id),
            _ => None,
        };
        self.oracle.lock().minima.store(end, twin)
    }

    /// Whether a hill parts two minima. If the higher is a true minimum, the hill begins next to it.
    async fn rises_between(&self, a: &Sample, b: &Sample) -> bool {
        let gap = separation(&a.x, &b.x);
        let (high, low) = if a.value > b.value { (a, b) } else { (b, a) };
        let [first, factor] = PROBE_SHARES;
        let shares = std::iter::successors(Some(first), |share| Some(share * factor));
        let nearest_probe = (NEAREST_PROBE[0] * gap).clamp(RESOLUTION, NEAREST_PROBE[1]);
        for share in shares.take_while(|share| share * gap > nearest_probe) {
            let between: Vec<f64> =
                high.x.iter().zip(&low.x).map(|(high, low)| high + share * (low - high)).collect();
            if self.oracle.value(&between).await > high.value + ROUNDING_NOISE * high.value.abs() {
                return true;
            }
        }
        false
    }
}
