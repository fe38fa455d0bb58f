//! Encloses the energy of two Lennard-Jones atoms at any distance up to √2, pole included.

use infimum_univariate::expr::Graph;
use infimum_univariate::interval::{Batch, Interval, Number};
use infimum_univariate::{Composition, CompositionEvaluator};

fn main() {
    let mut graph = Graph::new();
    let energy = graph.record(2, |x| {
        let square = x[0].sqr() + x[1].sqr();
        (square.powi(-6) - square.powi(-3)) * 4.0
    });
    let domain = [Interval::new(0.0, 1.0); 2];
    let composition = Composition::of(&graph, &[energy], &domain).expect("the square occurs twice");
    let mut values = CompositionEvaluator::new(&composition);
    values.run(&domain.map(Batch::constant), 1);
    println!("{}", values.formula(0).lane(0));
}
