//! The LU factorization of the active rows, and its updates in product form.
//!
//! The matrix has one line for each column: a unit vector if that column is at a bound, and else
//! the active row that was pivoted on it. Only those rows take any work.

use crate::lists::{Entry, Lists, dot, scatter};

/// A pivot is at least this share of the largest entry in its column (Markowitz 1957).
const THRESHOLD: f64 = 0.1;
/// A column with no larger entry depends on the others.
const LEAST_PIVOT: f64 = 1e-10;
/// A smaller entry is rounding.
pub(crate) const NEGLIGIBLE: f64 = 1e-14;
const NOWHERE: u32 = u32::MAX;

#[derive(Clone, Debug, Default)]
pub(crate) struct Factor {
    /// The column and the reciprocal of each pivot, in order.
    pivots: Vec<(u32, f64)>,
    /// For each pivot, its row's entries in columns at a bound, and its multiples of earlier rows.
    lower: Lists,
    upper: Lists,
    /// The line that each update replaced, and the reciprocal of its pivot.
    updates: Vec<(u32, f64)>,
    etas: Lists,
    elimination: Elimination,
}

/// The part of the matrix that has no pivot yet.
#[derive(Clone, Debug, Default)]
struct Elimination {
    rows: Vec<Vec<Entry>>,
    lowers: Vec<Vec<Entry>>,
    /// The rows that have an entry in each column.
    patterns: Vec<Vec<u32>>,
    open_columns: Vec<u32>,
    single_columns: Vec<u32>,
    single_rows: Vec<u32>,
    /// Where each column is in the row being changed.
    places: Vec<u32>,
    operations: usize,
}

impl Factor {
    /// Factors `rows` in the columns that are `basic`, as far as their rank allows. Tells `pivoted`
    /// each row, by its position, and its column. Returns the operations.
    pub fn compute<'a>(
        &mut self,
        rows: impl Iterator<Item = &'a [Entry]>,
        basic: &[bool],
        mut pivoted: impl FnMut(usize, usize),
    ) -> usize {
        let Self { pivots, lower, upper, updates, etas, elimination } = self;
        pivots.clear();
        updates.clear();
        [&mut *lower, upper, etas].into_iter().for_each(Lists::clear);
        elimination.load(rows, basic);
        while let Some((row, column)) = elimination.choose() {
            let inverse = elimination.eliminate(row, column);
            pivots.push((column as u32, inverse));
            lower.push(elimination.lowers[row].drain(..));
            upper.push(elimination.rows[row].drain(..));
            pivoted(row, column);
        }
        elimination.operations + 8 * (self.operations() + basic.len() / 4)
    }

    /// Replaces the `line` by the combination `alpha` of all lines.
    pub fn update(&mut self, line: usize, alpha: &[Entry]) {
        let pivot =
            alpha.iter().find(|entry| entry.0 as usize == line).map_or(1.0, |entry| entry.1);
        self.updates.push((line as u32, 1.0 / pivot));
        self.etas.push(alpha.iter().copied().filter(|entry| entry.0 as usize != line));
    }

    pub fn updates(&self) -> usize {
        self.updates.len()
    }

    /// About the operations of one solve.
    pub fn operations(&self) -> usize {
        4 * self.pivots.len() + self.lower.nonzeros() + self.upper.nonzeros() + self.etas.nonzeros()
    }

    /// Whether the updates have become much longer than the factors.
    pub fn is_stale(&self) -> bool {
        self.etas.nonzeros() > 500 + 4 * (self.operations() - self.etas.nonzeros())
    }

    /// Turns the values of the lines into the point that has them.
    pub fn solve(&self, vector: &mut [f64]) {
        for (index, &(line, inverse)) in self.updates.iter().enumerate().rev() {
            vector[line as usize] =
                (vector[line as usize] - dot(self.etas.get(index), vector)) * inverse;
        }
        for (index, &(column, _)) in self.pivots.iter().enumerate() {
            vector[column as usize] -= dot(self.lower.get(index), vector);
        }
        for (index, &(column, inverse)) in self.pivots.iter().enumerate().rev() {
            vector[column as usize] =
                (vector[column as usize] - dot(self.upper.get(index), vector)) * inverse;
        }
    }

    /// Turns a row into the combination of the lines that gives it.
    pub fn solve_transposed(&self, vector: &mut [f64]) {
        let mut step = |line: u32, factor: f64, entries: &[Entry]| {
            let value = vector[line as usize] * factor;
            if value != 0.0 {
                vector[line as usize] = value;
                scatter(entries, -value, vector);
            }
        };
        for (index, &(column, inverse)) in self.pivots.iter().enumerate() {
            step(column, inverse, self.upper.get(index));
        }
        for (index, &(column, _)) in self.pivots.iter().enumerate().rev() {
            step(column, 1.0, self.lower.get(index));
        }
        for (index, &(line, inverse)) in self.updates.iter().enumerate() {
            step(line, inverse, self.etas.get(index));
        }
    }
}

impl Elimination {
    fn load<'a>(&mut self, rows: impl Iterator<Item = &'a [Entry]>, basic: &[bool]) {
        self.patterns.resize_with(self.patterns.len().max(basic.len()), Vec::new);
        self.patterns.iter_mut().for_each(Vec::clear);
        self.places.resize(basic.len(), NOWHERE);
        self.single_rows.clear();
        for (row, entries) in rows.enumerate() {
            if row == self.rows.len() {
                self.rows.push(Vec::new());
                self.lowers.push(Vec::new());
            }
            let (inside, outside) = (&mut self.rows[row], &mut self.lowers[row]);
            inside.clear();
            outside.clear();
            for &entry in entries {
                if basic[entry.0 as usize] {
                    inside.push(entry);
                    self.patterns[entry.0 as usize].push(row as u32);
                } else {
                    outside.push(entry);
                }
            }
            self.single_rows.extend((inside.len() == 1).then_some(row as u32));
        }
        self.open_columns.clear();
        self.open_columns.extend((0..basic.len() as u32).filter(|&column| basic[column as usize]));
        let is_single = |column: &&u32| self.patterns[**column as usize].len() == 1;
        self.single_columns.clear();
        self.single_columns.extend(self.open_columns.iter().filter(is_single));
        self.operations = 0;
    }

    fn entry(&self, row: u32, column: usize) -> f64 {
        let mut entries = self.rows[row as usize].iter();
        entries.find(|entry| entry.0 as usize == column).map_or(0.0, |entry| entry.1.abs())
    }

    fn largest(&self, column: usize) -> f64 {
        self.patterns[column].iter().map(|&row| self.entry(row, column)).fold(0.0, f64::max)
    }

    /// A singleton, which makes no fill, or else the shortest steady row of the shortest column.
    fn choose(&mut self) -> Option<(usize, usize)> {
        while let Some(column) = self.single_columns.pop() {
            if let [row] = self.patterns[column as usize][..]
                && self.entry(row, column as usize) > LEAST_PIVOT
            {
                return Some((row as usize, column as usize));
            }
        }
        while let Some(row) = self.single_rows.pop() {
            if let [(column, value)] = self.rows[row as usize][..]
                && value.abs() > LEAST_PIVOT
                && self.patterns[column as usize].contains(&row)
            {
                return Some((row as usize, column as usize));
            }
        }
        loop {
            let count = |column: u32| self.patterns[column as usize].len();
            self.open_columns.retain(|&column| count(column) > 0);
            self.operations += 2 * self.open_columns.len();
            let place =
                (0..self.open_columns.len()).min_by_key(|&at| count(self.open_columns[at]))?;
            let column = self.open_columns.swap_remove(place) as usize;
            let least = (THRESHOLD * self.largest(column)).max(LEAST_PIVOT);
            let steady =
                self.patterns[column].iter().filter(|&&row| self.entry(row, column) >= least);
            if let Some(&row) = steady.min_by_key(|&&row| self.rows[row as usize].len()) {
                return Some((row as usize, column));
            }
        }
    }

    /// Takes `column` out of all rows by `pivot_row`, and returns the pivot's reciprocal.
    fn eliminate(&mut self, pivot_row: usize, column: usize) -> f64 {
        let take = |entries: &mut Vec<Entry>| {
            let place = entries.iter().position(|entry| entry.0 as usize == column);
            place.map_or(0.0, |place| entries.swap_remove(place).1)
        };
        let mut line = std::mem::take(&mut self.rows[pivot_row]);
        let inverse = 1.0 / take(&mut line);
        let mut others = std::mem::take(&mut self.patterns[column]);
        for row in others.drain(..).filter(|&row| row as usize != pivot_row) {
            let entries = &mut self.rows[row as usize];
            let factor = take(entries) * inverse;
            self.operations += 10 + 2 * (entries.len() + line.len());
            if factor.abs() > NEGLIGIBLE * NEGLIGIBLE {
                self.lowers[row as usize].push((column as u32, factor));
                let length = if line.is_empty() { 0 } else { entries.len() };
                (0..length).for_each(|at| self.places[entries[at].0 as usize] = at as u32);
                for &(other, value) in &line {
                    match self.places[other as usize] {
                        NOWHERE => {
                            entries.push((other, -factor * value));
                            self.patterns[other as usize].push(row);
                        }
                        place => entries[place as usize].1 -= factor * value,
                    }
                }
                entries[..length].iter().for_each(|entry| self.places[entry.0 as usize] = NOWHERE);
            }
            self.single_rows.extend((entries.len() == 1).then_some(row));
        }
        for &(other, _) in &line {
            let pattern = &mut self.patterns[other as usize];
            if let Some(place) = pattern.iter().position(|&row| row as usize == pivot_row) {
                pattern.swap_remove(place);
            }
            self.single_columns.extend((pattern.len() == 1).then_some(other));
        }
        (self.rows[pivot_row], self.patterns[column]) = (line, others);
        inverse
    }
}
