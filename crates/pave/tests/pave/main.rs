//! Tests of the public interface.

mod bounds;
mod limits;
mod pieces;
mod random;
mod sets;

use infimum_expr::Problem;
use infimum_interval::Interval;
use infimum_pave::{Paver, Paving};

/// The problem with these declarations and constraints, in Minibex.
fn read(variables: &str, constraints: &str) -> Problem {
    let text = format!("variables {variables}; constraints {constraints}; end");
    infimum_model::read_minibex(text.as_bytes()).unwrap()
}

/// A paving that must be complete, and no wider than asked.
#[track_caller]
fn pave(variables: &str, constraints: &str, width: f64) -> Paving {
    let paving = Paver::new().x_tol(width).solve(&read(variables, constraints)).unwrap();
    assert_eq!(paving.limit, None, "{constraints}");
    assert!(paving.boundary().flat_map(|one| one.sides()).all(|side| side.width() <= width));
    paving
}

fn holds(sides: &[Interval], point: &[f64]) -> bool {
    sides.iter().zip(point).all(|(side, &x)| side.contains(x))
}

fn is_inner(paving: &Paving, point: &[f64]) -> bool {
    paving.inner().any(|sides| holds(sides, point))
}

fn is_covered(paving: &Paving, point: &[f64]) -> bool {
    is_inner(paving, point) || paving.boundary().any(|one| holds(one.sides(), point))
}

#[track_caller]
fn assert_disjoint(paving: &Paving) {
    let plain = paving.boundary().filter(|one| !one.is_unique()).map(|one| one.sides());
    let mut boxes: Vec<&[Interval]> = paving.inner().chain(plain).collect();
    boxes.sort_by(|a, b| a[0].lo().total_cmp(&b[0].lo()));
    for (index, one) in boxes.iter().enumerate() {
        for other in boxes[index + 1..].iter().take_while(|other| other[0].lo() < one[0].hi()) {
            let mut sides = one.iter().zip(*other);
            assert!(
                sides.any(|(a, b)| a.hi().min(b.hi()) <= a.lo().max(b.lo())),
                "{one:?} {other:?}"
            );
        }
    }
}
