//! Exact values where a formula is level, as a conditional of constants is.
//!
//! Batches step outward even where an operation is exact, and such a level is often the very bound
//! of a constraint. Scalar intervals do not.

use crate::jump::{Pins, compute_pinned};
use infimum_expr::Evaluator;
use infimum_interval::simd::lanes_where;
use infimum_interval::{Batch, Enclosure, Interval, Lanes, Mask, lanes_of};

/// A value that is this narrow, for its size or for 1, is one number but for rounding.
const ROUNDING: f64 = 1e-12;

/// The lanes in which only rounding seems to keep `value` from being one number.
pub fn level_lanes(value: &Batch) -> Mask {
    let noise = value.mag().max(Lanes::ONE) * ROUNDING;
    lanes_where(value.width().simd_lt(noise)) & !value.point_lanes()
}

/// Narrows the first output in those of `lanes` in which it is level. Returns its passes over the tape.
pub(crate) fn sharpen(values: &mut Evaluator<Batch>, pins: Pins<'_>, lanes: Mask) -> u64 {
    let (lanes, output) =
        (lanes & level_lanes(values.output(0)), values.tape().outputs()[0] as usize);
    if lanes == 0 || output < values.tape().first_result() {
        return 0;
    }
    let mut scalar: Evaluator<Interval> = Evaluator::new(values.tape());
    for lane in lanes_of(lanes) {
        let inputs = scalar.inputs_mut().iter_mut().zip(values.slots());
        inputs.for_each(|(input, side)| *input = side.lane(lane));
        compute_pinned(&mut scalar, pins, |value| value.lane(lane));
        let value = &mut values.parts_mut().1[output];
        value.set_lane(lane, value.lane(lane).intersect(*scalar.output(0)));
    }
    lanes.count_ones().into()
}
