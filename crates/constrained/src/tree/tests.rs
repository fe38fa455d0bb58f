//! Branch and cut alone, against enumeration and against planted minimizers.

use super::branch_and_cut;
use crate::{Tolerances, presolve, task};
use fastrand::Rng;
use infimum_expr::Stop;
use infimum_search::{Goal, Pace, Search};
use std::sync::Arc;

fn search(text: &str, boxes: u64, threads: usize) -> Option<Search> {
    let problem = infimum_model::read_minibex(text.as_bytes()).unwrap();
    let problem = Some(presolve(&problem, Tolerances::default()).unwrap())
        .filter(|problem| problem.is_constrained())?;
    let (mut search, stop) =
        (Search::new(task(problem, usize::MAX), Arc::new(branch_and_cut().into())), Stop::new());
    while !search
        .advance(Goal::gap(1e-6), &Pace { work: 200_000, threads, ..Pace::unlimited(&stop) })
        && search.counts().boxes < boxes
    {}
    Some(search)
}

fn keeps(search: &Search, point: &[f64]) -> bool {
    search.remaining().any(|(sides, ..)| sides.iter().zip(point).all(|(side, &x)| side.contains(x)))
}

/// A quadratic with whole coefficients: each term's coefficient and its one or two variables.
struct Quadratic(Vec<(i64, usize, Option<usize>)>);

impl Quadratic {
    fn random(rng: &mut Rng, n: usize) -> Self {
        let term = |rng: &mut Rng| {
            (rng.i64(-6..7), rng.usize(0..n), (rng.usize(0..3) == 0).then(|| rng.usize(0..n)))
        };
        Self((0..rng.usize(2..2 * n)).map(|_| term(rng)).collect())
    }

    fn at(&self, x: &[i64]) -> i64 {
        self.0.iter().map(|&(a, i, j)| a * x[i] * j.map_or(1, |j| x[j])).sum()
    }

    fn text(&self) -> String {
        let term = |&(a, i, j): &(i64, usize, Option<usize>)| {
            format!("({a})*x{i}{}", j.map_or(String::new(), |j| format!("*x{j}")))
        };
        self.0.iter().map(term).collect::<Vec<_>>().join(" + ")
    }
}

#[test]
fn integer_programs_keep_every_minimizer_that_enumeration_finds() {
    let mut feasible = 0;
    for seed in 0..150 {
        let mut rng = Rng::with_seed(seed);
        let ranges: Vec<[i64; 2]> = (0..rng.usize(3..9))
            .map(|_| [[0, 1], [0, 1], [-1, 2], [0, 3]][rng.usize(0..4)])
            .collect();
        let (n, cost) = (ranges.len(), Quadratic::random(&mut rng, ranges.len()));
        let rows: Vec<_> = (0..rng.usize(1..5))
            .map(|_| (Quadratic::random(&mut rng, n), rng.usize(0..5) == 0, rng.i64(-3..6)))
            .collect();
        let mut text = String::from("variables ");
        text.extend(
            ranges.iter().enumerate().map(|(i, [lo, hi])| format!("x{i} in [{lo}, {hi}];")),
        );
        text += &format!(" minimize ({})/10; constraints ", cost.text());
        text.extend(rows.iter().map(|(row, is_equality, level)| {
            format!("{} {} {level};", row.text(), if *is_equality { "=" } else { "<=" })
        }));
        text.extend((0..n).map(|i| format!("integer(x{i});")).chain(["end".into()]));
        let extend = |points: Vec<Vec<i64>>, &[lo, hi]: &[i64; 2]| {
            points
                .iter()
                .flat_map(|point| (lo..=hi).map(move |x| [&point[..], &[x]].concat()))
                .collect()
        };
        let mut points = ranges.iter().fold(vec![Vec::new()], extend);
        points.retain(|x| {
            rows.iter().all(|(row, is_equality, level)| {
                row.at(x) == *level || (!is_equality && row.at(x) < *level)
            })
        });
        let search = search(&text, u64::MAX, 1 + seed as usize % 2).unwrap();
        let Some(least) = points.iter().map(|x| cost.at(x)).min() else {
            assert!(search.minimum().is_empty(), "{text}");
            continue;
        };
        let minimum = search.minimum();
        assert!(
            (minimum * 10.0).contains(least as f64) && minimum.width() < 1e-4,
            "{text}: {minimum}"
        );
        for point in points.iter().filter(|x| cost.at(x) == least) {
            assert!(
                keeps(&search, &point.iter().map(|&x| x as f64).collect::<Vec<_>>()),
                "{text}: {point:?}"
            );
        }
        feasible += 1;
    }
    assert!(feasible > 80);
}

#[test]
fn a_planted_minimizer_on_degenerate_constraints_is_kept() {
    let mut closed = 0;
    for seed in 0..80 {
        let mut rng = Rng::with_seed(seed);
        let point: Vec<i64> = (0..rng.usize(2..6)).map(|_| rng.i64(-2..3)).collect();
        let gap = |rng: &mut Rng| {
            let row = Quadratic::random(rng, point.len());
            format!("({} - ({}))", row.text(), row.at(&point))
        };
        let mut text = String::from("variables ");
        text.extend(
            point
                .iter()
                .enumerate()
                .map(|(i, x)| format!("x{i} in [{}, {}];", x - rng.i64(0..3), x + rng.i64(1..3))),
        );
        // Each term is at least 0 where the constraints hold, and is 0 at the point.
        let rows: Vec<String> = (0..rng.usize(1..7)).map(|_| gap(&mut rng)).collect();
        let shape = ["abs", "sqr", "sqrt", "exp"][rng.usize(0..4)];
        text += &format!(
            " minimize {} + {shape}(abs({})) - {shape}(0); constraints ",
            rows[0],
            gap(&mut rng)
        );
        text.extend(rows.iter().map(|row| format!("{row} >= 0;")));
        text += if rng.bool() { "integer(x0); end" } else { "end" };
        let Some(search) = search(&text, 400, 1) else { continue };
        assert!(search.minimum().contains(0.0), "{text}: {}", search.minimum());
        assert!(keeps(&search, &point.iter().map(|&x| x as f64).collect::<Vec<_>>()), "{text}");
        closed += usize::from(search.minimum().width() <= 1e-6);
    }
    assert!(closed > 50, "{closed}");
}

#[test]
fn the_pooling_problem_of_haverly_has_its_published_minimum() {
    let text = "variables a in [0, 300]; b in [0, 300]; px in [0, 100]; py in [0, 200]; cx in [0, 100];
        cy in [0, 200]; q in [1, 3]; minimize 6*a + 16*b + 10*(cx + cy) - 9*(px + cx) - 15*(py + cy);
        constraints px + py = a + b; q*(px + py) = 3*a + b; px + cx <= 100; py + cy <= 200;
        q*px + 2*cx <= 2.5*(px + cx); q*py + 2*cy <= 1.5*(py + cy); end";
    let search = search(text, 50, 1).unwrap();
    assert!(search.minimum().contains(-400.0) && search.minimum().width() < 1e-3);
    assert!(keeps(&search, &[0.0, 100.0, 0.0, 100.0, 0.0, 100.0, 1.0]));
}
