//! Problems as users write them, with answers from their formulas.

use crate::read;
use infimum::{Paver, RootFinder, Solution, Solver, Status};
use std::f64::consts::{E, PI, SQRT_2};

const X: &str = "x in [-2, 3]";
const XY: &str = "x in [-2, 3]; y in [-2, 3]";

#[track_caller]
fn solve(variables: &str, rest: &str, minimum: f64) -> Solution {
    let problem = read(variables, &format!("minimize {rest}"));
    let solution = Solver::new().threads(1).max_boxes(100_000).solve(&problem).unwrap();
    assert_eq!(solution.status, Status::Optimal, "{rest}");
    assert!((solution.minimum - minimum).mig() < 1e-14, "{rest}: {}", solution.minimum);
    solution
}

#[test]
fn a_minimum_at_a_jump_is_found_whether_or_not_it_is_attained() {
    for (formula, minimum, place) in [
        ("if(x < 1, 2 - x, 5 + x)", 1.0, 1.0),
        ("if(x <= 0.1, 2 - x, 5 + x)", 1.9, 0.1),
        ("if(x > 0.3, x^2, 5 - x)", 0.09, 0.3),
        ("if(x >= 1, x, 5 - x)", 1.0, 1.0),
        ("if(x == 0.1, -5, x^2)", -5.0, 0.1),
        ("if(x != 0, x^2, 7)", 0.0, 0.0),
        ("if(x > 0, x*ln(x), 0)", -1.0 / E, 1.0 / E),
        ("if(x == 0, 0.5, (1 - cos(x))/x^2) + x^2", 0.5, 0.0),
        ("if(x < 0, 9, if(x < 1, 4 - x, if(x < 2, 5 - x/2, 7)))", 3.0, 1.0),
        ("if(floor(x) == 1, -x, x/2)", -2.0, 2.0),
        ("(round(x) - 1.2)^2 - 0.1*x", -0.11, 1.5),
    ] {
        let solution = solve(X, &format!("{formula};"), minimum);
        assert!(
            solution.minimizers.iter().any(|one| (one.region[0] - place).mig() < 1e-15),
            "{formula}"
        );
    }
    solve("x in [0.1, 1]", "if(x < 0.1, -5, x);", 0.1);
}

#[test]
fn infinite_and_overflowing_ends_keep_the_minimizers() {
    for (side, formula, minimum, places) in [
        ("[-oo, oo]", "if(x < 1, (x - 3)^2, x + 5)", 4.0, [1.0; 2]),
        ("[-oo, oo]", "if(x > 0, x - ln(x), 2 + x^2)", 1.0, [1.0; 2]),
        ("[-oo, oo]", "(round(x) - 2)^2 + abs(x)", 1.5, [0.5, 1.5]),
        ("[0, oo]", "if(x >= 1e300, -1, 1/(1 + x))", -1.0, [2e300, f64::MAX]),
        ("[-1e308, 1e308]", "if(x*x > 4, exp(x^2 - 4), 60 - x)", 1.0, [-2.0, 2.0]),
    ] {
        let solution = solve(&format!("x in {side}"), &format!("{formula};"), minimum);
        let is_kept = |x: f64| solution.minimizers.iter().any(|one| one.region[0].contains(x));
        assert!(places.into_iter().all(is_kept), "{formula}");
    }
}

#[test]
fn a_minimizer_on_the_surface_of_a_condition_gets_one_narrow_box() {
    let root = -SQRT_2 / 2.0;
    for (rest, minimum, place) in [
        ("if(x + y > 1, x^2 + y^2, 5);", 0.5, [0.5, 0.5]),
        ("if(x^2 + y^2 <= 1, x + y, 1e10);", -SQRT_2, [root, root]),
        ("if(x^2 + y^2 <= 1, x + y, 1/0);", -SQRT_2, [root, root]),
        ("if(x + y == 1, x^2 + 2*y^2, 9);", 2.0 / 3.0, [2.0 / 3.0, 1.0 / 3.0]),
        ("if(x > 0 and ln(x) >= y, x - 2*y, 9);", 2.0 - 2.0 * 2_f64.ln(), [2.0, 2_f64.ln()]),
        ("x^2 + y^2; constraints round(x + y) >= 3; end", 3.125, [1.25, 1.25]),
    ] {
        let minimizers = solve(XY, rest, minimum).minimizers;
        let is_place = |i: usize| (minimizers[0].region[i] - place[i]).mag() < 1e-12;
        assert!(minimizers.len() == 1 && (0..2).all(is_place), "{rest}: {minimizers:?}");
    }
}

/// Later cuts drop a box that has only the limit, and none of the points that approach it.
#[test]
fn an_infimum_that_is_not_attained_outlives_narrowing() {
    let problem = read(XY, "minimize if(x + y > 1, x^2 + y^2, 5);");
    let solution = Solver::new().threads(1).x_tol(1e-12).solve(&problem).unwrap();
    let region = &solution.minimizers[0].region;
    assert!(solution.minimum.contains(0.5) && region[0].hi() > 0.5 && region[0].width() < 1e-12);
}

#[test]
fn many_conditions_under_constraints_close() {
    // The cheapest sites are opened, and share the load: 5k + k(k + 1)/2 + 100/k is least at 3.
    let charges =
        "sum(i=1:12, if(x(i) > 0, 5 + i + x(i)^2, 0)); constraints sum(i=1:12, x(i)) = 10; end";
    solve("x[12] in [0, 10]", charges, 21.0 + 100.0 / 3.0);
    // Only the three greatest targets are met.
    let few = "sum(i=1:15, (x(i) - i/8)^2); constraints sum(i=1:15, if(x(i) != 0, 1, 0)) <= 3; end";
    solve("x[15] in [-3, 3]", few, 650.0 / 64.0);
    solve(XY, "if(x + y < 1, -9, x^2 + y^2); constraints x + y >= 1; end", 0.5);
    solve(XY, "(x - 1)^2 + (y - 1.2)^2; constraints y = if(x <= 1, x^2, x + 1); end", 0.04);
    solve(XY, "if(y == 2, (x - 1)^2 - 3, x^2 + y); constraints integer(y); end", -3.0);
}

#[test]
fn two_lines_with_a_gap_are_fitted() {
    // Each half is a line plus the pattern 1, -1, -1, 1, which no line takes up.
    let square = |t: i32| {
        let y = f64::from(if t < 12 { 1 + 2 * t } else { 30 - t })
            + [0.25, -0.25, -0.25, 0.25][t as usize % 4];
        format!("(if({t} < k, a + b*{t}, c + d*{t}) - {y})^2")
    };
    let squares = (0..24).map(square).collect::<Vec<String>>().join(" + ");
    let variables = "a in [-50, 50]; b in [-9, 9]; c in [-50, 50]; d in [-9, 9]; k in [2, 22]";
    let solution = solve(variables, &format!("{squares};"), 1.5);
    assert!(
        solution.minimizers.iter().any(|one| one.region.contains(&[1.0, 2.0, 30.0, -1.0, 11.5]))
    );
}

#[test]
fn a_root_at_a_jump_is_proved_just_if_its_branch_is_taken() {
    let cases: [(&str, &[f64]); 11] = [
        ("if(x < 0.1, x - 1, x + 1) = 0", &[]),
        ("if(x < 1, x + 0.5, x - 2.5) = 0", &[-0.5, 2.5]),
        ("if(x <= 0.1, 10*x - 1, 5) = 0", &[0.1]),
        ("if(x < 0.1, 10*x - 1, 5) = 0", &[]),
        ("if(x == 0.1, 0, 1) = 0", &[0.1]),
        ("if(x != 0.1, 10*x - 1, 1) = 0", &[]),
        ("if(x > 0, sqrt(x), x) = 0", &[0.0]),
        ("if(x > 0, x*ln(x), x) = 0", &[0.0, 1.0]),
        ("round(x) = 2*x", &[-0.5, 0.0, 0.5]),
        ("floor(x) = 2*x - 2", &[1.5, 2.0]),
        ("x^2 = 1; if(x < 1, -1, 1) <= 0", &[-1.0]),
    ];
    let roots = |equation: &str| {
        RootFinder::new().solve(&read(X, &format!("constraints {equation}; end"))).unwrap().roots
    };
    for (equation, places) in cases {
        let found = roots(equation);
        let is_proved =
            |&x: &f64| found.iter().any(|root| root.unique && root.region[0].contains(x));
        assert!(
            found.len() == places.len() && places.iter().all(is_proved),
            "{equation}: {found:?}"
        );
    }
    // Two cases have a root each, within rounding of one another.
    let close = roots("if(x <= 0, x + 1e-40, x - 1e-40) = 0");
    assert!([-1e-40, 1e-40].iter().all(|&x| close.iter().any(|root| root.region[0].contains(x))));
    assert!(close.len() == 2 || !close[0].unique, "{close:?}");
}

#[test]
fn a_paving_has_no_boundary_along_a_condition_inside_its_set() {
    let pave = |constraint: &str| {
        let problem = read("x in [-2, 2]; y in [-2, 2]", &format!("constraints {constraint}; end"));
        Paver::new().threads(1).x_tol(0.05).solve(&problem).unwrap()
    };
    for whole in
        ["if(x < y, x^2, y^2 - 1) <= 9", "if(x > 0, ln(x), 0) + y <= 9", "if(x < y, 2, x/2) <= 2"]
    {
        assert_eq!(pave(whole).boundary().len(), 0, "{whole}");
    }
    let either = pave("if(x^2 + y^2 <= 1 or x >= 0, 1, 0) = 1");
    assert!(
        either.volume.contains(8.0 + PI / 2.0) && either.volume.width() < 0.3,
        "{}",
        either.volume
    );
    assert!(either.boundary().all(|own| own.sides()[0].mig() > 0.1 || own.sides()[1].mag() > 0.9));
    let steps = pave("round(x) + round(y) <= 0").volume;
    assert!(steps.contains(9.75) && steps.width() < 0.3, "{steps}");
}
