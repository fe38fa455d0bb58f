//! Sets of lanes.

pub use infimum_simd::{LANES, Mask, lanes_of};

#[inline(always)]
pub(crate) fn all_or_none(holds: bool) -> Mask {
    if holds { Mask::MAX } else { 0 }
}
