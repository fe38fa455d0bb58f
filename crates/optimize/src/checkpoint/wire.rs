//! Little-endian 64-bit words, of which checkpoints and a team's messages are made.

use super::FormatError;
use infimum_interval::Interval;
use infimum_search::{Cut, Piece};
use infimum_symmetry::{Entry, Map};

const WORD: usize = size_of::<u64>();

/// The states of a box. A greater one asks for a cut along variable `state - ALONG`.
const OPEN: u32 = 0;
const UNIQUE: u32 = 1;
const ALONG: u32 = 2;

#[derive(Default)]
pub(crate) struct Writer(pub Vec<u8>);

impl Writer {
    pub fn word(&mut self, word: u64) {
        self.0.extend(word.to_le_bytes());
    }

    pub fn count(&mut self, count: usize) {
        self.word(count as u64);
    }

    pub fn float(&mut self, x: f64) {
        self.word(x.to_bits());
    }

    pub fn interval(&mut self, x: Interval) {
        self.float(x.lo());
        self.float(x.hi());
    }

    pub fn boxes(&mut self, boxes: &BoxList) {
        self.count(boxes.len());
        self.0.extend_from_slice(&boxes.records);
    }

    pub fn maps(&mut self, maps: &[Map]) {
        self.count(maps.len());
        for entries in maps.iter().map(Map::entries) {
            self.count(entries.len());
            let words = entries.iter().flat_map(|one| [one.to, one.from, one.is_negated.into()]);
            words.for_each(|word| self.count(word));
        }
    }
}

/// The bytes that are still to be read. They are not trusted.
pub(crate) struct Reader<'a>(pub &'a [u8]);

const OVERRUN: FormatError = FormatError::Invalid("a field runs past the end");

impl Reader<'_> {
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

    pub fn index(&mut self, below: usize) -> Result<usize, FormatError> {
        let index = usize::try_from(self.word()?).ok().filter(|&index| index < below);
        index.ok_or(FormatError::Invalid("an index is out of range"))
    }

    pub fn flag(&mut self) -> Result<bool, FormatError> {
        Ok(self.index(2)? == 1)
    }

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

    pub fn boxes(&mut self, dimension: usize) -> Result<BoxList, FormatError> {
        let count = self.count(record_words(dimension))?;
        let start = self.0;
        (0..count).try_for_each(|_| self.piece(dimension).map(drop))?;
        Ok(BoxList { dimension, records: start[..start.len() - self.0.len()].to_vec() })
    }

    pub fn maps(&mut self, dimension: usize) -> Result<Vec<Map>, FormatError> {
        let entry = |reader: &mut Self| {
            let (to, from) = (reader.index(dimension)?, reader.index(dimension)?);
            Ok(Entry { to, from, is_negated: reader.flag()? })
        };
        let map = |reader: &mut Self| {
            let entries = (0..reader.count(3)?).map(|_| entry(reader)).collect::<Result<_, _>>()?;
            Map::new(entries).ok_or(FormatError::Invalid("a symmetry is not a permutation"))
        };
        (0..self.count(1)?).map(|_| map(self)).collect()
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

    pub fn end(self) -> Result<(), FormatError> {
        self.0.is_empty().then_some(()).ok_or(FormatError::Invalid("there is data after the end"))
    }
}

fn record_words(dimension: usize) -> usize {
    2 + 2 * dimension
}

/// Boxes, kept as the valid records that are written.
#[derive(Clone, Debug)]
pub(crate) struct BoxList {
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

    pub fn len(&self) -> usize {
        self.records.len() / (record_words(self.dimension) * WORD)
    }

    pub fn records(&self) -> &[u8] {
        &self.records
    }

    pub fn append(&mut self, other: &Self) {
        assert_eq!(self.dimension, other.dimension);
        self.records.extend_from_slice(&other.records);
    }

    pub fn pieces(&self) -> impl Iterator<Item = Piece> {
        let mut reader = Reader(&self.records);
        (0..self.len()).map(move |_| reader.piece(self.dimension).expect("the records are valid"))
    }
}
