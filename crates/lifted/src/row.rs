//! A linear row whose coefficients are known to within intervals.

use infimum_interval::{Enclosure, Interval};

/// An index into the variables, and then the terms.
pub(crate) type Column = u32;

/// A narrowing by less than this share of a side is not worth interval arithmetic.
const LEAST_NARROWING: f64 = 1e-3;

/// At each point that it is valid for, some coefficients in these intervals give a sum in `range`.
/// No column occurs twice.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Row {
    pub entries: Vec<(Column, Interval)>,
    pub range: Interval,
}

impl Default for Row {
    fn default() -> Self {
        Self { entries: Vec::new(), range: Interval::ENTIRE }
    }
}

/// A number in a bounded interval, for guessing.
#[inline]
pub(crate) fn centre(x: Interval) -> f64 {
    0.5 * x.lo() + 0.5 * x.hi()
}

/// All reals from `lower` up.
pub(crate) fn at_least(lower: f64) -> Interval {
    Interval::new(if lower < f64::INFINITY { lower } else { f64::NEG_INFINITY }, f64::INFINITY)
}

/// All reals up to `upper`.
pub(crate) fn at_most(upper: f64) -> Interval {
    -at_least(-upper)
}

impl Row {
    /// Adds up the entries of equal columns, and leaves out zeros.
    pub fn collected(mut entries: Vec<(Column, Interval)>, range: Interval) -> Self {
        entries.sort_by_key(|&(column, _)| column);
        entries.dedup_by(|next, kept| {
            let is_same = next.0 == kept.0;
            kept.1 += if is_same { next.1 } else { Interval::ZERO };
            is_same
        });
        entries.retain(|&(_, coefficient)| coefficient != Interval::ZERO);
        Self { entries, range }
    }

    /// Encloses the sum on a box.
    pub fn activity(&self, bounds: &[Interval]) -> Interval {
        self.entries.iter().map(|&(column, a)| a * bounds[column as usize]).sum()
    }

    /// About the sum at a point.
    pub fn value(&self, point: &[f64]) -> f64 {
        self.entries.iter().map(|&(column, a)| centre(a) * point[column as usize]).sum()
    }

    /// About how far a point is outside the range; negative inside.
    pub fn excess(&self, point: &[f64]) -> f64 {
        let value = self.value(point);
        (self.range.lo() - value).max(value - self.range.hi())
    }

    pub fn is_finite(&self) -> bool {
        self.entries.iter().all(|(_, a)| a.is_bounded()) && !self.range.is_empty()
    }

    pub fn bytes(&self) -> usize {
        size_of::<Self>() + self.entries.len() * size_of::<(Column, Interval)>()
    }

    /// Lists narrower sides that hold all points of the box that meet the row, and returns false
    /// if there are none. Floating point only picks what is worth computing.
    pub fn narrow(&self, bounds: &[Interval], found: &mut Vec<(Column, Interval)>) -> bool {
        // For the least and the greatest sum: the finite terms, and how many are not.
        let (mut sums, mut missing, mut widest) = ([0.0; 2], [0; 2], 0.0);
        for &(column, a) in &self.entries {
            let (a, side) = (centre(a), bounds[column as usize]);
            let (p, q) = (a * side.lo(), a * side.hi());
            let ends = if a > 0.0 { [p, -q] } else { [q, -p] };
            for (k, end) in ends.into_iter().enumerate() {
                sums[k] += if end.is_finite() { end } else { 0.0 };
                missing[k] += usize::from(!end.is_finite());
            }
            widest = if -ends[1] - ends[0] > widest { -ends[1] - ends[0] } else { widest };
        }
        let limits = [self.range.hi(), -self.range.lo()];
        (0..2).all(|k| {
            let slack = limits[k] - sums[k];
            let is_idle =
                missing[k] > 1 || (missing[k] == 0 && slack >= (1.0 - LEAST_NARROWING) * widest);
            is_idle
                || limits[k] == f64::INFINITY
                || self.narrow_by(k == 1, limits[k], bounds, found)
        })
    }

    /// Narrows by `sum ≤ limit`, or by `-sum ≤ limit` if `negated`.
    fn narrow_by(
        &self,
        negated: bool,
        limit: f64,
        bounds: &[Interval],
        found: &mut Vec<(Column, Interval)>,
    ) -> bool {
        let signed = |a: Interval| if negated { -a } else { a };
        let (mut slack, mut unbounded) = (Interval::point(limit), None);
        for &(column, a) in &self.entries {
            match (signed(a) * bounds[column as usize]).lo() {
                f64::NEG_INFINITY if unbounded.is_some() => return true,
                f64::NEG_INFINITY => unbounded = Some((column, a)),
                least => slack -= Interval::point(least),
            }
        }
        let slack = slack.hi();
        let mut allow = |column: Column, a: Interval, most: f64| {
            found.push((column, bounds[column as usize].solve_product(&signed(a), &at_most(most))));
        };
        if let Some((column, a)) = unbounded {
            allow(column, a, slack);
            return true;
        }
        for &(column, a) in self.entries.iter().filter(|_| (0.0..f64::INFINITY).contains(&slack)) {
            let side = bounds[column as usize];
            if slack < (1.0 - LEAST_NARROWING) * centre(a).abs() * (side.hi() - side.lo()) {
                allow(
                    column,
                    a,
                    (Interval::point((signed(a) * side).lo()) + Interval::point(slack)).hi(),
                );
            }
        }
        slack >= 0.0
    }
}
