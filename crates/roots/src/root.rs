//! One box of an answer.

use crate::Cause;
use infimum_interval::IntervalBox;

/// One box of an answer.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Root {
    /// The box. It lies in the outer domain.
    pub region: IntervalBox,
    /// Whether it is proved to hold exactly one root, which meets the bounds and the inequalities.
    /// If not, it may hold any number, or none.
    ///
    /// With interval constants, it holds exactly one root for each of their values.
    pub unique: bool,
    /// What seems to be in the way of a proof, unless the box is unique.
    pub cause: Option<Cause>,
}

impl Root {
    pub(crate) fn proved(region: IntervalBox) -> Self {
        Self { region, unique: true, cause: None }
    }

    pub(crate) fn undecided(region: IntervalBox, cause: Cause) -> Self {
        Self { region, unique: false, cause: Some(cause) }
    }
}
