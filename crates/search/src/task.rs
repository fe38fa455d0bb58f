//! What the parts of a search know about the problem.

use crate::effort::tape_cost;
use crate::footprint::{self, BATCH, CODE};
use infimum_autodiff::Derivatives;
use infimum_expr::{Evaluator, NodeId, Problem, Stop, Tape, Variable};
use infimum_interval::{Interval, Regularity};
use infimum_univariate::Composition;
use std::any::Any;
use std::fmt::Debug;
use std::sync::OnceLock;

/// Past this many node visits, finding the Hessian costs more than it is likely to save.
const HESSIAN_BUDGET: usize = 400_000;
/// A visit makes a few nodes, each with a slot. This much memory for each leaves most for the rest.
const BYTES_PER_VISIT: usize = 2000;

/// The points of the box that are allowed, where not all are. The engine only asks it for proofs.
pub trait FeasibleSet: Any + Debug + Send + Sync {
    /// Storage for one thread's proofs.
    fn prover(&self) -> Box<dyn Prover>;
    /// The bytes that it takes, and those that each thread's steps take for it.
    fn bytes(&self) -> [usize; 2];
}

/// The source of upper bounds on a [`FeasibleSet`].
pub trait Prover: Debug + Send + Sync {
    /// Looks for a feasible point at or near `point`, and moves `point` there. Also returns the work.
    fn prove(&mut self, task: &Task, point: &mut [f64]) -> (Finding, u64);
}

/// What became of a guess.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Finding {
    /// A feasible point exists whose cost is at most this.
    Proved(f64),
    /// A point with about this cost is feasible up to rounding errors, but there is no proof.
    Doubtful(f64),
    /// No such point was found.
    Nothing,
}

/// A problem compiled for minimizing. All threads of a search share it.
#[derive(Debug)]
pub struct Task {
    problem: Problem,
    cost: NodeId,
    value: Tape,
    first_order: Derivatives,
    second_order: OnceLock<Derivatives>,
    composition: OnceLock<Option<Composition>>,
    hessian_budget: usize,
    value_work: u64,
    gradient_work: u64,
    feasible_set: Option<Box<dyn FeasibleSet>>,
    /// Whether a value of the cost anywhere in the box is an upper bound.
    pub(crate) takes_any_point: bool,
}

impl Task {
    /// Compiles a [checked](Problem::checked) problem that has only bounds.
    ///
    /// If it has no objective, or has constraints or integer variables, then no point gives an
    /// upper bound, and it is for the steps to drop the boxes that hold no solution.
    pub fn new(problem: Problem) -> Self {
        Self::within(problem, usize::MAX, |_, _| None)
    }

    /// Compiles `problem`, whose constraints `restrict` compiles, given the cost. A guard breaks
    /// this off once it is clear that the task and one thread's tools take more than `memory`.
    pub fn within(
        mut problem: Problem,
        memory: usize,
        restrict: impl FnOnce(&mut Problem, NodeId) -> Option<Box<dyn FeasibleSet>>,
    ) -> Self {
        let cost = problem.cost().unwrap_or_else(|| problem.graph_mut().float(0.0));
        let dimension = problem.variables().len();
        let value = Tape::new(problem.graph(), dimension, &[cost]);
        if footprint::problem(&problem) + footprint::least_tools(&value) > memory {
            Stop::out_of_memory();
        }
        let first_order = Derivatives::first_order(problem.graph_mut(), dimension, cost);
        let value_work = tape_cost(&value);
        let gradient_work = tape_cost(first_order.tape()) - value_work;
        let second_order = OnceLock::new();
        let feasible_set = restrict(&mut problem, cost);
        let takes_any_point = problem.objective().is_some() && !problem.is_constrained();
        let task = Self {
            problem,
            cost,
            value,
            first_order,
            second_order,
            composition: OnceLock::new(),
            hessian_budget: HESSIAN_BUDGET.min(memory / BYTES_PER_VISIT),
            value_work,
            gradient_work,
            feasible_set,
            takes_any_point,
        };
        if task.shared_bytes() + task.thread_bytes() > memory {
            Stop::out_of_memory();
        }
        task
    }

    /// The feasible set, if there is one of this type.
    pub fn feasible_set<S: FeasibleSet>(&self) -> Option<&S> {
        (self.feasible_set.as_deref()? as &dyn Any).downcast_ref()
    }

    pub(crate) fn prover(&self) -> Option<Box<dyn Prover>> {
        self.feasible_set.as_ref().map(|set| set.prover())
    }

    /// The memory of the problem and its tapes.
    pub fn shared_bytes(&self) -> usize {
        let slots = self.value.slot_count() + self.first_order.tape().slot_count();
        footprint::problem(&self.problem)
            + slots * CODE
            + self.feasible_set.as_ref().map_or(0, |set| set.bytes()[0])
    }

    /// The memory of one thread's tools, before any [claim](crate::Context::claim).
    pub fn thread_bytes(&self) -> usize {
        let own = self
            .feasible_set
            .as_ref()
            .map_or(self.value.slot_count() * BATCH, |set| set.bytes()[1]);
        footprint::least_tools(self.first_order.tape()) + own
    }

    /// The problem. Its graph holds [`cost`](Self::cost).
    pub fn problem(&self) -> &Problem {
        &self.problem
    }

    /// The formula to minimize.
    pub fn cost(&self) -> NodeId {
        self.cost
    }

    /// The variables and their bounds.
    #[inline]
    pub fn variables(&self) -> &[Variable] {
        self.problem.variables()
    }

    /// How many variables there are.
    #[inline]
    pub fn dimension(&self) -> usize {
        self.variables().len()
    }

    /// The variables that occur in the cost or a constraint. No other is worth cutting.
    pub fn used_variables(&self) -> Vec<usize> {
        self.problem.used_variables()
    }

    /// A tape whose only output is the cost.
    pub fn value(&self) -> &Tape {
        &self.value
    }

    /// The cost and its gradient.
    pub fn first_order(&self) -> &Derivatives {
        &self.first_order
    }

    /// The cost, its gradient and, unless it is very large, its Hessian. Built on first use.
    pub fn second_order(&self) -> &Derivatives {
        self.second_order.get_or_init(|| {
            let mut graph = self.problem.graph().clone();
            Derivatives::second_order(&mut graph, self.dimension(), self.cost, self.hessian_budget)
        })
    }

    /// The cost and then the constraints' bodies, with their parts in one inner quantity taken out,
    /// if they have any. Built on first use.
    pub(crate) fn composition(&self) -> Option<&Composition> {
        let build = || {
            let bodies = self.problem.constraints().iter().map(|constraint| constraint.body);
            let formulas: Vec<NodeId> = [self.cost].into_iter().chain(bodies).collect();
            Composition::of(self.problem.graph(), &formulas, &self.problem.outer_box())
        };
        self.composition.get_or_init(build).as_ref()
    }

    /// The work of evaluating the cost on one batch.
    #[inline]
    pub fn value_work(&self) -> u64 {
        self.value_work
    }

    /// The further work of evaluating the gradient on one batch.
    #[inline]
    pub fn gradient_work(&self) -> u64 {
        self.gradient_work
    }

    /// Encloses the cost at a point of the box near `guess`, if it is proved defined there.
    ///
    /// Each coordinate moves inside its bounds, and `guess` is updated. Where no binary64 number
    /// is proved to lie between the bounds, the cost is taken over all that might. With
    /// constraints there is no answer: only [`Context::try_point`](crate::Context::try_point)
    /// proves feasibility.
    pub fn value_near(
        &self,
        guess: &mut [f64],
        evaluator: &mut Evaluator<Interval>,
    ) -> Option<Interval> {
        for ((input, x), variable) in
            evaluator.inputs_mut().iter_mut().zip(guess).zip(self.variables())
        {
            *input = allowed_near(variable, *x);
            *x = input.mid();
        }
        evaluator.compute(0..1);
        let value = *evaluator.output(0);
        let defined = evaluator.regularity(1).lane(0) >= Regularity::Defined;
        (defined && !value.is_empty() && self.takes_any_point).then_some(value)
    }
}

/// A narrow interval near `x` that is proved to hold a real between the variable's bounds.
pub fn allowed_near(variable: &Variable, x: f64) -> Interval {
    let inner = variable.inner();
    match inner.is_empty() {
        true => variable.outer(),
        false => Interval::point(x.max(inner.lo().max(f64::MIN)).min(inner.hi().min(f64::MAX))),
    }
}
