//! What keeps a gap open.

use crate::Limit;

/// What keeps the gap between the bounds open.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Cause {
    /// Points far away could not be ruled out. The variables need bounds.
    UnboundedVariables,
    /// The best points are far away in these variables, so there may be no minimizer.
    FarInfimum,
    /// A pole, a cusp, a jump or the edge of a function's domain, in these variables.
    Singularity,
    /// The answer depends on an interval constant by more than the tolerance.
    IntervalConstant,
    /// Rounding errors exceed a tolerance.
    Rounding,
    /// Good points cannot be proved feasible, or none was found.
    Feasibility,
    /// A point that a strict inequality excludes cannot be told from its neighbours.
    StrictInequality,
    /// Nearly optimal points stretch along these variables.
    Continuum,
    /// Nothing is seen to be in the way: the search needs more work.
    Unfinished,
}

impl Cause {
    /// The `cause` in a JSON report.
    pub fn name(self) -> &'static str {
        match self {
            Self::UnboundedVariables => "unbounded_variables",
            Self::FarInfimum => "far_infimum",
            Self::Singularity => "singularity",
            Self::IntervalConstant => "interval_constant",
            Self::Rounding => "rounding",
            Self::Feasibility => "feasibility",
            Self::StrictInequality => "strict_inequality",
            Self::Continuum => "continuum",
            Self::Unfinished => "unfinished",
        }
    }

    /// The cause in a few words, where those of `limit` would mislead.
    pub fn in_place_of(self, limit: Limit) -> Option<&'static str> {
        match self {
            _ if !limit.is_final() => None,
            Self::UnboundedVariables => Some("some variables need bounds"),
            Self::FarInfimum => Some("the best points lie ever farther away"),
            Self::Singularity => Some("the formula is singular at a point"),
            Self::IntervalConstant => Some("an interval constant keeps the gap open"),
            _ => None,
        }
    }
}

/// Why a search stopped short, as far as its boxes tell.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Diagnosis {
    /// What is in the way.
    pub cause: Cause,
    /// The indices of the variables that the cause speaks of, in increasing order.
    pub variables: Vec<usize>,
    /// The details, and what to try. Options are named as the command spells them.
    pub hint: String,
}
