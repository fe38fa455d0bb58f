//! Running a tape on forms, in place.

use crate::Affine;
use infimum_expr::{Instruction, Stop, Tape};

/// A tape with fewer slots runs in too little time and memory to poll a [`Stop`].
const LONG: usize = 256;

/// A [`Tape`] and one form for each of its slots. The forms keep their storage, so once they have
/// reached their size no run allocates.
#[derive(Clone, Debug)]
pub struct FormEvaluator<A> {
    tape: Tape,
    slots: Vec<A>,
}

impl<A: Affine> FormEvaluator<A> {
    /// Storage for `tape`.
    pub fn new(tape: &Tape) -> Self {
        let mut slots = vec![A::exact(0.0); tape.variables()];
        slots.extend(tape.constants().iter().map(|&value| A::constant(value)));
        slots.resize(tape.slot_count(), A::exact(0.0));
        Self { tape: tape.clone(), slots }
    }

    /// Computes every output on the box `x`, whose side `i` is input `i`.
    ///
    /// Panics unless there is one side for each variable.
    pub fn run(&mut self, x: &[A::Span]) {
        infimum_interval::assert_sides(x.len(), self.tape.variables());
        for (input, (slot, &side)) in self.slots.iter_mut().zip(x).enumerate() {
            slot.assign_variable(input, side);
        }
        for (slot, &instruction) in (self.tape.first_result()..).zip(self.tape.instructions()) {
            // Late in a long tape a form may have a term for each variable.
            if slot >= LONG {
                Stop::poll(4 + x.len().min(slot));
            }
            let (earlier, later) = self.slots.split_at_mut(slot);
            match instruction {
                Instruction::Unary(op, x) => later[0].assign_unary(op, &earlier[x as usize]),
                Instruction::Binary(op, a, b) => {
                    later[0].assign_binary(op, &earlier[a as usize], &earlier[b as usize]);
                }
            }
        }
    }

    /// The latest value of one output.
    pub fn output(&self, index: usize) -> &A {
        &self.slots[self.tape.outputs()[index] as usize]
    }
}

/// At least the number of terms for inputs in all forms of `tape`. For a long sum it grows with
/// the square of the length.
pub fn most_terms(tape: &Tape) -> usize {
    let mut terms = vec![1; tape.variables()];
    terms.resize(tape.first_result(), 0);
    for &instruction in tape.instructions() {
        terms.push(match instruction {
            Instruction::Unary(_, x) => terms[x as usize],
            Instruction::Binary(_, a, b) => {
                tape.variables().min(terms[a as usize] + terms[b as usize])
            }
        });
    }
    terms.into_iter().sum()
}
