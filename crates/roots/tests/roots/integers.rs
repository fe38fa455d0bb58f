//! Integer variables, alone and with real ones.

use crate::{assert_roots, causes, counts, holds, read, solve};
use infimum_roots::{Cause, Limit, RootFinder};
use infimum_testkit::Rng;
use std::f64::consts::PI;

const BOTH: &str = "integer(x); integer(y)";

#[test]
fn whole_roots_are_listed() {
    let count = |domain, equations| counts(&solve(domain, &format!("{equations}; {BOTH}")));
    assert_eq!(count("x; y", "x^2 + y^2 = 25"), (12, 0));
    assert_eq!(count("x; y", "2*x + 4*y = 1"), (0, 0));
    assert_eq!(count("x; y", "x + y = 5; x - y = 1; x*y = 6"), (1, 0));
    assert_eq!(count("x in [0, 99]; y in [0, 99]", "0.3*x + 0.5*y = 10"), (7, 0));
    assert_eq!(count("x in [1, 99]; y in [1, 99]", "1/x + 1/y = 1/6; x <= y"), (5, 0));
    assert_eq!(count("x in [1, 9]; y in [1, 9]", "x^y = y^x; x < y"), (1, 0));
    assert_eq!(count("x in [-1e9, 1e9]; y in [-1e9, 1e9]", "1234567*x + 7654321*y = 1"), (262, 0));
    assert_eq!(count("x in [0.5, 0.5]; y", "x + y = 1.5"), (0, 0));
    assert_eq!(count("x in [1 + 1e-30, 3]; y in [0, 0]", "x*y = 0"), (2, 0));
    assert_eq!(count("x in [0, 9]; y in [0, 0]", "sin(x*pi) = y"), (10, 0));
    assert_eq!(count("x in [0, 9]; y in [0, 9]", "x + y = 3 + 1e-30"), (0, 0));
    let mut pell = vec![[1.0, 0.0]];
    (0..6).for_each(|i| {
        pell.push([3.0 * pell[i][0] + 4.0 * pell[i][1], 2.0 * pell[i][0] + 3.0 * pell[i][1]])
    });
    assert_roots("x in [0, 1e5]; y in [0, 1e5]", &format!("x^2 - 2*y^2 = 1; {BOTH}"), &pell);
}

#[test]
fn large_values_are_exact_or_undecided() {
    assert_roots("x in [0, oo]", "x^2 = 94906267^2; integer(x)", &[[94_906_267.0]]);
    assert_eq!(counts(&solve("x", "x^2 = 94906267^2 + 1; integer(x)")), (0, 0));
    assert_eq!(counts(&solve("x", "x = 2^53 - 1; integer(x)")), (1, 0));
    assert_eq!(counts(&solve("x", "x = 2^53 + 0.5; integer(x)")), (0, 0));
    for value in ["2^53 + 1", "-2^70 - 1"] {
        let answer = solve("x", &format!("x = {value}; integer(x)"));
        assert_eq!((counts(&answer), causes(&answer)), ((0, 1), vec![Cause::Rounding]));
    }
}

#[test]
fn endless_ranges_lose_no_root() {
    let problem = read(&format!("variables x; y; constraints 3*x + 5*y = 1; {BOTH}; end"));
    let answer = RootFinder::new().max_boxes(300).solve(&problem).unwrap();
    assert!(answer.limit == Some(Limit::Boxes) && answer.roots.iter().any(|root| root.unique));
    assert!((-500..500).map(f64::from).all(|k| holds(&answer, &[2.0 + 5.0 * k, -1.0 - 3.0 * k])));
}

#[test]
fn fixed_integers_leave_a_real_system() {
    let turns = [-2.0, -1.0, 0.0, 1.0, 2.0].map(|k| [k * PI, k]);
    assert_roots("x in [-2*pi, 2*pi]; k", "x = k*pi; integer(k)", &turns);
    let tenths: Vec<_> = (0..10).map(f64::from).map(|k| [(k / 10.0).asin(), k]).collect();
    assert_roots("x in [0, 1.5]; k", "sin(x) = k/10; integer(k)", &tenths);
    let roots = [[5_f64.sqrt(), 2.0, 3.0], [7_f64.sqrt(), 1.0, 6.0]];
    let sums = "z^2 = x + y; x*y = 6; x <= y; integer(x); integer(y)";
    assert_roots("z in [0, 9]; x in [0, 9]; y in [0, 9]", sums, &roots);
    assert_roots("x; k in [1, 2]", "sqrt(x - k) = 0; integer(k)", &[[1.0, 1.0], [2.0, 2.0]]);
    let doubles = solve("x in [0, 2]; k in [1e9, 1e9 + 2]", "k*(x^2 - 2*x + 1) = 0; integer(k)");
    assert_eq!(causes(&doubles), [Cause::MultipleRoot; 3]);
    let line = solve("x in [0, 3]; k in [0, 1]", "k*(x - 1) = 0; integer(k)");
    assert_eq!((counts(&line), causes(&line)), ((1, 1), vec![Cause::Curve]));
}

#[test]
fn random_equations_agree_with_enumeration() {
    let (mut random, mut total) = (Rng::with_seed(12), 0);
    for round in 0..120 {
        // Half of them are linear, so that divisibility decides.
        let mut c = [(); 7].map(|()| random.i32(-9..10));
        c[..3].iter_mut().for_each(|weight| *weight *= round % 2);
        let [a, b, d, e, f, g, h] = c;
        let value = |[x, y, z]: [i32; 3]| a * x * x + b * x * y + d * z * z + e * x + f * y + g * z;
        let text = format!(
            "({a})*x^2 + ({b})*x*y + ({d})*z^2 + ({e})*x + ({f})*y + ({g})*z = {h}; {BOTH}; integer(z)"
        );
        let grid =
            (-7..=9).flat_map(|x| (-20..=4).flat_map(move |y| (-1..=2).map(move |z| [x, y, z])));
        let roots: Vec<_> = grid.filter(|&p| value(p) == h).map(|p| p.map(f64::from)).collect();
        assert_roots("x in [-7.5, 9]; y in [-20, 4.2]; z in [-1, 2]", &text, &roots);
        total += roots.len();
    }
    assert!(total > 1000, "{total}");
}
