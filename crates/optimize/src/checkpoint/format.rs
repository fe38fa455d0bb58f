//! The bytes of a checkpoint. `docs/long-runs.md` describes them, and a version never changes.

use super::{Checkpoint, FormatError, Group, Reader, Writer};
use infimum_interval::Interval;
use std::borrow::Cow;
use std::time::Duration;

pub(super) const MAGIC: &[u8; 8] = b"INFIMUM\x1a";
const VERSION: u64 = 1;
/// The same, with the symmetries of each group. It is written only if there are any.
const WITH_MAPS: u64 = 3;
/// The bytes of the magic, the version and the length.
pub(super) const HEADER: usize = 24;
const CHECKSUM: usize = 4;

/// The length of the whole checkpoint that begins with `start`.
pub(super) fn declared_length(start: &[u8]) -> Result<u64, FormatError> {
    if start.iter().zip(MAGIC).any(|(a, b)| a != b) {
        return Err(FormatError::NotACheckpoint);
    }
    let fields = start.get(MAGIC.len()..HEADER).ok_or(FormatError::Truncated(start.len() as u64));
    let mut reader = Reader(fields?);
    match reader.word()? {
        VERSION | WITH_MAPS => reader.word(),
        0 => Err(FormatError::Invalid("there is no version 0")),
        version => Err(FormatError::Version(version)),
    }
}

impl Checkpoint {
    /// The contents of its file.
    pub fn to_bytes(&self) -> Vec<u8> {
        self.chunks().concat()
    }

    /// The contents of its file in parts, so that the boxes need not be copied.
    pub(super) fn chunks(&self) -> Vec<Cow<'_, [u8]>> {
        let mut chunks: Vec<Cow<'_, [u8]>> = Vec::new();
        let mut out = Writer(MAGIC.to_vec());
        let has_maps = self.groups.iter().any(|group| !group.maps.is_empty());
        [if has_maps { WITH_MAPS } else { VERSION }, 0, self.problem]
            .into_iter()
            .for_each(|word| out.word(word));
        out.float(self.eq_tol);
        out.interval(self.cost);
        out.word(self.boxes_searched);
        out.word(u64::try_from(self.elapsed.as_micros()).unwrap_or(u64::MAX));
        out.count(self.point.len());
        self.point.iter().for_each(|&x| out.float(x));
        out.count(self.groups.len());
        for group in &self.groups {
            out.count(group.variables.len());
            group.variables.iter().for_each(|&variable| out.count(variable));
            out.word(group.problem);
            out.float(group.lower);
            out.word(group.merged.into());
            out.count(group.boxes.len());
            chunks.extend([std::mem::take(&mut out.0).into(), group.boxes.records().into()]);
            for cells in &group.cells {
                out.count(cells.len());
                cells.iter().for_each(|&cell| out.interval(cell));
            }
            if has_maps {
                out.maps(&group.maps);
            }
        }
        chunks.push(out.0.into());
        let length = chunks.iter().map(|chunk| chunk.len()).sum::<usize>() + CHECKSUM;
        chunks[0].to_mut()[HEADER - 8..HEADER].copy_from_slice(&(length as u64).to_le_bytes());
        let mut checksum = crc32fast::Hasher::new();
        chunks.iter().for_each(|chunk| checksum.update(chunk));
        chunks.push(checksum.finalize().to_le_bytes().to_vec().into());
        chunks
    }

    /// Reads the contents of a file. It takes memory in proportion to their length.
    pub fn from_bytes(bytes: &[u8]) -> Result<Self, FormatError> {
        let (length, found) = (declared_length(bytes)?, bytes.len() as u64);
        if found > length {
            return Err(FormatError::Invalid("it is longer than its header says"));
        } else if found < length || bytes.len() < HEADER + CHECKSUM {
            return Err(FormatError::Truncated(found));
        }
        let (checked, checksum) = bytes.split_at(bytes.len() - CHECKSUM);
        if crc32fast::hash(checked).to_le_bytes() != checksum {
            return Err(FormatError::Checksum);
        }
        let has_maps = Reader(&checked[MAGIC.len()..]).word()? == WITH_MAPS;
        let mut reader = Reader(&checked[HEADER..]);
        let (problem, eq_tol) = (reader.word()?, reader.number()?);
        let cost = match (reader.number()?, reader.number()?) {
            (f64::INFINITY, f64::NEG_INFINITY) => Interval::EMPTY,
            (lower, upper) if !Interval::new(lower, upper).is_empty() => {
                Interval::new(lower, upper)
            }
            _ => return Err(FormatError::Invalid("its bounds are out of order")),
        };
        let (boxes_searched, elapsed) = (reader.word()?, Duration::from_micros(reader.word()?));
        let dimension = reader.count(1)?;
        let point = (0..dimension).map(|_| reader.float()).collect::<Result<_, _>>()?;
        let groups: Vec<Group> = (0..reader.count(5)?)
            .map(|_| read_group(&mut reader, dimension, has_maps))
            .collect::<Result<_, _>>()?;
        reader.end()?;
        let mut all: Vec<usize> = groups.iter().flat_map(|group| group.variables.clone()).collect();
        all.sort_unstable();
        if !all.into_iter().eq(0..dimension) || groups.iter().any(|g| !g.variables.is_sorted()) {
            return Err(FormatError::Invalid(
                "its groups do not list each variable once, in order",
            ));
        }
        Ok(Self { problem, eq_tol, cost, boxes_searched, elapsed, point, groups })
    }
}

fn read_group(
    reader: &mut Reader<'_>,
    dimension: usize,
    has_maps: bool,
) -> Result<Group, FormatError> {
    let size = reader.count(2)?;
    let cells = |reader: &mut Reader<'_>| -> Result<Vec<Interval>, FormatError> {
        (0..reader.count(2)?).map(|_| reader.side()).collect()
    };
    Ok(Group {
        variables: (0..size).map(|_| reader.index(dimension)).collect::<Result<_, _>>()?,
        problem: reader.word()?,
        lower: reader.number()?,
        merged: reader.flag()?,
        boxes: reader.boxes(size)?,
        cells: (0..size).map(|_| cells(reader)).collect::<Result<_, _>>()?,
        maps: if has_maps { reader.maps(size)? } else { Vec::new() },
    })
}
