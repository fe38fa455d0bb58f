//! A number in decimal, with what is proved about it.

use std::fmt;

/// How much of a number is proved.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Accuracy {
    /// These significant digits, as many as were asked for. They differ from the number by less
    /// than one unit in their last place.
    Digits(String),
    /// The number may be 0, and has at most this magnitude, which is below `10^-digits`.
    NearZero(String),
    /// Only the enclosure, which is too wide for the digits that were asked for.
    Partial,
}

/// A real number as decimal text. It prints as its digits, or else as what is known.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Digits {
    /// Not above the number; perhaps `-inf`.
    pub lower: String,
    /// Not below the number; perhaps `inf`.
    pub upper: String,
    /// What the enclosure amounts to.
    pub accuracy: Accuracy,
}

impl Digits {
    /// The caller vouches for all three.
    #[doc(hidden)]
    pub fn new(lower: String, upper: String, accuracy: Accuracy) -> Self {
        Self { lower, upper, accuracy }
    }

    /// What follows the number's name in a report: `= 1.414`, or `in [1.4, 1.5]`.
    pub fn relation(&self) -> String {
        match self.accuracy {
            Accuracy::Partial => format!("in {self}"),
            _ => format!("= {self}"),
        }
    }
}

impl fmt::Display for Digits {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.accuracy {
            Accuracy::Digits(digits) => f.write_str(digits),
            Accuracy::NearZero(bound) => write!(f, "0 ± {bound}"),
            Accuracy::Partial => write!(f, "[{}, {}]", self.lower, self.upper),
        }
    }
}
