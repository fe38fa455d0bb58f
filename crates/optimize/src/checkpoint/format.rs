//! The bytes of a checkpoint. `docs/long-runs.md` describes them, and a version never changes.

use super::{Checkpoint, Group};
use infimum_checkpoint::{Chunks, Format, FormatError, Reader, Writer};
use infimum_interval::Interval;
use infimum_symmetry::{Entry, Map};
use std::time::Duration;

impl Checkpoint {
    /// The contents of its file.
    pub fn to_bytes(&self) -> Vec<u8> {
        self.chunks().concat()
    }

    /// The contents of its file in parts, so that the boxes need not be copied.
    pub(super) fn chunks(&self) -> Chunks<'_> {
        let (mut chunks, mut out) = (Chunks::new(), Writer::default());
        let has_maps = self.groups.iter().any(|group| !group.maps.is_empty());
        out.word(self.problem);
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
                write_maps(&mut out, &group.maps);
            }
        }
        chunks.push(out.0.into());
        if has_maps { Format::SymmetricOptimum } else { Format::Optimum }.seal(chunks)
    }

    /// Reads the contents of a file. It takes memory in proportion to their length.
    pub fn from_bytes(bytes: &[u8]) -> Result<Self, FormatError> {
        let (format, mut reader) =
            Format::open(bytes, &[Format::Optimum, Format::SymmetricOptimum])?;
        let has_maps = format == Format::SymmetricOptimum;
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
        maps: if has_maps { read_maps(reader, size)? } else { Vec::new() },
    })
}

pub(crate) fn write_maps(out: &mut Writer, maps: &[Map]) {
    out.count(maps.len());
    for entries in maps.iter().map(Map::entries) {
        out.count(entries.len());
        let words = entries.iter().flat_map(|one| [one.to, one.from, one.is_negated.into()]);
        words.for_each(|word| out.count(word));
    }
}

pub(crate) fn read_maps(
    reader: &mut Reader<'_>,
    dimension: usize,
) -> Result<Vec<Map>, FormatError> {
    let entry = |reader: &mut Reader<'_>| {
        let (to, from) = (reader.index(dimension)?, reader.index(dimension)?);
        Ok(Entry { to, from, is_negated: reader.flag()? })
    };
    let map = |reader: &mut Reader<'_>| {
        let entries = (0..reader.count(3)?).map(|_| entry(reader)).collect::<Result<_, _>>()?;
        Map::new(entries).ok_or(FormatError::Invalid("a symmetry is not a permutation"))
    };
    (0..reader.count(1)?).map(|_| map(reader)).collect()
}
