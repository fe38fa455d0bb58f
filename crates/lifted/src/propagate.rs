//! Feasibility-based bound tightening (FBBT), by an agenda of the rows and terms that may act.

use crate::Lifting;
use crate::mixture::{mixtures, shifted_rows};
use crate::model::{COST, Term};
use crate::node::Node;
use crate::row::{Column, Row};
use infimum_expr::Stop;
use infimum_interval::{Binary, Enclosure, Interval, Number};
use infimum_relax::OPERATIONS_PER_WORK;
use rustc_hash::FxHashMap;
use std::collections::VecDeque;

/// A side wakes its rules once it has lost this share of its width.
const WAKING_SHARE: f64 = 0.05;
/// On average each rule runs at most this often, as slow convergence is left to the program.
const MAX_VISITS: usize = 8;

/// *Rules* are the rows, then the terms, and then the tables.
#[derive(Clone, Debug, Default)]
pub(crate) struct Propagator {
    watchers: Vec<Vec<u32>>,
    /// See [`mixtures`].
    mixtures: FxHashMap<usize, usize>,
    agenda: VecDeque<u32>,
    is_due: Vec<bool>,
    found: Vec<(Column, Interval)>,
    pub operations: usize,
}

impl Propagator {
    pub fn new(lifting: &Lifting) -> Self {
        let mut watchers: Vec<Vec<u32>> = vec![Vec::new(); lifting.columns()];
        for (rule, row) in lifting.rows.iter().enumerate() {
            row.entries.iter().for_each(|&(column, _)| watchers[column as usize].push(rule as u32));
        }
        for (index, &(result, term)) in lifting.terms.iter().enumerate() {
            let mut watch = |column: Column| {
                watchers[column as usize].push((lifting.rows.len() + index) as u32)
            };
            if !matches!(term, Term::Sum(_)) {
                watch(result);
                lifting.operands((result, term), watch);
            }
        }
        let first = lifting.rows.len() + lifting.terms.len();
        for (index, table) in lifting.tables.iter().enumerate() {
            let columns = table.cases.iter().map(|case| case.0).chain([table.column]);
            columns.for_each(|column| watchers[column as usize].push((first + index) as u32));
        }
        let is_due = vec![false; first + lifting.tables.len()];
        Self { watchers, mixtures: mixtures(lifting), is_due, ..Self::default() }
    }

    /// The same for a lifting that has gained rules.
    pub fn renewed(&self, lifting: &Lifting) -> Self {
        Self { operations: self.operations, ..Self::new(lifting) }
    }

    /// Narrows the node by every rule, and returns false if nothing is left. It has no conditions.
    pub fn run(&mut self, lifting: &Lifting, node: &mut Node) -> bool {
        // Implied integers, and sides that a program has narrowed, may have fractional ends.
        let mut round = |column: Column| {
            let side = &mut node.bounds[column as usize];
            *side = whole(lifting, column, *side);
            !side.is_empty()
        };
        match node.changed.replace(Vec::new()) {
            Some(columns) if columns.iter().all(|&column| round(column)) => {
                columns.into_iter().for_each(|column| self.wake(column))
            }
            None if (0..lifting.columns() as Column).all(round) => {
                (0..self.is_due.len()).for_each(|rule| self.schedule(rule as u32))
            }
            _ => return false,
        }
        self.schedule(COST as u32);
        let (start, mut is_left) = (self.operations, true);
        for _ in 0..MAX_VISITS * self.is_due.len() {
            let Some(rule) = self.agenda.pop_front().filter(|_| is_left) else { break };
            // It may wake itself: rounding one column can leave no value for another.
            self.is_due[rule as usize] = false;
            is_left = self.apply(lifting, rule as usize, &node.bounds)
                && self.take_found(lifting, &mut node.bounds);
        }
        self.agenda.clear();
        self.is_due.fill(false);
        Stop::poll((self.operations - start) / OPERATIONS_PER_WORK);
        is_left
    }

    /// Narrows the node by one more row, for the next [`run`](Self::run) to go on from.
    pub fn narrow_by(&mut self, lifting: &Lifting, row: &Row, node: &mut Node) -> bool {
        self.found.clear();
        self.operations += 30 * row.entries.len();
        row.narrow(&node.bounds, &mut self.found)
            && self
                .found
                .drain(..)
                .all(|(column, side)| node.narrow(column as usize, whole(lifting, column, side)))
    }

    fn schedule(&mut self, rule: u32) {
        if !std::mem::replace(&mut self.is_due[rule as usize], true) {
            self.agenda.push_back(rule);
        }
    }

    fn wake(&mut self, column: Column) {
        for index in 0..self.watchers[column as usize].len() {
            self.schedule(self.watchers[column as usize][index]);
        }
    }

    fn apply(&mut self, lifting: &Lifting, rule: usize, bounds: &[Interval]) -> bool {
        self.found.clear();
        let Some(index) = rule.checked_sub(lifting.rows.len()) else {
            let row = &lifting.rows[rule];
            let is_left = !row.range.is_empty() && row.narrow(bounds, &mut self.found);
            self.operations += 20 + row.entries.len() * if self.found.is_empty() { 6 } else { 30 };
            let Some(&sum) = self.mixtures.get(&rule) else { return is_left };
            self.operations += 60 * row.entries.len();
            let mut shifted = shifted_rows(row, &lifting.rows[sum], bounds);
            return is_left && shifted.all(|row| row.narrow(bounds, &mut self.found));
        };
        let Some(&(result, term)) = lifting.terms.get(index) else {
            let table = &lifting.tables[index - lifting.terms.len()];
            table.narrow(bounds, &mut self.found);
            self.operations += 20 + 10 * table.cases.len();
            return true;
        };
        let side = |column: Column| bounds[column as usize];
        let (op, [a, b]) = match term {
            Term::Sum(_) => return true,
            Term::Product(pair) => (Binary::Mul, pair),
            Term::Other(op, pair) => (op, pair),
            Term::Curve(curve) => {
                let inner = curve.inner(side(curve.argument));
                let value = curve.function.value(inner).intersect(side(result));
                let allowed = curve.function.contract(inner, value) - curve.offset;
                self.found.extend([
                    (result, value),
                    (curve.argument, side(curve.argument).solve_product(&curve.scale, &allowed)),
                ]);
                self.operations += 300;
                return true;
            }
        };
        let value = side(a).binary(op, &side(b)).intersect(side(result));
        let (first, second) = op.contract(&side(a), &side(b), &value);
        self.found.extend([(result, value), (a, first), (b, second)]);
        self.operations += 100;
        true
    }

    fn take_found(&mut self, lifting: &Lifting, bounds: &mut [Interval]) -> bool {
        while let Some((column, side)) = self.found.pop() {
            let old = bounds[column as usize];
            let new = whole(lifting, column, old.intersect(side));
            if new.is_empty() {
                return false;
            }
            bounds[column as usize] = new;
            let width = old.hi() - old.lo();
            let least = |end: f64| {
                WAKING_SHARE * if width.is_finite() { width } else { end.abs().max(1.0) }
            };
            if new.lo() - old.lo() > least(new.lo())
                || old.hi() - new.hi() > least(new.hi())
                || (new != old && lifting.is_whole[column as usize])
            {
                self.wake(column);
            }
        }
        true
    }
}

/// The hull of the values in `side` that the column can take.
fn whole(lifting: &Lifting, column: Column, side: Interval) -> Interval {
    match lifting.is_whole[column as usize] {
        true => Interval::new(side.lo().ceil(), side.hi().floor()),
        false => side,
    }
}
