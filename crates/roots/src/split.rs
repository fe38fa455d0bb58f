//! Choosing where a box of a root search is cut.

use crate::clusters::warped_width;
use crate::contract::Contractor;
use infimum_interval::Interval;

/// At every so many levels the widest side of the stage is cut.
const FAIRNESS: usize = 12;
/// So it is at every second level, if it is this many times as wide as the chosen one. An equation
/// whose variables are all narrow still gives them its whole share of smear.
const STARVED: f64 = 200.0;

impl Contractor {
    /// The variable to cut, and its two pieces. `None` if every side is narrow enough.
    pub fn choose(&self, region: &[Interval], depth: usize) -> Option<(usize, [Interval; 2])> {
        let lost = self.slopes.lost_in_rounding(&self.system, region, self.tolerance);
        let is_open = |&i: &usize| {
            !self.tolerance.is_met(region[i]) && lost.as_ref().is_none_or(|lost| !lost[i])
        };
        if let Some((variable, gap)) = self.advice.gap
            && gap.is_interior(region[variable])
            && is_open(&variable)
        {
            let [low, _] = region[variable].split_at(gap.lo());
            let [_, high] = region[variable].split_at(gap.hi());
            return Some((variable, [low, high]));
        }
        // Smear can starve a variable, as one under `floor`, so the widest has its turn too.
        let scores =
            (depth % FAIRNESS != FAIRNESS - 1).then(|| self.relative_smears(region)).flatten();
        let own = &self.compiled.plan.stages[self.advice.stage].variables;
        let score = |i: usize| {
            let smear = scores.as_ref().map_or(0.0, |scores| scores[i]);
            (own.binary_search(&i).is_ok(), smear, warped_width(region[i]))
        };
        let scored = (0..region.len()).rev().filter(is_open).map(|i| (score(i), i));
        let (_, variable) =
            scored.max_by(|a, b| a.0.partial_cmp(&b.0).unwrap_or(std::cmp::Ordering::Equal))?;
        let size = |&i: &usize| warped_width(region[i]);
        let widest = own.iter().copied().filter(is_open).max_by(|a, b| size(a).total_cmp(&size(b)));
        let starved = widest.filter(|i| depth % 2 == 1 && size(i) > STARVED * size(&variable));
        let variable = starved.unwrap_or(variable);
        Some((variable, region[variable].split_at(region[variable].cut_point()?)))
    }

    /// For each variable, its share of each equation's first-order variation, summed.
    fn relative_smears(&self, region: &[Interval]) -> Option<Vec<f64>> {
        let smears: Vec<(usize, usize, f64)> = self.slopes.smears(&self.system, region).collect();
        let mut totals = vec![f64::MIN_POSITIVE; self.system.equations()];
        smears.iter().for_each(|&(row, _, smear)| totals[row] += smear);
        let mut shares = vec![0.0; region.len()];
        smears.iter().for_each(|&(row, column, smear)| shares[column] += smear / totals[row]);
        shares.iter().all(|share| share.is_finite()).then_some(shares)
    }
}

/// `region` with each of the two pieces for one variable.
pub(crate) fn halves(region: &[Interval], cut: (usize, [Interval; 2])) -> [Vec<Interval>; 2] {
    let (variable, pieces) = cut;
    pieces.map(|piece| [&region[..variable], &[piece], &region[variable + 1..]].concat())
}
