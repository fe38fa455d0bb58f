//! When a search ends early, and when a side is narrow enough.

use infimum_checkpoint::{FormatError, Reader, Writer};
use infimum_expr::{Stop, Stopped};
use infimum_interval::Interval;

/// The default width at which a box is left undecided.
const RELATIVE_WIDTH: f64 = 1e-9;
/// Near 0, that width is relative to this.
const LEAST_MAGNITUDE: f64 = 1e-6;

/// Why a search ended before it had examined the whole domain.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Limit {
    /// The time ran out.
    Time,
    /// It had examined as many boxes as allowed.
    Boxes,
    /// There are too many roots to list.
    Roots,
    /// The same as [`Interrupted`](Self::Interrupted).
    #[deprecated = "use `Limit::Interrupted`"]
    Cancelled,
    /// Going on would take too much memory.
    Memory,
}

impl Limit {
    /// The caller asked to stop. It can be matched like a variant.
    #[expect(deprecated, non_upper_case_globals)]
    pub const Interrupted: Self = Self::Cancelled;
}

impl std::fmt::Display for Limit {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str(match *self {
            Self::Time => "the time limit was reached",
            Self::Boxes => "the limit on boxes was reached",
            Self::Roots => "there are too many roots to list",
            Self::Memory => "the memory limit was reached",
            _ => "the search was interrupted",
        })
    }
}

fn limit_of(cause: Stopped) -> Limit {
    match cause {
        Stopped::Time => Limit::Time,
        Stopped::Memory => Limit::Memory,
        _ => Limit::Interrupted,
    }
}

/// What all blocks of one search may take, and have taken.
pub(crate) struct Limits {
    pub stop: Stop,
    pub threads: usize,
    pub max_boxes: u64,
    pub max_roots: usize,
    /// The most boxes in memory, searched or not.
    pub max_stored: usize,
    pub boxes: u64,
    /// The first that was reached.
    pub reached: Option<Limit>,
}

impl Limits {
    /// Runs `work`, unless a limit breaks it off, which is then recorded.
    pub fn guard<T>(&mut self, work: impl FnOnce() -> T) -> Option<T> {
        self.stop.guard(work).map_err(|cause| _ = self.reached.get_or_insert(limit_of(cause))).ok()
    }

    /// Whether the time is up or the flag is set, which is then recorded.
    pub fn is_due(&mut self) -> bool {
        self.stop.due().map(|cause| self.reached.get_or_insert(limit_of(cause))).is_some()
    }

    /// How many more boxes can be examined without passing a limit. If none, that is recorded.
    pub fn room(&mut self, found: usize, waiting: usize, is_full: bool) -> Option<u64> {
        let stored = if is_full { usize::MAX } else { found + waiting };
        let rooms = [
            (self.max_roots.saturating_sub(found) as u64, Limit::Roots),
            (self.max_stored.saturating_sub(stored) as u64, Limit::Memory),
            (self.max_boxes.saturating_sub(self.boxes), Limit::Boxes),
        ];
        let (room, limit) = rooms.into_iter().min_by_key(|&(room, _)| room)?;
        self.reached =
            self.reached.or(self.stop.due().map(limit_of)).or((room == 0).then_some(limit));
        self.reached.is_none().then_some(room)
    }
}

/// The width at which an undecided side is no longer cut, if the caller chose one.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Tolerance(pub Option<f64>);

impl Tolerance {
    pub fn is_met(self, side: Interval) -> bool {
        let (width, magnitude) = (side.hi() - side.lo(), side.mag().min(f64::MAX));
        width <= self.0.unwrap_or(RELATIVE_WIDTH * magnitude.max(LEAST_MAGNITUDE))
            || side.cut_point().is_none()
    }

    /// Whether some side that meets `other` may be too wide for this.
    pub fn may_be_below(self, other: Self) -> bool {
        self.0
            .zip(other.0)
            .map_or(self.0.is_some() != other.0.is_some(), |(own, other)| own < other)
    }

    pub fn write(self, out: &mut Writer) {
        out.word(self.0.is_some().into());
        out.float(self.0.unwrap_or(0.0));
    }

    pub fn read(reader: &mut Reader<'_>) -> Result<Self, FormatError> {
        Ok(Self(reader.flag()?.then_some(reader.float()?)))
    }
}
