//! Products of a float matrix and an interval matrix.

use crate::real::{RealInterval, Tests};
use infimum_interval::Interval;
use nalgebra::DMatrix;

pub(crate) fn term_by_term<E: RealInterval>(y: &DMatrix<f64>, a: &DMatrix<E>) -> DMatrix<E> {
    assert!(y.ncols() == a.nrows(), "{} columns cannot multiply {} rows", y.ncols(), a.nrows());
    let mut product = DMatrix::from_element(y.nrows(), a.ncols(), E::exact(0.0));
    for column in 0..a.ncols() {
        for inner in (0..a.nrows()).filter(|&inner| !a[(inner, column)].is_zero()) {
            for row in (0..y.nrows()).filter(|&row| y[(row, inner)] != 0.0) {
                let term = a[(inner, column)].clone() * y[(row, inner)];
                product[(row, column)] = term + product[(row, column)].clone();
            }
        }
    }
    product
}

/// Two float products in place of an interval one (Rump 1999); `None` if anything is not finite.
///
/// With `u = 2⁻⁵³`, a sum of `n` products in any order errs by at most `1.01 n u Σ|y||m|`, plus
/// less than the least normal number for underflow. `slack` is `2 (n + 8) u`, which also covers
/// the few roundings that go into the radius itself.
pub(crate) fn by_midpoint_and_radius(
    y: &DMatrix<f64>,
    a: &DMatrix<Interval>,
) -> Option<DMatrix<Interval>> {
    let slack = (a.nrows() + 8) as f64 * f64::EPSILON;
    let mids = a.map(|entry| 0.5 * entry.lo() + 0.5 * entry.hi());
    if !mids.iter().chain(y.iter()).all(|x| x.is_finite()) {
        return None;
    }
    let radii = a.zip_map(&mids, |entry, mid| match entry == Interval::ZERO {
        true => 0.0,
        false => {
            let radius = f64::max(entry.hi() - mid, mid - entry.lo());
            f64::max(radius + slack * mid.abs(), f64::MIN_POSITIVE)
        }
    });
    let (mids, radii) = (y * mids, y.abs() * radii);
    mids.iter().chain(radii.iter()).all(|x| x.abs() < f64::MAX / 4.0).then(|| {
        mids.zip_map(&radii, |mid, radius| {
            let radius = radius * (1.0 + slack) + f64::MIN_POSITIVE;
            Interval::new((mid - radius).next_down(), (mid + radius).next_up())
        })
    })
}
