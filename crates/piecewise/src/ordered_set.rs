//! Special ordered sets (Beale and Tomlin 1970).

use std::ops::RangeInclusive;

/// Variables in an order, of which only one, or two neighbours, may differ from 0.
///
/// A *segment* is a choice of those. Segments are numbered by their first member.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct OrderedSet {
    pub(crate) members: Vec<usize>,
    /// How many members a segment has.
    width: usize,
}

impl OrderedSet {
    /// At most one of the variables with these indices is not 0.
    pub fn sos1(members: Vec<usize>) -> Self {
        Self { members, width: 1 }
    }

    /// At most two of the variables with these indices are not 0, and they are next to each other.
    pub fn sos2(members: Vec<usize>) -> Self {
        Self { members, width: 2 }
    }

    pub(crate) fn segments(&self) -> usize {
        self.members.windows(self.width).len()
    }

    /// The segments that hold the member at this position.
    pub(crate) fn segments_of(&self, position: usize) -> RangeInclusive<usize> {
        (position + 1).saturating_sub(self.width)..=position.min(self.segments() - 1)
    }

    /// The segment whose members are largest at `point`. If the point obeys the set, it is one that
    /// holds all that are not 0.
    pub(crate) fn segment_at(&self, point: &[f64]) -> usize {
        let size = |segment: &[usize]| {
            let sizes = segment.iter().map(|&member| point[member].abs());
            // The second sum tells two segments apart where a small member is lost in the first.
            (sizes.clone().sum::<f64>(), sizes.filter(|&size| size > 0.0).count())
        };
        let sizes = self.members.windows(self.width).map(size).enumerate();
        let largest = sizes.max_by(|(_, a), (_, b)| a.0.total_cmp(&b.0).then(a.1.cmp(&b.1)));
        largest.map_or(0, |(segment, _)| segment)
    }
}
