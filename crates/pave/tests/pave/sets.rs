//! Sets whose volumes and points are known.

use crate::{assert_disjoint, is_covered, is_inner, pave, read};
use infimum_expr::Problem;
use infimum_interval::{Interval, Number};
use infimum_pave::{Limit, PaveError, Paver};
use std::f64::consts::{LN_2, PI};

const SQUARE: &str = "x in [-2, 2]; y in [-2, 2]";

#[test]
fn known_areas_are_enclosed_tightly() {
    // Each with the length of its boundary.
    for (constraints, area, length) in [
        ("x^2 + y^2 <= 1", PI, 6.3),
        ("1 < x^2 + y^2; x^2 + y^2 < 2.25", 1.25 * PI, 16.0),
        ("x^2 + x*y + y^2 <= 1", 2.0 * PI / 3_f64.sqrt(), 7.2),
        ("(x^2 + y^2)^2 <= 2*(x^2 - y^2)", 2.0, 7.5),
        ("abs(x - y) <= 1; (x + y)^2 <= 1", 2.0, 5.7),
        ("abs(x - y) >= 1", 9.0, 8.5),
        ("max(abs(x + y), abs(x - y)) <= 1", 2.0, 5.7),
        ("max(x^2 + y^2, 4*abs(x)) >= 4", 8.0 + 8.0 - 2.0 * 3_f64.sqrt() - 4.0 * PI / 3.0, 12.0),
        ("min(x + y, x - y) >= 0", 4.0, 5.7),
        ("min((x - 1)^2 + y^2, (x + 1)^2 + y^2) <= 0.25", PI / 2.0, 6.3),
        ("sqrt(1 - x^2 - y^2) >= 0", PI, 6.3),
        ("ln(x*y) <= 0", 2.0 + 4.0 * LN_2, 13.0),
        ("floor(x + y) <= 0", 11.5, 4.3),
        ("1/(x + y) <= 1", 12.5, 10.0),
    ] {
        let paving = pave(SQUARE, constraints, 0.01);
        let volume = paving.volume;
        assert!(volume.contains(area) && volume.width() < 0.01 * length, "{constraints}: {volume}");
        assert_disjoint(&paving);
    }
}

#[test]
fn both_contractions_leave_only_the_boundary_of_a_slab() {
    let paving = pave("x in [-100, 100]", "exp(x) in [1, 2]", 1.0);
    assert!(paving.volume.contains(LN_2) && paving.volume.width() < 1e-14 && paving.boxes < 10);
}

#[test]
fn repeated_variables_give_a_thin_boundary() {
    // The natural extension overestimates by some 200 widths of a box.
    let paving = pave(SQUARE, "(x + 7)*(x + 7.5) - 14.5*x + (y + 7)*(y + 8) - 15*y <= 109.5", 0.01);
    assert!(paving.volume.contains(PI) && paving.volume.width() < 0.04, "{}", paving.volume);
}

#[test]
fn no_inner_box_holds_a_point_that_fails() {
    for (constraint, failing, near) in [
        ("x < 1", 1.0, 0.999),
        ("-x > -1", 1.0, 0.999),
        ("abs(x) < 1", -1.0, -0.999),
        ("x^2 < 1", 1.0, 0.999),
        ("x^2 <= 2", 2_f64.sqrt(), 1.414),
        // The binary64 number is above one tenth.
        ("x <= 0.1", 0.1, 0.099),
        ("x >= 0.3", 0.3, 0.301),
        // A jump, where the face of the violating part fails.
        ("floor(x) <= 0.5", 1.0, 0.999),
        ("ceil(x) >= 0.5", 0.0, 0.001),
        ("sign(x) >= 0.5", 0.0, 0.001),
        // Points where the formula is undefined, though its values are all allowed.
        ("1/x^2 >= 0", 0.0, 0.001),
        ("0*ln(x) <= 1", 0.0, 0.001),
        ("sqrt(abs(x) - 1) <= 0.5", 0.0, 1.001),
        ("min(x, sqrt(x)) <= 1", -1.0, 0.001),
    ] {
        let paving = pave("x in [-2, 2]", constraint, 1e-4);
        assert!(!is_inner(&paving, &[failing]) && is_inner(&paving, &[near]), "{constraint}");
    }
    // The mean value form does not hold across a jump.
    let steps = pave("x in [-2, 2]", "floor(x) - 0.125*x <= 0.5", 1e-4);
    assert!(steps.volume.contains(3.0) && steps.volume.width() < 1e-3);
    assert!(is_inner(&pave("x in [-2, 2]", "x <= 1", 0.1), &[1.0]));
}

#[test]
fn inner_boxes_keep_within_the_exact_bounds_and_the_cover_reaches_them() {
    let paving = pave("x in [0.1, 0.3]; y in [-pi, pi]", "x + y <= 10", 0.05);
    let inside = [Interval::new(0.1, 0.3), Interval::new(-PI, PI)];
    assert!(paving.inner().all(|sides| sides.iter().zip(inside).all(|(a, b)| a.is_subset(b))));
    assert!(is_covered(&paving, &[0.1_f64.next_down(), PI.next_up()]));
    assert!(paving.volume.contains(0.4 * PI) && paving.volume.width() < 0.01);
}

#[test]
fn an_interval_constant_gives_what_holds_for_each_value() {
    for constraint in ["x <= [1, 2]", "abs(x) - [1, 2] <= 0", "x^2 <= [1, 4]", "x*[0.5, 1] <= 1"] {
        let paving = pave("x in [0, 3]", constraint, 0.01);
        assert!(is_covered(&paving, &[2.0]) && !is_covered(&paving, &[2.02]), "{constraint}");
        assert!(
            is_inner(&paving, &[0.98]) && !is_inner(&paving, &[1.0_f64.next_up()]),
            "{constraint}"
        );
    }
}

#[test]
fn an_empty_set_has_no_box() {
    for constraints in
        ["x^2 + y^2 <= -1", "x^2 < 0", "x > 2", "x < 0; x > 0", "sqrt(-1 - x^2) <= 1", "1 <= 0"]
    {
        let paving = pave(SQUARE, constraints, 0.1);
        assert_eq!((paving.hull.is_none(), paving.volume), (true, Interval::ZERO), "{constraints}");
        assert!(paving.to_string().contains("empty (proved)"));
    }
    assert!(is_covered(&pave(SQUARE, "x^2 + y^2 <= 0", 0.1), &[0.0, 0.0]));
    assert!(is_covered(&pave(SQUARE, "x >= 2; x > 1", 0.1), &[2.0, 0.0]));
    assert!(pave("x in [0.2, 0.8]", "integer(x)", 0.1).hull.is_none());
}

#[test]
fn with_no_constraint_the_domain_is_one_inner_box() {
    let problem = Problem::minimize([0.0..=2.0, 1.0..=4.0], |x| x[0].ln()).unwrap();
    let paving = Paver::new().solve(&problem).unwrap();
    assert_eq!((paving.inner().len(), paving.boundary().len()), (1, 0));
    assert_eq!(paving.volume, Interval::point(6.0));
    assert_eq!(paving.notes(), ["a paving ignores the objective"]);
}

#[test]
fn integers_are_counted_and_fixed_variables_are_left_out() {
    // Gauss's circle problem, in which twelve points lie on the circle.
    let lattice = pave("m; n", "integer(m); integer(n); m^2 + n^2 <= 100", 0.5);
    assert_eq!((lattice.volume, lattice.boundary().len()), (Interval::point(317.0), 0));
    assert_eq!(lattice.components().len(), 1);
    let triples =
        pave("m in [1, 20]; n in [1, 20]", "integer(m); integer(n); m^2 + n^2 = 325", 0.5);
    assert_eq!(triples.volume, Interval::point(6.0));
    let mixed = pave("x in [0, 9]; n in [0.5, 3.5]", "integer(n); x <= n^2", 0.01).volume;
    assert!(mixed.contains(14.0) && mixed.width() < 1e-9);
    let slice = pave("x; r in [0.3, 0.3]; y", "x^2 + y^2 <= r", 0.01);
    assert!(slice.volume.contains(0.3 * PI) && slice.volume.width() < 0.03);
    assert!(slice.inner().all(|sides| sides[1] == "0.3".parse().unwrap()));
}

#[test]
fn free_variables_are_bounded_where_the_set_is() {
    for (constraint, area) in [
        ("(x - 1e6)^2 + (y + 3)^2 <= 1", PI),
        ("x^2 + x*y + y^2 <= 1", 2.0 * PI / 3_f64.sqrt()),
        ("(x^2 + y^2)^2 <= 2*(x^2 - y^2)", 2.0),
    ] {
        let volume = pave("x; y", constraint, 0.01).volume;
        assert!(volume.contains(area) && volume.width() < 0.1, "{constraint}: {volume}");
    }
    // The domain of an objective bounds nothing.
    let text = b"variables x; y; minimize ln(x); constraints x^2 + x*y + y^2 <= 1; end";
    let paving = Paver::new().solve(&infimum_model::read_minibex(text).unwrap()).unwrap();
    assert!(is_inner(&paving, &[-0.5, 0.0]));
    let outside = pave("x; y", "x^2 + y^2 >= 1", 0.01);
    assert!(is_inner(&outside, &[1e300, -1e300]) && outside.volume.lo() > 1e300);
}

#[test]
fn an_unbounded_boundary_is_refined_near_the_origin() {
    for paver in [Paver::new(), Paver::new().x_tol(0.1)] {
        let paving = paver.solve(&read("x; y in [0, oo]", "y >= x^3 - x")).unwrap();
        assert_eq!(paving.limit, Some(Limit::Unbounded));
        assert!(paving.notes()[0].contains("give bounds for `x`, `y`"));
        assert!(is_covered(&paving, &[1e50, 1e200]) && is_covered(&paving, &[-1e300, 0.0]));
        assert!(is_inner(&paving, &[2.0, 8.0]) && !is_covered(&paving, &[2.0, 4.0]));
    }
}

#[test]
fn the_default_width_follows_the_size_of_the_set_in_each_variable() {
    for (variables, constraint, volume, gap) in [
        ("x in [-1e9, 1e9]; y in [-1e9, 1e9]", "(x/1e6)^2 + (y/1e-6)^2 + 1e-9*x*y <= 1", PI, 0.02),
        (
            "x in [0, 1000]; y in [0, 1000]",
            "abs(x + y - 700) <= 1e-3; abs(x - y) <= 1e-3",
            2e-6,
            0.02,
        ),
        ("x in [-5, 5]", "sin(x) >= 0.5", 5.0 - PI / 2.0, 1e-8),
        ("x[3] in [-9, 9]", "x'*x <= 1", 4.0 * PI / 3.0, 0.1),
    ] {
        let paving = Paver::new().solve(&read(variables, constraint)).unwrap();
        let found = paving.volume;
        assert!(found.contains(volume) && found.width() < gap * volume, "{constraint}: {found}");
        assert!(paving.limit.is_none() && paving.boxes < 500_000);
    }
    let many = Paver::new().solve(&read("x[20] in [-1, 1]", "x'*x <= 1")).unwrap();
    assert!(many.limit.is_none() && many.volume.contains(PI.powi(10) / 3_628_800.0));
}

#[test]
fn a_variable_of_a_far_smaller_scale_is_cut_if_it_matters() {
    let variables = "x in [-1e6, 1e6]; y in [-1e-6, 1e-6]";
    let ellipse = pave(variables, "(x/1e6)^2 + (y/1e-6)^2 <= 1", 2e4).volume;
    assert!(ellipse.contains(PI) && ellipse.width() < 0.1, "{ellipse}");
    assert!(pave(variables, "sin(x/1e5) + y <= 0.5", 2e4).widths[1] > 1e-6);
    let problem = read(variables, "(x/1e6)^2 + (y/1e-6)^2 <= 1");
    let each = Paver::new().x_tols([1e5, 1e-8]).solve(&problem).unwrap();
    assert!(each.widths[0] <= 1e5 && each.widths[1] <= 1e-8);
}

#[test]
fn components_are_those_of_the_boxes_and_not_of_their_hulls() {
    let paving = pave(SQUARE, "min(x^2 + y^2 - 0.25, abs(x^2 + y^2 - 2) - 1) <= 0", 0.02);
    let [ring, disc] = &paving.components()[..] else { panic!("{paving}") };
    assert!(ring.volume.contains(2.0 * PI) && disc.volume.contains(PI / 4.0) && disc.has_point);
    assert!(disc.hull[0].mag() < 0.51 && paving.to_string().contains("component 2 of 2 (volume ["));
    assert_eq!(
        pave("x in [-10, 10]; y in [-10, 10]", "cos(x) + cos(y) >= 1.5", 0.1).components().len(),
        9
    );
}

#[test]
fn constraints_on_a_long_recurrence_share_their_operations() {
    // Each constraint depends on all steps before it. The last leaves x ≤ 1.
    let problem = Problem::over([0.0..=2.0]).unwrap().subject_to_all(|x| {
        let states = std::iter::successors(Some(x[0]), |&state| Some(state + 1.0));
        states.take(3001).map(|state| (2.0 * state).at_most(6002.0)).collect()
    });
    let paving = Paver::new().x_tol(1e-3).memory_limit(8 << 20).solve(&problem).unwrap();
    assert!(paving.limit.is_none() && paving.volume.contains(1.0) && paving.volume.width() < 1e-3);
}

#[test]
fn bad_options_are_refused() {
    let problem = read(SQUARE, "x <= y");
    let refusal = |paver: Paver| paver.solve(&problem).unwrap_err();
    for width in [0.0, -1.0, f64::NAN] {
        assert_eq!(refusal(Paver::new().x_tol(width)), PaveError::InvalidWidth);
    }
    assert_eq!(
        refusal(Paver::new().x_tols([1.0])),
        PaveError::WidthCount { widths: 1, variables: 2 }
    );
    assert_eq!(Paver::new().solve(&Problem::new()).unwrap_err(), PaveError::NoVariable);
}
