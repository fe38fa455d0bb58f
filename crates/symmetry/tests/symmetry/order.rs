//! What the step drops, and what unfolding brings back.

use super::problem;
use infimum_expr::Problem;
use infimum_interval::{Interval, IntervalBox};
use infimum_search::{Boxes, Context, Cut, Piece, Step, Task};
use infimum_symmetry::Symmetry;
use infimum_testkit::Rng;

const INFINITY: f64 = f64::INFINITY;

fn sides(ends: &[(f64, f64)]) -> IntervalBox {
    ends.iter().map(|&(lo, hi)| Interval::new(lo, hi)).collect()
}

fn left_of(symmetry: &Symmetry, context: &mut Context, sides: &[Interval]) -> Option<IntervalBox> {
    let mut boxes = Boxes::single(sides);
    symmetry.order().apply(&mut boxes, context);
    (boxes.alive() != 0).then(|| boxes.lane(0))
}

fn left(problem: &Problem, ends: &[(f64, f64)]) -> Option<IntervalBox> {
    left_of(&Symmetry::of(problem), &mut Context::new(Task::new(problem.clone())), &sides(ends))
}

#[test]
fn ties_and_infinite_ends_stay() {
    let free = problem("x; y", "exp(x) + exp(y)");
    assert_eq!(left(&free, &[(0.0, 1.0), (1.0, INFINITY)]), Some(sides(&[(1.0, 1.0); 2])));
    assert_eq!(left(&free, &[(-INFINITY, 1.0), (2.0, INFINITY)]), None);
    let whole = [(-INFINITY, INFINITY); 2];
    assert_eq!(left(&free, &whole), Some(sides(&whole)));
    assert_eq!(left(&problem("x", "cos(x)"), &[(-INFINITY, 0.0)]), Some(sides(&[(0.0, 0.0)])));
}

#[test]
fn a_point_whose_image_may_be_outside_a_decimal_bound_stays() {
    // The float 0.1 is above one tenth, and the float before it is below.
    let uneven = problem("x in [0, 1]; y in [0, 0.1]", "exp(-x) + exp(-y)");
    assert!(left(&uneven, &[(0.01, 0.02), (0.03, 0.1)]).is_none());
    let uneven = problem("x in [0, 0.1]; y in [0, 1]", "exp(-x) + exp(-y)");
    let below = 0.1_f64.next_down();
    assert_eq!(
        left(&uneven, &[(0.01, 0.02), (0.03, 0.5)]),
        Some(sides(&[(0.01, 0.02), (below, 0.5)]))
    );
    assert_eq!(left(&uneven, &[(0.01, 0.02), (0.03, below)]), None);
    let even = problem("x in [-0.1, 0.1]", "cos(x)");
    assert_eq!(left(&even, &[(-0.1, -0.05)]), None);
    let uneven = problem("x in [-0.2, 0.1]", "cos(x)");
    assert_eq!(left(&uneven, &[(-0.2, -0.05)]), Some(sides(&[(-0.2, -below)])));
}

/// On a grid, every point must come back from what is left of the cells, whatever the bounds are.
#[test]
fn every_point_of_an_orbit_comes_back_from_the_cells_that_are_left() {
    let mut rng = Rng::with_seed(3);
    let formulas =
        ["cos(a*b*c*d)", "a*cos(b) + c*cos(d)", "sin(a - 2*b) + sin(b - 2*c) + sin(c - 2*a) + d^2"];
    let mut dropped = 0;
    for round in 0..60 {
        let ends: Vec<(i32, i32)> = (0..4).map(|_| (rng.i32(-2..=0), rng.i32(1..=2))).collect();
        let declare = |(name, (lo, hi)): (char, &(i32, i32))| format!("{name} in [{lo}, {hi}]");
        let variables: Vec<String> = "abcd".chars().zip(&ends).map(declare).collect();
        let problem = problem(&variables.join("; "), formulas[round % 3]);
        let (symmetry, mut context) = (Symmetry::of(&problem), Context::new(Task::new(problem)));
        let mut draw = |&(lo, hi): &(i32, i32)| f64::from(rng.i32(4 * lo..=4 * hi)) / 4.0;
        let point: Vec<f64> = ends.iter().map(&mut draw).collect();
        let mut orbit = vec![point.clone()];
        let mut next = 0;
        while let Some(own) = orbit.get(next).cloned() {
            for image in symmetry.maps().iter().map(|map| super::image(map, &own)) {
                if context.task().problem().outer_box().contains(&image) && !orbit.contains(&image)
                {
                    orbit.push(image);
                }
            }
            next += 1;
        }
        let mut kept = Vec::new();
        for own in &orbit {
            let around =
                |(&x, ends): (&f64, _)| Interval::point(x).hull(Interval::point(draw(ends)));
            let cell: IntervalBox = own.iter().zip(&ends).map(around).collect();
            match left_of(&symmetry, &mut context, &cell).is_some_and(|left| left.contains(own)) {
                true => kept.push(Piece::new(IntervalBox::point(own), 0.0)),
                false => dropped += 1,
            }
        }
        for most in [1, 1000] {
            let (pieces, _) = symmetry.unfold(kept.clone(), most);
            assert!(
                pieces.iter().any(|piece| piece.sides.contains(&point)),
                "{variables:?} {point:?}"
            );
        }
    }
    assert!(dropped > 100, "{dropped}");
}

#[test]
fn an_image_is_unique_only_if_the_bounds_near_it_are_alike() {
    let cuts = |variables: &str, ends: &[(f64, f64)]| -> Vec<Cut> {
        let symmetry = Symmetry::of(&problem(variables, "sin(x) + sin(y)"));
        symmetry.unfold([Piece::unique(sides(ends), 0.0)], 9).0.iter().map(|one| one.cut).collect()
    };
    let (on_face, inside) = ([(5.0, 5.0), (1.0, 1.5)], [(4.0, 4.5), (1.0, 1.5)]);
    assert_eq!(cuts("x in [0,5]; y in [0,5]", &on_face), [Cut::Unique; 2]);
    assert_eq!(cuts("x in [0,5]; y in [0,6]", &inside), [Cut::Unique; 2]);
    assert_eq!(cuts("x in [0,5]; y in [0,6]", &on_face), [Cut::Unique, Cut::Whole]);
    assert_eq!(cuts("x in [0,6]; y in [0,5]", &on_face), [Cut::Unique, Cut::Whole]);
    assert_eq!(cuts("x in [0,6]; y in [0,3]", &on_face), [Cut::Unique]);
    // Its hull with its image may hold two minimizers.
    assert_eq!(cuts("x in [0,5]; y in [0,5]", &[(1.0, 3.0), (1.0, 2.0)]), [Cut::Whole]);
}
