//! Second derivatives of a program, and diagonal matrices that are proved to lie below them.

use crate::program::Program;
use crate::propagation::SCALAR_WORK;
use infimum_autodiff::SparseHessian;
use infimum_bound::is_positive_definite;
use infimum_expr::{Evaluator, Stop};
use infimum_interval::{Interval, Number};
use infimum_newton::DMatrix;
use infimum_newton::nalgebra::Scalar;
use infimum_relax::OPERATIONS_PER_WORK;

/// A dense matrix has at most this many rows, for which one proof takes about a second.
const MAX_DENSE: usize = 800;
/// The memory of each of its entries, in all copies. Most is in the lanes of the factorization.
const ENTRY_BYTES: usize = 200;
/// The most multiplications in one Hessian, which take about a second in intervals.
const MAX_OPERATIONS: usize = 100_000_000;
/// The most memory that one of them takes.
const OPERATION_BYTES: usize = 16;
/// Rounding would swamp the proof for a matrix whose scaled inverse has a larger diagonal entry.
const MAX_CONDITION: f64 = 1e8;

/// The entries of a symmetric matrix on and below its diagonal.
pub(crate) type Entries<N> = Vec<((usize, usize), N)>;

/// Hessians of weighted sums of a program's rows and its cost.
pub(crate) struct Curvature {
    floats: Evaluator<f64>,
    guess: SparseHessian,
    proof: SparseHessian<Interval>,
    memory: usize,
}

impl Curvature {
    pub fn new(program: &mut Program, memory: usize) -> Option<Self> {
        let (tape, budget) =
            (&program.constraints.tape, MAX_OPERATIONS.min(memory / OPERATION_BYTES));
        let guess = SparseHessian::new(tape, program.constraints.functions(), budget)?;
        program.work += guess.operations() as u64 / 2;
        Some(Self { floats: Evaluator::new(tape), proof: guess.in_intervals(), guess, memory })
    }

    /// Whether a dense matrix of this size is affordable.
    pub fn fits(&self, size: usize) -> bool {
        size <= MAX_DENSE && size * size * ENTRY_BYTES <= self.memory / 2
    }

    /// For each variable, whether it has a second derivative.
    pub fn curved(&self) -> Vec<bool> {
        let mut is_curved = vec![false; self.floats.tape().variables()];
        self.guess.entries().iter().for_each(|&(i, j)| (is_curved[i], is_curved[j]) = (true, true));
        is_curved
    }

    /// The Hessian at `point`, in plain floating point.
    pub fn at(&mut self, program: &mut Program, point: &[f64], weights: &[f64]) -> Entries<f64> {
        program.work += (self.guess.operations() / OPERATIONS_PER_WORK) as u64;
        self.floats.inputs_mut().copy_from_slice(point);
        self.floats.compute(0..weights.len());
        let mut entries = vec![0.0; self.guess.entries().len()];
        self.guess.evaluate(self.floats.slots(), weights, &mut entries);
        self.guess.entries().iter().copied().zip(entries).collect()
    }

    /// Encloses the Hessian on a box, if the functions are smooth around it.
    pub fn on(
        &mut self,
        program: &mut Program,
        sides: &[Interval],
        weights: &[f64],
    ) -> Option<Entries<Interval>> {
        program.evaluate(sides).then_some(())?;
        program.work += SCALAR_WORK * self.proof.operations() as u64;
        let mut entries = vec![Interval::ZERO; self.proof.entries().len()];
        self.proof.evaluate(program.values.slots(), weights, &mut entries);
        let is_bounded = entries.iter().all(|entry| entry.is_bounded() && !entry.is_empty());
        is_bounded.then(|| self.proof.entries().iter().copied().zip(entries).collect())
    }
}

/// The lower triangle of the rows and columns `chosen`, which increase.
pub(crate) fn dense<N: Number + Copy + Scalar>(
    entries: &Entries<N>,
    chosen: &[usize],
) -> DMatrix<N> {
    Stop::reserve(chosen.len().pow(2) * ENTRY_BYTES);
    let mut matrix = DMatrix::from_element(chosen.len(), chosen.len(), N::exact(0.0));
    for &((i, j), entry) in entries {
        if let (Ok(i), Ok(j)) = (chosen.binary_search(&i), chosen.binary_search(&j)) {
            matrix[(i, j)] = entry;
        }
    }
    matrix
}

/// The work of factoring a dense matrix, which also lets a guard break off.
pub(crate) fn factoring_work(size: usize) -> u64 {
    let work = size * size * (size + 100) / 12;
    Stop::poll(work);
    work as u64
}

/// Guesses the inverse of a matrix given by its lower triangle, if it seems definite enough to prove.
pub(crate) fn inverse(matrix: DMatrix<f64>, work: &mut u64) -> Option<DMatrix<f64>> {
    let (n, own) = (matrix.nrows(), matrix.diagonal());
    *work += factoring_work(n);
    let factor = matrix.cholesky()?;
    (0..n).all(|i| own[i] <= MAX_CONDITION * factor.l_dirty()[(i, i)].powi(2)).then_some(())?;
    *work += 2 * factoring_work(n);
    let inverse = factor.inverse();
    (0..n).all(|i| own[i] * inverse[(i, i)] <= MAX_CONDITION).then_some(inverse)
}

/// Guesses a positive diagonal matrix that lies well below the one with this `inverse`.
///
/// The reciprocals of the inverse's diagonal are the most that each entry could be alone. Together
/// they must be divided by the greatest eigenvalue of the inverse's correlations.
pub(crate) fn diagonal_below(inverse: &DMatrix<f64>) -> Option<Vec<f64>> {
    let n = inverse.nrows();
    let roots = inverse.diagonal().map(f64::sqrt);
    let row_sum =
        |j: usize| (0..n).map(|i| inverse[(i, j)].abs() / (roots[i] * roots[j])).sum::<f64>();
    let eigenvalue = (0..n).map(row_sum).fold(1.0, f64::max);
    let diagonal: Vec<f64> = (0..n).map(|i| 0.5 / (eigenvalue * inverse[(i, i)])).collect();
    diagonal.iter().all(|&entry| entry > 0.0 && entry.is_finite()).then_some(diagonal)
}

/// Whether every symmetric matrix with this lower triangle is proved to lie above `diagonal`.
pub(crate) fn lies_above(mut matrix: DMatrix<Interval>, diagonal: &[f64], work: &mut u64) -> bool {
    *work += factoring_work(diagonal.len());
    diagonal.iter().enumerate().for_each(|(i, &entry)| matrix[(i, i)] -= Interval::point(entry));
    diagonal.is_empty() || is_positive_definite(diagonal.len(), |i, j| matrix[(i, j)])
}

/// Encloses the steps `d` with `entry * d² ≤ total`.
pub(crate) fn steps_within(total: Interval, entry: f64) -> Interval {
    let radius = (total / entry).sqrt().hi();
    Interval::new(-radius, radius)
}
