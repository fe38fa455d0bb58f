//! Numbers and lists as a hint gives them.

use infimum_interval::{Interval, Rounding, format_decimal};

/// A hint lists no more variables than this.
const SHOWN: usize = 12;

/// `a, b and c`.
pub(crate) fn list(items: impl ExactSizeIterator<Item = String>) -> String {
    let more = items.len().saturating_sub(SHOWN);
    let mut shown: Vec<String> = items.take(SHOWN).collect();
    let last = if more > 0 { format!("{more} more") } else { shown.pop().unwrap_or_default() };
    if shown.is_empty() { last } else { format!("{} and {last}", shown.join(", ")) }
}

/// A point of `side` to five digits, or 0 if it reaches that.
pub(crate) fn place(side: Interval) -> String {
    number(if side.mig() < f64::MIN_POSITIVE { 0.0 } else { side.mid() })
}

/// `x` to five digits.
pub(crate) fn number(x: f64) -> String {
    let rounded: f64 = format!("{x:.4e}").parse().unwrap_or(x);
    match rounded == 0.0 || (1e-4..1e6).contains(&rounded.abs()) {
        true => format!("{rounded}"),
        false => format!("{rounded:e}"),
    }
}

/// A tolerance of two digits that is above `gap`.
pub(crate) fn tolerance(gap: f64) -> String {
    format_decimal(gap * (1.0 + 1e-9), 2, Rounding::Up)
}
