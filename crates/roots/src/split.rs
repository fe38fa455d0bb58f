//! Choosing where a box of a root search is cut.

use crate::clusters::warped_width;
use crate::contract::Contractor;
use infimum_interval::Interval;

/// At every so many levels the widest side is cut.
const FAIRNESS: usize = 12;

impl Contractor {
    /// The variable to cut, and its two pieces. `None` if every side is narrow enough.
    pub fn choose(&self, region: &[Interval], depth: usize) -> Option<(usize, [Interval; 2])> {
        let open = (0..region.len()).filter(|&i| !self.tolerance.is_met(region[i]));
        if let Some((variable, gap)) = self.gap
            && gap.is_interior(region[variable])
            && !self.tolerance.is_met(region[variable])
        {
            let [low, _] = region[variable].split_at(gap.lo());
            let [_, high] = region[variable].split_at(gap.hi());
            return Some((variable, [low, high]));
        }
        // Smear can starve a variable, as one under `floor`, so the widest has its turn too.
        let smears =
            (depth % FAIRNESS != FAIRNESS - 1).then(|| self.relative_smears(region)).flatten();
        let score =
            |i: usize| (smears.as_ref().map_or(0.0, |smears| smears[i]), warped_width(region[i]));
        let variable = open.rev().max_by(|&a, &b| {
            score(a).partial_cmp(&score(b)).unwrap_or(std::cmp::Ordering::Equal)
        })?;
        Some((variable, region[variable].split_at(region[variable].cut_point()?)))
    }

    /// For each variable, its share of each equation's first-order variation, summed.
    fn relative_smears(&self, region: &[Interval]) -> Option<Vec<f64>> {
        let smears: Vec<f64> = (self.system.entries().iter().zip(self.partials()))
            .map(|(&(_, column), partial)| {
                partial.mag() * (region[column].hi() - region[column].lo())
            })
            .collect();
        let mut totals = vec![f64::MIN_POSITIVE; self.system.equations()];
        self.system
            .entries()
            .iter()
            .zip(&smears)
            .for_each(|(&(row, _), smear)| totals[row] += smear);
        let mut scores = vec![0.0; region.len()];
        for (&(row, column), smear) in self.system.entries().iter().zip(&smears) {
            scores[column] += smear / totals[row];
        }
        scores.iter().all(|score| score.is_finite()).then_some(scores)
    }
}

/// `region` with each of the two pieces for one variable.
pub(crate) fn halves(region: &[Interval], cut: (usize, [Interval; 2])) -> [Vec<Interval>; 2] {
    let (variable, pieces) = cut;
    pieces.map(|piece| [&region[..variable], &[piece], &region[variable + 1..]].concat())
}
