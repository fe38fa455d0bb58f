//! What is particular to forms. The property suite for all number types is in `infimum-bound`.

mod allocation;
mod approximations;
mod batch;
mod papers;
mod symbols;

use infimum_interval::Interval;

#[track_caller]
fn assert_close(range: Interval, [lo, hi]: [f64; 2]) {
    let close = (range.lo() - lo).abs() < 1e-11 && (range.hi() - hi).abs() < 1e-11;
    assert!(close, "{range:?} is not [{lo}, {hi}]");
}
