//! The best parabolas below and above a function on a wide range.
//!
//! Error terms from derivatives are useless there. So a parabola is fitted to samples, and then
//! moved until it is proved to be a bound. Ranges are rounded outward to a grid, so that one fit
//! serves many boxes.

use crate::Function;
use infimum_expr::Evaluator;
use infimum_interval::{Batch, Enclosure, Interval, LANES, Lanes, Number, Regularity};
use rustc_hash::FxHashMap;
use std::sync::Arc;

/// A range spans between this many steps of its grid and twice as many.
const GRID_STEPS: f64 = 8.0;
/// A fit cuts the range into this many cells.
const CELLS: usize = 4 * LANES;
/// A range is wide if it has this share of its distance from 0, or that of all arguments' range.
const SHARE_OF_MAGNITUDE: f64 = 1.0 / 16.0;
const SHARE_OF_ARGUMENTS: f64 = 1.0 / 256.0;
/// Outside these widths, squares could overflow or underflow.
const WIDTHS: std::ops::Range<f64> = 1e-50..1e50;
/// A sample above this counts as this.
const CEILING: f64 = 1e100;
/// The fit has the best mean for an argument with this variance on `[-1, 1]`.
const VARIANCE: f64 = 1.0 / 3.0;
/// The fit takes about 5 exchanges.
const MAX_EXCHANGES: usize = 20;
/// The work of a fit apart from the evaluations, in multiplications of batches.
const FIT_WORK: u64 = 600;

/// Bounds `c[0] + c[1] s + c[2] s²` of a function wherever it is defined, with `s = x - middle`.
/// A bound that does not exist has a `c[0]` that is not finite.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Parabolas {
    /// The point that they are expanded at.
    pub middle: f64,
    /// The lower bound.
    pub below: [f64; 3],
    /// The upper bound.
    pub above: [f64; 3],
}

/// The [`Parabolas`] of one function that were asked for so far.
#[derive(Clone, Debug)]
pub struct ParabolaCache {
    function: Arc<Function>,
    values: Evaluator<Batch>,
    known: FxHashMap<[u64; 2], Parabolas>,
    capacity: usize,
    work: u64,
}

/// What is known of the function on some cells.
#[derive(Clone, Copy)]
struct Cells {
    /// The two ends less the middle of the range, and the values there.
    offsets: [Batch; 2],
    ends: [Batch; 2],
    range: Batch,
    /// The second derivative, or all reals where the function may not be smooth.
    curvature: Batch,
}

impl ParabolaCache {
    /// An empty cache, which grows to about `bytes`.
    pub fn new(function: Arc<Function>, bytes: usize) -> Self {
        let capacity = bytes / (2 * size_of::<([u64; 2], Parabolas)>());
        let values = Evaluator::new(function.tape());
        Self { function, values, known: FxHashMap::default(), capacity, work: 0 }
    }

    /// Parabolas that hold from `lo` to `hi`, unless that range is narrow or unbounded.
    #[inline]
    pub fn get(&mut self, lo: f64, hi: f64) -> Option<Parabolas> {
        let (width, magnitude) = (hi - lo, f64::max(lo.abs(), hi.abs()));
        let least = f64::min(
            SHARE_OF_MAGNITUDE * magnitude,
            SHARE_OF_ARGUMENTS * self.function.arguments.width(),
        );
        if !WIDTHS.contains(&width) || width < least {
            return None;
        }
        let step = f64::from_bits(width.to_bits() >> 52 << 52) / GRID_STEPS;
        // The step is a power of 2, so only underflow could move an end inward.
        let ends = [((lo / step).floor() * step).min(lo), ((hi / step).ceil() * step).max(hi)];
        let key = ends.map(|end| end.to_bits().rotate_left(24));
        Some(self.known.get(&key).copied().unwrap_or_else(|| self.add(key, ends)))
    }

    /// The work of the fits since the last call, in multiplications of batches.
    pub fn take_work(&mut self) -> u64 {
        std::mem::take(&mut self.work)
    }

    #[cold]
    fn add(&mut self, key: [u64; 2], [lo, hi]: [f64; 2]) -> Parabolas {
        if self.known.len() >= self.capacity {
            self.known.clear();
        }
        let (middle, radius) = (0.5 * (lo + hi), 0.5 * (hi - lo));
        let node = |k: usize| match k {
            CELLS => hi,
            _ => (lo + (hi - lo) * (k as f64 / CELLS as f64)).min(hi),
        };
        let cells: [Cells; CELLS / LANES] = std::array::from_fn(|batch| {
            let nodes = [0, 1].map(|end| std::array::from_fn(|i| node(batch * LANES + i + end)));
            self.cells(nodes.map(Lanes::from), middle)
        });
        let above = below(&cells.map(Cells::negated), radius).map(|c| -c);
        let parabolas = Parabolas { middle, below: below(&cells, radius), above };
        self.work += FIT_WORK + (CELLS * self.function.tape().prefix(3) / 2) as u64;
        self.known.insert(key, parabolas);
        parabolas
    }

    fn cells(&mut self, nodes: [Lanes; 2], middle: f64) -> Cells {
        let mut value = |x: Batch, outputs: usize| {
            self.values.inputs_mut()[0] = x;
            self.values.compute(0..outputs);
            *self.values.output(0)
        };
        let ends = nodes.map(|x| value(Batch::point(x), 1));
        let range = value(Batch::new(nodes[0], nodes[1]), 3);
        let second = self.values.output(2);
        let smooth = self.values.regularity(1).at_least(Regularity::Smooth) & !second.empty_lanes();
        let curvature = second.select(smooth, &Batch::ENTIRE);
        Cells { offsets: nodes.map(|x| Batch::point(x) - middle), ends, range, curvature }
    }
}

impl Cells {
    fn negated(self) -> Self {
        let ends = self.ends.map(|end| -end);
        Self { ends, range: -self.range, curvature: -self.curvature, ..self }
    }

    /// A lower bound of the function less the parabola on each cell: from the ranges, or from the
    /// ends and the most that a curve can sag between them. It is ∞ where the function is undefined.
    fn clearance(&self, c: [f64; 3]) -> [f64; LANES] {
        let parabola = |s: Batch| (s * c[2] + c[1]) * s + c[0];
        let [left, right] = [0, 1].map(|end| self.ends[end] - parabola(self.offsets[end]));
        let width = self.offsets[1] - self.offsets[0];
        let sag = (self.curvature - Batch::exact(c[2]) * 2.0).max_with(0.0) * width.sqr() * 0.125;
        let by_ends = left.join(&right) - sag;
        let by_ranges = self.range - parabola(self.offsets[0].join(&self.offsets[1]));
        let has_sag = self.curvature.below(f64::INFINITY) & !by_ends.empty_lanes();
        let by_ends = by_ends.select(has_sag, &Batch::ENTIRE);
        std::array::from_fn(|lane| f64::max(by_ends.lane(lane).lo(), by_ranges.lane(lane).lo()))
    }
}

/// A parabola below the function on all cells, which reach `radius` from the middle.
fn below(cells: &[Cells], radius: f64) -> [f64; 3] {
    let mut samples = [CEILING; CELLS + 1];
    for (index, (batch, lane)) in
        cells.iter().flat_map(|c| (0..LANES).map(move |i| (c, i))).enumerate()
    {
        let is_smooth = batch.curvature.lane(lane).is_bounded();
        for end in 0..2 {
            let value = if is_smooth { &batch.ends[end] } else { &batch.range };
            samples[index + end] = samples[index + end].min(value.lane(lane).lo());
        }
    }
    let [value, slope, bend] = fit(&samples);
    let c = [value, slope / radius, bend / (radius * radius)];
    if !c.iter().all(|c| c.is_finite()) {
        return [f64::NEG_INFINITY, 0.0, 0.0];
    }
    let least = cells.iter().flat_map(|cells| cells.clearance(c)).fold(f64::INFINITY, f64::min);
    let moved = least.is_finite().then(|| (Interval::point(value) + least).lo());
    [moved.unwrap_or(f64::NEG_INFINITY), c[1], c[2]]
}

/// The parabola on `[-1, 1]` with the greatest mean that is not above these evenly spaced samples.
///
/// This is the dual simplex method: three samples with positive weights that integrate parabolas
/// exactly are the basis, and the sample that is farthest below their parabola enters. It only guesses.
fn fit(samples: &[f64; CELLS + 1]) -> [f64; 3] {
    let at = |k: usize| 2.0 * k as f64 / CELLS as f64 - 1.0;
    let mut basis = [0, CELLS / 2, CELLS];
    let mut weights = [VARIANCE / 2.0, 1.0 - VARIANCE, VARIANCE / 2.0];
    let mut parabola = [f64::NAN; 3];
    for _ in 0..MAX_EXCHANGES {
        let (x, y) = (basis.map(at), basis.map(|k| samples[k]));
        let chord = (y[1] - y[0]) / (x[1] - x[0]);
        let bend = ((y[2] - y[1]) / (x[2] - x[1]) - chord) / (x[2] - x[0]);
        let slope = chord - bend * (x[0] + x[1]);
        parabola = [y[0] - (bend * x[0] + slope) * x[0], slope, bend];
        let excess = |k: usize| (bend * at(k) + slope) * at(k) + parabola[0] - samples[k];
        let others = (0..=CELLS).filter(|k| !basis.contains(k)).map(|k| (excess(k), k));
        let (worst, entering) = others.fold((0.0, 0), |a, b| if b.0 > a.0 { b } else { a });
        if worst <= 1e-12 * (parabola[0].abs() + slope.abs() + bend.abs()) {
            break;
        }
        let lagrange = [0, 1, 2].map(|i| {
            let factor = |j: usize| (at(entering) - x[j % 3]) / (x[i] - x[j % 3]);
            factor(i + 1) * factor(i + 2)
        });
        let steps = (0..3).filter(|&i| lagrange[i] > 0.0).map(|i| (weights[i] / lagrange[i], i));
        let Some((step, leaving)) = steps.min_by(|a, b| a.0.total_cmp(&b.0)) else { break };
        (0..3).for_each(|i| weights[i] -= step * lagrange[i]);
        (basis[leaving], weights[leaving]) = (entering, step);
    }
    parabola
}
