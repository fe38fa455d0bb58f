//! Sets of lanes.

use crate::Lanes;

/// How many numbers a vector holds, and how many intervals a batch.
pub const LANES: usize = 8;

/// One bit for each lane, lane 0 lowest.
pub type Mask = u8;

/// The indices of the lanes in `mask`, in increasing order.
#[inline]
pub fn lanes_of(mut mask: Mask) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let lane = (mask != 0).then(|| mask.trailing_zeros() as usize);
        mask &= mask.wrapping_sub(1);
        lane
    })
}

/// The lanes in which a comparison holds.
#[inline]
pub fn lanes_where(comparison: Lanes) -> Mask {
    comparison.to_bitmask() as Mask
}
