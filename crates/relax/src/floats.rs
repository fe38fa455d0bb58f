//! The constraints in plain floating point, for the local solvers.

use crate::Constraints;
use infimum_autodiff::SparseHessian;
use infimum_expr::{Evaluator, Stop};
use infimum_local::{Functions, InteriorPoint, Outcome, SecondOrder, Settings};

/// About this many of the multiplications of a local solver or a simplex method make one unit of work.
pub const OPERATIONS_PER_WORK: usize = 8;
/// A Hessian may take this many multiplications, which is some 50 ms.
const HESSIAN_BUDGET: usize = 100_000_000;
/// The most memory that one of them takes, in the Hessian's plan and in the solver's matrix.
const BYTES_PER_OPERATION: usize = 8;
/// The memory of an entry of the solver's matrix, or of its factor.
const ENTRY_BYTES: usize = 100;
const FILL_BYTES: usize = 40;
/// The memory of a slot in the evaluator and in the Hessian, and of a variable or a row.
const SLOT_BYTES: usize = 100;
const UNKNOWN_BYTES: usize = 500;

/// Evaluates the rows and then the cost, and counts the work.
#[derive(Clone, Debug)]
pub struct Floats {
    values: Evaluator<f64>,
    functions: usize,
    /// The work of the values, and of the Jacobian.
    costs: [u64; 2],
    work: u64,
}

impl Floats {
    /// Storage for `constraints`.
    pub fn new(constraints: &Constraints) -> Self {
        let costs = [constraints.value_work / 2, constraints.jacobian_work / 2];
        Self {
            values: Evaluator::new(&constraints.tape),
            functions: constraints.functions(),
            costs,
            work: 0,
        }
    }

    /// The work done since the last call.
    pub fn take_work(&mut self) -> u64 {
        std::mem::take(&mut self.work)
    }
}

impl Functions for Floats {
    fn values(&mut self, x: &[f64], values: &mut [f64]) {
        self.work += self.costs[0];
        self.values.inputs_mut().copy_from_slice(x);
        self.values.compute(0..self.functions);
        values.iter_mut().zip(self.values.outputs()).for_each(|(to, from)| *to = *from);
    }

    fn derivatives(&mut self, entries: &mut [f64]) {
        self.work += self.costs[1];
        self.values.compute(self.functions..self.functions + entries.len());
        let computed = self.values.outputs().skip(self.functions);
        entries.iter_mut().zip(computed).for_each(|(to, from)| *to = *from);
    }
}

#[derive(Clone, Debug)]
struct Curved(Floats, SparseHessian);

impl Functions for Curved {
    fn values(&mut self, x: &[f64], values: &mut [f64]) {
        self.0.values(x, values);
    }

    fn derivatives(&mut self, entries: &mut [f64]) {
        self.0.derivatives(entries);
    }
}

impl SecondOrder for Curved {
    fn hessian(&mut self, weights: &[f64], entries: &mut [f64]) {
        self.0.work += (self.1.operations() / OPERATIONS_PER_WORK) as u64;
        self.1.evaluate(self.0.values.slots(), weights, entries);
    }
}

/// The [`InteriorPoint`] method on [`Constraints`], with the exact Hessian of the Lagrangian. It
/// proves nothing, and it polls.
#[derive(Clone, Debug)]
pub struct LocalSolver {
    method: InteriorPoint,
    functions: Curved,
    bytes: usize,
    max_fill: usize,
}

impl LocalSolver {
    /// Gives nothing if the Hessian is too costly, or if it does not fit in `memory` bytes. The
    /// factor may take what is left of them.
    pub fn new(constraints: &Constraints, memory: usize) -> Option<Self> {
        let Constraints { tape, starts, columns, .. } = constraints;
        let budget = HESSIAN_BUDGET.min(memory / BYTES_PER_OPERATION);
        let hessian = SparseHessian::new(tape, constraints.functions(), budget)?;
        let bytes = (columns.len() + hessian.entries().len()) * ENTRY_BYTES
            + tape.slot_count() * SLOT_BYTES
            + (tape.variables() + constraints.functions()) * UNKNOWN_BYTES;
        let max_fill = memory.checked_sub(bytes)? / FILL_BYTES;
        Stop::reserve(bytes);
        let poll = |operations| Stop::poll(operations / OPERATIONS_PER_WORK);
        let method = InteriorPoint::new(starts, columns, hessian.entries()).polling(poll);
        let floats = Floats { work: hessian.operations() as u64 / 2, ..Floats::new(constraints) };
        Some(Self { method, functions: Curved(floats, hessian), bytes, max_fill })
    }

    /// About the memory that it takes, apart from the factor's fill.
    pub fn bytes(&self) -> usize {
        self.bytes
    }

    /// See [`InteriorPoint::minimize`]. `ranges` has those of the variables and then of the rows.
    pub fn minimize(&mut self, x: &mut [f64], ranges: &[[f64; 2]], settings: Settings) -> Outcome {
        self.method.minimize(x, ranges, settings.max_fill(self.max_fill), &mut self.functions)
    }

    /// The method, which has the multipliers and the violation at the end of the last descent.
    pub fn method(&self) -> &InteriorPoint {
        &self.method
    }

    /// The work done since the last call.
    pub fn take_work(&mut self) -> u64 {
        self.functions.0.take_work() + (self.method.take_operations() / OPERATIONS_PER_WORK) as u64
    }
}
