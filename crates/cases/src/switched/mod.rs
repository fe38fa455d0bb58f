//! A problem with integer variables in place of its jumps.

mod pieces;
mod switches;

use crate::jump::Jump;
use crate::thresholds::{Threshold, Thresholds};
use infimum_expr::{Node, NodeId, Problem, Relation, Stop, Tape};
use infimum_interval::{Binary, Interval, IntervalBox, Regularity, Unary};
use pieces::{Pieces, Value};
use rustc_hash::FxHashMap;
use switches::Switches;

/// With more jumps no search over their variables ends, and a longer formula is not lifted.
const MAX_JUMPS: usize = 2000;
const MAX_NODES: usize = 100_000;

/// A problem with no jumps, whose feasible points and their costs are one to one with those of
/// another. It has the other's variables, and then an integer for each `floor` and `ceil` and a
/// binary variable for each threshold of a condition.
#[derive(Clone, Debug)]
pub struct Switched {
    problem: Problem,
    /// Gives each further variable from the other problem's.
    definitions: Tape,
    /// The other forms of the further constraints, and how many come before those.
    loose: FxHashMap<NodeId, NodeId>,
    stated: usize,
}

impl Switched {
    /// `None` if `source` is very large, or has no condition, `floor` or `ceil`. It must be
    /// [checked](Problem::checked), and its constraints must have no slack.
    pub fn of(source: &Problem) -> Option<Self> {
        let (graph, dimension) = (source.graph(), source.variables().len());
        let has_slack = source.constraints().iter().any(|one| one.slack.is_some());
        let formulas = (graph.has_jumps() && !has_slack).then(|| source.formulas())?;
        let (nodes, tape) = (graph.reachable(&formulas), Tape::new(graph, dimension, &formulas));
        let jumps = Jump::all(&tape);
        jumps.iter().find(|jump| jump.is_condition || jump.op != Unary::Sign)?;
        (jumps.len() <= MAX_JUMPS && nodes.len() <= MAX_NODES).then_some(())?;

        let mut thresholds = Thresholds::new(source, &nodes);
        let signs = nodes.iter().filter_map(|&id| match graph.node(id) {
            Node::Unary(Unary::Sign, x) if graph.fixed_value(x).is_none() => {
                Some((id, thresholds.of(x)))
            }
            _ => None,
        });
        let signs: FxHashMap<NodeId, Threshold> = signs.collect();
        let mut switches = Switches::new(source, thresholds.quantities, signs.values())?;
        let ranges = Tape::new(graph, dimension, &nodes).eval(&source.outer_box());
        let mut values: FxHashMap<NodeId, Value> = FxHashMap::default();
        for (&id, &range) in nodes.iter().zip(&ranges) {
            Stop::poll(20);
            let value = match graph.node(id) {
                _ if graph.fixed_value(id).is_some() => Value::Plain(id),
                Node::Unary(Unary::Sign, _) => {
                    let threshold = &signs[&id];
                    switches.define(threshold.quantity, |own, term| values[&term].formula(own))?;
                    Value::Pieces(Pieces::of_sign(&mut switches, threshold))
                }
                Node::Unary(op @ (Unary::Floor | Unary::Ceil), x) => {
                    let operand = values[&x].formula(&mut switches)?;
                    Value::Plain(switches.rounded(id, (op, operand), range)?)
                }
                Node::Unary(_, x) => Value::apply(&mut switches, id, [&values[&x]; 2])?,
                Node::Binary(_, a, b) => {
                    Value::apply(&mut switches, id, [&values[&a], &values[&b]])?
                }
                Node::Variable(_) | Node::Constant(_) => Value::Plain(id),
            };
            values.insert(id, value);
        }
        let own = formulas.iter().map(|formula| values[formula].formula(&mut switches));
        let own: Vec<NodeId> = own.collect::<Option<_>>()?;
        switches.problem.set_formulas(own);
        switches.finish();
        let Switches { mut problem, definitions, loose, .. } = switches;
        let partial = nodes.iter().filter(|&&id| !graph.is_total(id));
        let partial: Vec<NodeId> = partial.flat_map(|id| values[id].parts()).collect();
        keep_domains(&mut problem, partial);
        let definitions = Tape::new(problem.graph(), dimension, &definitions);
        Some(Self { problem, definitions, loose, stated: source.constraints().len() })
    }

    /// The problem with the further variables.
    pub fn problem(&self) -> &Problem {
        &self.problem
    }

    /// The same with `≤` in place of each `<`. It also has the limits of its feasible points. The
    /// constraints are in the same order, and those of a case that does not apply are not tight.
    pub fn closure(&self) -> Problem {
        let (own, mut closure) = (&self.problem, Problem::new());
        closure.graph_mut().clone_from(own.graph());
        for (index, variable) in own.variables().iter().enumerate() {
            let [lower, upper] = variable.bound_nodes();
            closure.add_variable(variable.name(), lower, upper).expect("they were accepted before");
            if variable.is_integer() {
                closure.set_integer(index);
            }
        }
        own.objective().into_iter().for_each(|id| closure.set_objective(own.sense(), id));
        for (index, one) in own.constraints().iter().enumerate() {
            let eased = self.loose.get(&one.body).filter(|_| index >= self.stated);
            closure.add_constraint(*eased.unwrap_or(&one.body), one.relation);
        }
        closure
    }

    /// Encloses its points for the feasible points of a box of the other problem.
    pub fn extend(&self, sides: &[Interval]) -> IntervalBox {
        let further =
            self.definitions.eval(sides).into_iter().zip(&self.problem.variables()[sides.len()..]);
        // Where a definition has no value, no point is feasible, and any range will do.
        let further =
            further.map(|(own, variable)| if own.is_empty() { variable.outer() } else { own });
        sides.iter().copied().chain(further).collect()
    }

    /// The coordinates of a point or a box that the other problem has.
    pub fn project<'a, T>(&self, whole: &'a [T]) -> &'a [T] {
        &whole[..self.definitions.variables()]
    }
}

/// Requires each of `partial` to be defined, since a factor 0 may have taken it out of the formulas.
fn keep_domains(problem: &mut Problem, mut partial: Vec<NodeId>) {
    let kept = problem.graph().reachable(&problem.formulas());
    let graph = problem.graph();
    partial.retain(|&id| {
        !graph.is_total(id) && has_domain(graph.node(id)) && kept.binary_search(&id).is_err()
    });
    partial.sort_unstable();
    partial.dedup();
    for id in partial {
        let zero = problem.graph_mut().float(0.0);
        let body = problem.graph_mut().binary(Binary::Mul, zero, id);
        problem.add_constraint(body, Relation::AtMost);
    }
}

fn has_domain(node: Node) -> bool {
    match node {
        Node::Unary(op, _) => op.global_regularity() < Regularity::Defined,
        Node::Binary(op, ..) => op.global_regularity() < Regularity::Defined,
        Node::Variable(_) | Node::Constant(_) => true,
    }
}
