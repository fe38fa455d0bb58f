//! The vertex that both simplex methods move: its factorization, values and multipliers.

use crate::factor::NEGLIGIBLE;
use crate::lists::{dot, scatter};
use crate::tolerances::PRIMAL_TOLERANCE;
use crate::{Program, State};

/// Rounding errors grow with each update of the factor.
const MAX_UPDATES: usize = 50;
/// This many rows are added before the transpose is built again.
const MAX_UNINDEXED: usize = 40;

impl Program {
    /// Factors the active rows. Those that depend on others become basic, and columns that the
    /// rows do not determine go to a bound.
    pub(crate) fn refactor(&mut self) {
        let n = self.costs.len();
        let Self { rows, states, active, candidates, is_basic, factor, .. } = self;
        is_basic.clear();
        is_basic.extend(states[..n].iter().map(|&state| state == State::Basic));
        candidates.clear();
        let tight = (n..states.len()).filter(|&id| states[id] != State::Basic);
        candidates.extend(tight.map(|id| (id as u32, 0.0)));
        active.clear();
        active.extend(0..n as u32);
        let lists = candidates.iter().map(|&(id, _)| rows.get(id as usize - n));
        self.operations +=
            factor.compute(lists, is_basic, |row, column| active[column] = candidates[row].0);
        // This marks the rows that got a pivot.
        for &id in active.iter().filter(|&&id| id as usize >= n) {
            let place = candidates.partition_point(|candidate| candidate.0 < id);
            candidates[place].1 = 1.0;
        }
        for &(id, _) in candidates.iter().filter(|candidate| candidate.1 == 0.0) {
            (states[id as usize], self.duals[id as usize]) = (State::Basic, 0.0);
        }
        for column in (0..n).filter(|&column| is_basic[column] && active[column] as usize == column)
        {
            let ([lower, upper], x) = (self.bounds[column], self.values[column]);
            states[column] = if upper - x < x - lower { State::Upper } else { State::Lower };
        }
    }

    pub(crate) fn index_rows(&mut self) {
        if self.rows.len().checked_sub(self.indexed).is_none_or(|new| new > MAX_UNINDEXED) {
            self.columns.transpose(&self.rows, self.costs.len());
            self.indexed = self.rows.len();
            self.operations += 3 * self.rows.nonzeros();
        }
    }

    /// Whether an active constraint may move up, and down.
    #[inline]
    pub(crate) fn freedom(&self, id: usize) -> [bool; 2] {
        let ([lower, upper], value) = (self.bounds[id], self.values[id]);
        [value < upper, value > lower]
    }

    /// Puts an active constraint at the bound of its state, or at the other if that is missing.
    pub(crate) fn settle(&mut self, id: usize) {
        let [lower, upper] = self.bounds[id];
        let is_upper = upper.is_finite() && (self.states[id] == State::Upper || !lower.is_finite());
        self.states[id] = if is_upper { State::Upper } else { State::Lower };
        self.values[id] = if is_upper {
            upper
        } else if lower.is_finite() {
            lower
        } else {
            0.0
        };
    }

    pub(crate) fn compute_values(&mut self) {
        let n = self.costs.len();
        self.scratch.resize(n, 0.0);
        for line in 0..n {
            self.settle(self.active[line] as usize);
            self.scratch[line] = self.values[self.active[line] as usize];
        }
        self.factor.solve(&mut self.scratch);
        for id in (0..self.states.len()).filter(|&id| self.states[id] == State::Basic) {
            self.values[id] = match id.checked_sub(n) {
                Some(row) => dot(self.rows.get(row), &self.scratch),
                None => self.scratch[id],
            };
        }
        self.operations += self.factor.operations() + self.rows.nonzeros() + 4 * self.states.len();
    }

    pub(crate) fn compute_duals(&mut self) {
        self.scratch.clone_from(&self.costs);
        self.factor.solve_transposed(&mut self.scratch);
        self.active
            .iter()
            .zip(&self.scratch)
            .for_each(|(&id, &dual)| self.duals[id as usize] = dual);
        self.operations += self.factor.operations() + 2 * self.costs.len();
    }

    /// The constraint that is furthest beyond a bound for its weight, and that bound.
    pub(crate) fn most_violated(&self) -> Option<(usize, State)> {
        let (mut worst, mut greatest) = (None, 0.0);
        for (id, (&[lower, upper], &value)) in self.bounds.iter().zip(&self.values).enumerate() {
            let violation =
                if lower - value > value - upper { lower - value } else { value - upper };
            if violation > PRIMAL_TOLERANCE && violation * violation > greatest * self.weights[id] {
                greatest = violation * violation / self.weights[id];
                worst = Some((id, if value < lower { State::Lower } else { State::Upper }));
            }
        }
        worst
    }

    /// Sets `alpha` to the constraint as a combination of the lines.
    pub(crate) fn express(&mut self, id: usize) {
        self.scratch.fill(0.0);
        match id.checked_sub(self.costs.len()) {
            Some(row) => scatter(self.rows.get(row), 1.0, &mut self.scratch),
            None => self.scratch[id] = 1.0,
        }
        self.factor.solve_transposed(&mut self.scratch);
        self.alpha.clear();
        let entries = self.scratch.iter().enumerate().filter(|(_, value)| value.abs() > NEGLIGIBLE);
        self.alpha.extend(entries.map(|(line, &value)| (line as u32, value)));
        self.operations += self.factor.operations() / 2 + 2 * self.scratch.len();
    }

    /// Sets `rates` to the change of every constraint when the lines change by `scratch`.
    pub(crate) fn compute_rates(&mut self) {
        let n = self.costs.len();
        self.factor.solve(&mut self.scratch);
        self.rates.clone_from(&self.scratch);
        self.rates.resize(self.states.len(), 0.0);
        let of_rows = &mut self.rates[n..];
        for (column, &rate) in
            self.scratch.iter().enumerate().filter(|(_, rate)| rate.abs() > NEGLIGIBLE)
        {
            scatter(self.columns.get(column), rate, of_rows);
            self.operations += 4 + self.columns.get(column).len();
        }
        for (row, rate) in of_rows.iter_mut().enumerate().skip(self.indexed) {
            *rate = dot(self.rows.get(row), &self.scratch);
        }
        self.operations += self.factor.operations() + 2 * self.rates.len();
    }

    /// Sets `rates` to those of the edge on which only this line changes.
    pub(crate) fn compute_edge(&mut self, line: usize) {
        self.scratch.fill(0.0);
        self.scratch[line] = 1.0;
        self.compute_rates();
    }

    /// Moves the basic constraints by `step` times their rates.
    pub(crate) fn advance(&mut self, step: f64) {
        for ((value, rate), &state) in self.values.iter_mut().zip(&self.rates).zip(&self.states) {
            *value += if state == State::Basic { step * rate } else { 0.0 };
        }
    }

    /// Makes the constraint that `alpha` expresses active in place of the one in `line`, whose
    /// multiplier goes to 0 when the new one gets `dual`.
    pub(crate) fn exchange(&mut self, line: usize, (id, state): (usize, State), dual: f64) {
        for &(other, alpha) in &self.alpha {
            self.duals[self.active[other as usize] as usize] -= dual * alpha;
        }
        let leaving = std::mem::replace(&mut self.active[line], id as u32) as usize;
        (self.states[leaving], self.duals[leaving]) = (State::Basic, 0.0);
        (self.states[id], self.duals[id]) = (state, dual);
        self.settle(id);
        self.factor.update(line, &self.alpha);
        self.operations += 50 + 4 * self.alpha.len() + 4 * self.states.len();
        if self.factor.updates() >= MAX_UPDATES || self.factor.is_stale() {
            self.renew();
        }
    }

    /// Factors anew, and clears the values of rounding errors.
    pub(crate) fn renew(&mut self) {
        self.refactor();
        self.compute_values();
    }
}

/// Whether a pivot is the same by its row and by its column, as it is in exact arithmetic.
pub(crate) fn agree(by_row: f64, by_column: f64) -> bool {
    (by_row - by_column).abs() <= 1e-6 * by_row.abs()
}
