/// How a local search ended. The best point is left in the caller's `x`.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Outcome {
    /// The value at the best point, or `f64::INFINITY` if the start has no value.
    pub value: f64,
    /// How many values of the function were asked for.
    pub evaluations: usize,
    /// Why the search ended.
    pub stop: Stop,
}

/// Why a local search ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Stop {
    /// No step inside the bounds promises a decrease worth taking.
    Converged,
    /// Steps promise a decrease and do not give it: a kink, a domain edge, or rounding noise.
    Stalled,
    /// The budget of evaluations is spent.
    Budget,
    /// The start has no finite value, or no finite gradient.
    Undefined,
    /// The violation of the constraints is at a local minimum that is not 0.
    Infeasible,
    /// It is converging to a value above the one that is wanted.
    Hopeless,
}
