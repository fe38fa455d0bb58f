//! A stop in the middle of a phase loses nothing.

use crate::problem;
use infimum_expr::Stop;
use infimum_interval::{Interval, lanes_of};
use infimum_optimize::steps::{Midpoint, Natural};
use infimum_optimize::{Algorithm, Boxes, Context, Limit, Reason, Solver, Status, Step};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

const INTERRUPTED: Status = Status::Limit(Limit::Interrupted);

fn cancelled() -> Solver {
    Solver::new().cancel_on(Arc::new(true.into()))
}

/// Acts as a long step during which the user asks to stop, once `batches` have passed.
#[derive(Clone)]
struct Cancel {
    flag: Arc<AtomicBool>,
    batches: u64,
}

impl Step for Cancel {
    fn apply(&mut self, boxes: &mut Boxes, _: &mut Context) {
        if self.batches == 0 {
            // It is broken off at the worst moment: before it has put back what it took.
            boxes.discard(boxes.alive(), Reason::Contraction);
            self.flag.store(true, Ordering::Relaxed);
            Stop::poll(usize::MAX);
        }
        self.batches -= 1;
    }
}

fn cancelling(algorithm: Algorithm, batches: u64) -> Solver {
    let flag = Arc::new(AtomicBool::new(false));
    let step = Cancel { flag: flag.clone(), batches };
    Solver::new().cancel_on(flag).algorithm(algorithm.step(move |_| step.clone()))
}

#[test]
fn a_stop_during_set_up_gives_the_whole_domain() {
    for rest in ["", "constraints sum(i=1:20000, x(i)) <= 1; end"] {
        let wells = "variables x[20000] in [-2, 2]; minimize sum(i=1:20000, (x(i)^2 - 1)^2);";
        let problem = infimum_model::read_minibex(format!("{wells} {rest}").as_bytes()).unwrap();
        let solution = cancelled().solve(&problem).unwrap();
        assert_eq!((solution.status, solution.minimum), (INTERRUPTED, Interval::ENTIRE));
        assert_eq!((solution.counts.work, solution.boxes_left), (0, 1));
        assert_eq!(solution.minimizers[0].region, problem.outer_box());
    }
}

#[test]
fn a_stop_while_resuming_keeps_the_checkpoint() {
    let problem = problem("x[20000] in [-2, 2]", "sum(i=1:20000, (x(i)^2 - 1)^2)");
    let mut run = Solver::new().max_boxes(500).start(&problem).unwrap();
    while run.advance().is_none() {}
    let saved = run.checkpoint();
    let mut resumed = cancelled().resume(&problem, &saved).unwrap();
    assert_eq!(resumed.advance(), Some(INTERRUPTED));
    assert_eq!(resumed.checkpoint().to_bytes(), saved.to_bytes());
}

#[test]
fn a_step_that_is_broken_off_loses_no_box() {
    let problem = problem("x in [-2, 3]; y in [-2, 3]", "x^4 - 2*x^2 + y^2 - 2*y");
    for (batches, threads) in [(0, 1), (1, 1), (7, 1), (3000, 1), (3000, 3)] {
        let algorithm = Algorithm::new().batched().step(|_| Natural).step(|_| Midpoint);
        let solution = cancelling(algorithm, batches).threads(threads).solve(&problem).unwrap();
        assert!(solution.status == INTERRUPTED && solution.minimum.contains(-2.0), "{batches}");
        for point in [[-1.0, 1.0], [1.0, 1.0]] {
            assert!(solution.minimizers.iter().any(|one| one.region.contains(&point)), "{batches}");
        }
    }
}

/// Queues the negative half of each box by itself.
#[derive(Clone)]
struct SplitAtZero;

impl Step for SplitAtZero {
    fn apply(&mut self, boxes: &mut Boxes, _: &mut Context) {
        for lane in lanes_of(boxes.alive()) {
            boxes.spawn(lane, vec![Interval::new(-1.0, 0.0)].into());
            boxes.narrow_lane(lane, &[Interval::NONNEGATIVE], Reason::Contraction);
        }
    }
}

#[test]
fn the_bound_of_a_part_is_not_kept_for_the_whole() {
    let algorithm = Algorithm::new().step(|_| SplitAtZero).step(|_| Natural);
    let solution = cancelling(algorithm, 0).solve(&problem("x in [-1, 1]", "x")).unwrap();
    assert!(solution.minimum.contains(-1.0), "{}", solution.minimum);
}

#[test]
fn many_boxes_are_covered_coarsely_after_a_stop() {
    // The minimizers are two circles.
    let circles = "((x^2 + y^2 - 1) * (x^2 + y^2 - 4))^2 + (x + 1)^2 - x^2 - 2*x";
    let problem = problem("x in [-3, 3]; y in [-3, 3]", circles);
    let algorithm = Algorithm::new().batched().step(|_| Natural).step(|_| Midpoint);
    let solution = cancelling(algorithm, 40_000).threads(1).solve(&problem).unwrap();
    assert!(solution.boxes_left > 20_000 && solution.merged, "{}", solution.boxes_left);
    for (radius, step) in [1.0, 2.0].into_iter().flat_map(|r| (0..500).map(move |k| (r, k))) {
        let (sin, cos) = f64::from(step).sin_cos();
        let point = [radius * cos, radius * sin];
        assert!(solution.minimizers.iter().any(|one| one.region.contains(&point)), "{point:?}");
    }
}
