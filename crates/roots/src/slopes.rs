//! A system's slopes on a box: the Newton step, and what they say about cutting it.

use crate::limits::Tolerance;
use infimum_expr::Evaluator;
use infimum_interval::{Batch, Enclosure, Interval, LANES, Mask, Number, Regularity};
use infimum_newton::internal::{DENSE_LIMIT, common};
use infimum_newton::{DMatrix, Linearization, Operator, System, Verdict};

/// The lane that holds the centre, and the one before it, which holds the whole box.
const CENTRE: usize = LANES - 1;
const WHOLE: usize = LANES - 2;
/// A side that is wider for its size is never put down to rounding, but to an interval constant.
const WIDEST_LOST: f64 = 1e-4;

/// The way from the centre to a point is walked one group of variables at a time, so a column of
/// slopes is the Jacobian's with all later groups still at the centre (Hansen 1968). Each lane
/// takes one group.
pub(crate) struct Slopes(Evaluator<Batch>);

fn group(variable: usize, variables: usize) -> usize {
    variable * (WHOLE + 1) / variables
}

impl Slopes {
    pub fn new(system: &System) -> Self {
        Self(Evaluator::new(system.tape()))
    }

    /// Evaluates the equations and their derivatives, for the methods below.
    pub fn load(&mut self, region: &[Interval]) {
        for (i, input) in self.0.inputs_mut().iter_mut().enumerate() {
            let walked: Mask = (Mask::MAX << group(i, region.len())) & !(1 << CENTRE);
            let centre = Batch::constant(Interval::point(region[i].mid()));
            *input = Batch::constant(region[i]).select(walked, &centre);
        }
        self.0.compute(0..self.0.tape().outputs().len());
    }

    fn is_lipschitz(&self, system: &System) -> bool {
        self.0.regularity(system.equations()).lane(WHOLE) >= Regularity::Lipschitz
    }

    /// A Hansen-Sengupta step on the loaded box, where the system is square and Lipschitz and the
    /// box is bounded.
    pub fn newton(&self, system: &mut System, region: &[Interval]) -> Verdict {
        let n = region.len();
        if !self.is_lipschitz(system) || system.equations() != n {
            return Verdict::unchanged(region);
        }
        if n > DENSE_LIMIT {
            return system.newton_image(region).map_or(Verdict::unchanged(region), |image| {
                common(&image, region)
                    .map_or(Verdict::NoRoot, |rest| Verdict::Undecided(vec![rest]))
            });
        }
        let mut slopes = DMatrix::from_element(n, n, Interval::ZERO);
        for (&(row, column), partial) in system.entries().iter().zip(self.0.outputs().skip(n)) {
            slopes[(row, column)] = partial.lane(group(column, n));
        }
        let centre = region.iter().map(|side| Interval::point(side.mid())).collect();
        let value = self.0.outputs().take(n).map(|value| value.lane(CENTRE)).collect();
        Linearization::with_slopes(centre, value, slopes).apply(Operator::HansenSengupta, region)
    }

    /// For each entry of the Jacobian, its row, its column, and how far that variable can move
    /// that equation within `region`.
    pub fn smears(
        &self,
        system: &System,
        region: &[Interval],
    ) -> impl Iterator<Item = (usize, usize, f64)> {
        let partials = self.0.outputs().skip(system.equations());
        system.entries().iter().zip(partials).map(|(&(row, column), partial)| {
            (row, column, partial.lane(WHOLE).mag() * (region[column].hi() - region[column].lo()))
        })
    }

    /// The variables that move no equation by more than its rounding error and the sides that meet
    /// the `tolerance` do. Cutting those would only multiply the undecided boxes.
    pub fn lost_in_rounding(
        &self,
        system: &System,
        region: &[Interval],
        tolerance: Tolerance,
    ) -> Option<Vec<bool>> {
        let is_narrow =
            |side: &Interval| side.width() <= WIDEST_LOST * side.mag().clamp(1.0, f64::MAX);
        (region.iter().any(is_narrow) && self.is_lipschitz(system)).then_some(())?;
        let values = self.0.outputs().take(system.equations());
        let mut noise: Vec<f64> = values.map(|value| value.lane(CENTRE).width()).collect();
        let closed = self.smears(system, region).filter(|&(_, i, _)| tolerance.is_met(region[i]));
        closed.for_each(|(row, _, smear)| noise[row] += smear);
        // A variable that is in no equation may still settle an inequality.
        let mut lost: Vec<Option<bool>> = vec![None; region.len()];
        for (row, column, smear) in self.smears(system, region) {
            lost[column] =
                Some(lost[column] != Some(false) && smear < noise[row] && noise[row].is_finite());
        }
        Some(
            lost.into_iter()
                .zip(region)
                .map(|(lost, side)| lost == Some(true) && is_narrow(side))
                .collect(),
        )
    }
}
