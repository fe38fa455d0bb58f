//! Tests of the public interface.

mod linear;
mod operators;

use infimum_interval::Interval;

fn span(lo: f64, hi: f64) -> Interval {
    Interval::new(lo, hi)
}
