//! Exact values against MPFR, and witnesses at the edges of their conditions.

use crate::crossing::at_crossing;
use crate::{Expander, Polynomial, at_simple_point, witness_near};
use infimum_expr::{BigRational, Graph, Tape};
use infimum_interval::{Binary, Interval, Unary};
use infimum_model::read_minibex;
use infimum_search::Task;
use infimum_testkit::{Formula, Operations, Oracle, Rng};

fn task(variables: &str, cost: &str, constraints: &str) -> Task {
    let constraints = if constraints.is_empty() {
        String::new()
    } else {
        format!("constraints {constraints}; end")
    };
    let text = format!("variables {variables}; minimize {cost}; {constraints}");
    Task::new(read_minibex(text.as_bytes()).unwrap())
}

#[test]
fn values_at_simple_points_agree_with_the_oracle() {
    let mut rational = 0;
    for seed in 0..6000 {
        let rng = &mut Rng::with_seed(seed);
        let size = rng.usize(1..7);
        let (formula, mut graph) = (Formula::random(rng, 2, size), Graph::new());
        let root = formula.record(&mut graph);
        let point = [0; 2].map(|_| [0.0, 1.0, -1.0, 0.5, 0.25, 8.0, 9.0, -4.0][rng.usize(..8)]);
        let mut expander = Expander::new(0, u64::MAX);
        let at = |i: usize| BigRational::from_float(point[i]).map(Polynomial::constant);
        let value = expander.expand(&graph, &[root], at).unwrap().remove(0);
        let oracle = formula.oracle(&point);
        let enclosure = expander.enclosure(&value).unwrap();
        // The oracle's π is rounded, so it takes `1 / sin(π)²` to be defined.
        let is_at_pole = enclosure.is_empty() && formula.steps.contains(&infimum_testkit::Step::Pi);
        assert!(is_at_pole || oracle.is_in(enclosure), "{formula} at {point:?}");
        assert!(oracle != Oracle::Undefined || !expander.is_defined, "{formula} at {point:?}");
        rational += usize::from(value.as_constant().is_some());
    }
    assert!(rational > 1000);
}

#[test]
fn an_expansion_has_the_value_of_its_formula() {
    const UNARY: &[Unary] = &[Unary::Recip, Unary::Sqr, Unary::Powi(-2), Unary::Sqrt, Unary::Exp];
    const BINARY: &[Binary] = &[Binary::Add, Binary::Sub, Binary::Mul, Binary::Div];
    for seed in 0..2000 {
        let rng = &mut Rng::with_seed(seed);
        let formula = Formula::random_from(rng, 2, 7, Operations { unary: UNARY, binary: BINARY });
        let (mut graph, mut expander) = (Graph::new(), Expander::new(2, 1_000_000));
        let root = formula.record(&mut graph);
        let Some(x) = expander.expand(&graph, &[root], |i| Some(Polynomial::factor(i))) else {
            continue;
        };
        let (built, point) =
            (expander.build(&mut graph, &x[0]), [rng.f64() * 3.0, rng.f64() - 0.5]);
        let value = Tape::new(&graph, 2, &[built]).eval(&point.map(Interval::point))[0];
        let oracle = formula.oracle(&point);
        assert!(oracle.is_in(value), "{formula}");
        assert!(!expander.vanishes(x[0].clone()) || oracle.is_in(Interval::ZERO), "{formula}");
    }
}

#[test]
fn roots_logarithms_and_angles_are_exact() {
    let equations = "log2(8*x) = 3; log10(x/1000) = -3; ln(81*x)/ln(3) = 4; (27*x)^(1/3) = 3; \
        (0.04*x)^(-1.5) = 125; sqrt(1.21*x) = 1.1; exp(2*ln(7*x)) = 49; sqrt(2*x)^2 = 2; \
        ln(exp(x/3)) = 1/3; sin(-7*pi*x/6) = 0.5; cos(2*pi*x/3) = -0.5; tan(3*pi*x/4) = -1; \
        asin(-x/2) = -pi/6; acos(-x/2) = 2*pi/3; atan(x) = pi/4; abs(x - pi) = pi - 1; \
        max(x, pi) = pi; min(x/10, pi) = 0.1";
    for equation in equations.split(';') {
        let proved = |equation: &str| at_simple_point(&task("x", "x", equation), &[1.0], 0.0);
        assert!(proved(equation).is_some(), "{equation}");
        assert_eq!(proved(&format!("{equation} + 1e-40")), None, "{equation}");
    }
    for undefined in ["tan(pi*x/2)", "(-8*x)^(1/3)", "sqrt(-x)^2", "sin(pi*x)/sin(pi*x)"] {
        assert_eq!(at_simple_point(&task("x", undefined, ""), &[1.0], 0.0), None, "{undefined}");
    }
}

#[test]
fn a_witness_reaches_the_cusp_and_is_found_again_from_its_point() {
    for (variables, cost, constraints, guess) in [
        ("x", "(x - 0.1)^0.25", "", &[0.1001][..]),
        ("x in [3, pi]", "sin(x)^0.25", "", &[3.1405]),
        ("x", "abs(ln(x) - 1)^0.1 + abs(sign(ln(x) - 1))", "", &[2.719]),
        ("x in [0, 0.3]", "3 - floor(10*x)", "", &[0.2999]),
        ("x; y", "abs(y - exp(x))^0.1 + abs(x^3 - 2)^0.1", "", &[1.26, 3.525]),
        ("x; y", "abs(x + y - 0.3)^0.1 + abs(x - y - 0.1)^0.1", "", &[0.2001, 0.1]),
        ("x; y", "abs(x^2 - 2)^0.1", "abs(x) + y^2 = 2", &[1.414, 0.7654]),
    ] {
        let task = task(variables, cost, constraints);
        let witness = witness_near(&task, guess, &mut 0).unwrap();
        assert_eq!(witness.cost, 0.0, "{cost}");
        assert_eq!(witness_near(&task, &witness.point, &mut 0).unwrap().cost, 0.0, "{cost}");
    }
}

#[test]
fn a_crossing_needs_continuity_room_and_a_variable_of_its_own() {
    // Each has an infimum above 1e-5 near the guess, or no feasible point.
    for (variables, cost, constraints, guess) in [
        ("x", "abs(floor(10*x) - 2.5)", "", 0.3),
        ("x", "abs(atan2(x - 0.3, -1))", "", 0.3),
        ("x", "abs(x^2 - 2)^0.1 + abs(x^3 - 2*x - 1e-30)^0.1", "", 1.414),
        ("x", "abs(sign(x^2 - 2) + 0.5)", "", 1.414),
        ("x", "((x^2 - 2)^2 + 1e-40)^0.1", "", 1.414),
        ("x", "abs(x^2 - 2)^0.1 + abs(x^2 - 2 - 1e-30)^0.1", "", 1.414),
        ("x in [0, 0.1]", "abs(x - 0.1 - 1e-30)^0.1", "", 0.1),
        ("x", "abs(x - 1.0001)^0.1", "integer(x)", 1.0),
        ("x in [0.5, 0.9]", "0", "integer(x)", 0.9),
        ("x", "0", "x^2 = 2; x^2 < 2", 1.414),
        ("x", "0/(x^2 - 2)", "x^2 = 2", 1.414),
    ] {
        let task = task(variables, cost, constraints);
        for reach in [1e-12, 1e-3] {
            for prove in [at_simple_point, |t: &Task, x: &[f64], r| at_crossing(t, x, r, &mut 0)] {
                let witness = prove(&task, &[guess], reach);
                assert!(witness.as_ref().is_none_or(|one| one.cost > 1e-5), "{cost}: {witness:?}");
            }
        }
    }
}
