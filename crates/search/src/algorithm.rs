//! An algorithm as a choice of parts.

use crate::steps::Splitter;
use crate::{Boxes, Context, Order, Step, Task};
use infimum_interval::{Interval, LANES};
use std::sync::Arc;

/// Minimizers are often at round numbers, and one on a cut is searched from both sides. So a cut
/// is at this share of the even distance.
const SKEW: f64 = 0.9713;
/// A side whose ends differ by more than this factor is cut at their geometric mean.
const MANY_ORDERS: f64 = 1e5;

/// Where a batched search bisects `side`: beside its middle, unless it is too narrow to cut.
pub fn cut_of(side: Interval) -> Option<f64> {
    Cutting { sections: 2, fill_lanes: true }.first_cut(side, 2)
}

/// A [`Step`] that can be cloned for another thread.
pub(crate) trait DynStep: Step {
    fn duplicate(&self) -> Box<dyn DynStep>;
}

impl<S: Step + Clone + 'static> DynStep for S {
    fn duplicate(&self) -> Box<dyn DynStep> {
        Box::new(self.clone())
    }
}

pub(crate) type Factory = Arc<dyn Fn(&Task) -> Box<dyn DynStep> + Send + Sync>;

/// How boxes are cut and gathered into batches.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Cutting {
    pub sections: usize,
    pub fill_lanes: bool,
}

impl Cutting {
    /// Intervals that cover `side`: `sections` of them, or fewer if it is very narrow.
    pub fn parts(self, side: Interval, sections: usize) -> impl Iterator<Item = Interval> {
        let mut rest = Some(side);
        (1..=sections).rev().map_while(move |left| {
            let side = rest.take()?;
            let Some(cut) = self.first_cut(side, left).filter(|_| left > 1) else {
                return Some(side);
            };
            let [part, after] = side.split_at(cut);
            rest = Some(after);
            Some(part)
        })
    }

    fn first_cut(self, side: Interval, sections: usize) -> Option<f64> {
        let (lo, hi) = (side.lo(), side.hi());
        let skew = if self.fill_lanes { SKEW } else { 1.0 };
        let cut = match (lo.abs().min(hi.abs()).max(1.0), lo.abs().max(hi.abs())) {
            // Over many orders of magnitude, halve their number.
            (near, far) if self.fill_lanes && far > MANY_ORDERS * near => {
                (near.sqrt() * far.sqrt()).copysign(lo + hi)
            }
            _ => lo + (hi - lo) * (skew / sections as f64),
        };
        if lo < cut && cut < hi { Some(cut) } else { side.cut_point() }
    }
}

/// A branch and bound algorithm: a queue order, the steps that each box goes through, and a way
/// to cut what is left.
///
/// ```
/// use infimum_expr::Problem;
/// use infimum_interval::{Interval, Number};
/// use infimum_search::steps::{Midpoint, Monotonicity, Natural};
/// use infimum_search::{Algorithm, Goal, Order, Search, Task};
///
/// let algorithm = Algorithm::new()
///     .order(Order::Depth)
///     .step(|_| Natural)
///     .step(|_| Midpoint)
///     .step(|_| Monotonicity);
/// let problem = Problem::minimize([Interval::new(0.0, 6.0)], |x| x[0].sin() * x[0])?;
/// let search = Search::solve(Task::new(problem), algorithm, Goal::gap(1e-6));
/// assert!(search.minimum().contains(-4.814_469_889_712_269));
/// # Ok::<(), infimum_expr::ProblemError>(())
/// ```
#[derive(Clone)]
pub struct Algorithm {
    pub(crate) order: Order,
    pub(crate) cutting: Cutting,
    steps: Vec<Factory>,
    splitter: Splitter,
}

impl Default for Algorithm {
    fn default() -> Self {
        Self::new()
    }
}

impl Algorithm {
    /// No steps yet. It takes one box at a time, best bound first, and bisects its widest side.
    pub fn new() -> Self {
        let cutting = Cutting { sections: 2, fill_lanes: false };
        Self { order: Order::BestBound, cutting, steps: Vec::new(), splitter: Splitter::Widest }
    }

    /// Appends a step. `make` builds it for each task.
    #[must_use]
    pub fn step<S: Step + Clone + 'static>(
        mut self,
        make: impl Fn(&Task) -> S + Send + Sync + 'static,
    ) -> Self {
        self.steps.push(Arc::new(move |task| Box::new(make(task))));
        self
    }

    /// Like [`step`](Self::step), but puts it before all the others.
    #[must_use]
    pub fn first_step<S: Step + Clone + 'static>(
        self,
        make: impl Fn(&Task) -> S + Send + Sync + 'static,
    ) -> Self {
        let mut algorithm = self.step(make);
        algorithm.steps.rotate_right(1);
        algorithm
    }

    pub(crate) fn after(mut self, first: Factory) -> Self {
        self.steps.insert(0, first);
        self
    }

    /// Sets which box is taken next.
    #[must_use]
    pub fn order(self, order: Order) -> Self {
        Self { order, ..self }
    }

    /// Sets how the variable to cut is chosen.
    #[must_use]
    pub fn splitter(self, splitter: Splitter) -> Self {
        Self { splitter, ..self }
    }

    /// Sets into how many parts a box is cut, from 2 to [`LANES`].
    #[must_use]
    pub fn sections(mut self, sections: usize) -> Self {
        self.cutting.sections = sections.clamp(2, LANES);
        self
    }

    /// Takes as many boxes at a time as fill the lanes, and cuts a little off the middle. This is
    /// several times faster, and departs slightly from the queue's order.
    #[must_use]
    pub fn batched(mut self) -> Self {
        self.cutting.fill_lanes = true;
        self
    }

    pub(crate) fn build(&self, task: &Task) -> Vec<Box<dyn DynStep>> {
        let splitter: Box<dyn DynStep> = Box::new(self.splitter.build(task));
        let by_upper_end = matches!(self.order, Order::LeastUpperBound | Order::GreatestUpperBound);
        let ranking = by_upper_end.then(|| Box::new(RankByUpperEnd) as Box<dyn DynStep>);
        self.steps.iter().map(|make| make(task)).chain([splitter]).chain(ranking).collect()
    }
}

/// Tells the queue the upper end of the natural extension on each box.
#[derive(Clone)]
struct RankByUpperEnd;

impl Step for RankByUpperEnd {
    fn apply(&mut self, boxes: &mut Boxes, context: &mut Context) {
        boxes.set_typical(context.value(boxes).value().hi());
    }
}

impl std::fmt::Debug for Algorithm {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let mut fields = f.debug_struct("Algorithm");
        fields.field("order", &self.order).field("splitter", &self.splitter).finish_non_exhaustive()
    }
}
