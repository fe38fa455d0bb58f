//! What is proved of one formula, and how sums and functions of one argument pass it on.
//!
//! These are the rules of disciplined convex programming (Grant, Boyd and Ye 2006), with signs and
//! monotonicity from interval ranges, and with logarithmic convexity.

use infimum_interval::{Binary, Interval, Number, Regularity, Unary};

/// Stands for the `degree` of a formula all of whose roots are convex.
const ANY_DEGREE: f64 = 1e6;

/// Facts about a formula `f` on its *domain*, the points of the box where it has a value. Each
/// kind of convexity includes that this domain is a convex set.
#[derive(Clone, Copy, Debug)]
pub(super) struct Shape {
    pub range: Interval,
    pub convex: bool,
    pub concave: bool,
    /// `f` is a linear combination of variables and a constant.
    pub affine: bool,
    /// `f` is never 0, `range` has one sign, and `ln |f|` is convex.
    pub log_convex: bool,
    /// `range` has one sign, and `ln |f|` is concave, with the value -∞ where `f` is 0.
    pub log_concave: bool,
    /// If at least 1: `range` has one sign, and `|f|^(1/degree)` is convex.
    pub degree: f64,
    /// `f` is smooth around the whole box.
    pub smooth: bool,
}

impl Shape {
    pub fn unknown(range: Interval) -> Self {
        Self {
            range,
            convex: false,
            concave: false,
            affine: false,
            log_convex: false,
            log_concave: false,
            degree: 0.0,
            smooth: false,
        }
    }

    pub fn variable(range: Interval) -> Self {
        Self { convex: true, concave: true, affine: true, smooth: true, ..Self::unknown(range) }
            .completed()
    }

    pub fn constant(value: Interval) -> Self {
        let degree = if value.lo() >= 0.0 || value.hi() <= 0.0 { ANY_DEGREE } else { 0.0 };
        Self { log_convex: !value.contains(0.0), degree, ..Self::variable(value) }
    }

    /// Whether `f` times every number in `weight` is convex.
    pub fn is_convex_times(&self, weight: Interval) -> bool {
        (self.convex || weight.hi() <= 0.0 && self.concave)
            && (self.concave || weight.lo() >= 0.0 && self.convex)
    }

    /// The shape of `|f|`, if `f` has one sign.
    pub fn magnitude(self) -> Option<Self> {
        match self.range {
            range if range.lo() >= 0.0 => Some(self),
            range if range.hi() <= 0.0 => Some(self.negated()),
            _ => None,
        }
    }

    pub fn negated(self) -> Self {
        Self { range: -self.range, convex: self.concave, concave: self.convex, ..self }
    }

    /// Adds the facts that follow from the others.
    pub fn completed(self) -> Self {
        let Some(mut own) = self.magnitude() else {
            return Self { log_convex: false, log_concave: false, degree: 0.0, ..self };
        };
        own.degree = if own.log_convex { ANY_DEGREE } else { own.degree };
        own.convex |= own.degree >= 1.0;
        own.degree = if own.convex { own.degree.max(1.0) } else { 0.0 };
        own.log_concave |= own.concave;
        if self.range.lo() >= 0.0 { own } else { own.negated() }
    }

    /// `f` times a constant.
    pub fn scaled(self, factor: Interval) -> Self {
        Self {
            range: self.range * factor,
            convex: self.is_convex_times(factor),
            concave: self.is_convex_times(-factor),
            log_convex: self.log_convex && !factor.contains(0.0),
            ..self
        }
    }

    pub fn plus(self, other: Self) -> Self {
        let same_sign = self.range.lo().min(other.range.lo()) >= 0.0
            || self.range.hi().max(other.range.hi()) <= 0.0;
        Self {
            convex: self.convex && other.convex,
            concave: self.concave && other.concave,
            affine: self.affine && other.affine,
            log_convex: same_sign && self.log_convex && other.log_convex,
            // A p-norm of convex functions that are not negative is convex.
            degree: if same_sign { self.degree.min(other.degree) } else { 0.0 },
            ..Self::unknown(self.range + other.range)
        }
    }

    pub fn times(self, other: Self) -> Self {
        Self {
            log_convex: self.log_convex && other.log_convex,
            log_concave: self.log_concave && other.log_concave,
            ..Self::unknown(self.range * other.range)
        }
    }

    pub fn max(self, other: Self) -> Self {
        let (low, high) =
            (self.range.lo().min(other.range.lo()), self.range.hi().max(other.range.hi()));
        Self {
            convex: self.convex && other.convex,
            log_convex: low >= 0.0 && self.log_convex && other.log_convex,
            log_concave: high <= 0.0 && self.log_concave && other.log_concave,
            degree: if low >= 0.0 { self.degree.min(other.degree) } else { 0.0 },
            ..Self::unknown(self.range.binary(Binary::Max, &other.range))
        }
    }

    pub fn unary(self, op: Unary) -> Self {
        let mut result = self.through(Curve::of(op, self.range), self.range.unary(op));
        let is_positive = self.range.lo() >= 0.0;
        match op {
            Unary::Neg => result = self.negated(),
            Unary::Abs => {
                result = self.magnitude().map_or(result, |own| Self { affine: false, ..own })
            }
            Unary::Exp => (result.log_convex, result.log_concave) = (self.convex, self.concave),
            Unary::Cosh => result.log_convex = result.convex,
            Unary::Ln if is_positive => {
                (result.convex, result.concave) = (self.log_convex, self.log_concave);
            }
            Unary::Sqr => result.take_power(self, Interval::point(2.0)),
            Unary::Recip => result.take_power(self, -Interval::ONE),
            Unary::Powi(n) => result.take_power(self, Interval::point(n.into())),
            Unary::Sqrt if is_positive => result.take_power(self, Interval::point(0.5)),
            _ => {}
        }
        result
    }

    /// The real power with a constant exponent.
    pub fn power(self, exponent: Interval) -> Self {
        let is_positive = self.range.lo() >= 0.0;
        let curve = match (exponent.lo(), exponent.hi()) {
            // The points where a convex base is not negative need not form a convex set.
            (1.0.., _) => Curve { convex: true, rises: is_positive, ..Curve::NONE },
            (lo, ..=1.0) if lo > 0.0 => Curve { concave: true, rises: true, ..Curve::NONE },
            (_, ..0.0) => Curve { convex: true, falls: true, ..Curve::NONE },
            _ => Curve::NONE,
        };
        let mut result = self.through(curve, self.range.binary(Binary::Pow, &exponent));
        if is_positive {
            result.take_power(self, exponent);
        }
        result
    }

    /// Adds what follows from `|f| = |base|^exponent`.
    fn take_power(&mut self, base: Self, exponent: Interval) {
        if exponent.lo() > 0.0 {
            (self.log_convex, self.log_concave) = (base.log_convex, base.log_concave);
            // Only an even power of a base that changes sign has one sign itself.
            let is_affine = base.convex && base.concave;
            let degree = base.degree.max(f64::from(is_affine));
            self.degree = (Interval::point(degree) * exponent).lo().min(ANY_DEGREE);
        } else if exponent.hi() < 0.0 {
            (self.log_convex, self.log_concave) = (base.log_concave, base.log_convex);
        }
    }

    /// `h(f)` is convex if `h` is convex on the range of `f`, and either `f` is affine, or `h` rises
    /// there and `f` is convex, or `h` falls there and `f` is concave.
    fn through(self, curve: Curve, range: Interval) -> Self {
        let keeps = |convex: bool, concave: bool| {
            let is_affine = convex && concave;
            is_affine || curve.rises && convex || curve.falls && concave
        };
        Self {
            convex: curve.convex && keeps(self.convex, self.concave),
            concave: curve.concave && keeps(self.concave, self.convex),
            ..Self::unknown(range)
        }
    }
}

/// A function of one number, on the part of a range where it is defined, which is an interval.
///
/// If it is convex and monotone, it is undefined only past its high end, and if concave, past its low
/// end. So an argument that [`Shape::through`] accepts keeps the domain convex.
#[derive(Clone, Copy)]
struct Curve {
    convex: bool,
    concave: bool,
    rises: bool,
    falls: bool,
}

impl Curve {
    const NONE: Self = Self { convex: false, concave: false, rises: false, falls: false };

    fn of(op: Unary, x: Interval) -> Self {
        use Unary::*;
        let (right, left) = (x.lo() >= 0.0, x.hi() <= 0.0);
        let is_defined = || op.regularity(&x, &x.unary(op)).lane(0) >= Regularity::Continuous;
        let is_even = matches!(op, Powi(n) if n % 2 == 0);
        let signs = |x: Interval| [x.lo() >= 0.0, x.hi() <= 0.0];
        let ([convex, concave], [rises, falls]) = match op {
            Exp => ([true, false], [true, false]),
            Ln | Sqrt | Acosh => ([false, true], [true, false]),
            Sqr | Abs | Cosh => ([true, false], [right, left]),
            Powi(1..) if is_even => ([true, false], [right, left]),
            Powi(1..) | Sinh => ([right, left], [true, false]),
            Recip | Powi(..=-1) if right => ([true, false], [false, true]),
            Recip | Powi(..=-1) if left => ([is_even, !is_even], [is_even, !is_even]),
            Atan | Tanh | Asinh => ([left, right], [true, false]),
            Asin | Atanh if is_defined() => ([right, left], [true, false]),
            Acos if is_defined() => ([left, right], [false, true]),
            Tan if is_defined() => (signs(x.tan()), [true, false]),
            Sin => (signs(-x.sin()), signs(x.cos())),
            Cos => (signs(-x.cos()), signs(-x.sin())),
            // Each tends to infinity at an edge of its domain, upward if it is convex there.
            Special(function) => match function.derivatives_on(x) {
                Some([slope, curvature]) => (signs(curvature), signs(slope)),
                None => return Self::NONE,
            },
            _ => return Self::NONE,
        };
        Self { convex, concave, rises, falls }
    }
}
