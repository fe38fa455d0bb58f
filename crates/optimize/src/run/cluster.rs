//! Joining boxes that touch, and keeping the list of the rest short.

use crate::{Factor, Minimizer};
use infimum_expr::Stop;
pub(super) use infimum_interval::{Cluster, Member};
use infimum_interval::{Interval, IntervalBox};
use infimum_search::{Cut, Piece};
use infimum_symmetry::Symmetry;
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

/// Hulls that cover `members` and do not touch, and whether any were merged to stay few.
pub(super) fn cluster(members: &mut [Member<'_>]) -> (Vec<Cluster>, bool) {
    let dimension = members.first().map_or(0, |member| member.0.len());
    let touch = |a: &IntervalBox, b: &IntervalBox| {
        Stop::poll(2);
        a.overlaps(b)
    };
    Cluster::all_of(members, &touch, most_listed(dimension))
}

/// The `clusters` with their images, and whether any were merged to stay few.
pub(super) fn unfolded(symmetry: &Symmetry, clusters: Vec<Cluster>) -> (Vec<Cluster>, bool) {
    let most = clusters.first().map_or(0, |one| 2 * most_listed(one.region.len()));
    let piece = |one: Cluster| match one.unique {
        true => Piece::unique(one.region, one.lower),
        false => Piece::new(one.region, one.lower),
    };
    let (pieces, is_capped) = symmetry.unfold(clusters.into_iter().map(piece), most);
    let members = pieces.iter().map(|one| (&one.sides[..], one.lower, one.cut == Cut::Unique));
    let (clusters, merged) = cluster(&mut members.collect::<Vec<Member<'_>>>());
    (clusters, merged || is_capped)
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
