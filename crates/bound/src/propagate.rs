//! Forward-backward contraction on a tape.

use infimum_expr::{Evaluator, Instruction, Slot, Tape};
use infimum_interval::{Enclosure, EnclosurePass, Mask, Regularity};
use std::ops::Range;

/// Carries requirements on a tape's outputs back to its variables.
///
/// After an [`Evaluator`] has run forward, call [`require`](Self::require) for some outputs and
/// then [`backward`](Self::backward). The evaluator's inputs then enclose every point of the box
/// at which the instructions are all defined and the outputs meet the requirements. Nothing is
/// assumed about continuity. The other slots enclose the values at those points *only*, so they
/// no longer prove anything about regularity.
#[derive(Clone, Debug)]
pub struct Propagator {
    /// The slots that are narrower than their operands imply.
    narrowed: Vec<bool>,
    empty: Mask,
}

impl Propagator {
    /// Storage for `tape`.
    pub fn new(tape: &Tape) -> Self {
        Self { narrowed: vec![false; tape.slot_count()], empty: 0 }
    }

    /// Requires an output to lie in `range`.
    #[inline]
    pub fn require<E: Enclosure>(&mut self, values: &mut Evaluator<E>, output: usize, range: &E) {
        let (tape, slots) = values.parts_mut();
        let slot = tape.outputs()[output];
        let narrower = slots[slot as usize].meet(range);
        self.narrow(tape, slots, slot, narrower);
    }

    /// Runs the instructions of the first `outputs` outputs backwards. Returns the lanes in which
    /// no point is left; their inputs are then arbitrary.
    pub fn backward<E: Enclosure>(&mut self, values: &mut Evaluator<E>, outputs: usize) -> Mask {
        self.backward_over(values, 0..outputs)
    }

    /// The same for the instructions that these outputs need, and no earlier output does.
    pub(crate) fn backward_over<E: Enclosure>(
        &mut self,
        values: &mut Evaluator<E>,
        outputs: Range<usize>,
    ) -> Mask {
        let (tape, slots) = values.parts_mut();
        let instructions = tape.prefix(outputs.start)..tape.prefix(outputs.end);
        E::run_enclosure_pass(slots, Backward { propagator: self, tape, instructions });
        std::mem::take(&mut self.empty)
    }

    #[inline(always)]
    fn revise<E: Enclosure>(&mut self, tape: &Tape, slots: &mut [E], instructions: Range<usize>) {
        let first = tape.first_result();
        for (index, &instruction) in
            instructions.clone().zip(&tape.instructions()[instructions]).rev()
        {
            // An untouched result says nothing new, unless the operation has a domain to enforce.
            if !std::mem::take(&mut self.narrowed[first + index])
                && instruction.global_regularity() > Regularity::Unknown
            {
                continue;
            }
            let value = &slots[first + index];
            match instruction {
                Instruction::Unary(op, x) => {
                    let narrower = op.contract(&slots[x as usize], value);
                    self.narrow(tape, slots, x, narrower);
                }
                Instruction::Binary(op, a, b) => {
                    let (left, right) = op.contract(&slots[a as usize], &slots[b as usize], value);
                    self.narrow(tape, slots, a, left);
                    self.narrow(tape, slots, b, right);
                }
            }
        }
    }

    #[inline(always)]
    fn narrow<E: Enclosure>(&mut self, tape: &Tape, slots: &mut [E], slot: Slot, narrower: E) {
        let slot = slot as usize;
        self.empty |= narrower.empty_lanes();
        let is_constant = (tape.variables()..tape.first_result()).contains(&slot);
        if !is_constant && !slots[slot].subset_lanes(&narrower) & !self.empty != 0 {
            self.narrowed[slot] = true;
            slots[slot] = narrower;
        }
    }
}

struct Backward<'a> {
    propagator: &'a mut Propagator,
    tape: &'a Tape,
    instructions: Range<usize>,
}

impl EnclosurePass for Backward<'_> {
    #[inline(always)]
    fn run<E: Enclosure>(self, slots: &mut [E]) {
        self.propagator.revise(self.tape, slots, self.instructions);
    }
}
