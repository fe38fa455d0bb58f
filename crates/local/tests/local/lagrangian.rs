//! The sparse minimizer under constraints.

use infimum_local::{AugmentedLagrangian, Functions};

const N: usize = 1000;

/// The squared length of `x`, and then the objective `Σ i x(i)`.
struct Ball(Vec<f64>);

impl Functions for Ball {
    fn values(&mut self, x: &[f64], values: &mut [f64]) {
        self.0 = x.to_vec();
        values[0] = x.iter().map(|x| x * x).sum();
        values[1] = x.iter().enumerate().map(|(i, x)| i as f64 * x).sum();
    }

    fn derivatives(&mut self, entries: &mut [f64]) {
        for (i, x) in self.0.iter().enumerate() {
            (entries[i], entries[N + i]) = (2.0 * x, i as f64);
        }
    }
}

#[test]
fn a_linear_function_is_least_on_a_ball_against_its_gradient() {
    let columns: Vec<usize> = (0..N).chain(0..N).collect();
    let mut ranges = vec![[-1.0, 1.0]; N];
    ranges.push([f64::NEG_INFINITY, 1.0]);
    let mut x = vec![0.05; N];
    let value = AugmentedLagrangian::new(N, &[0, N, 2 * N], &columns).minimize(
        &mut x,
        &ranges,
        &mut Ball(Vec::new()),
    );
    let length = (0..N).map(|i| (i * i) as f64).sum::<f64>().sqrt();
    assert!((value / length + 1.0).abs() < 1e-6, "{value}");
    assert!(x.iter().map(|x| x * x).sum::<f64>() < 1.0 + 1e-11);
}
