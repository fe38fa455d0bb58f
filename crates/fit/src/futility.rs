//! Telling the boxes on which no cut makes the relaxation accurate.
//!
//! Its error does not fall with the width where a residual is too large for a row or has no form,
//! where it comes from interval constants or from rounding, and at a jump. The other steps may
//! settle such a box at once, so it must not be kept from them.

use crate::level::Level;
use crate::stages::{Findings, Stages};
use crate::variables::members;
use infimum_expr::Instruction;
use infimum_interval::simd::lanes_where;
use infimum_interval::{Batch, Mask, Unary};
use infimum_search::{Boxes, Context, Task};

/// Cuts are futile if a single point of the box has this share of its error.
const LASTING: f64 = 0.25;
/// Until it finds such a box, it looks at one batch in this many. It then looks at each, until it
/// has found none in as many.
const PERIOD: u32 = 16;

#[derive(Clone, Debug)]
pub(crate) struct Futility {
    /// Whether the cost has an operation that jumps. No point shows the error of that.
    pub has_jumps: bool,
    /// The batches with coarse boxes since the last that had a futile one.
    since_found: u32,
}

impl Futility {
    pub fn new(task: &Task) -> Self {
        let jumps = |one: &Instruction| {
            matches!(one, Instruction::Unary(Unary::Floor | Unary::Ceil | Unary::Sign, _))
        };
        Self { has_jumps: task.value().instructions().iter().any(jumps), since_found: PERIOD }
    }

    /// Those of the `coarse` lanes in which cuts are seen to be futile, given the `findings` of
    /// the last batch of `stages`.
    pub fn lanes(
        &mut self,
        (boxes, coarse): (&Boxes, Mask),
        (stages, findings): (&mut Stages, &Findings),
        level: Level,
        context: &mut Context,
    ) -> Mask {
        self.since_found = self.since_found.wrapping_add((coarse != 0).into());
        if coarse == 0 || (self.since_found > PERIOD && !self.since_found.is_multiple_of(PERIOD)) {
            return 0;
        }
        // Linear parameters count with their best values, to which narrowing brings them.
        let mut points: Vec<Batch> = boxes.sides().iter().map(|x| Batch::point(x.mid())).collect();
        for variable in members(stages.unknowns.linear) {
            let (best, side) = (findings.point[variable], boxes.sides()[variable]);
            let is_inside = side.lo().simd_le(best) & best.simd_le(side.hi());
            points[variable] = Batch::point(is_inside.select(best, side.mid()));
        }
        let lasting = stages.error_at(&points, level, context);
        let futile = coarse & !lanes_where(lasting.simd_lt(findings.error * LASTING));
        if futile != 0 {
            self.since_found = 0;
        }
        futile
    }
}
