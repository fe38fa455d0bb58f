//! Degenerate feasible sets that must get a proof, and near misses that must not.

use super::basis::Basis;
use super::enclosures::Enclosures;
use super::existence::enclose_root;
use crate::descent::{Start, descend};
use crate::{Tolerances, presolve};
use fastrand::Rng;
use infimum_expr::Problem;
use infimum_interval::Interval;
use infimum_search::Context;
use std::f64::consts::SQRT_2;

const LINE: &str = "x in [-9, 9]";
const PLANE: &str = "x in [-9, 9]; y in [-9, 9]";

fn read(variables: &str, rest: &str) -> Problem {
    let text = format!("variables {variables}; minimize {rest}; end");
    infimum_model::read_minibex(text.as_bytes()).unwrap()
}

fn context(variables: &str, rest: &str) -> Context {
    Context::new(crate::task(read(variables, rest), usize::MAX))
}

fn proves(variables: &str, rest: &str, guess: &[f64]) -> Option<f64> {
    let mut context = context(variables, rest);
    context.try_point(guess).then(|| context.best())
}

/// `rest` has a proof where `EPS` is 0, and none where it is 1e-30.
#[track_caller]
fn only_just(variables: &str, rest: &str, guess: &[f64]) {
    assert!(proves(variables, &rest.replace("EPS", "0"), guess).is_some(), "no proof");
    assert_eq!(proves(variables, &rest.replace("EPS", "1e-30"), guess), None);
}

/// Rows `g(k) ≥ b(k)` whose weighted sum is also at most that of the `b(k)`, less `gap`. So all are
/// tight, and the cost, which is another weighted sum, has one value. The variables' lower bounds are
/// 0.1, and some of the planted point lies on them.
fn planted(random: &mut Rng, n: usize, curved: bool, gap: &str) -> (Context, Vec<f64>, Interval) {
    let tenths: Vec<i64> = (0..n).map(|i| if i % 4 == 3 { 1 } else { random.i64(5..40) }).collect();
    let (mut rows, mut total, mut cost, mut sums) =
        (String::new(), String::new(), String::new(), [0; 2]);
    for k in 0..n / 2 {
        let [j, l] = [(); 2].map(|()| (2 * k + random.usize(1..6)) % n);
        let [a, b, weight, price] = [50..99, -30..30, 1..9, 1..9].map(|range| random.i64(range));
        let c = if curved { random.i64(1..5) } else { 0 };
        let row = format!(
            "({a}/10*x({}) + ({b}/10)*x({}) + {c}/10*x({0})*x({}))",
            2 * k + 1,
            j + 1,
            l + 1
        );
        // Moving a curved row off the planted point leaves it no simple solution.
        let value = 10 * (a * tenths[2 * k] + b * tenths[j]) + c * tenths[2 * k] * tenths[l] + c;
        rows += &format!("{row} {} {value}/1000; ", if random.u8(..4) == 0 { "=" } else { ">=" });
        total += &format!("{weight}*{row} + ");
        cost += &format!("{price}*{row} + ");
        sums = [sums[0] + weight * value, sums[1] + price * value];
    }
    let rest = format!("{cost}0; constraints {rows}{total}{gap} <= {}/1000", sums[0]);
    let guess = tenths.iter().map(|&x| x as f64 / 10.0 + 1e-11 * (random.f64() - 0.5)).collect();
    let value = Interval::point(sums[1] as f64) / Interval::point(1000.0);
    (context(&format!("x[{n}] in [0.1, 9]"), &rest), guess, value)
}

#[test]
fn planted_sets_without_interior_are_proved_and_their_near_misses_are_not() {
    for seed in 0..60 {
        let n = if seed < 2 { 440 } else { 4 + seed as usize * 7 % 70 };
        for gap in ["0", "1e-25"] {
            let curved = seed % 2 == 1;
            let (mut context, guess, value) = planted(&mut Rng::with_seed(seed), n, curved, gap);
            let is_proved = match curved {
                true => descend(&guess, None, Start::Given, &mut context),
                false => context.try_point(&guess),
            };
            assert_eq!(is_proved, gap == "0", "seed {seed}, gap {gap}");
            assert!(
                !is_proved || (value.hi()..value.hi() + 1e-8).contains(&context.best()),
                "seed {seed}"
            );
        }
    }
}

#[test]
fn a_dependent_row_must_be_implied_exactly() {
    only_just(PLANE, "x; constraints x^2 = 2; y = 2*x; x*y = 4 + EPS", &[SQRT_2, 2.0 * SQRT_2]);
    only_just(PLANE, "x; constraints x^2 = 2; y = 2*x; x*y >= 4 + EPS", &[SQRT_2, 2.0 * SQRT_2]);
    only_just(PLANE, "x; constraints x^2 = 2; y = 2*x; x*y <= 4 - EPS", &[SQRT_2, 2.0 * SQRT_2]);
    only_just(LINE, "x; constraints x*(x + 1) >= 1; x^2 + x <= 1 - EPS", &[0.618_033_988_75]);
    only_just(
        LINE,
        "x; constraints x*exp(x) >= pi; (x + 1)*exp(x) - exp(x) <= pi - EPS",
        &[1.073_658_194_8],
    );
    // Operations that differ are not taken for one.
    assert_eq!(proves(LINE, "x; constraints exp(x) = 2; exp(x + 1e-30) = 2", &[2_f64.ln()]), None);
    assert_eq!(proves(LINE, "x; constraints sinh(x) = 1e-9; sin(x) = 1e-9", &[1e-9]), None);
}

#[test]
fn a_binary_variable_can_make_an_equality_of_two_rows() {
    let rest =
        "x; constraints integer(y); x^2 + 1000*y <= 1002 - EPS; x^2 - 1000*y >= -998; y^3 >= 0.5";
    only_just("x in [0, 9]; y in [0, 1]", rest, &[SQRT_2, 1.0]);
}

#[test]
fn a_variable_on_a_decimal_bound_has_that_exact_value() {
    let variables = "x in [0.1, 9]; y in [0.2, 9]; z in [0, 9]";
    only_just(
        variables,
        "z; constraints x + y <= 0.3 - EPS; z^2 = 2 + x",
        &[0.1, 0.2, 2.1_f64.sqrt()],
    );
}

#[test]
fn a_strict_inequality_is_neither_solved_nor_implied() {
    let guess = [SQRT_2, 2.0 * SQRT_2];
    assert_eq!(proves(PLANE, "x; constraints x^2 = 2; y = 2*x; x*y < 4", &guess), None);
    assert_eq!(proves(PLANE, "x; constraints x^2 = 2; y = 2*x; x*y > 4", &guess), None);
    assert_eq!(proves(PLANE, "x; constraints x*y = 4; y = 2*x; x^2 < 2", &guess), None);
}

#[test]
fn a_row_is_solved_only_for_a_value_that_it_allows() {
    assert_eq!(proves(LINE, "x; constraints x^2 >= 2; x*(x + 1) - x < 2", &[SQRT_2]), None);
    assert_eq!(proves(LINE, "x; constraints x^2 > 2; x*(x + 1) - x <= 2", &[SQRT_2]), None);
    assert_eq!(
        proves(LINE, "x; constraints x^3 >= pi + 1e-30; x^3 <= pi", &[1.464_591_887_561_523]),
        None
    );
}

#[test]
fn a_solved_variable_must_stay_within_its_bounds() {
    let rest = "y; constraints x + 1e9*y^2 = 2e9 - 1e-20; y^2 = 2";
    assert_eq!(proves("x in [0, 1]; y in [0, 9]", rest, &[1e-7, SQRT_2]), None);
    assert_eq!(proves("x in [0, 1]", "x; constraints x^3 >= 1.000001", &[0.999_999]), None);
    // Rounding puts `x` on either side of its bound, by turns.
    for k in 2..40 {
        let rest = format!("y; constraints x + 1e6*y^2 = {k}e6 - 1e-20; y^2 = {k}");
        for x in [1e-10, 1e-9, 1e-6] {
            assert_eq!(proves("x in [0, 1]; y in [0, 9]", &rest, &[x, f64::from(k).sqrt()]), None);
        }
    }
}

#[test]
fn every_function_must_be_defined_at_the_root() {
    assert_eq!(proves(LINE, "sqrt(x^2 - 2 - 1e-30); constraints x^2 = 2", &[SQRT_2]), None);
    let rest = "x; constraints x^2 = 2; x^2 + 0*ln(x^2 - 2) <= 2";
    assert_eq!(proves(LINE, rest, &[SQRT_2]), None);
}

#[test]
fn a_held_variable_may_lie_at_the_edge_of_a_domain() {
    let rest = "x; constraints x^2 + sqrt(y) = 2; x*y <= 0";
    assert!(proves("x in [1, 9]; y in [0, 9]", rest, &[SQRT_2, 0.0]).is_some());
}

/// The enclosure of a root of the only row near `x`, from a basis with this slope.
fn root(row: &str, x: f64, slope: f64) -> Option<Interval> {
    let context = context(LINE, &format!("x; constraints {row}"));
    let constraints = super::constraints_of(context.task());
    let (mut values, mut sides) = (Enclosures::new(constraints), [Interval::point(x)]);
    values.evaluate(&sides);
    let (basis, equation) =
        (Basis::new(&[vec![(0, slope)]], &[1.0])?, (0, constraints.rows[0].lower?));
    enclose_root(&mut values, &mut sides, &[equation], &basis, &[1.0]).map(|()| sides[0])
}

#[test]
fn a_root_needs_a_contraction_of_a_smooth_row() {
    for slope in [2.0, 2.8, 5.0] {
        let root = root("x^2 = 2", SQRT_2 + 1e-11, slope).unwrap();
        assert!(root.lo() < SQRT_2 && SQRT_2 <= root.hi(), "{slope}");
    }
    assert_eq!(root("x^2 = 2", SQRT_2, -2.8), None);
    assert_eq!(root("x^2 = -1e-30", 1e-12, 2e-12), None);
    assert_eq!(root("x + 1e-12*floor(x) = 1 + 5e-13", 1.0, 1.0), None, "a jump");
}

#[test]
fn a_long_recurrence_has_a_tight_proof() {
    let n = 1500;
    let rest = format!(
        "x(700); constraints x(1) + x(2) = 1.9; x({n}) = 1; for i=2:{}; x(i-1) + x(i+1) = 2*x(i) + 1e-6*x(i)^3; end; x(3)^2 <= 9",
        n - 1
    );
    let mut context = context(&format!("x[{n}] in [-9, 9]"), &rest.replace("end;", "end"));
    assert!(descend(&vec![1.0; n], None, Start::Given, &mut context));
    assert!((context.best() - context.best_point().unwrap()[699]).abs() < 1e-9);
}

#[test]
fn only_squares_that_must_vanish_become_equations() {
    let has_point = |constraint: &str, guess: [f64; 2]| {
        let problem =
            presolve(&read(PLANE, &format!("x; constraints {constraint}")), Tolerances::default());
        let mut context = Context::new(crate::task(problem.unwrap(), usize::MAX));
        context.try_point(&guess) && (context.best() - guess[0]).abs() < 1e-9
    };
    assert!(has_point("3*(x^2 - 2)^2 + abs(x*y - 2) = 0", [SQRT_2; 2]));
    assert!(
        has_point("-(x^2 - 2)^4 = 0", [SQRT_2; 2]) && has_point("(x^2 - 2)^2 <= 0", [SQRT_2; 2])
    );
    assert!(!has_point("(x^2 - 2)^2 < 0", [SQRT_2; 2]));
    assert!(!has_point("(x^2 - 2)^2 + 1e-300 = 0", [SQRT_2; 2]));
    assert!(has_point("(x*y)^2 - (x + y)^2 = 0", [2.0; 2]));
    assert!(has_point("(x*y)^3 + (x + y)^2 = 0", [-1.0, 0.569_840_290_998_053_2]));
    assert!(
        has_point("(x*y)^3 <= 0", [-2.0, 2.0]) && has_point("-(x*y)^2 - x^2*y^4 <= 0", [2.0; 2])
    );
    assert!(has_point("(x*y)^2 + (x + y)^2 = 32", [2.0; 2]));
}
