//! Bounds for linear parameters that have none, from the independence of their basis functions.

use crate::sample::Sample;
use crate::variables::{Variables, members};
use infimum_interval::{Interval, IntervalBox, Lanes, Mask, Number, lanes_of};
use infimum_newton::gaussian_elimination;
use nalgebra::DMatrix;

/// A parameter that may be larger than this is as good as unbounded: the relaxation would take
/// many visits to shrink it, if it did not overflow.
pub(crate) const HUGE: f64 = 1e20;

/// Those of the `linear` parameters whose `sides` are unbounded or huge.
pub(crate) fn free_parameters(sides: &[Interval], linear: Variables) -> Vec<usize> {
    members(linear).filter(|&variable| sides[variable].mag() > HUGE).collect()
}

/// Encloses the `free` parameters at the points of the box `sides` where the squares sum to at most
/// `level`. The forms of `sample` must have run on that box in `lane`, and their variables must be
/// bounded.
///
/// For any weights `v`, the sum `Σ vᵢ rᵢ qᵢ` is linear in the free parameters, and at most
/// `√level ‖v q‖` in size. The rows of a pseudoinverse of the basis functions give a square system,
/// and elimination succeeds only if it proves that regular on the whole box.
pub(crate) fn enclose(
    sample: &Sample,
    (sides, lane): (&IntervalBox, usize),
    free: &[usize],
    level: f64,
) -> Option<Vec<Interval>> {
    let column_of = |parameter: Option<usize>| free.iter().position(|&own| Some(own) == parameter);
    let range = |formula: usize| sample.forms.range(formula).lane(lane);
    let is_bounded = |formula: usize| range(formula).is_bounded() && !range(formula).is_empty();
    let points: Vec<_> = (sample.points.iter())
        .filter(|point| {
            point.entries.iter().map(|entry| entry.basis).chain(point.square).all(is_bounded)
        })
        .collect();
    let squares: Vec<f64> =
        points.iter().map(|point| point.square.map_or(1.0, |own| range(own).hi())).collect();
    let mut middles = DMatrix::zeros(points.len(), free.len());
    for (row, point) in points.iter().enumerate() {
        for entry in &point.entries {
            column_of(entry.parameter)
                .inspect(|&column| middles[(row, column)] = range(entry.basis).mid());
        }
    }
    let weights = pseudoinverse(middles, &squares)?;

    let mut matrix = DMatrix::from_element(free.len(), free.len(), Interval::ZERO);
    let mut right = vec![Interval::ZERO; free.len()];
    for (equation, weights) in weights.row_iter().enumerate() {
        // Slopes are summed before they are bounded, since they mostly cancel.
        let mut slopes = DMatrix::from_element(free.len(), sides.len(), Interval::ZERO);
        let mut norm = Interval::ZERO;
        for ((point, &weight), &square) in points.iter().zip(&weights).zip(&squares) {
            norm += Interval::point(weight).sqr() * square;
            for entry in &point.entries {
                let (range, offset) =
                    (range(entry.basis), sample.forms.offset(entry.basis).lane(lane));
                match column_of(entry.parameter) {
                    Some(column) if offset.width() < range.width() => {
                        matrix[(equation, column)] += offset * weight;
                        for (place, &(variable, _)) in entry.slopes.iter().enumerate() {
                            let slope = sample.forms.slope(entry.basis, place).as_array()[lane];
                            slopes[(column, variable)] += Interval::point(slope) * weight;
                        }
                    }
                    Some(column) => matrix[(equation, column)] += range * weight,
                    None => {
                        let factor = entry.parameter.map_or(Interval::ONE, |own| sides[own]);
                        right[equation] -= factor * range * weight;
                    }
                }
            }
        }
        let unit = Interval::new(-1.0, 1.0);
        right[equation] += unit * (norm * level.max(0.0)).sqrt();
        for (column, slopes) in slopes.row_iter().enumerate() {
            matrix[(equation, column)] =
                slopes.iter().fold(matrix[(equation, column)], |sum, &slope| sum + slope * unit);
        }
    }
    let is_known = |x: &Interval| x.is_bounded() && !x.is_empty();
    (matrix.iter().chain(&right).all(is_known)).then(|| gaussian_elimination(&matrix, &right))?
}

/// A guess of the left inverse of `matrix` that has the least norm, when each row's error has the
/// size whose square is given.
fn pseudoinverse(mut matrix: DMatrix<f64>, squares: &[f64]) -> Option<DMatrix<f64>> {
    (matrix.nrows() >= matrix.ncols()).then_some(())?;
    matrix.row_iter_mut().zip(squares).for_each(|(mut row, square)| row /= square.sqrt());
    let sizes: Vec<f64> = matrix.column_iter().map(|column| column.amax()).collect();
    matrix.column_iter_mut().zip(&sizes).for_each(|(mut column, &size)| column /= size);
    let (q, r) = matrix.qr().unpack();
    let mut inverse = r.solve_upper_triangular(&q.transpose())?;
    inverse.row_iter_mut().zip(&sizes).for_each(|(mut row, &size)| row /= size);
    inverse.column_iter_mut().zip(squares).for_each(|(mut column, square)| column /= square.sqrt());
    inverse.iter().all(|weight| weight.is_finite()).then_some(inverse)
}

/// How much each of `dimension` variables keeps the basis functions of `sample` from being proved
/// independent, in `lanes`: each function counts by its width, beside the size of its column.
pub(crate) fn blame(sample: &mut Sample, dimension: usize, lanes: Mask) -> Vec<Lanes> {
    let mut amounts = vec![Lanes::ZERO; sample.formulas];
    let entries = || sample.points.iter().flat_map(|point| &point.entries);
    for lane in lanes_of(lanes) {
        let range = |basis: usize| sample.forms.range(basis).lane(lane);
        // The last is for the terms that have no parameter.
        let mut sizes = vec![f64::MIN_POSITIVE; dimension + 1];
        for entry in entries() {
            let size = &mut sizes[entry.parameter.unwrap_or(dimension)];
            *size = size.max(range(entry.basis).mag());
        }
        for entry in entries() {
            let share = range(entry.basis).width() / sizes[entry.parameter.unwrap_or(dimension)];
            amounts[entry.basis].as_mut_array()[lane] = share.min(2.0);
        }
    }
    let mut totals = vec![Lanes::ZERO; dimension];
    sample.forms.attribute(&amounts, &mut totals);
    totals
}
