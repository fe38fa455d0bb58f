//! Intervals as in the command's JSON.

use crate::Interval;
use serde::de::Error;
use serde::{Deserialize, Deserializer, Serialize, Serializer};

/// JSON has no infinite numbers.
#[derive(Serialize, Deserialize)]
#[serde(untagged, expecting = "a number, \"inf\" or \"-inf\"")]
enum End {
    Finite(f64),
    Infinite(Infinity),
}

#[derive(Serialize, Deserialize)]
enum Infinity {
    #[serde(rename = "-inf")]
    Negative,
    #[serde(rename = "inf")]
    Positive,
}

impl End {
    fn of(x: f64) -> Self {
        match x {
            f64::NEG_INFINITY => Self::Infinite(Infinity::Negative),
            f64::INFINITY => Self::Infinite(Infinity::Positive),
            // The sign of a zero means nothing here.
            _ => Self::Finite(x + 0.0),
        }
    }

    fn value(self) -> f64 {
        match self {
            Self::Finite(x) => x,
            Self::Infinite(Infinity::Negative) => f64::NEG_INFINITY,
            Self::Infinite(Infinity::Positive) => f64::INFINITY,
        }
    }
}

/// `[lower, upper]`, with `"-inf"` and `"inf"` for the infinities; null if it is empty.
impl Serialize for Interval {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        (!self.is_empty()).then(|| [self.lo(), self.hi()].map(End::of)).serialize(serializer)
    }
}

/// Each end is the binary64 number that the format's reader gives. The format must describe
/// itself, as JSON does. With serde_json, turn on its feature `float_roundtrip`: without it an end
/// may come back rounded inward.
impl<'de> Deserialize<'de> for Interval {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let Some(ends) = Option::<[End; 2]>::deserialize(deserializer)? else {
            return Ok(Self::EMPTY);
        };
        let [lo, hi] = ends.map(End::value);
        Some(Self::new(lo, hi))
            .filter(|x| !x.is_empty())
            .ok_or_else(|| D::Error::custom(format_args!("no number lies in [{lo}, {hi}]")))
    }
}
