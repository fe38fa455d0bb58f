//! Interval Gaussian elimination on sparse rows.

use crate::real::{RealInterval, Tests};
use infimum_expr::Stop;
use nalgebra::DMatrix;

/// The entries of one row that may not be zero, by increasing column.
pub type Row<E> = Vec<(usize, E)>;

/// The rows of `matrix`, without their zeros.
pub fn sparse<E: RealInterval>(matrix: &DMatrix<E>) -> Vec<Row<E>> {
    let entries = |row| (0..matrix.ncols()).map(move |j| (j, matrix[(row, j)].clone()));
    (0..matrix.nrows()).map(|row| entries(row).filter(|(_, x)| !x.is_zero()).collect()).collect()
}

/// The matrix with these rows.
pub fn dense<E: RealInterval>(rows: &[Row<E>], columns: usize) -> DMatrix<E> {
    let mut matrix = DMatrix::from_element(rows.len(), columns, E::exact(0.0));
    for (index, row) in rows.iter().enumerate() {
        row.iter().for_each(|(column, x)| matrix[(index, *column)] = x.clone());
    }
    matrix
}

/// How many more interval operations may be spent.
#[derive(Clone, Copy, Debug)]
pub struct Budget(pub usize);

impl Budget {
    /// One that never runs out.
    pub fn unlimited() -> Self {
        Self(usize::MAX)
    }

    /// Takes `operations`, unless there are not that many left.
    pub fn spend(&mut self, operations: usize) -> Option<()> {
        Stop::poll(operations);
        self.0 = self.0.checked_sub(operations)?;
        Some(())
    }
}

/// How pivots are chosen.
#[derive(Clone, Copy, PartialEq)]
pub enum Pivots {
    /// The entry of each column that is furthest from zero.
    Largest,
    /// The diagonal, which must stay positive. Then every leading minor is positive.
    PositiveDiagonal,
}

/// A square interval matrix in triangular form. That it exists proves every member regular.
pub struct Elimination<E> {
    /// The upper factor, in the order of the given rows.
    pub rows: Vec<Row<E>>,
    /// The pivot row of each column.
    order: Vec<usize>,
    /// Each `(target, source, factor)` took `factor` times one row from another.
    pub steps: Vec<(usize, usize, E)>,
}

impl<E: RealInterval> Elimination<E> {
    /// `None` if a pivot may be zero, an entry is empty or the budget runs out.
    pub fn new(rows: Vec<Row<E>>, pivots: Pivots, budget: &mut Budget) -> Option<Self> {
        let columns = rows.len();
        Self::of_columns(rows, columns, pivots, budget)
    }

    /// As many rows as there are `columns`, which together are a regular matrix.
    pub fn pivot_rows(
        rows: Vec<Row<E>>,
        columns: usize,
        budget: &mut Budget,
    ) -> Option<Vec<usize>> {
        Some(Self::of_columns(rows, columns, Pivots::Largest, budget)?.order)
    }

    fn of_columns(
        mut rows: Vec<Row<E>>,
        columns: usize,
        pivots: Pivots,
        budget: &mut Budget,
    ) -> Option<Self> {
        if rows.iter().flatten().any(|(_, entry)| entry.is_void()) {
            return None;
        }
        let mut starting_at: Vec<Vec<usize>> = vec![Vec::new(); columns];
        // How many more rows may vanish.
        let mut spare = rows.len().checked_sub(columns)?;
        for (index, row) in rows.iter().enumerate() {
            match row.first() {
                Some(&(first, _)) => starting_at[first].push(index),
                None => spare = spare.checked_sub(1)?,
            }
        }
        let (mut order, mut steps) = (Vec::with_capacity(rows.len()), Vec::new());
        for column in 0..columns {
            let candidates = std::mem::take(&mut starting_at[column]);
            let lead = |row: usize| &rows[row][0].1;
            let size = |row: usize| lead(row).outer().mig();
            let mut usable = candidates.iter().copied().filter(|&row| lead(row).nonzero() != 0);
            let source = match pivots {
                Pivots::Largest => usable.max_by(|&a, &b| size(a).total_cmp(&size(b))),
                Pivots::PositiveDiagonal => {
                    usable.find(|&row| row == column && lead(row).is_positive())
                }
            }?;
            for target in candidates.into_iter().filter(|&row| row != source) {
                budget.spend(2 * rows[source].len() + rows[target].len() / 4)?;
                let factor = rows[target][0].1.clone() / rows[source][0].1.clone();
                rows[target] = subtract(&rows[target][1..], &factor, &rows[source][1..]);
                match rows[target].first() {
                    Some(&(first, _)) => starting_at[first].push(target),
                    None => spare = spare.checked_sub(1)?,
                }
                steps.push((target, source, factor));
            }
            order.push(source);
        }
        Some(Self { rows, order, steps })
    }

    /// Encloses `A⁻¹ b` for every `A` in the matrix and `b` in `rhs`.
    pub fn solve(&self, rhs: &[E]) -> Vec<E> {
        let mut rhs = rhs.to_vec();
        for (target, source, factor) in &self.steps {
            rhs[*target] = rhs[*target].clone() - factor.clone() * rhs[*source].clone();
        }
        let mut solution = rhs.clone();
        for (column, &source) in self.order.iter().enumerate().rev() {
            let row = &self.rows[source];
            let rest = row[1..].iter().fold(rhs[source].clone(), |rest, (other, entry)| {
                rest - entry.clone() * solution[*other].clone()
            });
            solution[column] = rest / row[0].1.clone();
        }
        solution
    }
}

/// `row - factor * other`.
fn subtract<E: RealInterval>(row: &[(usize, E)], factor: &E, other: &[(usize, E)]) -> Row<E> {
    let mut result = Vec::with_capacity(row.len().max(other.len()));
    let mut own = row.iter().cloned().peekable();
    for (column, entry) in other {
        result.extend(std::iter::from_fn(|| own.next_if(|(earlier, _)| earlier < column)));
        let term = factor.clone() * entry.clone();
        result.push(match own.next_if(|(same, _)| same == column) {
            Some((_, entry)) => (*column, entry - term),
            None => (*column, -term),
        });
    }
    result.extend(own);
    result
}
