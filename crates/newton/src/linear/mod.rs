//! Interval linear systems. A solution of `A x = b` is a solution for some members of `A` and `b`.

mod definite;
pub(crate) mod elimination;

pub use definite::Definite;
pub use definite::{is_diagonally_dominant, is_positive_definite, symmetric_part};

use crate::real::{RealInterval, Tests, common};
use elimination::{Budget, Elimination, Pivots, sparse};
use infimum_interval::Interval;
use nalgebra::DMatrix;

#[track_caller]
fn assert_square<E>(a: &DMatrix<E>, size: usize) {
    let (rows, columns) = a.shape();
    assert!(
        rows == size && columns == size,
        "a {rows} × {columns} matrix was given for {size} equations"
    );
}

/// An approximate inverse of the midpoint; `None` if that is singular, unbounded or not square.
pub fn inverse_midpoint<E: RealInterval>(matrix: &DMatrix<E>) -> Option<DMatrix<f64>> {
    let inverse = midpoint(matrix).filter(DMatrix::is_square)?.lu().try_inverse()?;
    inverse.iter().all(|entry| entry.is_finite()).then_some(inverse)
}

/// Encloses all solutions of `A x = b` by elimination with partial pivoting, skipping zeros.
///
/// `Some` proves every member of `A` regular. Panics unless `A` is square and as long as `b`.
pub fn gaussian_elimination<E: RealInterval>(a: &DMatrix<E>, b: &[E]) -> Option<Vec<E>> {
    assert_square(a, b.len());
    Some(Elimination::new(sparse(a), Pivots::Largest, &mut Budget::unlimited())?.solve(b))
}

/// Encloses all solutions of `A x = b`, and so proves every member of `A` regular.
///
/// It eliminates on the preconditioned residual of a float solution, so for a point system the
/// result is about as wide as the condition number requires. Panics as [`gaussian_elimination`].
pub fn solve_linear<E: RealInterval>(a: &DMatrix<E>, b: &[E]) -> Option<Vec<E>> {
    assert_square(a, b.len());
    let Some(y) = inverse_midpoint(a).filter(|_| b.iter().all(E::is_finite)) else {
        return gaussian_elimination(a, b);
    };
    let guess: Vec<E> = transform(&y, b).iter().map(E::center).collect();
    let residual: Vec<E> = (0..b.len()).map(|row| remainder(a, b, &guess, row, None)).collect();
    let error = gaussian_elimination(&E::premultiply(&y, a), &transform(&y, &residual))?;
    Some(guess.into_iter().zip(error).map(|(guess, error)| guess + error).collect())
}

/// One Gauss-Seidel sweep: boxes that hold every solution of `A x = b` in `region`.
///
/// There are none if there is no solution, and two if a division by an interval around zero left
/// a gap. Panics unless `A` is square and as long as `b` and `region`.
pub fn gauss_seidel<E: RealInterval>(a: &DMatrix<E>, b: &[E], region: &[E]) -> Vec<Vec<E>> {
    sweep(a, b, &vec![E::exact(0.0); b.len()], region).0
}

/// The same for `A (x - centre) = b`. Also tells whether each image was strictly inside its side.
pub(crate) fn sweep<E: RealInterval>(
    a: &DMatrix<E>,
    b: &[E],
    centre: &[E],
    region: &[E],
) -> (Vec<Vec<E>>, bool) {
    assert_square(a, b.len());
    infimum_interval::assert_sides(region.len(), a.ncols());
    let mut sides = region.to_vec();
    let mut offsets: Vec<E> =
        sides.iter().zip(centre).map(|(x, c)| x.clone() - c.clone()).collect();
    let (mut inside, mut gap) = (true, None);
    for row in 0..sides.len() {
        let (rest, pivot) = (remainder(a, b, &offsets, row, Some(row)), &a[(row, row)]);
        if pivot.nonzero() != 0 {
            let image = centre[row].clone() + rest / pivot.clone();
            inside &= image.is_inside(&sides[row]);
            sides[row] = sides[row].meet(&image);
        } else {
            inside = false;
            if rest.nonzero() == 0 {
                continue;
            }
            let [low, high] = [-Interval::NONNEGATIVE, Interval::NONNEGATIVE].map(|sign| {
                let offset = offsets[row].solve_product(&pivot.meet(&E::constant(sign)), &rest);
                sides[row].meet(&(centre[row].clone() + offset))
            });
            sides[row] = low.join(&high);
            if gap.is_none() && (low.exceeds(&high) || high.exceeds(&low)) {
                gap = Some((row, if low.exceeds(&high) { [high, low] } else { [low, high] }));
            }
        }
        if sides[row].is_void() {
            return (Vec::new(), false);
        }
        offsets[row] = sides[row].clone() - centre[row].clone();
    }
    let Some((row, pieces)) = gap else { return (vec![sides], inside) };
    let part = |piece: E| {
        let mut part = sides.clone();
        part[row] = piece;
        common(&part, &sides)
    };
    (pieces.into_iter().filter_map(part).collect(), false)
}

/// One row of `b - A x`, perhaps leaving out a column.
fn remainder<E: RealInterval>(
    a: &DMatrix<E>,
    b: &[E],
    x: &[E],
    row: usize,
    without: Option<usize>,
) -> E {
    let columns = (0..x.len()).filter(|&column| Some(column) != without);
    columns.fold(b[row].clone(), |rest, j| rest - a[(row, j)].clone() * x[j].clone())
}

/// Encloses `factor * vector`.
pub fn transform<E: RealInterval>(factor: &DMatrix<f64>, vector: &[E]) -> Vec<E> {
    E::premultiply(factor, &DMatrix::from_column_slice(vector.len(), 1, vector)).data.into()
}

/// The midpoint of each entry, if all are bounded.
pub(crate) fn midpoint<E: RealInterval>(matrix: &DMatrix<E>) -> Option<DMatrix<f64>> {
    let mids = matrix.map(|entry| 0.5 * entry.outer().lo() + 0.5 * entry.outer().hi());
    mids.iter().all(|mid| mid.is_finite()).then_some(mids)
}
