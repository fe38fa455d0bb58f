//! Rewriting a problem so that fewer constraints are left. The feasible set does not change.

mod rational;
mod sign;
mod squares;
mod substitute;

pub(crate) use sign::Sign;
pub use substitute::Substitution;

use infimum_expr::analysis::Sum;
use infimum_expr::{Constraint, Evaluator, Graph, Node, NodeId, Problem, ProblemError, Tape};
use infimum_interval::{Binary, Interval, Regularity, Unary};
use rational::{drop_implied, in_whole_numbers};
use squares::without_squares;

/// A variable's lower and upper bound.
type Bounds = [Option<NodeId>; 2];

/// How far constraints may be violated, if their own slack is less.
#[derive(Clone, Copy, Debug, Default)]
pub struct Tolerances {
    /// For equalities.
    pub equalities: f64,
    /// For all constraints.
    pub all: f64,
}

impl Tolerances {
    /// How far a constraint of this graph may be violated.
    pub fn slack_of(self, constraint: &Constraint, graph: &Graph) -> f64 {
        let own = constraint.slack.and_then(|slack| graph.as_float(slack)).unwrap_or(0.0);
        let is_equality = Sign::of(constraint) == Sign::Zero || constraint.from_equality;
        own.max(self.all).max(if is_equality { self.equalities } else { 0.0 })
    }
}

/// Relaxes the constraints, takes the roots of squares that must vanish, turns constraints on one
/// variable into bounds, rounds the bounds of integers inward, and drops the constraints that are
/// implied or hold on the whole box.
pub fn presolve(problem: &Problem, tolerances: Tolerances) -> Result<Problem, ProblemError> {
    let mut result = Problem::new();
    let graph = result.graph_mut();
    graph.clone_from(problem.graph());
    let mut bounds: Vec<Bounds> = problem.variables().iter().map(|x| x.bound_nodes()).collect();
    let in_whole_numbers = |graph: &mut Graph, (body, sign): (NodeId, Sign)| {
        in_whole_numbers(graph, problem.variables(), body, sign).unwrap_or((body, sign))
    };
    let mut kept: Vec<(NodeId, Sign)> = Vec::new();
    for constraint in problem.constraints() {
        let conditions = relaxed(graph, constraint, tolerances).into_iter().flatten();
        let conditions: Vec<_> = conditions.flat_map(|one| without_squares(graph, one)).collect();
        for mut condition in conditions {
            if condition.1 == Sign::Negative {
                condition = in_whole_numbers(graph, condition);
            }
            // A bound is closed, so a strict one stays to exclude its face.
            let (body, sign) = condition;
            if absorb(graph, &mut bounds, body, sign).is_none() || sign == Sign::Negative {
                kept.push(condition);
            }
        }
    }
    drop_implied(graph, &mut kept);
    kept.iter_mut().for_each(|condition| *condition = in_whole_numbers(graph, *condition));
    for (variable, bounds) in problem.variables().iter().zip(&mut bounds) {
        if variable.is_integer() {
            for (bound, inward) in bounds.iter_mut().zip([Unary::Ceil, Unary::Floor]) {
                let whole = bound.map(|bound| graph.unary(inward, bound));
                *bound = whole.filter(|&whole| graph.leaf(whole).is_some()).or(*bound);
            }
        }
        let [lower, upper] = bounds.map(|bound| bound.and_then(|id| graph.exact_value(id)));
        if lower.zip(upper).is_some_and(|(lower, upper)| lower > upper) {
            *bounds = variable.bound_nodes();
            kept.push((graph.float(1.0), Sign::NotPositive));
        }
    }
    for (index, (variable, [lower, upper])) in problem.variables().iter().zip(bounds).enumerate() {
        // Rounding may cross a bound that is no rational, or come too close to it to tell.
        if result.add_variable(variable.name(), lower, upper).is_err() {
            let [old_lower, old_upper] = variable.bound_nodes();
            let x = result.add_variable(variable.name(), old_lower, old_upper)?;
            for (small, large) in [lower.zip(Some(x)), Some(x).zip(upper)].into_iter().flatten() {
                kept.push((
                    result.graph_mut().binary(Binary::Sub, small, large),
                    Sign::NotPositive,
                ));
            }
        }
        if variable.is_integer() {
            result.set_integer(index);
        }
    }
    let objective = problem.objective().unwrap_or_else(|| result.graph_mut().float(0.0));
    result.set_objective(problem.sense(), objective);
    let domain = result.outer_box();
    for (body, sign) in kept {
        if !always_holds(result.graph_mut(), &domain, body, sign) {
            sign.require(&mut result, body);
        }
    }
    Ok(result)
}

/// The one or two conditions that `constraint` sets once it is relaxed.
fn relaxed(
    graph: &mut Graph,
    constraint: &Constraint,
    tolerances: Tolerances,
) -> [Option<(NodeId, Sign)>; 2] {
    let (body, sign) = (constraint.body, Sign::of(constraint));
    let slack = tolerances.slack_of(constraint, graph);
    if slack == 0.0 {
        return [Some((body, sign)), None];
    }
    let slack = graph.float(slack);
    if sign != Sign::Zero {
        return [Some((graph.binary(Binary::Sub, body, slack), sign)), None];
    }
    [body, graph.unary(Unary::Neg, body)]
        .map(|side| Some((graph.binary(Binary::Sub, side, slack), Sign::NotPositive)))
}

/// Moves a constraint `a x + b` with rational `a` and `b` into the bounds of `x`, if those are
/// rational too.
fn absorb(graph: &mut Graph, all: &mut [Bounds], body: NodeId, sign: Sign) -> Option<()> {
    let Sum { constant, terms } = Sum::of(graph, body, |_| true);
    let &[(scale, term)] = &terms[..] else { return None };
    let Node::Variable(index) = graph.node(term) else { return None };
    let (bounds, factor) = (&mut all[index as usize], graph.fixed_value(scale)?);
    let mut numbers =
        bounds.map(|bound| bound.unwrap_or(scale)).into_iter().chain([scale, constant]);
    if factor.contains(0.0) || !numbers.all(|id| graph.exact_value(id).is_some()) {
        return None;
    }
    let value = -graph.exact_value(constant)? / graph.exact_value(scale)?;
    let value = graph.rational(value);
    let limits_above = factor.lo() > 0.0;
    for (bound, tighter) in bounds.iter_mut().zip([Binary::Max, Binary::Min]) {
        if sign == Sign::Zero || limits_above == (tighter == Binary::Min) {
            *bound = Some(bound.map_or(value, |old| graph.binary(tighter, old, value)));
        }
    }
    Some(())
}

/// Whether the body is proved defined, and of the right sign, on all of `domain`.
fn always_holds(graph: &mut Graph, domain: &[Interval], body: NodeId, sign: Sign) -> bool {
    // A tape over the few variables that occur keeps this from taking quadratic time.
    let (used, mut own) = (graph.variables_of(&[body]), Graph::new());
    let copy = own.import(graph, &[body], |own, variable| {
        own.variable(used.partition_point(|&other| other < variable))
    });
    let mut values: Evaluator<Interval> = Evaluator::new(&Tape::new(&own, used.len(), &copy));
    values.run(&used.iter().map(|&variable| domain[variable]).collect::<Vec<Interval>>());
    values.regularity(1).lane(0) >= Regularity::Defined && sign.holds_on(*values.output(0))
}
