//! The search loop of one thread: take boxes, cut them, run the steps, keep what is left.

use super::queue::{Queue, Slot};
use crate::algorithm::{Cutting, DynStep};
use crate::piece::{Cut, Label};
use crate::{Algorithm, Boxes, Context, Counts, Discarded, Goal, Reason};
use infimum_interval::{Enclosure, Interval, IntervalBox, LANES, Lanes, Mask, lanes_of};

/// A longer record of discarded boxes would not fit in a picture.
const MAX_TRACE: usize = 200_000;
/// The work of taking and storing a batch, and the further work for each variable.
const BATCH_WORK: u64 = 100;
const SIDE_WORK: u64 = 10;

pub(super) struct Worker {
    pub queue: Queue,
    pub trace: Trace,
    pub out_of_memory: bool,
    pub tools: Option<Box<Tools>>,
    /// What was counted, while there is no context to hold it.
    counts: Counts,
}

/// The storage of one thread's steps. It holds no box between batches, so it can be built anew.
pub(super) struct Tools {
    pub context: Context,
    pub steps: Vec<Box<dyn DynStep>>,
    cutting: Cutting,
    boxes: Boxes,
    parents: Vec<Slot>,
    /// The lanes whose boxes are in no queue, and lower bounds for them as they were loaded.
    in_flight: (Mask, Lanes),
}

/// The boxes that were dropped, if they are wanted.
pub(super) struct Trace(pub Option<Vec<Discarded>>);

impl Trace {
    pub fn record(&mut self, reason: Reason, sides: impl FnOnce() -> IntervalBox) {
        if let Some(trace) = self.0.as_mut().filter(|trace| trace.len() < MAX_TRACE) {
            trace.push(Discarded { sides: sides(), reason });
        }
    }
}

impl Worker {
    pub fn new(queue: Queue, trace: Trace) -> Self {
        Self { queue, trace, out_of_memory: false, tools: None, counts: Counts::default() }
    }

    /// A worker for another thread, with no boxes, no tools and nothing counted yet.
    pub fn companion(&self) -> Self {
        Self::new(self.queue.emptied(), Trace(self.trace.0.as_ref().map(|_| Vec::new())))
    }

    pub fn counts(&self) -> Counts {
        self.tools.as_ref().map_or(self.counts, |tools| tools.context.counts)
    }

    pub fn equip(&mut self, mut tools: Tools) {
        tools.context.counts = self.counts();
        self.tools = Some(Box::new(tools));
    }

    pub fn unequip(&mut self) {
        self.counts = self.counts();
        self.tools = None;
    }

    /// With fewer boxes waiting, giving half away would leave lanes empty.
    pub fn enough_to_share(&self) -> usize {
        if self.tools.as_ref().is_some_and(|tools| tools.cutting.fill_lanes) { LANES } else { 2 }
    }

    pub fn purge(&mut self, best: f64) {
        let trace = &mut self.trace;
        self.queue.purge(best, |sides| trace.record(Reason::Bound, || sides.into()));
    }

    /// Whether some box is neither above `best` nor good enough for `goal`.
    pub fn needs_work(&mut self, goal: &Goal, best: f64) -> bool {
        let dropped = |sides: &[Interval]| self.trace.record(Reason::Bound, || sides.into());
        self.queue.pop(goal, best, dropped).map(|slot| self.queue.enqueue(slot)).is_some()
    }

    /// Works on one batch of at most `room` boxes. Returns false if no box needs work.
    pub fn work(&mut self, goal: &Goal, room: usize) -> bool {
        let Self { queue, trace, tools: Some(tools), .. } = self else { return false };
        let loaded = tools.load(queue, trace, goal, room.min(LANES));
        if loaded == 0 {
            return false;
        }
        tools.apply_steps(loaded, goal);
        tools.record(trace, loaded);
        tools.store(queue);
        true
    }

    /// After a step was broken off, queues its boxes again as they were loaded, and discards the
    /// tools, which may be in any state.
    pub fn recover(&mut self) {
        if let Some(tools) = &self.tools
            && let (lanes @ 1.., bounds) = tools.in_flight
        {
            for lane in lanes_of(lanes) {
                let (lower, depth) = (bounds.as_array()[lane], tools.boxes.depths[lane]);
                let label = Label { lower, typical: 0.0, depth, cut: Cut::Whole };
                self.queue.push(label, |variable| tools.boxes.loaded[variable].lane(lane));
            }
            self.unequip();
        }
    }
}

impl Tools {
    pub fn new(context: Context, algorithm: &Algorithm) -> Self {
        let steps = algorithm.build(context.task());
        Self::with_steps(context, steps, algorithm.cutting)
    }

    fn with_steps(context: Context, steps: Vec<Box<dyn DynStep>>, cutting: Cutting) -> Self {
        let boxes = Boxes::new(context.task().dimension());
        Self { context, steps, cutting, boxes, parents: Vec::new(), in_flight: (0, Lanes::ZERO) }
    }

    /// A copy for another thread.
    pub fn fork(&self) -> Self {
        let steps = self.steps.iter().map(|step| step.duplicate()).collect();
        Self::with_steps(self.context.clone(), steps, self.cutting)
    }

    fn apply_steps(&mut self, loaded: Mask, goal: &Goal) {
        self.context.counts.boxes += u64::from(loaded.count_ones());
        self.context.counts.work += BATCH_WORK + SIDE_WORK * self.boxes.sides().len() as u64;
        self.context.refresh();
        self.context.goal = *goal;
        for step in &mut self.steps {
            if self.boxes.alive() != 0 {
                // Once a part is split off, later bounds hold only for the rest.
                if self.boxes.spawned.is_empty() {
                    self.in_flight = (loaded, self.boxes.lower());
                }
                step.apply(&mut self.boxes, &mut self.context);
            }
        }
        self.in_flight.0 = 0;
    }

    /// Fills the lanes with the parts of the next boxes.
    fn load(&mut self, queue: &mut Queue, trace: &mut Trace, goal: &Goal, room: usize) -> Mask {
        let Cutting { sections, fill_lanes } = self.cutting;
        let best = self.context.best();
        let (mut whole, mut cut) = (0, 0);
        while self.parents.is_empty() || (fill_lanes && whole + (cut + 1) * sections <= room) {
            let dropped = |sides: &[Interval]| trace.record(Reason::Bound, || sides.into());
            let Some(slot) = queue.pop(goal, best, dropped) else { break };
            match queue.label(slot).cut {
                Cut::Along(_) => cut += 1,
                _ => whole += 1,
            }
            self.parents.push(slot);
        }
        // Spare lanes cost nothing, so few boxes are cut into more parts.
        let sections = match fill_lanes && cut > 0 {
            true => sections.max(room.saturating_sub(whole) / cut),
            false => sections,
        };
        self.context.counts.cuts += cut as u64;
        self.boxes.clear();
        for slot in self.parents.drain(..) {
            let note = queue.take_note(slot);
            let (sides, label) = (queue.sides(slot), queue.label(slot));
            if let Cut::Along(variable) = label.cut {
                let variable = variable as usize;
                for part in self.cutting.parts(sides[variable], sections) {
                    let lane = self.boxes.load(sides, label.lower, label.depth + 1);
                    self.boxes.set_side(lane, variable, part);
                    self.boxes.notes[lane] = None;
                }
            } else {
                let lane = self.boxes.load(sides, label.lower, label.depth);
                self.boxes.notes[lane] = note;
            }
            queue.release(slot);
        }
        self.boxes.seal();
        self.boxes.kept()
    }

    fn record(&self, trace: &mut Trace, loaded: Mask) {
        if trace.0.is_none() {
            return;
        }
        let boxes = &self.boxes;
        let pairs = boxes.loaded.iter().zip(boxes.sides());
        let unchanged = pairs.fold(boxes.kept(), |same, (old, new)| same & old.subset_lanes(new));
        for lane in lanes_of(loaded & !unchanged) {
            let sides = || boxes.loaded.iter().map(|side| side.lane(lane)).collect();
            trace.record(boxes.reasons[lane], sides);
        }
    }

    fn store(&mut self, queue: &mut Queue) {
        let boxes = &mut self.boxes;
        for lane in lanes_of(boxes.kept()) {
            let label = Label {
                lower: boxes.lower().as_array()[lane],
                typical: (boxes.typical.as_array()[lane] as f32).min(f32::INFINITY),
                depth: boxes.depths[lane],
                cut: boxes.cuts[lane].unwrap_or(Cut::Finished),
            };
            debug_assert!(boxes.sides().iter().all(|side| !side.lane(lane).is_empty()));
            queue.push(label, |variable| boxes.sides()[variable].lane(lane));
        }
        let mut notes = boxes.spawned_notes.drain(..);
        boxes
            .spawned
            .drain(..)
            .for_each(|piece| queue.push_parcel((piece, notes.next().flatten())));
    }
}
