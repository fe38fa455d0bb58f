//! Guessing why a box is undecided.

use crate::block::Block;
use crate::cause::Cause;
use crate::far::FAR;
use crate::survey::Survey;
use infimum_interval::Interval;

/// Rounding spreads a multiple root of one unknown up to about this relative width. Those of several
/// unknowns are mostly double, so a far smaller box is a curve.
const WIDEST_ROOT: [f64; 2] = [0.25, 0.02];
/// A box of a smaller relative width was not spread by an interval constant.
const NARROW: f64 = 1e-6;

impl Block {
    /// What seems to keep `region` undecided, after a search that no limit has ended.
    #[doc(hidden)]
    pub fn diagnose(&self, region: &[Interval]) -> Cause {
        let survey = Survey::new(&self.graph, &self.equations, region);
        let has = |wanted: &Cause| survey.flaws().any(|(_, cause)| cause == *wanted);
        let flaw = [Cause::Pole, Cause::Edge, Cause::Kink].into_iter().find(has);
        let (n, equations) = (region.len(), self.equations.len());
        let width = |side: &Interval| side.width() / side.mig().max(1.0);
        let size = region.iter().map(width).fold(0.0, f64::max);
        let is_wide = size > WIDEST_ROOT[usize::from(n > 1)];
        let is_unbounded = region.iter().any(|side| !side.is_bounded());
        match flaw {
            _ if region.iter().any(|x| !x.is_bounded() && x.mig() >= FAR) => {
                Cause::UnboundedVariables
            }
            _ if !self.integers.is_empty() && is_unbounded => Cause::UnboundedVariables,
            _ if !self.integers.is_empty() => Cause::Rounding,
            _ if equations < n => Cause::Curve,
            _ if self.has_wide_constant() && (n == 0 || size > NARROW) => Cause::IntervalConstant,
            _ if is_wide && (is_unbounded || survey.is_bounded() || flaw.is_some()) => Cause::Curve,
            Some(flaw) => flaw,
            None if n == 0 || !survey.is_bounded() => Cause::Rounding,
            None if equations > n => Cause::Overdetermined,
            None => Cause::MultipleRoot,
        }
    }
}
