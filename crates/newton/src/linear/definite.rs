//! Proofs that every symmetric member of an interval matrix is positive definite.

use super::elimination::{Budget, Elimination, Pivots, Row, dense, sparse};
use super::{midpoint, transform};
use crate::real::{RealInterval, Tests};
use nalgebra::DMatrix;

/// The matrix intersected with its transpose, which keeps every symmetric member.
///
/// `None` if it is not square or has no symmetric member.
pub fn symmetric_part<E: RealInterval>(matrix: &DMatrix<E>) -> Option<DMatrix<E>> {
    let part = matrix.is_square().then(|| matrix.zip_map(&matrix.transpose(), |a, b| a.meet(&b)));
    part.filter(|part| !part.iter().any(E::is_void))
}

/// Whether each diagonal entry of the [`symmetric_part`] exceeds the magnitudes in the rest of its
/// row, taken together. That proves every symmetric member positive definite, in `O(n²)`.
pub fn is_diagonally_dominant<E: RealInterval>(matrix: &DMatrix<E>) -> bool {
    symmetric_part(matrix).is_some_and(|part| {
        (0..part.nrows()).all(|row| {
            let others = (0..part.ncols()).filter(|&column| column != row);
            others
                .fold(part[(row, row)].clone(), |rest, j| rest - part[(row, j)].abs())
                .is_positive()
        })
    })
}

/// Whether every symmetric member is proved positive definite. `false` proves nothing.
///
/// The proof is elimination without pivoting on the [`symmetric_part`]. Where that fails, it is
/// repeated after a congruence that makes the midpoint nearly the identity.
pub fn is_positive_definite<E: RealInterval>(matrix: &DMatrix<E>) -> bool {
    symmetric_part(matrix)
        .and_then(|part| Definite::new(&sparse(&part), &mut Budget::unlimited()))
        .is_some()
}

/// The factors of a matrix `H` whose symmetric members are proved positive definite.
pub struct Definite<E> {
    /// Of `H`, or of `T H Tᵀ`.
    factors: Elimination<E>,
    congruence: Option<DMatrix<f64>>,
}

impl<E: RealInterval> Definite<E> {
    /// `None` proves nothing.
    pub fn new(rows: &[Row<E>], budget: &mut Budget) -> Option<Self> {
        match Elimination::new(rows.to_vec(), Pivots::PositiveDiagonal, budget) {
            Some(factors) => Some(Self { factors, congruence: None }),
            None => Self::preconditioned(rows, budget),
        }
    }

    /// `T` inverts an approximate Cholesky factor. If `T H Tᵀ` is positive definite, then `T` is
    /// regular and `H` is positive definite too, however inexact `T` is.
    pub fn preconditioned(rows: &[Row<E>], budget: &mut Budget) -> Option<Self> {
        let n = rows.len();
        budget.spend(n * n * n / 16)?;
        let matrix = dense(rows, n);
        let factor = midpoint(&matrix)?.cholesky()?.unpack();
        let inverse = factor.solve_lower_triangular(&DMatrix::identity(n, n))?;
        let image = E::premultiply(&inverse, &E::premultiply(&inverse, &matrix).transpose());
        let rows = sparse(&symmetric_part(&image)?);
        let factors = Elimination::new(rows, Pivots::PositiveDiagonal, budget)?;
        Some(Self { factors, congruence: Some(inverse) })
    }

    /// Encloses `H⁻¹ b` for every symmetric member `H`, and every `b` in `rhs`.
    pub fn solve(&self, rhs: &[E]) -> Vec<E> {
        match &self.congruence {
            Some(t) => transform(&t.transpose(), &self.factors.solve(&transform(t, rhs))),
            None => self.factors.solve(rhs),
        }
    }
}
