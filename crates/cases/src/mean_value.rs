//! The mean value form of a formula whose jumps are held at their values in one case.

use crate::jump::{Pins, compute_pinned, operands};
use infimum_bound::LinearForm;
use infimum_expr::{Evaluator, Instruction, Tape};
use infimum_interval::{Batch, Enclosure, Mask, Regularity, lanes_of};

/// A gradient takes about the work of this many values.
const GRADIENT_PASSES: u64 = 3;

#[derive(Clone, Debug)]
pub(crate) struct MeanValue {
    /// The formula, and its gradient with the jumps as constants.
    values: Evaluator<Batch>,
    form: LinearForm<Batch>,
    slopes: Vec<Batch>,
    centers: Vec<Batch>,
    lowest: (f64, Vec<f64>),
}

impl MeanValue {
    pub fn new(first_order: &Tape) -> Self {
        Self {
            values: Evaluator::new(first_order),
            form: LinearForm::default(),
            slopes: Vec::new(),
            centers: Vec::new(),
            lowest: (f64::INFINITY, Vec::new()),
        }
    }

    pub fn bytes(&self) -> usize {
        let tape = self.values.tape();
        (tape.slot_count() + 4 * tape.variables()) * size_of::<Batch>()
    }

    pub fn forget_centers(&mut self) {
        self.lowest.0 = f64::INFINITY;
    }

    pub fn lowest_center(&self) -> Option<(f64, &[f64])> {
        (self.lowest.0 < f64::INFINITY).then_some((self.lowest.0, &self.lowest.1))
    }

    /// Narrows `value`, and `sides` to the points where the formula may lie in it. Returns its work,
    /// in passes over the formula.
    ///
    /// With each jump as a parameter, the formula is a function on all of the box, though only some
    /// points are in the case. Conditions: that function is Lipschitz around the box, for each value
    /// of the parameters, and the box is bounded.
    pub fn contract(
        &mut self,
        pins: Pins<'_>,
        sides: &mut [Batch],
        value: &mut Batch,
        lanes: Mask,
    ) -> u64 {
        self.values.inputs_mut().copy_from_slice(sides);
        *value = value.meet(&self.evaluate(pins));
        let lanes =
            sides.iter().fold(lanes & self.lipschitz_lanes(), |all, x| all & x.bounded_lanes());
        if lanes == 0 {
            return 1;
        }
        self.values.compute(1..1 + sides.len());
        self.slopes.clear();
        self.slopes.extend(self.values.outputs().skip(1));
        self.centers.clear();
        self.centers.extend(sides.iter().map(|side| Batch::point(side.mid())));
        self.values.inputs_mut().copy_from_slice(&self.centers);
        let at_center = self.evaluate(pins);
        for lane in lanes_of(lanes & at_center.bounded_lanes()) {
            if at_center.lane(lane).hi() < self.lowest.0 {
                let center = self.centers.iter().map(|center| center.lane(lane).lo());
                self.lowest = (at_center.lane(lane).hi(), center.collect());
            }
        }
        let Self { form, slopes, centers, .. } = self;
        let terms = (0..sides.len()).map(|i| slopes[i] * (sides[i] - centers[i]));
        let range = form.enclose(at_center, terms);
        let lanes = lanes & !range.empty_lanes();
        *value = value.meet(&range).select(lanes, value);
        form.contract(*value, lanes, |i, allowed, lanes| {
            let offset = (sides[i] - centers[i]).solve_product(&slopes[i], allowed);
            sides[i] = sides[i].meet(&(offset + centers[i])).select(lanes, &sides[i]);
        });
        2 + GRADIENT_PASSES
    }

    fn evaluate(&mut self, pins: Pins<'_>) -> Batch {
        compute_pinned(&mut self.values, pins, |&value| value);
        *self.values.output(0)
    }

    /// The lanes in which each operation but the jumps is Lipschitz.
    fn lipschitz_lanes(&self) -> Mask {
        use infimum_interval::Unary::{Ceil, Floor, Sign};
        let (tape, slots) = (self.values.tape(), self.values.slots());
        let irregular = tape.irregular_instructions().iter().map(|&index| index as usize);
        let all = if tape.constants_are_defined(1) { Mask::MAX } else { 0 };
        irregular.take_while(|&index| index < tape.prefix(1)).fold(all, |lanes, index| {
            let [a, b] = operands(tape.instructions()[index]).map(|slot| &slots[slot]);
            let regularity = match tape.instructions()[index] {
                Instruction::Unary(Sign | Floor | Ceil, _) => return lanes,
                Instruction::Unary(op, _) => op.regularity(a, &slots[tape.first_result() + index]),
                Instruction::Binary(op, ..) => op.regularity(a, b),
            };
            lanes & regularity.at_least(Regularity::Lipschitz)
        })
    }
}
