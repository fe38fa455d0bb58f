//! A tape in an arithmetic that is chosen at run time.

use crate::{Conventions, Method};
use infimum_affine::kind::SignedErrors;
use infimum_affine::{Af, Af1, Af2, Affine, FormEvaluator, Generalized, Hybrid, Qf, Span};
use infimum_autodiff::Dual;
use infimum_expr::{Evaluator, Tape};
use infimum_interval::Interval;
use std::fmt::Debug;

/// Encloses a formula as output 0, and perhaps its partial derivatives as the next.
pub(crate) trait Arithmetic<E>: Debug + Send + Sync {
    fn run(&mut self, x: &[E]);
    fn range(&self, output: usize) -> E;
    fn duplicate(&self) -> Box<dyn Arithmetic<E>>;
}

impl<E> Clone for Box<dyn Arithmetic<E>> {
    fn clone(&self) -> Self {
        self.duplicate()
    }
}

impl<A: Affine + Debug + Send + Sync + 'static> Arithmetic<A::Span> for FormEvaluator<A> {
    fn run(&mut self, x: &[A::Span]) {
        FormEvaluator::run(self, x);
    }

    fn range(&self, output: usize) -> A::Span {
        self.output(output).range()
    }

    fn duplicate(&self) -> Box<dyn Arithmetic<A::Span>> {
        Box::new(self.clone())
    }
}

impl Arithmetic<Interval> for Evaluator<Dual<Interval>> {
    fn run(&mut self, x: &[Interval]) {
        Evaluator::run(self, &Dual::variables(x));
    }

    fn range(&self, output: usize) -> Interval {
        let f = self.output(0);
        output.checked_sub(1).map_or(*f.value(), |variable| f.partial(variable))
    }

    fn duplicate(&self) -> Box<dyn Arithmetic<Interval>> {
        Box::new(self.clone())
    }
}

/// Whether there is room for a term for each variable of each slot. A long sum needs a number
/// that grows with the square of its length.
pub(crate) fn terms_fit(tape: &Tape) -> bool {
    const MOST_TERMS: usize = 2_000_000;
    infimum_affine::most_terms(tape) <= MOST_TERMS
}

fn evaluator<A>(tape: &Tape, conventions: Conventions) -> Box<dyn Arithmetic<A::Span>>
where
    A: Affine + Debug + Send + Sync + 'static,
{
    Box::new(FormEvaluator::<A>::new(tape).multiply_powers(conventions.multiply_powers))
}

/// `tape` in the forms of `method`, if those exist for both intervals and batches.
pub(crate) fn fixed_forms<E: Span>(
    method: Method,
    tape: &Tape,
    conventions: Conventions,
) -> Option<Box<dyn Arithmetic<E>>> {
    Some(match method {
        Method::Af1 => evaluator::<Af1<E>>(tape, conventions),
        Method::Af2 => evaluator::<Af2<E>>(tape, conventions),
        Method::Qf => evaluator::<Qf<E>>(tape, conventions),
        Method::HybridAf2 => evaluator::<Hybrid<SignedErrors, E>>(tape, conventions),
        _ => return None,
    })
}

/// `tape` in the forms of `method`, if it is an affine arithmetic.
pub(crate) fn forms(
    method: Method,
    tape: &Tape,
    conventions: Conventions,
) -> Option<Box<dyn Arithmetic<Interval>>> {
    match method {
        Method::Af => Some(evaluator::<Af>(tape, conventions)),
        Method::Hybrid => Some(evaluator::<Hybrid>(tape, conventions)),
        Method::Generalized => Some(evaluator::<Generalized>(tape, conventions)),
        _ => fixed_forms(method, tape, conventions),
    }
}
