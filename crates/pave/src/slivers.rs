//! The parts of a box that may lie past a bound which is no binary64 number.

use crate::grid::MAX_WHOLE;
use crate::kind::Kind;
use crate::set::{MAX_DENSE, Set};
use infimum_interval::{Batch, Enclosure, Interval, Mask};

/// Those of `lanes` in which the box is proved to lie within the exact bounds.
#[inline]
pub(crate) fn within_bounds(set: &Set, sides: &[Batch], lanes: Mask) -> Mask {
    set.inexact.iter().fold(lanes, |lanes, &(variable, inner)| match inner.is_empty() {
        true => 0,
        false => lanes & sides[variable].at_least(inner.lo()) & sides[variable].at_most(inner.hi()),
    })
}

/// Narrows `sides` to its part within the exact bounds, and returns boxes that cover the rest.
///
/// It does nothing if that part is empty or a mere face, so a sliver is never peeled again. Nor
/// does it with many variables, where the slivers would take quadratic memory.
pub(crate) fn peel(set: &Set, sides: &mut [Interval]) -> Option<Vec<Vec<Interval>>> {
    // The distance from an end to the next side, which shares no whole value with it.
    let gap = |variable: usize, end: f64| {
        f64::from(set.kinds[variable] == Kind::Integer && end.abs() < MAX_WHOLE)
    };
    let has_core = |&(variable, inner): &(usize, Interval)| {
        let core = sides[variable].intersect(inner);
        let is_face = core.is_point() && core != sides[variable] && gap(variable, core.lo()) == 0.0;
        !core.is_empty() && !is_face
    };
    if set.dimension() > MAX_DENSE || !set.inexact.iter().all(has_core) {
        return None;
    }
    let mut slivers = Vec::new();
    for &(variable, inner) in &set.inexact {
        let (side, core) = (sides[variable], sides[variable].intersect(inner));
        let below = (side.lo() < core.lo())
            .then(|| Interval::new(side.lo(), core.lo() - gap(variable, core.lo())));
        let above = (core.hi() < side.hi())
            .then(|| Interval::new(core.hi() + gap(variable, core.hi()), side.hi()));
        for part in below.into_iter().chain(above) {
            sides[variable] = part;
            slivers.push(sides.to_vec());
        }
        sides[variable] = core;
    }
    Some(slivers)
}
