//! What is around the fields of every checkpoint: a magic, a version, a length and a checksum.
//! `docs/long-runs.md` describes the bytes, and a version never changes.

use crate::{FormatError, Reader, Writer};
use std::borrow::Cow;

pub(crate) const MAGIC: &[u8; 8] = b"INFIMUM\x1a";
/// The bytes of the magic, the version and the length.
pub(crate) const HEADER: usize = 24;
const CHECKSUM: usize = 4;

/// Bytes in parts, so that the boxes need not be copied.
pub type Chunks<'a> = Vec<Cow<'a, [u8]>>;

/// What the fields of a checkpoint are. Each has its own version, and there is no version 2.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Format {
    /// A search for an optimum.
    Optimum = 1,
    /// The same, with the symmetries of each group.
    SymmetricOptimum = 3,
    /// A search for roots.
    Roots = 4,
}

impl Format {
    /// The whole checkpoint that has these `fields`.
    pub fn seal(self, mut fields: Chunks<'_>) -> Chunks<'_> {
        let mut header = Writer(MAGIC.to_vec());
        header.word(self as u64);
        header.count(HEADER + fields.iter().map(|chunk| chunk.len()).sum::<usize>() + CHECKSUM);
        fields.insert(0, header.0.into());
        let mut checksum = crc32fast::Hasher::new();
        fields.iter().for_each(|chunk| checksum.update(chunk));
        fields.push(checksum.finalize().to_le_bytes().to_vec().into());
        fields
    }

    /// The format and the fields of a checkpoint, if it is whole and one of those `wanted`.
    pub fn open<'a>(bytes: &'a [u8], wanted: &[Self]) -> Result<(Self, Reader<'a>), FormatError> {
        let ((format, length), found) = (read_header(bytes)?, bytes.len() as u64);
        if found > length {
            return Err(FormatError::Invalid("it is longer than its header says"));
        } else if found < length || bytes.len() < HEADER + CHECKSUM {
            return Err(FormatError::Truncated(found));
        }
        let (checked, checksum) = bytes.split_at(bytes.len() - CHECKSUM);
        match format {
            _ if crc32fast::hash(checked).to_le_bytes() != checksum => Err(FormatError::Checksum),
            _ if wanted.contains(&format) => Ok((format, Reader(&checked[HEADER..]))),
            Self::Roots => Err(FormatError::OfRoots),
            Self::Optimum | Self::SymmetricOptimum => Err(FormatError::OfOptimum),
        }
    }
}

/// The format and the length of the whole checkpoint that begins with `start`.
pub(crate) fn read_header(start: &[u8]) -> Result<(Format, u64), FormatError> {
    if start.iter().zip(MAGIC).any(|(a, b)| a != b) {
        return Err(FormatError::NotACheckpoint);
    }
    let fields = start.get(MAGIC.len()..HEADER).ok_or(FormatError::Truncated(start.len() as u64));
    let mut reader = Reader(fields?);
    let version = reader.word()?;
    let known = [Format::Optimum, Format::SymmetricOptimum, Format::Roots];
    match known.into_iter().find(|&format| format as u64 == version) {
        Some(format) => Ok((format, reader.word()?)),
        None if version == 0 => Err(FormatError::Invalid("there is no version 0")),
        None => Err(FormatError::Version(version)),
    }
}
