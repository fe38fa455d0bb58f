//! Each rule that drops or shrinks a box, on problems where it goes wrong without its conditions.

use crate::problem;
use infimum_interval::Interval;
use infimum_optimize::steps::*;
use infimum_optimize::{Algorithm, Boxes, Context, Limit, Reason, Solution, Solver, Status, Step};

/// Variables, formula, infimum, minimizers.
type Case = (&'static str, &'static str, &'static str, &'static [&'static [&'static str]]);

const FACES: &[Case] = &[
    ("x in [1, 2]", "x", "1", &[&["1"]]),
    ("x in [0.1, 0.7]; y in [0.1, 0.7]", "x - y", "-0.6", &[&["0.1", "0.7"]]),
    ("x in [-1, 1]", "-x^2", "-1", &[&["-1"], &["1"]]),
    (
        "x in [-0.3, 0.3]; y in [0.3, 0.3]",
        "-x^2 - y^2",
        "-0.18",
        &[&["-0.3", "0.3"], &["0.3", "0.3"]],
    ),
    ("x in [0, 1]; y in [-1, 2]", "(y - x)^2 - x^2", "-1", &[&["1", "1"]]),
    // The derivative is 0 on a plateau, which is all minimizers.
    ("x in [-2, 2]", "max(x, 0)", "0", &[&["-2"], &["-1"], &["0"]]),
];

const KINKS_AND_JUMPS: &[Case] = &[
    ("x in [-1, 1]", "abs(x) + x/2", "0", &[&["0"]]),
    ("x in [-1, 1]", "3*abs(x) - x^2", "0", &[&["0"]]),
    ("x in [-1, 1]", "max(x - x^2/4, -x - x^2/4)", "0", &[&["0"]]),
    ("x in [0, 2]", "x - 3*floor(x) + 6*max(x - 1.5, 0)", "-2", &[&["1"]]),
    ("x in [0, 2]", "3*ceil(x) - 2*x - x^2/8 + 9*max(0.5 - x, 0)", "0.875", &[&["1"]]),
    ("x in [-1, 1]", "sign(x)^2 - x/2", "0", &[&["0"]]),
    // The infimum is approached at a jump, and not attained.
    ("x in [0.5, 1.5]", "2*floor(x) - x", "-1", &[]),
    ("y in [-1, 1]", "atan2(y, -1) + pi", "0", &[]),
];

const DOMAIN_EDGES: &[Case] = &[
    ("x in [-1, 3]", "sqrt(x) + x", "0", &[&["0"]]),
    ("x in [-2, 2]", "x^1.5 + x", "0", &[&["0"]]),
    ("x in [-2, 2]", "sqrt(1 - x^2)", "0", &[&["-1"], &["1"]]),
    ("x in [-2, 2]", "x + 0*sqrt(x)", "0", &[&["0"]]),
    ("x in [-2, 2]", "x + sqrt(x) - sqrt(x)", "0", &[&["0"]]),
    ("x in [-2, 2]", "x + 0*ln(x)", "0", &[]),
    ("x in [-2, 2]; y in [-2, 2]", "x + y^2 + ln(x - y^2)^0 - 1", "0", &[]),
    ("x in [-4, 4]", "exp(acos(x/2))", "1", &[&["2"]]),
    (
        "x in [-4, 4]; y in [-1, 1]",
        "sqrt(x + y^2)",
        "0",
        &[&["0", "0"], &["-1", "1"], &["-0.25", "-0.5"]],
    ),
    ("x in [-1, 1]; y in [0, 1]", "x^(y + 3 - y)", "0", &[&["0", "0.5"]]),
    // Only the point 0 is feasible, and it is no part of a tail.
    ("x in [0, 1]", "sqrt(-x) + 1", "1", &[&["0"]]),
    ("x in [-1, 2]", "(1/x)^2 + x^2", "2", &[&["-1"], &["1"]]),
];

const UNBOUNDED: &[Case] = &[
    ("x in [0, oo]", "exp(-x)", "0", &[]),
    ("x in [1, oo]", "1/x + 1", "1", &[]),
    ("x in [1, oo]", "ln(1 + 1/x) - 1/x^2/8", "0", &[]),
    // The only stationary point is a saddle, and the infimum is at infinity.
    ("x; y", "(x*y - 1)^2 + x^2", "0", &[]),
    ("x in [0.1, oo]; y", "x + y^2", "0.1", &[&["0.1", "0"]]),
    ("x in [-1000, 1000]", "exp(x^2) - exp(x^2)/2", "0.5", &[&["0"]]),
];

fn number(text: &str) -> Interval {
    text.parse().unwrap()
}

#[track_caller]
fn assert_holds(solution: &Solution, (_, formula, infimum, minimizers): &Case) {
    assert!(number(infimum).is_subset(solution.minimum), "{formula}: {solution:?}");
    for point in *minimizers {
        let point: infimum_interval::IntervalBox = point.iter().map(|x| number(x)).collect();
        let is_kept = solution.minimizers.iter().any(|found| point.is_subset(&found.region));
        assert!(is_kept, "{formula} lost {point:?}: {solution:?}");
    }
}

fn cases() -> impl Iterator<Item = &'static Case> {
    [FACES, KINKS_AND_JUMPS, DOMAIN_EDGES, UNBOUNDED].into_iter().flatten()
}

/// Runs the rule with no other that could hide its faults, with and without an upper bound, and
/// with cuts that fall on the round numbers where the kinks and edges are.
fn check(with_rule: impl Fn(Algorithm) -> Algorithm) {
    let bare = Algorithm::new().step(|_| Natural);
    for algorithm in
        [bare.clone(), bare.clone().step(|_| Midpoint), bare.step(|_| Midpoint).batched()]
    {
        let solver =
            Solver::new().threads(1).max_boxes(600).polish(false).algorithm(with_rule(algorithm));
        for case in cases() {
            assert_holds(&solver.solve(&problem(case.0, case.1)).unwrap(), case);
        }
    }
}

#[test]
fn monotonicity_keeps_minimizers() {
    check(|algorithm| algorithm.step(|_| Monotonicity));
}

#[test]
fn concavity_keeps_minimizers() {
    check(|algorithm| algorithm.step(|_| Concavity));
}

#[test]
fn concavity_leaves_an_unbounded_box_alone() {
    let algorithm = Algorithm::new().step(|_| Natural).step(|_| Concavity).step(|_| Midpoint);
    let solver = Solver::new().threads(1).max_boxes(20).algorithm(algorithm);
    let solution = solver.solve(&problem("x in [1, oo]", "-x^2")).unwrap();
    assert_eq!(solution.minimum.lo(), f64::NEG_INFINITY);
}

#[test]
fn the_mean_value_form_needs_its_centre_where_the_gradient_was_enclosed() {
    #[derive(Clone)]
    struct KeepTop;
    impl Step for KeepTop {
        fn apply(&mut self, boxes: &mut Boxes, _: &mut Context) {
            boxes.narrow_lane(0, &[Interval::new(3.0, 4.0)], Reason::Contraction);
        }
    }
    let algorithm =
        Algorithm::new().step(|_| Midpoint).step(|_| KeepTop).step(|_| MeanValue::default());
    let solver = Solver::new().threads(1).max_boxes(1).algorithm(algorithm);
    assert!(solver.solve(&problem("x in [0, 4]", "(x - 3.5)^2")).unwrap().minimum.contains(0.0));
}

#[test]
fn the_mean_value_form_keeps_minimizers() {
    check(|algorithm| algorithm.step(|_| MeanValue::default()));
}

#[test]
fn propagation_keeps_minimizers() {
    check(|algorithm| algorithm.step(Propagate::new));
}

#[test]
fn stationarity_keeps_minimizers() {
    check(|algorithm| algorithm.step(Stationary::new));
}

#[test]
fn the_quadratic_bound_keeps_minimizers() {
    check(|algorithm| algorithm.step(|_| QuadraticBound::default()));
}

#[test]
fn the_parts_in_one_quantity_keep_minimizers() {
    check(|algorithm| algorithm.step(|_| Parts::new(true).at_once()));
}

#[test]
fn jumps_minorants_and_tails_keep_minimizers() {
    check(|algorithm| {
        algorithm.step(Jumps::new).step(|_| Minorants::default()).step(|_| Tails::default())
    });
}

#[test]
fn the_default_solver_keeps_minimizers() {
    for case in cases() {
        assert_holds(
            &Solver::new().threads(1).max_boxes(20_000).solve(&problem(case.0, case.1)).unwrap(),
            case,
        );
    }
}

#[test]
fn formulas_with_an_infinite_natural_bound_are_solved() {
    let cases: &[Case] = &[
        ("x", "x^4 - 2*x^2", "-1", &[&["-1"], &["1"]]),
        ("x", "2*x*x*x*x - x*8", "-6", &[&["1"]]),
        ("x", "(x - 1)^4 - 2*(x - 1)^2", "-1", &[&["0"], &["2"]]),
        ("x; y", "12*x^2 - 6.3*x^4 + x^6 - 6*x*y + 6*y^2", "0", &[&["0", "0"]]),
        ("x; y", "x^2 + 100*y^2 - 19*x*y", "0", &[&["0", "0"]]),
        ("x; y", "x^4 + y^4 - 4*x*y", "-2", &[&["1", "1"], &["-1", "-1"]]),
        ("x in [0, 3]", "2*x*ln(x) - 2*x", "-2", &[&["1"]]),
        ("x in [0, 9]; y in [1, 2]", "x*ln(x/y) - x", "-2", &[&["2", "2"]]),
        ("x in [-9, 9]", "-sin(x)/x", "-1", &[]),
        (
            "x in [-9, 9]",
            "sin(x)/x",
            "-0.217233628211221657408279325562",
            &[&["4.4934094579090641753"]],
        ),
        ("x in [-2, 3]", "-3*sin(2*x)/(4*x)", "-1.5", &[]),
        ("x", "x*exp(x + 1)", "-1", &[&["-1"]]),
        ("x", "x*exp((1 - x^2)/2)", "-1", &[&["-1"]]),
        ("x", "x/(1 + x^2)", "-0.5", &[&["-1"]]),
        ("x", "cosh(x) - x^2/4", "1", &[&["0"]]),
        ("x", "x^2 + x*sin(x)", "0", &[&["0"]]),
        ("x in [0, oo]", "(x^2 + 1)/x", "2", &[&["1"]]),
        ("x in [0, oo]", "-exp(1)*ln(x)/x", "-1", &[&["2.7182818284590452354"]]),
        ("x in [0, 3]", "1/x + ln(x)", "1", &[&["1"]]),
        ("x in [-3, 3]", "1/x^12 - 2/x^6", "-1", &[&["-1"], &["1"]]),
        ("x in [0, 3]", "x^x/exp(-exp(-1))", "1", &[&["0.3678794411714423216"]]),
        ("x in [0, 3]", "exp(1)*sqrt(x)*ln(x)", "-2", &[&["0.13533528323661269189"]]),
        ("x in [0, 9]", "x*ln(4*x) - x", "-0.25", &[&["0.25"]]),
        ("x in [0, 1]", "x*ln(x) + (1 - x)*ln(1 - x) + ln(2)", "0", &[&["0.5"]]),
        (
            "x in [0.25, 3]; y in [-1, 2]",
            "x - 2*floor(x)*(2 - floor(x)) + (y - x)^2",
            "-1",
            &[&["1", "1"]],
        ),
    ];
    for case in cases {
        let solution =
            Solver::new().threads(1).max_boxes(200_000).solve(&problem(case.0, case.1)).unwrap();
        assert_eq!(solution.status, Status::Optimal, "{}: {solution:?}", case.1);
        assert_holds(&solution, case);
    }
}

#[test]
fn a_polynomial_that_falls_far_away_gets_no_finite_bound() {
    for formula in
        ["x^4 + y^4 - 3*x^2*y^2", "x^2 + y^2 - 2.1*x*y", "x^2 + y^2 + x*y^2", "x^4 + y^4 - 3*x^3*y"]
    {
        let solution =
            Solver::new().threads(1).max_boxes(5000).solve(&problem("x; y", formula)).unwrap();
        assert_eq!(solution.minimum.lo(), f64::NEG_INFINITY, "{formula}");
    }
}

#[test]
fn an_upper_bound_needs_a_point_that_is_proved_feasible() {
    // The root's argument is -1e-30, which rounds to 0 and is enclosed by an interval around it.
    let doubtful = problem("x in [0, 1]", "x + sqrt(sin(pi) - 1e-30)");
    let solution = Solver::new().threads(1).max_boxes(2000).solve(&doubtful).unwrap();
    assert_eq!((solution.minimum.hi(), solution.best_point), (f64::INFINITY, None));

    // A bounded outer function gives no upper bound by itself.
    let solution = Solver::new().max_boxes(0).solve(&problem("x in [0, 1]", "atan(x)")).unwrap();
    assert_eq!(
        (solution.status, solution.minimum.hi()),
        (Status::Limit(Limit::Boxes), f64::INFINITY)
    );
}

#[test]
fn blocks_and_peeled_functions_give_the_product_of_minimizers() {
    let wells = "(x^2 - 1)^2 + (y^2 - 4)^2";
    for (formula, minimum) in
        [(format!("{wells} + 3"), "3"), (format!("2 - 3*exp(-({wells}))"), "-1")]
    {
        let solution =
            Solver::new().solve(&problem("x in [-3, 3]; y in [-3, 3]", &formula)).unwrap();
        assert!(number(minimum).is_subset(solution.minimum) && solution.minimum.width() <= 3e-6);
        assert_eq!(solution.factors.len(), 2);
        let found: Vec<_> =
            solution.minimizers.iter().map(|m| (m.region.mid(), m.unique)).collect();
        assert_eq!(found.len(), 4);
        for ((point, unique), expected) in
            found.iter().zip([[-1.0, -2.0], [-1.0, 2.0], [1.0, -2.0], [1.0, 2.0]])
        {
            assert!(*unique && point.iter().zip(expected).all(|(x, y)| (x - y).abs() < 1e-12));
        }
    }
}

#[test]
fn too_many_minimizers_are_merged_and_none_is_lost() {
    let solution =
        Solver::new().solve(&problem("x[20] in [-2, 2]", "sum(i=1:20, (x(i)^2 - 1)^2)")).unwrap();
    assert!(solution.merged && solution.minimizers.len() <= 1000);
    assert!(solution.factors.iter().all(|factor| factor.minimizers.len() == 2));
    let corner: Vec<f64> = (0..20).map(|i| if i % 3 == 0 { 1.0 } else { -1.0 }).collect();
    assert!(solution.minimizers.iter().any(|found| found.region.contains(&corner)));

    let solution =
        Solver::new().x_tol(1e-4).solve(&problem("x in [0, 3000]", "sin(pi*x)^2")).unwrap();
    assert!(solution.merged && solution.minimizers.len() <= 1000);
    assert!(
        (0..=3000).all(|k| solution
            .minimizers
            .iter()
            .any(|found| found.region.contains(&[f64::from(k)])))
    );
}
