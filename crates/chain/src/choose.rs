//! Choosing the rows to cut.
//!
//! Each rule compares a row with its own link's best, or with a mean over the links. So neither the
//! rows of a link nor the number of rounds grow much with the length of the chain.

use super::link::{Front, Link, Row, Side};
use super::refine::cut_of;
use super::tree::MAX_ARITY;
use infimum_search::{Goal, Pace};

/// A row is cut while its total is within this many times its gain of the least. Boxes are then
/// small near the best paths and large away from them. Less takes more rounds, and more takes more rows.
const REACH: f64 = 2.0;
/// At a cusp the gain is a wild guess, so a row must also be within this many links' mean gaps.
pub(super) const FIRST_HORIZON: f64 = 1.5;
/// A row with a model may be this many times as far. If it waited, it would surface a round later
/// somewhere along the chain, and hold the whole bound down.
const MODEL_HORIZON: f64 = 20.0;
/// The horizon doubles when fewer than one row in this many is cut, which does not pay for a sweep.
const FEWEST_CUTS: usize = 32;
/// Links whose gain is below this share of the mean wait for the others.
const LEAST_GAIN: f64 = 0.25;
/// Gains below this many roundings of a total are not worth a cut.
const ROUNDINGS: f64 = 16.0;
/// A link this many times smaller than the mean reaches further in proportion, since its errors keep
/// rows of the large links alive. One as many times larger may wait.
const UNEVEN: f64 = 2.0;
/// It waits if it has this share of all corners, and less than nearly as great a share of all gains.
const DOMINANT: f64 = 0.3;
const NEARLY: f64 = 0.9;

/// When cutting a row is pointless.
#[derive(Clone, Copy)]
pub(super) struct Enough {
    /// Rows that meet it rest.
    pub goal: Option<Goal>,
    pub lower: f64,
    pub best: f64,
    /// No row is cut for the sake of a narrower side.
    pub width: f64,
}

/// Which rows of a link are cut: those within `window` and `reach` gains of the least total, whose
/// gain is above `least_gain`.
#[derive(Clone, Copy)]
struct Rule {
    window: f64,
    reach: f64,
    least_gain: f64,
}

/// How many rows are chosen, and the bytes that cutting them will add.
#[derive(Clone, Copy, Default)]
struct Tally {
    chosen: usize,
    bytes: usize,
}

fn can_cut(row: &Row, sides: &[Side], width: f64) -> bool {
    let is_wide = |side: Side| side[1] - side[0] > width && cut_of(side).is_some();
    sides.iter().enumerate().any(|(place, &side)| row.sides >> place & 1 == 1 && is_wide(side))
}

impl Link {
    /// Finds its front, given the `width` of [`Enough`] and the `scales` of all variables.
    pub fn survey(&mut self, width: f64, scales: &[f64]) {
        let mut front = Front { least: f64::INFINITY, ..Front::default() };
        let mut widths = [0.0; MAX_ARITY];
        for (row, sides) in self.live_rows() {
            front.live += 1;
            for (widest, &[lo, hi]) in widths.iter_mut().zip(sides) {
                *widest = if hi - lo > *widest { hi - lo } else { *widest };
            }
            if row.total <= front.least {
                let own = if can_cut(row, sides, width) { row.gain } else { 0.0 };
                front.gain = if row.total < front.least { own } else { own.max(front.gain) };
                front.least = row.total;
            }
        }
        let shares = self.variables.iter().zip(widths).map(|(&at, width)| width / scales[at]);
        self.front = Front { width: shares.fold(0.0, f64::max), ..front };
    }

    /// The corners of its live rows, with which the work of a round grows.
    fn size(&self) -> f64 {
        (self.front.live * self.corners()) as f64
    }

    fn mark(&mut self, rule: Rule, enough: Enough) -> Tally {
        let (mut tally, least) = (Tally::default(), self.front.least);
        for index in 0..self.rows.len() {
            let row = &self.rows[index];
            let window = if row.has_model { MODEL_HORIZON * rule.window } else { rule.window };
            let is_chosen = row.is_live()
                && (row.total == least || row.total - least <= window.min(rule.reach * row.gain))
                && row.gain > rule.least_gain
                && !enough.goal.is_some_and(|goal| goal.is_met(row.total, enough.best))
                && can_cut(row, self.sides_of(index), enough.width);
            self.rows[index].sides = if is_chosen { self.with_shared(row.sides) } else { 0 };
            if is_chosen {
                tally.chosen += 1;
                tally.bytes += self.row_bytes() << self.rows[index].sides.count_ones();
            }
        }
        tally
    }
}

/// Leaves in each row's `sides` those to cut, and returns the bytes that cutting will add. That
/// takes about this much `work`.
pub(super) fn choose(
    links: &mut [Link],
    enough: Enough,
    horizon: &mut f64,
    pace: &Pace<'_>,
    work: u64,
) -> usize {
    let (gap, count) = (enough.best - enough.lower, links.len() as f64);
    let noise = if gap.is_finite() { ROUNDINGS * f64::EPSILON * enough.lower.abs() } else { 0.0 };
    // Cutting only to narrow the boxes ends sooner than cutting for a goal.
    if enough.goal.is_none() && gap < noise * count {
        return 0;
    }
    let live: usize = links.iter().map(|link| link.front.live).sum();
    let size: f64 = links.iter().map(Link::size).sum();
    let gains: f64 = links.iter().map(|link| link.front.gain.min(gap)).sum();
    let window = if enough.goal.is_some() { *horizon * gap / count } else { f64::INFINITY };
    let rule_of = |link: &Link| {
        let boost = (size / count / link.size() / UNEVEN).max(1.0);
        let least_gain = (LEAST_GAIN * gains.min(gap) / count / boost).max(noise);
        Rule { window: window * boost, reach: REACH * boost, least_gain }
    };
    let waits = |link: &Link| {
        let share = link.size() / size;
        share > DOMINANT.max(UNEVEN / count) && link.front.gain.min(gap) < NEARLY * share * gains
    };
    let (waiting, ready): (Vec<&mut Link>, Vec<&mut Link>) =
        links.iter_mut().partition(|link| waits(link));
    let mut tallies = vec![Tally::default(); ready.len()];
    pace.share(ready.into_iter().zip(&mut tallies).collect(), work, |(link, tally)| {
        *tally = link.mark(rule_of(link), enough);
    });
    let is_idle = tallies.iter().all(|tally| tally.chosen == 0);
    for link in waiting {
        match is_idle {
            true => tallies.push(link.mark(rule_of(link), enough)),
            false => link.rows.iter_mut().for_each(|row| row.sides = 0),
        }
    }
    if tallies.iter().map(|tally| tally.chosen).sum::<usize>() < live / FEWEST_CUTS {
        *horizon *= 2.0;
    }
    tallies.iter().map(|tally| tally.bytes).sum()
}
