//! Multi-level single linkage (Rinnooy Kan and Timmer; Van Iwaarden 1996, section 2.2.3).

use crate::catalogue::Sample;
use crate::descent::Searcher;
use crate::space::distance;
use pxfm::{f_exp as exp, f_lgamma as lgamma, f_log as log};
use std::f64::consts::PI;

/// Above 4, the number of descents stays finite however long the sampling goes on.
const SIGMA: f64 = 4.01;
/// A round adds at least this many samples, and a tenth of the total once that is more.
const BATCH: usize = 50;
/// The reduced sample is the lowest fifth, up to this size: a round's work is quadratic in it.
const MAX_KEPT: usize = 2000;
/// The first step of a descent, as a share of the critical distance, so that it stays in its basin.
const FIRST_STEP: f64 = 0.25;

pub(super) async fn search(mut searcher: Searcher) {
    // Lowest first, each with whether a descent has started from it.
    let mut kept: Vec<(Sample, bool)> = Vec::new();
    let mut drawn = 0;
    loop {
        let batch = (drawn / 10).clamp(BATCH, 10 * MAX_KEPT);
        for _ in 0..batch {
            let x = searcher.random_point();
            let sample = searcher.sample(x).await;
            if sample.value.is_finite() {
                kept.push((sample, false));
            }
        }
        drawn += batch;
        kept.sort_by(|a, b| a.0.value.total_cmp(&b.0.value));
        kept.truncate(MAX_KEPT);
        let critical = critical_distance(searcher.dimension(), drawn);
        for index in 0..kept.len().min(drawn / 5) {
            let (sample, started) = &kept[index];
            let is_near = |other: &Sample| distance(&other.x, &sample.x) < critical;
            if !started && !kept[..index].iter().any(|(lower, _)| is_near(lower)) {
                searcher.descend(sample, FIRST_STEP * critical, |_| false).await;
                kept[index].1 = true;
            }
        }
    }
}

/// The radius of a ball of volume σ ln(k) / k, for k samples (equation 2.1).
fn critical_distance(dimension: usize, samples: usize) -> f64 {
    let (n, k) = (dimension as f64, samples as f64);
    exp((lgamma(1.0 + n / 2.0) + log(SIGMA * log(k) / k)) / n) / PI.sqrt()
}

#[test]
fn the_critical_ball_has_its_volume() {
    let volume = SIGMA * 100f64.ln() / 100.0;
    assert!((PI * critical_distance(2, 100).powi(2) - volume).abs() < 1e-14);
    assert!((4.0 / 3.0 * PI * critical_distance(3, 100).powi(3) - volume).abs() < 1e-14);
}
