//! Breaking off work, and what keeps large graphs quick and small.

use infimum_expr::{Graph, Stop, Stopped, Tape};
use infimum_interval::{Binary, Interval};
use num_rational::BigRational;
use std::sync::Arc;
use std::time::Instant;

const LONG: i32 = 200_000;

fn long_sum(graph: &mut Graph) -> infimum_expr::NodeId {
    graph.record(1, |x| (1..=LONG).map(|i| x[0] * f64::from(i)).sum())
}

#[test]
fn each_pass_over_a_long_formula_is_broken_off() {
    let mut graph = Graph::new();
    let root = long_sum(&mut graph);
    let tape = Tape::new(&graph, 1, &[root]);
    let passes: [&dyn Fn(); 6] = [
        &|| _ = long_sum(&mut Graph::new()),
        &|| _ = graph.clone(),
        &|| _ = graph.reachable(&[root]),
        &|| _ = Graph::new().import(&graph, &[root], Graph::variable),
        &|| _ = Tape::new(&graph, 1, &[root]),
        &|| _ = tape.eval(&[1.0]),
    ];
    for (stop, cause) in [
        (Stop::new().cancel_on(Arc::new(true.into())), Stopped::Interrupted),
        (Stop::new().deadline(Instant::now()), Stopped::Time),
        #[cfg(target_os = "linux")]
        (Stop::new().memory_ceiling(1), Stopped::Memory),
    ] {
        passes.iter().for_each(|pass| assert_eq!(stop.guard(pass), Err(cause)));
        assert_eq!(stop.guard(|| Graph::new().record(1, |x| x[0] * 2.0).index()), Ok(2));
    }
    // Nothing of a guard stays behind.
    assert_eq!(tape.eval(&[1.0]), [f64::from(LONG) * f64::from(LONG + 1) / 2.0]);
}

#[test]
fn guards_nest_and_let_panics_through() {
    let (due, look) = (Stop::new().deadline(Instant::now()), || Stop::poll(usize::MAX));
    assert_eq!(due.guard(|| Stop::new().guard(look)), Ok(Ok(())));
    assert_eq!(due.guard(|| Stop::new().guard(look).map(|()| look())), Err(Stopped::Time));
    assert!(std::panic::catch_unwind(|| due.guard(|| panic!("a bug"))).is_err());
}

#[test]
fn a_large_graph_gives_the_nodes_that_are_reached() {
    let mut graph = Graph::new();
    let unused = graph.variable(1);
    let root = long_sum(&mut graph);
    let reached = graph.reachable(&[root]);
    let is_reached = |id| reached.binary_search(&id).is_ok();
    assert!(reached.is_sorted() && is_reached(root) && !is_reached(unused));
    assert!(reached.iter().all(|&id| graph.node(id).operands().all(is_reached)));
    // The variable, and a factor, a product and a sum for each further term.
    assert_eq!(reached.len(), 3 * LONG as usize - 2);
}

#[test]
fn short_fractions_fold_as_long_ones_do() {
    let parts = [i64::MIN, -(1 << 53) - 1, -7, 1, 3, 10, (1 << 53) - 1, i64::MAX - 1, i64::MAX];
    let fraction = |(a, b): (i64, i64)| BigRational::new(a.into(), b.into());
    let all: Vec<BigRational> =
        parts.iter().flat_map(|&a| parts.map(|b| fraction((a, b)))).collect();
    let mut graph = Graph::new();
    for (a, b) in all.iter().flat_map(|a| all.iter().map(move |b| (a, b))) {
        let (x, y) = (graph.rational(a.clone()), graph.rational(b.clone()));
        for (op, exact) in
            [(Binary::Add, a + b), (Binary::Sub, a - b), (Binary::Mul, a * b), (Binary::Div, a / b)]
        {
            let result = graph.binary(op, x, y);
            assert_eq!(result, graph.rational(exact), "{a} {op:?} {b}");
        }
    }
    for value in &all {
        let ends = Interval::from_rational(value);
        let [lo, hi] = [ends.lo(), ends.hi()].map(|end| BigRational::from_float(end).unwrap());
        assert!(lo <= *value && *value <= hi && ends.hi() <= ends.lo().next_up(), "{value}");
    }
}
