//! The linear program of a region, and exact proofs that it has no solution.

use crate::form::{Column, Form};
use crate::model::Model;
use crate::region::{Region, Split};
use infimum_exact::{Echelon, ExactSum};
use infimum_expr::BigRational;
use infimum_interval::Interval;
use infimum_lp::{Outcome, State};
use num_traits::{One, Signed, Zero};
use std::collections::BTreeMap;

/// Right sides are weakened to this size, since the simplex method has absolute tolerances.
const MAX_BOUND: f64 = 1e7;
/// A multiplier below this share of the greatest is rounding noise.
const NOISE: f64 = 1e-11;
const MAX_PIVOTS: usize = 500;
/// The work of setting up one entry of a row, and the operations of the simplex method in a unit.
const ENTRY_WORK: u64 = 25;
const OPERATIONS_PER_UNIT: u64 = 2;

/// `Σ coefficient * column ≤ bound`, exactly.
struct Row {
    entries: Vec<(usize, f64)>,
    bound: f64,
}

/// What a solve shows.
pub(crate) enum Finding {
    /// It is proved that the region is empty.
    Empty,
    /// The rows hold at [`Program::value`].
    Point,
    Nothing,
}

pub(crate) struct Program {
    simplex: infimum_lp::Program,
    /// The index and the range of each column.
    columns: BTreeMap<Column, (usize, Interval)>,
    rows: Vec<Row>,
    /// Splits that would give an end to the columns for which a row had to be left out.
    pub wanted: Vec<Split>,
    pub work: u64,
}

impl Program {
    /// The rows that the ranges, the logarithms and the cuts of `region` give.
    pub fn new(model: &Model, region: &Region) -> Self {
        let logs =
            || (0..model.forms.len()).filter_map(|slot| Some((slot, region.log(model, slot)?)));
        let (mut simplex, mut columns) = (infimum_lp::Program::new(), BTreeMap::new());
        let atoms = logs().flat_map(|(_, form)| form.entries.keys().copied());
        for column in atoms.chain(model.exponents.iter().map(|&slot| Column::Value(slot))) {
            columns.entry(column).or_insert_with(|| {
                let free = [f64::NEG_INFINITY, f64::INFINITY];
                (simplex.add_column(0.0, free, State::Basic), region.range_of(column))
            });
        }
        let ranges: Vec<(Column, Interval)> = columns.iter().map(|(&x, own)| (x, own.1)).collect();
        let mut program = Self { simplex, columns, rows: Vec::new(), wanted: Vec::new(), work: 0 };
        for (column, range) in ranges {
            program.require_within(&Form::column(column), range);
        }
        for (slot, form) in logs().filter(|(_, form)| form.entries.len() > 1) {
            program.require_within(form, region.range_of(Column::Log(slot)));
        }
        for &(slot, operand) in &model.logarithms {
            if let Some(form) = region.log(model, operand) {
                let excess = Form::column(Column::Value(slot)).plus(-1.0, form);
                program.require_within(&excess, Interval::ZERO);
            }
        }
        for slope in &model.slopes {
            let logs = region.log(model, slope.slot).zip(region.log(model, slope.operand));
            let range = slope.log_ratio(region.ranges[slope.operand]);
            if let Some((own, operand)) = logs.filter(|_| !range.is_empty()) {
                program.require_within(&own.clone().plus(-1.0, operand), range);
            }
        }
        region.cuts.iter().for_each(|cut| _ = program.require(cut, 1.0, 0.0));
        program
    }

    fn require_within(&mut self, form: &Form, range: Interval) {
        for (sign, end) in [(1.0, range.hi()), (-1.0, -range.lo())] {
            if end < MAX_BOUND {
                self.require(form, sign, end);
            }
        }
    }

    /// Adds a row that `sign * form ≤ end` implies, if there is one.
    pub fn require(&mut self, form: &Form, sign: f64, end: f64) -> Option<()> {
        self.work += ENTRY_WORK * (1 + form.entries.len() as u64);
        let (mut rest, mut entries) = (form.constant * sign, Vec::new());
        for (column, &coefficient) in &form.entries {
            // Where the column has an end, one end of an inexact coefficient errs on the safe side.
            let ((index, range), a) = (self.columns[column], coefficient * sign);
            let error = |end: f64| (a - end) * range;
            let mut ends = [a.lo(), a.hi()].into_iter().filter(|_| a.is_bounded());
            let Some(chosen) = ends.find(|&end| error(end).lo() > -1.0) else {
                self.wanted.push(match *column {
                    Column::Log(slot) => Split::Size(slot, 1.0),
                    Column::Value(slot) => Split::Sign(slot),
                });
                return None;
            };
            rest += error(chosen);
            entries.extend((chosen != 0.0).then_some((index, chosen)));
        }
        let bound = Some(-rest + end).filter(|x| !x.is_empty() && x.hi() < MAX_BOUND)?.hi();
        let bound = bound.max(-MAX_BOUND);
        self.simplex.add_row(entries.iter().copied(), [f64::NEG_INFINITY, bound], State::Basic);
        self.rows.push(Row { entries, bound });
        Some(())
    }

    pub fn solve(&mut self) -> Finding {
        if self.rows.iter().any(|row| row.entries.is_empty() && row.bound < 0.0) {
            return Finding::Empty;
        } else if self.columns.is_empty() {
            return Finding::Point;
        }
        let outcome = self.simplex.solve(f64::INFINITY, MAX_PIVOTS);
        self.work += self.simplex.take_operations() as u64 / OPERATIONS_PER_UNIT;
        match outcome {
            Outcome::Optimal => Finding::Point,
            Outcome::Infeasible if self.refute().is_some() => Finding::Empty,
            _ => Finding::Nothing,
        }
    }

    /// The value of `form` at the latest point.
    pub fn value(&self, form: &Form) -> f64 {
        let at = |column: &Column| self.simplex.point()[self.columns[column].0];
        form.constant.mid() + form.entries.iter().map(|(x, a)| a.mid() * at(x)).sum::<f64>()
    }

    /// Farkas' lemma. The columns are unbounded, so the rows must cancel exactly: the multipliers
    /// are solved for in rational arithmetic, and the guessed ones only fill in what is left free.
    fn refute(&mut self) -> Option<()> {
        let guessed = self.simplex.multipliers().iter().map(|&(row, y)| (row, y.abs()));
        let greatest = guessed.clone().map(|(_, y)| y).fold(0.0, f64::max);
        let guessed: BTreeMap<usize, f64> =
            guessed.filter(|(_, y)| *y > NOISE * greatest).collect();
        let mut sums: BTreeMap<usize, ExactSum<usize>> = BTreeMap::new();
        for &row in guessed.keys() {
            for &(column, a) in &self.rows[row].entries {
                sums.entry(column).or_default().weights.insert(row, BigRational::from_float(a)?);
            }
        }
        let mut equations = Echelon::default();
        sums.values().for_each(|sum| _ = equations.add(sum.clone()));
        let mut exact: BTreeMap<usize, BigRational> = BTreeMap::new();
        let total = |sum: &ExactSum<usize>, exact: &BTreeMap<usize, BigRational>| -> BigRational {
            sum.weights.iter().filter_map(|(row, a)| Some(a * exact.get(row)?)).sum()
        };
        for (&row, &y) in &guessed {
            let value = match equations.pivots.get(&row) {
                Some(equation) => -total(equation, &exact) / &equation.weights[&row],
                None if exact.is_empty() && equations.pivots.len() + 1 == guessed.len() => {
                    One::one()
                }
                None => BigRational::from_float(y)?,
            };
            exact.insert(row, value);
        }
        self.work += equations.work() + 20 * ENTRY_WORK * guessed.len() as u64;
        let cancels = sums.values().all(|sum| total(sum, &exact).is_zero());
        let bound = exact.iter().map(|(&row, y)| Interval::from_rational(y) * self.rows[row].bound);
        let is_negative = bound.sum::<Interval>().hi() < 0.0;
        (cancels && is_negative && !exact.values().any(Signed::is_negative)).then_some(())
    }
}
