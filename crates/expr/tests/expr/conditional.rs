//! Conditionals have the value and the domain of the branch that is taken.

use infimum_expr::{Evaluator, Expr, Graph, NodeId, Tape};
use infimum_interval::{Batch, Binary, Comparison, Interval, Number, Regularity, Unary};
use infimum_testkit::{Formula, Oracle, Rng};

const COMPARISONS: [Comparison; 6] = {
    use Comparison::*;
    [Less, AtMost, Equal, NotEqual, AtLeast, Greater]
};

fn run(graph: &Graph, root: NodeId, point: &[f64]) -> (Interval, Regularity) {
    let mut evaluator = Evaluator::new(&Tape::new(graph, point.len(), &[root]));
    evaluator.run(&point.iter().map(|&x| Interval::point(x)).collect::<Vec<_>>());
    (*evaluator.output(0), evaluator.regularity(1).lane(0))
}

#[test]
fn random_conditionals_have_the_value_and_domain_of_the_branch_taken() {
    let (rng, mut rescued, mut undefined) = (&mut Rng::with_seed(1), 0, 0);
    for _ in 0..600 {
        let mut graph = Graph::new();
        let (tests, branches) = (
            [1, 2].map(|size| Formula::random(rng, 2, size)),
            [4, 4, 4].map(|size| Formula::random(rng, 2, size)),
        );
        let comparisons = [0; 2].map(|_| COMPARISONS[rng.usize(..6)]);
        let [first, second] = [0, 1].map(|i| {
            let (side, zero) = (tests[i].record(&mut graph), graph.float(0.0));
            graph.compare(side, comparisons[i], zero)
        });
        let [p, q, r] = branches.each_ref().map(|branch| branch.record(&mut graph));
        // if first { if second { p } else { q } } else { r }, and two ways to say that it is p.
        let inner = graph.choose(second, p, q);
        let nested = graph.choose(first, inner, r);
        let (both, either) = (graph.and(first, second), graph.or(!first, !second));
        let flat = [graph.choose(both, p, r), graph.choose(either, r, p)];
        for _ in 0..4 {
            let point = [0; 2].map(|_| f64::from(rng.i32(-6..=6)) / 2.0);
            let sides = tests.each_ref().map(|test| test.oracle(&point));
            let values = branches.each_ref().map(|branch| branch.oracle(&point));
            let test = |i: usize| match &sides[i] {
                Oracle::Value(side) => Ok(comparisons[i].holds_at(side.partial_cmp(&0).unwrap())),
                other => Err(other.clone()),
            };
            let truth = |middle: usize| {
                let taken = test(0).and_then(|holds| {
                    if holds { test(1).map(|holds| if holds { 0 } else { middle }) } else { Ok(2) }
                });
                taken.map_or_else(|other| other, |taken| values[taken].clone())
            };
            for (root, truth) in [(nested, truth(1)), (flat[0], truth(2)), (flat[1], truth(2))] {
                let (range, regularity) = run(&graph, root, &point);
                let case = (&tests, comparisons, &branches, point);
                assert!(truth.is_in(range), "{case:?}: {range:?} misses {truth:?}");
                if truth == Oracle::Undefined {
                    assert_eq!(regularity, Regularity::Unknown, "{case:?}");
                    undefined += 1;
                } else if values.contains(&Oracle::Undefined) {
                    rescued += usize::from(regularity >= Regularity::Defined);
                }
            }
        }
    }
    assert!(rescued > 800 && undefined > 800, "{rescued} {undefined}");
}

#[test]
fn every_partial_operation_is_smooth_where_its_branch_is_not_taken() {
    let specials = infimum_interval::Special::ALL.iter().map(|&function| Unary::Special(function));
    let mut graph = Graph::new();
    let (x, y, one) = (graph.variable(0), graph.variable(1), graph.float(1.0));
    let mut branches: Vec<NodeId> =
        Unary::ALL.iter().copied().chain(specials).map(|op| graph.unary(op, y)).collect();
    branches.extend(Binary::ALL.iter().map(|&op| graph.binary(op, y, y)));
    branches.retain(|&branch| !graph.is_total(branch));
    // One operand that has to serve all of them at once.
    branches.push(graph.sum(branches.clone()));
    let is_small = graph.compare(x, Comparison::Less, one);
    for branch in branches {
        let root = graph.choose(is_small, branch, x);
        let mut evaluator = Evaluator::new(&Tape::new(&graph, 2, &[root]));
        evaluator.run(&[Batch::constant(Interval::new(2.0, 3.0)), Batch::ENTIRE]);
        assert!(evaluator.output(0).lane(0).is_subset(Interval::new(1.999_999, 3.000_001)));
        assert_eq!(evaluator.regularity(1).lane(0), Regularity::Smooth, "{:?}", graph.node(branch));
    }
}

#[test]
fn a_traced_branch_may_be_a_constant_with_no_value() {
    let mut graph = Graph::new();
    let root = graph.record(1, |x| {
        let (nothing, one) = (Expr::exact(-1.0).ln(), Expr::exact(1.0));
        x[0].chi(&one.chi(&nothing, &one), &nothing)
    });
    assert_eq!(run(&graph, root, &[-1.0]), (Interval::ONE, Regularity::Smooth));
    assert!(run(&graph, root, &[1.0]).0.is_empty());
}

#[test]
fn rounding_is_that_of_binary64() {
    let mut graph = Graph::new();
    let x = graph.variable(0);
    let (away, even) = (graph.round(x), graph.round_ties_even(x));
    for x in (-24..=24).map(|k| f64::from(k) / 4.0) {
        assert_eq!(run(&graph, away, &[x]).0, Interval::point(x.round()));
        assert_eq!(run(&graph, even, &[x]).0, Interval::point(x.round_ties_even()));
        assert_eq!(run(&graph, away, &[x]).1 == Regularity::Smooth, x.fract().abs() != 0.5);
    }
}
