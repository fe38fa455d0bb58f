//! The functions and their derivatives on one tiny box.

use infimum_expr::{Evaluator, Instruction};
use infimum_interval::{Interval, Regularity};
use infimum_relax::Constraints;
use std::sync::Arc;

/// An operation on one interval costs this many units of work.
const SCALAR_WORK: u64 = 3;
/// The rounding error of a row whose terms are all 0, relative to its slope if that is small.
const LEAST_NOISE: f64 = 1e-18;
/// Keeps that error from underflowing.
const LEAST_SIZE: f64 = 1e-280;

#[derive(Clone, Debug)]
pub(super) struct Enclosures {
    pub constraints: Arc<Constraints>,
    values: Evaluator<Interval>,
    pub work: u64,
}

impl Enclosures {
    pub fn new(constraints: &Arc<Constraints>) -> Self {
        Self {
            constraints: constraints.clone(),
            values: Evaluator::new(&constraints.tape),
            work: 0,
        }
    }

    /// Encloses the functions on `sides`.
    pub fn evaluate(&mut self, sides: &[Interval]) {
        self.values.inputs_mut().copy_from_slice(sides);
        self.values.compute(0..self.constraints.functions());
        self.work += SCALAR_WORK * self.constraints.value_work;
    }

    /// Encloses the derivatives too, on the latest box.
    pub fn differentiate(&mut self) {
        let Constraints { tape, value_work, jacobian_work, .. } = &*self.constraints;
        self.values.compute(self.constraints.functions()..tape.outputs().len());
        self.work += SCALAR_WORK * jacobian_work.saturating_sub(*value_work);
    }

    pub fn value(&self, function: usize) -> Interval {
        *self.values.output(function)
    }

    /// Each variable of `row`, with the derivative in it.
    pub fn partials(&self, row: usize) -> impl Iterator<Item = (usize, Interval)> {
        self.constraints.partials(row).map(|(variable, output)| (variable, self.value(output)))
    }

    /// Whether the derivative of `row` is a constant in each variable that has `room`.
    pub fn is_linear(&self, row: usize, room: &[f64]) -> bool {
        let tape = self.values.tape();
        let is_constant = |output: usize| {
            (tape.variables()..tape.first_result()).contains(&(tape.outputs()[output] as usize))
        };
        self.constraints
            .partials(row)
            .all(|(variable, output)| room[variable] == 0.0 || is_constant(output))
    }

    /// About how much rounding changes `row`, and how much it changes if each variable changes by
    /// its size or by 1. The derivatives must be enclosed.
    pub fn sensitivity(&self, row: usize) -> (f64, f64) {
        let (mut terms, mut size) = (0.0, 0.0);
        for (variable, partial) in self.partials(row).filter(|(_, partial)| partial.is_bounded()) {
            let x = self.values.slots()[variable].mag();
            (terms, size) = (terms + partial.mag() * x, size + partial.mag() * x.max(1.0));
        }
        let value = self.value(row);
        let own = if value.is_bounded() { value.width() + f64::EPSILON * value.mag() } else { 0.0 };
        let least = LEAST_NOISE * if size > 0.0 { size.clamp(LEAST_SIZE, 1.0) } else { 1.0 };
        ((own + f64::EPSILON * terms).max(least), size)
    }

    /// An upper bound of the cost, if every function is defined on all of the box.
    pub fn cost(&self) -> Option<f64> {
        let functions = self.constraints.functions();
        let is_defined = self.values.regularity(functions).lane(0) >= Regularity::Defined
            && self.values.outputs().take(functions).all(|value| !value.is_empty());
        is_defined.then(|| self.value(self.constraints.cost()).hi())
    }

    /// Whether `row` is in its range wherever it is defined on the box.
    pub fn holds(&self, row: usize) -> bool {
        self.value(row).is_subset(self.constraints.rows[row].inner)
    }

    /// An upper bound of the cost, if all of the box is feasible.
    pub fn feasible_cost(&self) -> Option<f64> {
        (0..self.constraints.cost()).all(|row| self.holds(row)).then(|| self.cost())?
    }

    /// Whether `rows` are smooth on the box as functions of `variables`, if they are defined. What
    /// depends on the other variables alone may be at a kink or at the edge of its domain.
    pub fn is_smooth(&self, mut rows: impl Iterator<Item = usize>, variables: &[usize]) -> bool {
        let (tape, slots) = (self.values.tape(), self.values.slots());
        let functions = self.constraints.cost();
        if self.values.regularity(functions).lane(0) == Regularity::Smooth {
            return true;
        }
        // Whether each slot varies, and whether it is rough.
        let mut flags = vec![(false, false); tape.first_result()];
        variables.iter().for_each(|&variable| flags[variable].0 = true);
        for &instruction in &tape.instructions()[..tape.prefix(functions)] {
            let (a, b, regularity) = match instruction {
                Instruction::Unary(op, x) => {
                    (x, x, op.regularity(&slots[x as usize], &slots[flags.len()]))
                }
                Instruction::Binary(op, a, b) => {
                    (a, b, op.regularity(&slots[a as usize], &slots[b as usize]))
                }
            };
            let (a, b) = (flags[a as usize], flags[b as usize]);
            let varies = a.0 || b.0;
            flags.push((varies, a.1 || b.1 || varies && regularity.lane(0) < Regularity::Smooth));
        }
        rows.all(|row| !flags[tape.outputs()[row] as usize].1)
    }
}
