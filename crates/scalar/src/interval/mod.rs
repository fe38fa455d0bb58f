//! The scalar interval type: its ends and set operations, on one of two back ends.

#[cfg(any(test, not(inari)))]
mod portable;

#[cfg(inari)]
use inari as backend;
#[cfg(not(inari))]
use portable as backend;
use std::f64::consts::{FRAC_PI_2, PI};

macro_rules! constant {
    ($lo:expr, $hi:expr) => {{
        #[cfg(inari)]
        let ends = inari::const_interval!($lo, $hi);
        #[cfg(not(inari))]
        let ends = portable::between($lo, $hi);
        Interval(ends)
    }};
}

/// A closed set of reals between two binary64 ends. It may be empty or unbounded.
///
/// Arithmetic comes from [`Number`](crate::Number) and the usual operators. `+ - * /` and the square root are
/// the tightest possible; other functions may be wider by one unit in the last place at each end,
/// and a whole power by a few for each multiplication.
#[derive(Clone, Copy, PartialEq)]
pub struct Interval(pub(crate) backend::Interval);

impl Interval {
    /// The empty set.
    pub const EMPTY: Self = Self(backend::Interval::EMPTY);
    /// All reals.
    pub const ENTIRE: Self = Self(backend::Interval::ENTIRE);
    /// `[0, ∞)`.
    pub const NONNEGATIVE: Self = constant!(0.0, f64::INFINITY);
    /// The point 0.
    pub const ZERO: Self = constant!(0.0, 0.0);
    /// The point 1.
    pub const ONE: Self = constant!(1.0, 1.0);
    /// The tightest enclosure of π.
    pub const PI: Self = constant!(PI, PI.next_up());
    /// The tightest enclosure of π/2.
    pub const FRAC_PI_2: Self = constant!(FRAC_PI_2, FRAC_PI_2.next_up());

    /// The reals from `lo` to `hi`. There are none if `lo > hi` or an end is NaN.
    #[inline]
    pub fn new(lo: f64, hi: f64) -> Self {
        backend::Interval::try_from((lo, hi)).map_or(Self::EMPTY, Self)
    }

    /// The single number `x`; empty if `x` is not finite.
    #[inline]
    pub fn point(x: f64) -> Self {
        Self::new(x, x)
    }

    /// The lower end; `+∞` if empty.
    #[inline]
    pub fn lo(self) -> f64 {
        // A back end may give -0.
        self.0.inf() + 0.0
    }

    /// The upper end; `-∞` if empty.
    #[inline]
    pub fn hi(self) -> f64 {
        self.0.sup()
    }

    /// A member near the middle: 0 for all reals, `±f64::MAX` for a half-line, NaN if empty.
    #[inline]
    pub fn mid(self) -> f64 {
        self.0.mid()
    }

    /// `hi - lo`, rounded up; NaN if empty.
    #[inline]
    pub fn width(self) -> f64 {
        self.0.wid()
    }

    /// A radius around [`mid`](Self::mid) that covers the interval; NaN if empty.
    #[inline]
    pub fn rad(self) -> f64 {
        self.0.rad() + 0.0
    }

    /// The greatest absolute value; NaN if empty.
    #[inline]
    pub fn mag(self) -> f64 {
        self.0.mag()
    }

    /// The least absolute value; NaN if empty.
    #[inline]
    pub fn mig(self) -> f64 {
        self.0.mig()
    }

    /// Whether there is no member.
    #[inline]
    pub fn is_empty(self) -> bool {
        self.0.is_empty()
    }

    /// Whether there is exactly one member.
    #[inline]
    pub fn is_point(self) -> bool {
        self.0.is_singleton()
    }

    /// Whether it is not empty and both ends are finite.
    #[inline]
    pub fn is_bounded(self) -> bool {
        self.0.is_common_interval()
    }

    /// Whether `x` is a member. Infinities never are.
    #[inline]
    pub fn contains(self, x: f64) -> bool {
        self.0.contains(x)
    }

    /// Whether every member is in `other`.
    #[inline]
    pub fn is_subset(self, other: Self) -> bool {
        self.0.subset(other.0)
    }

    /// Whether every member is in the interior of `other`.
    #[inline]
    pub fn is_interior(self, other: Self) -> bool {
        self.0.interior(other.0)
    }

    /// Whether the two share a member.
    #[inline]
    pub fn overlaps(self, other: Self) -> bool {
        !self.0.disjoint(other.0)
    }

    /// The members of both.
    #[inline]
    pub fn intersect(self, other: Self) -> Self {
        Self(self.0.intersection(other.0))
    }

    /// The least interval that contains both.
    #[inline]
    pub fn hull(self, other: Self) -> Self {
        Self(self.0.convex_hull(other.0))
    }

    /// Two-piece division: `{x : b x = a for some a in self, b in divisor}`, lower piece first.
    /// The second piece is empty unless the divisor has both signs and `self` excludes 0.
    #[inline]
    pub fn div_pair(self, divisor: Self) -> [Self; 2] {
        divisor.0.mul_rev_to_pair(self.0).map(Self)
    }

    /// A number strictly inside at which to cut, if there is one.
    ///
    /// This is the midpoint, except on a half-line, whose finite end is squared so that a few
    /// cuts reach any scale.
    pub fn cut_point(self) -> Option<f64> {
        let (lo, hi) = (self.lo(), self.hi());
        let beyond = |end: f64| match end {
            ..0.0 => 0.0,
            _ => f64::min(f64::max(end * end, 2.0 * end + 1.0), f64::MAX),
        };
        let cut = match (lo.is_finite(), hi.is_finite()) {
            (true, false) => beyond(lo),
            (false, true) => -beyond(-hi),
            _ => self.mid(),
        };
        (lo < cut && cut < hi).then_some(cut)
    }

    /// The parts up to and from `cut`.
    #[inline]
    pub fn split_at(self, cut: f64) -> [Self; 2] {
        let (lo, hi) = (self.lo(), self.hi());
        [Self::new(lo, f64::min(cut, hi)), Self::new(f64::max(cut, lo), hi)]
    }
}

impl From<f64> for Interval {
    fn from(x: f64) -> Self {
        Self::point(x)
    }
}

#[cfg(inari)]
impl From<inari::Interval> for Interval {
    fn from(x: inari::Interval) -> Self {
        Self(x)
    }
}

#[cfg(inari)]
impl From<Interval> for inari::Interval {
    fn from(x: Interval) -> Self {
        x.0
    }
}

impl std::fmt::Debug for Interval {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self.is_empty() {
            true => f.write_str("[empty]"),
            false => write!(f, "[{:?}, {:?}]", self.lo(), self.hi()),
        }
    }
}
