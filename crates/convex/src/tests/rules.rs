//! Each condition of the proofs, on a problem where they would be wrong without it.

use super::{certified, program, solved, task};
use crate::ConvexSolve;
use crate::curvature::Curvature;
use crate::epigraph::Epigraph;
use crate::probes::Limits;
use crate::stationary::isolate;
use crate::tangents::Tangents;
use infimum_interval::Interval;
use infimum_relax::Convexity;
use infimum_search::{Boxes, Context, Cut, Step};

/// Checks that the bound is within 1e-7 of the minimum, and returns the width of the box.
#[track_caller]
fn closes(text: &str, minimum: f64, minimizers: &[&[f64]]) -> f64 {
    let certificate = solved(text).unwrap();
    assert!(certificate.level >= minimum && certificate.lower > minimum - 1e-7, "{certificate:?}");
    assert!(minimizers.iter().all(|point| certificate.allows(minimum, point)), "{certificate:?}");
    assert!(minimizers.len() == 1 || !certificate.is_unique);
    certificate.width()
}

#[test]
fn free_variables_are_confined_by_curvature_or_by_rows() {
    assert!(
        closes("variables x; y; minimize (x + y - 3)^2 + (x - 2*y)^2 + 1;", 1.0, &[&[2.0, 1.0]])
            < 1e-12
    );
    let vertex = "variables x; y; minimize x; constraints x + y >= 1; x - y >= 3; end";
    assert!(closes(vertex, 2.0, &[&[2.0, -1.0]]) < 1e-7);
    let disc = "variables x; y; minimize x + y; constraints x^2 + x*y + y^2 <= 3; end";
    assert!(closes(disc, -2.0, &[&[-1.0, -1.0]]) < 1e-3);
}

#[test]
fn probes_confine_what_the_ellipsoid_cannot() {
    // The variable of the slack norm has a wide range, on which no Hessian is narrow.
    let rows = "sqrt(x^2 + y^2) <= 5 + (x - y)/2; sqrt((x - 1)^2 + y^2) <= 50 + x/2";
    let cone = format!("variables x; y; minimize -0.1*x - 1.3*y; constraints {rows}; end");
    let certificate = solved(&cone).unwrap();
    // The point (3.6, 2.7) is feasible.
    assert!(
        certificate.level - certificate.lower < 1e-7 && certificate.lower < -3.87,
        "{certificate:?}"
    );
}

#[test]
fn a_flat_valley_is_followed_to_its_end() {
    // The minimizer is at (30, 30), along a valley that is all but flat near the point.
    let text = "variables x; y; minimize (x - y)^2 + 1e-9*exp(-9*x) + 1e-12*sqrt(1 + (x - 30)^2);";
    for x in [0.0, 0.5, 2.0] {
        assert!(certified(text, &[x, x], &[]).unwrap().allows(1.000_001e-12, &[30.0, 30.0]));
    }
}

#[test]
fn a_probe_must_outweigh_the_other_variables() {
    let reach = |cost: &str| {
        let (mut program, _) = program(&format!("variables x; y; minimize {cost};")).unwrap();
        let (center, outer, scales) = (&[0.0; 2], &[Interval::ENTIRE; 2], &[Some(1.0); 2]);
        let probe = Tangents::new(&mut program, center, &[]).unwrap();
        Limits { center, outer, scales, level: 1.0, cheap: 1.0 }.reach(&probe, 0, 1.0)
    };
    assert_eq!((reach("x + y/2"), reach("x + 2*y")), (Some(2.0), None));
}

#[test]
fn the_ellipsoid_needs_the_hessian_of_its_whole_trial_box() {
    // The curvature at 0 promises a minimizer within 1e-6, and it is at -1.
    let text = "variables x; minimize 1e-14*exp(1e7*x) + 1e-16*(x + 1)^2;";
    assert!(certified(text, &[0.0], &[]).unwrap().allows(1e-300, &[-1.0]));
}

#[test]
fn a_face_of_minimizers_is_kept_whole() {
    let text = "variables x; y; minimize abs(x + y) + abs(x + y - 2) + abs(x - y);";
    assert!(closes(text, 2.0, &[&[0.0, 0.0], &[1.0, 1.0]]).is_finite());
    closes(
        "variables x in [0, 1]; y in [0, 1]; minimize (x - y)^2;",
        0.0,
        &[&[0.0, 0.0], &[1.0, 1.0]],
    );
    // The middle of this interval Hessian is positive definite.
    closes(
        "variables x in [1, 2]; y in [1, 2]; minimize x^2/y - 2*x + y;",
        0.0,
        &[&[1.0, 1.0], &[2.0, 2.0]],
    );
    closes("variables x; y; minimize (x - 1)^2;", 0.0, &[&[1.0, -1e300], &[1.0, 1e300]]);
}

#[test]
fn a_line_of_minimizers_is_not_cut_short() {
    let certificate = solved("variables x; y; minimize (x - y)^2;").unwrap();
    assert!(certificate.allows(0.0, &[1e300, 1e300]) && !certificate.is_unique);
}

#[test]
fn minimizers_on_faces_edges_and_kinks() {
    let tenth = Interval::point(1.0) / 10.0;
    let face = solved("variables x in [0.1, oo]; y; minimize exp(x) + (y - x)^2;").unwrap();
    assert!(
        face.is_unique
            && face.sides.iter().all(|&side| tenth.is_subset(side))
            && face.width() < 1e-12
    );
    closes("variables x in [0, 1]; y; minimize x^1.5 + x + (y - 1)^2;", 0.0, &[&[0.0, 1.0]]);
    closes(
        "variables x; y; minimize 3*sqrt((x - 1)^2 + y^2) + sqrt(x^2 + (y - 0)^2);",
        1.0,
        &[&[1.0, 0.0]],
    );
    assert!(
        closes(
            "variables x; y; minimize max(abs(x - 1), abs(y)) - min(x, 1)/2;",
            -0.5,
            &[&[1.0, 0.0]]
        ) < 1e-6
    );
}

#[test]
fn an_infimum_at_infinity_is_not_overstated() {
    for (cost, infimum) in
        [("exp(x)", 0.0), ("1e-13*x + y^2", -1e280), ("exp(x) + exp(y - x) + 1e-14*y", -1e280)]
    {
        let certificate = solved(&format!("variables x; y; minimize {cost};"));
        assert!(
            certificate.is_none_or(
                |found| found.lower <= infimum && found.sides[0].lo() == f64::NEG_INFINITY
            ),
            "{cost}"
        );
    }
}

#[test]
fn the_ellipsoid_must_lie_inside_its_trial_box() {
    // At 0 the curvature is 1e6, and a little further it is gone.
    let text = "variables x; y in [0, 1]; minimize sqrt(1e-12 + (x + y)^2) - y + 1e-3*(x + 1)^2; constraints x - y <= 9; end";
    for y in [0.0, 0.5, 0.999] {
        let certificate = certified(text, &[-y, y], &[0.0]).unwrap();
        assert!(certificate.allows(-1.0 + 1.000_001e-6, &[-1.0, 1.0]), "{certificate:?}");
    }
    let fading = "variables x; y; minimize exp(x) + 1e-9*(x + 40)^2 + abs(y);";
    assert!(certified(fading, &[-3.0, 0.0, 0.0], &[0.5, 0.5]).unwrap().lower <= 5e-18);
}

#[test]
fn a_tangent_needs_a_smooth_point_of_the_box() {
    // The cost is convex only on the box.
    assert!(certified("variables x in [0, 2]; minimize x^3;", &[-1.0], &[]).is_none());
    assert!(certified("variables x in [0, 2]; minimize -sqrt(x);", &[0.0], &[]).is_none());
}

#[test]
fn only_the_convex_side_of_an_equality_is_priced() {
    closes("variables x; y; minimize y; constraints y = exp(x) - x; end", 1.0, &[&[0.0, 1.0]]);
    // The tangent at x = 0 would show -y ≥ 0, with one sign of the multiplier.
    let text = "variables x in [-1, 2]; y in [-9, 9]; minimize -y; constraints y = x^2; end";
    for multiplier in [1.0, -1.0] {
        assert!(certified(text, &[0.0, 0.0], &[multiplier]).unwrap().allows(-4.0, &[2.0, 4.0]));
    }
}

#[test]
fn a_relaxed_problem_is_not_unique() {
    // The relaxation y ≥ x² - 1 has one minimizer, and the problem has two.
    let two = "variables x; y; minimize x^2 + y^2; constraints y = x^2 - 1; end";
    assert!(solved(two).is_some_and(|found| !found.is_unique && found.lower <= 0.75));
    // The infimum is not attained.
    let strict = "variables x; y; minimize x^2 + y^2; constraints x + y > 1; end";
    assert!(
        !solved(strict).unwrap().is_unique && solved(&strict.replace('>', ">=")).unwrap().is_unique
    );
}

#[test]
fn a_kink_in_the_wrong_direction_only_weakens_the_bound() {
    let certificate = solved("variables x in [-1, 2]; minimize x^2 - 3*abs(x);").unwrap();
    assert!(certificate.allows(-2.25, &[1.5]));
    assert!(program("variables x in [-1, 2]; minimize x^3;").is_none());
}

#[test]
fn newton_s_box_needs_strict_signs_and_curvature() {
    let isolates = |text: &str, point: &[f64], free: &[usize]| {
        let (mut program, _) = program(text).unwrap();
        let mut curvature = Curvature::new(&mut program, usize::MAX).unwrap();
        isolate(&mut program, &mut curvature, point, free).is_some()
    };
    let bowl = |center: &str| format!("variables x in [0, 1]; y; minimize (x - {center})^2 + y^2;");
    assert!(isolates(&bowl("(-1)"), &[0.0, 0.0], &[1]));
    assert!(!isolates(&bowl("1e-9"), &[0.0, 0.0], &[1]));
    assert!(!isolates(
        "variables x in [0, 1]; y in [0, 1]; minimize (x - y)^2;",
        &[0.0, 0.0],
        &[1]
    ));
    // The curvature at the point promises a minimizer within 1e-8, and it is at -1.
    assert!(!isolates("variables x; minimize 1e-18*(exp(1e9*x) + (x + 1)^2);", &[0.0], &[0]));
}

fn after_the_step(text: &str, mut step: ConvexSolve) -> Boxes {
    let mut context = Context::new(task(text));
    let mut boxes = Boxes::single(&context.task().problem().outer_box());
    step.apply(&mut boxes, &mut context);
    boxes
}

#[test]
fn the_step_narrows_only_below_a_proved_point() {
    // The relaxation's minimizer is the origin, which is not feasible.
    let text =
        "variables x in [-9, 9]; y in [-9, 9]; minimize x^2 + y^2; constraints y = x^2 - 1; end";
    let boxes = after_the_step(text, ConvexSolve::at_once());
    assert!(boxes.alive() == 1 && [-0.8, 0.8].iter().all(|&x| boxes.lane(0)[0].contains(x)));
}

#[test]
fn a_sign_counts_only_if_the_constraints_imply_it() {
    let lower = |row: &str| {
        let text = format!(
            "variables x in [0, 9]; y in [-2, 9]; minimize y^3 - 3*y + x/1e9; constraints {row}; end"
        );
        after_the_step(&text, ConvexSolve::at_once()).lower().as_array()[0]
    };
    assert!((-2.000_001..=-2.0).contains(&lower("y >= x")));
    assert_eq!(lower("y >= x - 3"), f64::NEG_INFINITY);
}

#[test]
fn kinks_that_share_a_long_formula_need_room() {
    let task = task("variables x[100]; minimize sum(i=1:100, abs(sum(j=1:100, x(j)) - i));");
    let domain = task.problem().outer_box();
    let epigraph = Epigraph::of(&task, &mut Convexity::new(&domain)).unwrap();
    assert!(epigraph.fits(100 << 20) && !epigraph.fits(1 << 20));
}

#[test]
fn a_copy_for_another_thread_waits_as_long() {
    let (text, mut step) = ("variables x; minimize (x - 0.4)^2;", ConvexSolve::default());
    let mut context = Context::new(task(text));
    context.spend(1 << 30);
    step.apply(&mut Boxes::single(&[Interval::ENTIRE]), &mut context);
    assert_eq!(after_the_step(text, step).lane(0)[0], Interval::ENTIRE);
}

#[test]
fn the_step_leaves_alone_what_it_should() {
    let bowl = "variables x; minimize (x - 0.4)^2;";
    assert_eq!(after_the_step(bowl, ConvexSolve::at_once()).spawned()[0].cut, Cut::Unique);
    assert!(
        after_the_step(bowl, ConvexSolve::at_once().width(1e-30))
            .spawned()
            .iter()
            .all(|piece| piece.cut != Cut::Unique)
    );
    let integer = "variables x; minimize (x - 0.4)^2; constraints integer(x); end";
    for (text, step) in [(bowl, ConvexSolve::default()), (integer, ConvexSolve::at_once())] {
        assert_eq!(after_the_step(text, step).lane(0)[0], Interval::ENTIRE);
    }
}
