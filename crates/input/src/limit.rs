//! The limits that keep the time and memory of reading bounded.

use std::fmt;

/// A quantity that the readers bound.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Limit {
    /// The bytes of a file.
    FileSize,
    /// The levels of brackets, loops and calls in Minibex.
    Nesting,
    /// The variables, each component counted.
    Variables,
    /// The constraints, loops unrolled.
    Constraints,
    /// The entries of one vector or matrix.
    Entries,
    /// The operations and operands as written, and the distinct ones with loops unrolled.
    Operations,
    /// The steps of reading. An operation is about one; exact arithmetic on long numbers is many.
    Work,
}

impl Limit {
    /// The most that is accepted.
    pub const fn value(self) -> usize {
        match self {
            Self::FileSize => 32 << 20,
            Self::Nesting => 256,
            Self::Variables | Self::Constraints | Self::Entries => 1_000_000,
            Self::Operations => 4_000_000,
            Self::Work => 30_000_000,
        }
    }
}

impl fmt::Display for Limit {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let unit = match self {
            Self::FileSize => return write!(f, "{} MiB in a file", self.value() >> 20),
            Self::Nesting => "levels of nesting",
            Self::Variables => "variables",
            Self::Constraints => "constraints",
            Self::Entries => "entries in a vector or matrix",
            Self::Operations => "operations in a problem",
            Self::Work => "steps to unroll a problem",
        };
        write!(f, "{} {unit}", self.value())
    }
}
