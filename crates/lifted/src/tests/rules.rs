//! What each rule proves, and points that it would lose without its conditions.

use super::{NO_BOUND, Witness, parsed};
use crate::{Effort, Verdict};
use infimum_interval::Interval;

/// The lower bound of the root after every rule, all of which must keep `point`.
#[track_caller]
fn bound(variables: &str, rest: &str, point: &[f64], cost: f64) -> f64 {
    let mut relaxation = parsed(variables, rest);
    Witness::new(&relaxation.lifting, point)
        .strengthen(&mut relaxation, [cost, f64::INFINITY], rest)
        .lower()
}

#[track_caller]
fn is_exact(variables: &str, rest: &str, point: &[f64], minimum: f64) {
    let lower = bound(variables, rest, point, minimum);
    assert!(lower >= minimum - 1e-6, "{rest}: {lower}");
}

#[test]
fn rewriting_minds_signs() {
    let both = "x in [-2, 2]; y in [-2, 2]";
    // The logarithm of a product of negative factors, and of an even power.
    bound(both, "ln(x*y); constraints x <= -1; y <= -1", &[-1.0, -1.0], 0.0);
    bound(both, "ln(x^2) + y", &[-1.0, 0.0], 0.0);
    bound(both, "ln(-3*x) + ln(-y)", &[-1.0, -1.0], 1.1);
    // A root of a square is not its base, and a negative scale does not come out of a root.
    bound(both, "-sqrt(x^2) + y", &[-2.0, 0.0], -2.0);
    bound(both, "(x^2)^1.5 - sqrt(-4*y)", &[-1.0, -1.0], -1.0);
    // Only 0 and 1 are their own powers.
    bound(
        "x in [0, 1]; n in [-1, 1]",
        "x^2 - x - n^2 + n; constraints integer(n)",
        &[0.5, -1.0],
        -2.25,
    );
    // A base that may be 0 has no logarithm.
    bound("x in [0, 2]; y in [1, 2]", "x^y", &[0.0, 1.0], 0.0);
}

#[test]
fn curves_are_bounded_at_faces_edges_kinks_jumps_and_poles() {
    is_exact("x in [0, 4]", "sqrt(x) - 0.25*x", &[0.0], 0.0);
    is_exact("x in [-1, 4]", "x - 2*sqrt(x)", &[1.0], -1.0);
    is_exact("x in [0, 1]", "x*ln(x) - x", &[1.0], -1.0);
    is_exact("x in [-3, 5]", "abs(x - 1) + 0.5*x", &[1.0], 0.5);
    is_exact("x; y", "max(x, 2 - x) + abs(y - x)", &[1.0, 1.0], 1.0);
    is_exact("x", "exp(x) - x", &[0.0], 1.0);
    bound("x in [0, 3]", "floor(x) - x", &[0.999], -0.998);
    bound("x in [-1, 2]", "1/x + x", &[-0.5], -2.5);
    bound("x in [-1, 2]", "1/x^2 + x", &[-1.0], 0.0);
    bound("x in [1, 2]", "tan(x) + x", &[1.625], -16.0);
    bound("x in [-2, 2]", "x^3 - 2*x", &[-2.0], -4.0);
}

#[test]
fn a_mix_lies_between_the_values_of_its_open_shares() {
    let rest = "y; constraints sum(i=1:9, 2*s(i)) = 6; y = sum(i=1:9, (i - 5)*s(i))";
    // Each case leaves the shares from the first to the last open. Their sum is 3.
    for (first, last) in [(1, 9), (6, 8), (2, 3), (4, 5), (5, 5)] {
        let mut relaxation = parsed("y; s[9] in [0, oo]", rest);
        let mut node = relaxation.root();
        for closed in (1..=9).filter(|share| !(first..=last).contains(share)) {
            assert!(node.narrow(closed, Interval::ZERO));
        }
        assert!(relaxation.propagator.run(&relaxation.lifting, &mut node));
        let [least, greatest] = [first, last].map(|share| 3.0 * (share as f64 - 5.0));
        assert_eq!(node.bounds[0], Interval::new(least, greatest));
    }
}

#[test]
fn chords_are_for_integers_alone() {
    is_exact("n in [-4, 4]", "(n - 0.5)^2; constraints integer(n)", &[0.0], 0.25);
    bound(
        "n in [-4, 4]; x in [0, 0.5]",
        "(n + x - 0.5)^2; constraints integer(n)",
        &[0.0, 0.5],
        0.0,
    );
    bound(
        "n in [-4, 4]; m in [0, 1]",
        "(n + m/2 - 0.5)^2; constraints integer(n); integer(m)",
        &[0.0, 1.0],
        0.0,
    );
}

#[test]
fn a_cost_in_steps_is_rounded_up() {
    let rows = "constraints 2*n + 2*m >= 1; integer(n)";
    let mut relaxation =
        parsed("n in [0, 9]; m in [0, 9]", &format!("0.2*n + 0.3*m; {rows}; integer(m)"));
    let mut root = relaxation.root();
    relaxation.solve(&mut root, NO_BOUND, Effort::Usual);
    assert!((0.099..=0.2).contains(&root.lower()));
    is_exact("n in [0, 9]; m in [0, 9]", &format!("0.2*n + 0.3*m; {rows}"), &[0.0, 0.5], 0.15);
}

#[test]
fn products_of_rows_close_what_envelopes_leave_open() {
    let pool = "x in [0, 1]; y in [0, 1]; t in [0, 4]";
    is_exact(pool, "t - x*t - y*t; constraints x + y = 1", &[0.5, 0.5, 2.0], 0.0);
    is_exact(pool, "t - x*t - y*t; constraints x + y <= 1", &[0.5, 0.5, 2.0], 0.0);
}

#[test]
fn a_convex_formula_gets_tangent_planes() {
    let lower =
        bound("x in [-5, 5]; y in [-5, 5]", "2*x^2 - 3*x*y + 2*y^2 - x - y", &[1.0, 1.0], -1.0);
    assert!(lower > -1.001, "{lower}");
    bound("x in [-5, 5]; y in [-5, 5]", "2*x^2 - 5*x*y + 2*y^2", &[5.0, 5.0], -25.0);
}

#[test]
fn probing_gives_each_choice_its_own_value() {
    let variables = "a in [0, 1]; b in [0, 1]; x in [1, 9]";
    let rest = "9/x + 5*a + 9*b; constraints x = 1 + 2*a + 8*b; integer(a); integer(b)";
    is_exact(variables, &format!("{rest}; a + b <= 1"), &[1.0, 0.0, 3.0], 8.0);
    // Both may be 1.
    bound(
        "a in [0, 1]; b in [0, 1]; x in [0, 9]",
        "-x; constraints x = 2*a + 3*b; a + b <= 2; integer(a); integer(b)",
        &[1.0, 1.0, 5.0],
        -5.0,
    );
}

#[test]
fn a_big_m_shrinks_to_what_it_must_be() {
    let mut relaxation =
        parsed("x in [0, 4]; z in [0, 1]", "z - 0.5*x; constraints x <= 1000*z; integer(z)");
    let mut root = relaxation.root();
    relaxation.shrink_coefficients(&root);
    assert!(relaxation.lifting.rows[1].entries.iter().all(|(_, a)| a.mag() <= 4.0));
    Witness::new(&relaxation.lifting, &[4.0, 1.0]).solve(
        &mut relaxation,
        &mut root,
        [-1.0, f64::INFINITY],
        Effort::Usual,
        "big M",
    );
    assert!(root.lower() > -1.000_001);
    bound(
        "x in [0, 4]; z in [0, 1]",
        "z - 0.5*x; constraints x <= 1000*z",
        &[4.0, 0.0625],
        -1.9375,
    );
}

#[test]
fn rounding_closes_a_gap_only_for_integers() {
    let (variables, rest) = (
        "n in [0, 9]; m in [0, 9]; x in [0, 9]",
        "3*x - 1.1*n - m; constraints 2*n + 2*m - x <= 5; integer(n)",
    );
    is_exact(variables, &format!("{rest}; integer(m)"), &[2.0, 0.0, 0.0], -2.2);
    bound(variables, rest, &[2.0, 0.5, 0.0], -2.7);
}

#[test]
fn free_columns_are_bounded_together() {
    let rest = "0.1*x + 0.3*y; constraints 0.3*x + 0.7*y >= 1; 0.1*y - 0.7*x >= -0.6";
    let mut relaxation = parsed("x; y", rest);
    let mut root = relaxation.root();
    assert!(relaxation.tighten(&mut root, 0.5, 1_000_000));
    Witness::new(&relaxation.lifting, &[1.0, 1.0]).solve(
        &mut relaxation,
        &mut root,
        [0.4, 0.5],
        Effort::Usual,
        rest,
    );
    assert!(root.lower() > 0.399_999 && root.bounds().iter().all(|side| side.mag() < 20.0));
    // Along this line no bound exists.
    let mut relaxation = parsed("x; y", "0.1*x - 0.3*y; constraints 0.7*x - 2.1*y >= 0");
    let mut root = relaxation.root();
    assert!(relaxation.tighten(&mut root, 0.0, 1_000_000));
    assert!(root.bounds()[0].contains(3e300) && root.bounds()[1].contains(-1e300));
}

#[test]
fn a_ray_of_no_cost_needs_exact_multipliers() {
    let variables = "x in [0, oo]; y in [0, oo]; z in [0, oo]";
    is_exact(
        variables,
        "x - y - z; constraints y <= 0.3*x + 1; z <= 0.7*x",
        &[0.0, 1.0, 0.0],
        -1.0,
    );
    // A slope that no float shows.
    let rest = "x - y - z; constraints y <= 0.30000000000000000001*x + 1; z <= 0.7*x";
    assert_eq!(bound(variables, rest, &[0.0, 1.0, 0.0], -1.0), f64::NEG_INFINITY);
}

#[test]
fn only_a_proved_contradiction_empties_a_node() {
    let rows = |level: &str| {
        format!("x; constraints x + y + z >= {level}; x + y <= 0.2; y + z <= 0.2; x + z <= 0.2")
    };
    for (level, is_empty) in [("0.31", true), ("0.3", false)] {
        let mut relaxation = parsed("x in [-1, 1]; y in [-1, 1]; z in [-1, 1]", &rows(level));
        assert_eq!(
            relaxation.solve(&mut relaxation.root(), NO_BOUND, Effort::Usual) == Verdict::Empty,
            is_empty
        );
    }
}

#[test]
fn an_implied_integer_may_have_fractional_bounds() {
    let integers = "n in [0, 9]; m in [0, 9]";
    let defined = "constraints x = n - m; integer(n); integer(m)";
    let rest = format!("-10*x - y; {defined}; 10*x + y <= 38");
    let mut relaxation = parsed(&format!("x in [0, 3.7]; y in [0, 6]; {integers}"), &rest);
    let (mut root, witness) =
        (relaxation.root(), Witness::new(&relaxation.lifting, &[3.0, 6.0, 3.0, 0.0]));
    root.bounds[0] = Interval::new(0.0, 3.7);
    relaxation.shrink_coefficients(&root);
    witness.audit(&relaxation, &root, -36.0, &rest);
    is_exact(
        &format!("x in [0.2, 3.7]; {integers}"),
        &format!("(x - 3.5)^2; {defined}"),
        &[3.0, 3.0, 0.0],
        0.25,
    );
}

#[test]
fn only_whole_combinations_imply_an_integer() {
    for row in ["2*x = n + m", "x = n + m/2", "x = n + m - 0.5", "x = n + m + y"] {
        let rest = format!("(x - 0.5)^2; constraints {row}; integer(n); integer(m)");
        let y = if row.ends_with('y') { -0.5 } else { 0.0 };
        bound(
            "x in [0, 9]; y in [-0.5, 0]; n in [0, 9]; m in [0, 9]",
            &rest,
            &[0.5, y, 0.0, 1.0],
            0.0,
        );
    }
}

#[test]
fn a_row_allows_one_member_only_if_its_coefficients_say_so() {
    for row in [
        "sqr(sin(pi))*a + sqr(sin(pi))*b <= 0",
        "[0, 1]*a + [0, 1]*b <= 0",
        "2*a + 0.5*b <= 3",
        "a + b <= 2.5",
    ] {
        let rest = format!("-a*b; constraints {row}; integer(a); integer(b)");
        bound("a in [0, 1]; b in [0, 1]", &rest, &[1.0, 1.0], -1.0);
    }
}

#[test]
fn a_cut_of_a_listed_integer_rules_out_members() {
    let variables = "x in [0, 99]; a in [0, 1]; b in [0, 1]; c in [0, 1]";
    let rest = |level: u32| {
        format!(
            "a + 2*b + 3*c; constraints x = 1 + 3*a + 8*b + 15*c; a + b + c <= {level}; integer(a); integer(b); integer(c)"
        )
    };
    for (level, point, is_listed) in
        [(1, [9.0, 0.0, 1.0, 0.0], true), (2, [12.0, 1.0, 1.0, 0.0], false)]
    {
        let mut relaxation = parsed(variables, &rest(level));
        let witness = Witness::new(&relaxation.lifting, &point);
        let mut node = witness.strengthen(&mut relaxation, [3.0, f64::INFINITY], "list");
        assert!(node.narrow(0, Interval::new(5.0, 99.0)));
        witness.solve(&mut relaxation, &mut node, [3.0, f64::INFINITY], Effort::Usual, "list");
        assert_eq!(node.bounds()[1] == Interval::ZERO && node.lower() > 1.999, is_listed);
    }
}

#[test]
fn rounding_takes_a_slack_as_whole_only_if_it_is() {
    let variables = "n in [0, 9]; m in [0, 9]; x in [0, 1]";
    for (row, point) in [
        ("2*n + 2*m + x <= 5.5", [2.0, 0.0, 1.0]),
        ("2*n + 1.5*m <= 5 + x", [2.0, 1.0, 0.5]),
        ("2*n + 2*m <= 5.5 + x", [3.0, 0.0, 0.5]),
    ] {
        bound(
            variables,
            &format!("9*x - 1.1*n - m; constraints {row}; n - 3*m <= 3.5; integer(n); integer(m)"),
            &point,
            7.0,
        );
    }
}

#[test]
fn a_tangent_plane_is_not_taken_at_a_kink() {
    let lower = bound("x in [-1, 2]; y in [-1, 2]", "sqrt(x^2 + y^2) + 0.5*x", &[0.0, 0.0], 0.0);
    assert!(lower > -0.01, "{lower}");
}

#[test]
fn a_list_needs_a_member_for_each_value() {
    let variables = "x in [0, 99]; a in [0, 1]; b in [0, 1]; c in [0, 1]";
    let rows = "x = 1 + 3*a + 8*b + 15*c; 2*a + 2*b + 2*c <= 3; integer(a); integer(b); integer(c)";
    bound(variables, &format!("x; constraints {rows}"), &[1.0, 0.0, 0.0, 0.0], 1.0);
}

#[test]
fn ends_that_overflow_lose_no_point() {
    let vast = "x in [-1e308, 1e308]; y in [-1e308, 1e308]; n in [-1e308, 1e308]";
    for (rest, point, cost) in [
        ("x*y; constraints x + y = 0", [1e150, -1e150, 0.0], -9e299),
        ("x^2 - 1e200*y; constraints y <= 1e200*x*n; integer(n)", [1.0, 1.0, 1.0], -9e199),
        (
            "exp(x) - y^3 + n; constraints 1e300*n + y <= 1e308; integer(n)",
            [700.0, 2.0, 3.0],
            2e304,
        ),
        ("x/y + (n - 0.5)^2; constraints x*y >= 1; integer(n)", [1e300, 1.0, 1e100], 2e300),
    ] {
        bound(vast, rest, &point, cost);
    }
}
