//! The convex relaxation of a fit on a batch of boxes: building, solving and using it.

use crate::barrier::Barrier;
use crate::blame::costs;
use crate::dual::{Aggregate, Facet, Multipliers};
use crate::model::Unknowns;
use crate::rows::{Rows, Signs};
use crate::sample::Sample;
use infimum_interval::simd::{Kernel, Vector, dispatch};
use infimum_interval::{Batch, Enclosure, Lanes, Mask};
use std::fmt::Debug;

/// A unit of work is about this many multiply-adds in lanes.
const VECTOR_OPERATIONS_PER_WORK: usize = 10;
/// A bound that is within this share of its distance to the level is not worth refining.
const CLOSE_ENOUGH: f64 = 0.4;
/// The barrier aims at no smaller a share, so that its ellipsoid stays fit for narrowing.
const LEAST_GAP: f64 = 0.03;
/// Most solves take 3 to 10 rounds. The bound holds after any number.
const MAX_ROUNDS: usize = 20;
/// The barrier makes the ellipsoid too small, so narrowing aims at a larger one.
const STRETCH: f64 = 1.5;

/// What a solve found in each lane.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Outcome {
    /// A proved lower bound of the sum of squares.
    pub bound: Lanes,
    /// A guess of that sum at the relaxation's minimizer.
    pub estimate: Lanes,
    /// The sum of squares of what the rows leave open there.
    pub error: Lanes,
}

/// The relaxation, with the instruction set hidden.
pub(crate) trait Relaxation: Debug + Send + Sync {
    /// Adds the points of `sample`, whose forms have run on `sides`, to those before it.
    fn add(&mut self, sample: &Sample, sides: &[Batch]);
    /// Solves until in each of `lanes` the bound is above `level`, or is not worth refining.
    fn solve(&mut self, lanes: Mask, level: f64) -> Outcome;
    /// The [error](Outcome::error) at the centre of the cube, in place of a solve.
    fn error_at_centre(&mut self, level: f64) -> Lanes;
    /// A coordinate of the minimizer in the cube.
    fn coordinate(&self, variable: usize) -> Lanes;
    /// Adds to `totals` what each variable's width costs on `sample`. See [`costs`].
    fn blame(&mut self, sample: &mut Sample, sizes: &[Lanes], noise: f64, totals: &mut [Lanes]);
    /// Holds that coordinate at each point where the squares sum to at most `level`.
    fn allowed(&mut self, variable: usize, lanes: Mask, level: f64) -> Batch;
    /// The work since the last call.
    fn take_work(&mut self) -> u64;
    fn boxed_clone(&self) -> Box<dyn Relaxation>;
}

impl Clone for Box<dyn Relaxation> {
    fn clone(&self) -> Self {
        self.boxed_clone()
    }
}

/// The bytes that each point takes: its slopes, and 8 other pairs.
pub(crate) fn point_bytes(unknowns: &Unknowns) -> usize {
    (unknowns.count() + unknowns.variables + 10) * size_of::<Signs<Lanes>>()
}

pub(crate) fn relaxation(unknowns: &Unknowns) -> Box<dyn Relaxation> {
    struct New<'a>(&'a Unknowns);

    impl Kernel for New<'_> {
        type Output = Box<dyn Relaxation>;

        fn run<V: Vector>(self) -> Self::Output {
            Box::new(OnSet::<V> {
                rows: Rows::new(self.0),
                facets: Facet::all(self.0),
                barrier: Barrier::default(),
                aggregate: Aggregate::new(self.0.count()),
                ends: Default::default(),
                bound: V::ZERO,
                costs: Vec::new(),
                operations: 0,
            })
        }
    }

    dispatch(New(unknowns))
}

#[derive(Clone, Debug)]
struct OnSet<V> {
    rows: Rows<V>,
    facets: Vec<Facet>,
    barrier: Barrier<V>,
    aggregate: Aggregate<V>,
    ends: Signs<Multipliers<V>>,
    bound: V,
    costs: Vec<Lanes>,
    operations: usize,
}

impl<V: Vector> OnSet<V> {
    #[inline(always)]
    fn iterate(&mut self, lanes: Mask, level: V) {
        let Self { rows, facets, barrier, aggregate, .. } = self;
        barrier.start(rows, facets);
        self.bound = V::ZERO;
        let (m, n) = (rows.count(), rows.width);
        for round in 1.. {
            let value = barrier.expand(rows);
            // With no level yet, any bound within a factor of the value will do.
            let distance = level.is_finite().select((level - value).abs(), value);
            barrier.aim(rows, facets, distance * LEAST_GAP);
            aggregate.combine(rows, facets, &barrier.multipliers);
            self.bound = aggregate.bound().fast_max(self.bound);
            self.operations +=
                m * (n * (n + 14) / 2 + 40) + n * n * (n + 18) / 6 + 60 * facets.len();
            let is_open =
                self.bound.simd_le(level) & (value - self.bound).simd_gt(distance * CLOSE_ENOUGH);
            if is_open.to_mask() & lanes == 0 || round == MAX_ROUNDS {
                return;
            }
            barrier.advance(rows, facets);
        }
    }

    #[inline(always)]
    fn outcome(&self, level: f64) -> Outcome {
        let (mut estimate, mut error) = (V::ZERO, V::ZERO);
        let typical = V::splat(level.min(f64::MAX) / self.rows.count() as f64);
        for (place, reading) in self.barrier.readings.iter().enumerate() {
            let ([first, second], per_weight) = (reading.rows, V::ONE / reading.weight);
            let (middle, radius) = ((first - second) * V::HALF, (first + second) * V::HALF);
            estimate = (middle * middle).mul_add(per_weight, estimate);
            error = (radius * radius).mul_add(per_weight, error);
            // A point that claims nothing has no small error. One with a divisor loses a share.
            let share = self.rows.looseness[place];
            error = (share * share).mul_add((middle * middle).mul_add(per_weight, typical), error);
        }
        Outcome { bound: self.bound.into(), estimate: estimate.into(), error: error.into() }
    }
}

impl<V: Vector> Relaxation for OnSet<V> {
    fn add(&mut self, sample: &Sample, sides: &[Batch]) {
        self.operations += sample.places.len() * self.rows.width * 20;
        V::enable(
            #[inline(always)]
            || self.rows.set(sample, sides),
        );
    }

    fn solve(&mut self, lanes: Mask, level: f64) -> Outcome {
        V::enable(
            #[inline(always)]
            || {
                self.iterate(lanes, V::splat(level));
                self.outcome(level)
            },
        )
    }

    fn error_at_centre(&mut self, level: f64) -> Lanes {
        V::enable(
            #[inline(always)]
            || {
                self.barrier.start(&self.rows, &self.facets);
                self.outcome(level).error
            },
        )
    }

    fn coordinate(&self, variable: usize) -> Lanes {
        self.barrier.point[variable].into()
    }

    fn blame(&mut self, sample: &mut Sample, sizes: &[Lanes], noise: f64, totals: &mut [Lanes]) {
        self.operations += 100 * sample.formulas;
        V::enable(
            #[inline(always)]
            || costs(sample, &self.barrier.readings, (sizes, noise), &mut self.costs),
        );
        sample.forms.attribute(&self.costs, totals);
    }

    fn allowed(&mut self, variable: usize, lanes: Mask, level: f64) -> Batch {
        let Self { rows, facets, barrier, aggregate, ends, bound, operations, .. } = self;
        V::enable(
            #[inline(always)]
            || {
                let (level, mut allowed) = (V::splat(level), *Batch::ENTIRE.on::<V>());
                let [high, low] = barrier.reach(variable, (level - *bound) * STRETCH);

                let wanted = [
                    high.simd_lt(V::ONE).to_mask() & lanes,
                    (-low).simd_lt(V::ONE).to_mask() & lanes,
                ];
                *operations += rows.width.pow(2);
                if wanted != [0; 2] {
                    barrier.at_ends(rows, facets, ends);
                }
                for (multipliers, wanted) in ends.iter().zip(wanted) {
                    if wanted != 0 {
                        *operations += rows.count() * (3 * rows.width + 15) + 15 * facets.len();
                        aggregate.combine(rows, facets, multipliers);
                        allowed = allowed.meet(&aggregate.allowed(variable, level));
                    }
                }
                allowed.into()
            },
        )
    }

    fn take_work(&mut self) -> u64 {
        (std::mem::take(&mut self.operations) / VECTOR_OPERATIONS_PER_WORK) as u64
    }

    fn boxed_clone(&self) -> Box<dyn Relaxation> {
        Box::new(self.clone())
    }
}
