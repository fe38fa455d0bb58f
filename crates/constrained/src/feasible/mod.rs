//! The feasible set of a task, and proofs that a point lies in it.

pub(crate) mod exact;
mod face;
mod proof;

use infimum_expr::Problem;
use infimum_relax::Constraints;
use infimum_search::{FeasibleSet, Finding, Prover, Task};
use proof::PointProver;
use std::sync::Arc;

#[derive(Debug)]
struct Feasible(Arc<Constraints>);

impl FeasibleSet for Feasible {
    fn prover(&self) -> Box<dyn Prover> {
        Box::new(Proofs { constraints: self.0.clone(), prover: PointProver::new(&self.0) })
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

#[derive(Debug)]
struct Proofs {
    constraints: Arc<Constraints>,
    prover: PointProver,
}

impl Prover for Proofs {
    fn prove(&mut self, task: &Task, point: &mut [f64]) -> (Finding, u64) {
        let Self { constraints, prover } = self;
        let mut finding = prover.prove(task, constraints, point);
        let mut work = prover.take_work(constraints);
        if let Finding::Doubtful(_) = finding {
            work += exact::SLOWDOWN * constraints.jacobian_work;
            if let Some((value, rounded)) = face::prove_on_face(task, &prover.seeming) {
                point.copy_from_slice(&rounded);
                finding = Finding::Proved(value);
            }
        }
        (finding, work)
    }
}
