//! Whole searches of fits whose answers are known, and the conditions of the step.

mod conditions;
mod searches;

use infimum_fit::LeastSquares;
use infimum_fit::search::expr::Stop;
use infimum_fit::search::{Algorithm, Goal, Pace, Search, Task};
use std::sync::Arc;

/// The fit of `model`, a formula of `t` and the `variables`, to the values of `truth` at `times`.
fn task(variables: &str, model: &str, times: &[f64], truth: impl Fn(f64) -> f64) -> Task {
    let square =
        |&t: &f64| format!("({} - ({:?}))^2", model.replace('T', &format!("({t:?})")), truth(t));
    task_of(variables, &times.iter().map(square).collect::<Vec<_>>().join(" + "))
}

fn task_of(variables: &str, cost: &str) -> Task {
    let problem =
        infimum_model::read_minibex(format!("variables {variables}; minimize {cost};").as_bytes());
    Task::new(problem.unwrap().checked().unwrap().into_owned())
}

/// Panics unless the gap closes within this many `boxes`.
fn solve(task: Task, goal: Goal, boxes: u64) -> Search {
    let algorithm = Algorithm::standard(None).first_step(|_| LeastSquares::default());
    let (mut search, stop) = (Search::new(task, Arc::new(algorithm.into())), Stop::new());
    let has_ended = search.advance(goal, &Pace { boxes, ..Pace::unlimited(&stop) });
    let minimum = search.minimum();
    assert!(has_ended && goal.is_met(minimum.lo(), minimum.hi()), "{minimum} is open");
    search
}

fn holds(search: &Search, point: &[f64]) -> bool {
    search.pieces().any(|piece| piece.sides.contains(point))
}

fn steps(count: usize, step: f64) -> Vec<f64> {
    (0..count).map(|index| index as f64 * step).collect()
}
