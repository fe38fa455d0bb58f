//! A continuous piecewise-linear function as a formula.

use infimum_expr::{Graph, NodeId};
use infimum_interval::Binary;

/// The continuous function of `x` that is 0 at 0, has `first_slope` far to the left, and from each
/// breakpoint on has the slope beside it. `pieces` are constants, in order of their breakpoints.
///
/// It is a line plus a multiple of `max(…, 0)` for each breakpoint, so it is visibly convex if the
/// slopes rise, and visibly concave if they fall.
pub fn piecewise_linear(
    graph: &mut Graph,
    x: NodeId,
    first_slope: NodeId,
    pieces: &[(NodeId, NodeId)],
) -> NodeId {
    let zero = graph.float(0.0);
    let (mut before, mut line, mut terms) = (first_slope, first_slope, Vec::new());
    let mut offset = zero;
    for &(breakpoint, slope) in pieces {
        // Each hinge opens away from 0, so that few terms cancel at any point.
        let is_left = graph.fixed_value(breakpoint).is_some_and(|at| at.hi() < 0.0);
        let [near, far] = if is_left { [x, breakpoint] } else { [breakpoint, x] };
        let change = graph.binary(Binary::Sub, slope, before);
        let beyond = graph.binary(Binary::Sub, far, near);
        let hinge = graph.binary(Binary::Max, beyond, zero);
        terms.push(graph.binary(Binary::Mul, change, hinge));
        if is_left {
            line = graph.binary(Binary::Add, line, change);
        } else {
            // This is 0 unless the breakpoint is negative by less than its enclosure shows.
            let negative = graph.binary(Binary::Min, breakpoint, zero);
            let excess = graph.binary(Binary::Mul, change, negative);
            offset = graph.binary(Binary::Add, offset, excess);
        }
        before = slope;
    }
    terms.extend([graph.binary(Binary::Mul, line, x), offset]);
    graph.sum(terms)
}
