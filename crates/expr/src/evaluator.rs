//! Running a tape, with storage that is reused between runs.

use crate::graph::storage::fill;
use crate::{Instruction, Stop, Tape};
use infimum_interval::{Enclosure, LaneRegularity, Number, NumberPass};
use std::ops::Range;

/// A run of more instructions than this polls, so that a [`Stop`] can break it off.
const LONG: usize = 2048;
/// The work of an instruction, for [`Stop::poll`].
const INSTRUCTION_WORK: usize = 4;

/// A [`Tape`] and one value of type `N` for each of its slots.
#[derive(Clone, Debug)]
pub struct Evaluator<N> {
    tape: Tape,
    slots: Vec<N>,
}

impl<N: Number> Evaluator<N> {
    /// Storage for `tape`.
    pub fn new(tape: &Tape) -> Self {
        Self::with_constants(tape, tape.constants().iter().map(|&value| N::constant(value)))
    }

    /// Storage for `tape`, with the caller's values for [`Tape::constant_nodes`].
    pub fn with_constants(tape: &Tape, constants: impl IntoIterator<Item = N>) -> Self {
        Stop::reserve(tape.slot_count() * size_of::<N>());
        let (mut slots, zero) = (Vec::with_capacity(tape.slot_count()), N::exact(0.0));
        fill(&mut slots, tape.variables(), &zero);
        slots.extend(constants);
        assert_eq!(slots.len(), tape.first_result(), "one value is needed for each constant");
        fill(&mut slots, tape.slot_count(), &zero);
        Self { tape: tape.clone(), slots }
    }

    /// The tape that this runs.
    #[inline]
    pub fn tape(&self) -> &Tape {
        &self.tape
    }

    /// Computes every output. Panics unless there is one input for each variable.
    #[track_caller]
    pub fn run(&mut self, inputs: &[N]) {
        infimum_interval::assert_sides(inputs.len(), self.tape.variables());
        self.inputs_mut().clone_from_slice(inputs);
        self.compute(0..self.tape.outputs().len());
    }

    /// The values of the variables, to set before [`compute`](Self::compute).
    #[inline]
    pub fn inputs_mut(&mut self) -> &mut [N] {
        &mut self.slots[..self.tape.variables()]
    }

    /// Computes some outputs. Those before the range must have been computed for these inputs.
    pub fn compute(&mut self, outputs: Range<usize>) {
        self.compute_instructions(self.tape.prefix(outputs.start)..self.tape.prefix(outputs.end));
    }

    /// Runs some instructions, for a caller that changes values in between.
    pub fn compute_instructions(&mut self, range: Range<usize>) {
        if range.len() > LONG {
            for start in range.clone().step_by(LONG) {
                Stop::poll(LONG * INSTRUCTION_WORK);
                self.compute_instructions(start..range.end.min(start + LONG));
            }
            return;
        }
        let first = self.tape.first_result() + range.start;
        let instructions = &self.tape.instructions()[range];
        N::run_pass(&mut self.slots, Forward { first, instructions });
    }

    /// The latest value of one output.
    #[inline]
    pub fn output(&self, index: usize) -> &N {
        &self.slots[self.tape.outputs()[index] as usize]
    }

    /// The latest values of all outputs.
    pub fn outputs(&self) -> impl ExactSizeIterator<Item = &N> {
        self.tape.outputs().iter().map(|&slot| &self.slots[slot as usize])
    }

    /// The latest value in every slot.
    #[inline]
    pub fn slots(&self) -> &[N] {
        &self.slots
    }

    /// The tape and every slot, for a pass that narrows values. It must leave the constants.
    #[inline]
    pub fn parts_mut(&mut self) -> (&Tape, &mut [N]) {
        (&self.tape, &mut self.slots)
    }
}

/// Instructions whose results go in the slots from `first` on.
struct Forward<'a> {
    first: usize,
    instructions: &'a [Instruction],
}

impl NumberPass for Forward<'_> {
    #[inline(always)]
    fn run<N: Number>(self, slots: &mut [N]) {
        for (slot, &instruction) in (self.first..).zip(self.instructions) {
            slots[slot] = match instruction {
                Instruction::Unary(op, x) => slots[x as usize].unary(op),
                Instruction::Binary(op, a, b) => slots[a as usize].binary(op, &slots[b as usize]),
            };
        }
    }
}

impl<E: Enclosure> Evaluator<E> {
    /// What the latest run proves about all of the first `outputs` outputs on the input box.
    pub fn regularity(&self, outputs: usize) -> LaneRegularity {
        if !self.tape.constants_are_defined(outputs) {
            return LaneRegularity::UNKNOWN;
        }
        let (end, first) = (self.tape.prefix(outputs), self.tape.first_result());
        let indices = self.tape.irregular_instructions().iter().map(|&index| index as usize);
        indices.take_while(|&index| index < end).fold(LaneRegularity::SMOOTH, |so_far, index| {
            let slot = |slot: u32| &self.slots[slot as usize];
            so_far
                & match self.tape.instructions()[index] {
                    Instruction::Unary(op, x) => op.regularity(slot(x), &self.slots[first + index]),
                    Instruction::Binary(op, a, b) => op.regularity(slot(a), slot(b)),
                }
        })
    }
}

impl Tape {
    /// All outputs at `inputs`. An [`Evaluator`] avoids the allocation.
    pub fn eval<N: Number>(&self, inputs: &[N]) -> Vec<N> {
        let mut evaluator = Evaluator::new(self);
        evaluator.run(inputs);
        evaluator.outputs().cloned().collect()
    }
}
