//! Each order of the queue as a number.

use crate::piece::{Label, Order};
use infimum_interval::Interval;

/// The priority of a box and its tie-break; the greatest is taken first. `age` grows with each
/// box that enters the queue.
#[inline]
pub(super) fn priority(order: Order, label: Label, sides: &[Interval], age: u64) -> (u64, u32) {
    let (lower, typical) = (sortable(label.lower + 0.0), sortable(f64::from(label.typical)));
    let first = match order {
        Order::BestBound => !lower,
        Order::WorstBound => lower,
        Order::Depth => age,
        Order::Breadth => !age,
        Order::Volume => sortable(log_volume(sides)),
        Order::LeastVolume => !sortable(log_volume(sides)),
        // Under these two orders, the last step makes the upper end the typical value.
        Order::LeastUpperBound => !typical,
        Order::GreatestUpperBound => typical,
        Order::Widest => {
            return (
                sortable(sides.iter().map(|side| side.width()).fold(0.0, f64::max)),
                age as u32,
            );
        }
    };
    (first, (!typical >> 32) as u32)
}

/// Orders like `x`.
fn sortable(x: f64) -> u64 {
    let bits = x.to_bits();
    if bits >> 63 == 1 { !bits } else { bits | 1 << 63 }
}

/// Grows with the volume of the sides that have any width. It reads the bits of each width as
/// its logarithm, which is close enough and the same on every machine.
fn log_volume(sides: &[Interval]) -> f64 {
    let log = |width: f64| width.to_bits() as f64 - 1.0_f64.to_bits() as f64;
    sides.iter().map(|side| side.hi() - side.lo()).filter(|&width| width > 0.0).map(log).sum()
}

#[test]
fn each_order_takes_the_boxes_as_it_says() {
    // The widths, the lower bound and the upper bound, from the oldest box to the newest.
    let boxes = [([4.0, 1.0], -1.0, 5.0), ([3.0, 3.0], -2.0, 9.0), ([4.0, 0.5], 3.0, 7.0)];
    for (order, expected) in [
        (Order::BestBound, [1, 0, 2]),
        (Order::WorstBound, [2, 0, 1]),
        (Order::Depth, [2, 1, 0]),
        (Order::Breadth, [0, 1, 2]),
        (Order::Volume, [1, 0, 2]),
        (Order::LeastVolume, [2, 0, 1]),
        (Order::LeastUpperBound, [0, 2, 1]),
        (Order::GreatestUpperBound, [1, 2, 0]),
        (Order::Widest, [2, 0, 1]),
    ] {
        let mut taken = [0, 1, 2];
        taken.sort_by_key(|&age| {
            let (widths, lower, typical) = boxes[age];
            let label = Label { lower, typical, depth: 0, cut: crate::Cut::Whole };
            let sides = widths.map(|width| Interval::new(0.0, width));
            std::cmp::Reverse(priority(order, label, &sides, age as u64))
        });
        assert_eq!(taken, expected, "{order:?}");
    }
}
