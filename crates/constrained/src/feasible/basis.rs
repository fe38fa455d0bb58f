//! Choosing a regular square part of a sparse matrix, and solving with it. It proves nothing.

use infimum_expr::Stop;
use std::cmp::Reverse;
use std::collections::BinaryHeap;

/// An entry that cancels to this share of its terms is taken for 0.
const CANCELLED: f64 = 1e-9;
/// Of the entries within this share of the best, the pivot is that in the sparsest column.
const THRESHOLD: f64 = 0.5;
/// The most entries of the factors, of 16 bytes each.
const MAX_FILL: usize = 4_000_000;

/// The entries of a row that are not 0, with their columns.
pub(super) type SparseRow = Vec<(usize, f64)>;

/// The factors `L U` of some rows in as many columns. Both are numbered by their pivots.
#[derive(Clone, Debug, Default)]
pub(super) struct Basis {
    pub rows: Vec<usize>,
    pub columns: Vec<usize>,
    /// The pivot of each column of the whole matrix.
    pub places: Vec<Option<usize>>,
    pivots: Vec<f64>,
    lower: Vec<SparseRow>,
    upper: Vec<SparseRow>,
    /// The multiplications that factoring took.
    pub operations: usize,
}

impl Basis {
    /// Takes each row in turn, unless it depends on the earlier ones. A column is preferred in
    /// proportion to its `room`. Gives nothing if the factors grow too large.
    pub fn new(matrix: &[SparseRow], room: &[f64]) -> Option<Self> {
        let mut basis = Self { places: vec![None; room.len()], ..Self::default() };
        let mut counts = vec![0_usize; room.len()];
        matrix.iter().flatten().for_each(|&(column, _)| counts[column] += 1);
        // Each entry of the current row, with the largest of its terms.
        let mut dense = vec![(0.0, 0.0_f64); room.len()];
        let (mut pending, mut fill) = (BinaryHeap::new(), 0);
        for (index, row) in matrix.iter().enumerate() {
            let (mut lower, mut free, before) = (SparseRow::new(), Vec::new(), basis.operations);
            let (mut factor, mut added) = (1.0, row);
            loop {
                for &(column, entry) in added {
                    let ((sum, size), term) = (&mut dense[column], factor * entry);
                    match basis.places[column] {
                        _ if *size != 0.0 => {}
                        Some(pivot) => pending.push(Reverse(pivot)),
                        None => free.push(column),
                    }
                    (*sum, *size) = (*sum + term, size.max(term.abs()).max(f64::MIN_POSITIVE));
                }
                basis.operations += 8 + 4 * added.len();
                let next = std::iter::from_fn(|| pending.pop()).find_map(|Reverse(pivot)| {
                    Some((pivot, take(&mut dense[basis.columns[pivot]])? / basis.pivots[pivot]))
                });
                let Some((pivot, multiplier)) = next else { break };
                lower.push((pivot, multiplier));
                (factor, added) = (-multiplier, &basis.upper[pivot]);
            }
            Stop::poll((basis.operations - before) / 8);
            row.iter().for_each(|&(column, _)| counts[column] -= 1);
            let left = |column: usize| Some((column, take(&mut dense[column])?));
            let mut upper: SparseRow = free.into_iter().filter_map(left).collect();
            let merit = |k: usize| upper[k].1.abs() * room[upper[k].0];
            let best = (0..upper.len()).map(merit).fold(0.0, f64::max);
            let good = (0..upper.len()).filter(|&k| merit(k) >= THRESHOLD * best);
            if let Some(chosen) = good.min_by_key(|&k| counts[upper[k].0]) {
                let (column, pivot) = upper.swap_remove(chosen);
                fill += lower.len() + upper.len();
                (fill <= MAX_FILL).then_some(())?;
                basis.places[column] = Some(basis.rows.len());
                basis.rows.push(index);
                basis.columns.push(column);
                basis.pivots.push(pivot);
                basis.lower.push(lower);
                basis.upper.push(upper);
            }
        }
        for row in &mut basis.upper {
            row.retain_mut(|(column, _)| {
                basis.places[*column].map(|place| *column = place).is_some()
            });
        }
        Some(basis)
    }

    /// How many entries the factors have.
    pub fn fill(&self) -> usize {
        self.lower.iter().chain(&self.upper).map(|row| 1 + row.len()).sum()
    }

    /// Replaces `b` by the solution of `A x = b`.
    pub fn solve(&self, b: &mut [f64]) {
        let dot = |row: &SparseRow, b: &[f64]| row.iter().map(|&(j, a)| a * b[j]).sum::<f64>();
        (0..b.len()).for_each(|k| b[k] -= dot(&self.lower[k], b));
        (0..b.len()).rev().for_each(|k| b[k] = (b[k] - dot(&self.upper[k], b)) / self.pivots[k]);
    }

    /// Replaces `b` by the solution of `Aᵀ y = b`, and returns the multiplications.
    pub fn solve_transposed(&self, b: &mut [f64]) -> usize {
        let mut operations = 2 * b.len();
        let mut subtract = |row: &SparseRow, k: usize, b: &mut [f64]| {
            let factor = b[k];
            row.iter().for_each(|&(j, a)| b[j] -= factor * a);
            operations += 4 + 2 * row.len();
        };
        for k in 0..b.len() {
            if b[k] != 0.0 {
                b[k] /= self.pivots[k];
                subtract(&self.upper[k], k, b);
            }
        }
        for k in (0..b.len()).rev() {
            if b[k] != 0.0 {
                subtract(&self.lower[k], k, b);
            }
        }
        operations
    }
}

/// Clears an entry, and gives its value unless that has cancelled.
fn take(entry: &mut (f64, f64)) -> Option<f64> {
    let (sum, size) = std::mem::take(entry);
    (sum.abs() > CANCELLED * size).then_some(sum)
}
