//! The sparse Hessian of a weighted sum of a tape's outputs.

mod plan;
mod scalar;

use crate::{Dual, binary_partials, unary_derivative};
use infimum_expr::{Instruction, Stop, Tape};
use infimum_interval::{Binary, Interval, Number, Unary};
use plan::{Plan, curved, operands};
use scalar::Scalar;
use std::sync::Arc;

/// What the two passes over an instruction cost, in multiplications.
const INSTRUCTION_OPERATIONS: usize = 24;

/// Computes the Hessian of `Σ weight * output` from the values in a tape's slots.
///
/// It is the sum, over the nonlinear instructions, of the adjoint times the second derivative times
/// the outer product of the operands' gradients. So the graph does not grow, and a function of a
/// long sum costs one dense update. In floats, a derivative that is not finite is 0.
///
/// ```
/// use infimum_autodiff::SparseHessian;
/// use infimum_autodiff::expr::{Evaluator, Graph, Tape};
///
/// let mut graph = Graph::new();
/// let f = graph.record(2, |x| x[0] * x[0] * x[1]);
/// let mut values: Evaluator<f64> = Evaluator::new(&Tape::new(&graph, 2, &[f]));
/// values.run(&[3.0, 5.0]);
/// let mut hessian = SparseHessian::new(values.tape(), 1, usize::MAX).expect("there is no limit");
/// let mut entries = [0.0; 2];
/// hessian.evaluate(values.slots(), &[1.0], &mut entries);
/// assert_eq!((hessian.entries(), entries), (&[(0, 0), (1, 0)][..], [10.0, 6.0]));
/// ```
#[derive(Clone, Debug)]
pub struct SparseHessian<N = f64> {
    tape: Tape,
    plan: Arc<Plan>,
    /// For each slot: its derivatives in its operands, that in its base, and its adjoint.
    partials: Vec<[N; 2]>,
    factors: Vec<N>,
    adjoints: Vec<N>,
    coefficients: Vec<N>,
    /// The entries of the plan's gradients.
    gradients: Vec<N>,
    /// One number for each variable, all 0 between uses.
    dense: Vec<N>,
}

impl SparseHessian {
    /// For the first `functions` outputs of `tape`. Gives nothing if the outer products would take
    /// more than about `budget` multiplications, each of which takes a few bytes at most.
    pub fn new(tape: &Tape, functions: usize, budget: usize) -> Option<Self> {
        Some(Self::with_plan(tape, Arc::new(Plan::new(tape, functions, budget)?)))
    }

    /// The same in interval arithmetic. It encloses the Hessian on a box around which the functions
    /// are proved smooth.
    pub fn in_intervals(&self) -> SparseHessian<Interval> {
        SparseHessian::with_plan(&self.tape, self.plan.clone())
    }
}

impl<N: Scalar> SparseHessian<N> {
    fn with_plan(tape: &Tape, plan: Arc<Plan>) -> Self {
        let slots = plan.bases.len();
        Self {
            tape: tape.clone(),
            partials: vec![[N::ZERO; 2]; slots],
            factors: vec![N::ONE; slots],
            adjoints: vec![N::ZERO; slots],
            coefficients: vec![N::ZERO; slots + plan.gradients.len()],
            gradients: vec![N::ONE; plan.columns.len()],
            dense: vec![N::ZERO; tape.variables()],
            plan,
        }
    }

    /// The `(row, column)` of each entry on or below the diagonal that may not be 0, row by row.
    pub fn entries(&self) -> &[(usize, usize)] {
        &self.plan.entries
    }

    /// About how many multiplications an evaluation takes.
    pub fn operations(&self) -> usize {
        self.plan.operations + INSTRUCTION_OPERATIONS * self.adjoints.len()
    }

    /// Writes the [`entries`](Self::entries), given the `slots` of an evaluator that has computed
    /// the functions, and a weight for each.
    pub fn evaluate(&mut self, slots: &[N], weights: &[f64], entries: &mut [N]) {
        Stop::poll(self.operations() / 8);
        self.differentiate(slots);
        self.weigh(slots, weights);
        self.combine_gradients();
        let Self { plan, coefficients, gradients, dense, .. } = self;
        let mut wanted = plan.entries.iter().zip(entries).peekable();
        for (row, shares) in plan.rows.iter().enumerate() {
            for share in shares {
                let factor = coefficients[share.coefficient] * gradients[share.entry];
                if factor != N::ZERO {
                    add_run(
                        dense,
                        factor,
                        &plan.columns[share.others.clone()],
                        &gradients[share.others.clone()],
                    );
                }
            }
            while let Some((&(_, column), entry)) = wanted.next_if(|((own, _), _)| *own == row) {
                *entry = std::mem::replace(&mut dense[column], N::ZERO);
            }
        }
    }

    fn differentiate(&mut self, slots: &[N]) {
        for (slot, &instruction) in
            (self.tape.first_result()..self.factors.len()).zip(self.tape.instructions())
        {
            let (a, b) = match instruction {
                Instruction::Unary(op, x) => (
                    unary_derivative(op, &slots[x as usize], &slots[slot]).unwrap_or(N::ZERO),
                    N::ZERO,
                ),
                Instruction::Binary(op, a, b) => {
                    binary_partials(op, &slots[a as usize], &slots[b as usize], &slots[slot])
                }
            };
            self.partials[slot] = [N::usable(a), N::usable(b)];
            if self.plan.bases[slot] != Some(slot) {
                let chained =
                    self.varying(slot).map(|(operand, partial)| partial * self.factors[operand]);
                self.factors[slot] = chained.sum();
            }
        }
    }

    /// Each operand of `slot` that is not constant, with the derivative in it.
    fn varying(&self, slot: usize) -> impl Iterator<Item = (usize, N)> + use<N> {
        let operands = operands(self.tape.instructions()[slot - self.tape.first_result()]);
        let varying =
            operands.map(|operand| operand.filter(|&operand| self.plan.bases[operand].is_some()));
        varying
            .into_iter()
            .zip(self.partials[slot])
            .filter_map(|(operand, partial)| Some((operand?, partial)))
    }

    /// The reverse pass, which gives each outer product its coefficient.
    fn weigh(&mut self, slots: &[N], weights: &[f64]) {
        let (first, count) = (self.tape.first_result(), self.adjoints.len());
        self.adjoints.fill(N::ZERO);
        self.coefficients.fill(N::ZERO);
        for (&slot, weight) in self.tape.outputs().iter().zip(weights) {
            self.adjoints[slot as usize] += N::exact(*weight);
        }
        for slot in (first..count).rev() {
            let (adjoint, instruction) =
                (self.adjoints[slot], self.tape.instructions()[slot - first]);
            if adjoint == N::ZERO {
                continue;
            }
            self.varying(slot)
                .for_each(|(operand, partial)| self.adjoints[operand] += adjoint * partial);
            let bases = self.plan.bases_of(instruction);
            let curved = curved(instruction, bases.map(|base| base.is_some()));
            if curved == [false; 3] {
                continue;
            }
            let second = second_partials(instruction, slots).map(|second| adjoint * second);
            let factors =
                operands(instruction).map(|operand| operand.map_or(N::ZERO, |x| self.factors[x]));
            self.coefficients[slot] = N::usable(second[1] * factors[0] * factors[1]);
            for side in (0..2).filter(|side| curved[2 * side]) {
                if let Some(gradient) = bases[side].and_then(|base| self.plan.gradient_of[base]) {
                    self.coefficients[count + gradient] +=
                        N::usable(second[2 * side] * factors[side] * factors[side]);
                }
            }
        }
    }

    fn combine_gradients(&mut self) {
        self.adjoints.fill(N::ZERO);
        for gradient in &self.plan.gradients[self.tape.variables()..] {
            self.adjoints[gradient.slot] = N::ONE;
            for &slot in &self.plan.sweeps[gradient.sweep.clone()] {
                let adjoint = std::mem::replace(&mut self.adjoints[slot], N::ZERO);
                for (operand, partial) in self.varying(slot) {
                    let base = self.plan.bases[operand].unwrap_or(operand);
                    self.adjoints[base] += adjoint * partial * self.factors[operand];
                }
            }
            for &source in &self.plan.sources[gradient.sources.clone()] {
                let source = &self.plan.gradients[source];
                let (factor, run) = (
                    std::mem::replace(&mut self.adjoints[source.slot], N::ZERO),
                    source.entries.clone(),
                );
                add_run(
                    &mut self.dense,
                    factor,
                    &self.plan.columns[run.clone()],
                    &self.gradients[run],
                );
            }
            for entry in gradient.entries.clone() {
                self.gradients[entry] = N::usable(std::mem::replace(
                    &mut self.dense[self.plan.columns[entry]],
                    N::ZERO,
                ));
            }
        }
    }
}

/// `dense += factor * *values`, at `columns`, which increase.
fn add_run<N: Scalar>(dense: &mut [N], factor: N, columns: &[usize], values: &[N]) {
    match columns {
        // Without gaps, the compiler can use vector instructions.
        &[first, .., last] if last - first < columns.len() => {
            dense[first..=last]
                .iter_mut()
                .zip(values)
                .for_each(|(sum, value)| *sum += factor * *value);
        }
        _ => {
            columns.iter().zip(values).for_each(|(&column, value)| dense[column] += factor * *value)
        }
    }
}

/// The second derivatives in the first operand, in both, and in the second.
fn second_partials<N: Scalar>(instruction: Instruction, slots: &[N]) -> [N; 3] {
    let dual = |index: usize, slot: u32| Dual::variable(index, slots[slot as usize]);
    match instruction {
        // The commonest are spared the allocations of dual numbers.
        Instruction::Binary(Binary::Mul, ..) => [N::ZERO, N::ONE, N::ZERO],
        Instruction::Unary(Unary::Sqr, _) => [N::exact(2.0), N::ZERO, N::ZERO],
        Instruction::Unary(op, x) => {
            let x = dual(0, x);
            [
                unary_derivative(op, &x, &x.unary(op)).map_or(N::ZERO, |slope| slope.partial(0)),
                N::ZERO,
                N::ZERO,
            ]
        }
        Instruction::Binary(op, a, b) => {
            let (a, b) = (dual(0, a), dual(1, b));
            let (left, right) = binary_partials(op, &a, &b, &a.binary(op, &b));
            [left.partial(0), left.partial(1), right.partial(1)]
        }
    }
}
