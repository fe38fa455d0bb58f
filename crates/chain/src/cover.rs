//! The live rows as a few boxes.

use super::link::{Link, Side};
use super::tree::MAX_ARITY;
use infimum_interval::{Interval, IntervalBox};
use std::collections::BTreeSet;

/// The most boxes, and the most sides in all of them.
const MAX_BOXES: usize = 256;
const MAX_SIDES: usize = 16_000;
/// A link with more separate pieces is taken as their hull.
const MAX_PIECES: usize = 256;

/// Boxes that contain every global minimizer.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Cover {
    /// The boxes.
    pub boxes: Vec<IntervalBox>,
    /// Whether separate paths were joined to keep the boxes few.
    pub merged: bool,
}

/// The union of `sides`, as intervals that do not touch, in increasing order.
pub(super) fn stretches(sides: impl Iterator<Item = Side>) -> Vec<Side> {
    let mut sides: Vec<Side> = sides.collect();
    sides.sort_unstable_by(|a, b| a[0].total_cmp(&b[0]));
    sides.dedup_by(|next, last| {
        let touches = next[0] <= last[1];
        if touches {
            last[1] = last[1].max(next[1]);
        }
        touches
    });
    sides
}

/// Joins stretches that are closer than the wider is wide, as the ragged edge of one region is.
fn bridged(mut stretches: Vec<Side>) -> Vec<Side> {
    stretches.dedup_by(|next, last| {
        let is_near = next[0] - last[1] <= (last[1] - last[0]).max(next[1] - next[0]);
        if is_near {
            last[1] = next[1];
        }
        is_near
    });
    stretches
}

impl Link {
    /// The values that one variable has in the live rows.
    pub fn stretches(&self, place: usize) -> Vec<Side> {
        stretches(self.live_rows().map(|(_, sides)| sides[place]))
    }

    /// The products of stretches that hold a live row.
    fn pieces(&self, is_rough: bool) -> Vec<IntervalBox> {
        let own = |at| if is_rough { bridged(self.stretches(at)) } else { self.stretches(at) };
        let stretches: Vec<Vec<Side>> = (0..self.arity()).map(own).collect();
        let mut choices: BTreeSet<[usize; MAX_ARITY]> = BTreeSet::new();
        choices.extend(self.live_rows().map(|(_, sides)| {
            let find = |at: usize| stretches[at].partition_point(|one| one[1] < sides[at][0]);
            std::array::from_fn(|place| if place < sides.len() { find(place) } else { 0 })
        }));
        let side = |(all, one): (&Vec<Side>, usize)| Interval::new(all[one][0], all[one][1]);
        choices.into_iter().map(|choice| stretches.iter().zip(choice).map(side).collect()).collect()
    }
}

impl Cover {
    /// One box for each way to pick pieces of all links that fit each other. If it
    /// `is_rough`, pieces that nearly touch are one.
    pub(super) fn new(links: &[Link], dimension: usize, is_rough: bool) -> Self {
        let limit = (MAX_SIDES / dimension).clamp(4, MAX_BOXES);
        let mut cover =
            Self { boxes: vec![vec![Interval::ENTIRE; dimension].into()], merged: false };
        for link in links.iter().rev() {
            let mut pieces = link.pieces(is_rough);
            if pieces.len() > MAX_PIECES {
                cover.join(&mut pieces);
            }
            cover.restrict(&link.variables, &pieces, limit);
        }
        cover
    }

    /// Keeps the parts of the boxes where `variables` lie in one of `pieces`.
    fn restrict(&mut self, variables: &[usize], pieces: &[IntervalBox], limit: usize) {
        let mut pending = std::mem::take(&mut self.boxes);
        while let Some(whole) = pending.pop() {
            let sides: IntervalBox = variables.iter().map(|&variable| whole[variable]).collect();
            let fitting = pieces.iter().filter(|piece| piece.overlaps(&sides));
            let mut parts: Vec<IntervalBox> = fitting.map(|part| part.intersect(&sides)).collect();
            if self.boxes.len() + pending.len() + parts.len() > limit {
                self.join(&mut parts);
            }
            for (mut copy, part) in std::iter::repeat_n(whole, parts.len()).zip(parts) {
                variables.iter().zip(part.iter()).for_each(|(&at, &side)| copy[at] = side);
                self.boxes.push(copy);
            }
        }
    }

    fn join(&mut self, boxes: &mut Vec<IntervalBox>) {
        self.merged |= boxes.len() > 1;
        *boxes = boxes.drain(..).reduce(|all, one| all.hull(&one)).into_iter().collect();
    }

    /// The greatest width of a side.
    pub fn width(&self) -> f64 {
        self.boxes.iter().map(|sides| sides.width()).fold(0.0, f64::max)
    }
}
