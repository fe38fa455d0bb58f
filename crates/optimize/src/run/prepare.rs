//! The start of a solve, which a limit can break off like any other phase.

use super::block::Block;
use super::budget::{BLOCK_BYTES, Budget, Usage};
use super::{FIRST_SLICE, FIRST_TRACED_SLICE, Origin, Phase, Run, limit_of};
use crate::{Algorithm, SolveError, Solver, Status};
use infimum_expr::{Problem, Stop, Stopped};
use infimum_search::footprint;
use infimum_search::{Recipe, Search};
use infimum_structure::{Blocks, Part, Structure};
use infimum_symmetry::Folding;
use std::sync::Arc;
use std::time::{Duration, Instant};

/// The search ends this much early for each variable and each block: the time to report on it.
const PER_VARIABLE: Duration = Duration::from_nanos(200);
const PER_BLOCK: Duration = Duration::from_nanos(1300);
/// The share of the tolerance that the blocks get at first. The rest is for rounding.
const FIRST_CAUTION: f64 = 0.9;

impl Run {
    /// Sets up a solve of `problem`. `plan` rewrites it, within some bytes, and chooses the algorithm.
    pub(crate) fn new(
        solver: &Solver,
        problem: &Problem,
        plan: impl FnOnce(usize, &mut Vec<String>) -> Result<(Structure, Algorithm), SolveError>,
    ) -> Result<Self, SolveError> {
        let (mut solver, started) = (solver.clone(), Instant::now());
        let deadline = solver.time_limit.and_then(|limit| started.checked_add(limit));
        let reporting = PER_VARIABLE.saturating_mul(problem.variables().len() as u32);
        solver.stop = deadline.into_iter().fold(solver.stop, Stop::deadline).earlier(reporting);
        let budget = Budget::new(solver.memory_limit).less(footprint::problem(problem));
        let mut run = Self {
            started,
            origin: Origin::of(problem),
            notes: problem.notes().to_vec(),
            sense: problem.sense(),
            dimension: problem.variables().len(),
            outer: None,
            blocks: Vec::new(),
            budget,
            is_set_up: true,
            phase: Phase::Gap,
            share: f64::INFINITY,
            caution: FIRST_CAUTION,
            slice: if solver.trace { FIRST_TRACED_SLICE } else { FIRST_SLICE },
            turn: 0,
            solver,
        };
        let set_up = run.solver.stop.clone().guard(|| {
            if budget.free() == 0 {
                Stop::out_of_memory();
            }
            let (structure, algorithm) = plan(budget.free(), &mut run.notes)?;
            run.set_up(structure, algorithm)
        });
        set_up.unwrap_or_else(|cause| run.give_up(problem, cause))?;
        Ok(run)
    }

    fn set_up(&mut self, structure: Structure, algorithm: Algorithm) -> Result<(), SolveError> {
        let Structure { outer, blocks, may_exploit } = structure;
        if let Blocks::Parts(whole, parts) = &blocks {
            self.budget = self.budget.less(footprint::problem(whole) + parts.len() * BLOCK_BYTES);
        }
        let memory = self.budget.free();
        if memory == 0 {
            Stop::out_of_memory();
        }
        let recipe = Arc::new(Recipe { algorithm, traced: self.solver.trace, memory });
        // A picture is of one search, and a bound that the user has chosen is for that one.
        let may_race = !self.solver.trace && self.solver.bound.is_none();
        let blocks = match blocks {
            Blocks::Whole(problem) => {
                let races = may_race
                    && (problem.is_constrained() || may_exploit && problem.graph().has_jumps());
                let search = Search::new(infimum_constrained::task(problem, memory), recipe);
                vec![
                    Block::new((0..self.dimension).collect(), search, may_exploit)
                        .with_rivals(races),
                ]
            }
            Blocks::Parts(whole, parts) => {
                let algorithm = self.solver.under_constraints();
                let constrained = Arc::new(Recipe { algorithm, ..*recipe });
                let block = |part: Part| {
                    Stop::poll(100);
                    let (variables, is_free) = (part.variables.clone(), !part.is_constrained());
                    let recipe = if is_free { &recipe } else { &constrained };
                    let search =
                        deferred(part, recipe.clone()).compiled_by(infimum_constrained::task);
                    Block::new(variables, search, may_exploit && is_free)
                        .with_rivals(may_race && (!is_free || whole.graph().has_jumps()))
                };
                parts.into_iter().map(block).collect()
            }
        };
        (self.outer, self.blocks) = (outer, blocks);
        let may_fold = self.solver.is_default();
        self.blocks.iter_mut().for_each(|block| block.folding = Folding::new(may_fold));
        let reporting = PER_BLOCK.saturating_mul(self.blocks.len() as u32);
        self.solver.stop = self.solver.stop.clone().earlier(reporting);
        // A problem that is too large is refused now, and not after a first slice.
        if let [only] = &mut self.blocks[..] {
            only.search.context();
        }
        if let Some(start) = self.solver.start.clone() {
            self.visit_blocks(|block| block.try_point(&start));
        }
        Ok(())
    }

    /// Leaves a run that has ended with the whole domain as its one box, or refuses the problem.
    pub(super) fn give_up(&mut self, problem: &Problem, cause: Stopped) -> Result<(), SolveError> {
        if cause == Stopped::Memory {
            return Err(SolveError::Memory);
        }
        let recipe = Recipe::from(Algorithm::new());
        let part = Part::all_of(problem);
        let block = Block::new(part.variables.clone(), deferred(part, recipe.into()), false);
        super::answer::discard(std::mem::replace(&mut self.blocks, vec![block]));
        self.outer = None;
        (self.is_set_up, self.phase) = (false, Phase::Ended(Status::Limit(limit_of(cause))));
        Ok(())
    }

    /// Lets `visit` change each block, without all of them having tools at once.
    pub(super) fn visit_blocks(&mut self, mut visit: impl FnMut(&mut Block)) {
        let (mut usage, is_shared) = (Usage::of(&self.blocks), self.blocks.len() > 1);
        for block in &mut self.blocks {
            Stop::poll(100);
            let others = usage.without(block);
            visit(block);
            usage = block.end_turn(others, is_shared.then_some(self.budget));
        }
    }

    /// Leaves half of the boxes' memory for the copy that [`checkpoint`](Self::checkpoint) makes.
    pub fn leave_room_for_checkpoints(&mut self) {
        self.budget.copies = 2;
    }
}

fn deferred(part: Part, recipe: Arc<Recipe>) -> Search {
    Search::deferred(part.domain(), move || part.problem(), recipe)
}
