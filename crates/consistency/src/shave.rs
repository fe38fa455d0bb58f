//! 3B shaving (Lhomme 1993), with an agenda of the variables whose sides have changed.

use crate::{Network, Propagation};
use infimum_interval::{Batch, Interval, LANES, Lanes, Mask};

/// A side is shaved again once it has less than this share of the width that it had then.
const AGAIN: f64 = 0.5;
/// The most turns for each variable, on average.
const TURNS: usize = 8;

/// One thread's storage for shaving.
#[derive(Clone, Debug, Default)]
pub struct Shaving {
    gap: Option<(usize, Interval)>,
    agenda: Vec<usize>,
    /// The width of each side when it was last shaved. NaN while it is on the agenda.
    widths: Vec<f64>,
}

impl Shaving {
    /// The widest inner part of a side that the latest run has found free of solutions.
    pub fn gap(&self) -> Option<(usize, Interval)> {
        self.gap
    }

    /// Cuts each of `variables` in eight slices, propagates those at once, and keeps the hull of
    /// what is left. `false` proves that there is no solution.
    ///
    /// The box must be [loaded](Propagation::load). A side for which `is_narrow` holds is skipped.
    /// One that shrinks much has its turn again at once, so that a front moves along a chain in
    /// either direction.
    pub fn run(
        &mut self,
        propagation: &mut Propagation,
        network: &Network,
        variables: &[usize],
        is_narrow: impl Fn(Interval) -> bool,
    ) -> bool {
        let mut widest = 0;
        self.gap = None;
        self.widths.clear();
        self.widths.resize(network.variables, 0.0);
        self.agenda.clear();
        self.agenda.extend(variables.iter().rev());
        variables.iter().for_each(|&variable| self.widths[variable] = f64::NAN);
        for _ in 0..TURNS * variables.len() {
            let Some(variable) = self.agenda.pop() else { break };
            let side = propagation.side(variable);
            self.widths[variable] = side.width();
            if is_narrow(side) {
                continue;
            }
            let ends = cuts(side);
            let [lo, hi] = [0, 1]
                .map(|end| Lanes::from(std::array::from_fn::<_, LANES, _>(|i| ends[i + end])));
            let alive = propagation.shave(network, variable, Batch::new(lo, hi));
            if alive == 0 {
                return false;
            }
            // The first run of empty slices that has live ones on both sides.
            let start = (alive | (alive - 1)).trailing_ones() as usize;
            let beyond: Mask = alive.checked_shr(start as u32).unwrap_or(0);
            let length = if beyond == 0 { 0 } else { beyond.trailing_zeros() as usize };
            if length > widest {
                (widest, self.gap) =
                    (length, Some((variable, Interval::new(ends[start], ends[start + length]))));
            }
            for &other in propagation.touched() {
                if propagation.side(other).width() < AGAIN * self.widths[other] {
                    self.widths[other] = f64::NAN;
                    self.agenda.push(other);
                }
            }
        }
        true
    }
}

/// The ends of [`LANES`] slices that cover `side`, in order.
fn cuts(side: Interval) -> [f64; LANES + 1] {
    let mut ends = [side.lo(); LANES + 1];
    ends[LANES] = side.hi();
    for step in (0..LANES.ilog2()).rev().map(|level| 1 << level) {
        for index in (step..LANES).step_by(2 * step) {
            let part = Interval::new(ends[index - step], ends[index + step]);
            // A part with no inner number repeats a finite end.
            ends[index] = part.cut_point().unwrap_or_else(|| part.mid());
        }
    }
    ends
}
