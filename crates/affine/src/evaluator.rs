//! Running a tape on forms, in place.

use crate::Affine;
use infimum_expr::{Instruction, Stop, Tape};
use infimum_interval::{Binary, Unary};

/// A tape with fewer slots runs in too little time and memory to poll a [`Stop`].
const LONG: usize = 256;

/// A [`Tape`] and one form for each of its slots. The forms keep their storage, so once they have
/// reached their size no run allocates.
#[derive(Clone, Debug)]
pub struct FormEvaluator<A> {
    tape: Tape,
    slots: Vec<A>,
    /// Storage for a partial product, if powers are multiplied out.
    product: Option<Box<A>>,
}

impl<A: Affine> FormEvaluator<A> {
    /// Storage for `tape`.
    pub fn new(tape: &Tape) -> Self {
        let mut slots = vec![A::exact(0.0); tape.variables()];
        slots.extend(tape.constants().iter().map(|&value| A::constant(value)));
        slots.resize(tape.slot_count(), A::exact(0.0));
        Self { tape: tape.clone(), slots, product: None }
    }

    /// Computes each whole positive power as a product, in place of taking its best line. That is
    /// the rule of Messine (2002, 2.5), by which AF and AF1 enclose `x²` on `[-2, 2]` in `[-4, 4]`.
    #[must_use]
    pub fn multiply_powers(self, multiply: bool) -> Self {
        Self { product: multiply.then(|| Box::new(A::exact(0.0))), ..self }
    }

    /// Computes every output on the box `x`, whose side `i` is input `i`.
    ///
    /// Panics unless there is one side for each variable.
    pub fn run(&mut self, x: &[A::Span]) {
        self.run_on(x.iter().copied());
    }

    #[inline(always)]
    pub(crate) fn run_on(&mut self, x: impl ExactSizeIterator<Item = A::Span>) {
        let variables = x.len();
        infimum_interval::assert_sides(variables, self.tape.variables());
        for (input, (slot, side)) in self.slots.iter_mut().zip(x).enumerate() {
            slot.assign_variable(input, side);
        }
        for (slot, &instruction) in (self.tape.first_result()..).zip(self.tape.instructions()) {
            // Late in a long tape a form may have a term for each variable.
            if slot >= LONG {
                Stop::poll(4 + variables.min(slot));
            }
            let (earlier, later) = self.slots.split_at_mut(slot);
            match instruction {
                Instruction::Unary(op, x) => {
                    let (result, x) = (&mut later[0], &earlier[x as usize]);
                    match (self.product.as_deref_mut(), op) {
                        (Some(spare), Unary::Sqr) => multiply_out(result, x, 2, spare),
                        (Some(spare), Unary::Powi(n @ 2..)) => multiply_out(result, x, n, spare),
                        _ => result.assign_unary(op, x),
                    }
                }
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

/// Sets `power` to `x` to an `exponent` of 2 or more, by squaring and multiplying.
pub(crate) fn multiply_out<A: Affine>(power: &mut A, x: &A, exponent: i32, spare: &mut A) {
    for bit in (0..exponent.ilog2()).rev() {
        std::mem::swap(power, spare);
        let root = if bit + 1 == exponent.ilog2() { x } else { &*spare };
        power.assign_binary(Binary::Mul, root, root);
        if exponent >> bit & 1 == 1 {
            std::mem::swap(power, spare);
            power.assign_binary(Binary::Mul, spare, x);
        }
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
