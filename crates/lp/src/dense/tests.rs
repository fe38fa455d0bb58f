//! The simplex method against a library.

use crate::{DenseProgram, Outcome};
use microlp::{ComparisonOp, OptimizationDirection};

/// Rows of coefficients with their bounds, for columns in `[-1, 1]`. The last is the objective.
fn random_rows(rng: &mut fastrand::Rng, n: usize, m: usize) -> Vec<(Vec<f64>, [f64; 2])> {
    let mut row = |last: bool| {
        let coefficients = (0..n).map(|_| f64::from(rng.i32(-4..5)) / 4.0).collect();
        let lower = rng.f64() * 2.0 - 1.6;
        (coefficients, if last { [-99.0, 99.0] } else { [lower, lower + f64::from(rng.u8(0..4))] })
    };
    (0..=m).map(|index| row(index == m)).collect()
}

fn own_minimum(rows: &[(Vec<f64>, [f64; 2])], simplex: &mut DenseProgram) -> Option<f64> {
    simplex.reset(rows[0].0.iter().map(|_| [-1.0, 1.0]));
    let push =
        |(row, bounds): &(Vec<f64>, _)| simplex.push_row(row.iter().copied().enumerate(), *bounds);
    let objective = rows.iter().map(push).fold(0, usize::max);
    (simplex.minimize(objective, 1.0, &[]) == Outcome::Optimal).then_some(())?;
    simplex.values().find_map(|(id, value)| (id == objective).then_some(value))
}

fn library_minimum(rows: &[(Vec<f64>, [f64; 2])]) -> Option<f64> {
    let ((costs, _), rows) = rows.split_last()?;
    let mut program = microlp::Problem::new(OptimizationDirection::Minimize);
    let columns: Vec<_> = costs.iter().map(|&cost| program.add_var(cost, (-1.0, 1.0))).collect();
    for (row, [lower, upper]) in rows {
        let terms: Vec<_> = columns.iter().copied().zip(row.iter().copied()).collect();
        program.add_constraint(&terms[..], ComparisonOp::Ge, *lower);
        program.add_constraint(&terms[..], ComparisonOp::Le, *upper);
    }
    Some(program.solve().ok()?.into_solution().ok()?.objective())
}

#[test]
fn the_simplex_method_agrees_with_microlp() {
    let (mut rng, mut simplex, mut feasible) =
        (fastrand::Rng::with_seed(8), DenseProgram::default(), 0);
    for round in 0..1000 {
        let rows = random_rows(&mut rng, 1 + round % 21, round % 11);
        match (own_minimum(&rows, &mut simplex), library_minimum(&rows)) {
            (Some(own), Some(library)) if (own - library).abs() < 1e-7 => feasible += 1,
            (None, None) => {}
            answers => panic!("round {round}: {answers:?}"),
        }
    }
    assert!((300..950).contains(&feasible), "{feasible}");
}
