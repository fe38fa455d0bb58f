//! The record of a costly rule, which says when to skip it.

/// Pauses a rule, for longer each time, while it earns less work than it spends.
///
/// The choice rests on counts alone, never on a clock.
#[derive(Clone, Debug)]
pub struct Payoff {
    memory: f64,
    pub(crate) longest_pause: u32,
    earned: f64,
    spent: f64,
    pause: u32,
    waited: u32,
}

impl Payoff {
    /// A record that keeps the share `memory` of its past at each run, and pauses for at most 64
    /// turns, since a rule that does not pay now may pay on smaller boxes.
    pub fn new(memory: f64) -> Self {
        Self { memory, longest_pause: 64, earned: 0.0, spent: 0.0, pause: 0, waited: 0 }
    }

    /// Whether the rule should run at this turn.
    pub fn is_due(&mut self) -> bool {
        let is_due = self.waited >= self.pause;
        self.waited += u32::from(!is_due);
        is_due
    }

    /// Notes the work that a run has saved, and the work that it took.
    pub fn note(&mut self, earned: f64, spent: u64) {
        self.earned = self.memory * self.earned + earned;
        self.spent = self.memory * self.spent + spent as f64;
        self.waited = 0;
        self.pause = if self.earned >= self.spent {
            0
        } else {
            (2 * self.pause + 1).min(self.longest_pause)
        };
    }
}
