//! Guessing why a box is undecided.

use crate::block::Block;
use crate::cause::Cause;
use crate::conditions::Conditions;
use crate::far::FAR;
use crate::survey::Survey;
use infimum_interval::{Interval, IntervalBox};
use infimum_newton::internal::{dense, inflate};
use infimum_newton::{DMatrix, System, solve_linear};

/// Rounding spreads a multiple root of one unknown up to about this relative width. Those of several
/// unknowns are mostly double, so a far smaller box is a curve.
const WIDEST_ROOT: [f64; 2] = [0.25, 0.02];
/// A box of a smaller relative width was not spread by an interval constant.
const NARROW: f64 = 1e-6;
/// A box of a smaller relative width is one point but for rounding.
const POINT: f64 = 1e-14;
/// The most unknowns whose Jacobian is sampled, a few times for each.
const MAX_SAMPLED: usize = 20;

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
        // A curve ends only at an edge, or where the Jacobian loses its rank.
        let is_isolated = || {
            let around: Vec<Interval> = region.iter().map(|&side| inflate(side, 1.0)).collect();
            size <= POINT && flaw.is_none() && Conditions::new(self).hold_on(&around) == Some(true)
        };
        let imprecision =
            if self.has_wide_constant() { Cause::IntervalConstant } else { Cause::Rounding };
        match flaw {
            _ if region.iter().any(|x| !x.is_bounded() && x.mig() >= FAR) => {
                Cause::UnboundedVariables
            }
            _ if !self.integers.is_empty() && is_unbounded => Cause::UnboundedVariables,
            _ if !self.integers.is_empty() => Cause::Rounding,
            _ if equations < n && is_isolated() => Cause::MultipleRoot,
            _ if equations < n => Cause::Curve,
            _ if self.has_wide_constant() && (n == 0 || size > NARROW) => Cause::IntervalConstant,
            _ if is_wide && (is_unbounded || survey.is_bounded() || flaw.is_some()) => Cause::Curve,
            Some(flaw) => flaw,
            None if n == 0 || !survey.is_bounded() => imprecision,
            None if equations > n => Cause::Overdetermined,
            None if self.seems_regular(region) => imprecision,
            None => Cause::MultipleRoot,
        }
    }

    /// Whether the Jacobians of a square system at the middle of `region` and of its faces are far
    /// from singular for how much they differ. Beside a pole, an enclosure is too wide to show that.
    fn seems_regular(&self, region: &[Interval]) -> bool {
        let n = region.len();
        if n > MAX_SAMPLED {
            return false;
        }
        let mut system = System::new(&mut self.graph.clone(), n, &self.equations);
        let mut hull = DMatrix::from_element(n, n, Interval::EMPTY);
        for (i, side) in region.iter().enumerate() {
            for place in [side.lo(), side.mid(), side.hi()] {
                let mut point = IntervalBox::point(&IntervalBox::from(region).mid());
                point[i] = Interval::point(place);
                let Some((rows, _)) = system.jacobian(&point) else { return false };
                hull = hull.zip_map(&dense(&rows, n), |all, own: Interval| all.hull(own));
            }
        }
        let wider = hull.map(|entry| inflate(entry, 2.0 * n as f64));
        solve_linear(&wider, &vec![Interval::ONE; n]).is_some()
    }
}
