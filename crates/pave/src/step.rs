//! Paving as a step of the common engine, on a task that has no objective.
//!
//! The queue holds the boxes that are undecided and too wide. The step cuts some of them,
//! examines the parts eight at a time, and queues only those that must be cut again.

use crate::cells::{Cells, append};
use crate::grid::Grid;
use crate::manifold::Newton;
use crate::separate::Separator;
use crate::set::Set;
use crate::slabs::take_slabs;
use crate::slivers::{peel, within_bounds};
use crate::store::Store;
use infimum_interval::simd::lanes_where;
use infimum_interval::{Batch, Enclosure, Interval, LANES, Lanes, Mask, Number, lanes_of};
use infimum_search::{Algorithm, Boxes, Context, Note, Reason, Step};
use std::sync::{Arc, Mutex, PoisonError};

/// A box that has become narrow is examined once more if a side has shrunk to this share.
const REVISITED: f64 = 1.0 / 1024.0;
/// A box whose piece is too wide is cut again while a parameter has this share of the allowed width.
const LEAST_PARAMETER: f64 = 0.25;
/// The work of sorting one side of a batch, and the bytes of a note beside its list.
const SIDE_WORK: u64 = 60;
const NOTE_BYTES: usize = 80;

/// The algorithm that paves `set` into `store`.
pub(crate) fn algorithm(set: &Arc<Set>, grid: &Grid, store: &Arc<Mutex<Store>>) -> Algorithm {
    let (set, grid, store) = (set.clone(), grid.clone(), store.clone());
    Algorithm::new().batched().step(move |_| Pave {
        cells: Cells::new(set.dimension(), set.conditions.len()),
        separator: Separator::new(&set),
        newton: set.system.as_ref().map(Newton::new),
        origins: [Origin::default(); LANES],
        widths: Vec::new(),
        parent: Vec::new(),
        parts: Vec::new(),
        sides: Vec::new(),
        found: Store::default(),
        recent: Default::default(),
        set: set.clone(),
        grid: grid.clone(),
        store: store.clone(),
    })
}

/// What a box in the queue is noted with. One without a note is examined whole, by all conditions.
struct Pending {
    /// The conditions that are not proved on it.
    open: Vec<u32>,
    /// The variable to cut, if any.
    variable: Option<usize>,
}

/// Where a cell comes from.
#[derive(Clone, Copy, Default)]
struct Origin {
    /// The engine's lane.
    lane: usize,
    /// Its path of cuts as a binary fraction. Taking boxes of one width in this order fills a batch
    /// with neighbours, which have the same conditions open.
    position: f64,
}

#[derive(Clone)]
struct Pave {
    set: Arc<Set>,
    grid: Grid,
    store: Arc<Mutex<Store>>,
    cells: Cells,
    separator: Separator,
    newton: Option<Newton>,
    origins: [Origin; LANES],
    /// The widths of the cells before contraction.
    widths: Vec<Lanes>,
    /// The box that is being cut, and the parts of its side.
    parent: Vec<Interval>,
    parts: Vec<Interval>,
    /// The box that is being queued.
    sides: Vec<Interval>,
    /// What this batch adds to `store`.
    found: Store,
    /// The latest notes, since most boxes can share one.
    recent: [Option<Arc<Pending>>; LANES],
}

impl Step for Pave {
    fn apply(&mut self, boxes: &mut Boxes, context: &mut Context) {
        let parents = boxes.alive();
        // The parts are counted in their place.
        context.counts().boxes -= u64::from(parents.count_ones());
        lanes_of(parents).for_each(|lane| self.load(boxes, context, lane));
        if self.cells.alive != 0 {
            self.examine(boxes, context);
        }
        boxes.discard(parents, Reason::Contraction);
        // Nothing polls from here on. A step that is broken off before has its boxes queued again.
        self.store.lock().unwrap_or_else(PoisonError::into_inner).take_from(&mut self.found);
    }
}

impl Pave {
    /// Puts the parts of the box in the engine's `lane` in the cells, which are examined when full.
    fn load(&mut self, boxes: &mut Boxes, context: &mut Context, lane: usize) {
        let note = boxes.take_note(lane);
        let pending = note.as_ref().and_then(|note| note.value.downcast_ref::<Pending>());
        self.parent.clear();
        append(&mut self.parent, boxes.sides(), 1 << lane);
        let cut = pending.and_then(|pending| pending.variable);
        let variable = cut.unwrap_or(0);
        match cut {
            Some(_) => self.grid.split(
                variable,
                self.parent[variable],
                self.set.kinds[variable],
                &mut self.parts,
            ),
            None => self.parent[..1].clone_into(&mut self.parts),
        }
        let (count, start) = (self.parts.len(), boxes.lower().as_array()[lane].max(0.0).fract());
        let spacing = 1.0 / (1_u64 << boxes.depth(lane).min(60)) as f64 / count as f64;
        let mut lanes: Mask = 0;
        for index in 0..count {
            self.parent[variable] = self.parts[index];
            let cell = self.cells.load(&self.parent);
            self.origins[cell] = Origin { lane, position: start + spacing * index as f64 };
            lanes |= 1 << cell;
            let is_full = cell + 1 == LANES;
            if is_full || index + 1 == count {
                match pending {
                    Some(pending) => self.cells.require(pending.open.iter().copied(), lanes),
                    None => self.cells.require(0..self.set.conditions.len() as u32, lanes),
                }
            }
            if is_full {
                self.examine(boxes, context);
                lanes = 0;
            }
        }
    }

    /// Contracts the cells, and stores or queues what is left.
    fn examine(&mut self, boxes: &mut Boxes, context: &mut Context) {
        let Self { set, cells, separator, found, .. } = self;
        context.counts().boxes += u64::from(cells.alive.count_ones());
        self.widths.clear();
        self.widths.extend(cells.sides.iter().map(Batch::width));
        separator.contract(set, cells);
        if let (Some(newton), Some(system)) = (&mut self.newton, &set.system) {
            newton.contract(system, cells, &self.grid.widths);
        }
        let whole = separator.conclude(set, cells);
        let undecided = cells.undecided();
        let proved = cells.alive & !undecided;
        let inner = within_bounds(set, &cells.sides, proved);
        append(&mut found.inner, &cells.sides, inner);
        let mut protruding: Vec<(usize, Vec<Interval>)> = Vec::new();
        take_slabs(set, &mut cells.sides, &separator.doubt, undecided & !whole, |slabs, lanes| {
            let inner = within_bounds(set, slabs, lanes);
            append(&mut found.inner, slabs, inner);
            let slab = |lane| (lane, slabs.iter().map(|side| side.lane(lane)).collect());
            protruding.extend(lanes_of(lanes & !inner).map(slab));
        });
        // They are peeled in their own turn, which bounds the memory that one box can take.
        for (lane, slab) in protruding {
            self.sides = slab;
            self.queue(boxes, lane, None, true);
        }
        lanes_of(proved & !inner).for_each(|lane| self.finish_protruding(boxes, lane));
        let (narrow, shrunk) =
            (self.grid.narrow_lanes(&self.set, &self.cells.sides), self.shrunk_lanes());
        let mut last = undecided;
        for lane in lanes_of(undecided & (!narrow | shrunk)) {
            self.take(lane);
            let variable = self.grid.cut(&self.set, &self.sides, self.dependent(lane));
            if variable.is_some() || shrunk >> lane & 1 == 1 {
                self.queue(boxes, lane, variable, false);
                last &= !(1 << lane);
            }
        }
        match self.set.has_pieces() {
            true => self.finish_pieces(boxes, last),
            false => append(&mut self.found.boundary, &self.cells.sides, last),
        }
        let newton = self.newton.as_mut().map_or(0, |newton| std::mem::take(&mut newton.work));
        let sorting = SIDE_WORK * self.set.dimension() as u64;
        context.spend(std::mem::take(&mut self.separator.work) + newton + sorting);
        self.cells.clear();
    }

    /// Stores the part of a cell within the exact bounds as inner, and tiles the rest.
    ///
    /// Condition: all conditions are proved on the cell.
    fn finish_protruding(&mut self, boxes: &mut Boxes, lane: usize) {
        self.take(lane);
        let Some(slivers) = peel(&self.set, &mut self.sides) else {
            return self.tile_sliver(boxes, lane);
        };
        self.found.inner.extend_from_slice(&self.sides);
        for sliver in slivers {
            self.sides = sliver;
            self.tile_sliver(boxes, lane);
        }
    }

    /// Queues `sides`, on which all conditions are proved, or stores it if it is not to be cut.
    fn tile_sliver(&mut self, boxes: &mut Boxes, lane: usize) {
        if let Some(variable) = self.grid.cut(&self.set, &self.sides, 0) {
            return self.queue(boxes, lane, Some(variable), true);
        }
        self.found.boundary.extend_from_slice(&self.sides);
        self.found.dependent.extend(self.set.has_pieces().then_some(0));
        self.found.slivers += 1;
    }

    /// The cells that are so much smaller than when they were evaluated that they may be decided.
    fn shrunk_lanes(&self) -> Mask {
        let pairs = self.cells.sides.iter().zip(&self.widths);
        pairs.fold(0, |any, (side, &old)| any | lanes_where(side.width().simd_lt(old * REVISITED)))
    }

    /// The variables that the Newton step can solve for in `lane`, as bits.
    fn dependent(&self, lane: usize) -> u64 {
        let regular = self.newton.as_ref().filter(|newton| newton.regular >> lane & 1 == 1);
        regular.map_or(0, |newton| newton.dependent[lane])
    }

    /// Copies the cell in `lane` to `sides`.
    fn take(&mut self, lane: usize) {
        self.sides.clear();
        append(&mut self.sides, &self.cells.sides, 1 << lane);
    }

    /// Queues `sides` to be cut along `variable`, or else to be examined again. It has the open
    /// conditions of the cell in `lane`, or none if it `is_proved`.
    fn queue(&mut self, boxes: &mut Boxes, lane: usize, variable: Option<usize>, is_proved: bool) {
        let open = self.cells.open_in(lane).filter(|_| !is_proved);
        let recent = &mut self.recent[variable.unwrap_or(0) % LANES];
        let fits = |old: &Arc<Pending>| {
            old.variable == variable && old.open.iter().copied().eq(open.clone())
        };
        let (pending, bytes) = match recent.as_ref().filter(|old| fits(old)) {
            Some(old) => (old.clone(), 0),
            None => {
                let new = Arc::new(Pending { open: open.collect(), variable });
                (recent.insert(new).clone(), NOTE_BYTES)
            }
        };
        let bytes = bytes + size_of_val(pending.open.as_slice());
        // The least bound is taken first, so it is the number of halvings of the widest side.
        let level = 2047 - (self.grid.coarseness(&self.set, &self.sides).to_bits() >> 52);
        let Origin { lane: parent, position } = self.origins[lane];
        let note = Note { value: pending, bytes, typical: 0.0, is_urgent: false };
        boxes.spawn_noted(parent, self.sides.as_slice().into(), level as f64 + position, note);
    }

    /// Stores the narrow cells in `lanes`, each as a proved piece if it can.
    ///
    /// Conditions: beyond those of [`Newton::prove`], the piece is within bounds, and the other
    /// conditions hold throughout it. So its solutions are points of the set.
    fn finish_pieces(&mut self, boxes: &mut Boxes, lanes: Mask) {
        let (Some(newton), Some(system), 1..) = (&mut self.newton, &self.set.system, lanes) else {
            return;
        };
        let regular = newton.prove(system, &self.cells.sides, lanes);
        let sides = newton.pieces.iter().zip(self.set.domain.iter());
        let inside = sides
            .fold(regular, |all, (piece, &side)| all & piece.subset_lanes(&Batch::constant(side)));
        let inside = within_bounds(&self.set, &newton.pieces, inside);
        let proved = self.separator.side_conditions_hold(&self.set, &newton.pieces, inside);
        let (dependent, kept) =
            (newton.dependent, proved & self.grid.narrow_lanes(&self.set, &newton.pieces));
        append(&mut self.found.boundary, &newton.pieces, kept);
        self.found.dependent.extend(lanes_of(kept).map(|lane| dependent[lane]));
        for lane in lanes_of(lanes & !kept) {
            self.take(lane);
            let is_parameter = |variable: usize| f64::from(dependent[lane] >> variable & 1 == 0);
            let is_too_wide = proved >> lane & 1 == 1 && !self.grid.is_far(&self.set, &self.sides);
            match self.grid.greatest(&self.set, &self.sides, is_parameter).filter(|_| is_too_wide) {
                Some((variable, LEAST_PARAMETER..)) => {
                    self.queue(boxes, lane, Some(variable), false)
                }
                _ => {
                    self.found.boundary.extend_from_slice(&self.sides);
                    self.found.dependent.push(0);
                }
            }
        }
    }
}
