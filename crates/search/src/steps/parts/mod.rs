//! Bounds that take each part in one inner quantity as a function of one variable.

mod points;
mod rules;
mod trouble;

use super::Adaptive;
use crate::effort::MILLISECOND;
use crate::footprint::BATCH;
use crate::{Boxes, Context, Step};
use infimum_interval::{Mask, lanes_of};
use rules::Rules;
use trouble::Trouble;

/// The analysis waits for this much work, and for this much for each node of the graph. It then
/// takes a few percent of the time so far.
const ANALYSIS_DELAY: u64 = MILLISECOND;
const DELAY_PER_NODE: u64 = 2000;
/// In a larger graph, a few functions with tables would change little.
const MAX_NODES: usize = 200_000;
/// The tables wait for this much work for each operation of their functions, which is several
/// times what they take.
const TABLE_DELAY: u64 = MILLISECOND / 2;
/// After this many batches with an open box at a singularity, this share of the delays is enough.
const TROUBLED_BATCHES: u32 = 16;
const HASTE: u64 = 16;
/// The memory of a function's table.
const TABLE_BYTES: usize = 128 << 10;
/// How many boxes' work it saves to remove a box.
const WORTH: f64 = 16.0;
const SECOND_WORTH: f64 = 2.0;

/// Finds the parts of the formulas that depend on one inner quantity, such as `x/y + y/x`, and takes
/// each one's range from a table that has series at singular points and at infinity. With those
/// ranges it bounds the cost, runs HC4-Revise on `f ≤ best` and on the constraints, and proves upper
/// bounds where cancellation spoils plain intervals.
///
/// It has no conditions, but that the boxes lie in the domain. It starts once the search has run for
/// a while or has met a singularity, and is skipped while it removes few boxes for its work.
#[derive(Clone, Debug)]
pub struct Parts {
    with_quadratic: bool,
    is_eager: bool,
    troubled_batches: u32,
    /// Built when it is due. It is `Some(None)` if there are no parts, or no room for them.
    rules: Option<Option<Adaptive<Rules>>>,
}

impl Parts {
    /// `with_quadratic` adds the convex quadratic bound, with each part as one function.
    pub fn new(with_quadratic: bool) -> Self {
        Self { with_quadratic, is_eager: false, troubled_batches: 0, rules: None }
    }

    /// Starts with the first batch.
    #[must_use]
    pub fn at_once(self) -> Self {
        Self { is_eager: true, ..self }
    }

    /// `None` while it is too early.
    fn build(&mut self, boxes: &Boxes, context: &mut Context) -> Option<Option<Adaptive<Rules>>> {
        let (task, trouble) = (context.shared_task(), Trouble::of(boxes, context));
        self.troubled_batches += u32::from(trouble >= Trouble::Singular);
        let is_urgent = self.is_eager || trouble == Trouble::LastChance;
        let haste = if self.troubled_batches >= TROUBLED_BATCHES { HASTE } else { 1 };
        let work = context.work().saturating_mul(haste);
        let is_due = |delay: u64| is_urgent || work >= delay;
        let nodes = task.problem().graph().node_count();
        is_due(ANALYSIS_DELAY.max(DELAY_PER_NODE * nodes as u64)).then_some(())?;
        let fits = nodes <= MAX_NODES && context.free_room() >= 4 * task.shared_bytes();
        let Some(composition) = fits.then(|| task.composition()).flatten() else {
            return Some(None);
        };
        let functions = composition.functions();
        let operations: usize = functions.iter().map(|function| function.tape().prefix(1)).sum();
        is_due(TABLE_DELAY * operations as u64).then_some(())?;
        let slots: usize = functions.iter().map(|function| function.tape().slot_count()).sum();
        let batches =
            2 * composition.tape().slot_count() + 8 * composition.parts().len() + 4 * slots;
        let bytes = task.shared_bytes() + batches * BATCH + functions.len() * TABLE_BYTES;
        let rules = || Adaptive::new(Rules::new(&task, composition, self.with_quadratic), WORTH);
        Some(context.claim(bytes).then(rules))
    }
}

impl Step for Parts {
    fn apply(&mut self, boxes: &mut Boxes, context: &mut Context) {
        if self.rules.is_none() {
            self.rules = self.build(boxes, context);
        }
        let Some(Some(rules)) = &mut self.rules else { return };
        // While boxes are narrowed for the answer, a pause would leave stray ones behind.
        let is_narrowing = context.goal().width.is_finite();
        let trouble = Trouble::of(boxes, context);
        match self.is_eager || is_narrowing || trouble >= Trouble::NoBound {
            true => rules.step_mut().apply(boxes, context),
            false => rules.apply(boxes, context),
        }
        // A series may be poor, so the growth bound has its turn before cutting ends.
        if trouble == Trouble::LastChance {
            boxes.tabulated = 0;
        }
    }
}

/// A paced quadratic bound on the cost as it was written. After the one on the parts, it must
/// remove more for its work, and chooses the cut only where its bound is the better one.
#[derive(Clone, Debug)]
pub(crate) struct SecondOpinion<S>(pub Adaptive<S>);

impl<S: Step> Step for SecondOpinion<S> {
    fn apply(&mut self, boxes: &mut Boxes, context: &mut Context) {
        if !boxes.has_quadratic {
            return self.0.apply(boxes, context);
        }
        let (lower, preferred) = (boxes.lower(), boxes.preferred);
        self.0.apply_at_worth(SECOND_WORTH, boxes, context);
        let unraised = boxes.lower().simd_le(lower).to_bitmask() as Mask;
        for lane in lanes_of(unraised) {
            boxes.preferred[lane] = preferred[lane].or(boxes.preferred[lane]);
        }
    }
}

#[cfg(test)]
mod tests {
    use crate::{Algorithm, Goal, Pace, Search, Task};
    use infimum_expr::{Problem, Stop};
    use infimum_interval::{Interval, Number};
    use std::sync::Arc;

    #[test]
    fn the_growth_bound_gets_the_boxes_that_a_table_leaves_open() {
        // The series at y/x = 0 loses the sign of the first term, which grows without bound there.
        let domain = [Interval::new(-1.0, 1.0), Interval::new(0.0, 4.0)];
        let problem = Problem::minimize(domain, |v| {
            let (x, y) = (v[0], v[1]);
            let ratio = (y.sqr() / x.sqr() - (x / y * -1.386).exp()) / (x / y);
            let root = ratio.abs().pow(&Number::exact(0.3));
            root.powi(4) * 7.0 + x.powi(3) * 16.0 + ((x + y).sqr() * 4.0).cos()
        });
        let (task, stop) = (Task::new(problem.unwrap()), Stop::new());
        let mut search = Search::new(task, Arc::new(Algorithm::standard(None).into()));
        search.advance(Goal::gap(1e-6), &Pace { boxes: 20_000, ..Pace::unlimited(&stop) });
        let minimum = search.minimum();
        assert!(minimum.width() < 1e-4 && minimum.contains(-15.686_765_762_443_28), "{minimum:?}");
    }
}
