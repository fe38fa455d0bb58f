//! What is known of one block, outside a search.

use crate::merge::Findings;
use infimum_checkpoint::{BoxList, FormatError, Reader, Writer};
use infimum_interval::IntervalBox;
use infimum_search::{Cut, Piece};

/// Boxes and hulls that together hold every root of a block, or of one process's share of it.
#[derive(Clone, Debug)]
pub(crate) struct State {
    /// One that is marked unique holds exactly one root of the equations. The others wait.
    pub boxes: BoxList,
    /// Each cluster of undecided boxes, and how many it has gathered.
    pub hulls: Vec<(IntervalBox, usize)>,
}

impl State {
    pub fn findings(&self) -> Findings {
        let undecided = self.hulls.iter().map(|(hull, _)| hull.clone()).collect();
        let mut findings = Findings { roots: Vec::new(), undecided };
        for Piece { sides, cut, .. } in self.boxes.pieces() {
            if cut == Cut::Unique { &mut findings.roots } else { &mut findings.undecided }
                .push(sides);
        }
        findings
    }

    /// Lets the undecided boxes wait for work again.
    pub fn reopen(&mut self, dimension: usize) {
        let pieces = self.hulls.drain(..).map(|(hull, _)| Piece::new(hull, f64::NEG_INFINITY));
        self.boxes.append(&BoxList::new(dimension, pieces));
    }

    pub fn append(&mut self, mut other: Self) {
        self.boxes.append(&other.boxes);
        self.hulls.append(&mut other.hulls);
    }

    pub fn to_bytes(&self) -> Vec<u8> {
        let mut out = Writer::default();
        out.boxes(&self.boxes);
        self.write_hulls(&mut out);
        out.0
    }

    pub fn write_hulls(&self, out: &mut Writer) {
        out.count(self.hulls.len());
        for (hull, boxes) in &self.hulls {
            out.count(*boxes);
            hull.iter().for_each(|&side| out.interval(side));
        }
    }

    pub fn read(reader: &mut Reader<'_>, dimension: usize) -> Result<Self, FormatError> {
        let boxes = reader.boxes(dimension)?;
        let hull = |reader: &mut Reader<'_>| {
            // Counts are added up, so each must have room to grow.
            let gathered = reader.word()?.min(u32::MAX.into()) as usize;
            Ok(((0..dimension).map(|_| reader.side()).collect::<Result<_, _>>()?, gathered))
        };
        let hulls = (0..reader.count(1 + 2 * dimension)?).map(|_| hull(reader));
        Ok(Self { boxes, hulls: hulls.collect::<Result<_, FormatError>>()? })
    }
}
