//! Float matrices and rows to multiply a system by. Any choice is sound, so none is trusted.

#[cfg(feature = "lp")]
mod optimal;

use crate::linear::inverse_midpoint;
use crate::{Linearization, RealInterval};

/// How to choose the row that combines the equations for one variable's Gauss-Seidel step.
///
/// The optimal rows are those of Kearfott (1992). They need neither a square matrix nor a regular
/// midpoint, and each costs a linear program. They need the feature `lp`, which is on by default.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Preconditioner {
    /// A row of the [`inverse_midpoint`].
    InverseMidpoint,
    /// Makes the image narrow.
    #[cfg(feature = "lp")]
    WidthOptimal,
    /// Makes the left end of the image large.
    #[cfg(feature = "lp")]
    LeftOptimal,
    /// Makes the right end of the image small.
    #[cfg(feature = "lp")]
    RightOptimal,
}

impl Preconditioner {
    /// One weight for each equation, to solve for `variable` in `region`, if a row is found.
    #[cfg_attr(not(feature = "lp"), expect(unused_variables))]
    pub fn row<E: RealInterval>(
        self,
        model: &Linearization<E>,
        region: &[E],
        variable: usize,
    ) -> Option<Vec<f64>> {
        match self {
            Self::InverseMidpoint => {
                Some(inverse_midpoint(&model.matrix)?.row(variable).iter().copied().collect())
            }
            #[cfg(feature = "lp")]
            _ => optimal::row(self, model, region, variable),
        }
    }
}
