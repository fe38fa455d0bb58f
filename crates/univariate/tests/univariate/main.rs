//! Tests of the parts, their tables and their series, through the public interface.

mod limits;
mod parts;
mod random;
mod rewriting;

use infimum_expr::{Expr, Graph};
use infimum_interval::{Batch, Interval, Number};
use infimum_univariate::{Composition, CompositionEvaluator};

type Formula = for<'g> fn(&[Expr<'g>]) -> Expr<'g>;

fn compose(domain: &[Interval], formula: Formula) -> Option<Composition> {
    let mut graph = Graph::new();
    let root = graph.record(domain.len(), formula);
    Composition::of(&graph, &[root], domain)
}

fn enclose(composition: &Composition, sides: &[Interval]) -> Interval {
    let mut values = CompositionEvaluator::new(composition);
    values.run(&sides.iter().map(|&side| Batch::constant(side)).collect::<Vec<Batch>>(), 1);
    values.formula(0).lane(0)
}
