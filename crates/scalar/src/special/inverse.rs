//! The special functions run backwards.

use super::Special;
use super::range::{middle, within};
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
                let x = shave(x, |part| self.of(part).meet(value).empty_lanes());
                -shave(&-x, |part| self.of(&-part.clone()).meet(value).empty_lanes())
            }
        }
    }
}

/// `x` without the longest lower part that bisection finds. Condition: `refutes` gives only lanes in
/// which a part has no solution.
fn shave<E: Enclosure>(x: &E, refutes: impl Fn(&E) -> Mask) -> E {
    let nothing = E::constant(Interval::EMPTY);
    let mut kept = nothing.select(refutes(x), x);
    let settled = !refutes(&kept.lower_end());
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
