//! Cutting a function's domain into pieces that are monotone, narrow or covered by a series.

use super::expansion::{Expansion, simple_points, value_at};
use super::{Piece, Shape, Table};
use crate::series::Coefficient;
use infimum_expr::{Evaluator, Graph, NodeId, Stop, Tape};
use infimum_interval::{Batch, Enclosure, Interval, LANES, Regularity};
use std::cmp::Reverse;
use std::collections::BinaryHeap;

/// The most cuts for one stretch between singular points. A turning point takes about 10.
const MAX_CUTS: usize = 160;
/// A piece is cut in 8 at most this often, which makes it as narrow as binary64 allows.
const MAX_DEPTH: u32 = 18;
const MAX_SINGULAR_POINTS: usize = 6;
/// The knots of all monotone pieces together. An inverse image is as fine as their spacing.
const KNOTS: usize = 1024;
/// A piece whose value is at most this many times as wide as that at one point is done.
const ROUNDING: f64 = 4.0;
/// A range that reaches beyond this gets a series at infinity, if that is accurate.
const FAR: f64 = 1e3;
/// A span whose ends differ by more than this factor is cut geometrically.
const MANY_ORDERS: f64 = 16.0;
/// The table reaches beyond the range by this share of its width, up to 1, because a singular
/// point just outside spoils the values inside.
const MARGIN: f64 = 1.0 / 16.0;

struct Builder<'a> {
    graph: &'a Graph,
    root: NodeId,
    /// The function and its first three derivatives, on spans and at their middles.
    on_spans: Evaluator<Batch>,
    at_middles: Evaluator<Batch>,
    pieces: Vec<Piece>,
    singular_points: Vec<Interval>,
}

/// A piece that may be cut further.
struct Open {
    piece: Piece,
    is_defined: bool,
}

impl Table {
    /// The table of `root`, which is detailed on `range`. `derivatives` has `root` and its first
    /// three derivatives.
    pub fn new(graph: &Graph, root: NodeId, derivatives: &Tape, range: Interval) -> Self {
        let values = Evaluator::new(derivatives);
        let mut builder = Builder {
            graph,
            root,
            on_spans: values.clone(),
            at_middles: values,
            pieces: Vec::new(),
            singular_points: Vec::new(),
        };
        let range = if range.is_empty() { Interval::ZERO } else { range };
        let margin = (range.width() * MARGIN).min(1.0);
        let covered = range + Interval::new(-margin, margin);
        for (lo, hi) in [(f64::NEG_INFINITY, covered.lo()), (covered.hi(), f64::INFINITY)] {
            builder.push(Interval::new(lo, hi), Interval::ENTIRE, Shape::Unknown);
        }
        let mut stretches = vec![builder.without_tails(covered)];
        while let Some(stretch) = stretches.pop() {
            if let Some(point) = builder.partition(stretch) {
                stretches.extend(builder.expand_around(point, stretch));
            }
        }
        Self::of(builder.finish())
    }
}

impl Builder<'_> {
    fn push(&mut self, span: Interval, value: Interval, shape: Shape) {
        if !span.is_empty() {
            self.pieces.push(Piece { span, value, shape });
        }
    }

    fn push_series(&mut self, span: Interval, expansion: Expansion) {
        if span.lo() < span.hi() {
            self.push(span, expansion.range(span), Shape::Series(Box::new(expansion)));
        }
    }

    /// Covers the far ends of `span` by series, and returns the rest, which is bounded.
    fn without_tails(&mut self, mut span: Interval) -> Interval {
        for side in [1.0, -1.0] {
            let outward = span * side;
            if outward.hi() > FAR && !span.is_point() {
                let expansion = Expansion::new(self.graph, self.root, None, side);
                let start = (expansion.reach() * side).max(outward.lo());
                if start < outward.hi() && (expansion.is_accurate() || outward.hi() > f64::MAX) {
                    self.push_series(Interval::new(start, outward.hi()) * side, expansion);
                    span = Interval::new(outward.lo(), start) * side;
                }
            }
        }
        span
    }

    /// Covers `point` and its surroundings in `stretch`, and returns what is left on each side.
    fn expand_around(&mut self, point: Coefficient, stretch: Interval) -> Vec<Interval> {
        self.singular_points.push(point.range);
        let [left, right] =
            [-1.0, 1.0].map(|side| Expansion::new(self.graph, self.root, Some(point), side));
        let at = point.range;
        let value =
            value_at(self.graph, self.root, point).hull(left.range(at)).hull(right.range(at));
        let holds = left.reach() <= at.lo() && at.hi() <= right.reach();
        self.push(at, if holds { value } else { Interval::ENTIRE }, Shape::Unknown);
        let from = left.reach().clamp(stretch.lo(), at.lo());
        let to = right.reach().clamp(at.hi(), stretch.hi());
        self.push_series(Interval::new(from, at.lo()), left);
        self.push_series(Interval::new(at.hi(), to), right);
        let rest = [Interval::new(stretch.lo(), from), Interval::new(to, stretch.hi())];
        rest.into_iter().filter(|rest| !rest.is_point()).collect()
    }

    /// Covers `stretch`, cutting the piece whose value is widest for its size first. It gives up, and adds
    /// nothing, if it finds a singular point.
    fn partition(&mut self, stretch: Interval) -> Option<Coefficient> {
        let before = self.pieces.len();
        let whole = Piece { span: stretch, value: Interval::ENTIRE, shape: Shape::Unknown };
        let mut open = vec![Open { piece: whole, is_defined: false }];
        let mut widest = BinaryHeap::from([(0, Reverse(0), 0)]);
        for _ in 0..MAX_CUTS {
            let Some((_, Reverse(depth), index)) = widest.pop() else { break };
            let Open { piece: Piece { span, .. }, is_defined } = open[index];
            if !is_defined && let Some(point) = self.singular_point(span) {
                self.pieces.truncate(before);
                return Some(point);
            }
            let points = spread(span, LANES);
            for part in self.examine(&points) {
                match points.len() > 2 && depth < MAX_DEPTH {
                    true => {
                        let value = part.piece.value;
                        let width = (value.width() / (1.0 + value.mig())).abs().to_bits();
                        widest.push((width, Reverse(depth + 1), open.len()));
                        open.push(part);
                    }
                    false => self.pieces.push(part.piece),
                }
            }
        }
        self.pieces.extend(widest.into_iter().map(|(.., index)| open[index].piece.clone()));
        None
    }

    /// A new simple point of `span` at which the function may be undefined, but not all around. So
    /// it seems to be where a condition only just keeps it from a singularity.
    fn singular_point(&mut self, span: Interval) -> Option<Coefficient> {
        const AROUND: f64 = 1e-9;
        let is_singular = |point: &Coefficient| {
            let around = point.range + Interval::new(-AROUND, AROUND);
            self.on_spans.inputs_mut()[0] = Batch::from_fn(|lane| [point.range, around][lane % 2]);
            self.on_spans.compute(0..1);
            let [at, beside] = [0, 1].map(|lane| self.on_spans.regularity(1).lane(lane));
            let is_guarded = self.graph.has_jumps() && at == Regularity::Continuous;
            (at < Regularity::Defined || is_guarded && beside < Regularity::Defined)
                && !self.on_spans.output(0).lane(1).is_empty()
        };
        let known = &self.singular_points;
        let is_new = |point: &Coefficient| !known.iter().any(|other| other.overlaps(point.range));
        let has_room = known.len() < MAX_SINGULAR_POINTS;
        has_room.then(|| simple_points(span).filter(is_new).find(is_singular)).flatten()
    }

    /// Keeps the spans between `points` that need no further cut, and returns the others.
    fn examine(&mut self, points: &[f64]) -> Vec<Open> {
        Stop::poll(8 * self.on_spans.tape().slot_count());
        let count = points.len() - 1;
        let spans =
            Batch::from_fn(|lane| Interval::new(points[lane % count], points[lane % count + 1]));
        let middles = Batch::point(spans.mid());
        self.on_spans.run(&[spans]);
        self.at_middles.run(&[middles]);
        let regularity = self.on_spans.regularity(1);
        // The mean value form of each derivative tightens the one before it.
        let mut tight = [0, 1, 2, 3].map(|order| *self.on_spans.output(order));
        for order in (0..3).rev() {
            let needed = if order == 0 { Regularity::Lipschitz } else { Regularity::Smooth };
            let centred = *self.at_middles.output(order) + tight[order + 1] * (spans - middles);
            let valid = regularity.at_least(needed) & !centred.empty_lanes();
            tight[order] = tight[order].meet(&centred).select(valid, &tight[order]);
        }
        let lipschitz = regularity.at_least(Regularity::Lipschitz);
        let (rising, falling) = (tight[1].at_least(0.0), tight[1].at_most(0.0));
        let mut open = Vec::new();
        for lane in 0..count {
            let (span, value) = (spans.lane(lane), tight[0].lane(lane));
            let noise = self.at_middles.output(0).lane(lane).width();
            if (lipschitz & (rising | falling)) >> lane & 1 == 1 {
                let rises = rising >> lane & 1 == 1;
                self.push(span, value, Shape::Monotone { rises, knots: Vec::new() });
            } else if value.is_empty() || (value.is_bounded() && value.width() <= ROUNDING * noise)
            {
                self.push(span, value, Shape::Unknown);
            } else {
                let is_defined = regularity.lane(lane) >= Regularity::Defined;
                open.push(Open { piece: Piece { span, value, shape: Shape::Unknown }, is_defined });
            }
        }
        open
    }

    /// Sorts the pieces, joins neighbours that run the same way, and gives those their knots.
    fn finish(mut self) -> Vec<Piece> {
        let ends = |piece: &Piece| [piece.span.lo() + 0.0, piece.span.hi() + 0.0];
        self.pieces.sort_by(|a, b| ends(a).partial_cmp(&ends(b)).expect("no span is empty"));
        let direction = |piece: &Piece| match piece.shape {
            Shape::Monotone { rises, .. } => Some(rises),
            _ => None,
        };
        self.pieces.dedup_by(|later, earlier| {
            let joins = direction(later).is_some() && direction(later) == direction(earlier);
            if joins {
                earlier.span = earlier.span.hull(later.span);
                earlier.value = earlier.value.hull(later.value);
            }
            joins
        });
        debug_assert!(self.pieces.windows(2).all(|two| two[0].span.hi() == two[1].span.lo()));
        let runs = self.pieces.iter().filter_map(direction).count();
        for Piece { span, value, shape } in &mut self.pieces {
            let Shape::Monotone { knots, .. } = shape else { continue };
            for points in spread(*span, (KNOTS / runs).max(LANES) - 1).chunks(LANES) {
                Stop::poll(self.on_spans.tape().slot_count());
                let point = |lane: usize| Interval::point(points[lane % points.len()]);
                self.on_spans.inputs_mut()[0] = Batch::from_fn(point);
                self.on_spans.compute(0..1);
                let values = self.on_spans.output(0);
                knots.extend((0..points.len()).map(|lane| (points[lane], values.lane(lane))));
            }
            *value = value.intersect(knots[0].1.hull(knots[knots.len() - 1].1));
        }
        self.pieces
    }
}

/// The ends of a bounded span, and increasing points between them that cut it in at most `parts`.
fn spread(span: Interval, parts: usize) -> Vec<f64> {
    let (lo, hi) = (span.lo(), span.hi());
    let (near, far) = (span.mig(), span.mag());
    let point = |k: usize| match near > 0.0 && far > MANY_ORDERS * near {
        // The bits of a number are nearly its logarithm, and the same on every machine.
        true => {
            let steps = if lo > 0.0 { k } else { parts - k } as u64;
            let step = (far.to_bits() - near.to_bits()) / parts as u64;
            f64::from_bits(near.to_bits() + step * steps).copysign(lo)
        }
        false => lo + (hi / parts as f64 - lo / parts as f64) * k as f64,
    };
    let mut points: Vec<f64> = match near == 0.0 && far > FAR && parts == LANES {
        true => vec![-1.0, 1.0],
        false => (1..parts).map(point).collect(),
    };
    points.retain(|&x| lo < x && x < hi);
    points.dedup();
    [&[lo], &points[..], &[hi]].concat()
}
