//! Finished boxes in flat lists, and their hull and volume.

use crate::grid::MAX_WHOLE;
use crate::kind::Kind;
use infimum_interval::simd::{Kernel, Vector, dispatch};
use infimum_interval::{Batch, BatchOf, Enclosure, Interval, IntervalBox, LANES, Lanes, Number};
use std::slice::ChunksExact;

#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Store {
    /// The sides of one box after another.
    pub inner: Vec<Interval>,
    pub boundary: Vec<Interval>,
    /// For each boundary box that is proved to hold one piece, its dependent variables as bits, and
    /// 0 for any other. It may be shorter than the list of boxes.
    pub dependent: Vec<u64>,
    /// How many boundary boxes meet all constraints, and are in doubt only for a bound.
    pub slivers: usize,
}

impl Store {
    /// Moves the boxes of `other` here.
    pub fn take_from(&mut self, other: &mut Self) {
        self.inner.append(&mut other.inner);
        self.boundary.append(&mut other.boundary);
        self.dependent.append(&mut other.dependent);
        self.slivers += std::mem::take(&mut other.slivers);
    }

    pub fn sides(&self) -> usize {
        self.inner.len() + self.boundary.len()
    }

    pub fn bytes(&self) -> usize {
        self.sides() * size_of::<Interval>() + size_of_val(self.dependent.as_slice())
    }
}

/// The least box around a flat list of boxes, which is empty if there are none, and the greatest
/// width of each side.
pub(crate) fn extent(boxes: &[Interval], dimension: usize) -> (IntervalBox, Vec<f64>) {
    let mut greatest = vec![[f64::NEG_INFINITY, f64::NEG_INFINITY, 0.0]; dimension];
    for sides in boxes.chunks_exact(dimension) {
        for (greatest, side) in greatest.iter_mut().zip(sides) {
            for (greatest, x) in
                greatest.iter_mut().zip([-side.lo(), side.hi(), side.hi() - side.lo()])
            {
                // This is seldom true, and far quicker than `max`.
                if x > *greatest {
                    *greatest = x;
                }
            }
        }
    }
    let hull = greatest.iter().map(|&[negated, hi, _]| Interval::new(-negated, hi)).collect();
    (hull, greatest.iter().map(|&[.., width]| width).collect())
}

pub(crate) fn hull(boxes: &[Interval], dimension: usize) -> IntervalBox {
    extent(boxes, dimension).0
}

/// Encloses the sum of the volumes of a flat list of boxes. An integer side counts its whole
/// values, and a fixed one is left out.
pub(crate) fn volume(boxes: &[Interval], kinds: &[Kind]) -> Interval {
    let dimension = kinds.len();
    let batches = boxes.chunks_exact(LANES * dimension);
    // Scalar intervals are slower, and keep the volume of a few plain boxes exact.
    let product = |sides: &[Interval]| {
        sides.iter().zip(kinds).fold(Interval::ONE, |all, (&side, &kind)| all * length(side, kind))
    };
    let rest = batches.remainder().chunks_exact(dimension).map(product);
    let rest = rest.fold(Interval::ZERO, |sum, volume| sum + volume);
    let sums = dispatch(Volumes(batches, kinds));
    (0..LANES).fold(rest, |sum, lane| sum + sums.lane(lane))
}

/// The sums of the volumes in each lane, of eight boxes at a time.
struct Volumes<'a>(ChunksExact<'a, Interval>, &'a [Kind]);

impl Kernel for Volumes<'_> {
    type Output = Batch;

    #[inline(always)]
    fn run<V: Vector>(self) -> Batch {
        let (Self(batches, kinds), mut sums) = (self, *Batch::ZERO.on::<V>());
        for eight in batches {
            let mut product = BatchOf::<V>::exact(1.0);
            for (variable, &kind) in kinds.iter().enumerate() {
                let sides: [Interval; LANES] =
                    std::array::from_fn(|lane| eight[lane * kinds.len() + variable]);
                let [lo, hi] = [sides.map(Interval::lo), sides.map(Interval::hi)].map(Lanes::from);
                product *= length(BatchOf::<V>::new(lo.into(), hi.into()), kind);
            }
            sums += product;
        }
        sums.into()
    }
}

#[inline(always)]
fn length<E: Enclosure>(side: E, kind: Kind) -> E {
    let width = side.upper_end() - side.lower_end();
    match kind {
        Kind::Real => width,
        Kind::Integer => {
            // Far out, two boxes may share their end.
            let shared = E::constant(Interval::new(-1.0, 1.0));
            let ends = E::exact(1.0).select(side.abs().below(MAX_WHOLE), &shared);
            (width + ends).meet(&E::constant(Interval::NONNEGATIVE))
        }
        Kind::Fixed => E::exact(1.0),
    }
}

/// Encloses the volume of a set that contains the `inner` boxes, and lies in them and `boundary`.
pub(crate) fn between(inner: &[Interval], boundary: &[Interval], kinds: &[Kind]) -> Interval {
    let least = volume(inner, kinds);
    let range = Interval::new(least.lo().max(0.0), (least + volume(boundary, kinds)).hi());
    // With no real variable it is a count.
    if kinds.contains(&Kind::Real) { range } else { Kind::Integer.tighten(range) }
}
