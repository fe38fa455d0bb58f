//! Roots that move with interval constants.

use crate::{causes, counts, read};
use infimum_roots::{Cause, RootFinder, Roots};
use infimum_testkit::Rng;
use std::f64::consts::{FRAC_PI_6, PI, SQRT_2};

fn solve(constants: &str, variables: &str, constraints: &str) -> Roots {
    let text =
        format!("constants {constants}; variables {variables}; constraints {constraints}; end");
    RootFinder::new().max_boxes(400_000).solve(&read(&text)).unwrap()
}

/// Each box is unique, and its first side is one of the `ranges` to within 10⁻⁸.
#[track_caller]
fn assert_ranges(answer: &Roots, ranges: &[[f64; 2]]) {
    assert_eq!(counts(answer), (ranges.len(), 0), "{answer}");
    for (root, [lo, hi]) in answer.roots.iter().zip(ranges) {
        let gaps = [lo - root.region[0].lo(), root.region[0].hi() - hi];
        assert!(gaps.iter().all(|gap| (-1e-14..1e-8).contains(gap)), "{answer}");
    }
}

#[test]
fn each_branch_gets_one_tight_box() {
    assert_ranges(&solve("g in [1, 2]", "x", "x^2 = g"), &[[-SQRT_2, -1.0], [1.0, SQRT_2]]);
    assert_ranges(&solve("g in [1e-6, 1e6]", "x in [0, oo]", "x^2 = g"), &[[1e-3, 1e3]]);
    assert_ranges(
        &solve("g in [1, 1.000001]", "x in [0, 2]", "x^2 = g"),
        &[[1.0, 1.000_000_499_999_875]],
    );
    assert_ranges(&solve("g in [0, 1]", "x", "x = g*(1 - g)"), &[[0.0, 0.25]]);
    assert_ranges(&solve("g in [1, 2]", "x; y", "x^2 - y^2 = g; x - y = 0.5"), &[[1.25, 2.25]]);
    assert_ranges(&solve("g in [1, 2]", "x in [-0.5, 3]", "1/x^2 = g/x"), &[[0.5, 1.0]]);
    assert_ranges(&solve("g in [1, 2]", "x in [0, 1]", "sqrt(x) + g*x = 0"), &[[0.0, 0.0]]);
    let waves = [-1.0, 0.0, 1.0].map(|k| [k * PI - FRAC_PI_6, k * PI + FRAC_PI_6]);
    assert_ranges(&solve("g in [-0.5, 0.5]", "x in [-4, 4]", "sin(x) = g"), &waves);
    let kepler = solve("e in [0.1, 0.6]; m in [1, 2]", "x", "x - e*sin(x) = m");
    assert_ranges(&kepler, &[[1.088_597_752_397_893_6, 2.403_657_147_257_398]]);
    let ray = solve("g in [1, 2]; h in [0.5, 0.75]", "x in [0, 9]; y", "x^2 + y^2 = g; y = h*x");
    assert_ranges(&ray, &[[0.8, 1.6_f64.sqrt()]]);
    let pull = "x = (1 - m)*(x + m)/abs(x + m)^3 + m*(x - 1 + m)/abs(x - 1 + m)^3";
    assert_eq!(counts(&solve("m in [0.01, 0.02]", "x in [-2, 2]", pull)), (3, 0));
    let each = solve("g in [1, 4]", "x in [0, 9]; k in [1, 2]", "x^2 = g*k; integer(k)");
    assert_ranges(&each, &[[1.0, 2.0], [SQRT_2, 2.0 * SQRT_2]]);
    assert!(each.to_string().contains("exactly one root for each value of the constants"));
}

#[test]
fn a_box_is_unique_only_if_it_is_for_every_value() {
    for (constant, variable, constraints) in [
        ("g in [-1, 1]", "x", "x^2 = g"),
        ("g in [-1, 1]", "x", "x^3 - x = g"),
        ("g in [1, 9]", "x in [0, 2]", "x^2 = g"),
        ("g in [1, 9]", "x", "x = g; x <= 5"),
        ("g in [-1, 1]", "x", "x = sqrt(g)"),
        ("g in [0, 1]", "x", "(x - g)*(x - g - 0.5) = 0"),
        ("g in [0, 1]", "x in [-1, 2]", "(x - g)*(x - g - 0.5)^2 = 0"),
    ] {
        let answer = solve(constant, variable, constraints);
        assert_eq!(causes(&answer), [Cause::IntervalConstant], "{constraints}");
        assert_eq!(answer.roots.len(), 1, "{constraints}");
    }
}

/// `Π (x - aᵢ - bᵢ g) = 0` has the roots `aᵢ + bᵢ g`, which may cross or leave the domain.
#[test]
fn random_branches_are_enclosed_and_counted() {
    let (mut random, mut proved) = (Rng::with_seed(11), 0);
    for _ in 0..40 {
        let mut eighths = |most: i32| f64::from(random.i32(-most..=most)) / 8.0;
        let lines = [(); 3].map(|()| (eighths(36), eighths(4)));
        let product = lines.map(|(a, b)| format!("(x - ({a}) - ({b})*g)")).join("*");
        let answer = solve("g in [0, 1]", "x in [-4, 4]", &format!("{product} = 0"));
        proved += counts(&answer).0;
        for g in (0..=16).map(|step| f64::from(step) / 16.0) {
            let mut roots = lines.map(|(a, b)| a + b * g).to_vec();
            roots.retain(|root| root.abs() <= 4.0);
            roots.sort_by(f64::total_cmp);
            roots.dedup();
            assert!(roots.iter().all(|&root| crate::holds(&answer, &[root])), "{product}");
            for found in answer.roots.iter().filter(|found| found.unique) {
                let inside = roots.iter().filter(|&&root| found.region[0].contains(root));
                assert_eq!(inside.count(), 1, "{product} at {g}: {answer}");
            }
        }
    }
    assert!(proved > 60, "{proved}");
}
