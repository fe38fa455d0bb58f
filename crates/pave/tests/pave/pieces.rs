//! Curves and surfaces whose points are known.

use crate::{holds, is_covered, is_inner, pave};
use infimum_interval::{Interval, Number};
use infimum_pave::{BoundaryBox, Paving};

const SQUARE: &str = "x in [-2, 2]; y in [-2, 2]";
const CUBE: &str = "x in [-3, 3]; y in [-3, 3]; z in [-3, 3]";

fn pieces(paving: &Paving) -> impl Iterator<Item = BoundaryBox<'_>> {
    paving.boundary().filter(BoundaryBox::is_unique)
}

fn share(paving: &Paving) -> f64 {
    pieces(paving).count() as f64 / paving.boundary().len() as f64
}

/// Whether some box meets a small one around `point`.
fn passes(paving: &Paving, point: &[f64]) -> bool {
    let near = |(side, &x): (&Interval, &f64)| side.overlaps(Interval::new(x - 1e-14, x + 1e-14));
    paving.boundary().any(|one| one.sides().iter().zip(point).all(near))
}

#[test]
fn each_box_of_a_sphere_holds_its_graph_over_the_parameters() {
    for (variables, equation, width) in
        [(SQUARE, "x^2 + y^2 = 1", 0.01), (CUBE, "x^2 + y^2 + z^2 = 1", 0.1)]
    {
        let paving = pave(variables, equation, width);
        assert!(share(&paving) == 1.0 && paving.inner().len() == 0 && paving.volume.lo() == 0.0);
        for piece in pieces(&paving) {
            let (sides, parameters): (_, Vec<usize>) =
                (piece.sides(), piece.parameters().collect());
            let dependent = (0..sides.len()).find(|i| !parameters.contains(i)).unwrap();
            // Each parameter occurs once, so this is the exact range of the height, but for rounding.
            let square = parameters.iter().fold(Interval::ONE, |rest, &i| rest - sides[i].sqr());
            assert!(
                square.sqrt().is_subset(sides[dependent].abs()) && square.lo() > 0.0,
                "{sides:?}"
            );
        }
    }
}

#[test]
fn a_coarse_box_is_marked_only_if_the_whole_piece_exists_and_lies_in_it() {
    // The slope in a box says little of where the surface goes once it has left the box.
    let mut count = 0;
    for width in (2..40).map(|k| f64::from(k) / 10.0) {
        let paving = pave("x in [-1, 1]; y in [-1, 1]; z in [-9, 2]", "exp(z) = x + y", width);
        for piece in pieces(&paving).filter(|piece| piece.parameters().eq([0, 1])) {
            let [x, y, z] = [0, 1, 2].map(|i| piece.sides()[i]);
            assert!((x + y).ln().is_subset(z), "{width}: {piece:?}");
            count += 1;
        }
        for piece in pieces(&pave(CUBE, "x^2 + y^2 + z^2 = 4", width)) {
            let square = |rest: Interval, i: usize| rest - piece.sides()[i].sqr();
            let height = piece.parameters().fold(Interval::point(4.0), square);
            let dependent = 3 - piece.parameters().sum::<usize>();
            assert!(height.lo() > 0.0 && height.sqrt().is_subset(piece.sides()[dependent].abs()));
        }
    }
    assert!(count > 0);
}

#[test]
fn crossing_axes_are_covered_closely_and_not_marked_where_they_cross() {
    let paving = pave(SQUARE, "x*y = 0", 0.01);
    assert!(paving.volume.hi() < 1e-3 && share(&paving) > 0.98);
    for t in (-20..=20).map(|k| f64::from(k) / 10.0) {
        assert!(is_covered(&paving, &[t, 0.0]) && is_covered(&paving, &[0.0, t]));
    }
    assert!(!pieces(&paving).any(|piece| holds(piece.sides(), &[0.0, 0.0])));
}

#[test]
fn no_piece_holds_a_singular_point_a_kink_a_jump_or_an_edge() {
    for (equation, least) in [
        ("y^2 = x^3", 0.9),
        ("y^2 = x^2*(x + 1)", 0.9),
        ("(y - x^2)*(y + x^2) = 0", 0.5),
        ("y = 0.5*abs(x)", 0.9),
        ("y = 0.25*max(x, 2*x)", 0.9),
        ("y = 0.001*sign(x)", 0.9),
        ("y = x^1.5", 0.9),
        ("(x - y)^2 = 0", 0.0),
        ("y^3 = 0", 0.0),
        ("x^2 + y^2 = 0", 0.0),
    ] {
        let paving = pave(SQUARE, equation, 0.01);
        assert!(
            is_covered(&paving, &[0.0, 0.0]) && share(&paving) >= least,
            "{equation}: {paving}"
        );
        assert!(!pieces(&paving).any(|piece| holds(piece.sides(), &[0.0, 0.0])), "{equation}");
    }
}

#[test]
fn a_piece_keeps_within_the_bounds_and_the_inequalities() {
    for (variables, constraints) in [
        ("x in [-2, 2]; y in [-2, 0.25]", "y = 0.25*x + 0.125*x^2"),
        ("x in [-2, 2]; y in [-2, 2]", "y = 0.25*x + 0.125*x^2; y <= 0.25"),
        ("x in [-2, 2]; y in [-2, 2]", "y = 0.25*x + 0.125*x^2; sqrt(0.25 - y) >= 0"),
    ] {
        let paving = pave(variables, constraints, 0.05);
        assert!(share(&paving) > 0.9 && pieces(&paving).all(|piece| piece.sides()[1].hi() <= 0.25));
    }
    let decimal = pave("x in [0.1, 1]; y in [-2, 2]", "y = 0.25*x", 0.05);
    assert!(pieces(&decimal).all(|piece| piece.sides()[0].lo() >= 0.1) && share(&decimal) > 0.9);
    // There is no point, though binary64 cannot tell.
    assert_eq!(share(&pave(SQUARE, "x + y = 0.1; x + y <= 0.09999999999999999999", 0.05)), 0.0);
}

#[test]
fn a_piece_holds_the_solution_for_each_value_of_an_interval_constant() {
    let paving = pave(SQUARE, "y = 0.25*x + [0, 0.01]", 0.1);
    assert!(share(&paving) > 0.9);
    for [x, y] in pieces(&paving).map(|piece| [0, 1].map(|i| piece.sides()[i])) {
        assert!((x * 0.25 + Interval::new(0.0, 0.01)).is_subset(y));
    }
    assert_eq!(share(&pave(SQUARE, "y = 0.25*x + [0, 0.5]", 0.1)), 0.0);
}

#[test]
fn two_equations_leave_a_curve_in_space() {
    let viviani = pave(CUBE, "x^2 + y^2 + z^2 = 4; (x - 1)^2 + y^2 = 1", 0.02);
    for t in (0..126).map(|k| f64::from(k) / 10.0) {
        assert!(passes(&viviani, &[1.0 + t.cos(), t.sin(), 2.0 * (t / 2.0).sin()]));
    }
    assert!(
        share(&viviani) > 0.9 && !pieces(&viviani).any(|one| holds(one.sides(), &[2.0, 0.0, 0.0]))
    );
    // Neither equation alone says much, and their difference is y = 0.25 x.
    let line = pave(CUBE, "x + y + z = 0; 0.99975*x + 1.001*y + z = 0", 0.05);
    assert!(share(&line) > 0.95 && line.boundary().len() < 400, "{line}");
    for piece in pieces(&line) {
        let parameter = piece.parameters().next().unwrap();
        let (side, direction) = (piece.sides()[parameter], [1.0, 0.25, -1.25]);
        for end in [side.lo(), side.hi()] {
            let mut point = direction.map(|component| component * end / direction[parameter]);
            point[parameter] = end;
            assert!(holds(piece.sides(), &point));
        }
    }
}

#[test]
fn integer_and_fixed_variables_are_no_unknowns() {
    let circles =
        pave("x; y; n in [1, 3]; c in [0.1, 0.1]", "integer(n); (x - c)^2 + y^2 = n", 0.05);
    assert!(share(&circles) == 1.0 && circles.components().len() == 3);
    assert!(pieces(&circles).all(|piece| piece.parameters().count() == 1));
}

#[test]
fn a_square_system_is_covered_and_sent_to_roots() {
    let paving = pave(SQUARE, "x^2 + y^2 = 2; y = x^3", 1e-6);
    assert!(is_covered(&paving, &[1.0, 1.0]) && is_covered(&paving, &[-1.0, -1.0]));
    assert!(paving.boundary().len() <= 4 && share(&paving) == 0.0);
    assert!(paving.notes()[0].contains("`infimum roots`"));
    assert!(is_covered(&pave(SQUARE, "x = y; x^2 = 1; x*y = 1", 1e-3), &[1.0, 1.0]));
}

#[test]
fn an_equation_may_hold_on_a_whole_box() {
    let paving = pave("x in [-2, 2]", "max(x, 0) = 0", 1e-3);
    assert!(paving.volume.contains(2.0) && is_inner(&paving, &[-1.0]));
}
