//! One search of a table, under the papers' stopping rule.

use super::root;
use infimum_expr::Problem;
use infimum_interval::{Interval, IntervalBox};
use infimum_optimize::{Algorithm, Limit, Solution, Solver, Status};
use serde_json::Value;
use std::error::Error;

pub type Fallible<T> = Result<T, Box<dyn Error>>;

/// A problem with what is known of its answer.
pub struct Case {
    pub name: String,
    pub problem: Problem,
    pub minimum: Interval,
    pub minimizers: Vec<IntervalBox>,
}

impl Case {
    /// A problem of `testdata/papers`.
    pub fn read(name: &str) -> Fallible<Self> {
        Self::read_edited(name, |text| text)
    }

    /// The same, after a change to its text that keeps the answer.
    pub fn read_edited(name: &str, edit: impl FnOnce(String) -> String) -> Fallible<Self> {
        let read = |file: &str| {
            let path = root().join("testdata/papers").join(file);
            std::fs::read_to_string(&path).map_err(|error| format!("{}: {error}", path.display()))
        };
        let problem = infimum_model::read_minibex(edit(read(&format!("{name}.bch"))?).as_bytes())?;
        let answer = serde_json::from_str::<Value>(&read("answers.json")?)?[name].take();
        let number = |value: &Value| value.as_str().unwrap_or_default().parse::<Interval>();
        let point = |point: &Value| point.as_array().into_iter().flatten().map(number).collect();
        let minimizers = answer["minimizers"].as_array().into_iter().flatten().map(point);
        let (minimum, minimizers) =
            (number(&answer["minimum"])?, minimizers.collect::<Result<_, _>>()?);
        Ok(Self { name: name.to_owned(), problem, minimum, minimizers })
    }

    /// Runs `solver`, and fails if its enclosures miss the known answer.
    pub fn solve(&self, solver: &Solver) -> Fallible<Solution> {
        let solution = solver.solve(&self.problem)?;
        let is_kept = |point: &IntervalBox| {
            solution.minimizers.iter().any(|one| point.is_subset(&one.region))
        };
        match self.minimum.is_subset(solution.minimum) && self.minimizers.iter().all(is_kept) {
            true => Ok(solution),
            false => Err(format!("{}: the enclosures miss the known answer", self.name).into()),
        }
    }
}

/// Cuts on one thread until no box is wider than `width`, or `budget` boxes have been examined.
pub fn until_narrow(algorithm: Algorithm, width: f64, budget: u64) -> Solver {
    let solver = Solver::new().threads(1).polish(false).abs_tol(f64::INFINITY);
    solver.algorithm(algorithm).x_tol(width).max_boxes(budget)
}

pub fn is_finished(solution: &Solution) -> bool {
    solution.status != Status::Limit(Limit::Boxes)
}

/// Fails the table unless our figures bear out a claim that `docs/papers.md` says they do.
pub fn claim(holds: bool, text: &str) -> Fallible<()> {
    if holds { Ok(()) } else { Err(format!("this no longer holds: {text}").into()) }
}
