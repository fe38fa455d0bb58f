//! The JSON of a paving. Its lists are written box by box, and never held in memory.

use super::PavingReport;
use crate::{BoundaryBox, Paving};
use infimum_interval::Interval;
use serde::ser::{Serialize, SerializeMap, Serializer};

struct List<I>(I);

impl<I: Iterator<Item: Serialize> + Clone> Serialize for List<I> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_seq(self.0.clone())
    }
}

/// A number, or `"inf"`.
struct Width(f64);

impl Serialize for Width {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        if self.0.is_finite() { self.0.serialize(serializer) } else { "inf".serialize(serializer) }
    }
}

#[derive(serde::Serialize)]
struct Entry<'a> {
    #[serde(rename = "box")]
    sides: &'a [Interval],
}

/// A boundary box where there are pieces to prove.
struct Piece<'a>(BoundaryBox<'a>);

impl Serialize for Piece<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut map = serializer.serialize_map(None)?;
        map.serialize_entry("box", self.0.sides())?;
        map.serialize_entry("unique", &self.0.is_unique())?;
        if self.0.is_unique() {
            map.serialize_entry("parameters", &List(self.0.parameters()))?;
        }
        map.end()
    }
}

#[derive(serde::Serialize)]
struct Stats {
    boxes: u64,
    seconds: f64,
}

impl Serialize for PavingReport<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let (paving, mut map) = (self.paving, serializer.serialize_map(None)?);
        map.serialize_entry("format", &1)?;
        map.serialize_entry("status", if paving.limit.is_some() { "limit" } else { "complete" })?;
        paving.limit.iter().try_for_each(|limit| map.serialize_entry("reason", limit.name()))?;
        map.serialize_entry("variables", &paving.names)?;
        map.serialize_entry("volume", &paving.volume)?;
        map.serialize_entry("hull", &paving.hull)?;
        map.serialize_entry("width", &Width(paving.width()))?;
        map.serialize_entry("widths", &List(paving.widths.iter().copied().map(Width)))?;
        if paving.window.iter().any(|&side| side != Interval::ENTIRE) {
            map.serialize_entry("window", &paving.window)?;
        }
        map.serialize_entry("inner", &List(paving.inner().map(|sides| Entry { sides })))?;
        let entries = paving.boundary().map(|one| Entry { sides: one.sides() });
        match paving.piece_dimension {
            Some(_) => map.serialize_entry("boundary", &List(paving.boundary().map(Piece)))?,
            None => map.serialize_entry("boundary", &List(entries))?,
        }
        let seconds = paving.elapsed.as_secs_f64();
        map.serialize_entry("stats", &Stats { boxes: paving.boxes, seconds })?;
        if !self.notes.is_empty() {
            map.serialize_entry("notes", self.notes)?;
        }
        map.end()
    }
}

/// Gives the [report](Paving::report).
impl Serialize for Paving {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        self.report().serialize(serializer)
    }
}
