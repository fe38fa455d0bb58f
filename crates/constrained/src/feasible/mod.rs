//! The feasible set of a task, and proofs that a point lies in it.

mod active;
mod basis;
mod certificate;
mod enclosures;
mod existence;
mod implied;
mod proof;
#[cfg(test)]
mod tests;

use infimum_expr::Problem;
use infimum_relax::Constraints;
use infimum_search::{FeasibleSet, Prover, Task};
use proof::PointProver;
use std::sync::Arc;

#[derive(Debug)]
struct Feasible(Arc<Constraints>);

impl FeasibleSet for Feasible {
    fn prover(&self) -> Box<dyn Prover> {
        Box::new(PointProver::new(&self.0))
    }

    fn bytes(&self) -> [usize; 2] {
        self.0.bytes()
    }
}

/// Compiles a [presolved](crate::presolve) problem with its constraints, if it has any. A guard
/// breaks this off once it is clear that it takes more than `memory` bytes.
pub fn task(problem: Problem, memory: usize) -> Task {
    Task::within(problem, memory, |problem, cost| {
        let compiled = problem.is_constrained().then(|| Constraints::new(problem, cost, memory))?;
        Some(Box::new(Feasible(Arc::new(compiled))))
    })
}

/// The constraints that [`task`] compiled.
pub(crate) fn constraints_of(task: &Task) -> &Arc<Constraints> {
    &task.feasible_set::<Feasible>().expect("these steps need a task with constraints").0
}
