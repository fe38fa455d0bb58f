//! Forward-backward contraction through the parts of a composition.

use crate::Propagator;
use infimum_interval::{Batch, Enclosure, Interval, Mask, Number};
use infimum_univariate::{Composition, CompositionEvaluator};

/// HC4-Revise in which each part of a [`Composition`] is one operation, inverted by its table.
#[derive(Clone, Debug)]
pub struct PartPropagator(Propagator);

impl PartPropagator {
    /// Storage for `composition`.
    pub fn new(composition: &Composition) -> Self {
        Self(Propagator::new(composition.tape()))
    }

    /// After `values` has run in `lanes`, narrows its variables and parts to the points at which
    /// the formulas are defined and each lies in its range. Returns the lanes with no such point.
    pub fn contract(
        &mut self,
        values: &mut CompositionEvaluator,
        allowed: &[Interval],
        lanes: Mask,
    ) -> Mask {
        let parts = values.part_count();
        for (output, &range) in (parts..).zip(allowed) {
            self.0.require(values.values_mut(), output, &Batch::constant(range));
        }
        let mut empty = self.0.backward_over(values.values_mut(), parts..parts + allowed.len());
        for part in (0..parts).rev() {
            // In the other lanes, the argument stays as it is and so wakes no operation.
            let open = lanes & !empty;
            let argument = values.preimage(part, open).select(open, &Batch::ENTIRE);
            self.0.require(values.values_mut(), part, &argument);
            empty |= self.0.backward_over(values.values_mut(), part..part + 1);
        }
        empty & lanes
    }
}
