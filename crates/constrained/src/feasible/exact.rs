//! Feasibility at a point of bounds and simple fractions, where rounding leaves no room.

use crate::presolve::Sign;
use infimum_expr::{Graph, NodeId};
use infimum_interval::{Binary, convergents};
use infimum_search::Task;
use infimum_search::allowed_near;

/// How far a coordinate may move, relative to its size or to 1. A guess is far less accurate where
/// a constraint has no gradient.
const REACHES: [f64; 2] = [1e-12, 1e-7];
const MAX_DENOMINATOR: f64 = 1e6;
/// Rational arithmetic costs about this many times as much as that on batches.
pub(crate) const SLOWDOWN: u64 = 400;

/// An upper bound of the cost at a feasible point near `guess`, and that point rounded.
pub(crate) fn prove_near(task: &Task, guess: &[f64]) -> Option<(f64, Vec<f64>)> {
    REACHES.into_iter().find_map(|reach| prove_within(task, guess, reach))
}

/// The point is put into the formulas, and the graph folds them: exactly where they are rational.
/// Every bound and constraint is then checked, so it does not matter how the point was chosen.
fn prove_within(task: &Task, guess: &[f64], reach: f64) -> Option<(f64, Vec<f64>)> {
    let (problem, mut graph) = (task.problem(), Graph::new());
    let mut point: Vec<NodeId> = Vec::new();
    for (variable, &x) in task.variables().iter().zip(guess) {
        let reach = reach * x.abs().max(1.0);
        let [lower, upper] = variable
            .bound_nodes()
            .map(|bound| Some(graph.import(problem.graph(), &[bound?], Graph::variable)[0]));
        let is_near = |&face: &NodeId| {
            graph.fixed_value(face).is_some_and(|face| (face.mid() - x).abs() <= reach)
        };
        let value = match [lower, upper].into_iter().flatten().find(is_near) {
            _ if variable.is_integer() => graph.float(x.round()),
            Some(face) => face,
            None => fraction_near(&mut graph, x, reach).unwrap_or_else(|| graph.float(x)),
        };
        for (small, large) in [lower.zip(Some(value)), Some(value).zip(upper)].into_iter().flatten()
        {
            let excess = graph.binary(Binary::Sub, small, large);
            holds(&graph, excess, Sign::NotPositive).then_some(())?;
        }
        point.push(value);
    }
    let bodies = problem.constraints().iter().map(|constraint| constraint.body);
    let formulas: Vec<NodeId> = bodies.chain([task.cost()]).collect();
    let mut values = graph.import(problem.graph(), &formulas, |_, index| point[index]);
    let cost = values.pop().filter(|&cost| graph.is_total(cost))?;
    let mut constraints = values.into_iter().zip(problem.constraints());
    constraints.all(|(body, constraint)| holds(&graph, body, Sign::of(constraint))).then_some(())?;
    let rounded = (task.variables().iter().zip(point))
        .map(|(variable, x)| Some(allowed_near(variable, graph.fixed_value(x)?.mid()).mid()));
    Some((graph.fixed_value(cost)?.hi(), rounded.collect::<Option<_>>()?))
}

fn holds(graph: &Graph, body: NodeId, sign: Sign) -> bool {
    graph.fixed_value(body).is_some_and(|value| graph.is_total(body) && sign.holds_on(value))
}

/// The simplest fraction within `reach` of `x`, if it is simple.
pub(crate) fn fraction_near(graph: &mut Graph, x: f64, reach: f64) -> Option<NodeId> {
    let mut simple = convergents(x).take_while(|&[_, below]| below <= MAX_DENOMINATOR);
    let fraction = simple.find(|[above, below]| (above / below - x).abs() <= reach)?;
    let [above, below] = fraction.map(|part| graph.float(part));
    Some(graph.binary(Binary::Div, above, below))
}
