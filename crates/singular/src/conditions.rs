//! The bounds and inequalities of a block, on a box.

use crate::block::Block;
use infimum_expr::{Evaluator, Tape};
use infimum_interval::{Interval, Regularity};

/// Storage for checking what a root of the equations must also meet.
pub struct Conditions<'a> {
    block: &'a Block,
    values: Evaluator<Interval>,
}

impl<'a> Conditions<'a> {
    /// Those of `block`.
    pub fn new(block: &'a Block) -> Self {
        let tape = Tape::new(&block.graph, block.variables.len(), &block.inequalities);
        Self { block, values: Evaluator::new(&tape) }
    }

    /// Whether they are proved to hold on all of `region`, or on none of it.
    pub fn hold_on(&mut self, region: &[Interval]) -> Option<bool> {
        let Block { bounds, strict, .. } = self.block;
        self.values.run(region);
        let bodies = || self.values.outputs().zip(strict).map(|(&x, &own)| (x, at_most_zero(own)));
        let sides = || bounds.iter().zip(region);
        if bodies().any(|(body, allowed)| !body.overlaps(allowed))
            || sides().any(|(own, &side)| !own.fit(&Interval::ENTIRE).overlaps(side))
        {
            return Some(false);
        }
        let is_within = sides().all(|(own, side)| {
            own.lower.is_none_or(|face| face.hi() <= side.lo())
                && own.upper.is_none_or(|face| side.hi() <= face.lo())
        });
        let is_defined = self.values.regularity(strict.len()).lane(0) >= Regularity::Defined;
        (is_within && is_defined && bodies().all(|(body, allowed)| body.is_subset(allowed)))
            .then_some(true)
    }
}

/// The binary64 numbers that an inequality allows. An enclosure that has none of them in it has
/// no allowed real either, since its lower end is then 0 or more.
pub(crate) fn at_most_zero(strict: bool) -> Interval {
    Interval::new(f64::NEG_INFINITY, if strict { 0_f64.next_down() } else { 0.0 })
}
