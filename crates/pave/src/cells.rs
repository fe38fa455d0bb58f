//! The boxes that are being examined, one in each lane.

use crate::kind::Kind;
use infimum_interval::{Batch, Enclosure, Interval, Mask, Number, lanes_of};

#[derive(Clone, Debug)]
pub(crate) struct Cells {
    /// One batch for each variable. Lanes that are not alive hold leftovers.
    pub sides: Vec<Batch>,
    /// The lanes whose boxes may hold a point of the set.
    pub alive: Mask,
    /// Conditions, each with the lanes in which it is not proved to hold on the whole box.
    pub open: Vec<(u32, Mask)>,
    /// For each condition, its place in `open`, if it is there.
    places: Vec<usize>,
}

impl Cells {
    pub fn new(dimension: usize, conditions: usize) -> Self {
        let (sides, places) = (vec![Batch::ZERO; dimension], vec![0; conditions]);
        Self { sides, alive: 0, open: Vec::new(), places }
    }

    pub fn clear(&mut self) {
        self.alive = 0;
        self.open.clear();
    }

    /// Puts a box in the first free lane, and returns that lane.
    #[inline]
    pub fn load(&mut self, sides: &[Interval]) -> usize {
        let lane = self.alive.trailing_ones() as usize;
        self.sides.iter_mut().zip(sides).for_each(|(batch, &side)| batch.set_lane(lane, side));
        self.alive |= 1 << lane;
        lane
    }

    /// Notes that `conditions` are not proved in `lanes`.
    pub fn require(&mut self, conditions: impl Iterator<Item = u32>, lanes: Mask) {
        for condition in conditions {
            let place = &mut self.places[condition as usize];
            match self.open.get_mut(*place) {
                Some((known, open)) if *known == condition => *open |= lanes,
                _ => {
                    *place = self.open.len();
                    self.open.push((condition, lanes));
                }
            }
        }
    }

    /// The lanes in which some condition is not proved.
    pub fn undecided(&self) -> Mask {
        self.alive & self.open.iter().fold(0, |all, &(_, lanes)| all | lanes)
    }

    /// The conditions that are not proved in `lane`.
    pub fn open_in(&self, lane: usize) -> impl Iterator<Item = u32> + Clone {
        self.open.iter().filter(move |(_, lanes)| lanes >> lane & 1 == 1).map(|&(index, _)| index)
    }
}

/// Appends the sides of the boxes in `lanes` to `list`, one box after another.
#[inline]
pub(crate) fn append(list: &mut Vec<Interval>, sides: &[Batch], lanes: Mask) {
    lanes_of(lanes).for_each(|lane| list.extend(sides.iter().map(|side| side.lane(lane))));
}

/// Narrows the integer sides to whole ends. Returns the lanes in which one has none.
pub(crate) fn round_inward(sides: &mut [Batch], kinds: &[Kind]) -> Mask {
    let whole = sides.iter_mut().zip(kinds).filter(|(_, kind)| **kind == Kind::Integer);
    whole.fold(0, |empty, (side, _)| {
        *side = Batch::new(side.ceil().lo(), side.floor().hi());
        empty | side.empty_lanes()
    })
}
