//! Every operation against inari's, bit for bit.

use infimum_testkit::Rng;

/// The bits of every result. `Interval` hides the sign of a zero lower end and radius.
macro_rules! results {
    ($type:ty, $x:expr, $y:expr) => {{
        let [x, y] = [$x, $y].map(|ends| <$type>::try_from(ends).unwrap_or(<$type>::EMPTY));
        let [low, high] = x.mul_rev_to_pair(y);
        #[rustfmt::skip]
        let sets = [
            x, -x, x + y, x - y, x * y, x / y, low, high, x.recip(), x.sqr(), x.sqrt(), x.abs(),
            x.sign(), x.floor(), x.ceil(), x.min(y), x.max(y), x.intersection(y), x.convex_hull(y),
        ];
        let numbers = [x.mid(), x.wid(), x.rad() + 0.0, x.mag(), x.mig()];
        #[rustfmt::skip]
        let tests = [
            x == y, x.is_singleton(), x.is_common_interval(), x.contains($y.0), x.subset(y),
            x.interior(y), x.disjoint(y),
        ];
        (
            sets.map(|z| (z.is_empty(), (z.inf() + 0.0).to_bits(), z.sup().to_bits())),
            numbers.map(|number| (!number.is_nan()).then_some(number.to_bits())),
            tests,
        )
    }};
}

fn compare(x: (f64, f64), y: (f64, f64)) {
    assert_eq!(results!(super::Interval, x, y), results!(inari::Interval, x, y), "{x:?}, {y:?}");
}

fn with_both_signs(magnitudes: impl IntoIterator<Item = f64>) -> Vec<f64> {
    magnitudes.into_iter().flat_map(|x| [x, -x]).collect()
}

#[test]
fn intervals_of_every_shape_agree() {
    let magnitudes = [0.0, 5e-324, f64::MIN_POSITIVE, 1e-200, 0.1, 1.0, 3.0, 1e200, f64::MAX];
    let ends = with_both_signs(magnitudes.into_iter().chain([f64::INFINITY]));
    let pairs = ends.iter().flat_map(|&lo| ends.iter().map(move |&hi| (lo, hi)));
    let all: Vec<_> = pairs.filter(|(lo, hi)| lo <= hi).chain([(f64::NAN, 0.0)]).collect();
    all.iter().for_each(|&x| all.iter().for_each(|&y| compare(x, y)));
}

#[test]
fn points_around_underflow_and_overflow_agree() {
    let exponents = [-1074, -1073, -1023, -1022, -1021, -969, -538, -537, -511, -53, -52, -1, 0, 1];
    let exponents = exponents.into_iter().chain([52, 53, 511, 512, 970, 971, 1022, 1023]);
    let powers = exponents.map(|exponent| f64::from(exponent).exp2());
    let points = with_both_signs(powers.flat_map(|x| {
        let root = x * std::f64::consts::SQRT_2;
        [x.next_down(), x, x.next_up(), root.next_down(), root, x * 1.5, (x + x).next_down()]
    }));
    points.iter().for_each(|&x| points.iter().for_each(|&y| compare((x, x), (y, y))));
}

#[test]
fn random_intervals_agree() {
    let rng = &mut Rng::with_seed(1788);
    for _ in 0..1_000_000 {
        // The second exponent makes sums cancel, or products or quotients leave the normal range.
        let first = rng.i64(0..2047);
        let second = [first, 1023 - first, 3069 - first, first + 1023, first - 1023, 1023];
        let exponents = [first, second[rng.usize(..second.len())]];
        let [x, y] = exponents.map(|exponent| {
            let [a, b] = [(); 2].map(|()| {
                let field = (exponent + rng.i64(-55..=55) / rng.i64(1..30)).clamp(0, 2046) as u64;
                // Short significands give exact results and ties.
                let fraction = (rng.u64(..) << rng.u32(..52).saturating_sub(12)) & ((1 << 52) - 1);
                f64::from_bits(u64::from(rng.bool()) << 63 | field << 52 | fraction)
            });
            (a.min(b), a.max(b))
        });
        compare(x, y);
    }
}
