//! The preconditioned Gauss-Seidel step on the reduced gradient (algorithm 2.1, definition 4.5).

use super::{Counters, Flags};
use crate::calculus::{Calculus, ReducedGradient, pick};
use infimum_interval::Interval;
use infimum_search::{Boxes, Context, Reason, Task};
use infimum_verify::Preconditioner;

/// A side that keeps less than this share of its width counts as changed. The paper counts any
/// change, which may go on for ever.
const PROGRESS: f64 = 0.99;
/// The change of a side this much narrower than the widest does not count.
const NEGLIGIBLE: f64 = 1e-6;

/// How Kearfott (1992, section 5) chooses the preconditioner for each variable.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Strategy {
    /// 1: left- or right-optimal to pull a side away from the one face that it adjoins, and
    /// width-optimal otherwise.
    #[default]
    AwayFromFace,
    /// 2: always width-optimal.
    WidthOptimal,
    /// 3: the inverse of the midpoint of the Hessian.
    InverseMidpoint,
    /// 4: the opposite of the first.
    TowardFace,
    /// Not in the paper: no Gauss-Seidel step at all, to show what the others gain.
    NoGaussSeidel,
}

impl Strategy {
    /// The paper's four strategies, in its order.
    pub const ALL: [Self; 4] =
        [Self::AwayFromFace, Self::WidthOptimal, Self::InverseMidpoint, Self::TowardFace];

    fn preconditioner(self, flags: Flags) -> Preconditioner {
        const AT_LOWER: Flags = Flags::Free { lower: true, upper: false };
        const AT_UPPER: Flags = Flags::Free { lower: false, upper: true };
        match (self, flags) {
            (Self::InverseMidpoint, _) => Preconditioner::InverseMidpoint,
            (Self::AwayFromFace, AT_LOWER) | (Self::TowardFace, AT_UPPER) => {
                Preconditioner::LeftOptimal
            }
            (Self::AwayFromFace, AT_UPPER) | (Self::TowardFace, AT_LOWER) => {
                Preconditioner::RightOptimal
            }
            _ => Preconditioner::WidthOptimal,
        }
    }
}

/// Removes the parts of a peeled box where the reduced gradient has no zero.
///
/// Conditions: the box is bounded, and each free side lies strictly between the faces. The test
/// of the gradient's range needs the cost Lipschitz around the box, and the sweep needs it smooth.
#[derive(Clone, Debug)]
pub(crate) struct ReducedNewton {
    strategy: Strategy,
    calculus: Calculus,
}

impl ReducedNewton {
    pub fn new(task: &Task, strategy: Strategy) -> Self {
        Self { strategy, calculus: Calculus::new(task) }
    }

    pub(super) fn apply(
        &mut self,
        boxes: &mut Boxes,
        lane: usize,
        flags: &[Flags],
        context: &mut Context,
        counters: &mut Counters,
    ) {
        let mut sides = boxes.lane(lane);
        let free: Vec<usize> = (0..sides.len()).filter(|&i| flags[i] != Flags::OnFace).collect();
        let Some((_, gradient)) = self.calculus.gradient(&sides, context) else { return };
        let count = free.len() as u64;
        counters.range_components += count;
        if free.iter().any(|&i| !gradient[i].is_empty() && !gradient[i].contains(0.0)) {
            return boxes.discard(1 << lane, Reason::Monotonicity);
        }
        if self.strategy == Strategy::NoGaussSeidel {
            return;
        }
        let Some(system) = self.calculus.reduced_gradient(&sides, &free, context) else { return };
        counters.hessian_rows += count;
        counters.newton_components += count;
        context.counts().newton_steps += 1;
        // Each row is a linear program.
        context.spend(count * (2000 + 20 * count.pow(3)));
        let image = self.sweep(&system, pick(&sides, &free), &pick(flags, &free), counters);
        let Some(image) = image else {
            return boxes.discard(1 << lane, Reason::Newton);
        };
        let negligible = NEGLIGIBLE * sides.width();
        for (&variable, new) in free.iter().zip(image) {
            let old = std::mem::replace(&mut sides[variable], new).width();
            if old > negligible && new.width() < PROGRESS * old {
                boxes.revisit(1 << lane);
            }
        }
        boxes.narrow_lane(lane, &sides, Reason::Newton);
    }

    /// Equation (4) for each variable in turn; `None` if nothing is left.
    fn sweep(
        &self,
        system: &ReducedGradient,
        mut sides: Vec<Interval>,
        flags: &[Flags],
        counters: &mut Counters,
    ) -> Option<Vec<Interval>> {
        let (model, centre) = (system.linearization(), &system.centre);
        for (i, &flags) in flags.iter().enumerate() {
            let Some(row) = self.strategy.preconditioner(flags).row(&model, &sides, i) else {
                continue;
            };
            counters.rows_solved += 1;
            counters.newton_components += sides.len() as u64;
            let combined = |column: &[Interval]| -> Interval {
                column.iter().zip(&row).map(|(&entry, &weight)| entry * weight).sum()
            };
            let entry = |j: usize| combined(system.hessian.column(j).as_slice());
            let others =
                (0..sides.len()).filter(|&j| j != i).map(|j| entry(j) * (sides[j] - centre[j]));
            let (numerator, pivot) = (combined(&system.value) + others.sum::<Interval>(), entry(i));
            // Only a C-preconditioner is used, so the image is one interval.
            if pivot.mig() > 0.0 && !numerator.is_empty() {
                sides[i] = sides[i].intersect(centre[i] - numerator / pivot);
            }
            if sides[i].is_empty() {
                return None;
            }
        }
        Some(sides)
    }
}
