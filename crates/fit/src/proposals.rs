//! When to descend, and from where.

use crate::descent::Descent;
use infimum_interval::{IntervalBox, Lanes, Mask, lanes_of};
use infimum_search::Context;

/// A smaller relative gain is the same minimum found again.
const LEAST_GAIN: f64 = 1e-6;
/// After many failures, the search works this many times as long as a descent took.
const LONGEST_PAUSE: u64 = 20;

/// Descends from the most promising point since the last descent, within a share of the work.
#[derive(Clone, Debug)]
pub(crate) struct Proposals {
    descent: Descent,
    domain: IntervalBox,
    /// That point, and a guess of the sum of squares there.
    start: Option<(Vec<f64>, f64)>,
    /// The search's work at which the next descent is due.
    due: u64,
    failures: u64,
}

impl Proposals {
    pub fn new(descent: Descent, domain: IntervalBox) -> Self {
        Self { descent, domain, start: None, due: 0, failures: 0 }
    }

    /// Notes a point in each of `lanes`, with a guess of the sum of squares there.
    pub fn note(&mut self, point: &[Lanes], estimates: Lanes, lanes: Mask) {
        for lane in lanes_of(lanes) {
            let estimate = estimates.as_array()[lane].min(f64::INFINITY);
            if self.start.as_ref().is_none_or(|(_, least)| estimate < *least) {
                let inside = point.iter().zip(self.domain.iter());
                let inside =
                    inside.map(|(x, side)| x.as_array()[lane].max(side.lo()).min(side.hi()));
                self.start = Some((inside.collect(), estimate));
            }
        }
    }

    /// Descends if that is due, and has a bound proved where the squares sum to less than `level`.
    pub fn descend(&mut self, level: f64, context: &mut Context) {
        let Some((mut point, _)) = self.start.take_if(|_| context.work() >= self.due) else {
            return;
        };
        let (value, work) = self.descent.run(&mut point, &self.domain, level);
        let is_new =
            value < level && context.try_point(&point) && value < level * (1.0 - LEAST_GAIN);
        self.failures = if is_new { 0 } else { self.failures + 1 };
        context.counts().local_searches += 1;
        context.spend(work);
        self.due = context.work() + work * LONGEST_PAUSE.min(1 + self.failures / 2);
    }
}
