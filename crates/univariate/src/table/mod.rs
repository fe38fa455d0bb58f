//! A partition of the real line, with what is proved about a function on each piece.

mod build;
mod expansion;

use expansion::Expansion;
use infimum_expr::Evaluator;
use infimum_interval::{Batch, Enclosure, Interval, LANES, Lanes, Mask, lanes_of};

/// The work of evaluating a series, in multiplications of batches.
const SERIES_WORK: u64 = 200;
/// The work of finding the pieces for a batch.
const LOOKUP_WORK: u64 = 25;

#[derive(Clone, Debug)]
struct Piece {
    span: Interval,
    /// Encloses the function wherever it is defined on the span.
    value: Interval,
    shape: Shape,
}

#[derive(Clone, Debug)]
enum Shape {
    /// Continuous and monotone. The knots are arguments in increasing order, from one end of the
    /// span to the other, each with its value.
    Monotone {
        rises: bool,
        knots: Vec<(f64, Interval)>,
    },
    /// Beside a singular point, which is a piece of its own, or toward infinity.
    Series(Box<Expansion>),
    Unknown,
}

#[derive(Clone, Debug)]
pub(crate) struct Table {
    /// In increasing order. Neighbours share an end.
    pieces: Vec<Piece>,
    /// The ends of the spans, where a piece that is one point counts as slightly wider.
    starts: Vec<f64>,
    ends: Vec<f64>,
    /// A binary tree of the hulls of the pieces' values, whose leaves come last.
    hulls: Vec<Interval>,
}

/// A function on a batch of arguments.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Image {
    pub argument: Batch,
    pub range: Batch,
    /// Enclosures of the function at the two ends of the argument, or on the pieces there.
    pub ends: [Batch; 2],
}

impl Table {
    fn of(pieces: Vec<Piece>) -> Self {
        let widened = |piece: &Piece| match (piece.span.lo(), piece.span.hi()) {
            (lo, hi) if lo == hi => (lo.next_down(), hi.next_up()),
            ends => ends,
        };
        let (starts, ends) = pieces.iter().map(widened).unzip();
        let mut hulls = vec![Interval::EMPTY; pieces.len()];
        hulls.extend(pieces.iter().map(|piece| piece.value));
        for node in (1..pieces.len()).rev() {
            hulls[node] = hulls[2 * node].hull(hulls[2 * node + 1]);
        }
        Self { pieces, starts, ends, hulls }
    }

    /// The first and the last of some pieces that cover `x`, which is not empty.
    #[inline]
    fn locate(&self, x: Interval) -> [usize; 2] {
        let first = self.ends.partition_point(|&end| end <= x.lo());
        let last = self.starts.partition_point(|&start| start < x.hi()) - 1;
        [first, last.max(first)]
    }

    /// The hull of the values of the pieces from `first` up to `end`.
    #[inline]
    fn hull(&self, first: usize, end: usize) -> Interval {
        let (mut left, mut right) = (first + self.pieces.len(), end + self.pieces.len());
        let mut hull = Interval::EMPTY;
        while left < right {
            hull = hull.hull(self.hulls[left]).hull(self.hulls[right - 1]);
            (left, right) = (left.div_ceil(2), right / 2);
        }
        hull
    }

    /// Encloses the function on `x` in `lanes`, and is empty in the others. `values` evaluates it.
    pub fn image(
        &self,
        x: &Batch,
        lanes: Mask,
        values: &mut Evaluator<Batch>,
        work: &mut u64,
    ) -> Image {
        let lanes = lanes & !x.empty_lanes();
        let (mut located, mut inputs) = ([[0; 2]; LANES], [Batch::EMPTY; 2]);
        for lane in lanes_of(lanes) {
            let x = x.lane(lane);
            located[lane] = self.locate(x);
            for (side, end) in [x.lo(), x.hi()].into_iter().enumerate() {
                let piece = &self.pieces[located[lane][side]];
                let input = match piece.shape {
                    Shape::Monotone { .. } => Interval::point(end),
                    _ => x.intersect(piece.span),
                };
                inputs[side].set_lane(lane, input);
            }
        }
        let ends = inputs.map(|input| {
            values.inputs_mut()[0] = input;
            values.compute(0..1);
            *values.output(0)
        });
        *work += LOOKUP_WORK;
        let (mut lo, mut hi) = ([f64::NAN; LANES], [f64::NAN; LANES]);
        for lane in lanes_of(lanes) {
            let [first, last] = located[lane];
            let mut range = self.hull(first + 1, last);
            for (side, index) in [first, last].into_iter().enumerate() {
                let piece = &self.pieces[index];
                let mut own = ends[side].lane(lane).intersect(piece.value);
                match &piece.shape {
                    Shape::Monotone { knots, .. } if first < last => {
                        own = own.hull(knots[(1 - side) * (knots.len() - 1)].1);
                    }
                    Shape::Series(_) if first == last && side == 1 => continue,
                    // At a pole, the finite end of the piece's value is all that matters.
                    Shape::Series(series) if first == last || piece.value.is_bounded() => {
                        own = own.intersect(series.range(inputs[side].lane(lane)));
                        *work += SERIES_WORK;
                    }
                    _ => {}
                }
                range = range.hull(own);
            }
            (lo[lane], hi[lane]) = (range.lo(), range.hi());
        }
        Image { argument: *x, range: Batch::new(Lanes::from(lo), Lanes::from(hi)), ends }
    }

    /// Encloses the points of the image's argument at which the function lies in `allowed`.
    pub fn preimage(&self, image: &Image, allowed: &Batch, lanes: Mask) -> Batch {
        let mut narrower = image.argument;
        let [left, right] = image.ends.map(|end| !end.subset_lanes(allowed) | end.empty_lanes());
        for lane in lanes_of(lanes & (left | right) & !narrower.empty_lanes()) {
            let (x, allowed) = (narrower.lane(lane), allowed.lane(lane));
            let [first, last] = self.locate(x);
            let possible =
                || self.pieces[first..=last].iter().filter(|piece| piece.value.overlaps(allowed));
            let lo = match left >> lane & 1 {
                1 => possible().next().map_or(f64::INFINITY, |piece| piece.entry(allowed)),
                _ => x.lo(),
            };
            let hi = match right >> lane & 1 {
                1 => possible().next_back().map_or(f64::NEG_INFINITY, |piece| piece.exit(allowed)),
                _ => x.hi(),
            };
            narrower.set_lane(lane, x.intersect(Interval::new(lo, hi)));
        }
        narrower
    }
}

impl Piece {
    /// No argument of the span below this has its value in `allowed`.
    fn entry(&self, allowed: Interval) -> f64 {
        let Shape::Monotone { rises, knots } = &self.shape else { return self.span.lo() };
        let is_before = |knot: &(f64, Interval)| is_outside(knot.1, allowed, !rises);
        // Rounding may disorder the values, so the knot that the search finds is checked.
        let found = knots[..knots.partition_point(is_before)].last();
        found.filter(|knot| is_before(knot)).map_or(self.span.lo(), |knot| knot.0)
    }

    /// No argument of the span above this has its value in `allowed`.
    fn exit(&self, allowed: Interval) -> f64 {
        let Shape::Monotone { rises, knots } = &self.shape else { return self.span.hi() };
        let is_after = |knot: &(f64, Interval)| is_outside(knot.1, allowed, *rises);
        let found = knots.get(knots.partition_point(|knot| !is_after(knot)));
        found.filter(|knot| is_after(knot)).map_or(self.span.hi(), |knot| knot.0)
    }
}

/// Whether `value` lies wholly above `allowed`, or wholly below.
#[inline]
fn is_outside(value: Interval, allowed: Interval, above: bool) -> bool {
    if above { value.lo() > allowed.hi() } else { value.hi() < allowed.lo() }
}
