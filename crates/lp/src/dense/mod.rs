//! A dense dual simplex method for small linear programs, whose unknowns are all bounded.

mod iterate;
#[cfg(test)]
mod tests;

use crate::Outcome;
use infimum_simd::{LANES, Lanes, dispatch};
use iterate::Iterate;

/// A smaller multiplier is rounding, and would only widen a safe bound.
const LEAST_MULTIPLIER: f64 = 1e-14;
/// How far beyond its bounds a failing unknown may go, to push it toward them.
const FAR: f64 = 1e9;

/// Columns and rows, all with two finite bounds. *Unknowns* are the columns, then the rows.
///
/// As every unknown is boxed, each basis is dual feasible for any objective once the unknowns
/// outside it are put at the right ends. So one method serves cold and warm starts.
///
/// ```
/// use infimum_lp::{DenseProgram, Outcome};
///
/// // The least y with x + y = 1.5, where both are in [-1, 1].
/// let mut program = DenseProgram::default();
/// program.reset([[-1.0, 1.0]; 2]);
/// program.push_row([(0, 1.0), (1, 1.0)], [1.5, 1.5]);
/// assert_eq!(program.minimize(1, 1.0, &[]), Outcome::Optimal);
/// assert!(program.values().any(|value| value == (1, 0.5)));
/// ```
#[derive(Clone, Debug, Default)]
pub struct DenseProgram {
    operations: usize,
    /// Each basic unknown as a combination of the others.
    table: Vec<Lanes>,
    basic: Vec<Basic>,
    others: Vec<usize>,
    other_bounds: [Vec<Lanes>; 2],
    other_values: Vec<Lanes>,
    /// The objective as a combination of the others; after infeasibility, the row that fails.
    costs: Vec<Lanes>,
    /// The unknown that `costs` stands for, and its factor.
    subject: (usize, f64),
    /// Holds the pivot's row, or new values: selecting those in place compiles to slow masked stores.
    spare: Vec<Lanes>,
    /// For each of the others, its ratio and how far it can move the leaving row.
    candidates: Vec<[Lanes; 2]>,
}

#[derive(Clone, Copy, Debug)]
struct Basic {
    unknown: usize,
    bounds: [f64; 2],
    value: f64,
    /// About the reciprocal of the sum of the magnitudes in its row. It is exact when a solve starts.
    weight: f64,
}

#[inline(always)]
fn at(line: &[Lanes], column: usize) -> f64 {
    line[column / LANES].as_array()[column % LANES]
}

#[inline(always)]
fn at_mut(line: &mut [Lanes], column: usize) -> &mut f64 {
    &mut line[column / LANES].as_mut_array()[column % LANES]
}

impl DenseProgram {
    /// Starts a program with columns within these bounds, and no rows.
    pub fn reset(&mut self, columns: impl IntoIterator<Item = [f64; 2]>) {
        self.others.clear();
        self.other_bounds.iter_mut().for_each(Vec::clear);
        for (column, bounds) in columns.into_iter().enumerate() {
            self.others.push(column);
            for (line, bound) in self.other_bounds.iter_mut().zip(bounds) {
                line.resize(column / LANES + 1, Lanes::ZERO);
                *at_mut(line, column) = bound;
            }
        }
        self.other_values.clone_from(&self.other_bounds[0]);
        let width = self.other_values.len();
        self.costs.resize(width, Lanes::ZERO);
        self.spare.resize(width, Lanes::ZERO);
        self.candidates.resize(width, Default::default());
        self.table.clear();
        self.basic.clear();
    }

    /// Adds a row before the first solve, and returns its unknown. Panics on an unknown column.
    pub fn push_row(
        &mut self,
        row: impl IntoIterator<Item = (usize, f64)>,
        bounds: [f64; 2],
    ) -> usize {
        let start = self.table.len();
        self.table.resize(start + self.costs.len(), Lanes::ZERO);
        let line = &mut self.table[start..];
        row.into_iter().for_each(|(column, value)| *at_mut(line, column) = value);
        let unknown = self.others.len() + self.basic.len();
        self.basic.push(Basic { unknown, bounds, value: 0.0, weight: 1.0 });
        unknown
    }

    /// Minimizes `sign` times an unknown, plus the `nudges` times theirs. One solve makes at most
    /// about a hundred million multiplications.
    pub fn minimize(&mut self, unknown: usize, sign: f64, nudges: &[(usize, f64)]) -> Outcome {
        let outcome = self.run(unknown, sign, nudges);
        if outcome == Outcome::Infeasible && !nudges.is_empty() {
            // The contradiction must be nudged too: push the failing unknown toward its bounds.
            let (failing, sign) = self.subject;
            let bounds = self.replace_bounds(failing, |[lower, upper]| [lower - FAR, upper + FAR]);
            self.run(failing, sign, nudges);
            self.replace_bounds(failing, |_| bounds);
        }
        outcome
    }

    fn run(&mut self, unknown: usize, sign: f64, nudges: &[(usize, f64)]) -> Outcome {
        self.take_subject(unknown, sign);
        nudges.iter().for_each(|&(id, factor)| self.add_cost(id, factor));
        dispatch(Iterate(self))
    }

    /// Unknowns with factors, whose sum is 0 at every point, but for the nudges and rounding.
    pub fn multipliers(&self) -> impl Iterator<Item = (usize, f64)> {
        let others =
            self.others.iter().enumerate().map(|(column, &id)| (id, -at(&self.costs, column)));
        others.filter(|(_, factor)| factor.abs() > LEAST_MULTIPLIER).chain([self.subject])
    }

    /// The factor of each unknown in the [`multipliers`](Self::multipliers), however small.
    pub fn write_multipliers(&self, factors: &mut Vec<f64>) {
        factors.clear();
        factors.resize(self.others.len() + self.basic.len(), 0.0);
        self.others
            .iter()
            .enumerate()
            .for_each(|(column, &id)| factors[id] = -at(&self.costs, column));
        factors[self.subject.0] += self.subject.1;
    }

    /// The value of each unknown at the latest solution.
    pub fn write_values(&self, values: &mut Vec<f64>) {
        values.resize(self.others.len() + self.basic.len(), 0.0);
        self.values().for_each(|(unknown, value)| values[unknown] = value);
    }

    /// Each unknown with its value at the latest solution.
    pub fn values(&self) -> impl Iterator<Item = (usize, f64)> {
        let other = |(column, &id): (usize, &usize)| (id, at(&self.other_values, column));
        let basic = self.basic.iter().map(|basic| (basic.unknown, basic.value));
        basic.chain(self.others.iter().enumerate().map(other))
    }

    /// The multiplications since this was last asked.
    pub fn take_operations(&mut self) -> usize {
        std::mem::take(&mut self.operations)
    }

    fn take_subject(&mut self, unknown: usize, sign: f64) {
        self.subject = (unknown, sign);
        self.costs.fill(Lanes::ZERO);
        self.add_cost(unknown, sign);
    }

    fn add_cost(&mut self, unknown: usize, factor: f64) {
        if let Some(row) = self.basic.iter().position(|basic| basic.unknown == unknown) {
            let row = &self.table[row * self.costs.len()..];
            self.costs.iter_mut().zip(row).for_each(|(cost, &a)| *cost += a * factor);
        } else if let Some(column) = self.others.iter().position(|&id| id == unknown) {
            *at_mut(&mut self.costs, column) += factor;
        }
    }

    /// Returns the bounds that the unknown had.
    fn replace_bounds(&mut self, unknown: usize, new: impl Fn([f64; 2]) -> [f64; 2]) -> [f64; 2] {
        let [lower, upper] = &mut self.other_bounds;
        let [lower, upper] = match self.basic.iter_mut().find(|basic| basic.unknown == unknown) {
            Some(basic) => basic.bounds.each_mut(),
            None => {
                let column = self.others.iter().position(|&id| id == unknown).unwrap_or(0);
                [at_mut(lower, column), at_mut(upper, column)]
            }
        };
        let old = [*lower, *upper];
        [*lower, *upper] = new(old);
        old
    }
}
