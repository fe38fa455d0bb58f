//! The cost at a point of bounds and simple fractions.

use crate::witness::{Witness, holds};
use crate::{Expander, Polynomial};
use infimum_expr::{Graph, NodeId, Variable};
use infimum_interval::{Binary, convergents};
use infimum_search::{Task, allowed_near};
use num_rational::BigRational;

/// A fraction with a greater denominator is within rounding of any number.
const MAX_DENOMINATOR: f64 = 1e6;
/// Rational arithmetic costs about this many times as much as that on batches.
pub const SLOWDOWN: u64 = 400;
/// An evaluation whose fractions grow long is given up after some 10 ms, and this much for each node.
const BUDGET: u64 = 1_500_000;
const NODE_BUDGET: u64 = 10 * SLOWDOWN;

/// The simplest convergent within `reach` of `x`, if its denominator is at most a million.
pub fn fraction_near(x: f64, reach: f64) -> Option<BigRational> {
    let mut simple = convergents(x).take_while(|&[_, below]| below <= MAX_DENOMINATOR);
    let [above, below] = simple.find(|[above, below]| (above / below - x).abs() <= reach)?;
    Some(BigRational::from_float(above)? / BigRational::from_float(below)?)
}

/// An upper bound at the point whose coordinates are the bounds or simple fractions nearest to
/// `guess`, if it is feasible. Each moves by at most `reach`, relative to its size or to 1.
///
/// Every bound, constraint and domain is checked, so it does not matter how the point was chosen.
pub fn at_simple_point(task: &Task, guess: &[f64], reach: f64) -> Option<Witness> {
    let (problem, graph) = (task.problem(), task.problem().graph());
    let mut expander = Expander::new(0, BUDGET + NODE_BUDGET * graph.node_count() as u64);
    let coordinate = |(variable, &x)| coordinate(&mut expander, graph, variable, x, reach);
    let point: Vec<Polynomial> =
        task.variables().iter().zip(guess).map(coordinate).collect::<Option<_>>()?;
    let bodies = problem.constraints().iter().map(|constraint| constraint.body);
    let formulas: Vec<NodeId> = bodies.chain([task.cost()]).collect();
    let values = expander.expand(graph, &formulas, |index| Some(point[index].clone()))?;
    let mut values = values.iter().map(|value| expander.enclosure(value));
    let cost = values.next_back()??.hi();
    let mut constraints = problem.constraints().iter().zip(values);
    let is_feasible = constraints.all(|(one, body)| body.is_some_and(|body| holds(one, body)));
    (is_feasible && expander.is_defined).then_some(())?;
    let rounded = |(variable, x)| Some(allowed_near(variable, expander.enclosure(x)?.mid()).mid());
    let point = task.variables().iter().zip(&point).map(rounded).collect::<Option<_>>()?;
    Some(Witness { cost, point })
}

/// A simple value near `x`, if it is proved to be allowed for `variable`.
fn coordinate(
    expander: &mut Expander,
    graph: &Graph,
    variable: &Variable,
    x: f64,
    reach: f64,
) -> Option<Polynomial> {
    let reach = reach * x.abs().max(1.0);
    let mut bounds: Vec<(Polynomial, bool)> = Vec::new();
    for (bound, is_lower) in variable.bound_nodes().into_iter().zip([true, false]) {
        let values = expander.expand(graph, bound.as_slice(), |_| None)?;
        bounds.extend(values.into_iter().map(|value| (value, is_lower)));
    }
    // A bound that is an interval constant is no one point.
    let is_near =
        |face: &&Polynomial| expander.enclosure(face).is_some_and(|face| (face - x).mag() <= reach);
    let value = match bounds.iter().map(|(face, _)| face).find(is_near) {
        _ if variable.is_integer() => Polynomial::constant(BigRational::from_float(x.round())?),
        Some(face) => face.clone(),
        None => {
            Polynomial::constant(fraction_near(x, reach).or_else(|| BigRational::from_float(x))?)
        }
    };
    for (bound, is_lower) in bounds {
        let excess = expander.binary(Binary::Sub, value.clone(), bound);
        let excess = expander.enclosure(&excess)?;
        (if is_lower { excess.lo() >= 0.0 } else { excess.hi() <= 0.0 }).then_some(())?;
    }
    Some(value)
}
