//! The constraints as rows `lower ≤ formula ≤ upper`, compiled with their derivatives.

use infimum_autodiff::gradient;
use infimum_expr::analysis::ranges;
use infimum_expr::{Constraint, Graph, NodeId, Problem, Stop, Tape};
use infimum_interval::Interval;
use infimum_newton::DMatrix;
use infimum_search::effort::tape_cost;
use infimum_search::footprint::{BATCH, CODE};
use std::cmp::Ordering;
use std::ops::Range;

/// An entry of the Jacobian has its value and two slopes.
const ENTRY_BYTES: usize = 3 * BATCH;
/// A slot has three batches and a few scalars.
const SLOT_BYTES: usize = 3 * BATCH + 32;
/// Each function and each variable has this much in two relaxations.
const RELAXED_BYTES: usize = 1200;

/// A lower and an upper bound.
type Bounds = [Option<NodeId>; 2];

/// A formula and the values that it may take. Constraints that differ only in a factor and a
/// constant are one row.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Row {
    /// The formula.
    pub node: NodeId,
    /// Encloses the lower bound, if there is one.
    pub lower: Option<Interval>,
    /// Encloses the upper bound, if there is one.
    pub upper: Option<Interval>,
    /// The exact lower and upper bound, as constants of the problem's graph.
    pub bound_nodes: [Option<NodeId>; 2],
    /// Encloses the greatest strict lower bound and the least strict upper bound, where there
    /// are any. They count in `lower` and `upper` too.
    pub strict: [Option<Interval>; 2],
    /// Contains every allowed value.
    pub outer: Interval,
    /// Contains only allowed values.
    pub inner: Interval,
    /// Whether there are two bounds, and the lower is proved to be an allowed value.
    pub is_range: bool,
}

impl Row {
    fn new(graph: &Graph, node: NodeId, bounds: Bounds, strict_bounds: Bounds) -> Self {
        let enclose = |bounds: Bounds| bounds.map(|bound| graph.fixed_value(bound?));
        let ([lower, upper], strict) = (enclose(bounds), enclose(strict_bounds));
        let between = |[lower, upper]: [Option<Interval>; 2],
                       low: fn(Interval) -> f64,
                       high: fn(Interval) -> f64| {
            Interval::new(lower.map_or(f64::NEG_INFINITY, low), upper.map_or(f64::INFINITY, high))
        };
        let open = between(strict, |x| x.hi().next_up(), |x| x.lo().next_down());
        let closed = between([lower, upper], Interval::hi, Interval::lo);
        let order = |low: Option<NodeId>, high: Option<NodeId>| match (low?, high?) {
            (low, high) if low == high => Some(Ordering::Equal),
            (low, high) => Some(graph.exact_value(low)?.cmp(&graph.exact_value(high)?)),
        };
        let ordered = order(bounds[0], bounds[1]).map(Ordering::is_le);
        let is_range = upper.is_some()
            && lower.is_some_and(|lower| lower.is_subset(open))
            && ordered.unwrap_or(!closed.is_empty());
        let strict_orders =
            [order(strict_bounds[0], bounds[1]), order(bounds[0], strict_bounds[1])];
        let outer = match ordered == Some(false) || strict_orders.contains(&Some(Ordering::Equal)) {
            true => Interval::EMPTY,
            false => between([lower, upper], Interval::lo, Interval::hi),
        };
        Self {
            node,
            lower,
            upper,
            bound_nodes: bounds,
            strict,
            outer,
            inner: closed.intersect(open),
            is_range,
        }
    }
}

/// What a search needs of the constraints. *Function* `k` is row `k`, and the last is the cost.
#[derive(Debug)]
#[non_exhaustive]
pub struct Constraints {
    /// Ranges come first.
    pub rows: Vec<Row>,
    /// The variables that take only whole values.
    pub integers: Vec<usize>,
    /// The outputs are the functions, and then the entries of their sparse Jacobian.
    pub tape: Tape,
    /// Function `k` has the entries from `starts[k]` up to `starts[k + 1]`.
    pub starts: Vec<usize>,
    /// The variable of each entry.
    pub columns: Vec<usize>,
    /// The work of evaluating the functions on one batch.
    pub value_work: u64,
    /// The work of evaluating the whole tape on one batch.
    pub jacobian_work: u64,
}

impl Constraints {
    /// Compiles the constraints of `problem`, and adds their derivatives to its graph.
    /// A guard breaks this off once the Jacobian is seen not to fit in `memory`.
    pub fn new(problem: &mut Problem, cost: NodeId, memory: usize) -> Self {
        let dimension = problem.variables().len();
        let integers = (0..dimension).filter(|&i| problem.variables()[i].is_integer()).collect();
        let mut rows = gather(problem);
        rows.sort_by_key(|row| !row.is_range);
        let graph = problem.graph_mut();
        let functions: Vec<NodeId> = rows.iter().map(|row| row.node).chain([cost]).collect();
        let (mut outputs, mut starts, mut columns) = (functions.clone(), vec![0], Vec::new());
        for &function in &functions {
            for (variable, partial) in gradient(graph, function) {
                columns.push(variable);
                outputs.push(partial);
            }
            starts.push(columns.len());
            // Rows that share a long formula have far more entries than the problem has nodes.
            if graph.bytes() + columns.len() * ENTRY_BYTES > memory {
                Stop::out_of_memory();
            }
        }
        let tape = Tape::new(graph, dimension, &outputs);
        Self {
            value_work: tape_cost(&Tape::new(graph, dimension, &functions)) + rows.len() as u64,
            jacobian_work: tape_cost(&tape) + outputs.len() as u64,
            rows,
            integers,
            tape,
            starts,
            columns,
        }
    }

    /// The bytes that it takes, and those that each thread takes to work with it.
    pub fn bytes(&self) -> [usize; 2] {
        let (slots, unknowns) = (self.tape.slot_count(), self.tape.variables() + self.functions());
        [
            slots * CODE,
            slots * SLOT_BYTES + unknowns * RELAXED_BYTES + self.columns.len() * ENTRY_BYTES,
        ]
    }

    /// The index of the cost among the functions.
    #[inline]
    pub fn cost(&self) -> usize {
        self.rows.len()
    }

    /// How many functions there are.
    #[inline]
    pub fn functions(&self) -> usize {
        self.rows.len() + 1
    }

    /// The entries of one function's gradient.
    #[inline]
    pub fn entries(&self, function: usize) -> Range<usize> {
        self.starts[function]..self.starts[function + 1]
    }

    /// Each variable of `function`, with the tape's output that is the partial derivative in it.
    #[inline]
    pub fn partials(&self, function: usize) -> impl Iterator<Item = (usize, usize)> {
        self.entries(function).map(|entry| (self.columns[entry], self.functions() + entry))
    }

    /// The derivatives of `functions` in `variables`, where `read` gives an output of the tape.
    pub fn submatrix(
        &self,
        functions: &[usize],
        variables: &[usize],
        read: impl Fn(usize) -> Interval,
    ) -> DMatrix<Interval> {
        Stop::reserve(3 * functions.len() * variables.len() * size_of::<Interval>());
        DMatrix::from_fn(functions.len(), variables.len(), |row, column| {
            let entries = self.entries(functions[row]);
            let found = self.columns[entries.clone()].binary_search(&variables[column]);
            found.map_or(Interval::ZERO, |offset| read(self.functions() + entries.start + offset))
        })
    }
}

fn gather(problem: &mut Problem) -> Vec<Row> {
    let parts = |one: &Constraint| (one.body, one.relation, one.strict);
    let constraints: Vec<_> = problem.constraints().iter().map(parts).collect();
    let graph = problem.graph_mut();
    let ranges = ranges(graph, constraints).into_iter();
    ranges.map(|range| Row::new(graph, range.node, range.bounds, range.strict)).collect()
}
