//! The option `--digits`, and its part of a report.

use infimum::verify::{Accuracy, Digits};
use serde_json::{Value, json};

const MAX_DIGITS: u32 = 100_000;

/// A value parser for `--digits`. In a build that cannot give them, it says how to get one.
pub fn parse(text: &str) -> Result<u32, String> {
    if !cfg!(feature = "mpfr") {
        return Err("this build has no multiprecision arithmetic; install it again with \
                    `cargo install --features mpfr`, which needs m4 and a C compiler"
            .into());
    }
    let digits = text.trim().parse().ok().filter(|digits| (1..=MAX_DIGITS).contains(digits));
    digits.ok_or_else(|| format!("expected a whole number from 1 to {MAX_DIGITS}"))
}

/// Decimal strings, which a JSON reader cannot round. `value` is null if too little is proved.
pub fn json(number: &Digits) -> Value {
    let value = match &number.accuracy {
        Accuracy::Digits(digits) => Some(digits.as_str()),
        Accuracy::NearZero(_) => Some("0"),
        Accuracy::Partial => None,
    };
    json!({ "value": value, "enclosure": [number.lower, number.upper] })
}

/// What follows a number's name in text.
pub fn text(number: &Digits) -> String {
    match number.accuracy {
        Accuracy::Partial => format!("in {number}"),
        _ => format!("= {number}"),
    }
}
