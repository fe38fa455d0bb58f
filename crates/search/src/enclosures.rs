//! A batch evaluation that steps share.

use infimum_expr::{Evaluator, Tape};
use infimum_interval::{Batch, LaneRegularity};

/// The cost and its derivatives over the current boxes, or over boxes that contain them.
#[derive(Clone, Debug)]
pub struct Enclosures {
    pub(crate) evaluator: Evaluator<Batch>,
    regularity: LaneRegularity,
    /// How many outputs are up to date.
    pub(crate) computed: usize,
}

impl Enclosures {
    pub(crate) fn new(tape: &Tape) -> Self {
        Self { evaluator: Evaluator::new(tape), regularity: LaneRegularity::UNKNOWN, computed: 0 }
    }

    /// The boxes that these enclosures hold on.
    #[inline]
    pub fn sides(&self) -> &[Batch] {
        &self.evaluator.slots()[..self.evaluator.tape().variables()]
    }

    /// What is proved about the cost on them.
    #[inline]
    pub fn regularity(&self) -> LaneRegularity {
        self.regularity
    }

    /// The cost.
    #[inline]
    pub fn value(&self) -> &Batch {
        self.evaluator.output(0)
    }

    /// One partial derivative. It means something only in lanes that are Lipschitz.
    #[inline]
    pub fn partial(&self, variable: usize) -> &Batch {
        debug_assert!(self.computed > 1, "the gradient was not asked for");
        self.evaluator.output(1 + variable)
    }

    /// One of the Hessian's entries, in the order of
    /// [`hessian_entries`](infimum_autodiff::Derivatives::hessian_entries). It means something
    /// only in lanes that are smooth.
    #[inline]
    pub fn hessian_entry(&self, entry: usize) -> &Batch {
        self.evaluator.output(1 + self.evaluator.tape().variables() + entry)
    }

    /// Brings the first `outputs` outputs up to date, and says whether any was missing.
    pub(crate) fn extend(&mut self, sides: &[Batch], outputs: usize) -> bool {
        if self.computed == 0 {
            self.evaluator.inputs_mut().copy_from_slice(sides);
            self.evaluator.compute(0..1);
            self.regularity = self.evaluator.regularity(1);
            self.computed = 1;
        } else if self.computed >= outputs {
            return false;
        }
        self.evaluator.compute(self.computed..outputs);
        self.computed = outputs;
        true
    }
}
