//! Each contractor alone, on systems with a planted solution.

use crate::{Expansion, Network, PolytopeHull, Propagation, Shaving, stages};
use infimum_expr::{Graph, NodeId};
use infimum_interval::{Binary, Interval, Number, Unary};
use infimum_testkit::{Formula, Operations, Rng};

const POLYNOMIAL: Operations = Operations {
    unary: &[Unary::Neg, Unary::Sqr, Unary::Powi(3)],
    binary: &[Binary::Add, Binary::Sub, Binary::Mul],
};
const KINEMATIC: Operations =
    Operations { unary: &[Unary::Sin, Unary::Cos, Unary::Sqr], ..POLYNOMIAL };

/// `f(x) - f(point)`, for a random `f` that MPFR finds defined at `point`.
fn planted(random: &mut Rng, graph: &mut Graph, point: &[f64], from: Operations) -> Option<NodeId> {
    let formula = Formula::random_from(random, point.len(), 9, from);
    let (f, source) = (formula.record(graph), graph.clone());
    let level = graph.import(&source, &[f], |graph, i| graph.float(point[i]))[0];
    (graph.is_total(level) && formula.oracle(point).value().is_some())
        .then(|| graph.binary(Binary::Sub, f, level))
}

/// Boxes from a few floats to all reals wide, often with `point` on a face.
fn around(random: &mut Rng, point: &[f64]) -> Vec<Interval> {
    let scale = random.choice([1e-15, 1e-12, 1e-6, 0.01, 1.0, 1.0, 1e9, 1e200]).unwrap();
    let mut side = |&x: &f64| {
        let mut reach = || match random.u8(..20) {
            0 => f64::INFINITY,
            1..8 => 0.0,
            _ => scale * random.f64() * x.abs().clamp(1e-150, 1.0),
        };
        Interval::new(x - reach(), x + reach())
    };
    point.iter().map(&mut side).collect()
}

#[test]
fn the_polytope_hull_keeps_a_planted_solution() {
    let (mut random, mut hull, mut narrowed) = (Rng::with_seed(1), PolytopeHull::default(), 0);
    for round in 0..1500 {
        let from = [POLYNOMIAL, KINEMATIC, Operations::ALL][round % 3];
        let size = random.choice([1.0, 1.0, 1.0, 1e3, 1e-110]).unwrap();
        let mut coordinate = |i| {
            size * if (round + i) % 2 == 0 {
                f64::from(random.i32(-8..9)) / 4.0
            } else {
                random.f64() - 0.5
            }
        };
        let point: Vec<f64> = (0..1 + round % 4).map(&mut coordinate).collect();
        let mut graph = Graph::new();
        let bodies: Vec<NodeId> = (0..=point.len())
            .filter_map(|_| planted(&mut random, &mut graph, &point, from))
            .collect();
        let (inequalities, equations) = bodies.split_at(random.usize(..3).min(bodies.len()));
        let unknowns: Vec<usize> = (random.usize(..point.len()) / 2..point.len()).collect();
        let Some(expansion) = Expansion::new(&graph, &unknowns, equations, inequalities, 1_000_000)
        else {
            continue;
        };
        for _ in 0..12 {
            let start = around(&mut random, &point);
            let mut region = start.clone();
            for _ in 0..3 {
                let is_left = hull.contract(&expansion, &mut region);
                let is_kept =
                    is_left && region.iter().zip(&point).all(|(side, &x)| side.contains(x));
                assert!(is_kept, "round {round}: {point:?} in {start:?} gave {region:?}");
            }
            narrowed += usize::from(region != start);
        }
    }
    assert!(narrowed > 4000, "{narrowed}");
}

fn hull_of(
    region: &[Interval],
    record: impl FnOnce(&mut Graph) -> [Vec<NodeId>; 2],
) -> Option<Vec<Interval>> {
    let (mut graph, mut region) = (Graph::new(), region.to_vec());
    let [equations, inequalities] = record(&mut graph);
    let unknowns: Vec<usize> = (0..region.len()).collect();
    let expansion = Expansion::new(&graph, &unknowns, &equations, &inequalities, u64::MAX).unwrap();
    PolytopeHull::default().contract(&expansion, &mut region).then_some(region)
}

#[test]
fn the_polytope_hull_keeps_the_solutions_for_each_value_of_a_constant() {
    let region = hull_of(&[Interval::new(-9.0, 9.0)], |graph| {
        let (g, x, one) =
            (graph.range(Interval::new(1.0, 2.0)), graph.variable(0), graph.float(1.0));
        let product = graph.binary(Binary::Mul, g, x);
        [vec![graph.binary(Binary::Sub, product, one)], vec![]]
    });
    assert!(Interval::new(0.5, 1.0).is_subset(region.unwrap()[0]));
}

#[test]
fn the_polytope_hull_allows_for_a_product_that_underflows() {
    let [tiny, huge, product] = [-550, 1000, -100].map(|power| 2_f64.powi(power));
    let region = [Interval::point(tiny), Interval::point(tiny), Interval::new(0.0, 2.0 * product)];
    let left =
        hull_of(&region, |graph| [vec![graph.record(3, |x| x[0] * x[1] * huge - x[2])], vec![]]);
    assert!(left.unwrap()[2].contains(product));
}

#[test]
fn the_polytope_hull_sees_what_no_single_constraint_shows() {
    let square = [Interval::new(-1.0, 1.0); 2];
    let parallel = |graph: &mut Graph| {
        [0.0, 0.1].map(|c| graph.record(2, |x| x[0] * x[1] + x[0].exp() - 1.0 - c)).to_vec()
    };
    assert_eq!(hull_of(&square, |graph| [parallel(graph), vec![]]), None);
    let wedge = |graph: &mut Graph| {
        [1.0, -1.0].map(|sign| graph.record(2, |x| x[0] + x[1] * sign)).to_vec()
    };
    let left = hull_of(&square, |graph| [vec![], wedge(graph)]).unwrap();
    assert!(left[0].lo() == -1.0 && (0.0..1e-12).contains(&left[0].hi()), "{left:?}");
    // Turning a vector keeps its length.
    let turned = hull_of(&[Interval::new(0.0, 3.0), Interval::new(-3.0, 3.0)], |graph| {
        [
            vec![graph.record(2, |x| {
                (x[0] * x[1].cos()).sqr() + (x[0] * x[1].sin()).sqr() - x[0].sqr() + x[0] - 2.0
            })],
            vec![],
        ]
    });
    assert!(turned.is_some_and(|left| left[0].contains(2.0) && left[0].width() < 1e-12));
}

#[test]
fn shaving_follows_a_chain_against_the_order_of_its_variables() {
    // The solution is 1 throughout, and only the last variable is known.
    let n = 60;
    let mut domain = vec![Interval::new(0.0, 2.0); n];
    domain[n - 1] = Interval::ONE;
    let mut graph = Graph::new();
    let link = |i: usize| {
        graph.record(n, |x| x[i] * (x[i + 1] + 3.0) - x[i] * (x[i + 1] + 2.0) - x[i + 1])
    };
    let equations: Vec<NodeId> = (0..n - 1).map(link).collect();
    let network = Network::new(&mut graph, &domain, &equations, &[]);
    let (mut propagation, all) = (Propagation::new(&network), Vec::from_iter(0..n));
    assert!(propagation.load(&network, &domain));
    let before = (0..n).filter(|&i| propagation.side(i).width() < 1.0).count();
    assert!(Shaving::default().run(&mut propagation, &network, &all, |side| side.width() < 1e-9));
    assert!((0..n).all(|i| propagation.side(i).contains(1.0)));
    let after = (0..n).filter(|&i| propagation.side(i).width() < 1.0).count();
    assert!(after > before + 1, "{before} {after}");
}

#[test]
fn stages_are_the_classes_of_variables_that_need_each_other() {
    let mut random = Rng::with_seed(2);
    for _ in 0..500 {
        let n = random.usize(1..9);
        let mut own: Vec<usize> = (0..n).collect();
        random.shuffle(&mut own);
        let rows: Vec<Vec<usize>> = own
            .iter()
            .map(|&own| (0..n).filter(|&i| i == own || random.u8(..5) == 0).collect())
            .collect();
        let mut needs = vec![vec![false; n]; n];
        own.iter()
            .zip(&rows)
            .for_each(|(&own, row)| row.iter().for_each(|&i| needs[own][i] = true));
        for (via, from, to) in (0..n * n * n).map(|k| (k / n / n, k / n % n, k % n)) {
            needs[from][to] |= needs[from][via] && needs[via][to];
        }
        let found = stages(&rows, n).unwrap();
        let stage_of =
            |i: usize| found.iter().position(|stage| stage.variables.contains(&i)).unwrap();
        for (from, to) in (0..n * n).map(|k| (k / n, k % n)) {
            assert_eq!(
                stage_of(from) == stage_of(to),
                needs[from][to] && needs[to][from],
                "{rows:?}"
            );
            assert!(!needs[from][to] || stage_of(to) <= stage_of(from), "{rows:?}");
        }
        assert!((0..n).all(|row| found[stage_of(own[row])].equations.contains(&row)));
    }
    assert_eq!(stages(&[vec![0], vec![0]], 2), None);
    assert_eq!(stages(&[vec![0, 1]], 2), None);
}
