//! Each limit leaves a valid paving that is evenly coarser.

use crate::{assert_disjoint, is_covered, read};
use infimum_expr::Problem;
use infimum_interval::Interval;
use infimum_pave::{Limit, PaveError, Paver, Paving};
use std::f64::consts::PI;
use std::sync::{Arc, atomic::AtomicBool};
use std::time::Duration;

fn disc() -> Problem {
    read("x in [-2, 2]; y in [-2, 2]", "x^2 + y^2 <= 1")
}

/// A paver that would not end by itself.
fn endless() -> Paver {
    Paver::new().x_tol(1e-12)
}

fn stopped(paver: Paver, limit: Limit) -> Paving {
    let paving = paver.solve(&disc()).unwrap();
    assert!(paving.limit == Some(limit) && paving.volume.contains(PI), "{paving}");
    assert!(is_covered(&paving, &[1.0, 0.0]) && is_covered(&paving, &[0.0, -1.0]));
    paving
}

/// The boxes are about as many as the circle needs at the width that was reached.
fn assert_even(paving: &Paving) {
    assert!(paving.boundary().len() as f64 * paving.width() < 8.0 * 2.0 * PI, "{paving}");
}

#[test]
fn a_limit_on_boxes() {
    for (boxes, threads) in [(1, 1), (2, 1), (100, 1), (3000, 1), (50_000, 3)] {
        let paving = stopped(endless().max_boxes(boxes).threads(threads), Limit::Boxes);
        assert!(paving.boxes <= boxes + 8 * threads as u64, "{paving}");
        if threads == 1 {
            assert_even(&paving);
        }
        assert_disjoint(&paving);
    }
    assert_even(&stopped(Paver::new().max_boxes(500), Limit::Boxes));
    assert!(Paver::new().max_boxes(0).solve(&disc()).unwrap().volume.contains(PI));
}

#[test]
fn a_limit_on_memory() {
    let paving = stopped(endless().memory_limit(1 << 20), Limit::Memory);
    let bytes = (paving.inner().len() + paving.boundary().len()) * 2 * size_of::<Interval>();
    assert!((1 << 17..1 << 20).contains(&bytes), "{bytes}");
    assert_even(&paving);
    stopped(endless().memory_limit(0), Limit::Memory);
    let large = read("x[20000] in [0, 1]", "x'*x <= 1");
    assert_eq!(endless().memory_limit(0).solve(&large).unwrap_err(), PaveError::Memory);
}

#[test]
fn a_limit_on_time_and_a_flag() {
    assert_even(&stopped(endless().time_limit(Duration::from_millis(30)), Limit::Time));
    stopped(endless().time_limit(Duration::ZERO), Limit::Time);
    stopped(endless().cancel_on(Arc::new(AtomicBool::new(true))), Limit::Interrupted);
    let slow_reader =
        endless().time_limit(Duration::from_secs(3600)).time_per_side(Duration::from_secs(1));
    stopped(slow_reader, Limit::Time);
}

#[test]
fn a_step_that_is_broken_off_loses_no_box_and_repeats_none() {
    // Each batch is long enough to be broken off.
    let problem =
        read("x in [-2, 2]; y in [-2, 2]", "x^2 + y^2 + 1e-30*sum(i=1:1500, sin(i*x + y)) <= 1");
    for milliseconds in [0, 60, 120] {
        let paving =
            endless().time_limit(Duration::from_millis(milliseconds)).solve(&problem).unwrap();
        assert!(paving.limit == Some(Limit::Time) && paving.volume.contains(PI));
        assert_disjoint(&paving);
    }
}

#[test]
fn a_width_below_the_spacing_of_numbers() {
    let paving = Paver::new().x_tol(1e-30).solve(&read("x in [0, 2]", "x^3 <= 2")).unwrap();
    assert!(paving.limit == Some(Limit::Precision) && paving.width() < 1e-15);
}

#[test]
fn one_thread_repeats_itself_and_several_agree_with_it() {
    let solve = |threads| Paver::new().x_tol(2e-4).threads(threads).solve(&disc()).unwrap();
    let [first, second, several] = [1, 1, 4].map(solve);
    assert!(first.inner().eq(second.inner()) && first.boundary().eq(second.boundary()));
    assert!(several.limit.is_none() && several.volume.contains(PI) && several.width() <= 2e-4);
    assert_eq!(several.boundary().len(), first.boundary().len());
}
