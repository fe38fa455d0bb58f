//! Batches beside `Interval` and inari, on the same 256 intervals.
//!
//! inari is timed where it compiles, and its elementary functions with the feature `bench-inari`.

use cpu_time::ThreadTime;
use criterion::measurement::{Measurement, ValueFormatter, WallTime};
use criterion::{Criterion, Throughput};
use infimum_interval::simd::{Kernel, Vector, dispatch};
use infimum_interval::{Batch, BatchOf, Binary, Enclosure, Interval, LANES, Number, Unary};
use infimum_testkit::{Rng, moderate_interval};
use std::hint::black_box;
use std::time::Duration;

const COUNT: usize = 256;

/// The thread's CPU time, which other work on the machine disturbs far less than wall time.
struct CpuTime;

impl Measurement for CpuTime {
    type Intermediate = ThreadTime;
    type Value = Duration;

    fn start(&self) -> ThreadTime {
        ThreadTime::now()
    }
    fn end(&self, start: ThreadTime) -> Duration {
        start.elapsed()
    }
    fn add(&self, a: &Duration, b: &Duration) -> Duration {
        *a + *b
    }
    fn zero(&self) -> Duration {
        Duration::ZERO
    }
    fn to_f64(&self, value: &Duration) -> f64 {
        WallTime.to_f64(value)
    }
    fn formatter(&self) -> &dyn ValueFormatter {
        WallTime.formatter()
    }
}

/// Times `operation` on every pair, from memory to memory as a tape runs it.
fn time<V: Vector, T: Copy>(
    criterion: &mut Criterion<CpuTime>,
    [name, kind]: [&str; 2],
    pairs: &[[T; 2]],
    operation: impl Fn(&T, &T) -> T,
) {
    let mut results: Vec<T> = pairs.iter().map(|pair| pair[0]).collect();
    let mut group = criterion.benchmark_group(name);
    group.throughput(Throughput::Elements(COUNT as u64)).bench_function(kind, |bencher| {
        bencher.iter(|| {
            V::enable(
                #[inline(always)]
                || {
                    for (result, [a, b]) in results.iter_mut().zip(black_box(pairs)) {
                        *result = operation(a, b);
                    }
                },
            );
            black_box(&mut results);
        });
    });
}

fn batches(pairs: &[[Interval; 2]]) -> Vec<[Batch; 2]> {
    let pack = |chunk: &[[Interval; 2]]| [0, 1].map(|side| Batch::from_fn(|i| chunk[i][side]));
    pairs.chunks(LANES).map(pack).collect()
}

struct Benchmarks<'a>(&'a mut Criterion<CpuTime>, &'a [[Interval; 2]]);

impl Kernel for Benchmarks<'_> {
    type Output = ();

    fn run<V: Vector>(self) {
        let Self(criterion, pairs) = self;
        #[cfg(inari)]
        {
            let inari: Vec<[inari::Interval; 2]> =
                pairs.iter().map(|pair| pair.map(Into::into)).collect();
            time::<V, _>(criterion, ["add", "inari"], &inari, |&a, &b| a + b);
            time::<V, _>(criterion, ["mul", "inari"], &inari, |&a, &b| a * b);
            #[cfg(feature = "bench-inari")]
            {
                time::<V, _>(criterion, ["powi", "inari"], &inari, |a, _| a.powi(4));
                time::<V, _>(criterion, ["exp", "inari"], &inari, |a, _| a.exp());
                time::<V, _>(criterion, ["sin", "inari"], &inari, |a, _| a.sin());
            }
        }
        time::<V, _>(criterion, ["add", "scalar"], pairs, |&a, &b| a + b);
        time::<V, _>(criterion, ["mul", "scalar"], pairs, |&a, &b| a * b);

        // Each of these chooses its instructions anew, unless the build's flags settle that.
        let batch = batches(pairs);
        time::<V, _>(criterion, ["add", "single-batch"], &batch, |&a, &b| a + b);
        time::<V, _>(criterion, ["mul", "single-batch"], &batch, |&a, &b| a * b);

        let batch: Vec<_> = batch.iter().map(|pair| pair.map(|x| *x.on::<V>())).collect();
        time::<V, _>(criterion, ["add", "batch"], &batch, |&a, &b| a + b);
        time::<V, _>(criterion, ["mul", "batch"], &batch, |&a, &b| a * b);
        time::<V, _>(criterion, ["div", "batch"], &batch, |&a, &b| a / b);
        time::<V, _>(criterion, ["sqr", "batch"], &batch, |a, _| a.sqr());
        time::<V, _>(criterion, ["powi", "batch"], &batch, |a, _| a.powi(black_box(4)));
        time::<V, _>(criterion, ["exp", "batch"], &batch, |a, _| a.exp());
        time::<V, _>(criterion, ["ln", "batch"], &batch, |a, _| a.ln());
        time::<V, _>(criterion, ["sin", "batch"], &batch, |a, _| a.sin());
        time::<V, _>(criterion, ["tanh", "batch"], &batch, |a, _| a.tanh());
        time::<V, _>(criterion, ["atan", "batch"], &batch, |a, _| a.atan());
        time::<V, _>(criterion, ["pow", "batch"], &batch, |a, b| a.pow(b));
        time::<V, _>(criterion, ["contract-mul", "batch"], &batch, |a, b| {
            let (left, right) = Binary::Mul.contract(a, b, &BatchOf::constant(Interval::ONE));
            left.join(&right)
        });
        time::<V, _>(criterion, ["contract-cos", "batch"], &batch, |a, b| {
            Unary::Cos.contract(a, b)
        });
    }
}

fn main() {
    let criterion = &mut Criterion::default()
        .with_measurement(CpuTime)
        .nresamples(2000)
        .warm_up_time(Duration::from_millis(200))
        .measurement_time(Duration::from_secs(1))
        .configure_from_args();
    let mut rng = Rng::with_seed(1);
    let pairs: Vec<[Interval; 2]> =
        (0..COUNT).map(|_| [(); 2].map(|()| moderate_interval(&mut rng))).collect();

    dispatch(Benchmarks(criterion, &pairs));
    criterion.final_summary();
}
