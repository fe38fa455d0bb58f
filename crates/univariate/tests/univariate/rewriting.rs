//! Rewritten rational formulas against MPFR, on a grid that meets their zeros and poles.

use crate::random::seeds;
use infimum_expr::{Evaluator, Graph, Tape};
use infimum_interval::{Binary, Interval, Regularity, Unary};
use infimum_testkit::{Formula, Operations};
use infimum_univariate::Composition;

/// Those that the analysis regroups, and two that it cannot open.
const RATIONAL: Operations = Operations {
    unary: &[Unary::Neg, Unary::Sqr, Unary::Recip, Unary::Powi(-2), Unary::Atan, Unary::Sqrt],
    binary: &[Binary::Mul, Binary::Div, Binary::Div],
};
const GRID: [f64; 4] = [0.0, 1.0, -1.0, 2.0];

/// The rewritten formulas at `point`, with no table in between.
fn values_at(composition: &Composition, point: &[f64]) -> Vec<Interval> {
    let (mut values, parts) = (Evaluator::new(composition.tape()), composition.parts());
    values.inputs_mut().iter_mut().zip(point).for_each(|(to, &x)| *to = Interval::point(x));
    for (index, part) in parts.iter().enumerate() {
        let mut own = Evaluator::new(composition.functions()[part.function].tape());
        values.compute(index..index + 1);
        own.run(&[values.output(index).intersect(part.range)]);
        values.inputs_mut()[point.len() + index] = *own.output(0);
    }
    let formulas = parts.len()..parts.len() + composition.formulas().len();
    values.compute(formulas.clone());
    formulas.map(|output| *values.output(output)).collect()
}

#[test]
fn rewritten_formulas_keep_their_values_wherever_all_are_defined() {
    let mut at_zeros = 0;
    for ref mut rng in seeds(600) {
        let variables = rng.usize(2..4);
        let formulas = [rng.usize(4..16), rng.usize(1..6)]
            .map(|size| Formula::random_from(rng, variables, size, RATIONAL));
        let mut graph = Graph::new();
        let roots = formulas.each_ref().map(|formula| formula.record(&mut graph));
        let domain = vec![Interval::new(-1.0, 2.0); variables];
        let Some(composition) = Composition::of(&graph, &roots, &domain) else { continue };
        let mut written = Evaluator::new(&Tape::new(&graph, variables, &roots));
        for _ in 0..12 {
            let point: Vec<f64> = (0..variables).map(|_| GRID[rng.usize(..GRID.len())]).collect();
            // The oracle rounds, so it may miss a divisor that cancels to 0.
            written.run(&point.iter().map(|&x| Interval::point(x)).collect::<Vec<Interval>>());
            if written.regularity(2).lane(0) >= Regularity::Defined {
                let ([f, g], values) = (&formulas, values_at(&composition, &point));
                let hold = formulas.iter().zip(&values).all(|(f, &x)| f.oracle(&point).is_in(x));
                assert!(hold, "{f} and {g} at {point:?}: {values:?}");
                at_zeros += usize::from(point.contains(&0.0));
            }
        }
    }
    assert!(at_zeros > 200, "{at_zeros}");
}
