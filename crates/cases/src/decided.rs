//! Dropping the cases of conditions that no feasible point is in.

use crate::jump::Jump;
use crate::thresholds::{Threshold, Thresholds};
use infimum_expr::{Graph, NodeId, Problem, Tape};
use infimum_interval::{Binary, Interval};
use rustc_hash::FxHashMap;

/// `problem` without the cases that its bounds or one of its constraints rule out, as `x ≥ 0.1` does
/// with `x < 0.1`; `None` if it has none. Intervals cannot tell that within rounding of the threshold.
///
/// The feasible points and their costs stay the same. A constraint only decides a condition on its own
/// terms, so that condition is no part of it. The problem must be [checked](Problem::checked).
pub fn without_decided(problem: &Problem) -> Option<Problem> {
    let source = Some(problem.graph()).filter(|graph| graph.has_jumps())?;
    let formulas = problem.formulas();
    let tape = Tape::new(source, problem.variables().len(), &formulas);
    let conditions: Vec<Jump> =
        Jump::all(&tape).into_iter().filter(|jump| jump.is_condition).collect();
    conditions.first()?;
    let nodes = source.reachable(&formulas);
    let mut thresholds = Thresholds::new(problem, &nodes);
    let node = |jump: &Jump| tape.instruction_nodes()[jump.instruction];
    let operands = conditions.iter().flat_map(|jump| source.node(node(jump)).operands());
    let own: Vec<Threshold> = operands.map(|operand| thresholds.of(operand)).collect();
    thresholds.read_constraints();
    let restricted = conditions.iter().zip(&own).filter_map(|(jump, threshold)| {
        let signs = possible_signs(&thresholds, threshold);
        let cases = |signs| jump.cases(signs).into_iter().flatten();
        let is_fewer = cases(signs).count() < cases(Interval::new(-1.0, 1.0)).count();
        let only = cases(signs).next().filter(|_| cases(signs).count() == 1);
        let signs = only.map_or(signs, |case| Interval::point(case.value()));
        (is_fewer && !signs.is_empty()).then(|| (node(jump), signs))
    });
    let restricted: FxHashMap<NodeId, Interval> = restricted.collect();
    let mut result = (!restricted.is_empty()).then(|| problem.clone())?;
    let (graph, mut copies) = (result.graph_mut(), FxHashMap::<NodeId, NodeId>::default());
    for id in nodes {
        let copy = graph.with_copies(id, |x| copies[&x]);
        copies.insert(id, restricted.get(&id).map_or(copy, |&signs| clamp(graph, copy, signs)));
    }
    result.set_formulas(formulas.iter().map(|formula| copies[formula]).collect());
    Some(result)
}

/// Holds the signs of the threshold's formula at the feasible points.
fn possible_signs(thresholds: &Thresholds<'_>, threshold: &Threshold) -> Interval {
    let quantity = &thresholds.quantities[threshold.quantity];
    let count = |holds| {
        threshold.cuts.iter().filter(|cut| quantity.decides(cut) == Some(holds)).count() as f64
    };
    let signs = Interval::new(count(true) - 1.0, 1.0 - count(false));
    if threshold.rises { signs } else { -signs }
}

/// A formula with the domain of `sign`, and its value wherever that is in `signs`.
fn clamp(graph: &mut Graph, sign: NodeId, signs: Interval) -> NodeId {
    let zero = graph.float(0.0);
    if !signs.is_point() {
        return graph.binary(if signs.lo() == 0.0 { Binary::Max } else { Binary::Min }, zero, sign);
    }
    let operand = graph.node(sign).operands().next().unwrap_or(sign);
    let (domain, value) = (graph.binary(Binary::Mul, zero, operand), graph.float(signs.lo()));
    graph.binary(Binary::Add, value, domain)
}
