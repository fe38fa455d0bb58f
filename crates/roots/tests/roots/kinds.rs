//! Poles, edges and far points, with answers that are worked out from the formulas.

use crate::{assert_roots, causes, counts, enclosure, holds, points, read, solve};
use infimum_roots::{Cause, RootFinder};
use std::f64::consts::{FRAC_1_SQRT_2, FRAC_PI_2, FRAC_PI_4, LN_2, PI, SQRT_2};

#[test]
fn the_stubborn_problems_give_their_answers() {
    let mut set = infimum_answers::set("stubborn");
    set.retain(|known| known.answer["verb"] == "roots");
    assert_eq!(set.len(), 5);
    for known in set {
        let problem = infimum_model::read_minibex(&known.bytes()).unwrap();
        let roots = points(&known.answer["roots"]);
        for threads in [1, 2] {
            let answer = RootFinder::new().threads(threads).solve(&problem).unwrap();
            assert_eq!(counts(&answer), (roots.len().min(1), 0), "{}", known.name);
            assert!(roots.iter().all(|root| enclosure(root).is_subset(&answer.roots[0].region)));
        }
    }
}

#[test]
fn poles_are_ruled_out() {
    for (domain, equation) in [
        ("x in [-10, 10]", "tan(x) - 1/cos(x) = 0"),
        ("x in [-7, 7]", "1/x - 1/sin(x) = 0"),
        ("x", "ln(x) + 1/x = 0"),
        ("x in [-5, 5]", "sin(x)/x = 1"),
        ("x in [-3, 3]", "(x^2 - 1)/(x - 1) = 2"),
        ("x in [0, 1]", "1/tan(x) = 1/x"),
    ] {
        assert_eq!(counts(&solve(domain, equation)), (0, 0), "{equation}");
    }
    let sinc = 1.895_494_267_033_981;
    assert_roots("x", "sin(x)/x = 0.5", &[[-sinc], [sinc]]);
    assert_roots("x", "1/x^2 - 1/x = 0", &[[1.0]]);
    assert_roots("x in [0, 5]", "x*ln(x) = 0", &[[1.0]]);
    assert_roots("x in [0, 3]", "1/(x - 1) - 2/(x^2 - 1) = 0.4", &[[1.5]]);
    assert_roots("x in [0, 3]", "1/(x^2 - 2)^2 = 1/(x^2 - 2)", &[[3_f64.sqrt()]]);
    assert_roots("r", "-100 + 230/(1 + r) - 132/(1 + r)^2 = 0", &[[0.1], [0.2]]);
    let dated = "-100 + 50/(1 + r)^(91/365) + 70/(1 + r)^(500/365) - 5/(1 + r)^(800/365) = 0";
    assert_eq!(counts(&solve("r", dated)), (2, 0));
    assert_roots("r in [-0.5, 1]", "(1 - (1 + r)^(-360))/r = 150", &[[0.005_850_253_376_759_662]]);
}

#[test]
fn a_root_beside_a_pole_is_kept() {
    assert_roots("x in [-1, 1]", "1/x^2 - 1e6/x = 0", &[[1e-6]]);
    assert!(holds(&solve("x in [-1, 1]", "1/x^2 - 2^70/x = 0"), &[0.5_f64.powi(70)]));
    // Here the singular point is a root, and in the second case it is one for some y.
    assert_roots("x in [-1, 1]", "x*sqrt(x) = 0", &[[0.0]]);
    assert_roots("x in [-1, 1]; y in [0, 2]", "x^0.3 = 0; y^2 = 2 + x", &[[0.0, SQRT_2]]);
}

#[test]
fn a_search_ends_with_the_roots_beside_a_removable_singularity() {
    for (equation, root) in [
        ("sin(x)/x = 1 - 1e-10", 2.449_489_742_819_92e-5),
        ("sin(x)/x = 1 - 1e-20", 2.449_489_742_783_178e-10),
        ("(1 - cos(x))/x^2 = 0.5 - 1e-10", 4.898_979_485_762_315e-5),
    ] {
        let answer = solve("x in [-1, 1]", equation);
        assert_eq!(answer.limit, None, "{equation}");
        assert!(holds(&answer, &[root]) && holds(&answer, &[-root]), "{equation}: {answer}");
        assert!(answer.roots.iter().all(|x| x.region[0].mag() < 1e-3), "{equation}: {answer}");
    }
}

#[test]
fn two_bodies_have_five_equilibria() {
    let line = [-1.041_608_908_571_06, 0.609_035_110_023_202_4, 1.259_699_832_902_331_5];
    let pull = "x - 0.9*(x + 0.1)/abs(x + 0.1)^3 - 0.1*(x - 0.9)/abs(x - 0.9)^3 = 0";
    assert_roots("x", pull, &line.map(|x| [x]));
    let height = 0.75_f64.sqrt();
    let all = [[line[0], 0.0], [0.4, -height], [0.4, height], [line[1], 0.0], [line[2], 0.0]];
    for (domain, open, close) in
        [("x in [-2, 2]; y in [-2, 2]", "sqrt(", ")^3"), ("x; y", "(", ")^1.5")]
    {
        let [a, b] = ["x + 0.1", "x - 0.9"].map(|x| format!("{open}({x})^2 + y^2{close}"));
        let pulls = format!("x = 0.9*(x + 0.1)/{a} + 0.1*(x - 0.9)/{b}; y = 0.9*y/{a} + 0.1*y/{b}");
        assert_roots(domain, &pulls, &all);
    }
}

#[test]
fn lines_of_poles_are_ruled_out() {
    let double = "1/(x - y)^2 = 1/(x - y)";
    for (other, root) in
        [("x/(x - y)^2 + 1/(y - x)^3 = 1", [2.0, 1.0]), ("1/(x - y) = 3/(x^2 - y^2)", [2.0, 1.0])]
    {
        assert_roots("x in [0.2, 3]; y in [0.2, 3]", &format!("{double}; {other}"), &[root]);
    }
}

#[test]
fn roots_on_irrational_bounds_are_proved() {
    assert_roots(
        "x in [-2*pi, 2*pi]",
        "sin(x) = 0",
        &[-2.0, -1.0, 0.0, 1.0, 2.0].map(|k| [k * PI]),
    );
    assert_roots("x in [-pi/2, pi/2]", "cos(x) = 0", &[[-FRAC_PI_2], [FRAC_PI_2]]);
    assert_roots("x in [-sqrt(2), sqrt(2)]", "x^4 = 4", &[[-SQRT_2], [SQRT_2]]);
    assert_roots("x in [0, 2^(1/3)]", "x^3 = 2", &[[2_f64.cbrt()]]);
    assert_roots("x in [0, atan(2)]", "tan(x) = 2", &[[2_f64.atan()]]);
    assert_roots("x in [0, acos(0.6)]", "sin(x) = 0.8", &[[0.6_f64.acos()]]);
    assert_roots("x in [asin(-0.6), 0]", "3*cos(x) = -4*sin(x)", &[[-0.6_f64.asin()]]);
    assert_roots("x in [0, ln(2)]", "exp(x) = 2", &[[LN_2]]);
    assert_roots("x in [0, pi/4]", "sin(x) = cos(x)", &[[FRAC_PI_4]]);
    assert_roots("x in [1/3, 1]; y in [0, 2]", "3*x = 1; y^2 = 6*x", &[[1.0 / 3.0, SQRT_2]]);
}

/// The bound is 1, and its enclosure also holds the other root of the equation.
#[test]
fn a_root_on_a_bound_does_not_stand_in_for_one_beside_it() {
    assert_roots("x in [0, 1 + 1e15*pi - 1e15*pi]", "(x - 1)*(x - 1.125) = 0", &[[1.0]]);
}

#[test]
fn an_arm_has_the_same_posture_at_both_ends_of_a_joint() {
    let (joints, elbow) = ("a in [-pi, pi]; b in [-pi, pi]", 0.8_f64.atan2(0.6));
    let reach = "cos(a) + cos(a + b) = -1.6; sin(a) + sin(a + b) = -0.8";
    assert_roots(joints, reach, &[[-PI, elbow], [elbow - PI, -elbow], [PI, elbow]]);
    let posed = "2*cos(a) + cos(a + b) = -2 - cos(sqrt(2)); 2*sin(a) + sin(a + b) = -sin(sqrt(2))";
    assert_eq!(counts(&solve(joints, posed)), (3, 0));
    let hand = "cos(a) + cos(a + b) + cos(a + b + c)/2 = -1.6; \
                sin(a) + sin(a + b) + sin(a + b + c)/2 = -0.3; a + b + c = pi/2";
    assert_roots(&format!("{joints}; c in [-pi, pi]"), hand, &[[PI, elbow, -FRAC_PI_2 - elbow]]);
    // The target is missed by less than rounding, so only one of -π and π has a root beside it.
    let missed = solve(joints, "cos(a) + cos(a + b) = -1.6; sin(a) + sin(a + b) = -0.8 + 1e-30");
    assert_eq!((counts(&missed), causes(&missed)), ((1, 2), vec![Cause::Edge; 2]));
}

#[test]
fn roots_at_the_edge_of_a_domain_are_proved() {
    assert_roots("x", "sqrt(x) = x", &[[0.0], [1.0]]);
    assert_roots("x", "sqrt(2 - x^2) = 0", &[[-SQRT_2], [SQRT_2]]);
    assert_roots("x", "sqrt(3*x - 1) + x = 1/3", &[[1.0 / 3.0]]);
    assert_roots("x in [1, 7]", "sqrt(sin(x)) = 0", &[[PI], [2.0 * PI]]);
    assert_roots("x", "acos(x) = pi", &[[-1.0]]);
    assert_roots("x", "asin(x) = pi/2", &[[1.0]]);
    assert_roots("x in [0, 3]", "acosh(x) = 0", &[[1.0]]);
    assert_roots("x", "acos(x) = x*sqrt(1 - x^2)", &[[1.0]]);
    assert_roots("x", "asin(x) + pi/2 + sqrt(1 - x^2) = 0", &[[-1.0]]);
    assert_roots("x", "(2 - x^2)^1.5 = 0", &[[-SQRT_2], [SQRT_2]]);
    assert_roots("x", "x^1.5 = 0", &[[0.0]]);
    assert_roots("x", "(x - 0.1)^(1/3) + x = 0.1", &[[0.1]]);
    assert_roots("x", "sqrt(x - 1) = 1e-10", &[[1.0]]);
    let chain = "x(1) = 0; for i=2:9; x(i) + sqrt(x(i-1)) = 0; end; x(1) <= 1";
    assert_roots("x[9] in [0, 1]", chain, &[[0.0; 9]]);
    let ends = [[-FRAC_1_SQRT_2; 2], [FRAC_1_SQRT_2; 2]];
    assert_roots("x; y", "sqrt(1 - x^2 - y^2) = 0; x = y", &ends);
    for flaw in ["sqrt(x)", "x^1.5 + x", "abs(x) + 2*x"] {
        let both = format!("{flaw} + y^2 = 2; y^2 - x = 2");
        assert_roots("x in [-1, 1]; y in [0, 2]", &both, &[[0.0, SQRT_2]]);
    }
}

#[test]
fn what_only_seems_a_root_at_an_edge_is_not_claimed() {
    for (domain, constraints) in [
        // The root of the smooth continuation is on the wrong side.
        ("x in [0, 2]", "sqrt(x - 1) + x = 1 - 1e-30"),
        ("x in [0, 2]", "acos(x) + 1e-30 = 0"),
        ("x in [0, 2]", "(x - 0.1)^1.5 + x = 0.1 - 1e-30"),
        // A formula is undefined at the point, or an inequality excludes it.
        ("x in [3, pi]", "sin(x) + 0*sqrt(sin(x) - 1e-30) = 0"),
        ("x in [3, pi]", "sin(x) = 0; 1/sin(x) >= 0"),
        ("x in [0, 2]", "x^2 = 2; (x^2 - 2)^2/(x^2 - 2) <= 0"),
        ("x in [0, pi/4]", "sin(x) = cos(x); 0*sqrt(sin(x) - cos(x) - 1e-30) <= 0"),
        ("x in [3, pi]", "sin(x) = 0; x < pi"),
        ("x", "sqrt(x) + x = 0; x > 0"),
        ("x in [3, pi]", "sin(x) = -1e-30"),
        ("x in [1e-320, 1]", "sqrt(x) + x = 0"),
        // There are several roots.
        ("x in [0, 2]", "x - 1 = 1e-30*sign(x - 1)"),
        ("x in [0, 2]", "abs(x - 1) = 1e-30"),
        ("x in [0, 2]", "sqrt(x - 1)*(x - 1 - 1e-30) = 0"),
        ("x in [0, 2]", "(x - 1)^1.5 = 1e-20*(x - 1)"),
        // One equation too many fails by very little.
        ("x in [0, 2]", "x^2 = 2; x^4 = 4 + 1e-30"),
    ] {
        assert_eq!(counts(&solve(domain, constraints)).0, 0, "{constraints}");
    }
    assert!(holds(&solve("x in [0, 2]", "abs(x - 1) = 1e-30"), &[1.0]));
}

#[test]
fn terms_that_cancel_far_out_are_eliminated() {
    let hyperbola = |rest: &str| format!("x^2 - y^2 = 1; x - y = {rest}");
    assert_roots("x in [-1e20, 1e20]; y in [-1e20, 1e20]", &hyperbola("0.5"), &[[1.25, 0.75]]);
    assert_roots("x; y", &hyperbola("pi"), &[[(PI + 1.0 / PI) / 2.0, (1.0 / PI - PI) / 2.0]]);
    assert_roots("x; y", &hyperbola("1e-17"), &[[5e16, 5e16]]);
    assert_eq!(counts(&solve("x; y", &hyperbola("0"))), (0, 0));
    assert_eq!(counts(&solve("x", "sqrt(x^2 + x) - x = 0.5")), (0, 0));
    assert_roots("x; y", "x^3 - y^3 = 7; x - y = 1", &[[-1.0, -2.0], [2.0, 1.0]]);
    assert_roots("x; y", "x^2 - 2*x*y + y^2 + x = 3; x^2 - 2*x*y + y^2 + y = 1", &[[-1.0, -3.0]]);
    let cubic = solve("x; y; z", "x + y + z = 6; x*y + y*z + x*z = 11; x*y*z = 6");
    assert!(counts(&cubic) == (6, 0) && holds(&cubic, &[3.0, 1.0, 2.0]));
    let y = -(0.5_f64.exp_m1().ln());
    assert_roots("x; y", "exp(x) - exp(y) = 1; x - y = 0.5", &[[y + 0.5, y]]);
    let delays = "sqrt((x - 10)^2 + y^2) - sqrt(x^2 + y^2) = 3; \
                  sqrt(x^2 + (y - 10)^2) - sqrt(x^2 + y^2) = 2";
    assert_roots("x; y", delays, &[[3.078_434_055_201_201, 3.818_956_036_800_800_6]]);
    let beacons = "x^2 + y^2 = 25; (x - 6)^2 + y^2 = 25; x^2 + (y - 8)^2 = 25";
    assert_roots("x; y", beacons, &[[3.0, 4.0]]);
}

#[test]
fn what_cannot_be_settled_far_out_reaches_infinity() {
    // The two angles drift apart, so there are roots, but none below 10⁹⁵.
    let answer = solve("x in [0, oo]", "sin(x/999)^2 + cos(x/999 + x/1e99)^2 = 1.001");
    assert_eq!(causes(&answer), [Cause::UnboundedVariables]);
    assert!(answer.limit.is_none() && holds(&answer, &[1e300]) && !holds(&answer, &[999.0]));
}

#[test]
fn an_undecided_box_says_why() {
    for (domain, constraints, cause) in [
        ("x", "(x - 1)^2 = 0", Cause::MultipleRoot),
        ("x in [0, 2]", "1/(x^2 - 2) - 1/(x^4 - 4)*4 + 1 = 0.75", Cause::Pole),
        ("x in [0.1, 1]", "x = 0.1 - 1e-30", Cause::Edge),
        ("x in [0, 2]", "sqrt(x - 1)*(x - 1 - 1e-30) = 0", Cause::Edge),
        ("x in [0, 2]", "abs(x - 1) = 1e-30", Cause::Kink),
        ("x in [-2, 2]; y in [-2, 2]", "x*y = 0", Cause::Curve),
        ("x in [-2, 2]; y in [-2, 2]", "x^2 + y^2 = 1; 2*x^2 = 2 - 2*y^2", Cause::Curve),
        ("x in [0, 2]", "x^2 = 2; x^4 = 4 + 1e-30", Cause::Overdetermined),
        // Simple roots, too near a singular point for a proof.
        ("x", "1/(x - 1) = 1e14", Cause::Rounding),
        ("x in [2e-4, 3e-4]", "sin(x)/x = 1 - 1e-8", Cause::Rounding),
        ("x", "x^3 - 3*x^2 + 3*x - 1 = 0", Cause::MultipleRoot),
        ("x; y", "(x - y)^2 = 0; x + y = 0.1", Cause::MultipleRoot),
        ("x; y", "x^2 + y^2 = 0", Cause::MultipleRoot),
        ("x in [0, 1e-20]; y in [0, 1e-20]", "x = y", Cause::Curve),
    ] {
        assert_eq!(causes(&solve(domain, constraints)), [cause], "{constraints}");
    }
    let problem = read("variables x in [0, 99]; constraints sin(x) = 0.5; end");
    let stopped = RootFinder::new().max_boxes(3).solve(&problem).unwrap();
    assert!(causes(&stopped).contains(&Cause::Unfinished));
    let text = solve("x; y", "x = y").to_string();
    assert!(
        text.contains("(undecided: probably a curve") && text.contains("`infimum pave`"),
        "{text}"
    );
}
