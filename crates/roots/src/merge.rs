//! Merging the boxes that a search has found.

use crate::clusters::{are_close, overlap};
use crate::limits::Limits;
use infimum_expr::Stop;
use infimum_interval::{Cluster, Interval, IntervalBox, Member};
use infimum_newton::{System, Verdict};

/// This many boxes are merged in under a tenth of a second, so it is done even after a stop.
const ALWAYS_MERGED: usize = 20_000;

/// Boxes that together hold every root.
#[derive(Default)]
pub(crate) struct Findings {
    /// Each holds exactly one root of the equations. One root may be here more than once. With no
    /// real variable, it also meets the bounds and the inequalities.
    pub roots: Vec<IntervalBox>,
    pub undecided: Vec<IntervalBox>,
}

/// Merges the boxes of each root into one, and tries Newton's method on each undecided cluster.
pub(crate) fn distinct(found: Findings, system: &mut System, limits: &mut Limits) -> Findings {
    let (Findings { mut roots, undecided }, mut open) = (found, Vec::new());
    let mut isolate = |(region, unique), roots: &mut Vec<IntervalBox>, limits: &mut Limits| {
        let region: IntervalBox = region;
        match unique {
            true => roots.push(region),
            false => match limits.guard(|| system.isolate(&region)) {
                Some(Verdict::NoRoot) => {}
                Some(Verdict::Unique(root)) => roots.push(root.into()),
                _ => open.push(region),
            },
        }
    };
    for hull in merge(undecided, false, are_close, limits) {
        isolate(hull, &mut roots, limits);
    }
    // Boxes that overlap are one root only if their hull is proved to hold just one.
    let mut distinct: Vec<IntervalBox> = Vec::new();
    for hull in merge(roots, true, overlap, limits) {
        isolate(hull, &mut distinct, limits);
    }
    Findings { roots: distinct, undecided: open }
}

/// The hulls of the `boxes` that `belong` together, each with whether it lies in a `unique` box.
/// If a limit breaks this off, the boxes stay apart and none is unique.
pub(crate) fn merge(
    boxes: Vec<IntervalBox>,
    unique: bool,
    belong: fn(&[Interval], &[Interval]) -> bool,
    limits: &mut Limits,
) -> Vec<(IntervalBox, bool)> {
    let mut members: Vec<Member<'_>> =
        boxes.iter().map(|sides| (&sides[..], 0.0, unique)).collect();
    let belong = |a: &IntervalBox, b: &IntervalBox| {
        Stop::poll(1);
        belong(a, b)
    };
    let mut merge = || Cluster::all_of(&mut members, &belong, usize::MAX).0;
    match if boxes.len() <= ALWAYS_MERGED { Some(merge()) } else { limits.guard(merge) } {
        Some(all) => all.into_iter().map(|one| (one.region, one.unique)).collect(),
        None => boxes.into_iter().map(|region| (region, false)).collect(),
    }
}
