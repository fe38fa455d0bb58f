//! Undecided boxes: gathering them into clusters, and noticing when cutting further is futile.

use infimum_interval::{Interval, IntervalBox};
use infimum_singular::internal::EXACT_BELOW;

/// How many boxes a cluster holds before it counts as a continuum of roots.
const CROWD: usize = 48;
/// How many of the latest clusters a new box is compared with. The search is depth-first.
const RECENT: usize = 32;
/// On a side this narrow for its size, a difference of logarithms would lose its digits.
const NARROW: f64 = 1e-6;
/// Clusters that are further apart are reported apart, whatever their size.
const GREATEST_GAP: f64 = 1e-4;

/// Like `x` near 0 and like a logarithm far out, so that unbounded sides have a size too.
fn warp(x: f64) -> f64 {
    x.abs().min(f64::MAX).ln_1p().copysign(x)
}

pub(crate) fn warped_width(side: Interval) -> f64 {
    match side.width() < NARROW * side.mag() {
        true => side.width() / (1.0 + side.mag()),
        false => warp(side.hi()) - warp(side.lo()),
    }
}

fn size(region: &[Interval]) -> f64 {
    region.iter().map(|&side| warped_width(side)).fold(0.0, f64::max)
}

fn distance(a: &[Interval], b: &[Interval]) -> f64 {
    let gap = |(a, b): (&Interval, &Interval)| {
        // The roots for different values of an integer variable have nothing in common.
        if a != b
            && [a, b].iter().all(|x| x.is_point() && x.mag() < EXACT_BELOW && x.lo().fract() == 0.0)
        {
            return f64::INFINITY;
        }
        let gap = Interval::new(a.hi().min(b.hi()), a.lo().max(b.lo()));
        if gap.is_empty() { 0.0 } else { warped_width(gap) }
    };
    a.iter().zip(b).map(gap).fold(0.0, f64::max)
}

pub(crate) fn overlap(a: &[Interval], b: &[Interval]) -> bool {
    a.iter().zip(b).all(|(a, &b)| a.overlaps(b))
}

/// Contraction leaves small gaps between the boxes around one multiple root.
pub(crate) fn are_close(a: &[Interval], b: &[Interval]) -> bool {
    // Most pairs are far apart in some side, which is quick to see.
    a.chunks(1).zip(b.chunks(1)).all(|(a, b)| distance(a, b) <= GREATEST_GAP)
        && distance(a, b) <= size(a).max(size(b))
}

struct Cluster {
    hull: IntervalBox,
    boxes: usize,
}

#[derive(Default)]
pub(crate) struct Clusters(Vec<Cluster>);

impl Clusters {
    pub fn len(&self) -> usize {
        self.0.len()
    }

    pub fn insert(&mut self, region: IntervalBox) {
        self.merge(Cluster { hull: region, boxes: 1 }, usize::saturating_add);
    }

    /// Adds a cluster of another process. That may have grown from one of these, so counts are not summed.
    pub fn adopt(&mut self, (hull, boxes): (IntervalBox, usize)) {
        self.merge(Cluster { hull, boxes }, usize::max);
    }

    fn merge(&mut self, mut new: Cluster, count: fn(usize, usize) -> usize) {
        for index in (self.0.len().saturating_sub(RECENT)..self.0.len()).rev() {
            if are_close(&self.0[index].hull, &new.hull) {
                let old = self.0.remove(index);
                new =
                    Cluster { hull: old.hull.hull(&new.hull), boxes: count(old.boxes, new.boxes) };
            }
        }
        self.0.push(new);
    }

    /// Whether `region` is small beside a crowded cluster near it.
    ///
    /// Keeping such a box whole lets a cluster grow geometrically, so a curve of roots costs the
    /// logarithm of its length. The allowance rises with the crowd, which bounds surfaces too.
    pub fn would_absorb(&self, region: &[Interval]) -> bool {
        let crowded = self.0.iter().rev().take(RECENT).filter(|cluster| cluster.boxes >= CROWD);
        crowded.into_iter().any(|cluster| {
            let (reach, share) = (size(&cluster.hull), cluster.boxes as f64 / 32768.0);
            size(region) <= reach * share.max(1.0 / 64.0)
                && distance(region, &cluster.hull) <= f64::min(2.0 * reach, 4.0)
        })
    }

    /// Each hull, and how many boxes it has gathered.
    pub fn copy(&self) -> Vec<(IntervalBox, usize)> {
        self.0.iter().map(|cluster| (cluster.hull.clone(), cluster.boxes)).collect()
    }

    /// The same of those that can absorb a box.
    pub fn copy_crowded(&self) -> Vec<(IntervalBox, usize)> {
        let recent = &self.0[self.0.len().saturating_sub(RECENT)..];
        let crowded = recent.iter().filter(|cluster| cluster.boxes >= CROWD);
        crowded.map(|cluster| (cluster.hull.clone(), cluster.boxes)).collect()
    }

    /// Becomes what `copy` was made from.
    pub fn restore(&mut self, copy: Vec<(IntervalBox, usize)>) {
        self.0 = copy.into_iter().map(|(hull, boxes)| Cluster { hull, boxes }).collect();
    }
}
