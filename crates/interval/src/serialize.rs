//! Boxes as in the command's JSON.

use crate::{Interval, IntervalBox};
use serde::{Deserialize, Deserializer, Serialize, Serializer};

/// A list of the sides.
impl Serialize for IntervalBox {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_seq(self)
    }
}

impl<'de> Deserialize<'de> for IntervalBox {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        Vec::<Interval>::deserialize(deserializer).map(Self::from)
    }
}
