//! The depth-first search over one block, shared between threads.

use super::clusters::Clusters;
use super::network::Network;
use super::worker::{Outcome, Worker};
use super::{Limit, Stop, Tolerance};
use crate::System;
use infimum_interval::{Interval, IntervalBox};
use std::sync::{Condvar, Mutex, MutexGuard, PoisonError};

/// A search that ends within this many boxes starts no thread.
const BOXES_ALONE: u64 = 16;

/// How many promising boxes a thread cuts although a cluster could absorb them.
const REPRIEVES: usize = 200_000;

/// Boxes that together hold every root.
#[derive(Default)]
pub(super) struct Findings {
    /// Each holds exactly one root of the equations. One root may be here more than once.
    pub roots: Vec<IntervalBox>,
    pub undecided: Vec<IntervalBox>,
}

#[derive(Default)]
struct State {
    /// Each box with its depth.
    pending: Vec<(Vec<Interval>, usize)>,
    busy: usize,
    waiting: usize,
    roots: Vec<IntervalBox>,
    clusters: Clusters,
}

pub(super) struct Search<'a> {
    pub network: &'a Network,
    pub system: &'a System,
    pub tolerance: Tolerance,
    pub stop: &'a Stop,
}

struct Shared {
    state: Mutex<State>,
    changed: Condvar,
}

/// Marks a box as being examined. It also ends with a panic, which must not leave others waiting.
struct Busy<'a>(&'a Shared);

impl Drop for Busy<'_> {
    fn drop(&mut self) {
        let mut state = self.0.lock();
        state.busy -= 1;
        if state.waiting > 0 {
            self.0.changed.notify_all();
        }
    }
}

impl Shared {
    fn lock(&self) -> MutexGuard<'_, State> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn take(&self, stop: &Stop) -> Option<(Vec<Interval>, usize, Busy<'_>)> {
        let mut state = self.lock();
        while state.pending.is_empty() && state.busy > 0 {
            state.waiting += 1;
            state = self.changed.wait(state).unwrap_or_else(PoisonError::into_inner);
            state.waiting -= 1;
        }
        if state.pending.is_empty() {
            return None;
        }
        if state.roots.len() + state.clusters.len() >= stop.max_roots {
            stop.halt(Limit::Roots);
        } else if state.roots.len() + state.clusters.len() + state.pending.len() > stop.max_stored {
            stop.halt(Limit::Memory);
        }
        let (region, depth) = stop.goes_on().then(|| state.pending.pop())??;
        stop.count_box();
        state.busy += 1;
        Some((region, depth, Busy(self)))
    }
}

impl Search<'_> {
    pub fn run(&self, domain: &[Interval], threads: usize) -> Findings {
        let state = State { pending: vec![(domain.to_vec(), 0)], ..State::default() };
        let shared = Shared { state: Mutex::new(state), changed: Condvar::new() };
        let worker = || Worker::new(self.network, self.system, self.tolerance, self.stop);
        let Some(mut first) = self.stop.guard(worker) else {
            return Findings { roots: Vec::new(), undecided: vec![domain.into()] };
        };
        self.work(&shared, &mut first, BOXES_ALONE);
        if !shared.lock().pending.is_empty() {
            std::thread::scope(|scope| {
                for _ in 1..threads {
                    // If the system has no thread or memory to spare, the others do its share.
                    let help = || {
                        if let Ok(mut own) = self.stop.outer.guard(worker) {
                            self.work(&shared, &mut own, u64::MAX);
                        }
                    };
                    let _ = std::thread::Builder::new().spawn_scoped(scope, help);
                }
                self.work(&shared, &mut first, u64::MAX);
            });
        }
        let state = std::mem::take(&mut *shared.lock());
        let unsearched = state.pending.into_iter().map(|(region, _)| region.into());
        Findings {
            roots: state.roots,
            undecided: state.clusters.into_hulls().chain(unsearched).collect(),
        }
    }

    fn work(&self, shared: &Shared, worker: &mut Worker, boxes: u64) {
        let mut reprieves = 0..REPRIEVES;
        for _ in 0..boxes {
            let Some((region, depth, _busy)) = shared.take(self.stop) else { return };
            let outcome = self.stop.guard(|| worker.examine(region.clone(), depth));
            match outcome.unwrap_or(Outcome::Open(region, None)) {
                Outcome::NoRoot => {}
                Outcome::Root(root) => shared.lock().roots.push(root.into()),
                Outcome::Open(region, None) => shared.lock().clusters.insert(region),
                Outcome::Open(region, Some(mut halves)) => {
                    let is_futile = shared.lock().clusters.would_absorb(&region);
                    if is_futile
                        && !(self.stop.guard(|| is_promising(&mut worker.system, &region))
                            == Some(true)
                            && reprieves.next().is_some())
                    {
                        shared.lock().clusters.insert(region);
                        continue;
                    }
                    // The half nearer to 0 goes first, since overflow settles nothing far out.
                    let distance =
                        |half: &[Interval]| half.iter().map(|side| side.mig()).sum::<f64>();
                    if distance(&halves[0]) <= distance(&halves[1]) {
                        halves.reverse();
                    }
                    shared.lock().pending.extend(halves.map(|half| (half, depth + 1)));
                }
            }
        }
    }
}

/// Whether further cuts are likely to empty the box, or to prove a regular root in it.
fn is_promising(system: &mut System, region: &[Interval]) -> bool {
    system.seems_rootless(region)
        || system
            .verify_near(&IntervalBox::from(region).mid())
            .is_some_and(|root| root.overlaps(region))
}
