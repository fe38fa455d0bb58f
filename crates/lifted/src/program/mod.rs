//! The linear program of one node.

mod load;
mod proof;

use crate::Lifting;
use crate::envelope::Envelopes;
use crate::model::COST;
use crate::node::{Basis, Cut};
use crate::row::{Column, Row, centre};
use infimum_expr::Stop;
use infimum_interval::Interval;
use infimum_lp::{Outcome, Program, State};
use infimum_relax::OPERATIONS_PER_WORK;

/// Tilts the objective so that rounding cannot turn a reduced cost toward a missing bound.
const NUDGE: f64 = 1e-9;
/// A bound of a scaled column beyond this is left out, as it would swamp the others' digits.
const FAR: f64 = 1e9;
/// A cut is handed down until it has been slack in this many programs.
const MAX_AGE: u8 = 1;
/// The simplex method is asked for this many pivots at a time, so that a limit can stop it.
const PIVOTS_PER_POLL: usize = 500;

/// A column that is not in the program.
const LEFT_OUT: u32 = u32::MAX;

#[derive(Clone, Debug)]
pub(crate) struct NodeProgram {
    pub lp: Program,
    envelopes: Envelopes,
    /// The place of each column in the program, and the column at each place.
    pub places: Vec<u32>,
    columns: Vec<Column>,
    pub scales: Vec<f64>,
    /// False for a column that can grow without end at no cost.
    is_nudged: Vec<bool>,
    /// The key of each row of the program, and the factor that it was scaled by. Keys count the
    /// rows of the envelopes, then those of the lifting, and then the cuts.
    loaded: Vec<(usize, f64)>,
    pub cuts: Vec<Cut>,
    /// The factor that the objective was scaled by.
    cost_factor: f64,
    /// The cost of the columns that are left out.
    fixed_cost: f64,
    /// The latest solution.
    pub point: Vec<f64>,
    /// The key and the multiplier of each row that has one.
    pub multipliers: Vec<(usize, f64)>,
    sums: Vec<Interval>,
    entries: Vec<(usize, f64)>,
    pub operations: usize,
}

impl NodeProgram {
    pub fn new(lifting: &Lifting) -> Self {
        let columns = lifting.columns();
        Self {
            lp: Program::new(),
            envelopes: Envelopes::new(lifting.terms.len()),
            places: vec![LEFT_OUT; columns],
            columns: Vec::new(),
            scales: vec![1.0; columns],
            is_nudged: vec![true; columns],
            loaded: Vec::new(),
            cuts: Vec::new(),
            cost_factor: 1.0,
            fixed_cost: 0.0,
            point: vec![0.0; columns],
            multipliers: Vec::new(),
            sums: vec![Interval::ZERO; columns],
            entries: Vec::new(),
            operations: 0,
        }
    }

    /// How many rows belong to envelopes. They have the first keys.
    pub fn envelope_rows(&self) -> usize {
        self.envelopes.rows.len()
    }

    pub fn row<'a>(&'a self, lifting: &'a Lifting, key: usize) -> &'a Row {
        match key.checked_sub(self.envelope_rows()) {
            None => &self.envelopes.rows[key],
            Some(index) => lifting
                .rows
                .get(index)
                .unwrap_or_else(|| &self.cuts[index - lifting.rows.len()].row),
        }
    }

    /// Replaces the objective, and nudges it.
    pub fn set_objective(&mut self, entries: &[(Column, Interval)], bounds: &[Interval]) {
        let scaled = |&(column, a): &(Column, Interval)| centre(a) * self.scales[column as usize];
        let size = entries.iter().map(scaled).fold(0.0, |size: f64, a| size.max(a.abs()));
        self.cost_factor = if size.is_normal() { 1.0 / size } else { 1.0 };
        let costs = self.lp.costs_mut();
        for (cost, &column) in costs.iter_mut().zip(&self.columns) {
            let (side, far) = (bounds[column as usize], FAR * self.scales[column as usize]);
            let tilt = f64::from(i8::from(side.lo() < -far) - i8::from(side.hi() > far));
            *cost = if self.is_nudged[column as usize] { NUDGE * tilt } else { 0.0 };
        }
        self.fixed_cost = 0.0;
        for entry @ &(column, a) in entries {
            match self.places[column as usize] {
                LEFT_OUT => self.fixed_cost += centre(a) * bounds[column as usize].lo(),
                place => costs[place as usize] += scaled(entry) * self.cost_factor,
            }
        }
    }

    /// Solves the program, unless its objective is seen to be above `cutoff`.
    pub fn solve(&mut self, cutoff: f64, max_pivots: usize) -> Outcome {
        let mut left = max_pivots.min(100 + 4 * (self.columns.len() + self.loaded.len()));
        let outcome = loop {
            let allowed = left.min(PIVOTS_PER_POLL);
            let outcome = self.lp.solve((cutoff - self.fixed_cost) * self.cost_factor, allowed);
            let operations = self.lp.take_operations();
            self.operations += operations;
            Stop::poll(operations / OPERATIONS_PER_WORK);
            left -= allowed;
            if outcome != Outcome::Unfinished || left == 0 {
                break outcome;
            }
        };
        for (&column, &x) in self.columns.iter().zip(self.lp.point()) {
            self.point[column as usize] = x * self.scales[column as usize];
        }
        let unscaled = |&(row, y): &(usize, f64)| {
            (self.loaded[row].0, y * self.loaded[row].1 / self.cost_factor)
        };
        self.multipliers.clear();
        self.multipliers.extend(self.lp.multipliers().iter().map(unscaled));
        outcome
    }

    /// After an unbounded program, says whether the nudges may have been the cause.
    pub fn stop_nudging_along_ray(&mut self) -> bool {
        let moving = self.columns.iter().zip(self.lp.ray()).filter(|(_, rate)| rate.abs() > NUDGE);
        let moving: Vec<usize> = moving.map(|(&column, _)| column as usize).collect();
        let slope: f64 = self
            .lp
            .ray()
            .to_vec()
            .iter()
            .zip(self.lp.costs_mut())
            .map(|(rate, cost)| rate * *cost)
            .sum();
        let size: f64 = self.lp.ray().iter().map(|rate| rate.abs()).sum();
        slope > -2.0 * NUDGE * size
            && moving
                .into_iter()
                .fold(false, |any, column| any | std::mem::take(&mut self.is_nudged[column]))
    }

    /// Finds the multipliers of the true costs at the latest vertex.
    pub fn remove_nudges(&mut self, lifting: &Lifting, bounds: &[Interval]) {
        let nudged = std::mem::replace(&mut self.is_nudged, vec![false; bounds.len()]);
        self.set_objective(&lifting.rows[COST].entries, bounds);
        self.is_nudged = nudged;
        self.solve(f64::INFINITY, usize::MAX);
    }

    /// Moves the point along the ray of an unbounded program.
    pub fn follow_ray(&mut self, length: f64) {
        let longest =
            self.lp.ray().iter().fold(f64::MIN_POSITIVE, |longest, rate| rate.abs().max(longest));
        for (&column, rate) in self.columns.iter().zip(self.lp.ray()) {
            self.point[column as usize] += length * (rate / longest) * self.scales[column as usize];
        }
    }

    /// About the objective at the latest solution.
    pub fn objective(&self) -> f64 {
        self.lp.objective() / self.cost_factor + self.fixed_cost
    }

    /// The keys and the multipliers of the rows that add up to this basic column.
    pub fn tableau_row(&mut self, column: usize) -> Vec<(usize, f64)> {
        let (loaded, scale) = (&self.loaded, self.scales[column]);
        let rows = self.lp.tableau_row(self.places[column] as usize);
        rows.map(|(row, y)| (loaded[row].0, y * loaded[row].1 * scale)).collect()
    }

    pub fn is_basic(&self, column: usize) -> bool {
        self.places[column] != LEFT_OUT
            && self.lp.states().0[self.places[column] as usize] == State::Basic
    }

    /// The latest vertex, with the cuts that are still of use.
    pub fn basis(&mut self, lifting: &Lifting, old: &Basis) -> Basis {
        let (of_columns, of_rows) = self.lp.states();
        let fixed = self.envelope_rows() + lifting.rows.len();
        let mut columns = old.columns.clone();
        columns.resize(self.places.len(), State::Lower);
        self.columns
            .iter()
            .zip(of_columns)
            .for_each(|(&column, &state)| columns[column as usize] = state);
        let (mut rows, mut cuts) = (vec![State::Basic; fixed], Vec::new());
        for (&(key, _), &state) in self.loaded.iter().zip(of_rows) {
            match key.checked_sub(fixed).map(|index| &self.cuts[index]) {
                None => rows[key] = state,
                Some(cut) => {
                    let age = if state == State::Basic { cut.age + 1 } else { 0 };
                    cuts.extend((age <= MAX_AGE).then(|| Cut { row: cut.row.clone(), state, age }));
                }
            }
        }
        self.operations += 4 * (columns.len() + rows.len()) + 20 * cuts.len();
        Basis { columns, rows, cuts }
    }
}
