//! The costly rules of a search, for boxes at a pole or far away, and when they run.

use crate::Block;
use crate::clusters::warped_width;
use crate::contract::{Compiled, Contractor};
use crate::horizon::BOX_WORK;
use infimum_expr::{Evaluator, Tape};
use infimum_interval::{Interval, IntervalBox, Regularity};
use infimum_search::effort::MILLISECOND;
use infimum_singular::internal::{COMPILE_WORK, FAR, MAX_NODES, Tables};
use std::sync::Arc;

/// A rule waits for this many boxes that it is meant for, or for this much work: most searches end
/// sooner.
const PATIENCE: u32 = 12;
const LONG_ENOUGH: u64 = 4 * MILLISECOND;
/// The failed attempts of a rule take one part in this many of the work. A success forgives half.
const FAILURE_SHARE: u64 = 16;
/// How many of the latest root-free boxes are remembered. The search is depth-first.
const REMEMBERED: usize = 16;
/// Terms may cancel beyond repair if a variable's bound is beyond this.
const HUGE: f64 = 1e10;
/// The budgets of the first and the last elimination. Each has four times that of the one before.
const FIRST_BUDGET: u64 = 2 * MILLISECOND;
const LAST_BUDGET: u64 = 300 * MILLISECOND;
/// An elimination waits until the search has done this many times its budget: the first number with
/// huge bounds. With others it is tried only on so few variables that it is likely to end.
const WAITS: [u64; 2] = [2, 16];
const FEW: usize = 3;
/// Tables are built for a search that has met a pole, once it has done several times their work.
const TABLES_AFTER: u64 = 50 * MILLISECOND;

/// Keeps the work that a rule wastes to a share of the search's.
#[derive(Clone, Default)]
struct Allowance {
    boxes: u32,
    wasted: u64,
}

impl Allowance {
    fn attempt<T>(&mut self, done: u64, rule: impl FnOnce(&mut u64) -> Option<T>) -> Option<T> {
        self.boxes = self.boxes.saturating_add(1);
        let has_waited = self.boxes >= PATIENCE || done >= LONG_ENOUGH;
        (has_waited && self.wasted <= done / FAILURE_SHARE).then_some(())?;
        let mut work = 0;
        let result = rule(&mut work);
        self.wasted = if result.is_some() { self.wasted / 2 } else { self.wasted + work };
        result
    }
}

/// One thread's rules. All that they remember is proved, and only saves work.
#[derive(Clone)]
pub(crate) struct Sifter {
    /// It has no tangents.
    block: Arc<Block>,
    compiled: Arc<Compiled>,
    /// The equations, unless they are defined everywhere.
    values: Option<Evaluator<Interval>>,
    /// Boxes with no root.
    cleared: Vec<IntervalBox>,
    poles: Allowance,
    /// `None` until it is time to build them.
    tables: Option<Option<Tables>>,
    lookups: Allowance,
    tails: Allowance,
    /// Holds every root.
    bounds: IntervalBox,
    /// Whether some bound of the block is huge.
    is_huge: bool,
    implied: Option<Arc<Compiled>>,
    contractions: Allowance,
    /// That of the next elimination, and 0 if there is none.
    budget: u64,
    /// How many boxes it was given.
    boxes: u64,
    /// The work since it was last taken.
    work: u64,
}

/// The contractor of the implied equations, as a workspace.
pub(crate) type Implied = Option<(Arc<Compiled>, Contractor)>;

impl Sifter {
    /// `None` if the block has nothing for these rules.
    pub fn new(block: &Block, compiled: &Arc<Compiled>) -> Option<Self> {
        let (bounds, tape) = (block.domain(), compiled.system.tape());
        let reach = bounds.iter().map(|side| side.mag()).fold(0.0, f64::max);
        let eliminates = reach > HUGE || reach > FAR && bounds.len() <= FEW;
        let has_poles = block.equations.iter().any(|&equation| !block.graph.is_total(equation));
        let size = tape.first_result() + tape.prefix(block.equations.len());
        (size <= MAX_NODES && (has_poles || eliminates)).then_some(())?;
        let block = block.without_tangents();
        Some(Self {
            values: has_poles
                .then(|| Evaluator::new(&Tape::new(&block.graph, bounds.len(), &block.equations))),
            block: Arc::new(block),
            compiled: compiled.clone(),
            cleared: Vec::new(),
            poles: Allowance::default(),
            tables: None,
            lookups: Allowance::default(),
            tails: Allowance::default(),
            bounds,
            is_huge: reach > HUGE,
            contractions: Allowance::default(),
            implied: None,
            budget: if eliminates { FIRST_BUDGET } else { 0 },
            boxes: 0,
            work: 0,
        })
    }

    /// The work of contraction since the last call.
    pub fn take_work(&mut self) -> u64 {
        std::mem::take(&mut self.work)
    }

    /// A part of `region` that holds all its roots, or nothing if it has none. The search has
    /// `done` this much work.
    pub fn sift(
        &mut self,
        region: IntervalBox,
        done: u64,
        implied: &mut Implied,
    ) -> Option<IntervalBox> {
        self.boxes += 1;
        let done = done + BOX_WORK * self.boxes;
        if self.cleared.iter().any(|cleared| region.is_subset(cleared)) {
            return None;
        }
        let region = self.sift_far(region, done, implied)?;
        let (block, count) = (&self.block, self.block.equations.len());
        let is_singular = self.values.as_mut().is_some_and(|values| {
            values.run(&region);
            values.regularity(count).lane(0) < Regularity::Defined
        });
        let clear = |work: &mut u64| {
            *work += COMPILE_WORK * block.graph.node_count() as u64;
            block.clear_pole(&region, work)
        };
        let Some(cleared) = is_singular.then(|| self.poles.attempt(done, clear)).flatten() else {
            return (!self.tables_exclude(&region, done)).then_some(region);
        };
        self.cleared.truncate(REMEMBERED - 1);
        self.cleared.insert(0, cleared);
        None
    }

    /// Beside a point where a formula is 0/0, other rules need boxes far smaller than the distance.
    fn tables_exclude(&mut self, region: &[Interval], done: u64) -> bool {
        if self.poles.boxes == 0 || done < TABLES_AFTER {
            return false;
        }
        let tables = self.tables.get_or_insert_with(|| Tables::new(&self.block));
        let exclude = |work: &mut u64| tables.as_mut()?.exclude(region, work).then_some(());
        self.lookups.attempt(done, exclude).is_some()
    }

    fn sift_far(
        &mut self,
        region: IntervalBox,
        done: u64,
        implied: &mut Implied,
    ) -> Option<IntervalBox> {
        let is_far = self.is_huge && region.iter().any(|side| side.mig() >= FAR);
        let is_first = self.budget == FIRST_BUDGET && self.tails.boxes >= PATIENCE;
        if self.budget > 0 && (is_first || WAITS[usize::from(!self.is_huge)] * self.budget <= done)
        {
            self.eliminate();
        }
        let mut region = Some(region.intersect(&self.bounds)).filter(|x| !x.has_empty_side())?;
        if let Some(compiled) = &self.implied {
            implied.take_if(|(own, _)| !Arc::ptr_eq(own, compiled));
            let fresh = || (compiled.clone(), Contractor::new(compiled));
            let contractor = &mut implied.get_or_insert_with(fresh).1;
            let contract = |work: &mut u64| {
                let rest = contractor.contract(region.to_vec()).into_boxes().pop();
                *work = BOX_WORK + contractor.work;
                self.work += std::mem::take(&mut contractor.work);
                let rest = rest.map(|rest| region.intersect(&rest));
                rest.as_ref().is_none_or(|rest| has_shrunk(&region, rest)).then_some(rest)
            };
            region = self.contractions.attempt(done, contract).unwrap_or(Some(region))?;
        }
        let exclude = |work: &mut u64| self.block.excludes_far(&region, work).then_some(());
        let is_excluded =
            region.has_empty_side() || is_far && self.tails.attempt(done, exclude).is_some();
        (!is_excluded).then_some(region)
    }

    fn eliminate(&mut self) {
        let is_empty = self.bounds.has_empty_side();
        let found = (!is_empty).then(|| self.block.eliminate(&self.bounds, self.budget)).flatten();
        self.budget = match &found {
            Some(found) if found.is_short && 4 * self.budget <= LAST_BUDGET => 4 * self.budget,
            _ => 0,
        };
        let Some(found) = found else { return };
        let compile = |mut block| Arc::new(Compiled::new(&mut block, self.compiled.tolerance));
        (self.bounds, self.implied) = (found.bounds, found.implied.map(compile));
    }
}

/// Whether `after` is so much smaller than `before` that it is worth contracting again.
pub(crate) fn has_shrunk(before: &[Interval], after: &[Interval]) -> bool {
    let size = |sides: &[Interval]| sides.iter().map(|&side| warped_width(side)).sum::<f64>();
    after.iter().any(|side| side.is_empty()) || 2.0 * size(after) < size(before)
}
