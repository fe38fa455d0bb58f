//! Bounding a formula with jumps one side of each jump at a time.

use crate::{Boxes, Context, Step, Task};
use infimum_expr::{Evaluator, Instruction};
use infimum_interval::{Batch, Enclosure, Mask, Number, Regularity, Unary};

/// Each jump that is taken apart doubles the work.
const MAX_JUMPS: usize = 4;

/// Where a box straddles a jump of `floor`, `ceil` or `sign`, bounds the cost once for the least
/// value of that operation and once for the rest.
///
/// However narrow such a box is, the natural bound treats each use of the operation as if it
/// could take either value, and so never closes the gap. The rule needs only that these
/// operations have whole values; it drops a box if every case is above the best upper bound.
#[derive(Clone, Debug)]
pub struct Jumps {
    values: Evaluator<Batch>,
    /// The instructions that jump.
    jumps: Vec<usize>,
    straddled: Vec<usize>,
}

impl Jumps {
    /// Storage for `task`.
    pub fn new(task: &Task) -> Self {
        let instructions = task.value().instructions();
        let is_jump = |&index: &usize| {
            matches!(
                instructions[index],
                Instruction::Unary(Unary::Floor | Unary::Ceil | Unary::Sign, _)
            )
        };
        let jumps = (0..instructions.len()).filter(is_jump).collect();
        Self { values: Evaluator::new(task.value()), jumps, straddled: Vec::new() }
    }

    /// The cost where bit `k` of `case` says that the `k`th straddled jump is above its least value
    /// on the box, which `least` holds.
    fn evaluate(&mut self, case: usize, least: &[Batch]) -> Batch {
        let (first, end) =
            (self.values.tape().first_result(), self.values.tape().instructions().len());
        let (mut done, mut impossible): (usize, Mask) = (0, 0);
        for (k, (&jump, least)) in self.straddled.iter().zip(least).enumerate() {
            self.values.compute_instructions(done..jump + 1);
            done = jump + 1;
            let allowed = match case >> k & 1 {
                0 => *least,
                // Rounding the end up keeps it whole. It is sound while whole numbers are exact.
                _ => (*least + 1.0)
                    .ceil()
                    .and_above()
                    .select(least.abs().below(1e15), &Batch::ENTIRE),
            };
            let value = &mut self.values.parts_mut().1[first + jump];
            *value = value.meet(&allowed);
            impossible |= value.empty_lanes();
        }
        self.values.compute_instructions(done..end);
        Batch::EMPTY.select(impossible, self.values.output(0))
    }
}

impl Step for Jumps {
    fn apply(&mut self, boxes: &mut Boxes, context: &mut Context) {
        if self.jumps.is_empty() {
            return;
        }
        let lanes =
            boxes.alive() & !context.value(boxes).regularity().at_least(Regularity::Continuous);
        if lanes == 0 {
            return;
        }
        self.values.run(boxes.sides());
        let results = &self.values.slots()[self.values.tape().first_result()..];
        let straddled =
            self.jumps.iter().filter(|&&jump| !results[jump].point_lanes() & lanes != 0);
        self.straddled.clear();
        self.straddled.extend(straddled.take(MAX_JUMPS));
        let mut least = [Batch::ZERO; MAX_JUMPS];
        least
            .iter_mut()
            .zip(&self.straddled)
            .for_each(|(least, &jump)| *least = results[jump].lower_end());
        let cases = 1 << self.straddled.len();
        let value =
            (0..cases).fold(Batch::EMPTY, |hull, case| hull.join(&self.evaluate(case, &least)));
        context.counts.work += context.task().value_work() * (1 + cases as u64);
        boxes.bound_by(&value, lanes, context.best());
    }
}
