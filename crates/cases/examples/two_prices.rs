//! Finds how much can be bought for at most 20, at a price of 3 that falls to 2 from 8 units on.

use infimum_cases::CaseAnalysis;
use infimum_cases::expr::Graph;
use infimum_cases::interval::{Batch, Comparison, Interval, Number};

fn main() {
    let mut graph = Graph::new();
    let cost = graph.record(1, |x| {
        x[0].choose(Comparison::Less, &Number::exact(8.0), &(x[0] * 3.0), &(x[0] * 2.0))
    });
    let mut cases = CaseAnalysis::new(&graph, 1, &[cost]).expect("the price jumps");
    cases.contract(&[Batch::constant(Interval::new(7.0, 50.0))], 1, &[Interval::new(0.0, 20.0)]);
    println!("{} units, for {}", cases.sides()[0].lane(0), cases.ranges()[0].lane(0));
}
