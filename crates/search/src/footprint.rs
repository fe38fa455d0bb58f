//! Memory, estimated from sizes alone so that one thread always takes the same decisions.
//!
//! All that a search must have is linear in the formulas. What is dense, or can be done without,
//! is [claimed](crate::Context::claim) when it is first wanted.

use infimum_expr::{Problem, Stop, Tape, Variable};
use infimum_interval::Batch;

/// The memory limit does not count this much of the problem and the tools, so that a small limit
/// on a small problem is all for boxes.
pub const ALLOWANCE: usize = 8 << 20;

/// The bytes of a batch.
pub const BATCH: usize = size_of::<Batch>();
/// An instruction, its node, and its place in the table that compiles it.
pub const CODE: usize = 40;
/// A thread has four batches for each slot of the gradient, and a few scalars.
const GRADIENT_SLOT: usize = 4 * BATCH + 16;
/// The boxes in flight, each step's widths, and the history of the local search.
const VARIABLE: usize = 1400;
/// The steps themselves, and the small blocks that they allocate.
const STEPS: usize = 15 << 10;

/// The memory of a problem.
pub fn problem(problem: &Problem) -> usize {
    let name = 32;
    problem.graph().bytes()
        + problem.variables().len() * (size_of::<Variable>() + name)
        + size_of_val(problem.constraints())
}

/// Makes a guard break off unless `memory` holds a copy of the graph, and the tables to rewrite it.
pub fn require_copy(problem: &Problem, memory: usize) {
    if problem.graph().bytes() / 2 * 3 > memory {
        Stop::out_of_memory();
    }
}

/// One thread's tools, if the gradient adds nothing to this tape.
pub(crate) fn least_tools(tape: &Tape) -> usize {
    STEPS + tape.slot_count() * GRADIENT_SLOT + tape.variables() * VARIABLE
}
