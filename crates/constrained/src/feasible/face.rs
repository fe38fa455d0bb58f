//! Feasibility on a face of the linear constraints, where they leave no room for rounding.
//!
//! With a binary variable at 0, `0 ≤ x ≤ 5 b` holds only for `x = 0` exactly. Such constraints are
//! solved in rational arithmetic, and what is left is proved as usual.

use super::proof::PointProver;
use crate::presolve::rational::{Combination, Echelon};
use crate::presolve::{Sign, Tolerances, presolve};
use infimum_expr::analysis::Sum;
use infimum_expr::{Evaluator, Graph, Node, NodeId, Problem, Sense, Tape};
use infimum_interval::{Binary, Interval};
use infimum_relax::Constraints;
use infimum_search::Finding;
use infimum_search::Task;
use infimum_search::allowed_near;
use num_traits::ToPrimitive;

/// How near a bound or a constraint must be to count as tight, relative to its size: first only
/// within rounding, then within the accuracy of the local solver.
const REACHES: [f64; 2] = [1e-15, 1e-9];

/// An upper bound of the cost at a feasible point near `guess`, and that point rounded.
pub(crate) fn prove_on_face(task: &Task, guess: &[f64]) -> Option<(f64, Vec<f64>)> {
    REACHES.into_iter().find_map(|reach| {
        let (reduced, values) = restrict(task, guess, reach)?;
        let mut reduced = presolve(&reduced, Tolerances::default()).ok()?;
        let (cost, mut point) = (reduced.cost()?, guess.to_vec());
        let rows =
            reduced.is_constrained().then(|| Constraints::new(&mut reduced, cost, usize::MAX));
        let reduced = Task::new(reduced);
        let cost = match rows.map(|rows| PointProver::new(&rows).prove(&reduced, &rows, &mut point))
        {
            Some(Finding::Proved(cost)) => cost,
            Some(_) => return None,
            None => reduced.value_near(&mut point, &mut Evaluator::new(reduced.value()))?.hi(),
        };
        let point: Vec<Interval> = point.into_iter().map(Interval::point).collect();
        let values = task.variables().iter().zip(values.eval(&point));
        Some((cost, values.map(|(variable, x)| allowed_near(variable, x.mid()).mid()).collect()))
    })
}

/// The problem with some variables replaced by formulas in the others, and a tape that gives all
/// the variables. It keeps every bound and constraint, so it does not matter which are replaced.
fn restrict(task: &Task, guess: &[f64], reach: f64) -> Option<(Problem, Tape)> {
    let (problem, mut reduced) = (task.problem(), Problem::new());
    reduced.graph_mut().clone_from(problem.graph());
    let mut values: Vec<NodeId> = Vec::new();
    for (variable, &x) in task.variables().iter().zip(guess) {
        let [lower, upper] = variable.bound_nodes();
        let own = reduced.add_variable(variable.name(), lower, upper).ok()?;
        let graph = reduced.graph_mut();
        let is_near = |&face: &NodeId| {
            graph
                .fixed_value(face)
                .is_some_and(|face| (face.mid() - x).abs() <= reach * x.abs().max(1.0))
        };
        let face = [lower, upper].into_iter().flatten().find(is_near);
        values.push(if variable.is_integer() {
            graph.float(x.round())
        } else {
            face.unwrap_or(own)
        });
    }
    let graph = reduced.graph_mut();
    let signs: Vec<Sign> = problem.constraints().iter().map(Sign::of).collect();
    let mut formulas: Vec<NodeId> =
        problem.constraints().iter().map(|constraint| constraint.body).collect();
    let bodies = graph.import(problem.graph(), &formulas, |_, i| values[i]);
    solve_tight(graph, bodies.into_iter().zip(signs.iter().copied()), guess, reach, &mut values);
    formulas.push(task.cost());
    let mut bodies = graph.import(problem.graph(), &formulas, |_, i| values[i]);
    let cost = bodies.pop()?;
    let mut conditions: Vec<(NodeId, Sign)> = bodies.into_iter().zip(signs).collect();
    for (variable, &value) in task.variables().iter().zip(&values) {
        let [lower, upper] = variable.bound_nodes();
        for (small, large) in [lower.zip(Some(value)), Some(value).zip(upper)].into_iter().flatten()
        {
            conditions.push((graph.binary(Binary::Sub, small, large), Sign::NotPositive));
        }
    }
    let tape = Tape::new(graph, values.len(), &values);
    for (body, sign) in conditions {
        // Collecting the terms makes a constant of each constraint that was solved.
        let graph = reduced.graph_mut();
        let Sum { constant, terms } = Sum::of(graph, body, |_| true);
        let terms = Sum::build_terms(graph, &terms);
        let body = graph.binary(Binary::Add, constant, terms);
        if graph.fixed_value(body).is_some_and(|value| !sign.holds_on(value)) {
            return None;
        }
        sign.require(&mut reduced, body);
    }
    reduced.set_objective(Sense::Minimize, cost);
    Some((reduced, tape))
}

/// Solves the linear equalities, and the linear inequalities that are tight at `guess`, for some
/// of the variables, whose `values` become formulas in the others.
fn solve_tight(
    graph: &mut Graph,
    conditions: impl Iterator<Item = (NodeId, Sign)>,
    guess: &[f64],
    reach: f64,
    values: &mut [NodeId],
) {
    let index_of = |graph: &Graph, term: NodeId| match graph.node(term) {
        Node::Variable(index) => Some(index as usize),
        _ => None,
    };
    let tight = |(body, sign): (NodeId, Sign)| {
        let row = Combination::of(graph, body).filter(|_| sign != Sign::Negative)?;
        let mut value = row.constant.to_f64()?;
        let mut size = value.abs();
        for (&term, weight) in &row.weights {
            let (weight, x) = (weight.to_f64()?, guess[index_of(graph, term)?]);
            (value, size) = (value + weight * x, size + weight.abs() * x.abs().max(1.0));
        }
        (sign == Sign::Zero || value >= -reach * size).then_some((sign, row))
    };
    let mut rows: Vec<(Sign, Combination)> = conditions.filter_map(tight).collect();
    // Of rows that depend on each other the first ones win, so the surest come first.
    rows.sort_by_key(|(sign, row)| (*sign != Sign::Zero, row.weights.len()));
    let mut echelon = Echelon::new();
    rows.into_iter().for_each(|(_, row)| drop(echelon.add(row)));
    for (pivot, Combination { constant, mut weights }) in echelon.pivots {
        let Some((weight, solved)) = weights.remove(&pivot).zip(index_of(graph, pivot)) else {
            continue;
        };
        let mut terms = vec![(graph.rational(-constant / &weight), graph.float(1.0))];
        for (term, other) in weights {
            let value = index_of(graph, term).map_or(term, |index| values[index]);
            terms.push((graph.rational(-other / &weight), value));
        }
        values[solved] = Sum::build_terms(graph, &terms);
    }
}
