//! Finding out early that a lower bound will not rise.

use crate::evidence::FAR;
use infimum_interval::Interval;
use infimum_search::effort::MILLISECOND;
use infimum_search::{Cut, Goal, Pace, Piece, Search};

/// The first dive comes after this much work, and each further one after this many times as much.
const HEAD_START: u64 = 100 * MILLISECOND;
const RETRY_FACTOR: u64 = 4;
/// A short formula makes this many boxes long before that, and each delays the report.
const MANY_BOXES: usize = 50_000;
/// A far box with a finite bound may yet be settled by a better point, so it waits for this long.
const FAR_HEAD_START: u64 = RETRY_FACTOR * HEAD_START;
/// A dive gets one part in this many of the search's work.
const SHARE: u64 = 8;
/// The work of taking the boxes out of a search and putting one back, and the most that are kept.
const TURN_WORK: u64 = 300;
const MAX_STACK: usize = 4096;
/// In more variables, a dive does not reach the bottom within its share.
const MAX_DIMENSION: usize = 32;

/// Follows the boxes that have no lower bound, or that keep the gap open from far away, depth-first
/// to one that cannot be cut.
///
/// Along a curve of poles or a ray such boxes are all equally urgent, so a search never gets to the bottom of
/// any. Once it holds one that is finished, it knows that no work will close its gap. That box is a
/// part of one that the search keeps, so there are no conditions.
#[derive(Clone, Copy, Debug, Default)]
pub struct Dive {
    /// The work of the search at the last dive.
    last: u64,
}

impl Dive {
    /// Dives if that is due. The minimum is known to be at least `lower`.
    pub fn attempt(&mut self, search: &mut Search, goal: Goal, lower: f64, pace: &Pace<'_>) {
        let work = search.counts().work;
        let is_ripe = work >= HEAD_START || search.stored() >= MANY_BOXES;
        if !is_ripe || work < RETRY_FACTOR * self.last || search.dimension() > MAX_DIMENSION {
            return;
        }
        self.last = work;
        let problem = search.task().problem();
        // Under constraints, another method may bound a far box that this search cannot.
        let may_be_far = work >= FAR_HEAD_START && !problem.is_constrained();
        let is_far = |side: &Interval| side.mag() > FAR;
        let used = problem.used_variables();
        let has_far = |sides: &[Interval]| used.iter().any(|&index| is_far(&sides[index]));
        if lower > f64::NEG_INFINITY && !(may_be_far && has_far(&problem.outer_box())) {
            return;
        }
        let is_hopeless = |piece: &Piece| {
            piece.lower <= lower && (lower == f64::NEG_INFINITY || has_far(&piece.sides))
        };
        let has_room = search.tool_bytes() <= search.context().free_room();
        if !has_room || search.least_bounds().1 <= lower {
            return;
        }
        let mut stack: Vec<Piece> =
            search.pieces().filter(is_hopeless).take(MAX_STACK / 2).collect();
        stack.sort_by_key(|piece| piece.depth);
        let (mut twin, mut turns) = (search.twin(), 0);
        // Steps that wait until a search has done some work must not wait here.
        twin.context().spend(work);
        let spent = |twin: &Search, turns: u64| twin.counts().work - work + turns * TURN_WORK;
        let one_batch = Pace { work: 1, threads: 1, ..*pace };
        while spent(&twin, turns) < work.max(HEAD_START) / SHARE
            && !pace.is_interrupted()
            && let Some(piece) = stack.pop()
        {
            if piece.cut == Cut::Finished {
                search.deal(std::iter::once(piece), 1);
                break;
            }
            twin.replace([piece]);
            twin.advance(goal, &one_batch);
            stack.extend(twin.pieces().filter(is_hopeless));
            if stack.len() > MAX_STACK {
                stack.drain(..MAX_STACK / 2);
            }
            turns += 1;
        }
        search.context().spend(spent(&twin, turns));
    }
}
