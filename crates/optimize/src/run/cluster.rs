//! Joining boxes that touch, and keeping the list of the rest short.

use crate::{Factor, Minimizer};
use infimum_expr::Stop;
use infimum_interval::{Interval, IntervalBox};
use std::borrow::Cow;

/// More boxes than this are too many to list.
const MAX_LISTED: usize = 1000;
/// So are more sides than this, which take 8 MB and a tenth of a second to write.
const MAX_LISTED_SIDES: usize = 500_000;
/// This many sides are listed however short memory is.
const LEAST_LISTED_SIDES: usize = 50_000;

/// The most boxes of this dimension in a list.
pub(super) fn most_listed(dimension: usize) -> usize {
    (MAX_LISTED_SIDES / dimension.max(1)).clamp(1, MAX_LISTED)
}

/// The hull of some boxes.
#[derive(Clone, Debug)]
pub(super) struct Cluster {
    pub region: IntervalBox,
    pub lower: f64,
    pub unique: bool,
}

impl Cluster {
    fn absorb(&mut self, other: &Self) {
        // A part of a box adds nothing to it, so what was proved about the box still holds.
        self.unique = (self.unique && other.region.is_subset(&self.region))
            || (other.unique && self.region.is_subset(&other.region));
        self.region.iter_mut().zip(other.region.iter()).for_each(|(a, &b)| *a = a.hull(b));
        self.lower = self.lower.min(other.lower);
    }
}

/// A box, its lower bound, and whether it is proved unique.
pub(super) type Member<'a> = (&'a [Interval], f64, bool);

/// Hulls that cover `members` and do not touch, and whether any were merged to stay few.
pub(super) fn cluster(members: &mut [Member<'_>]) -> (Vec<Cluster>, bool) {
    Stop::poll(members.len());
    if members.len() <= 16 {
        let own =
            |&(sides, lower, unique): &Member<'_>| Cluster { region: sides.into(), lower, unique };
        return (join(Vec::new(), members.iter().map(own)), false);
    }
    // Halves that lie apart have few clusters in common.
    let sample = || members.iter().step_by(members.len() / 8);
    let spread = |axis: usize| {
        sample().fold(Interval::EMPTY, |all, member| all.hull(member.0[axis].mid().into())).width()
    };
    let axis =
        (0..members[0].0.len()).map(|axis| (spread(axis), axis)).max_by(|a, b| a.0.total_cmp(&b.0));
    let middle = members.len() / 2;
    if let Some((_, axis)) = axis {
        members.select_nth_unstable_by(middle, |a, b| a.0[axis].lo().total_cmp(&b.0[axis].lo()));
    }
    let most = most_listed(members[0].0.len());
    let (low, high) = members.split_at_mut(middle);
    let ((low, low_merged), (high, high_merged)) = (cluster(low), cluster(high));
    let mut clusters = join(low, high);
    let merged = clusters.len() > most;
    if merged {
        let hull = |near: &[Cluster]| {
            let mut hull = near[0].clone();
            near[1..].iter().for_each(|other| hull.absorb(other));
            hull
        };
        clusters = join(Vec::new(), clusters.chunks(8).map(hull));
    }
    (clusters, merged || low_merged || high_merged)
}

/// Adds to clusters that do not touch, keeping them so.
fn join(mut clusters: Vec<Cluster>, more: impl IntoIterator<Item = Cluster>) -> Vec<Cluster> {
    for mut new in more {
        Stop::poll(clusters.len() + new.region.len());
        while let Some(index) = clusters.iter().rposition(|old| old.region.overlaps(&new.region)) {
            new.absorb(&clusters.remove(index));
        }
        clusters.push(new);
    }
    clusters
}

/// The product of the factors' boxes, and whether a factor was merged to keep the list short, or
/// within `room` bytes.
pub(super) fn product(factors: &[Factor], dimension: usize, room: usize) -> (Vec<Minimizer>, bool) {
    let whole = Minimizer { region: vec![Interval::ENTIRE; dimension].into(), unique: true };
    // The list is copied each time it grows.
    let sides = (room / (2 * size_of::<Interval>())).max(LEAST_LISTED_SIDES);
    let most = most_listed(dimension).min((sides / dimension.max(1)).max(1));
    let (mut listed, mut merged) = (vec![whole], false);
    for factor in factors {
        let mut choices = Cow::Borrowed(&factor.minimizers[..]);
        if listed.len() * choices.len() > most {
            let hull =
                choices.iter().fold(choices[0].region.clone(), |all, one| all.hull(&one.region));
            (choices, merged) = (vec![Minimizer { region: hull, unique: false }].into(), true);
        }
        if choices.len() != 1 {
            listed = listed.iter().flat_map(|old| vec![old.clone(); choices.len()]).collect();
        }
        for (minimizer, choice) in listed.iter_mut().zip(choices.iter().cycle()) {
            minimizer.unique &= choice.unique;
            for (&variable, &side) in factor.variables.iter().zip(choice.region.iter()) {
                minimizer.region[variable] = side;
            }
        }
    }
    (listed, merged)
}
