//! A relaxation of the problem that is proved convex, compiled.

use crate::epigraph::Epigraph;
use crate::propagation::{SCALAR_WORK, propagate};
use infimum_expr::{Evaluator, NodeId, Variable};
use infimum_interval::{Interval, Regularity};
use infimum_relax::{Constraints, Convexity, Row};
use infimum_search::Context;

/// The task's variables come first, and then one for each kink. The cost is convex on the box.
pub(crate) struct Program {
    pub variables: Vec<Variable>,
    pub kinks: Vec<NodeId>,
    pub constraints: Constraints,
    /// What is kept of each row's range: the upper end if the row is convex on the box, and the
    /// lower end if it is concave.
    pub ranges: Vec<Interval>,
    /// Whether it is the problem itself: it has no kinks and no strict inequalities, and every end
    /// of a row is kept.
    pub is_exact: bool,
    /// The latest evaluation of the functions and their derivatives.
    pub values: Evaluator<Interval>,
    /// The work that has not yet been charged to the search.
    pub work: u64,
}

/// Whether the bounds are one number, which then stands for the variable in every formula.
pub(crate) fn is_fixed(variable: &Variable) -> bool {
    matches!(variable.bound_nodes(), [Some(lower), Some(upper)] if lower == upper)
}

impl Program {
    /// `None` unless the cost is proved convex within `budget`.
    pub fn new(epigraph: Epigraph, budget: u64, context: &mut Context) -> Option<Self> {
        let Epigraph { mut problem, kinks } = epigraph;
        let (cost, domain) = (problem.cost()?, problem.outer_box());
        let constraints = Constraints::new(&mut problem, cost, usize::MAX);
        let (graph, mut convexity) = (problem.graph(), Convexity::within(&domain, budget));
        let is_convex = convexity.is_convex(graph, cost, 1.0);
        let kept = |row: &Row| {
            let mut keeps = |end: f64, sign: f64| match end.is_finite()
                && convexity.is_convex(graph, row.node, sign)
            {
                true => end,
                false => sign * f64::INFINITY,
            };
            Interval::new(keeps(row.outer.lo(), -1.0), keeps(row.outer.hi(), 1.0))
        };
        let ranges: Vec<Interval> = constraints.rows.iter().map(kept).collect();
        /// The work of making a node, with its share of the tapes.
        const NODE_WORK: u64 = 40;
        context.spend(convexity.work() + NODE_WORK * graph.node_count() as u64);
        (is_convex && !constraints.rows.iter().any(|row| row.outer.is_empty())).then_some(())?;
        let is_exact = kinks.is_empty()
            && !context.task().problem().constraints().iter().any(|constraint| constraint.strict)
            && constraints
                .rows
                .iter()
                .zip(&ranges)
                .all(|(row, &range)| row.outer == range && range != Interval::ENTIRE);
        let (variables, values) = (problem.variables().to_vec(), Evaluator::new(&constraints.tape));
        Some(Self { variables, kinks, constraints, ranges, is_exact, values, work: 0 })
    }

    /// For each variable, whether some function has a derivative in it.
    pub fn used(&self) -> Vec<bool> {
        let mut is_used = vec![false; self.variables.len()];
        self.constraints.columns.iter().for_each(|&variable| is_used[variable] = true);
        is_used
    }

    /// Evaluates the functions and their derivatives, and says whether they are proved smooth.
    pub fn evaluate(&mut self, sides: &[Interval]) -> bool {
        self.work += SCALAR_WORK * self.constraints.jacobian_work;
        self.values.run(sides);
        self.values.regularity(self.constraints.functions()).lane(0) == Regularity::Smooth
            && !self.values.outputs().any(|value| value.is_empty())
    }

    /// The latest derivatives of a function, by variable.
    pub fn gradient(&self, function: usize) -> impl Iterator<Item = (usize, Interval)> {
        self.constraints
            .partials(function)
            .map(|(variable, output)| (variable, *self.values.output(output)))
    }

    /// A box that holds every feasible point whose cost is at most `level`; `None` if there is none.
    pub fn propagate(&mut self, level: f64) -> Option<Vec<Interval>> {
        let rows = self.constraints.rows.iter().map(|row| row.outer);
        let ranges: Vec<Interval> = rows.chain([Interval::new(f64::NEG_INFINITY, level)]).collect();
        let sides = self.variables.iter().map(Variable::outer).collect();
        propagate(&mut self.values, &ranges, sides, &mut self.work)
    }
}
