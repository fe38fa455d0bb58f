//! Linear enclosures of the parts of the functions that are neither linear nor convex.

use infimum_affine::kind::SignedErrors;
use infimum_affine::{BatchForms, Hybrid, most_terms};
use infimum_expr::{Evaluator, Tape};
use infimum_interval::Batch;
use infimum_search::Context;

type Form = Hybrid<SignedErrors, Batch>;

/// A symbol and its coefficients, in a list that may have grown to a half more than it holds.
const TERM_BYTES: usize = 192;

/// Each output of a tape lies in its `offset`, plus each `coefficient` times a noise symbol.
#[derive(Clone, Debug)]
pub(crate) enum Rests {
    Affine(BatchForms),
    /// For a tape whose forms do not fit in memory. Every coefficient is 0.
    Natural(Evaluator<Batch>),
}

impl Rests {
    pub fn new(tape: &Tape, context: &mut Context) -> Self {
        let bytes =
            tape.slot_count() * size_of::<Form>() + most_terms(tape).saturating_mul(TERM_BYTES);
        match context.claim(bytes) {
            true => Self::Affine(BatchForms::new(tape)),
            false => Self::Natural(Evaluator::new(tape)),
        }
    }

    pub fn run(&mut self, sides: &[Batch]) {
        match self {
            Self::Affine(forms) => forms.run(sides),
            Self::Natural(values) => values.run(sides),
        }
    }

    pub fn range(&self, output: usize) -> Batch {
        match self {
            Self::Affine(forms) => forms.range(output),
            Self::Natural(values) => *values.output(output),
        }
    }

    pub fn offset(&self, output: usize) -> Batch {
        match self {
            Self::Affine(forms) => forms.offset(output),
            Self::Natural(values) => *values.output(output),
        }
    }

    pub fn coefficient(&self, output: usize, variable: usize) -> Batch {
        match self {
            Self::Affine(forms) => forms.coefficient(output, variable),
            Self::Natural(_) => Batch::ZERO,
        }
    }
}
