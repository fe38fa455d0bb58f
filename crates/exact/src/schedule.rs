//! When a search looks for a point that is no binary64 number, and where.

use crate::{SLOWDOWN, Witness, witness_near};
use infimum_search::effort::MILLISECOND;
use infimum_search::{Cut, Goal, Search};

/// A search that is still going works this long first, and this many times as long before each
/// further attempt.
const HEAD_START: u64 = 8 * MILLISECOND;
const RETRY_FACTOR: u64 = 4;
/// It also waits until it has done the work of this many exact evaluations, of which an attempt
/// makes about ten.
const EVALUATIONS_TO_WAIT: u64 = 300;
/// An attempt on more nodes would take over a second.
const MAX_NODES: usize = 20_000;

/// Looks for a [`Witness`] near the best point and the lowest boxes of a search, now and then.
#[derive(Clone, Copy, Debug, Default)]
pub struct ExactPoints {
    /// The work of the search at the last attempt.
    last: u64,
    /// The bounds at the last attempt after the search had given up.
    failed_at: Option<(f64, f64)>,
}

impl ExactPoints {
    /// Makes an attempt if one is due, or if the search `has_given_up` at this `lower` bound. Says
    /// whether the upper bound fell.
    ///
    /// A binary64 point is of more use to the caller, so it yields only to a witness that meets
    /// `goal`, or that is better by more than `goal` allows.
    pub fn attempt(
        &mut self,
        search: &mut Search,
        goal: Goal,
        lower: f64,
        has_given_up: bool,
    ) -> bool {
        let (work, nodes) = (search.counts().work, search.task().problem().graph().node_count());
        let wait = HEAD_START.max(EVALUATIONS_TO_WAIT * SLOWDOWN * nodes as u64);
        if nodes > MAX_NODES || !(has_given_up || work >= wait.max(RETRY_FACTOR * self.last)) {
            return false;
        }
        let best = search.incumbent().value();
        if has_given_up && self.failed_at.replace((lower, best)) == Some((lower, best)) {
            return false;
        }
        self.last = work;
        let lowest = |is_finished: bool| {
            let boxes = search.remaining().filter(|one| (one.2 == Cut::Finished) == is_finished);
            let (sides, ..) = boxes.min_by(|a, b| a.1.total_cmp(&b.1))?;
            Some(sides.iter().map(|side| side.mid()).collect())
        };
        let guesses = [search.incumbent().point(), lowest(true), lowest(false)];
        let found = guesses.iter().flatten().filter_map(|guess| prove(search, guess));
        let is_useful =
            |one: &Witness| goal.is_met(lower, one.cost) || !goal.is_met(one.cost, best);
        let useful = found.filter(is_useful).min_by(|a, b| a.cost.total_cmp(&b.cost));
        useful.is_some_and(|witness| search.incumbent().offer(witness.cost, &witness.point))
    }

    /// Proves the bound of a witness again, from the point that was stored for it.
    pub fn restore(search: &mut Search, point: &[f64]) {
        let is_known = point.iter().all(|x| x.is_finite());
        if is_known
            && search.task().problem().graph().node_count() <= MAX_NODES
            && let Some(witness) = prove(search, point)
        {
            search.incumbent().offer(witness.cost, &witness.point);
        }
    }
}

fn prove(search: &mut Search, guess: &[f64]) -> Option<Witness> {
    let mut work = 0;
    let witness = witness_near(search.task(), guess, &mut work);
    search.context().spend(work);
    witness
}
