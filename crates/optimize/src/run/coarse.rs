//! Covering millions of boxes with a few hulls, in one pass and next to no memory.

use super::cluster::{Cluster, Member, cluster, most_listed};
use infimum_interval::{Interval, widest_axis};
use infimum_search::Search;

/// Each level of the tree costs every box a comparison.
const MAX_CELLS: usize = 256;
/// A cell is for at least this many boxes, of which this many are sampled to place it.
const BOXES_PER_CELL: usize = 64;
const SAMPLES_PER_CELL: usize = 4;

/// Hulls that do not touch, and cover every box that may hold a minimizer.
///
/// A k-d tree on a sample sends each box to one cell, by its lower corner. Any tree would do.
pub(super) fn coarse_clusters(search: &Search) -> Vec<Cluster> {
    let (stored, dimension) = (search.stored(), search.dimension());
    let most = MAX_CELLS.min(most_listed(dimension));
    let cells: usize = 1 << (stored / BOXES_PER_CELL).clamp(1, most).ilog2();
    let mut sample: Vec<&[Interval]> = search.sample(cells * SAMPLES_PER_CELL).collect();
    let mut cuts = vec![(0, 0.0); cells];
    place_cuts(&mut cuts, 1, &mut sample);
    let mut hulls = vec![Interval::EMPTY; cells * dimension];
    let mut lowers: Vec<Option<f64>> = vec![None; cells];
    search.remaining().for_each(|(sides, lower, _)| {
        let mut node = 1;
        while let Some(&(axis, at)) = cuts.get(node) {
            node = 2 * node + usize::from(sides[axis].lo() >= at);
        }
        let cell = node - cells;
        let hull = &mut hulls[cell * dimension..][..dimension];
        hull.iter_mut().zip(sides).for_each(|(all, &side)| *all = all.hull(side));
        lowers[cell] = Some(lowers[cell].map_or(lower, |least| least.min(lower)));
    });
    let member = |(sides, lower): (_, Option<f64>)| Some((sides, lower?, false));
    let mut members: Vec<Member<'_>> =
        hulls.chunks(dimension.max(1)).zip(lowers).filter_map(member).collect();
    cluster(&mut members).0
}

/// Cuts the `sample` of `node` at the median of its widest axis. Its children are `2 node` and the next.
fn place_cuts(cuts: &mut [(usize, f64)], node: usize, sample: &mut [&[Interval]]) {
    if node >= cuts.len() || sample.is_empty() {
        return;
    }
    let Some(axis) = widest_axis(sample.iter().copied()) else { return };
    let middle = sample.len() / 2;
    sample.select_nth_unstable_by(middle, |a, b| a[axis].lo().total_cmp(&b[axis].lo()));
    cuts[node] = (axis, sample[middle][axis].lo());
    let (low, high) = sample.split_at_mut(middle);
    place_cuts(cuts, 2 * node, low);
    place_cuts(cuts, 2 * node + 1, high);
}
