//! The counters of Kearfott's section 5.

use infimum_interval::lanes_of;
use infimum_search::{Boxes, Context, Step};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

/// Those of Kearfott's counters that [`Counts`](infimum_search::Counts) lacks. His NBIS is its `cuts`, and
/// his NPHI its `values` and `points`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Counters {
    /// DM: the most boxes in the list at once, without those above the best upper bound.
    pub longest_list: u64,
    /// NFT: boxes that were peeled or given to the interval Newton method.
    pub newton_calls: u64,
    /// NGCR: components of the reduced gradient that were enclosed over a box.
    pub range_components: u64,
    /// NJR: rows of the reduced Hessian that were enclosed over a box.
    pub hessian_rows: u64,
    /// NGCN: components of the reduced gradient that Gauss-Seidel used. As in Kearfott's figures,
    /// all count once for each sweep, and again for each row that is solved.
    pub newton_components: u64,
    /// Rows of a sweep for which a preconditioner was found.
    pub rows_solved: u64,
}

/// Collects the [`Counters`] of one search by [`kearfott_counted`](crate::kearfott_counted).
/// Its clones share them.
#[derive(Clone, Debug, Default)]
pub struct Tally(Arc<Mutex<State>>);

#[derive(Debug, Default)]
struct State {
    counters: Counters,
    /// The lower bound of each box in the list.
    bounds: Vec<f64>,
}

impl Tally {
    /// The counts so far.
    pub fn counters(&self) -> Counters {
        self.state().counters
    }

    fn state(&self) -> MutexGuard<'_, State> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub(super) fn add(&self, more: Counters) {
        let counters = &mut self.state().counters;
        counters.newton_calls += more.newton_calls;
        counters.range_components += more.range_components;
        counters.hessian_rows += more.hessian_rows;
        counters.newton_components += more.newton_components;
        counters.rows_solved += more.rows_solved;
    }

    /// The first step: the boxes are the parts of one that left the list, and have its bound.
    pub(crate) fn on_taking(&self) -> impl Step + Clone + Sync + use<> {
        Census(self.clone(), |state, boxes, _| {
            let taken = boxes.lower().as_array()[0];
            if let Some(index) = state.bounds.iter().position(|&bound| bound == taken) {
                state.bounds.swap_remove(index);
            }
        })
    }

    /// The last step: the boxes that are left enter the list.
    pub(crate) fn on_storing(&self) -> impl Step + Clone + Sync + use<> {
        Census(self.clone(), |State { counters, bounds }, boxes, best| {
            bounds.extend(lanes_of(boxes.alive()).map(|lane| boxes.lower().as_array()[lane]));
            bounds.extend(boxes.spawned().iter().map(|piece| piece.lower));
            bounds.retain(|&bound| bound <= best);
            counters.longest_list = counters.longest_list.max(bounds.len() as u64);
        })
    }
}

#[derive(Clone)]
struct Census(Tally, fn(&mut State, &Boxes, f64));

impl Step for Census {
    fn apply(&mut self, boxes: &mut Boxes, context: &mut Context) {
        let mut state = self.0.state();
        context.spend(state.bounds.len() as u64 / 4);
        self.1(&mut state, boxes, context.best());
    }
}
