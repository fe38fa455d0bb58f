//! Memory, estimated from sizes alone so that one thread always takes the same decisions.
//!
//! All that a search must have is linear in the formulas. What is dense, or can be done without,
//! is [claimed](crate::Context::claim) when it is first wanted.

use crate::Task;
use infimum_expr::{Problem, Stop, Tape, Variable};
use infimum_interval::Batch;

/// The memory limit does not count this much of the problem and the tools, so that a small limit
/// on a small problem is all for boxes.
pub(crate) const ALLOWANCE: usize = 8 << 20;

pub(crate) const BATCH: usize = size_of::<Batch>();
/// An instruction, its node, and its place in the table that compiles it.
const CODE: usize = 40;
/// A thread has four batches for each slot of the gradient, and a few scalars.
const GRADIENT_SLOT: usize = 4 * BATCH + 16;
/// The boxes in flight, each step's widths, and the history of the local search.
const VARIABLE: usize = 1400;
/// Each function and each variable has this much in two relaxations, and an entry of the Jacobian
/// has two slopes.
const RELAXED: usize = 1200;
const ENTRY: usize = 3 * BATCH;
/// The steps themselves, and the small blocks that they allocate.
const STEPS: usize = 12 << 10;

pub(crate) fn problem(problem: &Problem) -> usize {
    let name = 32;
    problem.graph().bytes()
        + problem.variables().len() * (size_of::<Variable>() + name)
        + size_of_val(problem.constraints())
}

/// Makes a guard break off unless `memory` holds a copy of the graph, and the tables to rewrite it.
pub(crate) fn require_copy(problem: &Problem, memory: usize) {
    if problem.graph().bytes() / 2 * 3 > memory {
        Stop::out_of_memory();
    }
}

/// One thread's tools, if the gradient adds nothing to this tape.
pub(crate) fn least_tools(tape: &Tape) -> usize {
    STEPS + tape.slot_count() * GRADIENT_SLOT + tape.variables() * VARIABLE
}

/// What a thread needs for a Jacobian with this many entries.
pub(crate) fn jacobian(entries: usize) -> usize {
    entries * ENTRY
}

impl Task {
    /// The memory of the problem and its tapes.
    pub(crate) fn shared_bytes(&self) -> usize {
        let rows = self.constraints().map_or(0, |constraints| constraints.tape.slot_count());
        let slots = self.value().slot_count() + self.first_order().tape().slot_count() + rows;
        problem(self.problem()) + slots * CODE
    }

    /// The memory of one thread's tools, before any claim.
    pub(crate) fn thread_bytes(&self) -> usize {
        let own = match self.constraints() {
            None => self.value().slot_count() * BATCH,
            Some(constraints) => {
                constraints.tape.slot_count() * (3 * BATCH + 32)
                    + (self.dimension() + constraints.functions()) * RELAXED
                    + jacobian(constraints.columns.len())
            }
        };
        least_tools(self.first_order().tape()) + own
    }
}
