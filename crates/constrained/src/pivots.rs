//! Choosing a regular square part of a matrix.

use infimum_expr::Stop;
use infimum_interval::Interval;
use infimum_verify::DMatrix;

/// A smaller pivot is taken for rounding, and its row for a combination of the others.
const LEAST_PIVOT: f64 = 1e-11;

/// The rows and the columns that complete pivoting picks in the midpoint, up to its rank.
pub(crate) fn independent(matrix: &DMatrix<Interval>) -> (Vec<usize>, Vec<usize>) {
    let mut rest = matrix.map(|entry| if entry.is_bounded() { entry.mid() } else { 0.0 });
    for mut row in rest.row_iter_mut() {
        let size = row.iter().fold(f64::MIN_POSITIVE, |size, entry| size.max(entry.abs()));
        row /= size;
    }
    let (mut rows, mut columns) = (Vec::new(), Vec::new());
    while rows.len() < rest.nrows().min(rest.ncols()) {
        Stop::poll(rest.len() / 4);
        let (row, column) = rest.iamax_full();
        let pivot = rest[(row, column)];
        if pivot.abs() < LEAST_PIVOT {
            break;
        }
        let (factors, line) = (rest.column(column) / pivot, rest.row(row).transpose());
        rest.ger(-1.0, &factors, &line, 1.0);
        rest.column_mut(column).fill(0.0);
        rows.push(row);
        columns.push(column);
    }
    (rows, columns)
}
