//! The choice of dependent variables, and a preconditioner for them. It only guesses.

use infimum_interval::simd::lanes_where;
use infimum_interval::{Lanes, Mask};

/// Gauss-Jordan elimination of eight matrices at once, which have no more rows than columns. Each
/// row takes its greatest entry as the pivot.
#[derive(Clone, Debug)]
pub(crate) struct Elimination {
    rows: usize,
    columns: usize,
    /// Each row of the matrix, followed by the weights of the original rows that give it.
    entries: Vec<Lanes>,
    /// For each row and column, the lanes in which that is the row's pivot.
    pivots: Vec<Mask>,
    /// For each column, the lanes in which it has a pivot.
    taken: Vec<Mask>,
}

impl Elimination {
    pub fn new(rows: usize, columns: usize) -> Self {
        let entries = vec![Lanes::ZERO; rows * (columns + rows)];
        Self { rows, columns, entries, pivots: vec![0; rows * columns], taken: vec![0; columns] }
    }

    /// The weight of `original` in the combination of rows that has the pivot of `row`.
    pub fn weight(&self, row: usize, original: usize) -> Lanes {
        self.entries[row * (self.columns + self.rows) + self.columns + original]
    }

    /// For each row, the lanes in which each column is its pivot.
    pub fn pivots(&self) -> impl Iterator<Item = &[Mask]> {
        self.pivots.chunks_exact(self.columns)
    }

    /// The lanes in which the variable of `column` is dependent.
    pub fn depends(&self, column: usize) -> Mask {
        self.taken[column]
    }

    /// Returns the lanes in which each row has one pivot, and no two have theirs in one column.
    pub fn run(&mut self, entry: impl Fn(usize, usize) -> Lanes) -> Mask {
        let (rows, columns, stride) = (self.rows, self.columns, self.columns + self.rows);
        let all = &mut self.entries;
        for (index, row) in all.chunks_exact_mut(stride).enumerate() {
            let (own, weights) = row.split_at_mut(columns);
            own.iter_mut().enumerate().for_each(|(column, x)| *x = entry(index, column));
            weights.fill(Lanes::ZERO);
            weights[index] = Lanes::ONE;
        }
        self.taken.fill(0);
        let mut complete = Mask::MAX;
        for (row, pivots) in self.pivots.chunks_exact_mut(columns).enumerate() {
            let (mut greatest, mut place) = (Lanes::ZERO, -Lanes::ONE);
            for (column, x) in all[row * stride..][..columns].iter().enumerate() {
                let is_greater = x.abs().simd_gt(greatest);
                greatest = is_greater.select(x.abs(), greatest);
                place = is_greater.select(Lanes::splat(column as f64), place);
            }
            let is_at = |column: usize| place.simd_eq(Lanes::splat(column as f64));
            for (column, (lanes, taken)) in pivots.iter_mut().zip(&mut self.taken).enumerate() {
                *lanes = lanes_where(is_at(column)) & !*taken;
                *taken |= *lanes;
            }
            complete &= pivots.iter().fold(0, |any, lanes| any | lanes);
            for other in (0..rows).filter(|&other| other != row) {
                let in_column = |row: usize| {
                    (0..columns).fold(Lanes::ZERO, |x, k| is_at(k).select(all[row * stride + k], x))
                };
                let factor = in_column(other) / in_column(row);
                for k in 0..stride {
                    let rest = all[other * stride + k] - factor * all[row * stride + k];
                    // Exactly 0, so that the column is not chosen again.
                    all[other * stride + k] = is_at(k).select(Lanes::ZERO, rest);
                }
            }
        }
        complete
    }
}
