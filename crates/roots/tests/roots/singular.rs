//! The rules for singular points and far boxes, on random formulas with a known root.

use crate::span;
use infimum_expr::{Problem, Relation, Tape};
use infimum_interval::{Binary, Interval};
use infimum_singular::{Block, Settled};
use infimum_testkit::{Formula, Rng};

/// A system `f(x) = f(root)` of random formulas that the oracle finds defined at `root`.
fn through(random: &mut Rng, root: &[f64]) -> Option<(Block, Vec<String>)> {
    let mut problem = Problem::over(vec![Interval::ENTIRE; root.len()]).unwrap();
    let mut texts = Vec::new();
    for _ in root {
        let (formula, graph) = (Formula::random(random, root.len(), 6), problem.graph_mut());
        let (f, source) = (formula.record(graph), graph.clone());
        let level = graph.import(&source, &[f], |graph, i| graph.float(root[i]))[0];
        (graph.is_total(level) && formula.oracle(root).value().is_some()).then_some(())?;
        let body = graph.binary(Binary::Sub, f, level);
        problem.add_constraint(body, Relation::Equal);
        texts.push(formula.to_string());
    }
    Some((Block::split(&problem).pop().filter(|own| own.variables.len() == root.len())?, texts))
}

/// Formulas are mostly singular at 0 and ±1, so the root is put at or beside such a point.
#[test]
fn a_root_at_or_beside_a_singular_point_is_kept() {
    let (mut random, mut proofs, mut boxes) = (Rng::with_seed(13), 0, 0);
    for _ in 0..2000 {
        let radius = 0.5_f64.powi(random.choice([4, 20, 40]).unwrap());
        let centre: Vec<f64> = (0..random.usize(1..3)).map(|_| random.i32(-1..2).into()).collect();
        let mut offset = || radius * random.choice([0.0, 0.0, 0.5, -1.0, 1.0 / 1024.0]).unwrap();
        let root: Vec<f64> = centre.iter().map(|x| x + offset()).collect();
        let Some((block, texts)) = through(&mut random, &root) else { continue };
        let region: Vec<Interval> = centre.iter().map(|x| span(x - radius, x + radius)).collect();
        match block.settle(&region) {
            Some(Settled::NoRoot) => panic!("{texts:?} at {root:?} in {region:?}"),
            Some(Settled::Root(found)) => {
                assert!(found.enclosure().contains(&root), "{texts:?} at {root:?} in {region:?}");
                proofs += 1;
            }
            None => {}
        }
        boxes += 1;
    }
    assert!(boxes > 300 && proofs > 30, "{proofs} of {boxes}");
}

#[test]
fn a_wide_or_unbounded_box_with_a_root_is_not_cleared() {
    let problem = crate::read("variables x; constraints 1/sin(x)^2 = 1/sin(x); end");
    assert_eq!(Block::split(&problem)[0].clear_pole(&[Interval::NONNEGATIVE], &mut 0), None);
    let (mut random, mut cleared) = (Rng::with_seed(16), 0);
    for _ in 0..1500 {
        let root: Vec<f64> =
            (0..random.usize(1..3)).map(|_| f64::from(random.i32(-99..99)) / 64.0).collect();
        let Some((block, texts)) = through(&mut random, &root) else { continue };
        let mut reach = || random.choice([0.0, 1e-9, 0.01, 0.9, 1e9, f64::INFINITY]).unwrap();
        let centre: Vec<f64> = root.iter().map(|x| x.round()).collect();
        let region: Vec<Interval> = centre.iter().map(|x| span(x - reach(), x + reach())).collect();
        if let Some(wider) = block.without_tangents().clear_pole(&region, &mut 0) {
            assert!(!wider.contains(&root), "{texts:?} at {root:?} in {region:?}");
            cleared += 1;
        }
    }
    assert!(cleared > 20, "{cleared}");
}

#[test]
fn a_far_root_is_kept_and_meets_the_implied_equations() {
    let (mut random, mut implied) = (Rng::with_seed(14), 0);
    for _ in 0..700 {
        let mut coordinate = |_| random.choice([-3e9, -70.0, 0.5, 2.0, 64.0, 1e4]).unwrap();
        let root: Vec<f64> = (0..2).map(&mut coordinate).collect();
        let Some((block, texts)) = through(&mut random, &root) else { continue };
        let outward = |&x: &f64| Interval::point(x) + Interval::NONNEGATIVE * x;
        let region: Vec<Interval> = root.iter().map(outward).collect();
        assert!(!block.without_tangents().excludes_far(&region, &mut 0), "{texts:?} at {root:?}");
        let found = block.eliminate(&[Interval::ENTIRE; 2], 100_000).unwrap();
        assert!(found.bounds.contains(&root), "{texts:?} at {root:?}");
        if let Some(Block { graph, equations, .. }) = found.implied {
            let values =
                Tape::new(&graph, 2, &equations).eval(&[root[0], root[1]].map(Interval::point));
            assert!(values.iter().all(|value| value.contains(0.0)), "{texts:?} at {root:?}");
            implied += 1;
        }
    }
    assert!(implied > 50, "{implied}");
}

/// Each angle is a multiple of π/12 plus multiples of the variables.
#[test]
fn the_addition_theorems_keep_a_root() {
    let mut random = Rng::with_seed(15);
    for _ in 0..60 {
        let mut equation = || {
            let [turns, a, b] = [30, 2, 2].map(|most| random.i32(-most..=most));
            let op = random.choice(["sin", "cos", "exp"]).unwrap();
            let at = |x, y| format!("{op}(({turns})*pi/12 + ({a})*{x} + ({b})*{y}) + {x}*{y}");
            format!("{} = {}", at("x", "y"), at("0.375", "0.25"))
        };
        let text = format!("variables x; y; constraints {}; {}; end", equation(), equation());
        let block = Block::split(&crate::read(&text)).remove(0);
        let found = block.eliminate(&[span(0.0, 1.0); 2], 300_000).unwrap();
        let Block { graph, equations, .. } = found.implied.unwrap();
        let values = Tape::new(&graph, 2, &equations).eval(&[0.375, 0.25].map(Interval::point));
        assert!(values.iter().all(|value| value.contains(0.0)), "{text}");
    }
}

/// With `|u|` for the base, the lower bound would be a root.
#[test]
fn a_power_is_not_continued_beyond_its_edge() {
    let equation = "(4096*x - 4096)^1.5/2^18 + x = 1 - 7/512";
    let problem = crate::read(&format!("variables x in [63/64, 2]; constraints {equation}; end"));
    let settled = Block::split(&problem)[0].settle(&[span(63.0 / 64.0, 65.0 / 64.0)]);
    assert!(matches!(settled, Some(Settled::NoRoot)));
}

/// Digits come from that proof.
#[test]
fn the_proof_of_a_root_at_an_edge_is_found_again_from_its_box() {
    for (variables, constraints) in [
        ("x", "acos(x + 1e-12 - 1) = pi"),
        ("x", "acosh(1 + (x - 1e-22)) = 0"),
        ("x in [-9, 9]; y in [-9, 9]", "sqrt(x + y - 1) - 1e-10 + (x - y - 1) = 0; x - y = 1"),
        ("x in [0, 999]; y in [-9, 9]", "asin(x + y - (100 + 1e-17) - 1) = -pi/2; x - y = 100"),
    ] {
        let text = format!("variables {variables}; constraints {constraints}; end");
        let answer = crate::solve(variables, constraints);
        assert_eq!(crate::counts(&answer), (1, 0), "{constraints}");
        let region = &answer.roots[0].region;
        let (_, root) = Block::split(&crate::read(&text))[0].exact_root(region).expect(constraints);
        assert!(root.enclosure().overlaps(region), "{constraints}");
    }
}

/// An elimination for each would take far longer than the search.
#[test]
fn a_regular_root_far_out_needs_no_other_system() {
    let (variables, constraints) = ("x in [90, 110]; y", "x^2 - y^2 = 199; x - y = 1");
    let text = format!("variables {variables}; constraints {constraints}; end");
    let region = &crate::solve(variables, constraints).roots[0].region;
    assert!(Block::split(&crate::read(&text))[0].exact_root(region).is_none());
}
