//! Random systems whose roots are known by construction.

use crate::span;
use infimum_expr::{NodeId, Problem, Relation};
use infimum_interval::{Binary, Interval, Number};
use infimum_newton::{Operator, Preconditioner, System, Verdict};
use infimum_roots::RootFinder;
use infimum_testkit::{Formula, Rng};

/// `M p(L x) = 0`, with unimodular `M` and `L`, and polynomials `p` of known roots.
struct Planted {
    problem: Problem,
    equations: Vec<NodeId>,
    /// Every root in all of space, each with whether it is simple.
    roots: Vec<(Vec<f64>, bool)>,
}

fn plant(random: &mut Rng) -> Planted {
    let n = random.usize(1..4);
    let mut whole = |range: std::ops::Range<i32>| f64::from(random.i32(range));
    let zeros: Vec<Vec<f64>> =
        (0..n).map(|_| (0..=whole(0..3) as usize).map(|_| whole(-8..9) / 4.0).collect()).collect();
    let (shears, mixes): (Vec<f64>, Vec<f64>) =
        (0..n).map(|_| (whole(-1..2), whole(-2..3))).unzip();
    let mut problem = Problem::over(vec![span(-3.0, 3.0); n]).unwrap();
    let mut equation = |i: usize| {
        problem.record(|x| {
            let p = |k: usize| {
                let y = if k == 0 { x[0] } else { x[k] + x[k - 1] * shears[k] };
                zeros[k].iter().map(|&zero| y - zero).reduce(|a, b| a * b).unwrap()
            };
            if i + 1 < n { p(i) + p(i + 1) * mixes[i] } else { p(i) * x[0].exp() }
        })
    };
    let equations: Vec<NodeId> = (0..n).map(&mut equation).collect();
    equations.iter().for_each(|&f| problem.add_constraint(f, Relation::Equal));
    let mut roots = vec![(Vec::new(), true)];
    for (zeros, shear) in zeros.iter().zip(shears) {
        let extend = |(point, simple): (Vec<f64>, bool)| {
            let firsts = zeros.iter().enumerate().filter(|&(k, zero)| !zeros[..k].contains(zero));
            firsts.map(move |(k, zero)| {
                let next = zero - shear * point.last().unwrap_or(&0.0);
                ([&point[..], &[next]].concat(), simple && !zeros[k + 1..].contains(zero))
            })
        };
        roots = roots.into_iter().flat_map(extend).collect();
    }
    Planted { problem, equations, roots }
}

#[test]
fn the_search_finds_exactly_the_planted_roots() {
    let mut random = Rng::with_seed(5);
    for _ in 0..150 {
        let Planted { problem, mut roots, .. } = plant(&mut random);
        roots.retain(|(point, _)| problem.outer_box().contains(point));
        let answer =
            RootFinder::new().max_boxes(3000).threads(random.usize(1..3)).solve(&problem).unwrap();
        for found in answer.roots.iter().filter(|found| found.unique) {
            let inside: Vec<_> =
                roots.iter().filter(|(point, _)| found.region.contains(point)).collect();
            assert!(matches!(inside[..], [(_, true)]), "{found:?} among {roots:?}");
        }
        for (point, _) in &roots {
            assert!(answer.roots.iter().any(|found| found.region.contains(point)), "{point:?}");
        }
        if roots.iter().all(|&(_, simple)| simple) {
            assert_eq!(answer.roots.len(), roots.len(), "{answer:?}");
            assert!(answer.roots.iter().all(|found| found.unique), "{answer:?}");
        }
    }
}

#[test]
fn operators_and_preconditioners_keep_planted_roots() {
    let mut random = Rng::with_seed(6);
    let mut proofs = 0;
    for _ in 0..400 {
        let Planted { mut problem, equations, roots } = plant(&mut random);
        let mut system = System::new(problem.graph_mut(), equations.len(), &equations);
        let (near, radius) = (&random.choice(&roots).unwrap().0, 2f64.powi(-random.i32(0..8)));
        let side = |x: &f64| span(x - radius * (random.f64() - 0.1), x + radius);
        let region: Vec<Interval> = near.iter().map(side).collect();
        let holds = |sides: &[Interval], point: &[f64]| {
            sides.iter().zip(point).all(|(s, &x)| s.contains(x))
        };
        let inside: Vec<_> = roots.iter().filter(|(point, _)| holds(&region, point)).collect();
        for operator in [Operator::Newton, Operator::Krawczyk, Operator::HansenSengupta] {
            let verdict = system.apply(operator, &region);
            if let Verdict::Unique(_) = verdict {
                assert!(matches!(inside[..], [(_, true)]));
                proofs += 1;
            }
            let boxes = verdict.into_boxes();
            assert!(inside.iter().all(|(point, _)| boxes.iter().any(|sides| holds(sides, point))));
        }
        let model = system.linearize(&region).unwrap();
        for row in [
            Preconditioner::WidthOptimal,
            Preconditioner::LeftOptimal,
            Preconditioner::RightOptimal,
        ] {
            let image = model.image_of(0, row, &region);
            assert!(inside.iter().all(|(point, _)| image.contains(point[0])));
        }
    }
    assert!(proofs > 200, "{proofs}");
}

/// `f(x) = f(p)` has the root `p`, whatever kinks, jumps and poles `f` has.
#[test]
fn a_root_of_any_formula_is_kept() {
    let mut random = Rng::with_seed(7);
    let mut checked = 0;
    for _ in 0..700 {
        let n = random.usize(1..4);
        let point: Vec<f64> = (0..n).map(|_| f64::from(random.i32(-16..17)) / 8.0).collect();
        let mut side = |&x: &f64| {
            let [below, above] =
                [(); 2].map(|()| random.choice([0.0, 0.3, 2.0, 1e9, f64::INFINITY]).unwrap());
            span(x - below, x + above)
        };
        let domain: Vec<Interval> = point.iter().map(&mut side).collect();
        let mut problem = Problem::over(&domain).unwrap();
        let mut texts = Vec::new();
        for _ in 0..n {
            let formula = Formula::random(&mut random, n, 7);
            let graph = problem.graph_mut();
            let (f, source) = (formula.record(graph), graph.clone());
            let level = graph.import(&source, &[f], |graph, i| graph.float(point[i]))[0];
            if graph.is_total(level) && formula.oracle(&point).value().is_some() {
                let body = graph.binary(Binary::Sub, f, level);
                problem.add_constraint(body, Relation::Equal);
                texts.push(formula.to_string());
            }
        }
        if let Ok(answer) = RootFinder::new().max_boxes(150).solve(&problem) {
            let is_kept = answer.roots.iter().any(|root| root.region.contains(&point));
            assert!(is_kept, "{texts:?} at {point:?} in {domain:?}: {answer:?}");
            checked += 1;
        }
    }
    assert!(checked > 300, "{checked}");
}
