//! An inequality as `Σ positive terms ≤ Σ |negative terms|`, in logarithms.
//!
//! The left side is at least a weighted geometric mean. The right side is at most a multiple of its
//! leading term, where the ratios of the others to that one are bounded. Both are linear in the
//! logarithms, as in the condensation of signomial programs (Duffin and Peterson 1973).

use crate::form::Form;
use crate::model::{Inequality, Model};
use crate::program::Program;
use crate::region::{Region, Split};
use infimum_interval::{Interval, Number};

/// The weights of a mean are multiples of one over this, so that they add up to exactly 1.
const WEIGHT_STEPS: f64 = 4096.0;
/// A term with no bound on its ratio to the leading one is split where it would clearly lead.
const FIRST_RATIO: f64 = 1.5;
/// A split lowers the logarithm of a ratio's bound by at most this.
const LONGEST_STEP: f64 = 3.0;

/// A term that is not 0.
struct Term {
    /// The slot, and the logarithm of the size of its weight. The constant has none.
    slot: Option<(usize, Interval)>,
    /// The logarithm of its size, and the range of that.
    log: Form,
    range: Interval,
}

pub(crate) struct Balance {
    left: Vec<Term>,
    right: Vec<Term>,
}

/// How a point of the program fails a balance.
pub(crate) struct Violation {
    /// The logarithm of the ratio of the two sides.
    pub size: f64,
    /// A form that is at most 0 in the region, if the ratios on the right are bounded.
    pub cut: Option<Form>,
    /// The split that tightens that form most.
    pub split: Option<Split>,
}

impl Balance {
    /// The balance that `inequality` implies in `region`. A term that may be 0 counts as its least
    /// value, and one of unknown sign as negative. Errs with the terms that have no least value.
    pub fn of(inequality: &Inequality, model: &Model, region: &Region) -> Result<Self, Vec<usize>> {
        let mut balance = Self { left: Vec::new(), right: Vec::new() };
        let (mut constant, mut unbounded) = (inequality.constant, Vec::new());
        for &(weight, slot) in &inequality.terms {
            let (value, scale) = (weight * region.ranges[slot], weight.abs().ln());
            let log = region.log(model, slot).map(|log| log.clone().shifted(scale));
            match log.filter(|log| log.constant.is_bounded()) {
                Some(log) => {
                    let side =
                        if value.lo() >= 0.0 { &mut balance.left } else { &mut balance.right };
                    side.push(Term { slot: Some((slot, scale)), log, range: value.abs().ln() });
                }
                None if value.lo().is_finite() => constant += value,
                None => unbounded.push(slot),
            }
        }
        if !unbounded.is_empty() || !constant.lo().is_finite() {
            return Err(unbounded);
        } else if constant.lo() != 0.0 {
            let range = Interval::point(constant.lo().abs()).ln();
            let side = if constant.lo() > 0.0 { &mut balance.left } else { &mut balance.right };
            side.push(Term { slot: None, log: Form::constant(range), range });
        }
        Ok(balance)
    }

    /// Whether a positive term has nothing to balance it.
    pub fn is_absurd(&self) -> bool {
        !self.left.is_empty() && self.right.is_empty()
    }

    /// How the latest point of `program` fails the balance, if by more than `tolerance`.
    pub fn violation(
        &self,
        program: &Program,
        region: &Region,
        tolerance: f64,
    ) -> Option<Violation> {
        let [left, right] = [&self.left, &self.right]
            .map(|side| side.iter().map(|term| program.value(&term.log)).collect::<Vec<f64>>());
        let total = log_of_sum(&left);
        let size = Some(total - log_of_sum(&right)).filter(|&size| size > tolerance)?;
        let leader = greatest(&right)?;
        let bounds: Vec<f64> = (0..right.len()).map(|j| self.ratio(j, leader, region)).collect();
        let exp = |bound: f64| Interval::new(f64::NEG_INFINITY, bound).exp();
        let multiple = bounds.iter().map(|&bound| exp(bound)).sum::<Interval>().hi();
        let cut = multiple.is_finite().then(|| {
            let shares = left.iter().map(|log| (log - total).exp());
            let mean = self.geometric_mean(shares.collect());
            mean.plus(-1.0, &self.right[leader].log).shifted(-Interval::point(multiple).ln())
        });
        let actual = |j: usize| right[j] - right[leader];
        let slack: Vec<f64> = (0..right.len()).map(|j| bounds[j].exp() - actual(j).exp()).collect();
        let loosest = greatest(&slack).filter(|&j| slack[j] > tolerance / right.len() as f64);
        let split = loosest.and_then(|j| {
            let at = match bounds[j] {
                ..=FIRST_RATIO => actual(j).midpoint(bounds[j]).max(bounds[j] - LONGEST_STEP),
                bound => actual(j).midpoint(bound).clamp(0.0, FIRST_RATIO),
            };
            self.split(j, leader, at)
        });
        Some(Violation { size, cut, split })
    }

    /// `Σ Pⱼ ≥ Π (Pⱼ/λⱼ)^λⱼ`, for weights `λ` near `shares`. It holds whatever those are.
    fn geometric_mean(&self, shares: Vec<f64>) -> Form {
        let mut left = WEIGHT_STEPS;
        let mut take = |share: &f64| {
            let steps = (share * WEIGHT_STEPS).floor().max(0.0).min(left);
            left -= steps;
            steps
        };
        let mut steps: Vec<f64> = shares.iter().map(&mut take).collect();
        steps[greatest(&shares).unwrap_or(0)] += left;
        let weights = steps.into_iter().map(|steps| Interval::point(steps / WEIGHT_STEPS));
        let used = weights.zip(&self.left).filter(|(weight, _)| weight.lo() > 0.0);
        used.fold(Form::constant(Interval::ZERO), |mean, (weight, term)| {
            mean.plus(weight, &term.log).shifted(-weight * weight.ln())
        })
    }

    /// An upper bound of the logarithm of the ratio of two terms on the right.
    fn ratio(&self, j: usize, leader: usize, region: &Region) -> f64 {
        let (term, lead) = (&self.right[j], &self.right[leader]);
        let by_ranges = Some(term.range - lead.range).filter(|range| !range.is_empty());
        let by_ranges = by_ranges.map_or(f64::INFINITY, Interval::hi);
        match term.slot.zip(lead.slot) {
            _ if j == leader => 0.0,
            Some(((a, above), (b, below))) => {
                let known = region.ratios.iter().filter(|(slots, _)| *slots == [a, b]);
                known.map(|&(_, bound)| (above - below + bound).hi()).fold(by_ranges, f64::min)
            }
            None => by_ranges,
        }
    }

    /// The split at which the logarithm of the ratio of two terms on the right is about `at`.
    fn split(&self, j: usize, leader: usize, at: f64) -> Option<Split> {
        let (term, lead) = (&self.right[j], &self.right[leader]);
        let size = |slot: usize, log: f64| {
            Some(log.exp()).filter(|size| size.is_normal()).map(|size| Split::Size(slot, size))
        };
        match (term.slot, lead.slot) {
            (Some((a, above)), Some((b, below))) => {
                Some(Split::Ratio([a, b], at - above.mid() + below.mid()))
            }
            (Some((a, scale)), None) => size(a, lead.range.mid() + at - scale.mid()),
            (None, Some((b, scale))) => size(b, term.range.mid() - at - scale.mid()),
            (None, None) => None,
        }
    }
}

fn greatest(values: &[f64]) -> Option<usize> {
    (0..values.len()).max_by(|&a, &b| values[a].total_cmp(&values[b]))
}

fn log_of_sum(logs: &[f64]) -> f64 {
    let most = logs.iter().copied().fold(f64::NEG_INFINITY, f64::max);
    most + logs.iter().map(|log| (log - most).exp()).sum::<f64>().ln()
}
