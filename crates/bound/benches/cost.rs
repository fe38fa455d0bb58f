//! The processor time of one enclosure, by method and number of variables.

use cpu_time::ThreadTime;
use criterion::{Bencher, BenchmarkId, Criterion, criterion_group, criterion_main};
use infimum_affine::{Af1, Affine, FormEvaluator};
use infimum_bound::{Inclusion, Method};
use infimum_expr::{Evaluator, Graph, Tape};
use infimum_interval::{Batch, Interval, LANES, Mask, Number};
use std::hint::black_box;
use std::time::Duration;

/// Times `work`, which encloses this many boxes, and reports the time for one.
fn per_box<T>(bencher: &mut Bencher<'_>, boxes: usize, mut work: impl FnMut() -> T) {
    bencher.iter_custom(|iterations| {
        let start = ThreadTime::now();
        (0..iterations).for_each(|_| drop(black_box(work())));
        start.elapsed() / boxes as u32
    });
}

fn goldstein_price<N: Number>(x: &[N]) -> N {
    let (x, y) = (|| x[0].clone(), || x[1].clone());
    let first = x().sqr() * 3.0 - x() * 14.0 - y() * 14.0 + x() * y() * 6.0 + y().sqr() * 3.0;
    let second = x().sqr() * 12.0 - x() * 32.0 + y() * 48.0 - x() * y() * 36.0 + y().sqr() * 27.0;
    ((x() + y() + 1.0).sqr() * (first + 19.0) + 1.0)
        * ((x() * 2.0 - y() * 3.0).sqr() * (second + 18.0) + 30.0)
}

fn af1_beside_intervals(criterion: &mut Criterion) {
    let mut graph = Graph::new();
    let f = graph.record(2, |x| goldstein_price(x));
    let tape = Tape::new(&graph, 2, &[f]);
    let x = [Interval::new(0.1, 0.3), Interval::new(-1.1, -0.9)];
    let (mut intervals, mut forms) = (Evaluator::new(&tape), FormEvaluator::<Af1>::new(&tape));
    let mut group = criterion.benchmark_group("goldstein-price");
    group.bench_function("tape/interval", |b| per_box(b, 1, || intervals.run(black_box(&x))));
    group.bench_function("tape/af1", |b| {
        per_box(b, 1, || {
            forms.run(black_box(&x));
            forms.output(0).range()
        });
    });
    group
        .bench_function("operators/interval", |b| per_box(b, 1, || goldstein_price(black_box(&x))));
    group.bench_function("operators/af1", |b| {
        per_box(b, 1, || goldstein_price(&Af1::variables(black_box(&x))).range());
    });
}

/// Rosenbrock's chain, on a box of width 0.2.
fn methods(criterion: &mut Criterion) {
    use Method::{Af1, Af2, Baumann, Centered, ConvexQuadratic, HybridAf2, MeanValue, Natural, Qf};
    for n in [2, 10, 100] {
        let mut graph = Graph::new();
        let f = graph.record(n, |x| {
            x.windows(2).map(|x| (x[1] - x[0].sqr()).sqr() * 100.0 + (x[0] - 1.0).sqr()).sum()
        });
        let x = vec![Interval::new(0.85, 1.05); n];
        let batch: Vec<Batch> = x.iter().copied().map(Batch::constant).collect();
        let mut group = criterion.benchmark_group(format!("rosenbrock-{n}"));
        for method in Method::catalogue().filter(|method| !matches!(method, Centered(..))) {
            let mut bound = Inclusion::new(&graph, n, f, method);
            bound.enclose(&x);
            if bound.method_used() == method {
                group.bench_function(BenchmarkId::new("single", method), |b| {
                    per_box(b, 1, || bound.enclose(black_box(&x)));
                });
            }
            if matches!(
                method,
                Natural | MeanValue | Baumann | Af1 | Af2 | Qf | HybridAf2 | ConvexQuadratic
            ) {
                group.bench_function(BenchmarkId::new("batch", method), |b| {
                    per_box(b, LANES, || bound.enclose_batch(black_box(&batch), Mask::MAX));
                });
            }
        }
    }
}

criterion_group! {
    name = benches;
    config = Criterion::default()
        .sample_size(10)
        .nresamples(2000)
        .warm_up_time(Duration::from_millis(30))
        .measurement_time(Duration::from_millis(150));
    targets = af1_beside_intervals, methods
}
criterion_main!(benches);
