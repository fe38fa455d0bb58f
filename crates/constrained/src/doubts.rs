//! Ending a search that only a proof of feasibility could finish.

use crate::descent::descend_inside;
use crate::propagation::narrower;
use crate::workspace::{Rule, Workspace};
use infimum_interval::lanes_of;
use infimum_search::effort::MILLISECOND;
use infimum_search::{Boxes, Context};

/// Once a point is in doubt, the search goes on to this many times its work, and this much more.
const FACTOR: u64 = 4;
const PATIENCE: u64 = 100 * MILLISECOND;
/// A box whose integers are not all fixed waits this many times as long.
const INTEGER_PATIENCE: u64 = 30;
/// So many boxes get a descent of their own before they are given up, and then ever fewer.
const LAST_DESCENTS: u64 = 4;
/// Cutting a side that is this many times smaller than its ends, or this narrow, decides nothing.
const RELATIVELY_TINY: f64 = 1e12;
const TINY: f64 = 1e-100;

/// Stops work on the boxes that only a proof of feasibility could settle, once there has been
/// time to find one. They stay in the answer, so it has no conditions.
#[derive(Clone, Debug, Default)]
pub(crate) struct GiveUp {
    /// The work done when a point was first seen to be in doubt.
    doubted_since: Option<u64>,
    /// How many batches have had hopeless boxes.
    batches: u64,
}

impl Rule for GiveUp {
    fn apply(&mut self, boxes: &mut Boxes, workspace: &mut Workspace, context: &mut Context) {
        let (lower, goal) = (boxes.lower().to_array(), context.goal());
        let open = boxes.alive() & !context.within_tolerance(boxes);
        let wide = boxes.sides().iter().fold(0, |wide, side| {
            wide | narrower(side.mag(), side.width(), RELATIVELY_TINY)
                & narrower(TINY.into(), side.width(), 1.0)
        });
        for lane in lanes_of(open & !wide & boxes.bounded()) {
            let cost = workspace.jacobian.values.output(workspace.constraints.cost()).lane(lane);
            if goal.is_met(cost.lo(), cost.hi()) && !context.try_point(&boxes.lane(lane).mid()) {
                context.doubt(cost.hi());
            }
        }
        let (doubt, work) = (context.doubt(f64::INFINITY), context.work());
        let in_doubt = doubt < context.best() && !goal.is_met(doubt, context.best());
        self.doubted_since = in_doubt.then(|| self.doubted_since.unwrap_or(work));
        let waited = self.doubted_since.map_or(0, |since| work / (FACTOR * since + PATIENCE));
        if waited > 0 {
            // Other values of the integers may lead to as good a point that has a proof.
            let is_whole = |lane: usize| {
                let is_fixed = |&index: &usize| boxes.sides()[index].lane(lane).is_point();
                waited >= INTEGER_PATIENCE || workspace.constraints.integers.iter().all(is_fixed)
            };
            let hopeless =
                lanes_of(open).filter(|&lane| goal.is_met(lower[lane], doubt) && is_whole(lane));
            let hopeless = hopeless.fold(0, |lanes, lane| lanes | 1 << lane);
            let Some(lane) = lanes_of(hopeless).next() else { return };
            self.batches += 1;
            let is_due = self.batches <= LAST_DESCENTS || self.batches.is_power_of_two();
            if !(is_due && descend_inside(&boxes.lane(lane).mid(), context)) {
                boxes.finish(hopeless);
            }
        }
    }
}
