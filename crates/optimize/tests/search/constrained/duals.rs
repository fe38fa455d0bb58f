//! Dual values, against the derivatives of optima that are known in closed form.

use super::{PLANE, problem, solve, solver};
use infimum_expr::Problem;
use infimum_interval::Number;
use infimum_optimize::Solution;

#[track_caller]
fn assert_proved(solution: &Solution, wanted: &[f64]) {
    let enclosures = solution.duals.as_ref().and_then(|duals| duals.enclosures.as_ref());
    let enclosures = enclosures.unwrap_or_else(|| panic!("{solution}"));
    assert_eq!(enclosures.len(), wanted.len());
    let mut pairs = enclosures.iter().zip(wanted);
    assert!(pairs.all(|(dual, &x)| dual.contains(x) && dual.width() < 1e-12), "{solution}");
}

#[track_caller]
fn estimates(solution: &Solution) -> &[f64] {
    let duals = solution.duals.as_ref().unwrap_or_else(|| panic!("{solution}"));
    assert_eq!(duals.enclosures, None);
    &duals.values
}

#[test]
fn a_dual_is_the_rate_in_the_right_side() {
    // The minimum is -√(2b).
    assert_proved(&solve(PLANE, "x + y", "x^2 + y^2 <= 2; x*y <= 9"), &[-0.5, 0.0]);
    assert_proved(&solve(PLANE, "x + y", "x^2 + y^2 = 2"), &[-0.5]);
    assert_proved(&solve(PLANE, "x + y", "2 >= x^2 + y^2"), &[0.5]);
    assert_proved(&solve(PLANE, "x + y", "x^2 + y^2 in [1, 2]"), &[0.0, -0.5]);
    // It is b²/2.
    assert_proved(&solve(PLANE, "x^2 + y^2", "x + y >= 3"), &[3.0]);
    assert_proved(&solve(PLANE, "x^2 + y^2", "x + y in [3, 5]"), &[3.0, 0.0]);
}

#[test]
fn maximizing_keeps_that_meaning() {
    // The maxima are b²/8 and -b²/2.
    let area = Problem::maximize([0.0..=4.0, 0.0..=4.0], |x| x[0] * x[1]).unwrap();
    let area = area.subject_to(|x| (x[0] + x[1] * 2.0).at_most(3.0));
    assert_proved(&solver().solve(&area).unwrap(), &[0.75]);
    let bowl = Problem::maximize([0.0..=4.0, 0.0..=4.0], |x| -x[0].sqr() - x[1].sqr()).unwrap();
    let bowl = bowl.subject_to(|x| (x[0] + x[1]).at_least(3.0));
    assert_proved(&solver().solve(&bowl).unwrap(), &[-3.0]);
}

#[test]
fn rewriting_does_not_show() {
    // Bounds in disguise, rows that differ by a factor, and blocks under an outer function.
    assert_proved(&solve(PLANE, "x - 3*y", "2*x >= 1; 4*y = 1"), &[0.5, -0.75]);
    assert_proved(&solve(PLANE, "x^2 + y^2", "x + y <= 5; -4*x - 4*y <= -12"), &[0.0, -0.75]);
    assert_proved(&solve(PLANE, "(x + y)^3", "x^3 >= 1; y^3 >= 1"), &[4.0, 4.0]);
    // With x held at -2 the minimum is -2 - √(b - 4).
    assert_proved(
        &solve(PLANE, "x + y", "integer(x); x^2 + y^2 <= 6.25; x^2 <= 4"),
        &[-1.0 / 3.0, 0.0],
    );
    let relaxed = solver().eq_tol(2.25).solve(&problem(PLANE, "x", "x^2 + y^2 = 4")).unwrap();
    assert_proved(&relaxed, &[-0.2]);
}

#[test]
fn degenerate_minimizers_get_estimates() {
    let edge = solve(PLANE, "2*x + 2*y", "x + y >= 1; x*y <= 99");
    assert!((estimates(&edge)[0] - 2.0).abs() < 1e-9 && estimates(&edge)[1] == 0.0, "{edge}");
    // Three rows meet in a vertex. Least squares without signs would make the last negative.
    let vertex = solve(PLANE, "11*x + 19*y", "x + 2*y >= 3; x + y >= 2; 2*x - y >= 1");
    let &[a, b, c] = estimates(&vertex) else { panic!("{vertex}") };
    let misfit = (a + b + 2.0 * c - 11.0).abs() + (2.0 * a + b - c - 19.0).abs();
    assert!(misfit < 1e-9 && a.min(b).min(c) >= 0.0, "{vertex}");
}

#[test]
fn without_multipliers_there_are_none() {
    assert_eq!(solve(PLANE, "x", "x^2 + y^2 <= 0").duals, None);
    assert_eq!(solve(PLANE, "x", "x^2 + y^2 <= -1").duals, None);
    assert_eq!(solve(PLANE, "x + y", "integer(x)").duals, None);
}
