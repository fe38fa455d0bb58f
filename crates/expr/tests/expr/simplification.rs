//! Identities change neither a formula's value nor its domain.

use infimum_expr::{Constant, Graph, Node, NodeId, Tape};
use infimum_interval::{Binary, Interval, Number, Unary};
use infimum_testkit::{Formula, Operations, Oracle, Rng, Step};

/// The simplified graph as a recipe again, so that the same oracle can judge both.
fn read_back(graph: &Graph, root: NodeId) -> Option<Formula> {
    let ids = graph.reachable(&[root]);
    let at = |id: NodeId| ids.partition_point(|&other| other < id);
    let step = |&id: &NodeId| {
        Some(match (graph.node(id), graph.leaf(id)) {
            (Node::Variable(index), _) => Step::Variable(index as usize),
            (Node::Unary(op, x), _) => Step::Unary(op, at(x)),
            (Node::Binary(op, a, b), _) => Step::Binary(op, at(a), at(b)),
            (_, Some(Constant::Float(x))) => Step::Float(*x),
            (_, Some(Constant::Rational(value))) => {
                Step::Ratio(value.numer().try_into().ok()?, value.denom().try_into().ok()?)
            }
            (_, Some(Constant::Pi)) => Step::Pi,
            _ => return None,
        })
    };
    Some(Formula { variables: 2, steps: ids.iter().map(step).collect::<Option<_>>()? })
}

#[test]
fn random_formulas_keep_their_value_and_domain() {
    // These meet the identities far more often than all operations do.
    let dense = Operations {
        unary: &[Unary::Neg, Unary::Abs, Unary::Powi(0), Unary::Powi(-1), Unary::Ln, Unary::Cos],
        binary: &[Binary::Div, Binary::Min, Binary::Max],
    };
    let (mut rng, mut shortened, mut undefined) = (Rng::with_seed(3), 0, 0);
    for round in 0..8000 {
        let operations = if round % 2 == 0 { dense } else { Operations::ALL };
        let formula = Formula::random_from(&mut rng, 2, 1 + round % 7, operations);
        let mut graph = Graph::new();
        let root = formula.record(&mut graph);
        let Some(simplified) = read_back(&graph, root) else { continue };
        shortened += usize::from(simplified.steps.len() < formula.steps.len());
        for _ in 0..3 {
            let point = [(); 2].map(|()| f64::from(rng.i8(-4..=4)) / 2.0);
            match (formula.oracle(&point), simplified.oracle(&point)) {
                (Oracle::CannotTell, _) | (_, Oracle::CannotTell) => {}
                (Oracle::Undefined, Oracle::Undefined) => undefined += 1,
                (Oracle::Value(a), Oracle::Value(b)) => {
                    assert!((b - &a).abs() <= a.abs() >> 190, "{formula} became {simplified}");
                }
                _ => panic!("{formula} and {simplified} differ in domain at {point:?}"),
            }
        }
    }
    assert!(shortened > 2000 && undefined > 2000, "{shortened} shorter, {undefined} undefined");
}

#[test]
fn a_partial_operand_is_never_cancelled() {
    let mut graph = Graph::new();
    let partial = [
        graph.record(1, |x| x[0].ln() * 0.0),
        graph.record(1, |x| x[0].sqrt() - x[0].sqrt()),
        graph.record(1, |x| x[0].ln().powi(0)),
        graph.record(1, |x| x[0].sqrt().sqr()),
        graph.record(1, |x| (x[0] + 1.0).recip().recip()),
        graph.record(1, |x| x[0] / 0.0),
    ];
    assert_eq!(Tape::new(&graph, 1, &partial).eval(&[-Interval::ONE]), [Interval::EMPTY; 6]);
    let total = graph.record(1, |x| x[0].exp() * 0.0 + (x[0].sin() - x[0].sin()));
    assert_eq!(graph.as_float(total), Some(0.0));
}

#[test]
fn a_constant_that_is_older_than_zero_and_one_is_left_as_it_is() {
    let mut graph = Graph::new();
    let [tenth, pi] = [graph.decimal(&"0.1".parse().unwrap()), graph.pi()];
    let [zero, one] = [0.0, 1.0].map(|x| graph.float(x));
    assert_eq!(graph.binary(Binary::Mul, one, tenth), tenth);
    assert_eq!(graph.binary(Binary::Add, zero, pi), pi);
}

#[test]
fn decimals_are_folded_exactly() {
    let mut graph = Graph::new();
    let [a, b, c] = ["0.1", "0.2", "0.3"].map(|text| graph.decimal(&text.parse().unwrap()));
    assert_eq!(graph.binary(Binary::Add, a, b), c);
    assert_ne!(graph.float(0.3), c);
}

#[test]
fn whole_exponents_take_a_negative_base() {
    let mut graph = Graph::new();
    let x = graph.variable(0);
    let powers = [3.0, -2.0, 1e10, 1e10 + 1.0, -1e10 - 1.0, 1.5].map(|n| {
        let exponent = graph.float(n);
        graph.binary(Binary::Pow, x, exponent)
    });
    let expected = [-1.0, 1.0, 1.0, -1.0, -1.0, f64::NAN].map(Interval::point);
    assert_eq!(Tape::new(&graph, 1, &powers).eval(&[-Interval::ONE]), expected);
}
