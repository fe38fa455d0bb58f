//! A problem compiled for paving. All threads share it.

use crate::condition::Condition;
use crate::kind::Kind;
use crate::manifold::System;
use crate::target::{Requirement, Target, requirements};
use infimum_expr::{Constraint, Graph, NodeId, Problem, Relation, Stop};
use infimum_interval::{Binary, Interval, IntervalBox, Unary};
use infimum_search::footprint::{BATCH, CODE};
use std::borrow::Cow;

/// With more variables than this, nothing is done that takes time or memory in proportion to their
/// number for each constraint. A set of them also fits in a `u64`.
pub(crate) const MAX_DENSE: usize = 64;
/// The tapes of the conditions may repeat shared operations until they have this many times the
/// nodes of the problem, and this many more. A recurrence would make them quadratic.
const MAX_REPEATS: usize = 4;
const FREE_NODES: usize = 100_000;
/// Beyond that, the constraints are joined into this many, of each relation.
const GROUPS: usize = 2;
/// The batches that a thread has for each variable, and the bytes that the engine has.
const VARIABLE_BYTES: usize = 12 * BATCH + 1400;

#[derive(Debug)]
pub(crate) struct Set {
    pub kinds: Vec<Kind>,
    /// The variables that are not fixed.
    pub free: Vec<usize>,
    /// Holds every point between the bounds.
    pub domain: IntervalBox,
    /// The free variables whose side of `domain` may reach past a bound, each with the part of it
    /// that does not.
    pub inexact: Vec<(usize, Interval)>,
    /// A point between the bounds is in the set just if it meets all of these.
    pub conditions: Vec<Condition>,
    /// How many equations have a real variable, and how many real variables there are.
    pub equations: usize,
    pub unknowns: usize,
    /// Those equations, if Newton's method applies to them.
    pub system: Option<System>,
}

impl Set {
    /// Compiles a checked problem. A guard breaks this off once it takes more than `memory`.
    pub fn new(problem: &Problem, memory: usize) -> Self {
        let kinds = Kind::all(problem);
        let tight = problem.variables().iter().zip(&kinds).map(|(x, kind)| kind.tighten(x.outer()));
        let domain: IntervalBox = tight.collect();
        let free: Vec<usize> = (0..kinds.len()).filter(|&i| kinds[i] != Kind::Fixed).collect();
        let inner = free.iter().map(|&i| (i, kinds[i].tighten(problem.variables()[i].inner())));
        let inexact = inner.filter(|&(i, inner)| !domain[i].is_subset(inner)).collect();
        let (mut graph, constraints) = without_fixed(problem, &kinds);
        let mut all = requirements(&graph, &constraints);
        let is_apart = has_few_repeats(&graph, &all);
        let has_real = |one: &Requirement| {
            graph.variables_of(&[one.formula]).iter().any(|&i| kinds[i] == Kind::Real)
        };
        let is_counted = |one: &Requirement| one.is_equation && (!is_apart || has_real(one));
        let equations: Vec<Requirement> = all.iter().copied().filter(is_counted).collect();
        if !is_apart {
            all = join(graph.to_mut(), &constraints);
        }
        let unknowns = kinds.iter().filter(|&&kind| kind == Kind::Real).count();
        let is_solvable = (1..=unknowns).contains(&equations.len()) && kinds.len() <= MAX_DENSE;
        let system = (is_solvable && is_apart).then(|| System::new(&graph, &equations, &kinds));
        let mut set = Self {
            free,
            inexact,
            conditions: Vec::new(),
            equations: equations.len(),
            kinds,
            domain,
            unknowns,
            system,
        };
        // The Newton step on a single equation is its mean value form.
        let has_own_form = set.system.is_some() && set.equations == 1;
        let mut bytes = set.bytes();
        for one in all {
            let condition =
                Condition::new(&graph, one, &set.kinds, !(one.is_equation && has_own_form));
            bytes += condition_bytes(&condition);
            if bytes > memory {
                Stop::out_of_memory();
            }
            set.conditions.push(condition);
        }
        set
    }

    pub fn dimension(&self) -> usize {
        self.kinds.len()
    }

    /// Whether boxes are proved to hold one piece of a curve or surface.
    pub fn has_pieces(&self) -> bool {
        self.system.is_some() && self.equations < self.unknowns
    }

    /// The memory of this and of one thread's tools.
    pub fn bytes(&self) -> usize {
        self.dimension() * VARIABLE_BYTES
            + self.conditions.iter().map(condition_bytes).sum::<usize>()
            + self.system.as_ref().map_or(0, System::bytes)
    }
}

/// The constraints with the exact value of each fixed variable put in, so that `z ≤ 0.1` is proved
/// where `z` is 0.1.
fn without_fixed<'p>(
    problem: &'p Problem,
    kinds: &[Kind],
) -> (Cow<'p, Graph>, Cow<'p, [Constraint]>) {
    let (source, mut graph) = (problem.graph(), Graph::new());
    let (fixed, bounds): (Vec<usize>, Vec<NodeId>) = (0..kinds.len())
        .filter(|&i| kinds[i] == Kind::Fixed)
        .filter_map(|i| Some((i, problem.variables()[i].bound_nodes()[0]?)))
        .unzip();
    if fixed.is_empty() {
        return (Cow::Borrowed(source), Cow::Borrowed(problem.constraints()));
    }
    let values = graph.import(source, &bounds, Graph::variable);
    let mut constraints = problem.constraints().to_vec();
    let bodies: Vec<NodeId> = constraints.iter().map(|one| one.body).collect();
    let bodies = graph.import(source, &bodies, |graph, variable| {
        fixed.binary_search(&variable).map_or_else(|_| graph.variable(variable), |at| values[at])
    });
    for (constraint, body) in constraints.iter_mut().zip(bodies) {
        (constraint.body, constraint.slack) = (body, None);
    }
    (Cow::Owned(graph), Cow::Owned(constraints))
}

/// Its tape, its values and a copy of them, and its own small blocks.
fn condition_bytes(condition: &Condition) -> usize {
    let cases = condition.cases.as_ref().map_or(0, |cases| 2 * cases.bytes());
    (condition.tape.slot_count() + 6) * (2 * BATCH + CODE) + cases
}

fn has_few_repeats(graph: &Graph, all: &[Requirement]) -> bool {
    let left = MAX_REPEATS * graph.node_count() + FREE_NODES;
    let take =
        |left: usize, one: &Requirement| left.checked_sub(graph.reachable(&[one.formula]).len());
    all.iter().try_fold(left, take).is_some()
}

/// A few requirements `max(bodies) ≤ 0` that allow the same points as `constraints`.
fn join(graph: &mut Graph, constraints: &[Constraint]) -> Vec<Requirement> {
    let mut joined: Vec<Requirement> = Vec::new();
    for strict in [false, true] {
        let excess = |one: &Constraint| match one.relation {
            Relation::Equal => graph.unary(Unary::Abs, one.body),
            Relation::AtMost => one.body,
        };
        let bodies: Vec<NodeId> =
            constraints.iter().filter(|one| one.strict == strict).map(excess).collect();
        for group in bodies.chunks(bodies.len().div_ceil(GROUPS).max(1)) {
            let greatest = group.iter().copied().reduce(|a, b| graph.binary(Binary::Max, a, b));
            let target = Target::nonpositive(strict);
            joined.extend(greatest.map(|formula| Requirement {
                formula,
                target,
                is_equation: false,
            }));
        }
    }
    joined
}
