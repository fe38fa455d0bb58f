//! Kearfott's optimal rows, each the solution of a linear program.

use super::Preconditioner;
use crate::{Linearization, RealInterval};
use infimum_interval::Interval;
use microlp::{ComparisonOp, OptimizationDirection, Problem, Variable};
use nalgebra::DMatrix;

pub(super) fn row<E: RealInterval>(
    kind: Preconditioner,
    model: &Linearization<E>,
    region: &[E],
    variable: usize,
) -> Option<Vec<f64>> {
    // The image is centre - numerator / denominator.
    let weights = [Preconditioner::RightOptimal, Preconditioner::LeftOptimal]
        .map(|other| f64::from(kind != other));
    let offset = |(x, centre): (&E, &E)| (x.clone() - centre.clone()).outer();
    let offsets: Vec<Interval> = region.iter().zip(&model.centre).map(offset).collect();
    let value: Vec<Interval> = model.value.iter().map(E::outer).collect();
    optimal_row(&model.matrix.map(|entry| entry.outer()), &value, &offsets, variable, weights)
}

/// Minimizes `weights[0] * sup(numerator) - weights[1] * inf(numerator)` over the rows `y` whose
/// denominator has the lower end 1.
///
/// With `y = p - q` and `p, q ≥ 0`, the ends of `y · column` are linear in `p` and `q`. An end of
/// its product with an offset is the greatest of four such linear forms.
fn optimal_row(
    matrix: &DMatrix<Interval>,
    value: &[Interval],
    offsets: &[Interval],
    variable: usize,
    weights: [f64; 2],
) -> Option<Vec<f64>> {
    if !matrix.iter().chain(value).chain(offsets).all(|x| x.mag() < 1e100) {
        return None;
    }
    let mut program = Problem::new(OptimizationDirection::Minimize);
    let cost = |x: Interval| weights[0] * x.hi() - weights[1] * x.lo();
    let parts: Vec<[Variable; 2]> = value
        .iter()
        .map(|&f| [f, -f].map(|f| program.add_var(cost(f), (0.0, f64::INFINITY))))
        .collect();
    // The upper end of `scale * y · column`.
    let upper_end = |column: usize, scale: f64| -> Vec<(Variable, f64)> {
        let terms = parts.iter().enumerate().flat_map(|(row, &[p, q])| {
            let entry = matrix[(row, column)] * scale;
            [(p, entry.hi()), (q, -entry.lo())]
        });
        terms.filter(|&(_, coefficient)| coefficient != 0.0).collect()
    };
    program.add_constraint(upper_end(variable, -1.0), ComparisonOp::Eq, -1.0);
    for (column, offset) in offsets.iter().enumerate().filter(|&(column, _)| column != variable) {
        for (weight, sign) in [(weights[0], 1.0), (weights[1], -1.0)] {
            let bound = program.add_var(weight, (0.0, f64::INFINITY));
            for end in [offset.lo(), offset.hi()] {
                let mut terms = upper_end(column, sign * end);
                terms.push((bound, -1.0));
                program.add_constraint(terms, ComparisonOp::Le, 0.0);
            }
        }
    }
    // An end can be pushed without limit when there is no root. A narrow row will then show that.
    let Some(solution) = program.solve().ok().and_then(|outcome| outcome.into_solution().ok())
    else {
        let narrowest = || optimal_row(matrix, value, offsets, variable, [1.0; 2]);
        return (weights != [1.0; 2]).then(narrowest)?;
    };
    let row = parts.iter().map(|&[p, q]| solution.var_value(p) - solution.var_value(q));
    row.map(|weight| weight.is_finite().then_some(weight)).collect()
}
