//! The default algorithm.

use crate::Algorithm;
use crate::steps::{
    Adaptive, Bound, Concavity, GrowthBound, Jumps, LocalSearch, MeanValue, Midpoint, Minorants,
    Monotonicity, Natural, Parts, Propagate, QuadraticBound, SecondOpinion, Splitter, Stationary,
};
use infimum_bound::Method;

/// How many boxes' work it saves to remove a box, as measured on the benchmark sets.
const WORTH: f64 = 8.0;
/// The quadratic bound also finds good points and good cuts, which its record does not show.
const QUADRATIC_WORTH: f64 = 64.0;

impl Algorithm {
    /// The steps of the default solver. A costly one is skipped while it removes few boxes for its work.
    ///
    /// With a `bound`, that method takes the place of the quadratic and mean value bounds.
    pub fn standard(bound: Option<Method>) -> Self {
        let cheap = Self::new()
            .batched()
            .splitter(Splitter::Smear)
            .step(|_| Natural)
            .step(move |_| Parts::new(bound.is_none()))
            .step(|_| Minorants::default())
            .step(|_| GrowthBound::default())
            .step(Jumps::new)
            .step(|task| Adaptive::new(Propagate::new(task), WORTH));
        let bounded = match bound {
            Some(Method::Natural) => cheap.step(|_| Monotonicity),
            Some(method) => cheap.step(move |task| Bound::new(task, method)).step(|_| Monotonicity),
            None => cheap
                .step(|task| {
                    // One variable seldom needs enough boxes to repay compiling the model.
                    let delay = if task.dimension() == 1 { 8 } else { 0 };
                    let bound = Adaptive::new(QuadraticBound::default(), QUADRATIC_WORTH);
                    SecondOpinion(bound.after(delay))
                })
                .step(|_| Adaptive::new(Monotonicity, WORTH))
                .step(|_| Adaptive::new(MeanValue::default(), WORTH)),
        };
        bounded
            .step(|_| Midpoint)
            .step(LocalSearch::new)
            .step(|task| Adaptive::new(Stationary::new(task), WORTH))
            .step(|_| Adaptive::new(Concavity, WORTH).after(16))
    }
}
