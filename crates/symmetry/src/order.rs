//! The step that keeps one point of each orbit.

use crate::symmetry::{HalfSpace, Rule, Symmetry};
use infimum_interval::{Batch, Enclosure, Interval, Mask, Number};
use infimum_search::{Boxes, Context, Reason, Step};
use std::sync::Arc;

/// Cuts off the points that are not [leading](Symmetry). The boxes then hold the leading
/// global minimizers, and [`Symmetry::unfold`] gives the others.
///
/// Conditions: the image of a point is proved to lie within the bounds, and its key is strictly
/// greater. Other steps stay right beside it, since they drop only what holds no global minimizer
/// of the whole domain.
#[derive(Clone, Debug)]
pub struct Ordered(pub(crate) Arc<[Rule]>);

impl Symmetry {
    /// The step that keeps the leading points.
    pub fn order(&self) -> Ordered {
        Ordered(self.rules.clone())
    }
}

impl Step for Ordered {
    fn apply(&mut self, boxes: &mut Boxes, context: &mut Context) {
        for rule in self.0.iter() {
            context.spend(2 + rule.conditions.len() as u64 / 2);
            rule.apply(boxes);
        }
    }
}

impl HalfSpace {
    fn holds_on(&self, boxes: &Boxes) -> Mask {
        boxes.sides()[self.variable].subset_lanes(&Batch::constant(self.inside))
    }
}

impl Rule {
    fn apply(&self, boxes: &mut Boxes) {
        // The lanes in which all conditions hold, and those in which at most one fails.
        let (mut all, mut nearly) = (boxes.alive(), boxes.alive());
        for holds in self.conditions.iter().map(|condition| condition.holds_on(boxes)) {
            (all, nearly) = (all & holds, all | nearly & holds);
        }
        let key = self.key;
        let (own, image) = (boxes.sides()[key.to], key.signed(boxes.sides()[key.from]));
        let trailing = own.hi().simd_lt(image.lo()).to_bitmask() as Mask & nearly & !all;
        if trailing != 0 {
            for condition in &self.conditions {
                let (lanes, outside) =
                    (!condition.holds_on(boxes), Batch::constant(condition.outside));
                boxes.narrow(condition.variable, &outside, trailing & lanes, Reason::Contraction);
            }
        }
        if key.to == key.from {
            boxes.narrow(key.to, &Batch::constant(Interval::NONNEGATIVE), all, Reason::Contraction);
        } else if all != 0 {
            boxes.narrow(key.to, &image.and_above(), all, Reason::Contraction);
            boxes.narrow(key.from, &key.signed(own.and_below()), all, Reason::Contraction);
        }
    }

    /// Whether it shows that no point of a box is leading.
    pub(crate) fn drops(&self, sides: &[Interval]) -> bool {
        sides[self.key.to].hi() < self.key.signed(sides[self.key.from]).lo()
            && self.conditions.iter().all(|one| sides[one.variable].is_subset(one.inside))
    }
}
