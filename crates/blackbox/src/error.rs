//! Why a search cannot be set up.

/// Why an [`Explorer`](crate::Explorer) cannot be built.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs)]
pub enum Error {
    /// A bound, or the width between two, is infinite or NaN.
    #[error(
        "variable {index} ranges over [{lower:?}, {upper:?}], but the search needs a finite width"
    )]
    Unbounded { index: usize, lower: f64, upper: f64 },
    /// A lower bound is above its upper bound.
    #[error("variable {index} has the lower bound {lower:?} above the upper bound {upper:?}")]
    Reversed { index: usize, lower: f64, upper: f64 },
    /// A branch and bound method was given neither regular nor random starts.
    #[error("branch and bound needs at least one regular or random start")]
    NoStarts,
    /// The step of finite differences is out of range.
    #[error("the difference step is {0}, but must be above 0 and at most 0.5")]
    DifferenceStep(f64),
}
