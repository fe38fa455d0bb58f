//! What the multipliers prove.

use super::NodeProgram;
use crate::Lifting;
use crate::row::{Column, Row};
use infimum_interval::Interval;

impl NodeProgram {
    /// Writes to `rest` what is left of `objective` when the rows times their multipliers are
    /// taken from it, and returns an enclosure of what was taken (Neumaier and Shcherbina 2004).
    /// It has no conditions: any multipliers will do.
    pub fn subtract_rows(
        &mut self,
        lifting: &Lifting,
        objective: &[(Column, Interval)],
        rest: &mut Row,
    ) -> Interval {
        let mut sums = std::mem::take(&mut self.sums);
        objective.iter().for_each(|&(column, a)| sums[column as usize] = a);
        let (mut taken, mut count) = (Interval::ZERO, 0);
        for &(key, multiplier) in &self.multipliers {
            let (row, factor) = (self.row(lifting, key), Interval::point(multiplier));
            let share = factor * row.range;
            if share.lo().is_finite() {
                taken += share;
                row.entries.iter().for_each(|&(column, a)| sums[column as usize] -= factor * a);
                count += 1 + row.entries.len();
            }
        }
        rest.entries.clear();
        for (column, sum) in sums.iter_mut().enumerate().filter(|(_, sum)| **sum != Interval::ZERO)
        {
            rest.entries.push((column as Column, std::mem::replace(sum, Interval::ZERO)));
        }
        self.operations += 20 * count + 2 * sums.len();
        self.sums = sums;
        taken
    }
}
