//! The boxes that a step works on, one in each lane.

use crate::piece::{Cut, Note, Piece};
use infimum_interval::{
    Batch, Enclosure, Interval, IntervalBox, LANES, Lanes, Mask, Number, lanes_of,
};

/// Why a box, or a part of one, holds no global minimizer.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Reason {
    /// Its lower bound is above the best upper bound.
    Bound,
    /// The objective is undefined on it, or a constraint fails.
    Infeasible,
    /// The objective falls toward another box.
    Monotonicity,
    /// The objective is concave along some variable.
    Concavity,
    /// The gradient has no zero in it.
    Newton,
    /// The box was replaced by smaller ones that hold all its minimizers.
    Contraction,
}

/// A box that left the search, whole or in part.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Discarded {
    /// The box.
    pub sides: IntervalBox,
    /// The test that removed it. After [`Reason::Contraction`] a part of it stayed.
    pub reason: Reason,
}

/// Up to [`LANES`] boxes on their way through the steps of an algorithm.
///
/// Steps keep two things true. Every global minimizer stays in some box. And the least of the
/// lower bounds is not above the infimum, even where no point attains it.
#[derive(Clone, Debug)]
pub struct Boxes {
    sides: Vec<Batch>,
    /// The sides as they came from the queue.
    pub(crate) loaded: Vec<Batch>,
    lower: Lanes,
    /// The lower bounds that they came with.
    pub(crate) inherited: Lanes,
    /// A typical value of the cost, which orders boxes that have equal lower bounds.
    pub(crate) typical: Lanes,
    /// Where the cost is `typical`.
    pub(crate) points: Vec<Lanes>,
    /// A variable that the splitter takes if it can.
    pub(crate) preferred: [Option<usize>; LANES],
    /// The lanes in which a table has bounded each operation that may be singular, and is relied on.
    pub(crate) tabulated: Mask,
    /// Whether the quadratic bound on the cost's parts has run on these boxes.
    pub(crate) has_quadratic: bool,
    alive: Mask,
    bounded: Mask,
    finished: Mask,
    pub(crate) depths: [u32; LANES],
    pub(crate) cuts: [Option<Cut>; LANES],
    pub(crate) reasons: [Reason; LANES],
    pub(crate) spawned: Vec<Piece>,
    /// The notes of the first spawned boxes.
    pub(crate) spawned_notes: Vec<Option<Note>>,
    pub(crate) notes: [Option<Note>; LANES],
}

impl Boxes {
    /// One box, to try a step on.
    pub fn single(sides: &[Interval]) -> Self {
        let mut boxes = Self::new(sides.len());
        boxes.load(sides, f64::NEG_INFINITY, 0);
        boxes.seal();
        boxes
    }

    pub(crate) fn new(dimension: usize) -> Self {
        Self {
            sides: vec![Batch::ZERO; dimension],
            loaded: vec![Batch::ZERO; dimension],
            lower: Lanes::ZERO,
            inherited: Lanes::ZERO,
            typical: Lanes::ZERO,
            points: vec![Lanes::ZERO; dimension],
            preferred: [None; LANES],
            tabulated: 0,
            has_quadratic: false,
            alive: 0,
            bounded: 0,
            finished: 0,
            depths: [0; LANES],
            cuts: [None; LANES],
            reasons: [Reason::Contraction; LANES],
            spawned: Vec::new(),
            spawned_notes: Vec::new(),
            notes: Default::default(),
        }
    }

    /// The lanes that hold a box that is still open to steps.
    #[inline]
    pub fn alive(&self) -> Mask {
        self.alive & !self.finished
    }

    /// One batch for each variable. Lanes that are not alive hold leftovers.
    #[inline]
    pub fn sides(&self) -> &[Batch] {
        &self.sides
    }

    /// The box in one lane.
    pub fn lane(&self, lane: usize) -> IntervalBox {
        self.sides.iter().map(|side| side.lane(lane)).collect()
    }

    /// A lower bound of the cost at the minimizers in each box.
    #[inline]
    pub fn lower(&self) -> Lanes {
        self.lower
    }

    /// How many cuts lie between the whole domain and the box in `lane`.
    pub fn depth(&self, lane: usize) -> u32 {
        self.depths[lane]
    }

    /// The lanes whose sides were all bounded when they left the queue.
    #[inline]
    pub fn bounded(&self) -> Mask {
        self.bounded
    }

    /// Takes the lower ends of `value` as lower bounds in `lanes`, and drops the boxes whose
    /// bound is then strictly above `best`. An empty value means that the cost is undefined.
    #[inline]
    pub fn bound_by(&mut self, value: &Batch, lanes: Mask, best: f64) {
        self.discard(lanes & value.empty_lanes(), Reason::Infeasible);
        self.raise(value.select(lanes, &Batch::ENTIRE).lo(), best);
    }

    /// Takes `bounds` as lower bounds, except where NaN, and drops the boxes whose bound is then
    /// strictly above `best`.
    #[inline]
    pub fn raise(&mut self, bounds: Lanes, best: f64) {
        debug_assert!(!best.is_nan(), "no bound is above NaN, so no box would be dropped");
        self.lower = bounds.simd_gt(self.lower).select(bounds, self.lower);
        self.discard(self.lower.simd_gt(Lanes::splat(best)).to_bitmask() as Mask, Reason::Bound);
    }

    /// Drops the boxes in `lanes`.
    #[inline]
    pub fn discard(&mut self, lanes: Mask, reason: Reason) {
        let lanes = lanes & self.alive();
        lanes_of(lanes).for_each(|lane| self.reasons[lane] = reason);
        self.alive &= !lanes;
    }

    /// Intersects one side with `range` in `lanes`, and drops the boxes that become empty.
    #[inline]
    pub fn narrow(&mut self, variable: usize, range: &Batch, lanes: Mask, reason: Reason) {
        let narrower = self.sides[variable].meet(range);
        self.discard(lanes & narrower.empty_lanes(), reason);
        self.sides[variable] = narrower.select(lanes & self.alive(), &self.sides[variable]);
    }

    /// Narrows one side in `lanes` to the points where `slope * (x - centre)` may lie in `allowed`.
    #[inline]
    pub fn narrow_term(
        &mut self,
        variable: usize,
        [slope, centre, allowed]: [&Batch; 3],
        lanes: Mask,
        reason: Reason,
    ) {
        let offset = (self.sides[variable] - *centre).solve_product(slope, allowed);
        self.narrow(variable, &(offset + *centre), lanes, reason);
    }

    /// Intersects the box in `lane` with `sides`, and drops it if it becomes empty.
    pub fn narrow_lane(&mut self, lane: usize, sides: &[Interval], reason: Reason) {
        debug_assert_eq!(sides.len(), self.sides.len(), "one range is needed for each side");
        for (variable, &side) in sides.iter().enumerate() {
            self.narrow(variable, &Batch::constant(side), 1 << lane, reason);
        }
    }

    /// Queues a part of the box in `lane` as a box of its own, with the same lower bound. The
    /// caller then narrows or discards the lane.
    pub fn spawn(&mut self, lane: usize, sides: IntervalBox) {
        debug_assert_eq!(sides.len(), self.sides.len(), "a part has the sides of its box");
        let lower = self.lower.as_array()[lane];
        self.spawned.push(Piece { depth: self.depths[lane] + 1, ..Piece::new(sides, lower) });
    }

    /// Like [`spawn`](Self::spawn), for a part that has a lower bound and a note of its own.
    pub fn spawn_noted(&mut self, lane: usize, sides: IntervalBox, lower: f64, note: Note) {
        self.spawned_notes.resize(self.spawned.len(), None);
        self.spawned_notes.push(Some(note));
        let lower = lower.max(self.lower.as_array()[lane]);
        self.spawned.push(Piece { depth: self.depths[lane] + 1, ..Piece::new(sides, lower) });
    }

    /// Takes the note that the box in `lane` was spawned with, unless that is lost.
    pub fn take_note(&mut self, lane: usize) -> Option<Note> {
        self.notes[lane].take()
    }

    /// Keeps for the answer a box that is proved to hold exactly one local minimizer, and on which
    /// the cost is at least `lower`. It need not lie in any of these boxes.
    pub fn spawn_unique(&mut self, sides: IntervalBox, lower: f64) {
        debug_assert!(sides.len() == self.sides.len() && !sides.is_empty() && !lower.is_nan());
        self.spawned.push(Piece::unique(sides, lower));
    }

    /// The boxes that were spawned from this batch.
    pub fn spawned(&self) -> &[Piece] {
        &self.spawned
    }

    /// A typical value of the cost in each box, or infinity. It orders boxes with equal bounds.
    pub fn typical(&self) -> Lanes {
        self.typical
    }

    /// Sets those values.
    pub fn set_typical(&mut self, values: Lanes) {
        self.typical = values;
    }

    /// Keeps the boxes in `lanes` for the answer, and spends no more work on them.
    pub fn finish(&mut self, lanes: Mask) {
        lanes_of(lanes & self.alive()).for_each(|lane| self.cuts[lane] = Some(Cut::Finished));
        self.finished |= lanes & self.alive;
    }

    /// Like [`finish`](Self::finish), for a box proved to hold exactly one local minimizer.
    pub fn finish_unique(&mut self, lane: usize) {
        self.finish(1 << lane);
        self.cuts[lane] = Some(Cut::Unique);
    }

    /// Chooses the variable along which the box in `lane` will be cut, in place of the splitter.
    pub fn cut_along(&mut self, lane: usize, variable: usize) {
        let is_open = self.alive() >> lane & 1 == 1;
        if is_open && self.sides[variable].lane(lane).cut_point().is_some() {
            self.cuts[lane] = Some(Cut::Along(variable as u32));
        }
    }

    /// Sends the boxes in `lanes` through the steps again before they are cut. Do so only after
    /// a box has shrunk by a good part, or the search may not end.
    pub fn revisit(&mut self, lanes: Mask) {
        lanes_of(lanes & self.alive()).for_each(|lane| self.cuts[lane] = Some(Cut::Whole));
    }

    /// Keeps the steps that follow off those boxes in `lanes` whose cut has been chosen, and gives
    /// them these `typical` values.
    pub fn set_aside(&mut self, lanes: Mask, typical: Lanes) {
        for lane in lanes_of(lanes & self.alive()).filter(|&lane| self.cuts[lane].is_some()) {
            self.finished |= 1 << lane;
            self.typical.as_mut_array()[lane] = typical.as_array()[lane];
        }
    }

    /// Runs `work` with the boxes outside `lanes` hidden from it.
    pub fn only(&mut self, lanes: Mask, work: impl FnOnce(&mut Self)) {
        let hidden = self.alive() & !lanes;
        self.finished |= hidden;
        if self.alive() != 0 {
            work(self);
        }
        self.finished &= !hidden;
    }

    /// Notes a point of each box in `lanes` with an estimate of the cost there, where that is
    /// the lowest so far.
    pub(crate) fn note_points(&mut self, points: &[Batch], estimates: Lanes, lanes: Mask) {
        let lower = Batch::ZERO.select(lanes, &Batch::EMPTY).lo().simd_eq(Lanes::ZERO)
            & estimates.simd_lt(self.typical);
        self.typical = lower.select(estimates, self.typical);
        for (noted, point) in self.points.iter_mut().zip(points) {
            *noted = lower.select(point.lo(), *noted);
        }
    }

    /// The fraction of each box that is left, given the widths that its sides had.
    pub fn volume_since(&self, widths: impl Iterator<Item = Lanes>) -> Lanes {
        self.sides.iter().zip(widths).fold(Lanes::ONE, |volume, (side, old)| {
            volume * side.width().simd_lt(old).select(side.width() / old, Lanes::ONE)
        })
    }

    /// The lanes that hold a box, finished or not.
    pub(crate) fn kept(&self) -> Mask {
        self.alive
    }

    pub(crate) fn clear(&mut self) {
        (self.alive, self.finished, self.tabulated) = (0, 0, 0);
        self.has_quadratic = false;
        (self.cuts, self.preferred) = ([None; LANES], [None; LANES]);
        self.reasons = [Reason::Contraction; LANES];
    }

    /// Puts a box in the first free lane, and returns that lane.
    pub(crate) fn load(&mut self, sides: &[Interval], lower: f64, depth: u32) -> usize {
        let lane = self.alive.trailing_ones() as usize;
        debug_assert!(lane < LANES && sides.len() == self.sides.len());
        debug_assert!(!lower.is_nan() && !sides.iter().any(|side| side.is_empty()));
        self.sides.iter_mut().zip(sides).for_each(|(batch, &side)| batch.set_lane(lane, side));
        self.lower.as_mut_array()[lane] = lower;
        self.depths[lane] = depth;
        self.alive |= 1 << lane;
        lane
    }

    pub(crate) fn set_side(&mut self, lane: usize, variable: usize, side: Interval) {
        self.sides[variable].set_lane(lane, side);
    }

    /// Ends loading.
    pub(crate) fn seal(&mut self) {
        self.loaded.copy_from_slice(&self.sides);
        self.inherited = self.lower;
        self.bounded = self.sides.iter().fold(Mask::MAX, |all, side| all & side.bounded_lanes());
        self.typical = Lanes::splat(f64::INFINITY);
        self.points.iter_mut().zip(&self.sides).for_each(|(point, side)| *point = side.mid());
    }
}
