//! Finding the structure of a formula: an outer function to peel, and independent blocks.
//!
//! ```
//! use infimum_structure::expr::Problem;
//! use infimum_structure::interval::{Interval, Number};
//! use infimum_structure::{Blocks, Structure};
//!
//! let problem = Problem::minimize([Interval::new(-1.0, 1.0); 3], |x| (x[0] * x[2] + x[1]).exp())?;
//! let structure = Structure::of(problem).expect("there is an objective");
//! assert!(matches!(structure.blocks, Blocks::Parts(_, parts) if parts.len() == 2));
//! # Ok::<(), infimum_structure::expr::ProblemError>(())
//! ```

mod part;

// So that a project needs no other dependency to name the types of this interface.
pub use infimum_expr as expr;
pub use infimum_interval as interval;

pub use part::{Part, condensed};

use infimum_expr::analysis::{Components, Sum, collect};
use infimum_expr::{Graph, Node, NodeId, Problem, Sense, Tape};
use infimum_interval::{Binary, Interval, Number, Regularity, Unary};
use std::sync::Arc;

/// The cost as `outer(Σ blocks)`, where `outer` is continuous and strictly increasing on the
/// range of the sum, and no two blocks share a variable. The minimizers are then the product of
/// the blocks' minimizers.
#[derive(Debug)]
pub struct Structure {
    /// `None` stands for the identity.
    pub outer: Option<Tape>,
    /// The terms of the sum.
    pub blocks: Blocks,
    /// Whether the structure inside a block that has only bounds may be used too.
    pub may_exploit: bool,
}

/// Problems that share no variable.
#[derive(Debug)]
pub enum Blocks {
    /// There is only one.
    Whole(Problem),
    /// Parts of this problem.
    Parts(Arc<Problem>, Vec<Part>),
}

impl Structure {
    /// The problem as one block.
    pub fn whole(problem: Problem) -> Self {
        Self { outer: None, blocks: Blocks::Whole(problem), may_exploit: false }
    }

    /// Splits a problem that has only bounds. `None` if it has no objective.
    pub fn of(mut problem: Problem) -> Option<Self> {
        let cost = problem.cost()?;
        let cost = collect(problem.graph_mut(), cost);
        problem.set_objective(Sense::Minimize, cost);
        let domain = problem.outer_box();
        let graph = problem.graph_mut();
        let (layers, sum) = peel(graph, cost, &domain);
        let groups = group_terms(graph, &sum, Components::new(domain.len()), &[]);
        if groups.is_empty()
            || !graph.is_total(sum.constant)
            || (layers.is_empty() && groups.len() == 1)
        {
            return Some(Self { may_exploit: true, ..Self::whole(problem) });
        }
        Some(Self::split(problem, &layers, sum.constant, groups))
    }

    /// Splits a problem with constraints or integers, which must be presolved so that none has a slack.
    /// `None` if it is one block.
    ///
    /// Each constraint has the variables of one block only, so the feasible set is the product of
    /// the blocks' feasible sets.
    pub fn constrained(problem: &Problem) -> Option<Self> {
        let (dimension, bodies) = (problem.variables().len(), problem.constraints().len());
        let (mut components, formulas) = (Components::new(dimension), problem.formulas());
        let witnesses = components.join_variables(problem.graph(), &formulas[..bodies], |_| true);
        // A constraint with no variable belongs to no block.
        let witnesses: Vec<usize> = witnesses.into_iter().collect::<Option<_>>()?;
        (0..dimension).find(|&variable| components.leader(variable) != 0)?;
        let (mut problem, domain) = (problem.clone(), problem.outer_box());
        let cost = problem.cost()?;
        let (layers, sum) = peel(problem.graph_mut(), cost, &domain);
        let groups = group_terms(problem.graph(), &sum, components, &witnesses);
        (groups.len() > 1 && problem.graph().is_total(sum.constant))
            .then(|| Self::split(problem, &layers, sum.constant, groups))
    }

    fn split(mut problem: Problem, layers: &[Layer], constant: NodeId, groups: Vec<Group>) -> Self {
        let graph = problem.graph_mut();
        let total = graph.variable(0);
        let inner = graph.binary(Binary::Add, constant, total);
        let outer = layers.iter().rev().fold(inner, |inner, layer| layer.apply(graph, inner));
        let outer = Some(Tape::new(graph, 1, &[outer]));
        let costs: Vec<NodeId> =
            groups.iter().map(|group| Sum::build_terms(graph, &group.terms)).collect();
        graph.forget_sharing();
        let whole = Arc::new(problem);
        let part = |(group, cost): (Group, NodeId)| {
            Part::new(&whole, group.variables, cost, group.constraints)
        };
        let parts = groups.into_iter().zip(costs).map(part).collect();
        Self { outer, blocks: Blocks::Parts(whole, parts), may_exploit: true }
    }
}

/// `constant + scale * op(sign * inner)`, strictly increasing in `inner`.
struct Layer {
    constant: NodeId,
    scale: NodeId,
    op: Unary,
    negates: bool,
}

impl Layer {
    fn apply(&self, graph: &mut Graph, inner: NodeId) -> NodeId {
        let argument = if self.negates { graph.unary(Unary::Neg, inner) } else { inner };
        let value = graph.unary(self.op, argument);
        let scaled = graph.binary(Binary::Mul, self.scale, value);
        graph.binary(Binary::Add, self.constant, scaled)
    }
}

/// Takes monotone functions off the outside of `cost`, and returns them with what is left.
///
/// A function comes off only if it is strictly monotone and continuous on the whole range of its
/// argument over `domain`, so that its own domain excludes no point.
fn peel(graph: &mut Graph, cost: NodeId, domain: &[Interval]) -> (Vec<Layer>, Sum) {
    const MAX_LAYERS: usize = 8;
    let mut layers: Vec<Layer> = Vec::new();
    let mut sum = Sum::of(graph, cost, |_| true);
    while let ([(scale, term)], true) = (&sum.terms[..], layers.len() < MAX_LAYERS) {
        let (Node::Unary(op, argument), Some(factor)) =
            (graph.node(*term), graph.fixed_value(*scale))
        else {
            break;
        };
        let range = Tape::new(graph, domain.len(), &[argument]).eval(domain)[0];
        let continuous = op.regularity(&range, &range.unary(op)).lane(0) >= Regularity::Continuous;
        let constants_defined = graph.is_total(*scale) && graph.is_total(sum.constant);
        let Some(rises) = direction(op).filter(|_| continuous && constants_defined) else { break };
        if factor.contains(0.0) || range.is_empty() {
            break;
        }
        let negates = rises != (factor.lo() > 0.0);
        layers.push(Layer { constant: sum.constant, scale: *scale, op, negates });
        let inner = if negates { graph.unary(Unary::Neg, argument) } else { argument };
        sum = Sum::of(graph, inner, |_| true);
    }
    (layers, sum)
}

/// Whether `op` rises or falls, if it does so strictly on all of its connected domain.
fn direction(op: Unary) -> Option<bool> {
    use Unary::{Acos, Acosh, Asin, Asinh, Atan, Atanh, Exp, Ln, Powi, Sinh, Sqrt, Tanh};
    match op {
        Exp | Ln | Sqrt | Atan | Tanh | Sinh | Asinh | Asin | Acosh | Atanh => Some(true),
        Powi(n) if n > 0 && n % 2 == 1 => Some(true),
        Acos => Some(false),
        Unary::Special(function) => function.rises(),
        _ => None,
    }
}

/// Variables that are connected, their scaled terms, and the indices of their constraints.
struct Group {
    variables: Vec<usize>,
    terms: Vec<(NodeId, NodeId)>,
    constraints: Vec<usize>,
}

/// Joins `components` by the terms of `sum`, where `constrained` has a variable of each
/// constraint. An unused variable is a group alone.
fn group_terms(
    graph: &Graph,
    sum: &Sum,
    mut components: Components,
    constrained: &[usize],
) -> Vec<Group> {
    let terms: Vec<NodeId> = sum.terms.iter().map(|&(_, term)| term).collect();
    let witnesses = components.join_variables(graph, &terms, |_| true).into_iter();
    // Items are numbered with the terms first.
    let items = witnesses.chain(constrained.iter().copied().map(Some)).enumerate();
    let group = |(variables, items): (Vec<usize>, Vec<usize>)| {
        let (own, constraints) = items.split_at(items.partition_point(|&item| item < terms.len()));
        Group {
            variables,
            terms: own.iter().map(|&item| sum.terms[item]).collect(),
            constraints: constraints.iter().map(|item| item - terms.len()).collect(),
        }
    };
    let groups = components.groups(items.filter_map(|(item, variable)| Some((variable?, item))));
    groups.into_iter().map(group).collect()
}
