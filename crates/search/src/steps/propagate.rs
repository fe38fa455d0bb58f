//! Forward-backward contraction, on the cost and on its gradient.

use super::faces::face;
use crate::{Boxes, Context, Reason, Step, Task};
use infimum_bound::Propagator;
use infimum_expr::{Evaluator, Instruction};
use infimum_interval::{Batch, Enclosure, Interval, Lanes, Mask, Number, Regularity};

/// A copy of the shared evaluation, since a backward pass spoils it for other steps.
#[derive(Clone, Debug)]
struct Scratch {
    values: Evaluator<Batch>,
    propagator: Propagator,
}

impl Scratch {
    fn new(task: &Task) -> Self {
        let tape = task.first_order().tape();
        Self { values: Evaluator::new(tape), propagator: Propagator::new(tape) }
    }

    /// Narrows the boxes, and every value of the cost's formula, to the points with `f ≤ best`.
    fn keep_low_values(&mut self, boxes: &mut Boxes, context: &mut Context) {
        let shared = context.value(boxes).evaluator.slots();
        let (tape, slots) = self.values.parts_mut();
        let results = tape.first_result()..tape.first_result() + tape.prefix(1);
        slots[results.clone()].copy_from_slice(&shared[results]);
        self.values.inputs_mut().copy_from_slice(boxes.sides());
        let level = Batch::constant(Interval::new(f64::NEG_INFINITY, context.best()));
        self.propagator.require(&mut self.values, 0, &level);
        self.contract(boxes, 1, boxes.alive(), Reason::Bound);
        context.counts.work += 2 * context.task().value_work();
    }

    fn contract(&mut self, boxes: &mut Boxes, outputs: usize, lanes: Mask, reason: Reason) {
        boxes.discard(self.propagator.backward(&mut self.values, outputs) & lanes, reason);
        for (variable, side) in self.values.inputs_mut().iter().enumerate() {
            boxes.narrow(variable, side, lanes, reason);
        }
    }
}

/// Cuts off the parts of a box where the cost is undefined or above the best upper bound, by
/// running its formula backwards. It needs no continuity, and has no conditions.
#[derive(Clone, Debug)]
pub struct Propagate(Scratch);

impl Propagate {
    /// Storage for `task`.
    pub fn new(task: &Task) -> Self {
        Self(Scratch::new(task))
    }
}

impl Step for Propagate {
    fn apply(&mut self, boxes: &mut Boxes, context: &mut Context) {
        self.0.keep_low_values(boxes, context);
        let pairs = boxes.sides().iter().zip(context.first_order.sides());
        let halved = |(new, old): (&Batch, &Batch)| new.width().simd_lt(old.width() * Lanes::HALF);
        if pairs.map(halved).any(|halved| halved.to_bitmask() as Mask & boxes.alive() != 0) {
            context.refresh();
        }
    }
}

/// Cuts off the parts of a box where the first-order conditions fail, by running the gradient's
/// formula backwards.
///
/// Conditions: the box is bounded, and the cost is Lipschitz around the part of it that is not
/// above the best upper bound. Every operand of that part must lie in a closed range on which its
/// operation is Lipschitz, so that an infimum approached in the box is attained there. A partial
/// derivative may be positive if the box touches the variable's lower face, and negative if it
/// touches the upper.
#[derive(Clone, Debug)]
pub struct Stationary(Scratch);

impl Stationary {
    /// Storage for `task`.
    pub fn new(task: &Task) -> Self {
        Self(Scratch::new(task))
    }
}

impl Step for Stationary {
    fn apply(&mut self, boxes: &mut Boxes, context: &mut Context) {
        self.0.keep_low_values(boxes, context);
        let lanes = lipschitz_on_operands(&self.0.values) & boxes.bounded() & boxes.alive();
        if lanes == 0 {
            return;
        }
        let task = context.task();
        let outputs = 1 + task.dimension();
        self.0.values.compute(1..outputs);
        let rising = Batch::constant(Interval::NONNEGATIVE);
        for (variable, (bounds, side)) in task.variables().iter().zip(boxes.sides()).enumerate() {
            let allowed = |bound: Option<Interval>, signs: Batch| {
                Batch::ZERO.select(face(bound).meet(side).empty_lanes(), &signs)
            };
            let allowed = allowed(bounds.lower(), rising).join(&allowed(bounds.upper(), -rising));
            self.0.propagator.require(&mut self.0.values, 1 + variable, &allowed);
        }
        self.0.contract(boxes, outputs, lanes, Reason::Newton);
        context.counts.work += 2 * task.value_work() + 4 * task.gradient_work();
        context.counts.gradients += u64::from(lanes.count_ones());
    }
}

/// The lanes in which each operation of the cost is Lipschitz around its operands' ranges.
fn lipschitz_on_operands(values: &Evaluator<Batch>) -> Mask {
    let (tape, slot) = (values.tape(), |slot: u32| &values.slots()[slot as usize]);
    let irregular = tape.irregular_instructions().iter().map(|&index| index as usize);
    let each = irregular.take_while(|&index| index < tape.prefix(1)).map(|index| {
        match tape.instructions()[index] {
            // The result in the slot was narrowed, and could hide a jump at the end of the range.
            Instruction::Unary(op, x) => op.regularity(slot(x), &slot(x).unary(op)),
            Instruction::Binary(op, a, b) => op.regularity(slot(a), slot(b)),
        }
    });
    let constants = if tape.constants_are_defined(1) { Mask::MAX } else { 0 };
    each.fold(constants, |lanes, regularity| lanes & regularity.at_least(Regularity::Lipschitz))
}
