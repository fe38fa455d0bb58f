//! What one thread's steps share: the task, the upper bound, evaluations and counters.

use crate::footprint::BATCH;
use crate::incumbent::Incumbent;
use crate::task::{Finding, Prover, allowed_near};
use crate::{Boxes, Counts, Enclosures, Goal, Task};
use infimum_expr::Evaluator;
use infimum_interval::{Batch, Enclosure, Interval, Mask, Number, Regularity, lanes_of};
use std::any::Any;
use std::sync::Arc;

/// A rule that bounds, shrinks or drops boxes, or looks for a better upper bound.
///
/// Each thread gets its own clone. See [`Boxes`] for what a step must keep true.
pub trait Step: Send {
    /// Works on the lanes of `boxes` that are alive; there is at least one.
    fn apply(&mut self, boxes: &mut Boxes, context: &mut Context);
}

/// One thread's view of a search.
///
/// It evaluates the cost and its derivatives once for each batch of boxes, however many steps
/// ask. Boxes only shrink on their way through the steps, so an earlier evaluation stays valid.
#[derive(Clone, Debug)]
pub struct Context {
    task: Arc<Task>,
    incumbent: Arc<Incumbent>,
    pub(crate) counts: Counts,
    pub(crate) goal: Goal,
    pub(crate) first_order: Enclosures,
    second_order: Option<(Enclosures, u64)>,
    pub(crate) centres: Enclosures,
    centre_sides: Vec<Batch>,
    scalar: Evaluator<Interval>,
    point: Vec<f64>,
    scratch: Scratch,
    /// The bytes that optional storage may take, and those that it does.
    pub(crate) room: usize,
    claimed: usize,
}

/// Storage that is built on first use, and so starts empty in a copy.
#[derive(Debug, Default)]
struct Scratch {
    prover: Option<Box<dyn Prover>>,
    workspaces: Vec<Box<dyn Any + Send + Sync>>,
}

impl Clone for Scratch {
    fn clone(&self) -> Self {
        Self::default()
    }
}

impl Context {
    /// A context outside any search, to try a step in.
    pub fn new(task: Task) -> Self {
        Self::in_search(Arc::new(task), Arc::new(Incumbent::new()))
    }

    pub(crate) fn in_search(task: Arc<Task>, incumbent: Arc<Incumbent>) -> Self {
        Self {
            counts: Counts::default(),
            goal: Goal { absolute: 0.0, relative: 0.0, width: f64::INFINITY },
            first_order: Enclosures::new(task.first_order().tape()),
            second_order: None,
            centres: Enclosures::new(task.first_order().tape()),
            centre_sides: vec![Batch::ZERO; task.dimension()],
            scalar: Evaluator::new(task.value()),
            point: vec![0.0; task.dimension()],
            scratch: Scratch::default(),
            room: usize::MAX,
            claimed: 0,
            task,
            incumbent,
        }
    }

    /// Runs `work` on this thread's one value of type `W`, which `make` builds on first use.
    /// That is how steps share what one of them has computed.
    pub fn with_workspace<W: Any + Send + Sync, R>(
        &mut self,
        make: impl FnOnce(&Task) -> W,
        work: impl FnOnce(&mut W, &mut Self) -> R,
    ) -> R {
        let all = &mut self.scratch.workspaces;
        let found = all.iter().position(|one| one.is::<W>()).map(|index| all.swap_remove(index));
        let mut workspace =
            found.and_then(|one| one.downcast().ok()).unwrap_or_else(|| Box::new(make(&self.task)));
        let result = work(&mut workspace, self);
        self.scratch.workspaces.push(workspace);
        result
    }

    /// Counts `work`, in the [unit](crate::effort) by which steps are paced.
    #[inline]
    pub fn spend(&mut self, work: u64) {
        self.counts.work += work;
    }

    /// The work that this thread has done.
    #[inline]
    pub fn work(&self) -> u64 {
        self.counts.work
    }

    /// When a box needs no more work.
    #[inline]
    pub fn goal(&self) -> Goal {
        self.goal
    }

    pub(crate) fn shared_task(&self) -> Arc<Task> {
        self.task.clone()
    }

    /// Asks for storage that the search can do without, and counts it if there is room.
    pub fn claim(&mut self, bytes: usize) -> bool {
        let fits = self.claimed.saturating_add(bytes) <= self.room;
        self.claimed += if fits { bytes } else { 0 };
        fits
    }

    /// The bytes that can still be [claimed](Self::claim).
    pub fn free_room(&self) -> usize {
        self.room.saturating_sub(self.claimed)
    }

    /// The memory of this thread's tools.
    pub(crate) fn bytes(&self) -> usize {
        self.task.thread_bytes() + self.claimed
    }

    /// Whether a copy of the graph with the second derivatives may fit.
    pub fn has_room_for_hessian(&self) -> bool {
        self.second_order.is_some() || self.claimed + 2 * self.task.shared_bytes() <= self.room
    }

    /// The problem being solved.
    #[inline]
    pub fn task(&self) -> &Task {
        &self.task
    }

    /// The best proved upper bound of the minimum; infinite if there is none yet.
    #[inline]
    pub fn best(&self) -> f64 {
        self.incumbent.value()
    }

    /// The point of the best upper bound.
    pub fn best_point(&self) -> Option<Vec<f64>> {
        self.incumbent.point()
    }

    /// This thread's counters, for a step to add what it evaluates by itself.
    #[inline]
    pub fn counts(&mut self) -> &mut Counts {
        &mut self.counts
    }

    /// Proves an upper bound at the allowed point nearest to `guess`, and says whether it is the
    /// best so far. A point where the cost is not proved defined gives none.
    ///
    /// Under constraints the bound comes from a feasible point that is proved to exist at or near
    /// `guess`, so this also proves a stored best point again.
    pub fn try_point(&mut self, guess: &[f64]) -> bool {
        self.counts.points += 1;
        self.counts.work += 3 * self.task.value_work();
        self.point.copy_from_slice(guess);
        if self.scratch.prover.is_none() {
            self.scratch.prover = self.task.prover();
        }
        if let Some(prover) = &mut self.scratch.prover {
            let (finding, work) = prover.prove(&self.task, &mut self.point);
            self.counts.work += work;
            match finding {
                Finding::Proved(value) => return self.incumbent.offer(value, &self.point),
                Finding::Doubtful(value) => _ = self.doubt(value),
                Finding::Nothing => {}
            }
            return false;
        }
        let value = self.task.value_near(&mut self.point, &mut self.scalar);
        value.is_some_and(|value| self.incumbent.offer(value.hi(), &self.point))
    }

    /// Takes `value` as an upper bound if it is the best so far. It must be proved at `point`.
    pub(crate) fn offer(&self, value: f64, point: &[f64]) -> bool {
        self.incumbent.offer(value, point)
    }

    /// Leaves a user's point that has no proof, for a step that can descend from it.
    pub fn suggest(&self, start: Vec<f64>) {
        *self.incumbent.suggestion() = Some(start);
    }

    /// Takes the point that was [suggested](Self::suggest), if no other step or thread has.
    pub fn take_suggestion(&self) -> Option<Vec<f64>> {
        self.incumbent.suggestion().take()
    }

    /// Notes the cost at a point whose feasibility is in doubt, and returns the least so far.
    pub fn doubt(&self, value: f64) -> f64 {
        self.incumbent.doubt(value)
    }

    /// The lanes whose lower bounds are within the tolerance of the best upper bound.
    pub fn within_tolerance(&self, boxes: &Boxes) -> Mask {
        let (best, lower) = (self.best(), boxes.lower().to_array());
        let met = lanes_of(boxes.alive()).filter(|&lane| self.goal.is_met(lower[lane], best));
        met.fold(0, |lanes, lane| lanes | 1 << lane)
    }

    /// Makes the next requests evaluate on the boxes as they are then.
    #[inline]
    pub fn refresh(&mut self) {
        (self.first_order.computed, self.centres.computed) = (0, 0);
        if let Some((second_order, _)) = &mut self.second_order {
            second_order.computed = 0;
        }
    }

    /// The cost over the boxes.
    pub fn value(&mut self, boxes: &Boxes) -> &Enclosures {
        if self.first_order.extend(boxes.sides(), 1) {
            self.counts.values += u64::from(boxes.alive().count_ones());
            self.counts.work += self.task.value_work();
        }
        &self.first_order
    }

    /// The cost and its gradient over the boxes.
    pub fn gradient(&mut self, boxes: &Boxes) -> &Enclosures {
        self.value(boxes);
        if self.first_order.extend(boxes.sides(), 1 + self.task.dimension()) {
            self.counts.gradients += u64::from(boxes.alive().count_ones());
            self.counts.work += self.task.gradient_work();
        }
        &self.first_order
    }

    /// The cost, its gradient and its Hessian over the boxes, unless the Hessian is too large.
    pub fn hessian(&mut self, boxes: &Boxes) -> Option<&Enclosures> {
        if self.second_order.is_none() {
            let derivatives = self.has_room_for_hessian().then(|| self.task.second_order())?;
            derivatives.hessian_entries()?;
            self.claim(derivatives.tape().slot_count() * BATCH).then_some(())?;
        }
        let tape = self.task.second_order().tape();
        let (enclosures, work) = self
            .second_order
            .get_or_insert_with(|| (Enclosures::new(tape), crate::effort::tape_cost(tape)));
        if enclosures.extend(boxes.sides(), tape.outputs().len()) {
            self.counts.hessians += u64::from(boxes.alive().count_ones());
            self.counts.work += *work;
        }
        Some(enclosures)
    }

    /// What [`hessian`](Self::hessian) last gave.
    pub(crate) fn latest_hessian(&self) -> &Enclosures {
        self.second_order.as_ref().map_or(&self.first_order, |(enclosures, _)| enclosures)
    }

    /// The cost at the centres of the boxes, which are the [`Enclosures::sides`] of the result.
    pub fn centers(&mut self, boxes: &Boxes) -> &Enclosures {
        if self.centres.computed == 0 {
            for (centre, side) in self.centre_sides.iter_mut().zip(boxes.sides()) {
                *centre = Batch::point(side.mid());
            }
            self.centres.extend(&self.centre_sides, 1);
            self.counts.points += u64::from(boxes.alive().count_ones());
            self.counts.work += self.task.value_work();
        }
        &self.centres
    }

    /// The cost and its gradient at the centres of the boxes.
    pub fn center_gradients(&mut self, boxes: &Boxes) -> &Enclosures {
        self.centers(boxes);
        if self.centres.extend(&self.centre_sides, 1 + self.task.dimension()) {
            self.counts.work += self.task.gradient_work();
        }
        &self.centres
    }

    /// The same as [`centers`](Self::centers).
    #[deprecated = "use `centers`"]
    pub fn centres(&mut self, boxes: &Boxes) -> &Enclosures {
        self.centers(boxes)
    }

    /// The same as [`center_gradients`](Self::center_gradients).
    #[deprecated = "use `center_gradients`"]
    pub fn centre_gradients(&mut self, boxes: &Boxes) -> &Enclosures {
        self.center_gradients(boxes)
    }

    /// Looks for a better upper bound at one point of each box in `lanes`.
    pub(crate) fn try_points(&mut self, points: &[Batch], boxes: &mut Boxes, lanes: Mask) {
        // The centres' storage is borrowed, so they must be evaluated anew if they are wanted.
        self.centres.computed = 0;
        self.centres.extend(points, 1);
        self.counts.points += u64::from(lanes.count_ones());
        self.counts.work += self.task.value_work();
        self.try_evaluated(boxes, lanes);
        self.centres.computed = 0;
    }

    /// Proves a bound at the lowest of the points just evaluated, if it may beat the best.
    pub(crate) fn try_evaluated(&mut self, boxes: &mut Boxes, lanes: Mask) {
        let value = *self.centres.value();
        let estimates = value.hi().min(value.mid().max(value.lo() + value.width() * 0.5));
        boxes.note_points(self.centres.sides(), estimates, lanes);
        let (estimates, best) = (estimates.to_array(), self.best());
        let defined = self.centres.regularity().at_least(Regularity::Defined);
        // Scalar intervals are tighter, and may prove a point on a domain edge defined after all.
        for group in [defined, !defined] {
            let below = lanes_of(lanes & group).filter(|&lane| estimates[lane] < best);
            if let Some(lane) = below.min_by(|&a, &b| estimates[a].total_cmp(&estimates[b])) {
                let sides = self.centres.sides().iter();
                self.try_point(&sides.map(|side| side.lo().as_array()[lane]).collect::<Vec<f64>>());
            }
        }
        boxes.raise(boxes.lower(), self.best());
    }

    /// How wide rounding alone makes a batch's enclosure of the cost at the best point.
    pub fn rounding_noise(&self) -> f64 {
        let Some(point) = self.best_point() else { return 0.0 };
        let near = |(variable, &x)| Batch::constant(allowed_near(variable, x));
        let inputs: Vec<Batch> = self.task.variables().iter().zip(&point).map(near).collect();
        let value = self.task.value().eval(&inputs)[0];
        if value.bounded_lanes() == 0 { 0.0 } else { value.lane(0).width() }
    }
}
