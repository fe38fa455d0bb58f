//! Copies of as much of a problem as a search needs.

use infimum_expr::{Graph, Node, NodeId, Problem, Sense, Stop};
use infimum_interval::{Binary, IntervalBox};
use rustc_hash::FxHashMap;
use std::sync::Arc;

/// A smaller graph is quickly copied whole.
const LARGE_GRAPH: usize = 100_000;

/// The problem of minimizing one formula of a larger problem, over some of its variables.
#[derive(Debug)]
pub struct Part {
    whole: Arc<Problem>,
    /// In increasing order.
    pub variables: Arc<[usize]>,
    /// `None` stands for the whole problem as it is.
    cost: Option<NodeId>,
    /// The indices of its constraints, which have no slack.
    constraints: Box<[usize]>,
}

impl Part {
    pub(crate) fn new(
        whole: &Arc<Problem>,
        variables: Vec<usize>,
        cost: NodeId,
        constraints: Vec<usize>,
    ) -> Self {
        Stop::poll(10);
        Self {
            whole: whole.clone(),
            variables: variables.into(),
            cost: Some(cost),
            constraints: constraints.into(),
        }
    }

    /// The whole problem as it is.
    pub fn all_of(problem: &Problem) -> Self {
        let variables = (0..problem.variables().len()).collect();
        Self {
            whole: Arc::new(problem.clone()),
            variables,
            cost: None,
            constraints: Box::default(),
        }
    }

    /// Whether it has a constraint or an integer variable.
    pub fn is_constrained(&self) -> bool {
        let is_integer = |&variable: &usize| self.whole.variables()[variable].is_integer();
        !self.constraints.is_empty() || self.variables.iter().any(is_integer)
    }

    /// The outer box of its variables.
    pub fn domain(&self) -> IntervalBox {
        self.variables.iter().map(|&variable| self.whole.variables()[variable].outer()).collect()
    }

    /// The part on a graph of its own.
    pub fn problem(&self) -> Problem {
        let Some(cost) = self.cost else { return Problem::clone(&self.whole) };
        restrict(
            &self.whole,
            &self.variables,
            (Sense::Minimize, cost),
            &self.constraints,
            |graph, roots| {
                graph.import(self.whole.graph(), roots, |graph, variable| {
                    graph.variable(self.variables.partition_point(|&other| other < variable))
                })
            },
        )
    }
}

/// A problem in `variables`, whose objective, bounds and `constraints` `import` copies to a new graph.
fn restrict(
    problem: &Problem,
    variables: &[usize],
    (sense, objective): (Sense, NodeId),
    constraints: &[usize],
    import: impl FnOnce(&mut Graph, &[NodeId]) -> Vec<NodeId>,
) -> Problem {
    let mut part = Problem::new();
    let bounds = variables.iter().flat_map(|&variable| problem.variables()[variable].bound_nodes());
    let constraints = constraints.iter().map(|&index| &problem.constraints()[index]);
    let bodies = constraints.clone().map(|constraint| constraint.body);
    let roots: Vec<NodeId> =
        [objective].into_iter().chain(bounds.flatten()).chain(bodies).collect();
    let copies = import(part.graph_mut(), &roots);
    let mut rest = copies[1..].iter().copied();
    for variable in variables.iter().map(|&variable| &problem.variables()[variable]) {
        let [lower, upper] = variable.bound_nodes().map(|bound| bound.and_then(|_| rest.next()));
        part.add_variable(variable.name(), lower, upper)
            .expect("these bounds were accepted before");
        if variable.is_integer() {
            part.set_integer(part.variables().len() - 1);
        }
    }
    for (constraint, body) in constraints.zip(rest) {
        match constraint.strict {
            true => part.add_strict_constraint(body),
            false => part.add_constraint(body, constraint.relation),
        }
    }
    part.set_objective(sense, copies[0]);
    part
}

/// A problem that has only bounds, with each long constant of its objective replaced by an unknown
/// number in its enclosure; `None` unless that leaves out most of a large graph.
///
/// What is proved for every such number holds for the constant. Conditions: the constant is proved
/// defined, and it is a term, a factor or a divisor, so that no domain rests on its exact value.
pub fn condensed(problem: &Problem) -> Option<Problem> {
    let (source, objective) = (problem.graph(), problem.objective()?);
    if source.node_count() < LARGE_GRAPH {
        return None;
    }
    let enclosure = |user: NodeId, id: NodeId| {
        let is_plain = matches!(
            source.node(user),
            Node::Binary(Binary::Add | Binary::Sub | Binary::Mul | Binary::Div, ..)
        );
        let is_sum =
            matches!(source.node(id), Node::Binary(Binary::Add | Binary::Sub | Binary::Mul, ..));
        let may_go =
            is_plain && is_sum && source.fixed_value(user).is_none() && source.is_total(id);
        source.fixed_value(id).filter(|_| may_go)
    };
    let bounds = problem.variables().iter().flat_map(|variable| variable.bound_nodes()).flatten();
    let mut pending: Vec<NodeId> = bounds.chain([objective]).collect();
    let (mut seen, mut needed) = (vec![false; source.node_count()], Vec::new());
    while let Some(id) = pending.pop() {
        if !std::mem::replace(&mut seen[id.index()], true) {
            Stop::poll(4);
            needed.push(id);
            (needed.len() <= source.node_count() / 8).then_some(())?;
            pending.extend(source.node(id).operands().filter(|&x| enclosure(id, x).is_none()));
        }
    }
    needed.sort_unstable();
    let variables: Vec<usize> = (0..problem.variables().len()).collect();
    Some(restrict(problem, &variables, (problem.sense(), objective), &[], |graph, roots| {
        let mut copies: FxHashMap<NodeId, NodeId> = FxHashMap::default();
        for id in needed {
            let mut operand = |graph: &mut Graph, x: NodeId| match enclosure(id, x) {
                Some(range) if !seen[x.index()] => {
                    *copies.entry(x).or_insert_with(|| graph.range(range))
                }
                _ => copies[&x],
            };
            let copy = match source.node(id) {
                Node::Variable(_) | Node::Constant(_) => {
                    graph.import(source, &[id], Graph::variable)[0]
                }
                Node::Unary(op, x) => {
                    let x = operand(graph, x);
                    graph.unary(op, x)
                }
                Node::Binary(op, a, b) => {
                    let (a, b) = (operand(graph, a), operand(graph, b));
                    graph.rebuild(op, a, b)
                }
            };
            copies.insert(id, copy);
        }
        roots.iter().map(|root| copies[root]).collect()
    }))
}
