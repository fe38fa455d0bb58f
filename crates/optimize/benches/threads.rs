//! One long search on one thread and on two.

use criterion::{Criterion, SamplingMode};
use infimum_expr::Problem;
use infimum_interval::{Interval, Number};
use infimum_optimize::{Solver, Status};
use std::time::Duration;

/// A sum of waves in seeded random directions: dense, and full of local minima.
fn waves(dimension: usize) -> Problem {
    let mut rng = fastrand::Rng::with_seed(1);
    let problem = Problem::minimize(vec![Interval::new(-3.0, 3.0); dimension], |x| {
        let wave = |_| {
            let along = x.iter().map(|&x| x * (3.2 * rng.f64() - 1.6));
            (along.sum::<infimum_expr::Expr<'_>>() + 6.0 * rng.f64()).sin()
        };
        (0..2 * dimension).map(wave).chain(x.iter().map(|x| x.sqr() / 10.0)).sum()
    });
    problem.expect("the domain is a box")
}

fn main() {
    let mut criterion = Criterion::default().configure_from_args();
    let mut group = criterion.benchmark_group("search");
    group.sampling_mode(SamplingMode::Flat).sample_size(10).warm_up_time(Duration::from_millis(1));
    let problem = waves(7);
    for threads in [1, 2] {
        let solver = Solver::new().threads(threads);
        group.bench_function(format!("{threads} threads"), |bencher| {
            bencher.iter(|| {
                assert_eq!(solver.solve(&problem).map(|answer| answer.status), Ok(Status::Optimal))
            });
        });
    }
    group.finish();
}
