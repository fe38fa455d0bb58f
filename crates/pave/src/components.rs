//! The connected components of a paving.
//!
//! `interval::Cluster` joins boxes whose hulls touch, which would make one of a ring and the disc
//! inside it, or of two slanted needles.

use crate::Paving;
use crate::kind::Kind;
use crate::store::{between, hull};
use infimum_expr::analysis::Components;
use infimum_interval::{Interval, IntervalBox, widest_axis};

/// So few boxes are compared in pairs.
const FEW: usize = 8;
/// About this many boxes choose the axis along which a group is halved.
const SAMPLE: usize = 8;

/// Boxes that are linked by touching. No path in the set leads from one component to another, but
/// the set may fall into several parts within one.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Component {
    /// The least box around them.
    pub hull: IntervalBox,
    /// Encloses the volume of the set in them.
    pub volume: Interval,
    /// Whether they are proved to hold a point of the set.
    pub has_point: bool,
}

impl Paving {
    /// The connected components of the boxes: first those that have a point, each kind by lower
    /// corner. Consecutive values of an integer variable count as touching.
    ///
    /// This takes several times as long as the paving of a simple set, and twice its memory.
    pub fn components(&self) -> Vec<Component> {
        let (dimension, inner) = (self.kinds.len(), self.inner().len());
        let boxes: Vec<&[Interval]> =
            self.inner().chain(self.boundary().map(|one| one.sides())).collect();
        let reach = self.kinds.iter().map(|&kind| f64::from(kind == Kind::Integer)).collect();
        let mut linker = Linker { boxes: &boxes, reach, groups: Components::new(boxes.len()) };
        linker.link_within(&mut (0..boxes.len()).collect::<Vec<usize>>());
        let is_proved = |&index: &usize| {
            index < inner || self.store.dependent.get(index - inner).is_some_and(|&bits| bits != 0)
        };
        let component = |(members, _): (Vec<usize>, Vec<()>)| {
            let sides: Vec<Interval> =
                members.iter().flat_map(|&index| boxes[index]).copied().collect();
            let (inside, around) =
                sides.split_at(dimension * members.partition_point(|&i| i < inner));
            Component {
                hull: hull(&sides, dimension),
                volume: between(inside, around, &self.kinds),
                has_point: members.iter().any(is_proved),
            }
        };
        let mut all: Vec<Component> = linker.groups.groups([]).into_iter().map(component).collect();
        all.sort_by(|a, b| {
            let corners = a.hull.iter().zip(b.hull.iter()).map(|(a, b)| a.lo().total_cmp(&b.lo()));
            corners.fold(b.has_point.cmp(&a.has_point), std::cmp::Ordering::then)
        });
        all
    }
}

/// Finds the boxes that touch, by halving their list. It recurses on the logarithm of its length.
struct Linker<'a> {
    boxes: &'a [&'a [Interval]],
    /// For each variable, the gap between two sides that touch.
    reach: Vec<f64>,
    groups: Components,
}

impl Linker<'_> {
    fn touch(&self, a: &[Interval], b: &[Interval]) -> bool {
        let mut sides = a.iter().zip(b).zip(&self.reach);
        sides.all(|((a, b), reach)| a.lo() <= b.hi() + reach && b.lo() <= a.hi() + reach)
    }

    /// Two halves of `members` that lie apart.
    fn halve<'m>(&self, members: &'m mut [usize]) -> (&'m mut [usize], &'m mut [usize]) {
        let sample =
            members.iter().step_by(members.len() / SAMPLE + 1).map(|&index| self.boxes[index]);
        let (axis, middle) = (widest_axis(sample).unwrap_or(0), members.len() / 2);
        let start = |index: usize| self.boxes[index][axis].lo();
        members.select_nth_unstable_by(middle, |&a, &b| start(a).total_cmp(&start(b)));
        members.split_at_mut(middle)
    }

    fn link_within(&mut self, members: &mut [usize]) {
        if members.len() <= FEW {
            return self.link_pairs(members, members);
        }
        let (low, high) = self.halve(members);
        self.link_within(low);
        self.link_within(high);
        self.link_between(low, high);
    }

    fn link_between(&mut self, some: &mut [usize], others: &mut [usize]) {
        let some = self.near(some, others);
        let others = self.near(others, some);
        let (fewer, more) = if some.len() < others.len() { (some, others) } else { (others, some) };
        if fewer.len() <= FEW {
            return self.link_pairs(fewer, more);
        }
        let (low, high) = self.halve(more);
        self.link_between(low, fewer);
        self.link_between(high, fewer);
    }

    /// Those of `members` that touch the hull of `others`.
    fn near<'m>(&self, members: &'m mut [usize], others: &[usize]) -> &'m mut [usize] {
        let mut around = vec![Interval::EMPTY; self.reach.len()];
        for &other in others {
            around.iter_mut().zip(self.boxes[other]).for_each(|(all, &side)| *all = all.hull(side));
        }
        let mut count = 0;
        for index in 0..members.len() {
            if self.touch(self.boxes[members[index]], &around) {
                members.swap(count, index);
                count += 1;
            }
        }
        &mut members[..count]
    }

    fn link_pairs(&mut self, some: &[usize], others: &[usize]) {
        for &one in some {
            for &other in others {
                if self.touch(self.boxes[one], self.boxes[other]) {
                    self.groups.join(one, other);
                }
            }
        }
    }
}
