//! Bounds for a side that reaches infinity, or a singularity at 0.

mod rate;

use crate::{Boxes, Context, Step};
use infimum_expr::Evaluator;
use infimum_interval::{Batch, Enclosure, Interval, Number, Regularity, lanes_of};
use rate::Growth;

/// Each side that is tried costs a few scalar evaluations.
const MAX_SIDES: usize = 3;

/// Bounds the cost by comparing how fast its parts grow as one variable goes to infinity or to 0.
/// That resolves `x exp(-x)` on a half-line, and `1/x² - 1/x` or `xˣ` beside 0.
///
/// Conditions: the side is a half-line beyond 1 in size, or it lies in `[-1, 1]` and contains 0.
/// The point 0 itself is then bounded by the natural extension. No regularity is needed.
#[derive(Clone, Debug, Default)]
pub struct GrowthBound(Option<Evaluator<Growth>>);

/// The parametrizations that cover `side` except 0, if it has the right shape.
fn tails(side: Interval, is_singular: bool) -> [Option<Growth>; 2] {
    [(1.0, side), (-1.0, -side)].map(|(sign, side)| match (side.lo(), side.hi()) {
        (from @ 1.0.., f64::INFINITY) => Some(Growth::parameter(sign, 1.0, from)),
        (-1.0..=0.0, end) if is_singular && 0.0 < end && end <= 1.0 => {
            Some(Growth::parameter(sign, -1.0, Interval::point(end).recip().lo()))
        }
        _ => None,
    })
}

impl Step for GrowthBound {
    fn apply(&mut self, boxes: &mut Boxes, context: &mut Context) {
        let singular = !context.value(boxes).regularity().at_least(Regularity::Defined);
        for lane in lanes_of(boxes.alive() & (singular & !boxes.tabulated | !boxes.bounded())) {
            let sides = boxes.lane(lane);
            let each = sides.iter().map(|&side| tails(side, singular >> lane & 1 == 1)).enumerate();
            for (variable, tails) in
                each.filter(|(_, tails)| tails.iter().any(Option::is_some)).take(MAX_SIDES)
            {
                let tape = context.task().value();
                let values = self.0.get_or_insert_with(|| Evaluator::new(tape));
                values
                    .inputs_mut()
                    .iter_mut()
                    .zip(sides.iter())
                    .for_each(|(to, &side)| *to = Growth::constant(side));
                // On constants, `Growth` is the natural extension.
                let zero = sides[variable].contains(0.0).then(|| Growth::exact(0.0));
                let value = tails.into_iter().chain([zero]).flatten().fold(
                    Interval::EMPTY,
                    |hull, input| {
                        values.inputs_mut()[variable] = input;
                        values.compute(0..1);
                        hull.join(&values.output(0).range())
                    },
                );
                context.counts.work += 30 * context.task().value_work();
                boxes.bound_by(&Batch::constant(value), 1 << lane, context.best());
            }
        }
    }
}
