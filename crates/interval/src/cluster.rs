//! Joining the boxes that belong together into their hulls.

use crate::{Interval, IntervalBox};

/// So few boxes are compared in pairs.
const FEW: usize = 16;
/// This many neighbours become one when there are too many clusters.
const MERGED: usize = 8;

/// The hull of some boxes.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Cluster {
    /// The hull.
    pub region: IntervalBox,
    /// The least lower bound of the members.
    pub lower: f64,
    /// Whether a member that is marked unique contains all the others.
    pub unique: bool,
}

/// A box, a lower bound of some function on it, and whether it is proved to hold one solution.
pub type Member<'a> = (&'a [Interval], f64, bool);

impl Cluster {
    fn absorb(&mut self, other: &Self) {
        // A part of a box adds nothing to it, so what was proved about the box still holds.
        self.unique = (self.unique && other.region.is_subset(&self.region))
            || (other.unique && self.region.is_subset(&other.region));
        self.region.iter_mut().zip(other.region.iter()).for_each(|(a, &b)| *a = a.hull(b));
        self.lower = self.lower.min(other.lower);
    }

    /// Hulls that cover `members`, no two of which `belong` together, and whether some were merged
    /// so that there are about `most` at most.
    ///
    /// Boxes that belong together must still do so when they grow, as those that touch do.
    pub fn all_of(
        members: &mut [Member<'_>],
        belong: &impl Fn(&IntervalBox, &IntervalBox) -> bool,
        most: usize,
    ) -> (Vec<Self>, bool) {
        if members.len() <= FEW {
            let own =
                |&(sides, lower, unique): &Member<'_>| Self { region: sides.into(), lower, unique };
            return (add(Vec::new(), 0, members.iter().map(own), belong), false);
        }
        // Halves that lie apart have few clusters in common.
        let sample = members.iter().step_by(members.len() / 8).map(|member| member.0);
        let middle = members.len() / 2;
        if let Some(axis) = widest_axis(sample) {
            members
                .select_nth_unstable_by(middle, |a, b| a.0[axis].lo().total_cmp(&b.0[axis].lo()));
        }
        let (low, high) = members.split_at_mut(middle);
        let [(low, low_merged), (high, high_merged)] =
            [low, high].map(|half| Self::all_of(half, belong, most));
        let mut clusters = join(low, high, belong);
        let merged = clusters.len() > most;
        if merged {
            let hulls = clusters.chunks(MERGED).filter_map(hull);
            clusters = add(Vec::new(), 0, hulls, belong);
        }
        (clusters, merged || low_merged || high_merged)
    }
}

/// The axis along which the midpoints of `boxes` lie furthest apart.
pub fn widest_axis<'a>(boxes: impl Iterator<Item = &'a [Interval]> + Clone) -> Option<usize> {
    let spread = |axis: usize| {
        boxes.clone().fold(Interval::EMPTY, |all, sides| all.hull(sides[axis].mid().into())).width()
    };
    let spreads = (0..boxes.clone().next()?.len()).map(|axis| (spread(axis), axis));
    spreads.max_by(|a, b| a.0.total_cmp(&b.0)).map(|(_, axis)| axis)
}

fn hull(clusters: &[Cluster]) -> Option<Cluster> {
    let mut hull = clusters.first()?.clone();
    clusters[1..].iter().for_each(|other| hull.absorb(other));
    Some(hull)
}

/// Two lists of clusters as one. Only those near the other list are compared.
fn join(
    low: Vec<Cluster>,
    high: Vec<Cluster>,
    belong: &impl Fn(&IntervalBox, &IntervalBox) -> bool,
) -> Vec<Cluster> {
    let near = |list: Vec<Cluster>, other: Option<Cluster>| -> (Vec<Cluster>, Vec<Cluster>) {
        list.into_iter()
            .partition(|one| other.as_ref().is_some_and(|all| belong(&one.region, &all.region)))
    };
    let (all_low, all_high) = (hull(&low), hull(&high));
    let ((near_low, mut clusters), (near_high, far_high)) =
        (near(low, all_high), near(high, all_low));
    clusters.extend(far_high);
    let far = clusters.len();
    clusters.extend(near_low);
    add(clusters, far, near_high, belong)
}

/// Adds to clusters that are apart, keeping them so. The first `far` are known to be apart from
/// each new one, until that grows.
fn add(
    mut clusters: Vec<Cluster>,
    mut far: usize,
    more: impl IntoIterator<Item = Cluster>,
    belong: &impl Fn(&IntervalBox, &IntervalBox) -> bool,
) -> Vec<Cluster> {
    for mut new in more {
        let mut first = far;
        while let Some(index) =
            (first..clusters.len()).rfind(|&old| belong(&clusters[old].region, &new.region))
        {
            new.absorb(&clusters.remove(index));
            (far, first) = (far - usize::from(index < far), 0);
        }
        clusters.push(new);
    }
    clusters
}
