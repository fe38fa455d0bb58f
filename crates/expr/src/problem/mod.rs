//! A problem: variables with bounds, an objective and constraints, on one graph.

mod build;
mod check;
mod display;
mod powers;

pub use build::Condition;

use crate::{Expr, Graph, NodeId};
use infimum_interval::{Interval, IntervalBox, Unary};
use std::sync::Arc;

/// Why a variable cannot be declared, or a problem has no clear meaning.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum ProblemError {
    /// The lower bound is above the upper bound.
    #[error("the lower bound of `{0}` is above its upper bound")]
    ReversedBounds(String),
    /// A bound depends on a variable, or is not proved to have a value.
    #[error("a bound of `{0}` is not a defined constant")]
    InvalidBound(String),
    /// The bounds are too close to tell which is the greater.
    #[error("the bounds of `{0}` are too close to prove that the lower is not above the upper")]
    UnorderedBounds(String),
    /// A [`NodeId`] of another graph was used.
    #[error("a formula or a bound uses a node of another problem")]
    ForeignNode,
    /// A constant is no real number. The text names the formula that holds it.
    #[error("{0} holds a constant that is NaN, infinite or undefined")]
    InvalidConstant(String),
    /// A formula uses the variable with this index, which is not declared.
    #[error("a formula uses variable {0}, which is not declared")]
    UndeclaredVariable(usize),
    /// The domain of this power depends on whether its exponent is whole, which cannot be told.
    #[error(
        "the base of a power may be negative or 0, and it cannot be decided whether the exponent \
         is a whole number; write it as one, round it with `floor`, or bound the base above 0"
    )]
    UndecidedPower(NodeId),
    /// There is not one name for each variable.
    #[error("{names} names were given for {variables} variables")]
    NameCount {
        /// How many names there are.
        names: usize,
        /// How many variables there are.
        variables: usize,
    },
    /// Two variables have this name.
    #[error("two variables are named `{0}`")]
    DuplicateName(String),
    /// No variable has this name.
    #[error("no variable is named `{0}`")]
    UnknownName(String),
}

/// An unknown and its bounds. A bound is a real number, which binary64 may only enclose.
#[derive(Clone, Debug, PartialEq)]
pub struct Variable {
    name: String,
    nodes: [Option<NodeId>; 2],
    faces: [Option<Interval>; 2],
    integer: bool,
}

impl Variable {
    /// The name to report.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// Encloses the lower bound, if there is one.
    pub fn lower(&self) -> Option<Interval> {
        self.faces[0]
    }

    /// Encloses the upper bound, if there is one.
    pub fn upper(&self) -> Option<Interval> {
        self.faces[1]
    }

    /// The exact lower and upper bound, as constants of the problem's graph.
    pub fn bound_nodes(&self) -> [Option<NodeId>; 2] {
        self.nodes
    }

    /// Contains every allowed value, and at least one real between the bounds.
    pub fn outer(&self) -> Interval {
        let lo = self.lower().map_or(f64::NEG_INFINITY, Interval::lo);
        Interval::new(lo, self.upper().map_or(f64::INFINITY, Interval::hi))
    }

    /// Contains only values between the bounds. It is empty for bounds such as `[0.3, 0.3]`.
    pub fn inner(&self) -> Interval {
        let lo = self.lower().map_or(f64::NEG_INFINITY, Interval::hi);
        Interval::new(lo, self.upper().map_or(f64::INFINITY, Interval::lo))
    }

    /// Whether only whole values are allowed.
    pub fn is_integer(&self) -> bool {
        self.integer
    }
}

/// Whether the objective is to be small or large.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Sense {
    /// Find the least value.
    #[default]
    Minimize,
    /// Find the greatest value.
    Maximize,
}

/// How a constraint's body compares with zero.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Relation {
    /// `body ≤ 0`, or `body < 0` in a [strict](Constraint::strict) constraint.
    AtMost,
    /// `body = 0`.
    Equal,
}

/// A condition that holds where its body is defined and has the right sign.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Constraint {
    /// The formula that is compared with zero.
    pub body: NodeId,
    /// The comparison.
    pub relation: Relation,
    /// Whether an inequality excludes the points where the body is 0.
    pub strict: bool,
    /// A constant by which an optimizer lets the constraint be violated. Root finding ignores it.
    pub slack: Option<NodeId>,
    /// Whether it was written with `≥` or `>`, so that the body is its right side less its left.
    /// Only the sign of its dual value depends on that.
    pub reversed: bool,
    /// Whether it is an inequality that follows from an equality, so that a tolerance for equalities
    /// must relax it too.
    pub from_equality: bool,
}

impl Constraint {
    /// Holds the values of the body at which the constraint is met, with its slack. Its nodes are
    /// those of `graph`.
    pub fn allowed_range(&self, graph: &Graph) -> Interval {
        let magnitude = |slack| graph.fixed_value(slack).map_or(f64::INFINITY, Interval::mag);
        let slack = self.slack.map_or(0.0, magnitude);
        match self.relation {
            Relation::AtMost => Interval::new(f64::NEG_INFINITY, slack),
            Relation::Equal => Interval::new(-slack, slack),
        }
    }
}

/// What a solver is given. Clones share their graph and variables until one is changed.
#[derive(Clone, Debug, Default)]
pub struct Problem {
    graph: Arc<Graph>,
    variables: Arc<Vec<Variable>>,
    objective: Option<NodeId>,
    sense: Sense,
    constraints: Vec<Constraint>,
    notes: Vec<String>,
    /// The formulas before their whole powers were rewritten.
    unrewritten: Option<Vec<NodeId>>,
    /// Whether no power is to be rewritten.
    has_real_powers: bool,
}

impl Problem {
    /// A problem with no variables, objective or constraints.
    pub fn new() -> Self {
        Self::default()
    }

    /// Records `formula` as a function of the variables declared so far.
    pub fn record(&mut self, formula: impl for<'g> FnOnce(&[Expr<'g>]) -> Expr<'g>) -> NodeId {
        Arc::make_mut(&mut self.graph).record(self.variables.len(), formula)
    }

    /// Declares the next variable and returns its node. Bounds are constants of the graph.
    pub fn add_variable(
        &mut self,
        name: impl Into<String>,
        lower: Option<NodeId>,
        upper: Option<NodeId>,
    ) -> Result<NodeId, ProblemError> {
        let (name, nodes) = (name.into(), [lower, upper]);
        let graph = Arc::make_mut(&mut self.graph);
        if !nodes.iter().flatten().all(|&id| graph.owns(id)) {
            return Err(ProblemError::ForeignNode);
        }
        if nodes.iter().flatten().any(|&id| graph.fixed_value(id).is_none() || !graph.is_total(id))
        {
            return Err(ProblemError::InvalidBound(name));
        }
        let faces = nodes.map(|bound| bound.and_then(|id| graph.fixed_value(id)));
        if let ([Some(lower), Some(upper)], [Some(low), Some(high)]) = (nodes, faces)
            && low.hi() > high.lo()
            && lower != upper
        {
            match graph.exact_value(lower).zip(graph.exact_value(upper)) {
                Some((lower, upper)) if lower <= upper => {}
                None if low.overlaps(high) => return Err(ProblemError::UnorderedBounds(name)),
                _ => return Err(ProblemError::ReversedBounds(name)),
            }
        }
        Arc::make_mut(&mut self.variables).push(Variable { name, nodes, faces, integer: false });
        Ok(graph.variable(self.variables.len() - 1))
    }

    /// Allows only whole values for the variable with this index.
    pub fn set_integer(&mut self, index: usize) {
        Arc::make_mut(&mut self.variables)[index].integer = true;
    }

    /// Sets or replaces the objective.
    pub fn set_objective(&mut self, sense: Sense, objective: NodeId) {
        (self.sense, self.objective) = (sense, Some(self.graph_mut().own(objective)));
    }

    /// Requires `body ≤ 0` or `body = 0`.
    pub fn add_constraint(&mut self, body: NodeId, relation: Relation) {
        let body = self.graph_mut().own(body);
        self.constraints.push(Constraint {
            body,
            relation,
            strict: false,
            slack: None,
            reversed: false,
            from_equality: false,
        });
    }

    /// Requires `body < 0`.
    pub fn add_strict_constraint(&mut self, body: NodeId) {
        let (body, relation) = (self.graph_mut().own(body), Relation::AtMost);
        self.constraints.push(Constraint {
            body,
            relation,
            strict: true,
            slack: None,
            reversed: false,
            from_equality: false,
        });
    }

    /// Lets the constraint with this index be violated by exactly `slack`, which is not negative.
    pub fn relax_constraint(&mut self, index: usize, slack: f64) {
        self.constraints[index].slack = Some(self.graph_mut().float(slack.abs()));
    }

    /// Marks the constraint with this index as [reversed](Constraint::reversed).
    pub fn reverse_constraint(&mut self, index: usize) {
        self.constraints[index].reversed = true;
    }

    /// Marks the constraint with this index as [derived from an equality](Constraint::from_equality).
    pub fn mark_from_equality(&mut self, index: usize) {
        self.constraints[index].from_equality = true;
    }

    /// The problem with `≤` in place of each `<`, and a real power in place of each whole power
    /// whose exponent is no constant, with a note that says so; `None` if there are neither.
    /// Checkpoints of format 1 may have been saved under this reading.
    pub fn plain_reading(&self) -> Option<Self> {
        let mut plain = self.checked().ok()?.into_owned();
        let written = plain.unrewritten.take().filter(|all| all.len() == self.formulas().len());
        if written.is_none() && !self.constraints.iter().any(|constraint| constraint.strict) {
            return None;
        }
        plain.constraints.iter_mut().for_each(|constraint| constraint.strict = false);
        written.into_iter().for_each(|formulas| plain.set_formulas(formulas));
        plain.has_real_powers = true;
        plain.add_note("`<` and `>` are read as `<=` and `>=`, and a power with a variable exponent as a real power".into());
        Some(plain)
    }

    /// Replaces the [`formulas`](Self::formulas).
    #[doc(hidden)]
    pub fn set_formulas(&mut self, formulas: Vec<NodeId>) {
        let bodies = self.constraints.iter_mut().map(|constraint| &mut constraint.body);
        bodies
            .chain(&mut self.objective)
            .zip(formulas)
            .for_each(|(place, formula)| *place = formula);
    }

    /// Records, once, a remark for the user on how the problem is read.
    pub fn add_note(&mut self, note: String) {
        if !self.notes.contains(&note) {
            self.notes.push(note);
        }
    }

    /// Where the problem may differ from what its author expects.
    pub fn notes(&self) -> &[String] {
        &self.notes
    }

    /// The constraints' bodies, and then the objective.
    pub fn formulas(&self) -> Vec<NodeId> {
        self.constraints.iter().map(|constraint| constraint.body).chain(self.objective).collect()
    }

    /// The variables that occur in the objective or a constraint, in increasing order.
    pub fn used_variables(&self) -> Vec<usize> {
        self.graph.variables_of(&self.formulas())
    }

    /// Whether there is a constraint or an integer variable.
    pub fn is_constrained(&self) -> bool {
        !self.constraints.is_empty() || self.variables.iter().any(Variable::is_integer)
    }

    /// The graph that holds the formulas.
    pub fn graph(&self) -> &Graph {
        &self.graph
    }

    /// The graph, to add formulas to.
    pub fn graph_mut(&mut self) -> &mut Graph {
        Arc::make_mut(&mut self.graph)
    }

    /// The variables, in order.
    pub fn variables(&self) -> &[Variable] {
        &self.variables
    }

    /// The index of the variable with this name.
    pub fn index_of(&self, name: &str) -> Option<usize> {
        self.variables.iter().position(|variable| variable.name == name)
    }

    /// The objective as written, if there is one.
    pub fn objective(&self) -> Option<NodeId> {
        self.objective
    }

    /// The formula to minimize: the objective, negated if it is to be maximized.
    pub fn cost(&mut self) -> Option<NodeId> {
        self.objective.map(|objective| match self.sense {
            Sense::Minimize => objective,
            Sense::Maximize => self.graph_mut().unary(Unary::Neg, objective),
        })
    }

    /// Whether the objective is to be small or large.
    pub fn sense(&self) -> Sense {
        self.sense
    }

    /// The constraints, in order.
    pub fn constraints(&self) -> &[Constraint] {
        &self.constraints
    }

    /// A box that contains every allowed point.
    pub fn outer_box(&self) -> IntervalBox {
        self.variables.iter().map(Variable::outer).collect()
    }
}
