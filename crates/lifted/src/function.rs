//! Functions of one argument, and lines that lie below them.

use crate::row::centre;
use infimum_autodiff::unary_derivative;
use infimum_interval::{Binary, Enclosure, Interval, Number, Regularity, Unary};

/// A function that is neither convex nor concave is bounded on this many pieces.
const PIECES: usize = 16;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Function {
    Unary(Unary),
    /// The real power with an exponent in this interval.
    Power(Interval),
    /// `z ln z`, and 0 at 0.
    Entropy,
}

/// Says that `sign * f(z) ≥ slope * z + intercept`, for one slope in the interval.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Line {
    pub slope: Interval,
    pub intercept: f64,
}

impl Function {
    /// Encloses the values at the points of `z` where it is defined.
    pub fn value(self, z: Interval) -> Interval {
        match self {
            Self::Unary(op) => z.unary(op),
            Self::Power(exponent) => z.binary(Binary::Pow, &exponent),
            Self::Entropy => entropy(z.intersect(Interval::NONNEGATIVE)),
        }
    }

    /// About the value at `z`.
    pub fn guess(self, z: f64) -> f64 {
        match self {
            Self::Unary(op) => z.unary(op),
            Self::Power(exponent) => z.binary(Binary::Pow, &centre(exponent)),
            Self::Entropy if z <= 0.0 => 0.0,
            Self::Entropy => z * z.unary(Unary::Ln),
        }
    }

    /// Encloses the points of `z` where it is defined and has a value in `value`.
    pub fn contract(self, z: Interval, value: Interval) -> Interval {
        match self {
            Self::Unary(op) => op.contract(&z, &value),
            Self::Power(exponent) => Binary::Pow.contract(&z, &exponent, &value).0,
            Self::Entropy => z.intersect(Interval::NONNEGATIVE),
        }
    }

    /// Encloses the values and the slopes on `z`, if it is proved Lipschitz around all of it.
    fn value_and_slope(self, z: Interval) -> Option<[Interval; 2]> {
        let value = self.value(z);
        let slope = match self {
            Self::Unary(op) if op.regularity(&z, &value).lane(0) < Regularity::Lipschitz => {
                return None;
            }
            Self::Unary(op) => unary_derivative(op, &z, &value).unwrap_or(Interval::ZERO),
            _ if z.lo() <= 0.0 => return None,
            Self::Power(exponent) if z.is_point() => exponent * value / z,
            Self::Power(exponent) => exponent * z.binary(Binary::Pow, &(exponent - 1.0)),
            Self::Entropy => z.ln() + 1.0,
        };
        (value.is_bounded() && slope.is_bounded()).then_some([value, slope])
    }

    /// 1 if the points of `z` where it is defined form an interval on which it is convex, and -1
    /// if it is concave there.
    pub fn curvature(self, z: Interval) -> Option<f64> {
        use Unary::*;
        let sign = |x: Interval| (x.lo() >= 0.0).then_some(1.0).or((x.hi() <= 0.0).then_some(-1.0));
        match self {
            Self::Entropy | Self::Unary(Neg | Sqr | Exp | Cosh | Abs) => Some(1.0),
            Self::Power(exponent) if exponent.hi() < 0.0 || exponent.lo() >= 1.0 => Some(1.0),
            Self::Power(exponent) => (exponent.lo() > 0.0 && exponent.hi() <= 1.0).then_some(-1.0),
            Self::Unary(Sqrt | Ln | Acosh) => Some(-1.0),
            Self::Unary(Powi(n)) if n % 2 == 0 && n >= 0 => Some(1.0),
            Self::Unary(Powi(n)) if n % 2 == 0 => sign(z).map(f64::abs),
            Self::Unary(Powi(_) | Recip | Asin | Sinh | Atanh) => sign(z),
            Self::Unary(Acos | Atan | Tanh | Asinh) => sign(-z),
            Self::Unary(Sin | Cos) => sign(-self.value(z)),
            Self::Unary(Tan) => {
                Some(self.value(z)).filter(|value| value.is_bounded()).and_then(sign)
            }
            Self::Unary(Sign | Floor | Ceil | AbsSlope) => None,
            Self::Unary(Special(function)) => sign(function.derivatives_on(z)?[1]),
        }
    }

    /// The tangent at `at`. Conditions: `sign * f` is convex on an interval that holds `at`, where
    /// the line is then valid.
    pub fn tangent(self, sign: f64, at: f64) -> Option<Line> {
        let z = Interval::point(at);
        let [value, slope] = self.value_and_slope(z).filter(|_| at.is_finite())?.map(|x| x * sign);
        // At a kink every slope in the enclosure is a subgradient, and elsewhere one is.
        let slope =
            if self == Self::Unary(Unary::Abs) { Interval::point(centre(slope)) } else { slope };
        Line::new(slope, value - slope * z)
    }

    /// The line through the values at two points. It lies below `sign * f` between them if that is
    /// concave, and outside them if it is convex.
    pub fn chord(self, sign: f64, [a, b]: [Interval; 2]) -> Option<Line> {
        let [at_a, at_b] = [a, b].map(|z| self.value(z) * sign);
        let slope = (at_b - at_a) / (b - a);
        Line::new(slope, at_a - slope * a)
    }

    /// A line below `sign * f` on `z`. Condition: that is concave on `z`.
    pub fn secant(self, sign: f64, z: Interval) -> Option<Line> {
        let ends = [z.lo(), z.hi()].map(Interval::point);
        let values = ends.map(|end| self.value(end) * sign);
        values.iter().all(|value| value.is_bounded()).then_some(())?;
        let slope = Interval::point((centre(values[1]) - centre(values[0])) / (z.hi() - z.lo()));
        Line::new(slope, (values[0] - slope * ends[0]).hull(values[1] - slope * ends[1]))
    }

    /// A line below `sign * f` on `z` that is high at `at`, whatever the curvature.
    pub fn support(self, sign: f64, z: Interval, at: f64) -> Option<Line> {
        let step = Some(z.width() / PIECES as f64).filter(|step| step.is_normal())?;
        let knots: [f64; PIECES + 1] = std::array::from_fn(|k| {
            if k == PIECES { z.hi() } else { (z.lo() + k as f64 * step).min(z.hi()) }
        });
        let values = knots.map(|knot| sign * self.guess(knot));
        // The edge of the lower convex hull that spans the point is the lowest chord there.
        let split = knots.partition_point(|&knot| knot <= at).clamp(1, PIECES);
        let chord = |(i, j): (usize, usize)| {
            let slope = (values[j] - values[i]) / (knots[j] - knots[i]);
            (values[i] + slope * (at - knots[i]), slope)
        };
        let pairs = (0..split).flat_map(|i| (split..=PIECES).map(move |j| (i, j)));
        let slope = Interval::point(pairs.map(chord).min_by(|a, b| a.0.total_cmp(&b.0))?.1);
        let rest = |x: f64| self.value(Interval::point(x)) * sign - slope * x;
        let mut lowest = Interval::EMPTY;
        for ends in knots.windows(2) {
            let piece = Interval::new(ends[0], ends[1]);
            let tilt = self.value_and_slope(piece)?[1] * sign - slope;
            let from = if tilt.lo() >= 0.0 {
                ends[0]
            } else if tilt.hi() <= 0.0 {
                ends[1]
            } else {
                piece.mid()
            };
            lowest = lowest.hull(rest(from) + tilt * (piece - from));
        }
        Line::new(slope, lowest)
    }
}

impl Line {
    fn new(slope: Interval, intercept: Interval) -> Option<Self> {
        (slope.is_bounded() && intercept.is_bounded())
            .then(|| Self { slope, intercept: intercept.lo() })
    }
}

/// `z ln z` falls to `-1/e` at `1/e`, and then rises.
fn entropy(z: Interval) -> Interval {
    if z.is_empty() {
        return z;
    }
    let at = |x: f64| match x {
        0.0 => Interval::ZERO,
        f64::INFINITY => Interval::point(f64::MAX).and_above(),
        _ => Interval::point(x).ln() * x,
    };
    let ends = if z.is_point() { at(z.lo()) } else { at(z.lo()).hull(at(z.hi())) };
    let lowest = Interval::new(0.367_879_441_171_442_2, 0.367_879_441_171_442_4);
    if z.overlaps(lowest) { ends.hull(-lowest) } else { ends }
}
