//! Rounded sums of rows, against every point of a grid.

use crate::cuts::Knapsack;
use crate::row::{Row, at_most};
use fastrand::Rng;
use infimum_interval::Interval;

#[test]
fn a_rounded_sum_keeps_every_feasible_point() {
    let (is_whole, mut cuts) = ([true, true, false], 0);
    for seed in 0..2000 {
        let mut rng = Rng::with_seed(seed);
        let half = |rng: &mut Rng| f64::from(rng.i32(-6..7)) / [1.0, 1.0, 2.0][rng.usize(0..3)];
        let row = |rng: &mut Rng| {
            let entries = (0..rng.u32(2..4)).map(|column| (column, Interval::point(half(rng))));
            Row::collected(entries.collect(), at_most(half(rng) + 2.0))
        };
        let rows = [row(&mut rng), row(&mut rng)];
        let bounds =
            [0; 3].map(|_| Interval::new(-rng.f64().round(), 3.0 + 0.5 * rng.f64().round()));
        let sum: Vec<(&Row, f64)> = rows.iter().map(|row| (row, 2.0 * rng.f64() - 1.0)).collect();
        let knapsack = Knapsack::new(&sum, &is_whole, &bounds, &[0; 3].map(|_| 3.0 * rng.f64()));
        let Some(cut) = knapsack.and_then(|knapsack| knapsack.round(1.0, &bounds)) else {
            continue;
        };
        for index in 0..5 * 5 * 10 {
            let point =
                [f64::from(index % 5), f64::from(index / 5 % 5), f64::from(index / 25) / 2.0];
            let point = point.map(|x| Interval::point(x - 1.0));
            let meets = |row: &Row| row.activity(&point).overlaps(row.range);
            let is_inside = point.iter().zip(bounds).all(|(x, side)| x.is_subset(side));
            assert!(!is_inside || !rows.iter().all(meets) || meets(&cut), "seed {seed}: {point:?}");
        }
        cuts += 1;
    }
    assert!(cuts > 1500);
}
