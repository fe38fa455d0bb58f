//! Proving that a formula has a value where a divisor underflows.

use infimum_expr::{Evaluator, Instruction};
use infimum_interval::{Binary, Interval, Regularity, Unary};

/// Whether the first output is proved defined on the inputs of its latest run.
///
/// Beyond [`Evaluator::regularity`], this knows that an exponential is not 0, nor a power or a
/// product of numbers that are not, even if its enclosure has underflowed.
pub fn is_defined(values: &Evaluator<Interval>) -> bool {
    let (tape, slots) = (values.tape(), values.slots());
    let mut is_nonzero: Vec<bool> = slots.iter().map(|slot| !slot.contains(0.0)).collect();
    for (result, &instruction) in
        (tape.first_result()..).zip(&tape.instructions()[..tape.prefix(1)])
    {
        let (regularity, is_excused, stays_nonzero) = match instruction {
            Instruction::Unary(op, x) => {
                let (x, nonzero) = (slots[x as usize], is_nonzero[x as usize]);
                let (is_excused, stays_nonzero) = match op {
                    Unary::Recip | Unary::Powi(_) => (nonzero, nonzero),
                    Unary::Neg | Unary::Abs | Unary::Sqr | Unary::Sqrt => (false, nonzero),
                    Unary::Ln => (nonzero && x.lo() >= 0.0, false),
                    _ => (false, op == Unary::Exp),
                };
                (op.regularity(&x, &slots[result]), is_excused, stays_nonzero)
            }
            Instruction::Binary(op, a, b) => {
                let [a, b] = [a as usize, b as usize];
                let is_product = matches!(op, Binary::Mul | Binary::Div);
                let is_excused = op == Binary::Div && is_nonzero[b];
                let stays_nonzero = is_product && is_nonzero[a] && is_nonzero[b];
                (op.regularity(&slots[a], &slots[b]), is_excused, stays_nonzero)
            }
        };
        if slots[result].is_empty() || (regularity.lane(0) < Regularity::Defined && !is_excused) {
            return false;
        }
        is_nonzero[result] |= stays_nonzero;
    }
    tape.constants_are_defined(1)
}
