//! Deciding when a node has had enough rounds of cuts.

/// A round that closes less than this share of the gap has stalled.
const STALL: f64 = 0.02;
/// While there is no upper bound, the gap is taken as this share of the lower bound.
const UNKNOWN_GAP: f64 = 0.01;
/// Nodes with a fractional integer get cuts while a first round closes this share of the gap,
/// about as much as branching does. Otherwise one in `SAMPLING` does, to see if that has changed.
const WORTHWHILE: f64 = 0.15;
const SAMPLING: u32 = 10;
/// The weight of the latest round in the mean.
const RECENCY: f64 = 0.05;

/// How much work a node gets.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Effort {
    /// A few pivots, to compare ways to branch.
    Glance,
    /// The program, and tangents while they gain.
    Usual,
    /// Many rounds of all kinds of cuts, for a node that has many descendants.
    Thorough,
    /// Also rounds rows that have integers, which makes later programs slower.
    Rounding,
}

/// What a round of cuts gains at a node that will be cut on an integer anyway.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Payoff {
    /// The mean share of the gap that it closed.
    gain: f64,
    skipped: u32,
}

impl Default for Payoff {
    fn default() -> Self {
        Self { gain: 2.0 * WORTHWHILE, skipped: 0 }
    }
}

impl Payoff {
    fn is_due(&mut self) -> bool {
        let is_due = self.gain >= WORTHWHILE || self.skipped >= SAMPLING;
        self.skipped = if is_due { 0 } else { self.skipped + 1 };
        is_due
    }
}

/// The rounds of one node.
pub(crate) struct Rounds {
    effort: Effort,
    best: f64,
    pub count: usize,
    stalls: usize,
    /// The value of the latest program.
    value: f64,
    /// Whether the next value shows the [`Payoff`].
    is_sample: bool,
}

impl Rounds {
    pub fn new(effort: Effort, best: f64) -> Self {
        Self { effort, best, count: 0, stalls: 0, value: f64::NEG_INFINITY, is_sample: false }
    }

    /// Notes the value of the latest program.
    pub fn note(&mut self, value: f64, payoff: &mut Payoff) {
        let gap =
            if self.best.is_finite() { self.best - self.value } else { UNKNOWN_GAP * value.abs() };
        let gain = if value > self.value { ((value - self.value) / gap).min(1.0) } else { 0.0 };
        if std::mem::take(&mut self.is_sample) {
            payoff.gain += RECENCY * (gain.abs() - payoff.gain);
        }
        (self.value, self.stalls) = (value, if gain > STALL { 0 } else { self.stalls + 1 });
    }

    /// Starts another round if one is due, given whether the integers are whole in the solution.
    pub fn go_on(&mut self, is_whole: bool, payoff: &mut Payoff) -> bool {
        let (most, patience) = match self.effort {
            Effort::Glance => (0, 0),
            Effort::Usual if is_whole => (10, 1),
            Effort::Usual if self.count == 0 && !payoff.is_due() => (0, 0),
            Effort::Usual => (2, 0),
            Effort::Thorough => (40, 3),
            Effort::Rounding => (10, 3),
        };
        self.is_sample = self.effort == Effort::Usual && self.count == 0 && !is_whole;
        self.count += 1;
        self.count <= most && self.stalls <= patience
    }
}
