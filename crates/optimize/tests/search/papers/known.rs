//! Problems with known answers.

use super::{algorithms, bound, solver};
use infimum_bound::Method;
use infimum_expr::Problem;
use infimum_interval::{Interval, IntervalBox};
use infimum_optimize::steps::Splitter;
use infimum_optimize::{Order, Solution, Solver, Status};
use serde_json::Value;

struct Known {
    name: String,
    problem: Problem,
    answer: Value,
}

fn set(name: &str) -> Vec<Known> {
    let read = |known: infimum_answers::Known| {
        let problem = infimum_model::read_minibex(&known.bytes()).unwrap();
        Known { name: known.name, problem, answer: known.answer }
    };
    infimum_answers::set(name).into_iter().map(read).collect()
}

impl Known {
    fn check(&self, solution: &Solution, how: &str) {
        let enclosure = |value: &Value| value.as_str().unwrap().parse::<Interval>().unwrap();
        let case = format!("{}, {how}: {:?} {:?}", self.name, solution.status, solution.minimum);
        match &self.answer["minimum"] {
            Value::Null => assert_eq!(solution.status, Status::Infeasible, "{case}"),
            value if value == "-inf" => {
                assert_eq!(solution.minimum.lo(), f64::NEG_INFINITY, "{case}")
            }
            value => assert!(enclosure(value).is_subset(solution.minimum), "{case}"),
        }
        // The boxes are checked before they are joined, since a hull can hide a hole.
        let boxes: Vec<IntervalBox> = match &solution.trace {
            Some(trace) => trace.remaining.clone(),
            None => solution.minimizers.iter().map(|one| one.region.clone()).collect(),
        };
        for point in self.answer["minimizers"].as_array().into_iter().flatten() {
            let point: IntervalBox = point.as_array().unwrap().iter().map(enclosure).collect();
            assert!(boxes.iter().any(|sides| point.is_subset(sides)), "{case} lost {point:?}");
        }
    }
}

#[test]
fn traps_catch_no_algorithm() {
    for (turn, known) in set("traps").iter().enumerate() {
        for method in [Method::Natural, bound(turn), bound(turn + 19)] {
            for (how, algorithm) in algorithms(method, turn) {
                known.check(&solver(algorithm, 300).solve(&known.problem).unwrap(), &how);
            }
        }
    }
}

#[test]
fn the_papers_problems_keep_their_answers() {
    for (turn, known) in set("papers").iter().enumerate() {
        let small = known.problem.variables().len() <= 2;
        let method = if small && turn % 3 != 0 { bound(turn) } else { Method::Natural };
        for (how, algorithm) in algorithms(method, turn) {
            let boxes = if small { 400 } else { 40 };
            known.check(&solver(algorithm, boxes).solve(&known.problem).unwrap(), &how);
        }
    }
}

#[test]
fn swapped_parts_and_threads_reach_the_answer() {
    let set = set("papers");
    let orders = [
        Order::BestBound,
        Order::Depth,
        Order::Breadth,
        Order::Volume,
        Order::LeastVolume,
        Order::WorstBound,
        Order::LeastUpperBound,
        Order::GreatestUpperBound,
        Order::Widest,
    ];
    let splitters = [Splitter::Widest, Splitter::Cyclic, Splitter::Smear];
    let picked = ["branin", "kearfott-2", "six-hump-camel", "messine-f1"];
    let mut turns = 0..;
    for known in set.iter().filter(|known| picked.contains(&known.name.as_str())) {
        for ((how, algorithm), turn) in algorithms(Method::Baumann, 0).into_iter().zip(&mut turns) {
            let algorithm = algorithm.order(orders[turn % 9]).splitter(splitters[turn / 2 % 3]);
            let algorithm = algorithm.sections(2 + turn % 5);
            let algorithm = if turn % 2 == 0 { algorithm.batched() } else { algorithm };
            let solver = Solver::new().threads(2).max_boxes(200_000).algorithm(algorithm);
            let solution = solver.solve(&known.problem).unwrap();
            known.check(&solution, &how);
            assert_eq!(solution.status, Status::Optimal, "{}, {how}", known.name);
        }
    }
}

#[test]
fn back_boxing_bisects_a_verified_box_that_is_wider_than_the_tolerance() {
    let picked = ["branin2", "chichinadze", "levy3"];
    for known in set("papers").iter().filter(|known| picked.contains(&known.name.as_str())) {
        let algorithm = infimum_optimize::papers::back_boxing(Method::Natural);
        let solver = solver(algorithm, 10_000).abs_tol(f64::INFINITY).x_tol(1e-15);
        let solution = solver.solve(&known.problem).unwrap();
        known.check(&solution, "back-boxing");
        assert_eq!(solution.status, Status::Optimal, "{}", known.name);
    }
}
