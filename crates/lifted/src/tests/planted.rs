//! Random problems whose constraints are all tight, or nearly so, at a planted point.

use super::{Witness, relaxation_of};
use crate::Effort;
use fastrand::Rng;
use infimum_expr::{Evaluator, Graph, NodeId, Problem, Relation, Sense, Tape};
use infimum_interval::{Binary, Interval, Regularity, Unary};
use infimum_testkit::Formula;

fn coefficient(rng: &mut Rng, graph: &mut Graph) -> NodeId {
    let [above, below] =
        [rng.i32(-9..10), [1, 1, 1, 2, 3, 10][rng.usize(0..6)]].map(|n| graph.float(n.into()));
    graph.binary(Binary::Div, above, below)
}

/// The kind of formula that models have, which the rewriting rules look for.
fn term(rng: &mut Rng, graph: &mut Graph, n: usize, depth: usize) -> NodeId {
    use Unary::*;
    if depth == 0 || rng.usize(0..5) == 0 {
        return graph.variable(rng.usize(0..n));
    }
    let a = term(rng, graph, n, depth - 1);
    let (b, scale) = (term(rng, graph, n, depth - 1), coefficient(rng, graph));
    match rng.usize(0..12) {
        0..3 => graph.binary(Binary::Mul, a, b),
        3 => graph.binary([Binary::Div, Binary::Max, Binary::Min][rng.usize(0..3)], a, b),
        4 => graph.binary(Binary::Pow, a, scale),
        5 => graph.binary([Binary::Add, Binary::Mul][rng.usize(0..2)], a, scale),
        6..8 => {
            let scaled = graph.binary(Binary::Mul, scale, b);
            graph.binary(Binary::Add, a, scaled)
        }
        _ => graph.unary(
            [Sqr, Sqr, Sqrt, Exp, Ln, Ln, Recip, Abs, Powi(3), Powi(-2), Sin][rng.usize(0..11)],
            a,
        ),
    }
}

/// A formula that is proved defined at the point, and its value there as a constant.
fn formula(
    rng: &mut Rng,
    graph: &mut Graph,
    point: &[f64],
    depth: usize,
) -> (NodeId, NodeId, Interval) {
    loop {
        let root = match rng.usize(0..6) {
            0 if depth > 1 => Formula::random(rng, point.len(), 6).record(graph),
            _ => {
                let terms: Vec<NodeId> = (0..rng.usize(1..6))
                    .map(|_| {
                        let (scale, term) =
                            (coefficient(rng, graph), term(rng, graph, point.len(), depth));
                        graph.binary(Binary::Mul, scale, term)
                    })
                    .collect();
                graph.sum(terms)
            }
        };
        let mut values: Evaluator<Interval> =
            Evaluator::new(&Tape::new(graph, point.len(), &[root]));
        values.run(&point.iter().map(|&x| Interval::point(x)).collect::<Vec<_>>());
        if values.regularity(1).lane(0) >= Regularity::Defined && values.output(0).mag() < 1e9 {
            let source = graph.clone();
            return (
                root,
                graph.import(&source, &[root], |graph, index| graph.float(point[index]))[0],
                *values.output(0),
            );
        }
    }
}

fn planted(rng: &mut Rng) -> (Problem, Vec<f64>, f64) {
    let (mut problem, mut point) = (Problem::new(), Vec::new());
    let integers = rng.usize(0..4);
    for index in 0..rng.usize(1..8) {
        let (is_integer, is_binary) = (rng.usize(0..3) < integers, rng.bool());
        let x = if is_integer {
            f64::from(rng.i32(if is_binary { 0..2 } else { -2..5 }))
        } else {
            f64::from(rng.i32(-6..16)) / 4.0
        };
        let reach =
            |rng: &mut Rng| [0.0, 0.7, 1.0, 2.0, 5.0, x.abs(), f64::INFINITY][rng.usize(0..7)];
        let ends =
            if is_integer && is_binary { [0.0, 1.0] } else { [x - reach(rng), x + reach(rng)] };
        let [lower, upper] =
            ends.map(|end| end.is_finite().then(|| problem.graph_mut().float(end)));
        problem.add_variable(format!("x{index}"), lower, upper).unwrap();
        if is_integer {
            problem.set_integer(index);
        }
        point.push(x);
    }
    let deepest = rng.usize(0..4);
    for _ in 0..rng.usize(0..7) {
        let (graph, depth) = (problem.graph_mut(), rng.usize(0..=deepest));
        let (root, value, _) = formula(rng, graph, &point, depth);
        let (body, slack) = (graph.binary(Binary::Sub, root, value), graph.float(rng.f64()));
        let loose = graph.binary(Binary::Sub, body, slack);
        let (body, relation) = [
            (body, Relation::Equal),
            (body, Relation::AtMost),
            (loose, Relation::AtMost),
            (loose, Relation::AtMost),
        ][rng.usize(0..4)];
        problem.add_constraint(body, relation);
    }
    let (cost, _, value) = formula(rng, problem.graph_mut(), &point, deepest);
    problem.set_objective(Sense::Minimize, cost);
    (problem, point, value.hi())
}

#[test]
fn no_rule_loses_a_planted_point() {
    let cases: u64 = std::env::var("INFIMUM_SEEDS").map_or(1500, |count| count.parse().unwrap());
    let (mut lifted, mut closed) = (0, 0);
    for seed in 0..cases {
        let mut rng = Rng::with_seed(seed);
        let (problem, point, cost) = planted(&mut rng);
        let case = format!("seed {seed} at {point:?}: {problem}");
        let Some(mut relaxation) = relaxation_of(problem) else { continue };
        let (witness, costs) = (
            Witness::new(&relaxation.lifting, &point),
            [cost, if rng.usize(0..3) == 0 { f64::INFINITY } else { cost }],
        );
        let mut node = witness.strengthen(&mut relaxation, costs, &case);
        for _ in 0..12 {
            let variable = rng.usize(0..point.len());
            let (x, reach) = (point[variable], [0.0, 1e-9, 1e-3, 0.3, 1.0][rng.usize(0..5)]);
            let side = if rng.bool() {
                Interval::new(x - reach, f64::INFINITY)
            } else {
                Interval::new(f64::NEG_INFINITY, x + reach)
            };
            assert!(node.narrow(variable, side), "{case}");
            let effort =
                [Effort::Glance, Effort::Usual, Effort::Usual, Effort::Rounding][rng.usize(0..4)];
            witness.solve(&mut relaxation, &mut node, costs, effort, &case);
            assert!(
                rng.usize(0..6) > 0 || relaxation.tighten(&mut node, costs[1], 100_000),
                "{case}"
            );
        }
        lifted += 1;
        closed += u64::from(node.lower() > cost - 1e-6);
    }
    assert!(lifted > cases * 9 / 10 && closed > cases / 4, "{lifted} lifted and {closed} closed");
}
