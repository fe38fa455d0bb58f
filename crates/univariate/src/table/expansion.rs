//! A function's series on one side of a singular point, or toward infinity.

use crate::series::{Coefficient, Fraction, Monomial, Series};
use infimum_expr::{Graph, NodeId};
use infimum_interval::{Interval, Number};

/// The series is tried from these values of its parameter on, until it is accurate.
const STARTS: [f64; 5] = [4.0, 16.0, 256.0, 65_536.0, 4_294_967_296.0];
/// Where the function grows without bound, plain intervals work closer to the singular point. They
/// are faster and can be inverted, so the series starts no sooner than these.
const START_AT_POLE: f64 = 256.0;
const START_TOWARD_INFINITY: f64 = 16.0;
/// An accurate enclosure is this narrow for its size, which is well within the usual tolerances.
const RELATIVE_ACCURACY: f64 = 1e-9;
const ABSOLUTE_ACCURACY: f64 = 1e-11;

/// The function at `x = point + side / t`, or with no point at `x = side t`, for `t ≥ from`.
#[derive(Clone, Debug)]
pub(crate) struct Expansion {
    point: Option<Coefficient>,
    side: f64,
    from: f64,
    series: Series,
}

impl Expansion {
    /// The farthest-reaching series of `root` that is accurate, or else the last that was tried.
    /// `side` is 1 or -1.
    pub fn new(graph: &Graph, root: NodeId, point: Option<Coefficient>, side: f64) -> Self {
        let starting = |from: f64| {
            let sign = Interval::point(side).into();
            let terms = match point {
                Some(point) => vec![(Monomial::ONE, point), (Monomial::PARAMETER.recip(), sign)],
                None => vec![(Monomial::PARAMETER, sign)],
            };
            Self { point, side, from, series: evaluate(graph, root, &Series::new(terms, from)) }
        };
        let mut expansion = starting(STARTS[0]);
        let least_start = if point.is_some() { START_AT_POLE } else { START_TOWARD_INFINITY };
        for from in STARTS.into_iter().skip(1) {
            let is_pole = || !expansion.series.range().is_bounded();
            if !expansion.is_accurate() {
                expansion = starting(from);
            } else if from <= least_start && is_pole() {
                expansion.from = from;
            }
        }
        expansion
    }

    pub fn is_accurate(&self) -> bool {
        let value = self.series.range_on(Interval::point(self.from));
        value.is_empty() || value.width() <= RELATIVE_ACCURACY * value.mig() + ABSOLUTE_ACCURACY
    }

    /// The end of the arguments for which the series holds that is away from the singularity.
    pub fn reach(&self) -> f64 {
        match self.point {
            Some(point) => {
                let end = point.range + self.side / Interval::point(self.from);
                if self.side > 0.0 { end.lo() } else { end.hi() }
            }
            None => self.side * self.from,
        }
    }

    /// Encloses the function on the part of `x` for which the series holds.
    pub fn range(&self, x: Interval) -> Interval {
        self.series.range_on(match self.point {
            Some(point) => ((x - point.range) * self.side).intersect(Interval::NONNEGATIVE).recip(),
            None => x * self.side,
        })
    }
}

/// Encloses `root` at a point that need not be a binary64 number.
pub(crate) fn value_at(graph: &Graph, root: NodeId, point: Coefficient) -> Interval {
    evaluate(graph, root, &Series::number(point)).range()
}

/// A simple fraction in `span`, and a simple multiple of π. Formulas are singular at such points far
/// more often than at others.
pub(crate) fn simple_points(span: Interval) -> impl Iterator<Item = Coefficient> {
    // Each unit, and the greatest denominator of its multiples.
    let units = [(Coefficient::whole(1), 1e6), (Coefficient::pi(), 12.0)];
    units.into_iter().filter_map(move |(unit, greatest)| {
        let middle = if span.contains(0.0) { 0.0 } else { span.mid() / unit.range.mid() };
        let fractions = infimum_interval::convergents(middle)
            .take_while(|&[above, below]| below <= greatest && above.abs() < 1e15)
            .map(|[above, below]| Fraction::new(above as i64, below as i64));
        let mut points = fractions.filter_map(Coefficient::fraction).map(|scale| scale * unit);
        points.find(|point| point.range.is_subset(span))
    })
}

fn evaluate(graph: &Graph, root: NodeId, x: &Series) -> Series {
    let constant = |constant: &_| Series::number(Coefficient::of(constant));
    graph.evaluate(&[root], |_| x.clone(), constant).swap_remove(0)
}
