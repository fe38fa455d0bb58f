//! One search at a fixed width, in slices.

use crate::grid::Grid;
use crate::limits::{Limit, Limits};
use crate::set::{MAX_DENSE, Set};
use crate::step::algorithm;
use crate::store::Store;
use infimum_expr::Problem;
use infimum_interval::{Interval, LANES};
use infimum_search::effort::MILLISECOND;
use infimum_search::{Goal, Pace, Search, Task};
use std::sync::{Arc, Mutex, PoisonError};

/// Further threads start after the first slice. The others are short, since the time that the
/// report needs is estimated between them.
const FIRST_SLICE: u64 = MILLISECOND;
const SLICE: u64 = 10 * MILLISECOND;
/// What the engine keeps for a box in its queue, beside the sides.
const QUEUED_BYTES: usize = 200;

/// The boxes and the work after which a search gives up, without that being a [`Limit`].
#[derive(Clone, Copy, Debug)]
pub(crate) struct Effort {
    pub boxes: u64,
    pub work: u64,
}

impl Effort {
    pub const ANY: Self = Self { boxes: u64::MAX, work: u64::MAX };
}

/// What a search leaves. Its boxes cover the points of the set in the domain.
pub(crate) struct Outcome {
    pub store: Store,
    pub grid: Grid,
    /// Whether no box is left to cut.
    pub is_finished: bool,
    pub spent: Effort,
}

impl Outcome {
    /// The paving whose one box is the domain, unless that is empty.
    pub fn trivial(domain: &[Interval], grid: Grid) -> Self {
        let is_empty = domain.iter().any(|side| side.is_empty());
        let boundary = if is_empty { Vec::new() } else { domain.to_vec() };
        let (store, spent) = (Store { boundary, ..Store::default() }, Effort { boxes: 0, work: 0 });
        Self { store, grid, is_finished: is_empty, spent }
    }
}

/// Paves the part of `set` in `domain`, the widest boxes first.
pub(crate) fn pave(
    set: &Arc<Set>,
    domain: &[Interval],
    grid: Grid,
    effort: Effort,
    limits: &mut Limits,
) -> Outcome {
    let task = || Problem::over(domain).ok().map(Task::new);
    let Some(task) = limits.reached.is_none().then(|| limits.guard(task)).flatten().flatten()
    else {
        return Outcome::trivial(domain, grid);
    };
    let shared: Arc<Mutex<Store>> = Arc::default();
    let store = || shared.lock().unwrap_or_else(PoisonError::into_inner);
    let mut search = Search::new(task, Arc::new(algorithm(set, &grid, &shared).into()));
    let (dimension, before) = (set.dimension(), limits.boxes);
    let box_bytes = dimension * size_of::<Interval>();
    // A box leaves at most two slabs for each variable, and itself with its open conditions.
    let slabs = if dimension > MAX_DENSE { 0 } else { 2 * dimension };
    // Along an inexact bound, the slabs or as many slivers are queued too.
    let queued = if set.inexact.is_empty() { 1 } else { slabs + 1 };
    let most_bytes = (slabs + 2) * box_bytes + queued * QUEUED_BYTES + 8 * set.conditions.len();
    let (mut work, mut queue_bytes) = (FIRST_SLICE, 0);
    while search.waiting() > 0 {
        let (counts, waiting) = (search.counts(), search.waiting());
        let (sides, bytes) = {
            let store = store();
            (store.sides() + waiting * dimension, store.bytes() + waiting * box_bytes)
        };
        // The queue keeps the memory of its greatest size, and its boxes are copied at the end.
        queue_bytes = search.bytes().max(queue_bytes);
        let room = (limits.memory.saturating_sub(bytes + queue_bytes) / most_bytes) as u64;
        // A step may pass its room by the parts of its boxes. The first box always fits.
        let is_full = counts.boxes > 0 && room < (2 * LANES * LANES * limits.threads) as u64;
        let allowed = limits.max_boxes.saturating_sub(limits.boxes);
        let stop = limits.stop.clone().earlier(limits.time_per_side.mul_f64(sides as f64));
        limits.reached = (stop.due().map(Limit::of))
            .or((is_full || search.is_out_of_memory()).then_some(Limit::Memory))
            .or((allowed == 0).then_some(Limit::Boxes));
        if limits.reached.is_some() || counts.boxes >= effort.boxes || counts.work >= effort.work {
            break;
        }
        let boxes = (room / 2).max(1).min(allowed).min(effort.boxes - counts.boxes);
        search.advance(
            Goal::gap(0.0),
            &Pace { work, boxes, threads: limits.threads, ..Pace::unlimited(&stop) },
        );
        (limits.boxes, work) = (before + search.counts().boxes, SLICE);
    }
    let (mut store, counts) = (std::mem::take(&mut *store()), search.counts());
    search.remaining().for_each(|(sides, ..)| store.boundary.extend_from_slice(sides));
    let spent = Effort { boxes: counts.boxes, work: counts.work };
    Outcome { store, grid, is_finished: search.waiting() == 0, spent }
}
