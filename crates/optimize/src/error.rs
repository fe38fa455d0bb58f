//! Why a search cannot start.

use infimum_expr::ProblemError;

/// Why a problem or a setting was refused.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum SolveError {
    /// The domain is not a box, or a formula has no clear meaning.
    #[error(transparent)]
    Problem(#[from] ProblemError),
    /// There is nothing to minimize, and no constraint to meet.
    #[error("the problem has no objective to minimize or maximize")]
    NoObjective,
    /// A formula uses a variable that the problem does not declare.
    #[error("a formula uses variable {0}, which is not declared")]
    UndeclaredVariable(usize),
    /// The algorithm handles bounds only.
    #[error("this algorithm cannot handle constraints or integer variables")]
    Constrained,
    /// The problem, its derivatives and the storage to evaluate them exceed the memory limit.
    #[error("the problem does not fit in the memory limit")]
    Memory,
    /// A tolerance is negative or NaN, or a width is not positive.
    #[error("the {name} cannot be {value}")]
    InvalidSetting {
        /// The setting, in words.
        name: &'static str,
        /// What it was set to.
        value: f64,
    },
    /// The starting point is not one finite number for each variable.
    #[error("the starting point must be {expected} finite numbers, one for each variable")]
    InvalidStart {
        /// How many variables there are.
        expected: usize,
    },
}
