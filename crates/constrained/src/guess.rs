//! The local solvers that need no second derivatives, run on the problem's tape.

use infimum_expr::{Stop, Variable};
use infimum_local::{AugmentedLagrangian, Functions, Sqp};
use infimum_relax::{Constraints, Floats, OPERATIONS_PER_WORK};
use std::sync::Arc;

/// With more variables than this, a step of the dense solver takes too long.
pub(crate) const MAX_DENSE: usize = 150;

/// Finds points that seem feasible. It proves nothing.
#[derive(Clone, Debug)]
pub(crate) struct Guesser {
    constraints: Arc<Constraints>,
    sqp: Sqp,
    floats: Floats,
}

impl Guesser {
    pub fn new(constraints: &Arc<Constraints>) -> Self {
        let poll = |operations| Stop::poll(operations / OPERATIONS_PER_WORK);
        let sqp = Sqp::new(&constraints.starts, &constraints.columns).polling(poll);
        Self { constraints: constraints.clone(), sqp, floats: Floats::new(constraints) }
    }

    pub fn project(&mut self, point: &mut [f64], ranges: &[[f64; 2]]) -> bool {
        self.sqp.project(point, ranges, &mut self.floats)
    }

    pub fn minimize(&mut self, point: &mut [f64], ranges: &[[f64; 2]], wanted: f64) -> Option<f64> {
        if point.len() <= MAX_DENSE {
            return self.sqp.minimize(point, ranges, wanted, &mut self.floats);
        }
        let Constraints { starts, columns, .. } = &*self.constraints;
        Some(AugmentedLagrangian::new(point.len(), starts, columns).minimize(
            point,
            ranges,
            &mut self.floats,
        ))
    }

    /// The cost at `point`, if it is finite.
    pub fn cost_at(&mut self, point: &[f64]) -> Option<f64> {
        let mut values = vec![0.0; self.constraints.functions()];
        self.floats.values(point, &mut values);
        values.pop().filter(|cost| cost.is_finite())
    }

    /// The work done since the last call.
    pub fn take_work(&mut self) -> u64 {
        self.floats.take_work() + (self.sqp.take_operations() / OPERATIONS_PER_WORK) as u64
    }
}

/// Ends between which every number is allowed, or the middle if no binary64 number is.
pub(crate) fn inner_bounds(variable: &Variable) -> [f64; 2] {
    let inner = variable.inner();
    if inner.is_empty() { [variable.outer().mid(); 2] } else { [inner.lo(), inner.hi()] }
}
