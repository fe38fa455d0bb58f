//! Replacing each kink by a variable, which smooth constraints bound from one side.

use infimum_expr::{Graph, Node, NodeId, Problem, Relation, Sense, Stop};
use infimum_interval::{Binary, Interval, Unary};
use infimum_relax::Convexity;
use infimum_search::Task;
use rustc_hash::FxHashMap;

/// Added to the variable of a norm, so that its constraint has a value where the norm is 0.
const LEAST_NORM: f64 = 1e-100;

/// The memory that differentiating one node of one row takes, up to the solver's matrix.
const VISIT_BYTES: usize = 300;
/// The rows of any problem may have this many nodes in all, which take about a second.
const SPARE_VISITS: usize = 2_000_000;

/// A relaxation of a problem: each feasible point, followed by the values of the `kinks` there, is
/// a feasible point of it with the same cost.
pub(crate) struct Epigraph {
    pub problem: Problem,
    /// The formula in the task's graph that each further variable stands for.
    pub kinks: Vec<NodeId>,
}

impl Epigraph {
    /// `max(a, b)` becomes `t ≥ a, b`, and likewise `min` and `abs`. A norm `√q` becomes `q/t ≤ t`.
    /// A variable with equal bounds becomes that constant, and a strict inequality a weak one.
    ///
    /// The box of `convexity` must hold every feasible point, and gives the bounds where it is tighter.
    pub fn of(task: &Task, convexity: &mut Convexity<'_>) -> Option<Self> {
        Self::build(task, convexity, true)
    }

    /// Whether the rows' derivatives are affordable. Each row has its own, so kinks that share a long
    /// formula need far more than the cost's gradient did.
    pub fn fits(&self, memory: usize) -> bool {
        let graph = self.problem.graph();
        let mut left = (memory / VISIT_BYTES).min(SPARE_VISITS + 10 * graph.node_count());
        let mut sizes =
            self.problem.constraints().iter().map(|row| graph.reachable(&[row.body]).len());
        self.kinks.is_empty()
            || sizes.all(|size| left.checked_sub(size).map(|rest| left = rest).is_some())
    }

    /// The same with every kink left as it is, for points that are on none.
    pub fn plain(task: &Task) -> Option<Self> {
        Self::build(task, &mut Convexity::new(&task.problem().outer_box()), false)
    }

    fn build(task: &Task, convexity: &mut Convexity<'_>, lifts: bool) -> Option<Self> {
        let (source, constraints) = (task.problem().graph(), task.problem().constraints());
        constraints.iter().all(|constraint| constraint.slack.is_none()).then_some(())?;
        let formulas: Vec<NodeId> =
            constraints.iter().map(|one| one.body).chain([task.cost()]).collect();
        let bounds = task.variables().iter().flat_map(|variable| variable.bound_nodes()).flatten();
        let mut builder = Builder {
            source,
            convexity,
            epigraph: Self { problem: Problem::new(), kinks: Vec::new() },
            copies: vec![None; source.node_count()],
            pieces: FxHashMap::default(),
        };
        for id in source.reachable(&bounds.collect::<Vec<NodeId>>()) {
            builder.copies[id.index()] = Some(builder.copy(id));
        }
        let mut variables: Vec<NodeId> = Vec::new();
        for (variable, side) in task.variables().iter().zip(builder.convexity.domain()) {
            let [mut lower, mut upper] =
                variable.bound_nodes().map(|bound| Some(builder.copy_of(bound?)));
            if side.lo() > variable.outer().lo() {
                lower = Some(builder.graph().float(side.lo()));
            }
            if side.hi() < variable.outer().hi() {
                upper = Some(builder.graph().float(side.hi()));
            }
            let node = builder.epigraph.problem.add_variable("", lower, upper).ok()?;
            variables.push(lower.filter(|_| lower == upper).unwrap_or(node));
        }
        let nodes = source.reachable(&formulas);
        let is_inner = inner_kinks(source, &nodes, &formulas);
        for id in nodes {
            builder.copies[id.index()] = match source.node(id) {
                _ if builder.copies[id.index()].is_some() => continue,
                Node::Variable(index) => Some(variables[index as usize]),
                _ if !lifts || source.fixed_value(id).is_some() => Some(builder.copy(id)),
                _ => builder.smooth_copy(id, is_inner[id.index()])?,
            };
        }
        let copies: Vec<NodeId> = formulas.iter().map(|&id| builder.copy_of(id)).collect();
        let mut epigraph = builder.epigraph;
        for (constraint, &body) in constraints.iter().zip(&copies) {
            epigraph.problem.add_constraint(body, constraint.relation);
        }
        epigraph.problem.set_objective(Sense::Minimize, copies[constraints.len()]);
        Some(epigraph)
    }
}

/// `Max` or `Min`, if `id` is the greatest or the least of some pieces.
fn choice(graph: &Graph, id: NodeId) -> Option<Binary> {
    match graph.node(id) {
        _ if graph.fixed_value(id).is_some() => None,
        Node::Unary(Unary::Abs, _) => Some(Binary::Max),
        Node::Binary(op @ (Binary::Max | Binary::Min), ..) => Some(op),
        _ => None,
    }
}

/// For each node, whether it is a maximum that only one other maximum uses, or such a minimum.
fn inner_kinks(graph: &Graph, nodes: &[NodeId], roots: &[NodeId]) -> Vec<bool> {
    let mut is_inner: Vec<Option<bool>> = vec![None; graph.node_count()];
    roots.iter().for_each(|root| is_inner[root.index()] = Some(false));
    for &id in nodes {
        let joins = choice(graph, id).filter(|_| matches!(graph.node(id), Node::Binary(..)));
        for operand in graph.node(id).operands() {
            let inner = &mut is_inner[operand.index()];
            *inner = Some(inner.is_none() && joins.is_some() && joins == choice(graph, operand));
        }
    }
    is_inner.into_iter().map(|inner| inner == Some(true)).collect()
}

struct Builder<'a, 'b> {
    source: &'a Graph,
    convexity: &'a mut Convexity<'b>,
    epigraph: Epigraph,
    /// By the index of the source's node. An inner kink has its `pieces` instead.
    copies: Vec<Option<NodeId>>,
    pieces: FxHashMap<NodeId, Vec<NodeId>>,
}

impl Builder<'_, '_> {
    fn graph(&mut self) -> &mut Graph {
        self.epigraph.problem.graph_mut()
    }

    fn copy_of(&self, id: NodeId) -> NodeId {
        self.copies[id.index()].expect("operands are copied first")
    }

    fn copy(&mut self, id: NodeId) -> NodeId {
        let source = self.source;
        match source.node(id) {
            Node::Unary(op, x) => {
                let x = self.copy_of(x);
                self.graph().unary(op, x)
            }
            Node::Binary(op, a, b) => {
                let (a, b) = (self.copy_of(a), self.copy_of(b));
                self.graph().rebuild(op, a, b)
            }
            Node::Variable(_) | Node::Constant(_) => {
                self.graph().import(source, &[id], Graph::variable)[0]
            }
        }
    }

    /// The copy of `id`, unless it is an inner kink.
    fn smooth_copy(&mut self, id: NodeId, is_inner: bool) -> Option<Option<NodeId>> {
        Stop::poll(8);
        let source = self.source;
        if let Some(op) = choice(source, id) {
            let pieces = self.pieces_of(id);
            if is_inner {
                self.pieces.insert(id, pieces);
                return Some(None);
            } else if let [only] = pieces[..] {
                return Some(Some(only));
            }
            let t = self.add_variable(id)?;
            for piece in pieces {
                self.require(if op == Binary::Max { [piece, t] } else { [t, piece] });
            }
            return Some(Some(t));
        }
        match source.node(id) {
            Node::Unary(Unary::Sqrt, square)
                if self.convexity.has_convex_root(source, square)
                    && self.convexity.range(source, square).contains(0.0) =>
            {
                let (t, square) = (self.add_variable(id)?, self.copy_of(square));
                let least = self.graph().float(LEAST_NORM);
                let above = self.graph().binary(Binary::Add, least, t);
                let quotient = self.graph().binary(Binary::Div, square, above);
                self.require([quotient, above]);
                Some(Some(t))
            }
            _ => Some(Some(self.copy(id))),
        }
    }

    fn pieces_of(&mut self, id: NodeId) -> Vec<NodeId> {
        if let Node::Unary(_, x) = self.source.node(id) {
            let (range, x) = (self.convexity.range(self.source, x), self.copy_of(x));
            return match range {
                _ if range.lo() >= 0.0 => vec![x],
                _ if range.hi() <= 0.0 => vec![self.graph().unary(Unary::Neg, x)],
                _ => vec![x, self.graph().unary(Unary::Neg, x)],
            };
        }
        let mut all: Vec<NodeId> = Vec::new();
        for operand in self.source.node(id).operands() {
            let mut pieces =
                self.pieces.remove(&operand).unwrap_or_else(|| vec![self.copy_of(operand)]);
            // Moving the shorter list keeps a long chain from taking quadratic time.
            if pieces.len() > all.len() {
                std::mem::swap(&mut all, &mut pieces);
            }
            all.extend(pieces);
        }
        all
    }

    /// A variable with the range of `kink`.
    fn add_variable(&mut self, kink: NodeId) -> Option<NodeId> {
        let range = Some(self.convexity.range(self.source, kink))
            .filter(|range| *range != Interval::EMPTY)?;
        let [lower, upper] =
            [range.lo(), range.hi()].map(|end| end.is_finite().then(|| self.graph().float(end)));
        self.epigraph.kinks.push(kink);
        self.epigraph.problem.add_variable("", lower, upper).ok()
    }

    fn require(&mut self, [small, large]: [NodeId; 2]) {
        let body = self.graph().binary(Binary::Sub, small, large);
        self.epigraph.problem.add_constraint(body, Relation::AtMost);
    }
}
