//! The special functions run backwards.

use super::range::{middle, within};
use super::{Domain, Special};
use crate::{Enclosure, Interval, Mask};

/// Each end stops short of the first solution by at most `2⁻¹⁴` of the width. Propagation repeats.
const BISECTIONS: usize = 14;
/// Where an interval is unbounded, solutions are looked for up to here: all functions but the
/// logarithmic ones have overflowed or settled.
const FAR: f64 = 256.0;

impl Special {
    /// Encloses the points of `x` where the function is defined and has a value in `value`.
    #[inline(never)]
    pub(crate) fn contract<E: Enclosure>(self, x: &E, value: &E) -> E {
        match self {
            Self::Cbrt => x.meet(&value.powi(3)),
            Self::Expm1 => x.meet(&value.log1p()),
            Self::Log1p => x.meet(&value.expm1()),
            _ => {
                let (range, nothing) = (self.of(x), E::constant(Interval::EMPTY));
                let x = nothing.select(range.meet(value).empty_lanes(), x);
                // Between poles each range takes a search of its own, which costs more than cuts do.
                let is_cheap =
                    if self.domain() == Domain::OffPoles { x.at_least(0.0) } else { Mask::MAX };
                let lanes = is_cheap & !range.subset_lanes(value);
                let misses = |part: &E| self.of(part).meet(value).empty_lanes();
                let x = shave(&x, lanes, misses);
                -shave(&-x, lanes, |part| misses(&-part.clone()))
            }
        }
    }
}

/// `x` without the longest lower part that bisection finds in `lanes`. Condition: `refutes` gives only
/// lanes in which a part has no solution.
fn shave<E: Enclosure>(x: &E, lanes: Mask, refutes: impl Fn(&E) -> Mask) -> E {
    let (mut kept, nothing) = (x.clone(), E::constant(Interval::EMPTY));
    let settled = !lanes | !refutes(&x.lower_end().select(lanes, &nothing));
    let mut window =
        nothing.select(settled, &kept.select(kept.bounded_lanes(), &within(&kept, -FAR, FAR)));
    for _ in 0..BISECTIONS {
        let open = !window.empty_lanes();
        if open == 0 {
            break;
        }
        let cut = middle(&window);
        let refuted = open & refutes(&kept.meet(&cut.and_below()));
        kept = kept.meet(&cut.and_above()).select(refuted, &kept);
        window = window.meet(&cut.and_above().select(refuted, &cut.and_below()));
    }
    kept
}
