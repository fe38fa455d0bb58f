//! A dense dual simplex method for small linear programs. It only guesses multipliers.

use infimum_expr::Stop;
use infimum_interval::simd::with_active_set;

/// Violations and pivots below this are noise, when columns and rows have a size of about 1.
const TOLERANCE: f64 = 1e-11;
/// The most multiplications for one program. More would seldom repay the bound.
const MAX_OPERATIONS: usize = 60_000_000;
/// A ratio test with more candidates than this sorts them, since it may pass over most.
const MANY_CANDIDATES: usize = 512;
/// A smaller multiplier is rounding, and would only widen the safe bound.
const LEAST_MULTIPLIER: f64 = 1e-14;
/// Added to a reduced cost, so that ratios with a cost of 0 are ordered by their pivots.
const TIE_BREAK: f64 = 1e-16;

/// How a linear program ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Outcome {
    Optimal,
    /// The multipliers combine the rows into one that cannot hold.
    Infeasible,
    /// It ran out of pivots. The multipliers still give a bound.
    Unfinished,
}

/// Columns and rows, all with two finite bounds. *Unknowns* are the columns, then the rows.
///
/// As every unknown is boxed, each basis is dual feasible for any objective once the unknowns
/// outside it are put at the right ends. So one method serves cold and warm starts.
#[derive(Clone, Debug, Default)]
pub(crate) struct Simplex {
    /// Multiplications done so far.
    pub operations: usize,
    bounds: Vec<[f64; 2]>,
    /// Each basic unknown as a combination of the others.
    table: Vec<f64>,
    basic: Vec<usize>,
    basic_values: Vec<f64>,
    others: Vec<usize>,
    other_values: Vec<f64>,
    /// The objective as a combination of the others; after infeasibility, the row that fails.
    costs: Vec<f64>,
    /// The unknown that `costs` stands for, and its factor.
    subject: (usize, f64),
    pivot_row: Vec<f64>,
    candidates: Vec<(f64, usize)>,
}

impl Simplex {
    /// Starts a program with columns within these bounds, and no rows.
    pub fn reset(&mut self, columns: impl Iterator<Item = [f64; 2]>) {
        self.bounds.clear();
        self.bounds.extend(columns);
        self.others.clear();
        self.others.extend(0..self.bounds.len());
        self.other_values.clear();
        self.other_values.extend(self.bounds.iter().map(|bounds| bounds[0]));
        self.table.clear();
        self.basic.clear();
    }

    /// Adds a row before the first solve, and returns its unknown.
    pub fn push_row(&mut self, row: impl Iterator<Item = (usize, f64)>, bounds: [f64; 2]) -> usize {
        let start = self.table.len();
        self.table.resize(start + self.others.len(), 0.0);
        row.for_each(|(column, value)| self.table[start + column] = value);
        self.basic.push(self.bounds.len());
        self.bounds.push(bounds);
        self.bounds.len() - 1
    }

    /// Minimizes `sign` times an unknown, plus the `nudges` times theirs.
    pub fn minimize(&mut self, unknown: usize, sign: f64, nudges: &[(usize, f64)]) -> Outcome {
        let outcome = self.run(unknown, sign, nudges);
        if outcome == Outcome::Infeasible && !nudges.is_empty() {
            // The contradiction must be nudged too: push the failing unknown toward its bounds.
            let (failing, sign) = self.subject;
            let bounds = self.bounds[failing];
            self.bounds[failing] = [bounds[0] - 1e9, bounds[1] + 1e9];
            self.run(failing, sign, nudges);
            self.bounds[failing] = bounds;
        }
        outcome
    }

    fn run(&mut self, unknown: usize, sign: f64, nudges: &[(usize, f64)]) -> Outcome {
        with_active_set(
            #[inline(always)]
            || self.iterate(unknown, sign, nudges),
        )
    }

    #[inline(always)]
    fn iterate(&mut self, unknown: usize, sign: f64, nudges: &[(usize, f64)]) -> Outcome {
        let n = self.others.len();
        self.subject = (unknown, sign);
        self.costs.clear();
        self.costs.resize(n, 0.0);
        nudges.iter().chain([&(unknown, sign)]).for_each(|&(id, factor)| self.add_cost(id, factor));
        for ((value, &id), &cost) in self.other_values.iter_mut().zip(&self.others).zip(&self.costs)
        {
            if cost != 0.0 {
                *value = self.bounds[id][usize::from(cost < 0.0)];
            }
        }
        let at = |row: &[f64]| row.iter().zip(&self.other_values).map(|(a, x)| a * x).sum::<f64>();
        self.basic_values.clear();
        self.basic_values.extend(self.table.chunks(n).map(at));
        for _ in 0..(20 + 3 * self.basic.len()).min(MAX_OPERATIONS / (1 + self.table.len())) {
            self.operations += self.table.len() + 8 * self.bounds.len() + 60;
            Stop::poll(self.table.len() / 8 + self.bounds.len());
            let Some((row, target)) = self.most_violated() else { return Outcome::Optimal };
            let Some(column) = self.entering(row, target) else {
                self.subject = (self.basic[row], (self.basic_values[row] - target).signum());
                self.costs.fill(0.0);
                self.add_cost(self.subject.0, self.subject.1);
                return Outcome::Infeasible;
            };
            self.pivot(row, column, target);
        }
        Outcome::Unfinished
    }

    /// Unknowns with factors, whose sum is 0 at every point, but for the nudges and rounding.
    pub fn multipliers(&self) -> impl Iterator<Item = (usize, f64)> {
        let others = self.others.iter().zip(&self.costs).map(|(&id, cost)| (id, -cost));
        others.filter(|(_, factor)| factor.abs() > LEAST_MULTIPLIER).chain([self.subject])
    }

    /// Each unknown with its value at the latest solution.
    pub fn values(&self) -> impl Iterator<Item = (usize, f64)> {
        let ids = self.basic.iter().chain(&self.others).copied();
        ids.zip(self.basic_values.iter().chain(&self.other_values).copied())
    }

    fn add_cost(&mut self, unknown: usize, factor: f64) {
        let n = self.others.len();
        Stop::poll(self.bounds.len() / 16);
        if let Some(row) = self.basic.iter().position(|&id| id == unknown) {
            let row = &self.table[row * n..][..n];
            self.costs.iter_mut().zip(row).for_each(|(cost, a)| *cost += factor * a);
        } else if let Some(column) = self.others.iter().position(|&id| id == unknown) {
            self.costs[column] += factor;
        }
    }

    /// A row, and the bound that it is beyond.
    #[inline(always)]
    fn most_violated(&self) -> Option<(usize, f64)> {
        let (mut worst, mut greatest) = (None, TOLERANCE);
        for (row, (&id, &value)) in self.basic.iter().zip(&self.basic_values).enumerate() {
            let [lower, upper] = self.bounds[id];
            let target = if value < lower {
                lower
            } else if value > upper {
                upper
            } else {
                value
            };
            if (target - value).abs() > greatest {
                (worst, greatest) = (Some((row, target)), (target - value).abs());
            }
        }
        worst
    }

    /// The ratio test. Unknowns that cannot bring the row to `target` go to their other end.
    #[inline(always)]
    fn entering(&mut self, row: usize, target: f64) -> Option<usize> {
        let n = self.others.len();
        let direction = (target - self.basic_values[row]).signum();
        self.candidates.clear();
        for (column, &a) in self.table[row * n..][..n].iter().enumerate() {
            let far_end = self.bounds[self.others[column]][usize::from(a * direction > 0.0)];
            if a.abs() > TOLERANCE && far_end != self.other_values[column] {
                // Among equal ratios the largest pivot is the steadiest.
                self.candidates.push(((self.costs[column].abs() + TIE_BREAK) / a.abs(), column));
            }
        }
        let is_sorted = self.candidates.len() > MANY_CANDIDATES;
        if is_sorted {
            self.candidates.sort_unstable_by_key(|&(ratio, _)| std::cmp::Reverse(ratio.to_bits()));
        }
        loop {
            let ratio = |position: &usize| self.candidates[*position].0.to_bits();
            let first = if is_sorted { self.candidates.len().checked_sub(1)? } else { 0 };
            let least = (first..self.candidates.len()).min_by_key(ratio)?;
            let (_, column) = self.candidates.swap_remove(least);
            let a = self.table[row * n + column];
            let far_end = self.bounds[self.others[column]][usize::from(a * direction > 0.0)];
            let reached = self.basic_values[row] + a * (far_end - self.other_values[column]);
            if (target - reached) * direction <= TOLERANCE {
                return Some(column);
            }
            self.shift(column, far_end - self.other_values[column]);
            self.other_values[column] = far_end;
        }
    }

    #[inline(always)]
    fn shift(&mut self, column: usize, change: f64) {
        let rows = self.table.chunks_exact(self.others.len());
        for (value, row) in self.basic_values.iter_mut().zip(rows) {
            *value += row[column] * change;
        }
    }

    #[inline(always)]
    fn pivot(&mut self, row: usize, column: usize, target: f64) {
        let n = self.others.len();
        let inverse = 1.0 / self.table[row * n + column];
        let change = (target - self.basic_values[row]) * inverse;
        self.shift(column, change);
        self.basic_values[row] = self.other_values[column] + change;
        self.other_values[column] = target;
        std::mem::swap(&mut self.basic[row], &mut self.others[column]);

        self.pivot_row.clear();
        self.pivot_row.extend(self.table[row * n..][..n].iter().map(|a| -a * inverse));
        self.pivot_row[column] = inverse;
        for line in self.table.chunks_exact_mut(n).chain([&mut self.costs[..]]) {
            let factor = line[column];
            if factor != 0.0 {
                line.iter_mut().zip(&self.pivot_row).for_each(|(a, b)| *a += factor * b);
                line[column] = factor * inverse;
            }
        }
        self.table[row * n..][..n].copy_from_slice(&self.pivot_row);
    }
}
