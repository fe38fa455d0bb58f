//! Finding the sums that nearly cancel, and choosing a form for each.

use crate::probe::{Probe, is_dwarfed};
use crate::split::split;
use infimum_exact::{Expander, Polynomial};
use infimum_expr::analysis::Sum;
use infimum_expr::{Evaluator, Graph, Node, NodeId, Problem, Tape};
use infimum_interval::{Binary, Interval, Regularity};
use rustc_hash::FxHashMap;

/// A sum cancels if it is below this share of its terms. A search copes with less than that.
const CANCELS: f64 = 1e-3;
/// What counts as small is not known beforehand, so each of these shares is tried.
const SHARES: [f64; 6] = [0.0, 1e-13, 1e-10, 1e-7, 1e-5, CANCELS];
/// A new form is longer, so its enclosures must be this many times narrower.
const LEAST_GAIN: f64 = 10.0;
/// Each sum is read many times, so these limit the analysis: the nodes of a problem, the nodes of
/// all the sums that are tried, and the work of each expansion.
const MAX_NODES: usize = 5000;
const MAX_TRIED: usize = 2000;
const EXPANSION_BUDGET: u64 = 300_000;

/// `problem` with its sums that nearly cancel in forms that intervals bound better; `None` if it
/// has none. It must be [checked](Problem::checked), and its constraints must have no slack.
///
/// Each new formula has the value and the domain of the old one on the box of the variables,
/// since a sum is replaced only if it and its new form are proved defined on all of that box.
pub fn subtract_first(problem: &Problem) -> Option<Problem> {
    let has_slack = problem.constraints().iter().any(|constraint| constraint.slack.is_some());
    (problem.graph().node_count() <= MAX_NODES && !has_slack).then_some(())?;
    let (domain, formulas) = (problem.outer_box(), problem.formulas());
    let (probe, nodes) = (Probe::new(&domain), problem.graph().reachable(&formulas));
    let sums = cancelling_sums(problem.graph(), &nodes, &probe);
    sums.first()?;
    let mut result = Problem::new();
    let graph = result.graph_mut();
    graph.clone_from(problem.graph());
    let (mut copies, mut tried) = (FxHashMap::<NodeId, NodeId>::default(), 0);
    for id in nodes {
        let mut copy = match graph.node(id) {
            node if node.operands().all(|operand| copies[&operand] == operand) => id,
            Node::Unary(op, x) => graph.unary(op, copies[&x]),
            Node::Binary(op, a, b) => graph.rebuild(op, copies[&a], copies[&b]),
            Node::Variable(_) | Node::Constant(_) => id,
        };
        if tried <= MAX_TRIED && sums.binary_search(&id).is_ok() {
            tried += graph.reachable(&[copy]).len();
            let form = (tried <= MAX_TRIED).then(|| best_form(graph, copy, &probe, &domain));
            copy = form.flatten().unwrap_or(copy);
        }
        copies.insert(id, copy);
    }
    formulas.iter().find(|&formula| copies[formula] != *formula)?;
    for (index, variable) in problem.variables().iter().enumerate() {
        let [lower, upper] = variable.bound_nodes();
        result.add_variable(variable.name(), lower, upper).ok()?;
        if variable.is_integer() {
            result.set_integer(index);
        }
    }
    if let Some(objective) = problem.objective() {
        result.set_objective(problem.sense(), copies[&objective]);
    }
    for constraint in problem.constraints() {
        match constraint.strict {
            true => result.add_strict_constraint(copies[&constraint.body]),
            false => result.add_constraint(copies[&constraint.body], constraint.relation),
        }
    }
    Some(result)
}

/// Those of `nodes` that are sums far smaller than their terms, and in which a variable may repeat.
fn cancelling_sums(graph: &Graph, nodes: &[NodeId], probe: &Probe) -> Vec<NodeId> {
    let values = probe.values(graph, nodes);
    // For each node, its place in `nodes`, its variables modulo 64, and whether one repeats.
    let mut known = vec![(0, 0_u64, false); graph.node_count()];
    let mut sums: Vec<NodeId> = Vec::new();
    for (place, &id) in nodes.iter().enumerate() {
        let node = graph.node(id);
        let own = if let Node::Variable(index) = node { 1 << (index % 64) } else { 0 };
        let (variables, repeats) = node.operands().fold((own, false), |(all, repeats), operand| {
            let (_, more, has_repeated) = known[operand.index()];
            (all | more, repeats || has_repeated || all & more != 0)
        });
        known[id.index()] = (place, variables, repeats);
        if let Node::Binary(Binary::Add | Binary::Sub, term, _) = node
            && repeats
            && is_dwarfed(&values[place], &values[known[term.index()].0], CANCELS)
        {
            sums.push(id);
        }
    }
    sums
}

/// The form of `sum` with the narrowest enclosures, if that is worth having.
fn best_form(graph: &mut Graph, sum: NodeId, probe: &Probe, domain: &[Interval]) -> Option<NodeId> {
    is_defined(graph, &[sum], domain).then_some(())?;
    let mut forms = vec![collected(graph, sum)];
    let mut last_base = None;
    for share in SHARES {
        let parts = split(graph, sum, share, (probe, domain));
        if last_base.replace((parts.base, parts.change)) != Some((parts.base, parts.change))
            && is_defined(graph, &[parts.base, parts.change], domain)
            && let Some(base) = expanded(graph, parts.base, domain.len())
        {
            let total = graph.binary(Binary::Add, base, parts.change);
            forms.push(collected(graph, total));
        }
    }
    let to_beat = probe.width(graph, sum) / LEAST_GAIN;
    let defined = forms.into_iter().filter(|&form| is_defined(graph, &[form], domain));
    let widths = defined.map(|form| (probe.width(graph, form), form));
    let better = widths.filter(|&(width, _)| width < to_beat);
    better.min_by(|a, b| a.0.total_cmp(&b.0)).map(|(_, form)| form)
}

fn is_defined(graph: &Graph, formulas: &[NodeId], domain: &[Interval]) -> bool {
    let mut values = Evaluator::new(&Tape::new(graph, domain.len(), formulas));
    values.run(domain);
    values.regularity(formulas.len()).lane(0) >= Regularity::Defined
}

/// `root` with equal terms as one.
fn collected(graph: &mut Graph, root: NodeId) -> NodeId {
    let Sum { constant, mut terms } = Sum::of(graph, root, |_| true);
    terms.retain(|&(scale, _)| graph.as_float(scale) != Some(0.0));
    let terms = Sum::build_terms(graph, &terms);
    graph.binary(Binary::Add, constant, terms)
}

/// `root` multiplied out, which equals it wherever both are defined.
fn expanded(graph: &mut Graph, root: NodeId, variables: usize) -> Option<NodeId> {
    let mut expander = Expander::new(variables, EXPANSION_BUDGET);
    let polynomial = expander.expand(graph, &[root], |i| Some(Polynomial::factor(i)))?.pop()?;
    Some(match expander.vanishes(polynomial.clone()) {
        true => graph.float(0.0),
        false => expander.build(graph, &polynomial),
    })
}
