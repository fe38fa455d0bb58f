//! Forms as text.

use crate::kind::Kind;
use crate::{Affine, Form, Hybrid};
use infimum_interval::Interval;
use std::fmt;

fn write_term(f: &mut fmt::Formatter<'_>, factor: f64, symbol: fmt::Arguments<'_>) -> fmt::Result {
    if factor == 0.0 {
        return Ok(());
    }
    f.write_str(if factor < 0.0 { " - " } else { " + " })?;
    fmt::Display::fmt(&factor.abs(), f)?;
    write!(f, " {symbol}")
}

/// Prints `[24, 26] + 2 ε0 - 1 ε1²`: the [`offset`](Affine::offset), and the terms of each input.
/// A precision rounds the offset outward, and the factors to nearest.
impl<K: Kind> fmt::Display for Form<K, Interval> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.offset().fmt(f)?;
        self.inputs().try_for_each(|(input, factor)| {
            write_term(f, factor, format_args!("ε{input}"))?;
            write_term(f, self.square_coefficient(input).mid(), format_args!("ε{input}²"))
        })
    }
}

/// Prints the form, and then the range.
impl<K: Kind> fmt::Display for Hybrid<K, Interval> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.form().fmt(f)?;
        f.write_str(" within ")?;
        self.range().fmt(f)
    }
}
