//! The lines below each function, against its values at sampled points.

use crate::function::{Function, Line};
use fastrand::Rng;
use infimum_interval::Interval;
use infimum_testkit::{moderate_interval, random_interval, sample_in};

#[test]
fn lines_lie_below_their_functions() {
    let powers = [-1.5, 0.3, 1.0, 2.5].map(|exponent| Function::Power(Interval::point(exponent)));
    let mut rng = Rng::with_seed(1);
    let mut counts = [0; 3];
    for function in infimum_testkit::Operations::ALL
        .unary
        .iter()
        .map(|&op| Function::Unary(op))
        .chain(powers)
        .chain([Function::Entropy])
    {
        for case in 0..300 {
            let z =
                if case % 4 == 0 { random_interval(&mut rng) } else { moderate_interval(&mut rng) };
            let (at, curvature) = (sample_in(&mut rng, z), function.curvature(z));
            let sign = if rng.bool() { 1.0 } else { -1.0 };
            let lines = [
                function.tangent(sign, at).filter(|_| curvature == Some(sign)),
                function.secant(sign, z).filter(|_| curvature == Some(-sign)),
                function.support(sign, z, at),
            ];
            for (kind, line) in lines.into_iter().enumerate() {
                let Some(Line { slope, intercept }) = line else { continue };
                counts[kind] += 1;
                for _ in 0..20 {
                    let x = Interval::point(sample_in(&mut rng, z));
                    let value = function.value(x) * sign;
                    assert!(
                        value.is_empty() || value.hi() >= (slope * x + intercept).lo(),
                        "{function:?} on {z} at {x}: kind {kind}, sign {sign}"
                    );
                }
            }
        }
    }
    assert!(counts.iter().all(|&count| count > 1000), "{counts:?}");
}

#[test]
fn entropy_is_enclosed_up_to_zero() {
    let range = Function::Entropy.value(Interval::new(-1.0, 1.0));
    assert!(range.contains(-(-1.0_f64).exp()) && range.contains(0.0) && range.width() < 0.368);
    assert!(Function::Entropy.value(Interval::new(0.5, f64::INFINITY)).contains(1e300));
    assert!(Function::Entropy.value(Interval::new(-2.0, -1.0)).is_empty());
}
