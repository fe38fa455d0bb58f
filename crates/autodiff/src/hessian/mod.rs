//! The sparse Hessian of a weighted sum of a tape's outputs, in plain floating point.

mod plan;

use crate::{Dual, binary_partials, unary_derivative};
use infimum_expr::{Instruction, Stop, Tape};
use infimum_interval::{Binary, Number, Unary};
use plan::{Plan, curved, operands};

/// What the two passes over an instruction cost, in multiplications.
const INSTRUCTION_OPERATIONS: usize = 24;

/// Computes the Hessian of `Σ weight * output` from the values in a tape's slots.
///
/// It is the sum, over the nonlinear instructions, of the adjoint times the second derivative times
/// the outer product of the operands' gradients. So the graph does not grow, and a function of a
/// long sum costs one dense update. Derivatives that are not finite count as 0.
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
pub struct SparseHessian {
    tape: Tape,
    plan: Plan,
    /// For each slot: its derivatives in its operands, that in its base, and its adjoint.
    partials: Vec<[f64; 2]>,
    factors: Vec<f64>,
    adjoints: Vec<f64>,
    coefficients: Vec<f64>,
    /// The entries of the plan's gradients.
    gradients: Vec<f64>,
    /// One number for each variable, all 0 between uses.
    dense: Vec<f64>,
}

impl SparseHessian {
    /// For the first `functions` outputs of `tape`. Gives nothing if the outer products would take
    /// more than about `budget` multiplications, each of which takes a few bytes at most.
    pub fn new(tape: &Tape, functions: usize, budget: usize) -> Option<Self> {
        let plan = Plan::new(tape, functions, budget)?;
        let slots = plan.bases.len();
        Some(Self {
            tape: tape.clone(),
            partials: vec![[0.0; 2]; slots],
            factors: vec![1.0; slots],
            adjoints: vec![0.0; slots],
            coefficients: vec![0.0; slots + plan.gradients.len()],
            gradients: vec![1.0; plan.columns.len()],
            dense: vec![0.0; tape.variables()],
            plan,
        })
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
    pub fn evaluate(&mut self, slots: &[f64], weights: &[f64], entries: &mut [f64]) {
        Stop::poll(self.operations() / 8);
        self.differentiate(slots);
        self.weigh(slots, weights);
        self.combine_gradients();
        let Self { plan, coefficients, gradients, dense, .. } = self;
        let mut wanted = plan.entries.iter().zip(entries).peekable();
        for (row, shares) in plan.rows.iter().enumerate() {
            for share in shares {
                let factor = coefficients[share.coefficient] * gradients[share.entry];
                if factor != 0.0 {
                    add_run(
                        dense,
                        factor,
                        &plan.columns[share.others.clone()],
                        &gradients[share.others.clone()],
                    );
                }
            }
            while let Some((&(_, column), entry)) = wanted.next_if(|((own, _), _)| *own == row) {
                *entry = std::mem::take(&mut dense[column]);
            }
        }
    }

    fn differentiate(&mut self, slots: &[f64]) {
        for (slot, &instruction) in
            (self.tape.first_result()..self.factors.len()).zip(self.tape.instructions())
        {
            let (a, b) = match instruction {
                Instruction::Unary(op, x) => {
                    (unary_derivative(op, &slots[x as usize], &slots[slot]).unwrap_or(0.0), 0.0)
                }
                Instruction::Binary(op, a, b) => {
                    binary_partials(op, &slots[a as usize], &slots[b as usize], &slots[slot])
                }
            };
            self.partials[slot] = [finite(a), finite(b)];
            if self.plan.bases[slot] != Some(slot) {
                let chained =
                    self.varying(slot).map(|(operand, partial)| partial * self.factors[operand]);
                self.factors[slot] = chained.sum();
            }
        }
    }

    /// Each operand of `slot` that is not constant, with the derivative in it.
    fn varying(&self, slot: usize) -> impl Iterator<Item = (usize, f64)> + use<> {
        let operands = operands(self.tape.instructions()[slot - self.tape.first_result()]);
        let varying =
            operands.map(|operand| operand.filter(|&operand| self.plan.bases[operand].is_some()));
        varying
            .into_iter()
            .zip(self.partials[slot])
            .filter_map(|(operand, partial)| Some((operand?, partial)))
    }

    /// The reverse pass, which gives each outer product its coefficient.
    fn weigh(&mut self, slots: &[f64], weights: &[f64]) {
        let (first, count) = (self.tape.first_result(), self.adjoints.len());
        self.adjoints.fill(0.0);
        self.coefficients.fill(0.0);
        for (&slot, weight) in self.tape.outputs().iter().zip(weights) {
            self.adjoints[slot as usize] += weight;
        }
        for slot in (first..count).rev() {
            let (adjoint, instruction) =
                (self.adjoints[slot], self.tape.instructions()[slot - first]);
            if adjoint == 0.0 {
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
                operands(instruction).map(|operand| operand.map_or(0.0, |x| self.factors[x]));
            self.coefficients[slot] = finite(second[1] * factors[0] * factors[1]);
            for side in (0..2).filter(|side| curved[2 * side]) {
                if let Some(gradient) = bases[side].and_then(|base| self.plan.gradient_of[base]) {
                    self.coefficients[count + gradient] +=
                        finite(second[2 * side] * factors[side] * factors[side]);
                }
            }
        }
    }

    fn combine_gradients(&mut self) {
        self.adjoints.fill(0.0);
        for gradient in &self.plan.gradients[self.tape.variables()..] {
            self.adjoints[gradient.slot] = 1.0;
            for &slot in &self.plan.sweeps[gradient.sweep.clone()] {
                let adjoint = std::mem::take(&mut self.adjoints[slot]);
                for (operand, partial) in self.varying(slot) {
                    let base = self.plan.bases[operand].unwrap_or(operand);
                    self.adjoints[base] += adjoint * partial * self.factors[operand];
                }
            }
            for &source in &self.plan.sources[gradient.sources.clone()] {
                let source = &self.plan.gradients[source];
                let (factor, run) =
                    (std::mem::take(&mut self.adjoints[source.slot]), source.entries.clone());
                add_run(
                    &mut self.dense,
                    factor,
                    &self.plan.columns[run.clone()],
                    &self.gradients[run],
                );
            }
            for entry in gradient.entries.clone() {
                self.gradients[entry] =
                    finite(std::mem::take(&mut self.dense[self.plan.columns[entry]]));
            }
        }
    }
}

/// `dense += factor * values`, at `columns`, which increase.
fn add_run(dense: &mut [f64], factor: f64, columns: &[usize], values: &[f64]) {
    match columns {
        // Without gaps, the compiler can use vector instructions.
        &[first, .., last] if last - first < columns.len() => {
            dense[first..=last]
                .iter_mut()
                .zip(values)
                .for_each(|(sum, value)| *sum += factor * value);
        }
        _ => {
            columns.iter().zip(values).for_each(|(&column, value)| dense[column] += factor * value)
        }
    }
}

/// The second derivatives in the first operand, in both, and in the second.
fn second_partials(instruction: Instruction, slots: &[f64]) -> [f64; 3] {
    let dual = |index: usize, slot: u32| Dual::variable(index, slots[slot as usize]);
    match instruction {
        // The commonest are spared the allocations of dual numbers.
        Instruction::Binary(Binary::Mul, ..) => [0.0, 1.0, 0.0],
        Instruction::Unary(Unary::Sqr, _) => [2.0, 0.0, 0.0],
        Instruction::Unary(op, x) => {
            let x = dual(0, x);
            [unary_derivative(op, &x, &x.unary(op)).map_or(0.0, |slope| slope.partial(0)), 0.0, 0.0]
        }
        Instruction::Binary(op, a, b) => {
            let (a, b) = (dual(0, a), dual(1, b));
            let (left, right) = binary_partials(op, &a, &b, &a.binary(op, &b));
            [left.partial(0), left.partial(1), right.partial(1)]
        }
    }
}

fn finite(x: f64) -> f64 {
    if x.is_finite() { x } else { 0.0 }
}
