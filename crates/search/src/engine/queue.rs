//! One thread's store of boxes.

use super::notes::Notes;
use super::priority::priority;
use crate::Goal;
use crate::piece::{Cut, Label, Note, Order, Parcel, Piece};
use infimum_interval::Interval;
use std::collections::BinaryHeap;

/// Up to this many boxes fit in the cache, so the order of reading them does not matter.
const FEW: usize = 20_000;
/// Beyond this many sides the store grows by an eighth, as doubling could exhaust the address space.
const MANY_SIDES: usize = 1 << 22;

/// An index into the store.
pub(crate) type Slot = u32;

/// Boxes in flat arrays whose slots are reused, so that the search loop does not allocate.
#[derive(Clone, Debug)]
pub(crate) struct Queue {
    order: Order,
    dimension: usize,
    sides: Vec<Interval>,
    /// The lower bound in a free slot is NaN.
    labels: Vec<Label>,
    notes: Notes,
    free: Vec<Slot>,
    /// Priority, then tie-break, then slot, packed so that the greatest is taken first.
    heap: BinaryHeap<u128>,
    /// Taken before the heap. It holds new boxes while memory is short.
    stack: Vec<Slot>,
    /// Boxes that met the goal or are finished.
    resting: Vec<Slot>,
    pushed: u64,
    pub depth_first: bool,
}

impl Queue {
    pub fn new(order: Order, dimension: usize) -> Self {
        Self {
            order,
            dimension,
            sides: Vec::new(),
            labels: Vec::new(),
            notes: Notes::default(),
            free: Vec::new(),
            heap: BinaryHeap::new(),
            stack: Vec::new(),
            resting: Vec::new(),
            pushed: 0,
            depth_first: false,
        }
    }

    pub fn dimension(&self) -> usize {
        self.dimension
    }

    pub fn sides(&self, slot: Slot) -> &[Interval] {
        &self.sides[slot as usize * self.dimension..][..self.dimension]
    }

    pub fn label(&self, slot: Slot) -> Label {
        self.labels[slot as usize]
    }

    /// How many boxes wait for work.
    pub fn waiting(&self) -> usize {
        self.heap.len() + self.stack.len()
    }

    pub fn stored(&self) -> usize {
        self.waiting() + self.resting.len()
    }

    pub fn bytes(&self) -> usize {
        let each = self.dimension * size_of::<Interval>() + size_of::<Label>() + size_of::<u128>();
        self.stored() * each + self.notes.bytes()
    }

    pub fn push(&mut self, label: Label, side: impl Fn(usize) -> Interval) {
        let slot = self.store(label, side);
        self.enqueue(slot);
    }

    fn store(&mut self, label: Label, side: impl Fn(usize) -> Interval) -> Slot {
        let slot = self.free.pop().unwrap_or_else(|| {
            self.labels.push(label);
            let length = self.sides.len();
            if length >= MANY_SIDES && length + self.dimension > self.sides.capacity() {
                self.sides.reserve_exact(length / 8 + self.dimension);
            }
            self.sides.resize(self.sides.len() + self.dimension, Interval::ZERO);
            self.labels.len() as Slot - 1
        });
        self.labels[slot as usize] = label;
        let stored = &mut self.sides[slot as usize * self.dimension..][..self.dimension];
        stored.iter_mut().enumerate().for_each(|(variable, stored)| *stored = side(variable));
        slot
    }

    pub fn push_piece(&mut self, piece: &Piece) {
        self.push(Label::of(piece), |variable| piece.sides[variable]);
    }

    pub fn push_parcel(&mut self, (piece, note): Parcel) {
        let typical = note.as_ref().map_or(0.0, |note| (note.typical as f32).min(f32::INFINITY));
        let slot =
            self.store(Label { typical, ..Label::of(&piece) }, |variable| piece.sides[variable]);
        match note.as_ref().is_some_and(|note| note.is_urgent) {
            true => self.stack.push(slot),
            false => self.enqueue(slot),
        }
        note.into_iter().for_each(|note| self.notes.put(slot, note));
    }

    pub fn take_note(&mut self, slot: Slot) -> Option<Note> {
        self.notes.take(slot)
    }

    pub fn enqueue(&mut self, slot: Slot) {
        let label = self.label(slot);
        self.pushed += 1;
        if matches!(label.cut, Cut::Finished | Cut::Unique) {
            return self.resting.push(slot);
        } else if self.depth_first || self.order == Order::Depth {
            return self.stack.push(slot);
        }
        let (priority, tie) = priority(self.order, label, self.sides(slot), self.pushed);
        self.heap.push(u128::from(priority) << 64 | u128::from(tie) << 32 | u128::from(slot));
    }

    /// The next box that needs work. The caller [`release`](Self::release)s it. On the way, boxes
    /// above `best` are dropped and shown to `dropped`, and those that meet the goal are put aside.
    pub fn pop(
        &mut self,
        goal: &Goal,
        best: f64,
        mut dropped: impl FnMut(&[Interval]),
    ) -> Option<Slot> {
        loop {
            let slot = self.stack.pop().or_else(|| self.heap.pop().map(|key| key as Slot))?;
            let lower = self.label(slot).lower;
            if lower > best {
                dropped(self.sides(slot));
                self.release(slot);
            } else if goal.is_settled(self.sides(slot), lower, best) {
                self.notes.take(slot);
                self.resting.push(slot);
            } else {
                return Some(slot);
            }
        }
    }

    pub fn release(&mut self, slot: Slot) {
        self.notes.take(slot);
        self.labels[slot as usize].lower = f64::NAN;
        self.free.push(slot);
    }

    /// Drops every box whose lower bound is above `best`.
    pub fn purge(&mut self, best: f64, mut dropped: impl FnMut(&[Interval])) {
        let Self { labels, free, sides, dimension, notes, .. } = self;
        let mut keep = |slot: Slot| {
            let above = labels[slot as usize].lower > best;
            if above {
                dropped(&sides[slot as usize * *dimension..][..*dimension]);
                labels[slot as usize].lower = f64::NAN;
                notes.take(slot);
                free.push(slot);
            }
            !above
        };
        self.heap.retain(|&key| keep(key as Slot));
        self.stack.retain(|&slot| keep(slot));
        self.resting.retain(|&slot| keep(slot));
    }

    /// Queues again the boxes that were put aside, for a new goal.
    pub fn wake(&mut self) {
        std::mem::take(&mut self.resting).into_iter().for_each(|slot| self.enqueue(slot));
    }

    pub fn reopen(&mut self, order: Order) {
        self.order = order;
        self.resting.extend(self.heap.drain().map(|key| key as Slot).chain(self.stack.drain(..)));
        for &slot in &self.resting {
            if let cut @ Cut::Along(_) = &mut self.labels[slot as usize].cut {
                *cut = Cut::Whole;
            }
        }
        self.wake();
    }

    /// Takes out every other one of the next boxes, at most `count`, for another thread.
    pub fn share(&mut self, count: usize) -> Vec<Parcel> {
        let mut given: Vec<Slot> = Vec::new();
        let mut kept: Vec<u128> = Vec::new();
        while given.len() < count && self.heap.len() + usize::from(!self.stack.is_empty()) >= 2 {
            given.extend(self.heap.pop().map(|key| key as Slot));
            kept.extend(self.heap.pop());
        }
        self.heap.extend(kept);
        if given.is_empty() {
            // The bottom of a stack holds its largest boxes.
            given.extend(self.stack.drain(..count.min(self.stack.len() / 2)));
        }
        let parcels = given.iter().map(|&slot| (self.piece(slot), self.notes.take(slot))).collect();
        given.into_iter().for_each(|slot| self.release(slot));
        parcels
    }

    /// Joins the resting boxes in pairs, which frees memory and loses no minimizer.
    pub fn merge_resting(&mut self) {
        let slots = std::mem::take(&mut self.resting);
        for pair in slots.chunks(2) {
            let (kept, last) = (pair[0], pair[pair.len() - 1]);
            if kept != last {
                self.notes.take(kept);
                for variable in 0..self.dimension {
                    let hull = self.sides(kept)[variable].hull(self.sides(last)[variable]);
                    self.sides[kept as usize * self.dimension + variable] = hull;
                }
                let lower = self.label(kept).lower.min(self.label(last).lower);
                self.labels[kept as usize] = Label { lower, cut: Cut::Whole, ..self.label(kept) };
                self.release(last);
            }
            self.resting.push(kept);
        }
    }

    /// Every stored box.
    pub fn slots(&self) -> impl Iterator<Item = Slot> {
        let listed = self.stack.iter().chain(&self.resting).copied();
        self.heap.iter().map(|&key| key as Slot).chain(listed)
    }

    /// Every box that is not above `best`. Many are read in the order of memory, which is quicker.
    pub fn at_most(&self, best: f64) -> impl Iterator<Item = Slot> {
        let (listed, swept) = if self.stored() > FEW { (0, self.labels.len()) } else { (FEW, 0) };
        let all = self.slots().take(listed).chain(0..swept as Slot);
        all.filter(move |&slot| self.label(slot).lower <= best)
    }

    pub fn piece(&self, slot: Slot) -> Piece {
        let Label { lower, depth, cut, .. } = self.label(slot);
        Piece { sides: self.sides(slot).into(), lower, depth, cut }
    }

    /// The least lower bound of all boxes, and of those that no work will improve.
    pub fn least_bounds(&self) -> (f64, f64) {
        // In this order the heap's first entry is its least.
        let skipped = match self.order {
            Order::BestBound => self.heap.len(),
            _ => 0,
        };
        let first = self.heap.peek().map(|&key| key as Slot);
        let labels = self.slots().skip(skipped).chain(first).map(|slot| self.label(slot));
        labels.fold((f64::INFINITY, f64::INFINITY), |(all, stuck), label| match label.cut {
            Cut::Finished | Cut::Unique => (all.min(label.lower), stuck.min(label.lower)),
            _ => (all.min(label.lower), stuck),
        })
    }

    /// Gives back the memory of the free slots, if they are the greater part.
    pub fn trim(&mut self) {
        if self.free.len() <= self.stored() {
            return;
        }
        // The boxes move to the lowest slots, in place.
        let end = self.stored() as Slot;
        let Self { labels, free, sides, dimension, notes, .. } = self;
        free.retain(|&slot| slot < end);
        let mut moved = |from: Slot| {
            let Some(to) = free.pop_if(|_| from >= end) else { return from };
            labels[to as usize] = labels[from as usize];
            notes.take(from).into_iter().for_each(|note| notes.put(to, note));
            let start = from as usize * *dimension;
            sides.copy_within(start..start + *dimension, to as usize * *dimension);
            to
        };
        let keys = self.heap.iter().map(|&key| key >> 32 << 32 | u128::from(moved(key as Slot)));
        self.heap = keys.collect();
        [self.stack, self.resting] =
            [&self.stack, &self.resting].map(|list| list.iter().map(|&slot| moved(slot)).collect());
        self.free = Vec::new();
        self.labels.truncate(end as usize);
        self.labels.shrink_to_fit();
        self.sides.truncate(end as usize * self.dimension);
        self.sides.shrink_to_fit();
    }

    /// An empty queue of the same kind.
    pub fn emptied(&self) -> Self {
        Self::new(self.order, self.dimension)
    }
}
