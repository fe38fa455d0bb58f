//! The parts that the reports of roots and of minima share.

use crate::{Accuracy, Digits};
use infimum_interval::IntervalBox;
use serde::ser::{Serialize, SerializeStruct, Serializer};

/// A list that is written as the iterator makes it, and never held in memory.
pub struct List<I>(pub I);

impl<I: Iterator<Item: Serialize> + Clone> Serialize for List<I> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_seq(self.0.clone())
    }
}

/// A box of an answer.
#[derive(serde::Serialize)]
pub struct Entry<'a> {
    /// The box.
    #[serde(rename = "box")]
    pub region: &'a IntervalBox,
    /// Whether it holds exactly one solution.
    pub unique: bool,
    /// The digits of its coordinates, if they were asked for.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub digits: Option<&'a Vec<Digits>>,
}

/// Decimal strings, which a JSON reader cannot round. `value` is null if too little is proved.
impl Serialize for Digits {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let value = match &self.accuracy {
            Accuracy::Digits(digits) => Some(digits.as_str()),
            Accuracy::NearZero(_) => Some("0"),
            Accuracy::Partial => None,
        };
        let mut fields = serializer.serialize_struct("Digits", 2)?;
        fields.serialize_field("value", &value)?;
        fields.serialize_field("enclosure", &[&self.lower, &self.upper])?;
        fields.end()
    }
}
