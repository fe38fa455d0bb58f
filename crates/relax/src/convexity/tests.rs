//! Each rule on formulas that it must prove and on near misses, and all against MPFR.

use super::Convexity;
use infimum_expr::Graph;
use infimum_interval::{Binary, Interval, Unary};
use infimum_testkit::{Float, Formula, Operations, Oracle, PRECISION, Rng};

const FREE: &str = "x; y; z";
const PLANE: &str = "x in [-9, 9]; y in [-9, 9]";
const ORTHANT: &str = "x in [0, oo]; y in [0, oo]; z in [0, oo]";

/// Whether the formula is proved convex, and whether smooth too.
fn verdicts(variables: &str, formula: &str) -> [bool; 2] {
    let text = format!("variables {variables}; minimize {formula};");
    let mut problem = infimum_model::read_minibex(text.as_bytes()).unwrap();
    let (cost, domain) = (problem.cost().unwrap(), problem.outer_box());
    let mut convexity = Convexity::new(&domain);
    [
        convexity.is_convex(problem.graph(), cost, 1.0),
        convexity.proves(problem.graph_mut(), cost, 1.0),
    ]
}

#[track_caller]
fn check(variables: &str, convex: &[&str], not_convex: &[&str]) {
    convex.iter().for_each(|formula| assert!(verdicts(variables, formula)[0], "{formula}"));
    not_convex.iter().for_each(|formula| assert!(!verdicts(variables, formula)[0], "{formula}"));
}

#[test]
fn only_smooth_formulas_get_tangents_everywhere() {
    for formula in ["exp(x - 2*y)", "(x + y)^4", "x^2 + x*y + y^2", "1/(x + y + 19)"] {
        assert_eq!(verdicts(PLANE, formula), [true; 2], "{formula}");
    }
    assert_eq!(verdicts("x in [1e-6, 1]", "x*ln(x)"), [true; 2]);
    for formula in ["abs(x)", "x*ln(x)", "-sqrt(x)", "max(x, y)", "sqrt(x^2 + y^2)"] {
        assert_eq!(verdicts(PLANE, formula), [true, false], "{formula}");
    }
}

#[test]
fn exact_arithmetic_gives_up_before_its_fractions_grow_long() {
    // All are convex, but only exact numbers show it, whose length grows with `n`.
    let nested = |n: usize, term: &str| {
        let factor = format!("0.{}", "987654321".repeat(4));
        (0..n).fold(term.to_owned(), |sum, _| format!("{factor}*({sum}) + {term}"))
    };
    for (n, is_proved) in [(5, true), (100, false)] {
        let variables = format!("x in [0, 9]; y in [0, 9]; z[{}] in [0, 9]", 2 * n);
        let (each, share) = (format!("(i=1:{},", 2 * n), "(1/(10^15 + i))");
        for formula in [
            nested(n, "(x + y)*(x + y + 1)"),
            format!("({})*(x + y + 1)", nested(n, "x + y")),
            format!("x*({})", nested(n, "ln(x/y)")),
            format!("sum{each} {share}*((x + y)*(x + y + i)))"),
            format!("x*sum{each} {share}*ln(x/z(i)))"),
            format!("-prod{each} z(i)^{share})"),
            format!("x^2/prod{each} z(i)^{share})"),
        ] {
            assert_eq!(verdicts(&variables, &formula)[0], is_proved, "{formula}");
        }
    }
}

#[test]
fn compositions_need_the_right_direction() {
    let wrong =
        ["x^3", "1/x^2", "floor(x)", "x^2 - abs(x)", "(x*y - 1)^2", "abs(x^2 - 1)", "min(x, y)"];
    check(
        PLANE,
        &["max(abs(x), y^2) - min(x, -exp(y))", "max(0, x - y)^2", "2^(x^2)", "0.5^(-x^2)"],
        &wrong,
    );
    let many = |formulas: &[&str]| -> Vec<bool> {
        let sum = |formula: &&str| formula.replace('S', "sum(j=1:120, x(j)^2)");
        formulas.iter().map(|formula| verdicts("x[120] in [-1, 1]", &sum(formula))[0]).collect()
    };
    assert_eq!(
        many(&["(S + 1)^2", "exp(S)", "1/(200 - S)", "(-1 - S)^2", "sqrt(1 + S)"]),
        [true; 5]
    );
    assert_eq!(
        many(&["(S - 1)^2", "exp(-S)", "1/(1 + S)", "ln(1 + S)", "exp(S + x(1)^3*9)"]),
        [false; 5]
    );
}

#[test]
fn the_domain_must_be_convex() {
    let holes = [
        "(x^2 - 1)^1.5",
        "1/(1/x^2)",
        "x + 0*ln(x^2 - 1)",
        "ln(x^2) - ln(x^2)",
        "1/abs(x)",
        "x^2/y",
    ];
    check(FREE, &["-ln(1 - x^2)", "(x - y)^1.5", "-sqrt(1 - x^2 - y^2)", "x^(-0.5)"], &holes);
    check(ORTHANT, &[], &["1/(y/(x - 1)^2)", "x + sqrt(-1)*y"]);
}

#[test]
fn logarithms_of_log_convex_formulas() {
    let convex = [
        "ln(exp(x) + 2*exp(y - z) + 3)",
        "ln(1 + exp(-x + y))",
        "-ln(1/(1 + exp(x)))",
        "-(-60*exp(x))*exp(-y)*exp(z^2)",
        "ln(cosh(x - y))",
    ];
    check(
        FREE,
        &convex,
        &[
            "ln(exp(x) - 1)",
            "ln(exp(x) + y^2)",
            "ln(1 + exp(-x^2))",
            "exp(x)*exp(-y^2)",
            "exp(x)*(exp(y) - 1)",
        ],
    );
    check(
        ORTHANT,
        &["1/(x*y*z)", "3*x^(-0.3)/sqrt(y)", "-ln(x*y)"],
        &["x/(y*z)", "ln(x*y)", "-x*y"],
    );
}

#[test]
fn norms() {
    let convex = [
        "sqrt((x - 1)^2 + 3*(y + z)^2 + 0.1)",
        "(abs(x)^3 + abs(y)^3)^(1/3)",
        "sqrt(x^2 + x*y + y^2)",
        "sqrt(x^2 - 2*x + 1 + y*(y + 0.1*x - 0.1))",
    ];
    let not_convex = [
        "sqrt(x^2 + y^2 - 0.1)",
        "sqrt(x^2 + abs(y))",
        "(abs(x)^3 + abs(y)^3)^0.3333333333333333",
        "sqrt(x^2 + x*y + y^2 + x)",
        "sqrt(x^2 + x*y + y^2 - 1e-30)",
    ];
    check(FREE, &convex, &not_convex);
}

#[test]
fn monomials() {
    let convex = [
        "-sqrt(x*y)",
        "-2*x^0.3*y^0.7",
        "-(x*y*z)^(1/3)",
        "(x - y)^2/z",
        "x^3/(y*z)",
        "(x^2 + (y - 1)^2)/sqrt(z)",
        "x*x*x/y",
        "exp(-x^0.3*y^0.7)",
    ];
    let not_convex = [
        "-x^0.3*y^0.70000000000000000001",
        "x^0.3*y^0.7",
        "x^2/(y*z)",
        "x^1.99/y",
        "x^2/y^2",
        "x^2*y^2/z",
        "x^2/(1 + y^2)",
        "-sqrt(x*(1 + y^2))",
        "(x - y)^3/z",
    ];
    check(ORTHANT, &convex, &not_convex);
}

#[test]
fn entropies() {
    let convex = [
        "3*x*ln(x)",
        "x*ln(x/y)",
        "x*(ln(x/(x + y + z)) - ln(7))",
        "-x*ln(y/x)",
        "x*(ln(x) - ln(y))",
        "(1 - x)*ln(1 - x)",
        "x*ln(2*x)",
    ];
    let not_convex = [
        "-x*ln(x)",
        "x*ln(y/x)",
        "x*ln(x*y)",
        "x*ln(x/y^2)",
        "y*ln(x)",
        "x*(ln(x) + y)",
        "x*ln(x/(1 + y^2))",
        "x^2*ln(x^2)",
        "x*(ln(x) - 1.01*ln(y))",
    ];
    check(ORTHANT, &convex, &not_convex);
    check("x in [-9, 0]", &["-x*ln(-x)", "-x*ln(-2*x)"], &["x*ln(-x)", "x*ln(-2*x)"]);
    check(FREE, &["x*ln(x)", "x*ln(x/3)"], &["x*ln(-3*x)", "x*ln(x/y)", "x*ln(x^2)"]);
}

#[test]
fn quadratic_forms() {
    let convex = [
        "(0.0625*x - 24.2)*(x - 387.9) + exp(y)",
        "0.1*x^2 - 0.6*x*y + 0.9*y^2",
        "(x + 3*y)*(0.1*x + 0.3*y) + z*(z - 1)",
        "(x + y)^2 + (x - y)^2 - 1.9*x^2",
        "exp(x*(x + y) + y^2)",
    ];
    let not_convex = [
        "x^2 + 3*x*y + y^2",
        "0.1*x^2 - 0.6*x*y + 0.89999999999999999999999*y^2",
        "x^2 + 1e-30*x*y",
        "(x + y)^2 + (x - y)^2 - 2.1*x^2",
        "x^2 + y^2 + z^2 - 1.1*(x*y + y*z + x*z)",
    ];
    check(FREE, &convex, &not_convex);
}

#[test]
fn large_quadratic_forms() {
    let dense = "sum(i=1:200, x(i)*sum(j=1:200, x(j)/(1 + abs(i - j))))";
    check("x[200]", &[dense], &[&format!("{dense} - 0.5*x'*x")]);
    // Singular, and too large for a dense matrix.
    let path = "sum(i=1:1499, 0.1*x(i)^2 - 0.2*x(i)*x(i+1) + 0.1*x(i+1)^2)";
    check("x[1500]", &[path], &[&format!("{path} - 1e-25*x(7)^2")]);
}

#[rustfmt::skip]
const RICH_IN_RULES: Operations = Operations {
    unary: &[
        Unary::Neg, Unary::Sqr, Unary::Sqrt, Unary::Exp, Unary::Ln, Unary::Abs, Unary::Recip,
        Unary::Powi(3), Unary::Powi(-2),
    ],
    binary: &[
        Binary::Add, Binary::Add, Binary::Sub, Binary::Mul, Binary::Mul, Binary::Div, Binary::Pow,
        Binary::Max, Binary::Min,
    ],
};

#[test]
fn no_midpoint_refutes_a_verdict() {
    let (mut rng, mut curved) = (Rng::with_seed(16), 0);
    let sides = [(-3.0, 3.0), (0.0, 4.0), (0.0, 1.0), (-4.0, 0.0), (0.5, 2.0)];
    for case in 0..40_000 {
        let operations = if case % 4 == 0 { Operations::ALL } else { RICH_IN_RULES };
        let formula = Formula::random_from(&mut rng, 2, 2 + case % 7, operations);
        let mut graph = Graph::new();
        let root = formula.record(&mut graph);
        let domain =
            [(); 2].map(|()| sides[rng.usize(..sides.len())]).map(|(lo, hi)| Interval::new(lo, hi));
        let mut convexity = Convexity::new(&domain);
        let signs = [1.0, -1.0].into_iter().filter(|&sign| convexity.is_convex(&graph, root, sign));
        let signs: Vec<f64> = signs.collect();
        curved += usize::from(signs.len() == 1);
        for _ in 0..if signs.is_empty() { 0 } else { 6 } {
            // A coarse grid has exact midpoints, and meets faces, poles and kinks.
            let mut point = || {
                domain
                    .map(|side| side.lo() + side.width() * f64::from(rng.u8(..=12)) / 12.0)
                    .map(|x| (x * 8.0).round() / 8.0)
            };
            let (a, b) = (point(), point());
            let (Oracle::Value(left), Oracle::Value(right)) =
                (formula.oracle(&a), formula.oracle(&b))
            else {
                continue;
            };
            let middle = formula.oracle(&[0, 1].map(|i| (a[i] + b[i]) / 2.0));
            assert_ne!(middle, Oracle::Undefined, "{formula} between {a:?} and {b:?}");
            let Oracle::Value(middle) = middle else { continue };
            let noise: Float = (left.clone().abs() + right.clone().abs()) * 1e-55;
            let excess: Float = Float::with_val(PRECISION, &left + &right) / 2 - middle;
            for &sign in &signs {
                assert!(
                    excess.clone() * sign >= -noise.clone(),
                    "{formula} between {a:?} and {b:?} in {domain:?}"
                );
            }
        }
    }
    assert!(curved > 5000, "{curved}");
}
