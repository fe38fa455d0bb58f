//! The part of an unbounded boundary that is refined. Any choice gives a valid paving.

use crate::grid::Grid;
use crate::limits::Limits;
use crate::search::{Effort, pave};
use crate::set::Set;
use infimum_interval::Interval;
use infimum_search::effort::MILLISECOND;
use std::sync::Arc;

/// The window reaches this far, or this many widths if that is more.
const REACH: f64 = 10.0;
/// If it misses the boundary, it grows by this factor at a time, up to this many reaches. Much
/// farther out, binary64 cannot tell one reach from the next.
const GROWTH: f64 = 8.0;
const MAX_REACHES: f64 = 1e13;
/// For finding out whether it does. Some 60 such searches may be needed.
const PROBE: Effort = Effort { boxes: 500, work: 2 * MILLISECOND };

/// All reals, except toward an infinite end of `boundary`, which is the hull of the boundary boxes.
pub(crate) fn window(
    set: &Arc<Set>,
    boundary: &[Interval],
    widths: &[f64],
    limits: &mut Limits,
) -> Vec<Interval> {
    let units: Vec<f64> = widths.iter().map(|width| width.max(1.0)).collect();
    let of = |reaches: f64| -> Vec<Interval> {
        let side = |(&side, unit): (&Interval, &f64)| {
            let reach = reaches * REACH * unit;
            Interval::new(-upper_end(-side, reach), upper_end(side, reach))
        };
        boundary.iter().zip(&units).map(side).collect()
    };
    let mut meets = |reaches: f64| {
        let part: Vec<Interval> =
            of(reaches).iter().zip(boundary).map(|(a, &b)| a.intersect(b)).collect();
        let grid = Grid { widths: units.clone(), ..Grid::coarsest(units.len()) };
        !pave(set, &part, grid, PROBE, limits).store.boundary.is_empty()
    };
    let least = of(1.0);
    if least.iter().all(|&side| side == Interval::ENTIRE) || meets(1.0) {
        return least;
    }
    let (mut short, mut long) = (1.0, GROWTH);
    while !meets(long) {
        (short, long) = (long, long * GROWTH);
        if long > MAX_REACHES {
            return least;
        }
    }
    // A window that is too long by some factor could hold more boundary than can be refined.
    while long - short > 1.0 {
        let middle = f64::midpoint(short, long);
        (short, long) = if meets(middle) { (short, middle) } else { (middle, long) };
    }
    of(long + 1.0)
}

/// `reach` past the origin or past the lower end of `side`, if it has no upper end.
fn upper_end(side: Interval, reach: f64) -> f64 {
    match side.hi() {
        f64::INFINITY => (side.lo().max(0.0) + reach).ceil(),
        _ => f64::INFINITY,
    }
}
