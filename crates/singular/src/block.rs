//! The independent parts of a system.

use infimum_expr::analysis::Components;
use infimum_expr::{Constant, Constraint, Graph, NodeId, Problem, Relation};
use infimum_interval::{Interval, IntervalBox};
use infimum_newton::internal::Bounds;

/// An interval constant this narrow for its size spreads no root beyond what Newton's method proves.
const ROUNDING_WIDTH: f64 = 1e-13;

/// Variables that share constraints with no others, numbered from 0 in a graph of their own.
/// Fixed variables are constants here, so a block can have no variable at all.
pub struct Block {
    /// The index of each variable in the problem.
    pub variables: Vec<usize>,
    /// Holds the constraints.
    pub graph: Graph,
    /// What must be 0.
    pub equations: Vec<NodeId>,
    /// What must be at most 0.
    pub inequalities: Vec<NodeId>,
    /// For each inequality, whether it excludes 0.
    pub(crate) strict: Vec<bool>,
    pub(crate) bounds: Vec<Bounds<Interval>>,
    pub(crate) faces: Vec<[Option<NodeId>; 2]>,
    /// The variables that take only whole values, in order. They never count as fixed.
    pub integers: Vec<usize>,
    /// The interval constants in the equations, in order.
    pub(crate) constants: Vec<NodeId>,
}

impl Block {
    /// The blocks of `problem`, the smallest first.
    pub fn split(problem: &Problem) -> Vec<Self> {
        let (graph, n) = (problem.graph(), problem.variables().len());
        let read = |node| graph.fixed_value(node).unwrap_or(Interval::ENTIRE);
        let mut bounds: Vec<_> = problem.variables().iter().map(|x| Bounds::new(x, read)).collect();
        bounds
            .iter_mut()
            .zip(problem.variables())
            .for_each(|(own, x)| own.is_fixed &= !x.is_integer());
        let (mut components, constraints) = (Components::new(n), problem.constraints());
        let bodies = &problem.formulas()[..constraints.len()];
        let witnesses = components.join_variables(graph, bodies, |i| !bounds[i].is_fixed);
        let placed = || witnesses.iter().zip(constraints);
        let mut parts =
            components.groups(placed().filter_map(|(&variable, &one)| Some((variable?, one))));
        parts.retain(|(variables, _)| !bounds[variables[0]].is_fixed);
        parts.extend(
            placed()
                .filter(|(variable, _)| variable.is_none())
                .map(|(_, &one)| (Vec::new(), vec![one])),
        );
        let block = |(variables, own): (Vec<usize>, Vec<Constraint>)| {
            Self::new(problem, &variables, &own, &bounds)
        };
        let mut blocks: Vec<Self> = parts.into_iter().map(block).collect();
        // A small block may quickly show that there is no root at all.
        blocks.sort_by_key(|block| block.variables.len());
        blocks
    }

    fn new(
        problem: &Problem,
        variables: &[usize],
        constraints: &[Constraint],
        bounds: &[Bounds<Interval>],
    ) -> Self {
        let mut graph = Graph::new();
        let face = |graph: &mut Graph, node: NodeId| {
            graph.import(problem.graph(), &[node], Graph::variable)[0]
        };
        let faces = |graph: &mut Graph, i: usize| {
            problem.variables()[i].bound_nodes().map(|node| Some(face(graph, node?)))
        };
        let bodies: Vec<NodeId> = constraints.iter().map(|constraint| constraint.body).collect();
        let bodies =
            graph.import(problem.graph(), &bodies, |graph, i| match variables.binary_search(&i) {
                Ok(local) => graph.variable(local),
                Err(_) => faces(graph, i)[0].expect("a variable outside the block is fixed"),
            });
        let with = |relation| {
            let chosen = bodies.iter().zip(constraints).filter(|(_, c)| c.relation == relation);
            chosen.map(|(&body, _)| body).collect()
        };
        let equations: Vec<NodeId> = with(Relation::Equal);
        let is_integer = |&own: &usize| problem.variables()[variables[own]].is_integer();
        Self {
            variables: variables.to_vec(),
            integers: (0..variables.len()).filter(is_integer).collect(),
            constants: Self::interval_constants(&graph, &equations),
            equations,
            inequalities: with(Relation::AtMost),
            strict: constraints
                .iter()
                .filter(|c| c.relation == Relation::AtMost)
                .map(|c| c.strict)
                .collect(),
            bounds: variables.iter().map(|&i| bounds[i].clone()).collect(),
            faces: variables.iter().map(|&i| faces(&mut graph, i)).collect(),
            graph,
        }
    }

    /// The interval constants in `formulas`, in order.
    #[doc(hidden)]
    pub fn interval_constants(graph: &Graph, formulas: &[NodeId]) -> Vec<NodeId> {
        let mut nodes = graph.reachable(formulas);
        nodes.retain(|&id| matches!(graph.leaf(id), Some(Constant::Range(_))));
        nodes
    }

    /// Whether some interval constant is wider than rounding makes a number.
    #[doc(hidden)]
    pub fn has_wide_constant(&self) -> bool {
        let mut ranges = self.constants.iter().filter_map(|&id| self.graph.fixed_value(id));
        ranges.any(|range| range.width() > ROUNDING_WIDTH * range.mig())
    }

    /// Whether each point of its box is a root.
    #[doc(hidden)]
    pub fn is_free(&self) -> bool {
        self.equations.is_empty() && self.inequalities.is_empty() && self.integers.is_empty()
    }

    /// The box of its variables, rounded outward.
    pub fn domain(&self) -> IntervalBox {
        self.bounds.iter().map(|x| x.fit(&Interval::ENTIRE)).collect()
    }
}
