//! Proves which of some formulas are convex on a box.

use infimum_relax::Convexity;
use infimum_relax::search::expr::Graph;
use infimum_relax::search::interval::{Interval, Number};

fn main() {
    let (mut graph, domain) = (Graph::new(), [Interval::new(1.0, 4.0); 2]);
    let formulas = [
        ("exp(x - 2y)", graph.record(2, |x| (x[0] - 2.0 * x[1]).exp())),
        ("x² + xy + y²", graph.record(2, |x| x[0].sqr() + x[0] * x[1] + x[1].sqr())),
        ("xy", graph.record(2, |x| x[0] * x[1])),
    ];
    let mut convexity = Convexity::new(&domain);
    for (name, formula) in formulas {
        let is_convex = convexity.proves(&mut graph, formula, 1.0);
        println!("{name}: {}", if is_convex { "convex" } else { "not proved convex" });
    }
}
