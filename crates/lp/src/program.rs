//! A linear program, and what is asked of it.

use crate::factor::Factor;
use crate::lists::{Entry, Lists, dot};
use crate::tolerances::DUAL_TOLERANCE;

/// The two methods take turns until both are content. More turns mean that rounding has won.
const MAX_TURNS: usize = 4;

/// Where a column or a row is at a vertex.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum State {
    /// Its value follows from the active ones.
    #[default]
    Basic,
    /// It is active at its lower bound. A column with no bounds is then held at 0.
    Lower,
    /// It is active at its upper bound.
    Upper,
}

/// How a solve ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Outcome {
    /// The point is a minimizer.
    Optimal,
    /// The multipliers combine the rows into one that no point within the bounds meets.
    Infeasible,
    /// The multipliers bound the objective above the cutoff.
    CutOff,
    /// The objective falls without end.
    Unbounded,
    /// The pivots are spent, or rounding errors grew too large.
    Unfinished,
}

/// The least `Σ cost * column`, with each column and each row between two bounds.
///
/// Columns and then rows are numbered together as *constraints*.
#[derive(Clone, Debug, Default)]
pub struct Program {
    pub(crate) costs: Vec<f64>,
    pub(crate) rows: Lists,
    /// The transpose of the first `indexed` rows.
    pub(crate) columns: Lists,
    pub(crate) indexed: usize,
    pub(crate) bounds: Vec<[f64; 2]>,
    pub(crate) states: Vec<State>,
    pub(crate) values: Vec<f64>,
    pub(crate) duals: Vec<f64>,
    /// Devex reference weights (Harris 1973).
    pub(crate) weights: Vec<f64>,
    /// The constraint in each line of the factor; empty while there is none.
    pub(crate) active: Vec<u32>,
    pub(crate) factor: Factor,
    /// One constraint as a combination of the lines.
    pub(crate) alpha: Vec<Entry>,
    /// How each constraint changes along an edge.
    pub(crate) rates: Vec<f64>,
    pub(crate) scratch: Vec<f64>,
    pub(crate) is_basic: Vec<bool>,
    pub(crate) candidates: Vec<Entry>,
    pub(crate) multipliers: Vec<(usize, f64)>,
    pub(crate) pivots_left: usize,
    pub(crate) operations: usize,
}

impl Program {
    /// No columns and no rows.
    pub fn new() -> Self {
        Self::default()
    }

    /// Removes all columns and rows, and keeps the storage.
    pub fn clear(&mut self) {
        for list in [&mut self.costs, &mut self.values, &mut self.duals, &mut self.weights] {
            list.clear();
        }
        self.rows.clear();
        self.bounds.clear();
        self.states.clear();
        self.active.clear();
        self.indexed = usize::MAX;
    }

    /// Adds a column, which starts in `state`, and returns its index.
    ///
    /// # Panics
    /// If there is a row already.
    pub fn add_column(&mut self, cost: f64, bounds: [f64; 2], state: State) -> usize {
        assert!(self.rows.len() == 0, "columns come before rows");
        self.active.clear();
        self.indexed = usize::MAX;
        self.costs.push(cost);
        self.add_constraint(bounds, state, 0.0);
        self.costs.len() - 1
    }

    /// Adds a row in which no column occurs twice, and returns its index among the rows.
    /// After a solve it starts as basic, whatever `state` is.
    pub fn add_row(
        &mut self,
        entries: impl IntoIterator<Item = (usize, f64)>,
        bounds: [f64; 2],
        state: State,
    ) -> usize {
        let row = self.rows.len();
        self.rows.push(entries.into_iter().map(|(column, value)| (column as u32, value)));
        match self.active.is_empty() {
            true => self.add_constraint(bounds, state, 0.0),
            false => {
                self.add_constraint(bounds, State::Basic, dot(self.rows.get(row), &self.values))
            }
        }
        row
    }

    fn add_constraint(&mut self, bounds: [f64; 2], state: State, value: f64) {
        self.bounds.push(bounds);
        self.states.push(state);
        self.values.push(value);
        self.duals.push(0.0);
        self.weights.push(1.0);
    }

    /// The cost of each column, to change it.
    pub fn costs_mut(&mut self) -> &mut [f64] {
        &mut self.costs
    }

    /// Goes on from the latest vertex for at most `max_pivots`. It may stop once the objective is
    /// known to be above `cutoff`.
    pub fn solve(&mut self, cutoff: f64, max_pivots: usize) -> Outcome {
        self.pivots_left = max_pivots;
        if self.active.is_empty() {
            self.refactor();
        }
        self.index_rows();
        let mut outcome = Outcome::Unfinished;
        for _ in 0..MAX_TURNS {
            self.compute_duals();
            self.compute_values();
            if self.most_violated().is_some() {
                outcome = self.dual_simplex(cutoff);
                if outcome == Outcome::Infeasible {
                    return outcome;
                }
                self.compute_duals();
                if outcome != Outcome::Optimal {
                    break;
                }
            }
            let before = self.pivots_left;
            outcome = self.primal_simplex();
            if outcome != Outcome::Optimal || before == self.pivots_left {
                break;
            }
        }
        let columns = self.costs.len();
        let rows = self.active.iter().filter_map(|&id| (id as usize).checked_sub(columns));
        let rows = rows.map(|row| (row, self.duals[columns + row]));
        self.multipliers.clear();
        self.multipliers.extend(rows.filter(|(_, dual)| dual.abs() > DUAL_TOLERANCE));
        self.multipliers.sort_unstable_by_key(|&(row, _)| row);
        outcome
    }

    /// The value of each column.
    pub fn point(&self) -> &[f64] {
        &self.values[..self.costs.len()]
    }

    /// The objective at the point.
    pub fn objective(&self) -> f64 {
        self.costs.iter().zip(&self.values).map(|(cost, x)| cost * x).sum()
    }

    /// Rows and their multipliers, which are positive at a lower bound. After
    /// [`Outcome::Infeasible`] they leave out the objective.
    pub fn multipliers(&self) -> &[(usize, f64)] {
        &self.multipliers
    }

    /// After [`Outcome::Unbounded`], a direction of the columns in which the objective falls.
    pub fn ray(&self) -> &[f64] {
        &self.rates[..self.costs.len()]
    }

    /// The state of each column, and of each row.
    pub fn states(&self) -> (&[State], &[State]) {
        self.states.split_at(self.costs.len())
    }

    /// The multipliers of the active rows whose sum has 1 in this basic column, and 0 in the other
    /// basic ones. There must have been a solve.
    pub fn tableau_row(&mut self, column: usize) -> impl Iterator<Item = (usize, f64)> {
        self.express(column);
        let row = |line: u32| (self.active[line as usize] as usize).checked_sub(self.costs.len());
        self.alpha.iter().filter_map(move |&(line, value)| Some((row(line)?, value)))
    }

    /// About the multiplications since the last call.
    pub fn take_operations(&mut self) -> usize {
        std::mem::take(&mut self.operations)
    }
}
