//! Little-endian 64-bit words, of which checkpoints and a team's messages are made.

use crate::FormatError;
use infimum_interval::Interval;
use infimum_search::{Cut, Piece};

const WORD: usize = size_of::<u64>();

/// The states of a box. A greater one asks for a cut along variable `state - ALONG`.
const OPEN: u32 = 0;
const UNIQUE: u32 = 1;
const ALONG: u32 = 2;

/// The bytes that have been written.
#[derive(Debug, Default)]
pub struct Writer(pub Vec<u8>);

impl Writer {
    /// Adds an unsigned integer.
    pub fn word(&mut self, word: u64) {
        self.0.extend(word.to_le_bytes());
    }

    /// Adds a length or an index.
    pub fn count(&mut self, count: usize) {
        self.word(count as u64);
    }

    /// Adds the bits of a number.
    pub fn float(&mut self, x: f64) {
        self.word(x.to_bits());
    }

    /// Adds both ends.
    pub fn interval(&mut self, x: Interval) {
        self.float(x.lo());
        self.float(x.hi());
    }

    /// Adds how many boxes there are, and each of them.
    pub fn boxes(&mut self, boxes: &BoxList) {
        self.count(boxes.len());
        self.0.extend_from_slice(&boxes.records);
    }
}

/// The bytes that are still to be read. They are not trusted.
#[derive(Debug)]
pub struct Reader<'a>(pub &'a [u8]);

const OVERRUN: FormatError = FormatError::Invalid("a field runs past the end");

impl Reader<'_> {
    /// An unsigned integer.
    pub fn word(&mut self) -> Result<u64, FormatError> {
        let (word, rest) = self.0.split_first_chunk().ok_or(OVERRUN)?;
        self.0 = rest;
        Ok(u64::from_le_bytes(*word))
    }

    /// The length of a list whose items take at least `words` each. They all fit in what is left,
    /// so room may be made for them.
    pub fn count(&mut self, words: usize) -> Result<usize, FormatError> {
        let count = usize::try_from(self.word()?).ok();
        count.filter(|&count| count <= self.0.len() / (words * WORD)).ok_or(OVERRUN)
    }

    /// An integer that is less than `below`.
    pub fn index(&mut self, below: usize) -> Result<usize, FormatError> {
        let index = usize::try_from(self.word()?).ok().filter(|&index| index < below);
        index.ok_or(FormatError::Invalid("an index is out of range"))
    }

    /// A word that is 0 or 1.
    pub fn flag(&mut self) -> Result<bool, FormatError> {
        Ok(self.index(2)? == 1)
    }

    /// Any binary64 number.
    pub fn float(&mut self) -> Result<f64, FormatError> {
        self.word().map(f64::from_bits)
    }

    /// A float that is not NaN.
    pub fn number(&mut self) -> Result<f64, FormatError> {
        Some(self.float()?).filter(|x| !x.is_nan()).ok_or(FormatError::Invalid("a bound is NaN"))
    }

    /// An interval that is not empty.
    pub fn side(&mut self) -> Result<Interval, FormatError> {
        let side = Some(Interval::new(self.number()?, self.number()?));
        side.filter(|side| !side.is_empty()).ok_or(FormatError::Invalid("an interval is empty"))
    }

    /// Boxes that have this many sides each.
    pub fn boxes(&mut self, dimension: usize) -> Result<BoxList, FormatError> {
        let count = self.count(record_words(dimension))?;
        let start = self.0;
        (0..count).try_for_each(|_| self.piece(dimension).map(drop))?;
        Ok(BoxList { dimension, records: start[..start.len() - self.0.len()].to_vec() })
    }

    fn piece(&mut self, dimension: usize) -> Result<Piece, FormatError> {
        let (lower, word) = (self.number()?, self.word()?);
        let cut = match (word >> 32) as u32 {
            OPEN => Cut::Whole,
            UNIQUE => Cut::Unique,
            state if ((state - ALONG) as usize) < dimension => Cut::Along(state - ALONG),
            _ => return Err(FormatError::Invalid("a box has an unknown state")),
        };
        let sides = (0..dimension).map(|_| self.side()).collect::<Result<_, _>>()?;
        // The depth must have room to grow.
        Ok(Piece { depth: (word as u32).min(u32::MAX / 2), cut, ..Piece::new(sides, lower) })
    }

    /// Refuses bytes that are left over.
    pub fn end(self) -> Result<(), FormatError> {
        self.0.is_empty().then_some(()).ok_or(FormatError::Invalid("there is data after the end"))
    }
}

fn record_words(dimension: usize) -> usize {
    2 + 2 * dimension
}

/// Boxes, kept as the valid records that are written.
#[derive(Clone, Debug)]
pub struct BoxList {
    dimension: usize,
    records: Vec<u8>,
}

impl BoxList {
    /// A finished box is opened again, as other settings may do more with it.
    pub fn new(dimension: usize, pieces: impl IntoIterator<Item = Piece>) -> Self {
        let mut writer = Writer::default();
        for piece in pieces.into_iter().filter(|piece| !piece.sides.has_empty_side()) {
            let state = match piece.cut {
                Cut::Along(variable) => ALONG + variable,
                Cut::Unique => UNIQUE,
                _ => OPEN,
            };
            writer.float(piece.lower.max(f64::NEG_INFINITY));
            writer.word(u64::from(state) << 32 | u64::from(piece.depth));
            piece.sides.iter().for_each(|&side| writer.interval(side));
        }
        Self { dimension, records: writer.0 }
    }

    /// How many there are.
    pub fn len(&self) -> usize {
        self.records.len() / (record_words(self.dimension) * WORD)
    }

    /// Whether there is none.
    pub fn is_empty(&self) -> bool {
        self.records.is_empty()
    }

    /// Their bytes, without the count.
    pub fn records(&self) -> &[u8] {
        &self.records
    }

    /// Adds the boxes of `other`.
    ///
    /// # Panics
    /// If they have another dimension.
    pub fn append(&mut self, other: &Self) {
        assert_eq!(self.dimension, other.dimension);
        self.records.extend_from_slice(&other.records);
    }

    /// A copy of each box.
    pub fn pieces(&self) -> impl Iterator<Item = Piece> {
        let mut reader = Reader(&self.records);
        (0..self.len()).map(move |_| reader.piece(self.dimension).expect("the records are valid"))
    }
}
