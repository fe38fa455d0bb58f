//! Work, counted without a clock so that one thread always takes the same decisions.
//!
//! The unit is about one multiplication of batches.

use infimum_expr::{Instruction, Tape};
use infimum_interval::{Binary, Unary};

/// Roughly the work of a millisecond.
pub const MILLISECOND: u64 = 150_000;

/// The work of running `tape` on one batch.
pub fn tape_cost(tape: &Tape) -> u64 {
    let cost = |instruction: &Instruction| match instruction {
        Instruction::Unary(Unary::Neg | Unary::Sqr | Unary::Abs | Unary::AbsSlope, _) => 1,
        Instruction::Unary(Unary::Recip | Unary::Sqrt | Unary::Powi(_), _) => 2,
        Instruction::Unary(Unary::Special(function), _) => function.work(),
        Instruction::Unary(..) => 7,
        Instruction::Binary(Binary::Div, ..) => 3,
        Instruction::Binary(Binary::Pow | Binary::Atan2, ..) => 20,
        Instruction::Binary(..) => 1,
    };
    tape.instructions().iter().map(cost).sum::<u64>() + tape.variables() as u64 + 1
}
