//! When a search tries to confine its boxes.

use crate::refute::MAX_DEPTH;
use crate::{Effort, confine};
use infimum_expr::{Stop, Variable};
use infimum_interval::{Interval, IntervalBox};
use infimum_search::effort::MILLISECOND;
use infimum_search::{Cut, Goal, Piece, Search};

/// A search that is still going works this long first, and this many times as long before each
/// further attempt. An attempt gets one part in this many of its work.
const HEAD_START: u64 = 4 * MILLISECOND;
const RETRY_FACTOR: u64 = 3;
const SHARE: u64 = 8;
/// Without constraints no other search will close the gap, so it gets as much work as the search has
/// had, up to this.
const EQUAL_SHARE: u64 = 400 * MILLISECOND;
/// An end is far beyond this multiple of the size of the best point. Once a box that cannot be cut
/// keeps the gap open, as where an exponential overflows, it is far beyond the second.
const FAR: [f64; 2] = [1e12, 300.0];
/// What an attempt gets once the search has given up, in all.
const LAST_RESORT: u64 = 600 * MILLISECOND;
/// The signs of more variables, or the rows of more nodes, are too many to branch on.
const MAX_FAR_VARIABLES: usize = 12;
const MAX_NODES: usize = 8000;
/// A region takes about this much for each node of a task, and each level of a proof holds a few regions.
const NODE_BYTES: usize = 25;

/// Narrows the boxes of a search by [`confine`], now and then, while far ones keep its gap open.
#[derive(Clone, Copy, Debug, Default)]
pub struct Confinement {
    /// The work of the search at the last attempt.
    last: u64,
    /// The upper bound with which no more work would help.
    hopeless_at: Option<f64>,
    /// The work that was spent after the search had given up.
    last_resort: u64,
}

impl Confinement {
    /// Makes an attempt if one is due, or if the search `has_given_up`. Says whether boxes changed.
    pub fn attempt(&mut self, search: &mut Search, goal: Goal, has_given_up: bool) -> bool {
        let (work, best) = (search.counts().work, search.incumbent().value());
        let is_due = has_given_up || work >= HEAD_START.max(RETRY_FACTOR * self.last);
        let is_hopeless = self.hopeless_at.is_some_and(|old| old == best || goal.is_met(best, old));
        if !is_due || is_hopeless || self.last_resort >= LAST_RESORT {
            return false;
        }
        self.last = work;
        let centre = search.incumbent().point().unwrap_or_else(|| vec![0.0; search.dimension()]);
        let stuck_at = search.least_bounds().1;
        let far =
            FAR[usize::from(has_given_up || (stuck_at < best && !goal.is_met(stuck_at, best)))];
        let reaches: Vec<f64> = centre.iter().map(|x| far * x.abs().max(1.0)).collect();
        let Some(hull) = far_hull(search, goal, &reaches) else { return false };
        let limit = match search.task().problem().is_constrained() {
            _ if has_given_up => LAST_RESORT - self.last_resort,
            true => (work / SHARE).min(LAST_RESORT),
            false => (work / SHARE).clamp(work.min(EQUAL_SHARE), LAST_RESORT),
        };
        let mut effort = Effort::up_to(limit);
        let sides = confine(search.task(), &hull, best, &centre, &mut effort);
        search.context().spend(effort.spent());
        self.last_resort += if has_given_up { effort.spent().max(LAST_RESORT / SHARE) } else { 0 };
        let has_moved = |new: Interval, old: Interval, reach: f64| {
            old.hi() > reach && (new.is_empty() || new.hi() < old.hi() / 2.0)
        };
        let has_gained = (0..hull.len()).any(|i| {
            has_moved(sides[i], hull[i], reaches[i]) || has_moved(-sides[i], -hull[i], reaches[i])
        });
        if has_gained {
            narrow(search, &sides);
        } else if has_given_up || limit == LAST_RESORT || !effort.is_short() {
            self.hopeless_at = Some(best);
        }
        has_gained
    }
}

/// The hull of the boxes, if the problem is small enough, and some that keep the gap open go beyond
/// the `reaches` of their variables.
fn far_hull(search: &mut Search, goal: Goal, reaches: &[f64]) -> Option<IntervalBox> {
    let nodes = search.task().problem().graph().node_count();
    let is_wide = |(variable, &reach): (&Variable, &f64)| variable.outer().mag() > reach;
    search.task().variables().iter().zip(reaches).any(is_wide).then_some(())?;
    let bytes = 4 * MAX_DEPTH * NODE_BYTES * nodes;
    (nodes <= MAX_NODES && bytes <= search.context().free_room()).then_some(())?;
    let (best, used) = (search.incumbent().value(), search.task().used_variables());
    let (mut hull, mut is_needed) = (vec![Interval::EMPTY; reaches.len()], false);
    for (sides, lower, _) in search.remaining() {
        Stop::poll(sides.len());
        hull.iter_mut().zip(sides).for_each(|(all, &side)| *all = all.hull(side));
        is_needed |= !goal.is_met(lower, best) && used.iter().any(|&i| sides[i].mag() > reaches[i]);
    }
    let far = used.iter().filter(|&&i| hull[i].mag() > reaches[i]).count();
    // The boxes are copied when they are narrowed.
    let has_room = search.bytes() <= search.context().free_room();
    (is_needed && has_room && far <= MAX_FAR_VARIABLES).then(|| hull.into())
}

/// Intersects each box with `sides`. No limit may break that off, or some would be lost.
fn narrow(search: &mut Search, sides: &IntervalBox) {
    let inside = |piece: Piece| match piece.sides.is_subset(sides) {
        true => Some(piece),
        false => Some(Piece { sides: piece.sides.intersect(sides), cut: Cut::Whole, ..piece })
            .filter(|piece| !piece.sides.has_empty_side()),
    };
    let pieces: Vec<Piece> = search.pieces().filter_map(inside).collect();
    Stop::new().guard(|| search.replace(pieces)).expect("nothing makes it stop");
}
