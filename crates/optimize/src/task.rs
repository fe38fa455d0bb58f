//! What the parts of a search know about the problem.

use crate::SolveError;
use crate::constrained::Constraints;
use crate::effort::tape_cost;
use crate::footprint;
use infimum_autodiff::Derivatives;
use infimum_expr::{Evaluator, NodeId, Problem, Stop, Tape, Variable};
use infimum_interval::{Interval, Regularity};
use std::sync::{Arc, OnceLock};

/// Past this many node visits, finding the Hessian costs more than it is likely to earn.
const HESSIAN_BUDGET: usize = 400_000;
/// A visit makes a few nodes, each with a slot. This much memory for each leaves most for the rest.
const BYTES_PER_VISIT: usize = 2000;

/// A problem compiled for minimizing. All threads of a search share it.
#[derive(Debug)]
pub struct Task {
    problem: Problem,
    cost: NodeId,
    value: Tape,
    first_order: Derivatives,
    second_order: OnceLock<Derivatives>,
    hessian_budget: usize,
    value_work: u64,
    gradient_work: u64,
    constraints: Option<Arc<Constraints>>,
}

impl Task {
    pub(crate) fn new(problem: Problem) -> Result<Self, SolveError> {
        Self::within(problem, usize::MAX)
    }

    /// Compiles `problem`. A guard breaks this off once it is clear that the task and one thread's
    /// tools take more than `memory`.
    pub(crate) fn within(mut problem: Problem, memory: usize) -> Result<Self, SolveError> {
        let cost = problem.cost().ok_or(SolveError::NoObjective)?;
        let dimension = problem.variables().len();
        let value = Tape::new(problem.graph(), dimension, &[cost]);
        if footprint::problem(&problem) + footprint::least_tools(&value) > memory {
            Stop::out_of_memory();
        }
        let first_order = Derivatives::first_order(problem.graph_mut(), dimension, cost);
        let value_work = tape_cost(&value);
        let gradient_work = tape_cost(first_order.tape()) - value_work;
        let second_order = OnceLock::new();
        let constraints = Constraints::occur_in(&problem)
            .then(|| Arc::new(Constraints::new(&mut problem, cost, memory)));
        let task = Self {
            problem,
            cost,
            value,
            first_order,
            second_order,
            hessian_budget: HESSIAN_BUDGET.min(memory / BYTES_PER_VISIT),
            value_work,
            gradient_work,
            constraints,
        };
        if task.shared_bytes() + task.thread_bytes() > memory {
            Stop::out_of_memory();
        }
        Ok(task)
    }

    /// The constraints and integer variables, unless the problem has only bounds.
    #[inline]
    pub(crate) fn constraints(&self) -> Option<&Arc<Constraints>> {
        self.constraints.as_ref()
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
        used_variables(&self.problem)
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
    pub(crate) fn value_near(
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
        (defined && !value.is_empty() && self.constraints.is_none()).then_some(value)
    }
}

/// The variables that occur in the objective or a constraint, in increasing order.
pub(crate) fn used_variables(problem: &Problem) -> Vec<usize> {
    let bodies = problem.constraints().iter().map(|constraint| constraint.body);
    problem.graph().variables_of(&bodies.chain(problem.objective()).collect::<Vec<NodeId>>())
}

/// A narrow interval near `x` that is proved to hold a real between the variable's bounds.
pub(crate) fn allowed_near(variable: &Variable, x: f64) -> Interval {
    let inner = variable.inner();
    match inner.is_empty() {
        true => variable.outer(),
        false => Interval::point(x.max(inner.lo().max(f64::MIN)).min(inner.hi().min(f64::MAX))),
    }
}
