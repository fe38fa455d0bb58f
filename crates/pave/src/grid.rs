//! How fine a paving is to be, and where a box is cut.

use crate::kind::Kind;
use crate::set::Set;
use infimum_interval::simd::lanes_where;
use infimum_interval::{Batch, Interval, LANES, Lanes, Mask};
use infimum_search::cut_of;

/// From here on, not every whole number is a binary64 number.
pub(crate) const MAX_WHOLE: f64 = (1_u64 << 53) as f64;

/// The last cuts of a side aim at this share of the allowed width. Bisection would end at as much
/// on average, so the volume is enclosed as tightly.
const AIM: f64 = 0.8;
/// They are moved by this share of a part, since a boundary is often at a round number.
const SKEW: f64 = 0.0287;
/// A side this narrow for its place has too few numbers in it for them.
const LEAST_SLICED: f64 = 1e-13;

#[derive(Clone, Debug)]
pub(crate) struct Grid {
    /// For each variable, a finite width that the sides of boundary boxes must stay below.
    pub widths: Vec<f64>,
    /// A box with whole or infinite ends. What lies beyond it is not cut.
    pub window: Vec<Interval>,
}

impl Grid {
    /// Only unbounded sides are cut.
    pub fn coarsest(dimension: usize) -> Self {
        Self { widths: vec![f64::MAX; dimension], window: vec![Interval::ENTIRE; dimension] }
    }

    /// The width of a side as a share of the allowed one. If this is below 1, so is the exact share.
    #[inline]
    pub fn share(&self, variable: usize, side: Interval) -> f64 {
        (side.hi() - side.lo()) / self.widths[variable]
    }

    /// The greatest share of any side that is not fixed.
    #[inline]
    pub fn coarseness(&self, set: &Set, sides: &[Interval]) -> f64 {
        set.free.iter().fold(0.0, |greatest, &i| self.share(i, sides[i]).max(greatest))
    }

    /// The lanes in which these sides are narrow enough. Rounding cannot make one seem so.
    #[inline]
    pub fn narrow_lanes(&self, set: &Set, sides: &[Batch]) -> Mask {
        let is_narrow =
            |&i: &usize| lanes_where(sides[i].width().simd_lt(Lanes::splat(self.widths[i])));
        set.free.iter().map(is_narrow).fold(Mask::MAX, |all, lanes| all & lanes)
    }

    /// Whether the box lies beyond the window.
    pub fn is_far(&self, set: &Set, sides: &[Interval]) -> bool {
        set.free
            .iter()
            .any(|&i| sides[i].lo() >= self.window[i].hi() || sides[i].hi() <= self.window[i].lo())
    }

    /// The variable along which to cut a box, unless it is narrow, is far, or cannot be cut.
    ///
    /// The Newton step narrows the `dependent` sides as the others are cut. A cut along one would
    /// leave two boxes with parts of the same piece, so that is kept for when it does not.
    pub fn cut(&self, set: &Set, sides: &[Interval], dependent: u64) -> Option<usize> {
        if self.is_far(set, sides) {
            return None;
        }
        let mut free = set.free.iter().copied();
        if let Some(variable) = free.clone().find(|&i| !sides[i].is_subset(self.window[i])) {
            return Some(variable);
        }
        free.find(|&i| {
            self.share(i, sides[i]) >= 1.0 && cut_point(sides[i], set.kinds[i]).is_some()
        })?;
        // With the steepest variables dependent, their sides are about the sum of the others.
        let handicap = 2.0 * set.unknowns.saturating_sub(set.equations).max(1) as f64;
        let weight =
            |i: usize| if dependent != 0 && dependent >> i & 1 == 1 { 1.0 / handicap } else { 1.0 };
        self.greatest(set, sides, weight).map(|(variable, _)| variable)
    }

    /// The variable with the greatest weighted share among those that can be cut, and that share.
    /// Of unbounded sides it takes the nearest to 0.
    pub fn greatest(
        &self,
        set: &Set,
        sides: &[Interval],
        weight: impl Fn(usize) -> f64,
    ) -> Option<(usize, f64)> {
        let mut best: Option<(usize, f64)> = None;
        for &variable in &set.free {
            let side = sides[variable];
            let score = self.share(variable, side) * weight(variable);
            let is_better = |(other, greatest): (usize, f64)| {
                score > greatest || (score == greatest && side.mig() < sides[other].mig())
            };
            if score > 0.0
                && best.is_none_or(is_better)
                && cut_point(side, set.kinds[variable]).is_some()
            {
                best = Some((variable, score));
            }
        }
        best
    }

    /// Sets `parts` to sides that cover `side`. They share no value of an integer variable, and
    /// only their ends of another.
    ///
    /// A side is halved, until it can be sliced into its final parts at once. That spares most of
    /// the boxes between, of which there would be as many as final ones.
    pub fn split(&self, variable: usize, side: Interval, kind: Kind, parts: &mut Vec<Interval>) {
        let (window, width) = (self.window[variable], side.hi() - side.lo());
        let count = (self.share(variable, side) / AIM).ceil().max(2.0);
        let is_sliced = kind == Kind::Real
            && count <= LANES as f64
            && width > LEAST_SLICED * side.mag().max(1e-280);
        parts.clear();
        let at = match side {
            _ if side.lo() < window.lo() => Some(window.lo()),
            _ if side.hi() > window.hi() => Some(window.hi()),
            _ if is_sliced => {
                let mut rest = side;
                for index in 1..count as u32 {
                    let [part, after] =
                        rest.split_at(side.lo() + width / count * (f64::from(index) - SKEW));
                    parts.push(part);
                    rest = after;
                }
                return parts.push(rest);
            }
            _ => cut_point(side, kind),
        };
        match at {
            Some(at) if kind == Kind::Integer && at.abs() < MAX_WHOLE => {
                parts.extend([
                    Interval::new(side.lo(), at.floor()),
                    Interval::new(at.floor() + 1.0, side.hi()),
                ]);
            }
            Some(at) => parts.extend(side.split_at(at)),
            None => parts.push(side),
        }
    }
}

/// A place inside `side`, or the lower end of an integer side that has only two values.
fn cut_point(side: Interval, kind: Kind) -> Option<f64> {
    let is_pair = kind == Kind::Integer && !side.is_point() && side.mag() < MAX_WHOLE;
    cut_of(side).or(is_pair.then_some(side.lo()))
}
