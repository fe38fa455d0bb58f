//! Bounds that are inexact, equal, uneven, huge or missing.

use crate::{assert_disjoint, is_covered, is_inner, pave, read};
use infimum_expr::Problem;
use infimum_interval::Interval;
use infimum_pave::{Limit, Paver};
use std::f64::consts::PI;

#[test]
fn decimal_bounds_cost_only_slivers() {
    // The binary64 numbers 0.1 and 0.7 lie within the exact bounds, and their neighbours do not.
    let (inside, ends) = (Interval::new(0.1, 0.7), [0.1_f64.next_down(), 0.4, 0.7_f64.next_up()]);
    for (constraint, area) in [("x <= 9", 0.36), ("x <= 0.5", 0.24)] {
        for width in [0.1, 1.0] {
            let paving = pave("x in [0.1, 0.7]; y in [0.1, 0.7]", constraint, width);
            assert!(paving.volume.contains(area) && paving.volume.width() < 1e-14, "{paving}");
            assert!(paving.inner().flatten().all(|side| side.is_subset(inside)));
            for point in ends.iter().flat_map(|&x| ends.map(|y| [x, y])) {
                assert_eq!(is_covered(&paving, &point), area == 0.36 || point[0] < 0.5);
            }
            assert_disjoint(&paving);
        }
    }
    let five = Paver::new().solve(&read("x[5] in [0.1, 0.7]", "x(1) <= 9")).unwrap();
    assert!(five.volume.contains(0.07776) && five.volume.width() < 1e-14, "{five}");
    assert!(five.limit.is_none() && five.boxes < 10);
    let cube = pave("x[3] in [-pi, pi]", "sin(x(1)) <= 2", 0.5);
    assert!(cube.inner().len() == 1 && cube.volume.width() < 1e-11, "{cube}");
}

#[test]
fn inner_boxes_keep_within_each_value_of_an_uncertain_bound() {
    let solve = |is_integer: bool, ends: &[(f64, f64)]| {
        let mut problem = Problem::new();
        let nodes: Vec<_> =
            ends.iter().map(|&(lo, hi)| problem.graph_mut().range(Interval::new(lo, hi))).collect();
        problem.add_variable("x", nodes.first().copied(), nodes.last().copied()).unwrap();
        if is_integer {
            problem.set_integer(0);
        }
        Paver::new().x_tol(0.25).solve(&problem).unwrap()
    };
    let ends = [(0.0, 1.5), (4.5, 6.0)];
    let is_near = |volume: Interval, lo: f64, hi: f64| {
        Interval::new(lo, hi).is_subset(volume) && volume.width() < hi - lo + 1e-12
    };
    assert!(is_near(solve(false, &ends).volume, 3.0, 6.0));
    assert_eq!(solve(true, &ends).volume, Interval::new(3.0, 7.0));
    // Equal bounds that are an interval constant fix nothing.
    let equal = solve(false, &ends[..1]);
    assert!(equal.free_variables().count() == 1 && is_near(equal.volume, 0.0, 1.5));
}

#[test]
fn equal_bounds_fix_a_variable_at_their_exact_value() {
    let solve = |value: &str, constraints: &str| {
        pave(&format!("x in [-1, 1]; z in [{value}, {value}]"), constraints, 0.01)
    };
    for value in ["cos(pi/2)", "sqrt(2) - 1.4142", "1e-320", "0.1", "0"] {
        let volume = solve(value, "x <= 0.5 + z*0").volume;
        assert!(volume.contains(1.5) && volume.width() < 1e-12, "{value}: {volume}");
    }
    assert_eq!(solve("0.1", "z <= 0.1").volume, Interval::point(2.0));
    assert!(solve("0.1", "z < 0.1").hull.is_none());
    assert!(solve("0.1", "x/(z - 0.1) <= 1").inner().next().is_none());
    assert!(solve("0.1", "0*ln(z - 0.1) + x <= 9").inner().next().is_none());
    // A power of a real variable needs a base that is not negative, whatever its value.
    let power = solve("2", "x^z <= 9");
    assert!(is_inner(&power, &[0.5, 2.0]) && !is_covered(&power, &[-0.5, 2.0]));
}

#[test]
fn a_small_variable_is_cut_at_coarse_widths_too() {
    for width in [0.1, 0.04, 0.039] {
        let constraint = "(x - 0.5)^2 + (1e6*y - 0.5)^2 <= 0.1";
        let volume = pave("x in [0, 1]; y in [0, 1e-6]", constraint, width).volume * 1e7;
        assert!(volume.contains(PI) && volume.width() < 15.0 * width, "{width}: {volume}");
    }
}

#[test]
fn the_window_is_short_and_meets_the_boundary() {
    let solve = |variables, constraint| {
        let paver = Paver::new().x_tol(0.1).max_boxes(100_000);
        let paving = paver.solve(&read(variables, constraint)).unwrap();
        assert_eq!(paving.limit, Some(Limit::Unbounded), "{constraint}");
        paving
    };
    assert_eq!(solve("x in [-100, oo]; y in [-2, 2]", "y <= sin(x)").window[0].hi(), 10.0);
    assert_eq!(solve("x in [1e4, oo]; y in [-2, 2]", "y <= sin(x)").window[0].hi(), 10_010.0);
    for constraint in ["y = x + 1000", "x - y >= 100", "x - y <= 100", "y = x + 1e9"] {
        let by_default = Paver::new().solve(&read("x; y", constraint)).unwrap();
        for (paving, least) in [(solve("x; y", constraint), 100), (by_default, 20)] {
            let fine = paving.boundary().filter(|one| one.sides().iter().all(|x| x.width() < 2.0));
            assert!(fine.count() > least, "{constraint}: {paving}");
        }
    }
}

#[test]
fn bounds_at_which_a_formula_overflows_are_tightened() {
    let problem = read("x in [-1e300, 1e300]; y in [-1e300, 1e300]", "x^2 + x*y + y^2 <= 1");
    let volume = Paver::new().solve(&problem).unwrap().volume;
    assert!(volume.contains(2.0 * PI / 3_f64.sqrt()) && volume.width() < 0.02, "{volume}");
}
