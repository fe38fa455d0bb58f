//! Slices, progress and checkpoints.

use crate::{read, testdata};
use infimum_expr::Problem;
use infimum_roots::{
    FormatError, Limit, Reason, RootFinder, Roots, RootsCheckpoint, RootsError, RootsRun,
    RootsStatus,
};
use std::sync::Arc;
use std::time::Duration;

const VERSION_4: &[u8] = include_bytes!("../../../../testdata/checkpoints/blocks-v4.ckpt");

fn system(variables: &str, constraints: &str) -> Problem {
    read(&format!("variables {variables}; constraints {constraints}; end"))
}

fn blocks() -> Problem {
    read(&testdata("checkpoints/blocks.bch"))
}

/// The answer at the end of `run`, and its checkpoint after a trip through bytes.
fn end(mut run: RootsRun) -> (Roots, RootsCheckpoint) {
    while run.advance().is_none() {}
    let saved = RootsCheckpoint::from_bytes(&run.checkpoint().to_bytes()).unwrap();
    (run.finish(), saved)
}

#[track_caller]
fn assert_holds_blocks(answer: &Roots) {
    for index in 0..32 {
        let point = [index % 4, index / 16 * 4 - 2, index / 4 % 4, 1].map(f64::from);
        assert!(answer.roots.iter().any(|root| root.region.contains(&point)), "{point:?}");
    }
}

#[test]
fn a_search_in_many_runs_finds_what_an_unbroken_one_does() {
    let ring = "x*(x^2 + y^2 - 1) = 0; y*(x^2 + y^2 - 1) = 0";
    for (problem, boxes) in [
        (blocks(), 1),
        (read(&testdata("checkpoints/lattice.bch")), 400),
        (system("x in [-2, 2]; y in [-2, 2]", ring), 150),
        (system("x in [0, 20]; y; a in [2, 2]", "sin(x) = 0; y^2 = a + x; x*y >= 0; a = 2"), 2),
        (system("x in [1, 40]; y in [0, 9]; free", "sin(x) = 0; sin(y) + cos(y) = 1.42"), 3),
    ] {
        let (whole, finder) = (RootFinder::new().solve(&problem).unwrap(), RootFinder::new());
        let finder = finder.max_boxes(boxes);
        let (mut answer, mut saved) = end(finder.start(&problem).unwrap());
        while answer.limit.is_some() {
            // Each run learns anew which rules pay, so it may cut elsewhere.
            assert!(saved.boxes_searched() <= 2 * whole.boxes);
            (answer, saved) = end(finder.resume(&problem, &saved).unwrap());
        }
        assert_eq!(answer.roots.len(), whole.roots.len());
        for root in &whole.roots {
            let mut near = answer.roots.iter().filter(|own| own.region.overlaps(&root.region));
            assert!(near.any(|own| (own.unique, own.cause) == (root.unique, root.cause)));
        }
    }
}

#[test]
fn no_limit_loses_a_root_or_undoes_work() {
    let (problem, finder) = (blocks(), RootFinder::new);
    let whole = finder().solve(&problem).unwrap();
    assert_eq!(whole.roots.len(), 32);
    let (_, half) = end(finder().max_boxes(whole.boxes - 10).start(&problem).unwrap());
    for (limited, limit) in [
        (finder().max_boxes(3), Limit::Boxes),
        (finder().time_limit(Duration::ZERO), Limit::Time),
        (finder().cancel_on(Arc::new(true.into())), Limit::Interrupted),
        (finder().memory_limit(1), Limit::Memory),
    ] {
        for run in [limited.start(&problem), limited.resume(&problem, &half)] {
            let (stopped, saved) = end(run.unwrap());
            assert_eq!(stopped.limit, Some(limit));
            assert_holds_blocks(&stopped);
            let (answer, last) = end(finder().threads(2).resume(&problem, &saved).unwrap());
            assert_holds_blocks(&answer);
            assert_eq!((answer.limit, answer.roots.len()), (None, 32));
            assert!(last.boxes_searched() < whole.boxes * 3 / 2);
        }
    }
}

#[test]
fn finished_blocks_stay_finished_even_if_there_is_no_time_to_judge_them() {
    for count in [3, 40, 4000] {
        let equations = format!("for i=1:{count}; x(i)^2 = 1; end sin(y) = 0");
        let problem = system(&format!("x[{count}] in [0, 2]; y in [1, 9]"), &equations);
        let (whole, saved) = end(RootFinder::new().start(&problem).unwrap());
        let hurried = RootFinder::new().time_limit(Duration::ZERO);
        let (stopped, saved) = end(hurried.resume(&problem, &saved).unwrap());
        assert_eq!(stopped.roots == whole.roots, count == 3);
        for root in &whole.roots {
            assert!(stopped.roots.iter().any(|one| root.region.is_subset(&one.region)));
        }
        let (again, _) = end(RootFinder::new().resume(&problem, &saved).unwrap());
        assert!(again.boxes == 0 && again.roots == whole.roots && again.roots.len() == 2);
    }
}

#[test]
fn only_a_narrower_tolerance_reopens_the_undecided_boxes() {
    let problem = system("x in [0, 3]", "x^3 - 3.0003*x^2 + 3.00060002*x = 1.00030002");
    let finder = |width| RootFinder::new().x_tol(width);
    let (coarse, saved) = end(finder(0.1).start(&problem).unwrap());
    assert!(coarse.roots.iter().any(|root| !root.unique));
    let (same, _) = end(finder(0.2).resume(&problem, &saved).unwrap());
    assert!(same.boxes == 0 && same.roots == coarse.roots);
    let widest = |answer: &Roots| answer.roots.iter().map(|x| x.region.width()).fold(0.0, f64::max);
    for narrower in [finder(1e-3), RootFinder::new()] {
        let (fine, _) = end(narrower.resume(&problem, &saved).unwrap());
        assert!(widest(&fine) < widest(&coarse) / 2.0, "{fine}");
        for x in [1.0, 1.0001, 1.0002] {
            assert!(fine.roots.iter().any(|root| root.region.contains(&[x])), "{x}");
        }
    }
}

#[test]
fn the_problem_may_be_rewritten_and_not_changed() {
    let variables = "x in [-3, 3]; y in [1, 20]";
    let first = system(variables, "x^2 = 4; sin(y) = 0");
    let (_, saved) = end(RootFinder::new().max_boxes(6).start(&first).unwrap());
    // The second has one block, where the checkpoint has two.
    for same in ["0 = sin(y); (x - 2)*(x + 2) = 0", "(x + y)*(x - y) + y^2 = 4; sin(y) = 0"] {
        let (answer, _) = end(RootFinder::new().resume(&system(variables, same), &saved).unwrap());
        assert!(answer.roots.len() == 12 && answer.roots.iter().all(|root| root.unique), "{same}");
    }
    for other in [
        system(variables, "x^2 = 4; sin(y) = 0; x <= 0"),
        system(variables, "x^2 = 4.0000000000000000001; sin(y) = 0"),
        system("x in [-3, 3]; y in [1, 21]", "x^2 = 4; sin(y) = 0"),
    ] {
        let refusal = RootFinder::new().resume(&other, &saved).unwrap_err();
        assert_eq!(refusal, RootsError::OtherProblem);
    }
}

#[test]
fn version_4_is_read_whole() {
    let saved = RootsCheckpoint::from_bytes(VERSION_4).unwrap();
    assert_eq!(saved.to_bytes(), VERSION_4);
    let (answer, _) = end(RootFinder::new().resume(&blocks(), &saved).unwrap());
    assert_holds_blocks(&answer);
    assert_eq!((answer.limit, answer.roots.len()), (None, 32));
    let of_solve = include_bytes!("../../../../testdata/checkpoints/groups-v1.ckpt");
    assert_eq!(RootsCheckpoint::from_bytes(of_solve).unwrap_err(), FormatError::OfOptimum);
}

#[test]
fn damage_is_refused_and_forgery_causes_no_panic() {
    let (problem, body) = (blocks(), VERSION_4.len() - 4);
    for at in 0..VERSION_4.len() {
        assert!(RootsCheckpoint::from_bytes(&VERSION_4[..at]).is_err());
        let mut bytes = VERSION_4.to_vec();
        bytes[at] ^= 1 << (at % 8);
        assert!(RootsCheckpoint::from_bytes(&bytes).is_err());
    }
    let mut resumed = 0;
    for at in (24..body).step_by(8) {
        for word in [0, 1, 2 << 32, u64::MAX, f64::INFINITY.to_bits(), f64::MIN.to_bits()] {
            let mut fields = VERSION_4[24..body].to_vec();
            fields[at - 24..][..8].copy_from_slice(&word.to_le_bytes());
            let bytes = infimum_checkpoint::Format::Roots.seal(vec![fields.into()]).concat();
            let Ok(saved) = RootsCheckpoint::from_bytes(&bytes) else { continue };
            let Ok(run) = RootFinder::new().max_boxes(4).resume(&problem, &saved) else { continue };
            let (answer, _) = end(run);
            assert!(answer.roots.iter().all(|root| root.region.is_subset(&problem.outer_box())));
            resumed += 1;
        }
    }
    assert!(resumed > 100);
}

#[test]
fn progress_goes_from_the_whole_domain_to_the_answer() {
    let problem = read(&testdata("checkpoints/lattice.bch"));
    let mut run = RootFinder::new().start(&problem).unwrap();
    let mut last = run.progress();
    assert_eq!((last.boxes, last.waiting, last.unsettled, last.blocks), (0, 1, 1.0, 1));
    while run.advance().is_none() {
        let now = run.progress();
        assert!(now.boxes > last.boxes && now.proved >= last.proved && now.waiting > 0);
        assert!(now.unsettled < last.unsettled);
        // Each unit of volume holds one root.
        assert!((now.unsettled - (1.0 - now.proved as f64 / 343.0)).abs() < 0.2, "{now:?}");
        last = now;
    }
    assert!(last.proved > 0 && run.advance() == Some(RootsStatus::Complete));
    let last = run.progress();
    assert_eq!((last.proved, last.undecided, last.waiting, last.unsettled), (343, 0, 0, 0.0));
    assert_eq!(last.finished_blocks, 1);
}

#[test]
fn a_run_that_is_finished_early_is_interrupted() {
    let answer = RootFinder::new().start(&blocks()).unwrap().finish();
    assert_eq!(answer.limit, Some(Limit::Interrupted));
    assert_holds_blocks(&answer);
}

#[test]
fn a_trace_has_the_boxes_of_each_block() {
    let problem =
        system("y in [0.5, 30]; x in [-3, 3]", "x^2 = 4; sin(pi*y) = 0.5*cos(pi*y/2)*sin(pi*y)");
    let answer = RootFinder::new().trace(true).solve(&problem).unwrap();
    assert_eq!(answer.roots, RootFinder::new().solve(&problem).unwrap().roots);
    let trace = answer.trace.unwrap();
    assert_eq!(trace.iter().map(|block| block.discarded.len() as u64).sum::<u64>(), answer.boxes);
    let of_y = &trace.iter().find(|block| block.variables == [0]).unwrap().discarded;
    for whole in (1..30).map(f64::from) {
        let mut around = of_y.iter().filter(|one| one.sides.contains(&[whole])).peekable();
        assert!(around.peek().is_some() && around.all(|one| one.reason != Reason::Infeasible));
    }
}
