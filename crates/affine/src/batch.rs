//! A whole run of forms on a batch as one kernel.

use crate::kind::SignedErrors;
use crate::{Affine, FormEvaluator, Hybrid};
use infimum_expr::Tape;
use infimum_interval::simd::{Kernel, Vector, dispatch};
use infimum_interval::{Batch, BatchOf};
use std::fmt::Debug;

/// A [`FormEvaluator`] of [`Hybrid`]s on [`Af2`](crate::Af2) and [`Batch`], with the same results.
/// It chooses its instruction set once, and not for each operation.
#[derive(Debug)]
pub struct BatchForms(Box<dyn Forms>);

impl BatchForms {
    /// Storage for `tape`.
    pub fn new(tape: &Tape) -> Self {
        struct New<'a>(&'a Tape);

        impl Kernel for New<'_> {
            type Output = Box<dyn Forms>;

            fn run<V: Vector>(self) -> Box<dyn Forms> {
                Box::new(OnSet::<V>::new(self.0))
            }
        }

        Self(dispatch(New(tape)))
    }

    /// Computes every output on the boxes `x`. Panics unless there is one side for each variable.
    pub fn run(&mut self, x: &[Batch]) {
        self.0.run(x);
    }

    /// The [`range`](Affine::range) of one output.
    pub fn range(&self, output: usize) -> Batch {
        self.0.range(output)
    }

    /// The [`offset`](Affine::offset) of one output.
    pub fn offset(&self, output: usize) -> Batch {
        self.0.offset(output)
    }

    /// The [`coefficient`](Affine::coefficient) of `input` in one output.
    pub fn coefficient(&self, output: usize, input: usize) -> Batch {
        self.0.coefficient(output, input)
    }
}

impl Clone for BatchForms {
    fn clone(&self) -> Self {
        Self(self.0.boxed())
    }
}

trait Forms: Debug + Send + Sync {
    fn boxed(&self) -> Box<dyn Forms>;
    fn run(&mut self, x: &[Batch]);
    fn range(&self, output: usize) -> Batch;
    fn offset(&self, output: usize) -> Batch;
    fn coefficient(&self, output: usize, input: usize) -> Batch;
}

type OnSet<V> = FormEvaluator<Hybrid<SignedErrors, BatchOf<V>>>;

impl<V: Vector> Forms for OnSet<V> {
    fn boxed(&self) -> Box<dyn Forms> {
        Box::new(self.clone())
    }

    fn run(&mut self, x: &[Batch]) {
        V::enable(
            #[inline(always)]
            || self.run_on(x.iter().map(|side| *side.on())),
        );
    }

    fn range(&self, output: usize) -> Batch {
        V::enable(
            #[inline(always)]
            || self.output(output).range().into(),
        )
    }

    fn offset(&self, output: usize) -> Batch {
        V::enable(
            #[inline(always)]
            || self.output(output).offset().into(),
        )
    }

    fn coefficient(&self, output: usize, input: usize) -> Batch {
        V::enable(
            #[inline(always)]
            || self.output(output).coefficient(input).into(),
        )
    }
}
