//! The local solver, run on the problem's tape.

use infimum_expr::{Evaluator, Stop, Variable};
use infimum_local::{AugmentedLagrangian, Functions, Sqp};
use infimum_relax::Constraints;

/// With more variables than this, nothing that needs a dense matrix is tried.
pub(crate) const MAX_DENSE: usize = 400;
/// About this many of the local solver's multiplications make one unit of work.
const OPERATIONS_PER_WORK: usize = 8;
/// How far inside a constraint the sparse solver aims, relative to the bound: far more than the
/// rounding errors of a long sum, and far less than the default tolerance.
const MARGIN: f64 = 1e-9;

#[derive(Clone, Debug)]
struct Floats {
    values: Evaluator<f64>,
    functions: usize,
    evaluations: u64,
    linearizations: u64,
}

impl Functions for Floats {
    fn values(&mut self, x: &[f64], values: &mut [f64]) {
        self.evaluations += 1;
        self.values.inputs_mut().copy_from_slice(x);
        self.values.compute(0..self.functions);
        values.iter_mut().zip(self.values.outputs()).for_each(|(to, from)| *to = *from);
    }

    fn derivatives(&mut self, entries: &mut [f64]) {
        self.linearizations += 1;
        self.values.compute(self.functions..self.functions + entries.len());
        let computed = self.values.outputs().skip(self.functions);
        entries.iter_mut().zip(computed).for_each(|(to, from)| *to = *from);
    }
}

/// Finds points that seem feasible. It proves nothing.
#[derive(Clone, Debug)]
pub(crate) struct Guesser {
    sqp: Sqp,
    /// Takes over the descents in too many variables for `sqp`.
    sparse: Option<AugmentedLagrangian>,
    floats: Floats,
}

impl Guesser {
    pub fn new(constraints: &Constraints) -> Self {
        let (values, functions) = (Evaluator::new(&constraints.tape), constraints.functions());
        let floats = Floats { values, functions, evaluations: 0, linearizations: 0 };
        let poll = |operations| Stop::poll(operations / OPERATIONS_PER_WORK);
        let Constraints { starts, columns, tape, .. } = constraints;
        let sparse = || AugmentedLagrangian::new(tape.variables(), starts, columns);
        let sparse = (tape.variables() > MAX_DENSE).then(sparse);
        Self { sqp: Sqp::new(starts, columns).polling(poll), sparse, floats }
    }

    pub fn project(&mut self, point: &mut [f64], ranges: &[[f64; 2]]) -> bool {
        self.sqp.project(point, ranges, &mut self.floats)
    }

    pub fn minimize(&mut self, point: &mut [f64], ranges: &[[f64; 2]], wanted: f64) -> Option<f64> {
        let Some(sparse) = &mut self.sparse else {
            return self.sqp.minimize(point, ranges, wanted, &mut self.floats);
        };
        // In so many variables only a point strictly inside the constraints is proved feasible.
        let mut ranges = ranges.to_vec();
        let inward = |end: f64, sign: f64| end + sign * MARGIN * end.abs().clamp(1.0, f64::MAX);
        for [lower, upper] in &mut ranges[point.len()..] {
            (*lower, *upper) = (inward(*lower, 1.0), inward(*upper, -1.0));
            (lower <= upper).then_some(())?;
        }
        Some(sparse.minimize(point, &ranges, &mut self.floats))
    }

    pub fn cost_at(&mut self, constraints: &Constraints, point: &[f64]) -> f64 {
        self.floats.values(point, &mut []);
        *self.floats.values.output(constraints.cost())
    }

    /// The work done since the last call.
    pub fn take_work(&mut self, constraints: &Constraints) -> u64 {
        let evaluated = std::mem::take(&mut self.floats.evaluations) * constraints.value_work
            + std::mem::take(&mut self.floats.linearizations) * constraints.jacobian_work;
        evaluated / 2 + (self.sqp.take_operations() / OPERATIONS_PER_WORK) as u64
    }
}

/// Ends between which every number is allowed, or the middle if no binary64 number is.
pub(crate) fn inner_bounds(variable: &Variable) -> [f64; 2] {
    let inner = variable.inner();
    if inner.is_empty() { [variable.outer().mid(); 2] } else { [inner.lo(), inner.hi()] }
}
