//! Proofs of convexity, and the simplex method against a library.

use crate::Convexity;
use crate::simplex::{Outcome, Simplex};
use microlp::{ComparisonOp, OptimizationDirection};

const PLANE: &str = "x in [-9, 9]; y in [-9, 9]";

#[test]
fn only_convex_formulas_get_tangents() {
    let convex = |variables: &str, formula: &str| {
        let text = format!("variables {variables}; minimize {formula};");
        let mut problem = infimum_model::read_minibex(text.as_bytes()).unwrap();
        let (cost, domain) = (problem.cost().unwrap(), problem.outer_box());
        Convexity::new(&domain).proves(problem.graph_mut(), cost, 1.0)
    };
    for formula in ["exp(x - 2*y)", "(x + y)^4", "x^2 + x*y + y^2", "1/(x + y + 19)"] {
        assert!(convex(PLANE, formula), "{formula}");
    }
    assert!(convex("x in [1e-6, 1]", "x*ln(x)"));
    for formula in ["x^3", "x^2 + 3*x*y + y^2", "1/x^2", "floor(x)", "x^2 - abs(x)", "(x*y - 1)^2"]
    {
        assert!(!convex(PLANE, formula), "{formula}");
    }
    // In so many variables only the rule for a function of a sum is tried.
    let many =
        |formula: &str| convex("x[120] in [-1, 1]", &formula.replace('S', "sum(j=1:120, x(j)^2)"));
    for formula in ["(S + 1)^2", "exp(S)", "1/(200 - S)", "(-1 - S)^2"] {
        assert!(many(formula), "{formula}");
    }
    // The outer function turns, falls or is concave; the sum is not convex.
    for formula in ["(S - 1)^2", "exp(-S)", "1/(1 + S)", "sqrt(1 + S)", "exp(S + x(1)^3*9)"] {
        assert!(!many(formula), "{formula}");
    }
}

/// Rows of coefficients with their bounds, for columns in `[-1, 1]`. The last is the objective.
fn random_rows(rng: &mut fastrand::Rng, n: usize, m: usize) -> Vec<(Vec<f64>, [f64; 2])> {
    let mut row = |last: bool| {
        let coefficients = (0..n).map(|_| f64::from(rng.i32(-4..5)) / 4.0).collect();
        let lower = rng.f64() * 2.0 - 1.6;
        (coefficients, if last { [-99.0, 99.0] } else { [lower, lower + f64::from(rng.u8(0..4))] })
    };
    (0..=m).map(|index| row(index == m)).collect()
}

fn own_minimum(rows: &[(Vec<f64>, [f64; 2])], simplex: &mut Simplex) -> Option<f64> {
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
    let (mut rng, mut simplex, mut feasible) = (fastrand::Rng::with_seed(8), Simplex::default(), 0);
    for round in 0..1000 {
        let rows = random_rows(&mut rng, 1 + round % 12, round % 11);
        match (own_minimum(&rows, &mut simplex), library_minimum(&rows)) {
            (Some(own), Some(library)) if (own - library).abs() < 1e-7 => feasible += 1,
            (None, None) => {}
            answers => panic!("round {round}: {answers:?}"),
        }
    }
    assert!((300..950).contains(&feasible), "{feasible}");
}
