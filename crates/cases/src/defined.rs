//! Proving formulas defined in a case whose strict condition keeps an operand from 0.

use crate::jump::operands;
use infimum_expr::{Evaluator, Instruction};
use infimum_interval::{Batch, Binary, Enclosure, Mask, Regularity, Unary};

/// The lanes in which each operation is defined at the points that `values` encloses.
///
/// For each slot, `nonzero` has lanes in which it is not 0 at any of those, though its enclosure
/// may hold 0. More such lanes are derived.
pub(crate) fn defined_lanes(values: &Evaluator<Batch>, nonzero: &mut [Mask]) -> Mask {
    let (tape, slots) = (values.tape(), values.slots());
    let mut defined = if tape.constants_are_defined(tape.outputs().len()) { Mask::MAX } else { 0 };
    for (result, &instruction) in (tape.first_result()..).zip(tape.instructions()) {
        let [a, b] = operands(instruction);
        let [a_nonzero, b_nonzero] = [a, b].map(|x| nonzero[x] | slots[x].nonzero());
        let (a, b) = (&slots[a], &slots[b]);
        let [a_positive, b_positive] = [a_nonzero & a.at_least(0.0), b_nonzero & b.at_least(0.0)];
        let is_zero = |x: &Batch| x.at_least(0.0) & x.at_most(0.0);
        nonzero[result] |= match instruction {
            Instruction::Unary(op, _) => match op {
                Unary::Neg | Unary::Abs | Unary::Sqr | Unary::Sqrt | Unary::Powi(_) => a_nonzero,
                _ => 0,
            },
            Instruction::Binary(op, ..) => match op {
                Binary::Mul => a_nonzero & b_nonzero,
                Binary::Add => a_nonzero & is_zero(b) | b_nonzero & is_zero(a),
                Binary::Max => a_positive | b_positive,
                _ => 0,
            },
        };
        let (regularity, by_sign) = match instruction {
            Instruction::Unary(op, _) => (
                op.regularity(a, &slots[result]),
                match op {
                    Unary::Recip | Unary::Powi(_) => a_nonzero,
                    Unary::Ln => a_positive,
                    _ => 0,
                },
            ),
            Instruction::Binary(op, ..) => (
                op.regularity(a, b),
                match op {
                    Binary::Div => b_nonzero,
                    Binary::Pow => a_positive,
                    _ => 0,
                },
            ),
        };
        defined &= regularity.at_least(Regularity::Defined) | by_sign;
    }
    defined
}
