//! A search in progress: the blocks in turn, until all are finished or a limit is reached.

use crate::finder::{BlockTrace, RootFinder, Roots, RootsError, combine};
use crate::judge::{conclude, constant_answer};
use crate::limits::{Limit, Limits, Tolerance};
use crate::merge::Findings;
use crate::progress::{RootsProgress, Tally};
use crate::report::Origin;
use crate::search::{BlockSearch, LONGEST_SLICE};
use crate::state::State;
use crate::{Block, Cause, Root};
use infimum_expr::Problem;
use infimum_interval::IntervalBox;
use infimum_search::effort::MILLISECOND;
use std::collections::{BTreeMap, VecDeque};
use std::time::{Duration, Instant};

/// About the work of compiling and judging a small block, which the engine does not count.
const BLOCK_WORK: u64 = MILLISECOND / 50;
/// This many saved blocks are still judged after a stop, as each may take milliseconds.
const LATE_BLOCKS: usize = 16;

/// How a search for roots ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum RootsStatus {
    /// The whole domain was examined.
    Complete,
    /// It ended early. The boxes still hold every root.
    Limit(Limit),
}

/// What the runs so far have taken.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Earlier {
    pub boxes: u64,
    pub elapsed: Duration,
}

/// A search that the caller drives, from [`RootFinder::start`].
pub struct RootsRun {
    pub(crate) problem: Problem,
    pub(crate) tolerance: Tolerance,
    pub(crate) limits: Limits,
    pub(crate) started: Instant,
    pub(crate) earlier: Earlier,
    /// Those that have no answer yet. The first is in hand.
    pub(crate) blocks: VecDeque<Block>,
    /// How many there were; 0 if a limit came before they were known.
    pub(crate) block_count: usize,
    /// The search of the block in hand.
    pub(crate) search: Option<BlockSearch>,
    /// The state of each other block that has been begun, by its variables.
    pub(crate) saved: BTreeMap<Vec<usize>, State>,
    pub(crate) trace: Option<Vec<BlockTrace>>,
    /// The variables and the answer of each block that has one.
    parts: Vec<(Vec<usize>, Vec<Root>)>,
    late_blocks: usize,
    /// The block that a limit broke off, and how far it was.
    stopped_at: Option<(usize, Tally)>,
    answer: Option<(Vec<Root>, Option<Limit>)>,
}

impl RootFinder {
    /// Runs the search.
    pub fn solve(&self, problem: &Problem) -> Result<Roots, RootsError> {
        let mut run = self.start(problem)?;
        while run.advance().is_none() {}
        Ok(run.finish())
    }

    /// Prepares a search that the caller drives in slices, to watch it or to save it.
    pub fn start(&self, problem: &Problem) -> Result<RootsRun, RootsError> {
        let (started, mut limits, mut parts) = (Instant::now(), self.limits(problem)?, Vec::new());
        let blocks =
            limits.guard(|| problem.checked().map(|problem| Block::split(&problem))).transpose()?;
        if blocks.is_none() && limits.reached == Some(Limit::Memory) {
            return Err(RootsError::Memory);
        } else if blocks.is_none() {
            parts.push((Vec::new(), vec![undecided(IntervalBox::default())]));
        }
        Ok(RootsRun {
            problem: problem.clone(),
            tolerance: self.tolerance,
            limits,
            started,
            earlier: Earlier::default(),
            block_count: blocks.as_ref().map_or(0, Vec::len),
            stopped_at: blocks.is_none().then_some((0, Tally::WHOLE)),
            blocks: blocks.unwrap_or_default().into(),
            search: None,
            saved: BTreeMap::new(),
            trace: self.trace.then(Vec::new),
            parts,
            late_blocks: 0,
            answer: None,
        })
    }
}

impl RootsRun {
    /// Works for up to about a tenth of a second. Returns the status once the search has ended.
    pub fn advance(&mut self) -> Option<RootsStatus> {
        let mut spent = 0;
        while self.answer.is_none() && (spent < LONGEST_SLICE || self.limits.reached.is_some()) {
            self.open_block();
            if let Some(search) = self.search.as_mut().filter(|search| search.engine.waiting() > 0)
                && let Some(boxes) = search.room(&mut self.limits, Tally::default())
            {
                spent += search.work(&mut self.limits, boxes, None);
                if search.engine.waiting() > 0 {
                    return None;
                }
            }
            self.close_block();
            spent += BLOCK_WORK;
        }
        self.status()
    }

    /// Where the search stands.
    pub fn progress(&self) -> RootsProgress {
        self.progress_with(Tally::default())
    }

    /// Leaves half of the boxes' memory for the copy that [`checkpoint`](Self::checkpoint) makes.
    pub fn leave_room_for_checkpoints(&mut self) {
        self.limits.max_stored = self.limits.max_stored.div_ceil(2);
    }

    /// The answer so far. A search that has not ended counts as interrupted.
    pub fn finish(mut self) -> Roots {
        self.limits.reached.get_or_insert(Limit::Interrupted);
        self.advance();
        let (roots, limit) = self.answer.expect("a search ends at its first limit");
        let origin = Origin { problem: self.problem, elapsed: self.started.elapsed() };
        Roots { roots, limit, boxes: self.limits.boxes, trace: self.trace, origin }
    }

    pub(crate) fn status(&self) -> Option<RootsStatus> {
        let (_, limit) = self.answer.as_ref()?;
        Some(limit.map_or(RootsStatus::Complete, RootsStatus::Limit))
    }

    /// The place of the block in hand among all.
    pub(crate) fn block_index(&self) -> usize {
        self.block_count - self.blocks.len()
    }

    /// Starts the search of the block in hand, unless it has one, needs none, or a limit forbids it.
    pub(crate) fn open_block(&mut self) {
        let Some(block) = self.blocks.front_mut().filter(|_| self.search.is_none()) else { return };
        if block.variables.is_empty() || block.is_free() {
            return;
        }
        if self.limits.room(0, 0, false).is_none() {
            self.late_blocks += usize::from(self.limits.stop.due().is_some());
            // The roots that an earlier run has proved must be judged to be reported so.
            if !self.saved.contains_key(&block.variables) || self.late_blocks > LATE_BLOCKS {
                return;
            }
        }
        let compile = || BlockSearch::new(block, self.tolerance, self.trace.is_some());
        self.search = self.limits.guard(compile).flatten();
        if let Some(search) = &mut self.search
            && let Some(state) = self.saved.remove(&block.variables)
        {
            search.restore(state, self.limits.threads);
        }
    }

    /// Gives the block in hand its answer, and the whole search too if that was the last.
    fn close_block(&mut self) {
        if self.limits.reached.is_some() && self.stopped_at.is_none() {
            let tally = Some(self.tally()).filter(|tally| tally.waiting > 0);
            self.stopped_at = tally.map(|tally| (self.block_index(), tally));
        }
        if let Some(block) = self.blocks.pop_front() {
            let roots = self.conclude(&block);
            if roots.is_empty() {
                (self.stopped_at, self.answer) = (None, Some((roots, None)));
                return;
            }
            self.parts.push((block.variables, roots));
        }
        if self.blocks.is_empty() {
            let parts = std::mem::take(&mut self.parts);
            let roots = combine(self.problem.outer_box(), parts, &mut self.limits);
            self.answer = Some((roots, self.limits.reached));
        }
    }

    /// Boxes that together hold every root of `block`, which was in hand.
    fn conclude(&mut self, block: &Block) -> Vec<Root> {
        if block.variables.is_empty() {
            return constant_answer(block).into_iter().collect();
        }
        let Some(mut search) = self.search.take() else {
            let domain = block.domain();
            let Some(state) = self.saved.get(&block.variables) else {
                let cause = if block.is_free() { Cause::Curve } else { Cause::Unfinished };
                return vec![Root::undecided(domain, cause)];
            };
            let Findings { roots, undecided: open } = state.findings();
            let inside = roots.into_iter().chain(open).map(|region| region.intersect(&domain));
            return inside.filter(|region| !region.has_empty_side()).map(undecided).collect();
        };
        if let Some(trace) = &mut self.trace {
            let (variables, discarded) = (block.variables.clone(), search.engine.take_trace());
            trace.push(BlockTrace { variables, discarded });
        }
        let (state, compiled) = (search.state(), search.compiled.clone());
        drop(search);
        let findings = state.findings();
        self.saved.insert(block.variables.clone(), state);
        conclude(block, findings, compiled.system.clone(), &mut self.limits)
    }

    /// Of the block in hand.
    fn tally(&self) -> Tally {
        let saved = || {
            let block = self.blocks.front()?;
            let State { boxes, hulls } = self.saved.get(&block.variables)?;
            let boxes = boxes.pieces().map(|piece| (piece.sides, piece.cut));
            Some(Tally::of(boxes, hulls.len(), &block.domain()))
        };
        self.search.as_ref().map(BlockSearch::tally).or_else(saved).unwrap_or(Tally::WHOLE)
    }

    /// Counts the boxes that are held `elsewhere` too.
    pub(crate) fn progress_with(&self, elsewhere: Tally) -> RootsProgress {
        let (finished_blocks, Tally { waiting, unsettled, proved, undecided }) = match &self.answer
        {
            None => (self.block_index(), self.tally() + elsewhere),
            Some((roots, _)) => {
                let (index, left) = self.stopped_at.unwrap_or((self.block_count, Tally::default()));
                let proved = roots.iter().filter(|root| root.unique).count();
                (index, Tally { proved, undecided: roots.len() - proved, ..left })
            }
        };
        let (elapsed, boxes, blocks) =
            (self.started.elapsed(), self.limits.boxes, self.block_count);
        RootsProgress {
            elapsed,
            boxes,
            blocks,
            finished_blocks,
            waiting,
            unsettled,
            proved,
            undecided,
        }
    }
}

/// A box that no search has judged.
fn undecided(region: IntervalBox) -> Root {
    Root::undecided(region, Cause::Unfinished)
}

impl std::fmt::Debug for RootsRun {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("RootsRun").field("progress", &self.progress()).finish_non_exhaustive()
    }
}
