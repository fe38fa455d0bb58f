//! A descent from a perturbed copy of a low minimum.
//!
//! The branch and bound alone returns to the box of its best minimum only when every other box is
//! done, which in many variables is never.

use crate::catalogue::Sample;
use crate::descent::Searcher;
use fastrand::Rng;

/// The shortest hop, as a share of a side. Nothing tells how far apart the minima are, so lengths
/// range over all scales from this to 1.
const SHORTEST: f64 = 1e-3;
/// A value costs far less than a descent, so a descent starts from the lowest of several probes.
const PROBES: usize = 3;
/// The first step of the descent, as a share of the hop's length.
const FIRST_STEP: f64 = 0.2;
/// The scale of the heavy-tailed rank of the minimum to hop from: 40% of hops take the lowest.
const RANK_SCALE: f64 = 1.5;
/// Each coordinate moves by at least this share of the hop's length, to leave the basin.
const LEAST_MOVE: f64 = 0.3;

/// Spends at least one evaluation.
pub(super) async fn hop(searcher: &mut Searcher) {
    let base = pick_base(searcher);
    let scale = searcher.random.f64();
    let length = pxfm::f_pow(SHORTEST, scale * scale);
    let n = base.x.len();
    let axes = match searcher.index(4) {
        0 => (0..n).collect(),
        1 => vec![searcher.index(n), searcher.index(n)],
        _ => vec![searcher.index(n)],
    };
    let mut start = Sample { x: Vec::new(), value: f64::INFINITY };
    // With finite differences a descent costs more, so more probes pay.
    let probes = PROBES + if searcher.oracle.lock().has_gradient { 0 } else { 2 * n };
    for _ in 0..probes {
        let x = perturbed(&base.x, &axes, length, &mut searcher.random);
        let probe = searcher.sample(x).await;
        if probe.value <= start.value {
            start = probe;
        }
    }
    searcher.descend(&start, FIRST_STEP * length, |at| at.outlook > base.value).await;
}

/// Most often the lowest minimum, but the rank has a heavy tail. A random point if none is known.
fn pick_base(searcher: &mut Searcher) -> Sample {
    let u = searcher.random.f64();
    let rank = 1.0 + RANK_SCALE * u / (1.0 - u);
    let minimum = searcher.oracle.lock().minima.ranked().take(rank as usize).last().cloned();
    minimum.unwrap_or_else(|| Sample { x: searcher.random_point(), value: f64::INFINITY })
}

fn perturbed(base: &[f64], axes: &[usize], length: f64, random: &mut Rng) -> Vec<f64> {
    let mut x = base.to_vec();
    for &axis in axes {
        let sign = if random.bool() { 1.0 } else { -1.0 };
        let t = x[axis] + sign * length * (LEAST_MOVE + (1.0 - LEAST_MOVE) * random.f64());
        // Reflected at both faces.
        x[axis] = 1.0 - (1.0 - t.abs()).abs();
    }
    x
}
