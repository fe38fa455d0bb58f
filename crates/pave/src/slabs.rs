//! Taking inner boxes off the ends of a box.

use crate::grid::MAX_WHOLE;
use crate::kind::Kind;
use crate::set::Set;
use infimum_interval::simd::lanes_where;
use infimum_interval::{Batch, Enclosure, Lanes, Mask};

/// A slab thinner than this share of its side stays in the boundary box, as it is not worth listing.
const LEAST_SLAB: f64 = 1.0 / 16.0;

/// Takes off the parts of the boxes in `lanes` that lie outside `doubt`, and gives them to `keep`.
///
/// Condition: `doubt` holds every point of a box at which some condition may fail. That may be on
/// its face, and a slab is closed, so the slab ends a step before the face.
pub(crate) fn take_slabs(
    set: &Set,
    sides: &mut [Batch],
    doubt: &[Batch],
    lanes: Mask,
    mut keep: impl FnMut(&[Batch], Mask),
) {
    for &variable in set.free.iter().filter(|_| lanes != 0) {
        // The upper end is the lower one of the mirror image.
        for is_upper in [false, true] {
            let mirrored = |side: Batch| if is_upper { -side } else { side };
            let (side, face) = (mirrored(sides[variable]), mirrored(doubt[variable]).lo());
            if lanes & lanes_where(side.lo().simd_lt(face)) == 0 {
                continue;
            }
            let before = face - (face.abs() * f64::EPSILON + f64::MIN_POSITIVE);
            let (end, start) = match set.kinds[variable] {
                Kind::Integer => {
                    let is_exact = face.abs().simd_lt(Lanes::splat(MAX_WHOLE));
                    (is_exact.select(face - 1.0, before), is_exact.select(face, before))
                }
                _ => (before, before),
            };
            let is_thick =
                side.lo().simd_lt(start) & (start - side.lo()).simd_ge(side.width() * LEAST_SLAB);
            let taken = lanes & lanes_where(is_thick);
            sides[variable] = mirrored(Batch::new(side.lo(), end));
            keep(sides, taken);
            sides[variable] = mirrored(Batch::new(start, side.hi()).select(taken, &side));
        }
    }
}
