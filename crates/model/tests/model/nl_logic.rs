//! Conditions, counts, rounding, piecewise-linear terms and imported functions in `.nl` files.

use crate::nl::objective;
use crate::{assert_close, values};
use infimum_model::{ErrorKind, Limit, read_nl, read_nl_rounded};

type Formula = fn(f64, f64) -> f64;

fn one(holds: bool) -> f64 {
    f64::from(holds)
}

#[test]
fn operators_have_their_value_on_both_sides_and_at_the_jump() {
    #[rustfmt::skip]
    let cases: &[(&str, Formula)] = &[
        ("o22 v0 v1", |x, y| one(x < y)), ("o23 v0 v1", |x, y| one(x <= y)),
        ("o24 v0 v1", |x, y| one(x == y)), ("o28 v0 v1", |x, y| one(x >= y)),
        ("o29 v0 v1", |x, y| one(x > y)), ("o30 v0 v1", |x, y| one(x != y)),
        ("o20 v0 o29 v1 n0", |x, y| one(x != 0.0 || y > 0.0)),
        ("o21 o29 v0 n0 o29 o43 v0 v1", |x, y| one(x > 0.0 && x.ln() > y)),
        ("o34 v0", |x, _| one(x == 0.0)),
        ("o35 o29 v0 n0 o43 v0 v1", |x, y| if x > 0.0 { x.ln() } else { y }),
        ("o35 v1 o3 v0 v1 n7", |x, y| if y != 0.0 { x / y } else { 7.0 }),
        ("o35 n0 o43 n-1 v0", |x, _| x),
        ("o2 v1 o22 v0 n1", |x, y| y * one(x < 1.0)),
        ("o70 3 v0 v1 n1", |x, y| one(x != 0.0 && y != 0.0)),
        ("o71 3 n0 v0 v1", |x, y| one(x != 0.0 || y != 0.0)),
        ("o72 o29 v0 n0 o29 v1 n0 n1", |x, y| one(x <= 0.0 || y > 0.0)),
        ("o72 o29 v0 n0 o29 v1 n0 o24 v1 n-1", |x, y| one(if x > 0.0 { y > 0.0 } else { y == -1.0 })),
        ("o73 o29 v0 n0 o29 v1 n0", |x, y| one((x > 0.0) == (y > 0.0))),
        ("o59 3 o29 v0 n0 v1 n2", |x, y| one(x > 0.0) + one(y != 0.0) + 1.0),
        ("o60 4 n1 v0 v1 n1", |x, y| one(x == 1.0) + one(y == 1.0) + 1.0),
        ("o62 n1 o59 2 v0 v1", |x, y| one(x != 0.0 || y != 0.0)),
        ("o63 n1 o59 2 v0 v1", |x, y| one(x == 0.0 || y == 0.0)),
        ("o66 n1 o59 2 v0 v1", |x, y| one((x == 0.0) != (y == 0.0))),
        ("o67 n1 o59 2 v0 v1", |x, y| one(x == 0.0 && y == 0.0)),
        ("o68 n1 o59 2 v0 v1", |x, y| one(x != 0.0 && y != 0.0)),
        ("o69 n1 o59 2 v0 v1", |x, y| one((x == 0.0) == (y == 0.0))),
        ("o74 3 v0 n1 v1", |x, y| one(x != y && x != 1.0 && y != 1.0)),
        ("o75 2 v0 v1", |x, y| one(x == y)),
        ("o57 v0 n0", |x, _| x.round()), ("o57 v0 n1", |x, _| (10.0 * x).round() / 10.0),
        ("o57 o2 n30 v0 n-1", |x, _| (3.0 * x).round() * 10.0),
        ("o58 v0 n0", |x, _| x.trunc()), ("o58 v0 n1", |x, _| (10.0 * x).trunc() / 10.0),
        ("o64 3 n-2 n-1 n0.5 n1 n3 v0", |x, _| (-2.5 - 2.0 * x).max(0.5 * x).max(3.0 * x - 2.5)),
        ("o64 2 n4 n1 n1 v1", |_, y| (4.0 * y).min(y + 3.0)),
    ];
    let grid = [-2.5, -1.0, -0.375, 0.0, 1.0, 1.75];
    for (body, formula) in cases {
        let problem = read_nl(objective(body).as_bytes(), None).expect(body).problem;
        for (x, y) in grid.into_iter().flat_map(|x| grid.map(|y| (x, y))) {
            assert_close(
                &values(&problem, &[x, y]),
                &[formula(x, y)],
                &format!("{body} at {x}, {y}"),
            );
        }
    }
}

#[test]
fn a_logical_constraint_holds_where_its_condition_does() {
    let whole = objective("v0").replacen("2 0 1 0 0", "2 0 1 0 0 1", 1);
    let missing = read_nl(whole.as_bytes(), None).unwrap_err();
    assert_eq!(*missing.kind(), ErrorKind::Truncated("segment L0".into()));
    let file = whole + &"L0 o20 o23 v0 n-1 o28 v1 n2 ".replace(' ', "\n");
    let problem = read_nl(file.as_bytes(), None).unwrap().problem;
    let holds = |point: [f64; 2]| values(&problem, &point)[1] <= 0.0;
    assert_eq!([[-1.0, 0.0], [0.0, 2.0], [0.0, 1.0]].map(holds), [true, true, false]);
}

fn calling(name: &str, body: &str) -> String {
    objective(body).replace('_', " ").replacen("b\n", &format!("F0 1 -1 {name}\nb\n"), 1)
}

#[test]
fn a_standard_imported_function_is_read_with_a_note() {
    for (name, body, value) in [
        ("gsl_sf_erf", "f0_1 v0", 0.520_499_877_813_046_5),
        ("gsl_sf_gamma", "f0_1 v1", 2.0),
        ("gsl_log1p", "f0_1 v1", 4_f64.ln()),
        ("hypot", "f0_2 v1 n4", 5.0),
    ] {
        let problem = read_nl(calling(name, body).as_bytes(), None).unwrap().problem;
        assert_close(&values(&problem, &[0.5, 3.0]), &[value], name);
        assert!(problem.notes()[0].contains(name));
    }
}

#[test]
fn errors_name_their_line_and_cause() {
    for (file, line, cause) in [
        (objective("o57 v0 v1"), 15, "the number of places must be a whole constant"),
        (objective("o58 v0 n1e9"), 15, "the number of places must be a whole constant"),
        (objective("o64 3 n1 n2 n3 n1 n5 v0"), 15, "in increasing order"),
        (objective("o64 2 n1 v1 n3 v0"), 15, "constants as its slopes"),
        (objective("o64 0 v0"), 16, "at least 1"),
        (objective("o59 2000000000 v0"), 17, "ends too early"),
        (calling("sinc", "f0_1 v0"), 11, "the imported function `sinc` is not supported"),
        (calling("erf", "f1_1 v0"), 16, "a declared function"),
        (calling("erf", "f0_2 v0 v1"), 16, "the number of arguments"),
    ] {
        let error = read_nl(file.as_bytes(), None).unwrap_err().to_string();
        assert!(error.starts_with(&format!("line {line},")) && error.contains(cause), "{error}");
    }
}

#[test]
fn depth_uses_no_stack_and_work_is_bounded() {
    let file = objective(&format!("{}v1", "o35 o29 v0 n0 n1 ".repeat(50_000)));
    assert_eq!(values(&read_nl(file.as_bytes(), None).unwrap().problem, &[-1.0, 2.0]), [2.0]);
    let file = objective(&format!("o74 100000 {}v1", "v0 ".repeat(99_999)));
    assert_eq!(*read_nl(file.as_bytes(), None).unwrap_err().kind(), ErrorKind::Limit(Limit::Work));
}

#[test]
fn a_threshold_is_recovered_but_brings_no_slack() {
    let read = |threshold: &str, value: &str| {
        let header =
            "g3 1 1 0\n1 1 0 0 1\n1 0\n0 0\n1 0 0\n0 0 0 1\n0 0 0 0 0\n0 0\n0 0\n0 0 0 0 0\n";
        let row = format!("C0,o35,o23,v0,n{threshold},n{value},v0,r,4 1,b,3,").replace(',', "\n");
        read_nl_rounded(format!("{header}{row}").as_bytes(), None).unwrap().rounding
    };
    assert_eq!(read("0.30000000000000004", "1").numbers[0].1, "0.3");
    assert!(read("2.718281828459045", "1").is_empty());
    assert_eq!(read("1", "2.718281828459045").slacks.len(), 1);
}
