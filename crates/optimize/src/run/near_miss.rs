//! Whether an infeasible problem misses feasibility by rounding errors alone.

use crate::{Limit, Minimizer, Solver, Status};
use infimum_autodiff::gradient;
use infimum_expr::analysis::Sum;
use infimum_expr::{Graph, NodeId, Problem, Relation, Sense};
use infimum_interval::{Binary, Unary};
use std::time::Duration;

/// The relative change of a number that counts as a few roundings.
const FEW_ROUNDINGS: f64 = 8.0 * f64::EPSILON;
/// Far enough out, rounding hides anything. So it counts only up to this share of the constant, or 1.
const MOST: f64 = 1e-9;
/// A box beyond this may be undecided only because binary64 is coarse there.
const FAR_OUT: f64 = MOST / FEW_ROUNDINGS;
/// The second search gets twice the boxes of the first, and this many more.
const SPARE_BOXES: u64 = 20_000;

impl Solver {
    /// Whether `problem`, which took `boxes` and `elapsed` to prove infeasible, stops being so
    /// when each term of its constraints may change by a few roundings. It only leads to a note.
    pub(crate) fn is_near_miss(&self, problem: &Problem, boxes: u64, elapsed: Duration) -> bool {
        let Ok(Some(relaxed)) = self.stop.guard(|| relaxed(problem)) else { return false };
        let mut solver = self.clone().polish(false).trace(false).max_boxes(2 * boxes + SPARE_BOXES);
        (solver.x_tol, solver.explains) = (None, false);
        solver.time_limit = self.time_limit.map(|limit| limit.saturating_sub(elapsed));
        let is_near = |one: &Minimizer| one.region.iter().all(|side| side.mig() < FAR_OUT);
        solver.solve(&relaxed).is_ok_and(|solution| match solution.status {
            Status::Limit(Limit::Feasibility | Limit::Precision) => {
                solution.minimizers.iter().any(is_near)
            }
            status => status == Status::Optimal,
        })
    }
}

/// The search for any point at which the objective is defined and the relaxed constraints hold.
fn relaxed(problem: &Problem) -> Option<Problem> {
    problem.constraints().first()?;
    let mut relaxed = Problem::new();
    relaxed.graph_mut().clone_from(problem.graph());
    for (index, variable) in problem.variables().iter().enumerate() {
        let [lower, upper] = variable.bound_nodes();
        relaxed.add_variable(variable.name(), lower, upper).ok()?;
        if variable.is_integer() {
            relaxed.set_integer(index);
        }
    }
    let zero = relaxed.graph_mut().float(0.0);
    let domain = relaxed.graph_mut().binary(Binary::Mul, zero, problem.objective().unwrap_or(zero));
    relaxed.set_objective(Sense::Minimize, domain);
    for constraint in problem.constraints() {
        if constraint.strict {
            relaxed.add_strict_constraint(constraint.body);
            continue;
        }
        let graph = relaxed.graph_mut();
        let error = rounding_error(graph, constraint.body);
        let slack = graph.binary(Binary::Add, error, constraint.slack.unwrap_or(zero));
        let sides = [constraint.body, graph.unary(Unary::Neg, constraint.body)];
        for side in &sides[..1 + usize::from(constraint.relation == Relation::Equal)] {
            let body = relaxed.graph_mut().binary(Binary::Sub, *side, slack);
            relaxed.add_constraint(body, Relation::AtMost);
        }
    }
    Some(relaxed)
}

/// How much `body` changes if its terms and its variables each change by a few roundings.
fn rounding_error(graph: &mut Graph, body: NodeId) -> NodeId {
    let Sum { constant, mut terms } = Sum::of(graph, body, |_| true);
    let one = graph.float(1.0);
    // A body that has been folded to a constant has lost its terms, which were about 1.
    terms.push((one, if terms.is_empty() { one } else { constant }));
    for (variable, partial) in gradient(graph, body) {
        terms.extend(graph.is_total(partial).then(|| (graph.variable(variable), partial)));
    }
    let size = |(a, b): (NodeId, NodeId)| {
        let product = graph.binary(Binary::Mul, a, b);
        graph.unary(Unary::Abs, product)
    };
    let sizes: Vec<NodeId> = terms.into_iter().map(size).collect();
    let (factor, total) = (graph.float(FEW_ROUNDINGS), graph.sum(sizes));
    let error = graph.binary(Binary::Mul, factor, total);
    let most = graph
        .float(MOST * graph.fixed_value(constant).map_or(1.0, |x| x.mag().clamp(1.0, f64::MAX)));
    graph.binary(Binary::Min, error, most)
}
