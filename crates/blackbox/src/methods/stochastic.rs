//! Madsen and Zertchaninov's stochastic realization of interval branch and bound (section 2.2).

use super::branch::Search;
use crate::descent::RESOLUTION;

impl Search {
    /// The model algorithm (6), with the scheme (9) decided by samples.
    pub(super) async fn stochastic(mut self) {
        while let Some(leaf) = self.tree.remove_best() {
            if self.holds_enough_minima_above_best(leaf) {
                continue;
            }
            if let Some((axis, rises)) = self.monotone_axis(leaf).await {
                // The least value is on the downhill side, which matters only on the cube's boundary.
                let cell = self.tree.cell(leaf);
                let side = if rises { cell.lower[axis] } else { cell.upper[axis] };
                if side == 0.0 || side == 1.0 {
                    (cell.lower[axis], cell.upper[axis]) = (side, side);
                    let minima = &self.searcher.oracle.lock().minima;
                    cell.minima.retain(|&id| minima.get(id).x[axis] == side);
                    self.tree.enqueue(leaf);
                }
                continue;
            }
            let unanimous = self.newton_test(leaf).await;
            let cell = self.tree.cell(leaf);
            let is_settled = (unanimous && cell.minima.len() <= 1) || cell.diagonal() < RESOLUTION;
            if !is_settled && let Some(cut) = cell.bisection() {
                self.split(leaf, cut).await;
            }
        }
    }

    fn holds_enough_minima_above_best(&mut self, leaf: usize) -> bool {
        let (cell, minima) = (self.tree.cell(leaf), &self.searcher.oracle.lock().minima);
        self.settings.lower_estimate.is_some_and(|needed| cell.minima.len() >= needed.max(1))
            && cell.least_minimum(minima) > minima.least_value()
    }

    /// An axis along which the slope has one sign at every test point, and whether it is positive.
    /// The points are the regular and random ones, and the one where their mean antigradient
    /// leaves the box.
    async fn monotone_axis(&mut self, leaf: usize) -> Option<(usize, bool)> {
        let cell = self.tree.cell(leaf).clone();
        let mut suspects: Vec<_> =
            cell.axes().into_iter().flat_map(|axis| [(axis, true), (axis, false)]).collect();
        let mut downhill = vec![0.0; cell.lower.len()];
        let all_points = self.settings.regular_starts(usize::MAX);
        for x in cell.points(all_points, self.searcher.random.fork()) {
            let gradient = self.test_signs(x, &mut suspects).await?;
            downhill.iter_mut().zip(gradient).for_each(|(downhill, slope)| *downhill -= slope);
        }
        let axes = cell.axes();
        let reach = axes
            .iter()
            .map(|&axis| 0.5 * cell.width(axis) / downhill[axis].abs())
            .fold(f64::INFINITY, f64::min);
        let mut exit = cell.midpoint();
        for axis in axes {
            exit[axis] =
                (exit[axis] + reach * downhill[axis]).max(cell.lower[axis]).min(cell.upper[axis]);
        }
        self.test_signs(exit, &mut suspects).await?;
        suspects.first().copied()
    }

    /// Drops the suspects that the gradient at `x` clears. Returns it while any are left.
    async fn test_signs(&self, x: Vec<f64>, suspects: &mut Vec<(usize, bool)>) -> Option<Vec<f64>> {
        let sample =
            Some(self.searcher.sample(x).await).filter(|sample| sample.value.is_finite())?;
        let gradient = self.searcher.gradient(&sample).await;
        suspects.retain(
            |&(axis, rises)| if rises { gradient[axis] > 0.0 } else { gradient[axis] < 0.0 },
        );
        (!suspects.is_empty()).then_some(gradient)
    }
}
