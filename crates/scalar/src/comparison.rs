//! Comparisons, and the conditionals that rest on them.

use crate::{Enclosure, Interval, Mask, Number};
use std::cmp::Ordering;

/// How two numbers are compared in a conditional; see [`Number::choose`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Comparison {
    /// `a < b`.
    Less,
    /// `a ≤ b`.
    AtMost,
    /// `a = b`.
    Equal,
    /// `a ≠ b`.
    NotEqual,
    /// `a ≥ b`.
    AtLeast,
    /// `a > b`.
    Greater,
}

impl Comparison {
    /// Whether it holds for two numbers in this order.
    pub fn holds_at(self, order: Ordering) -> bool {
        match self {
            Self::Less => order.is_lt(),
            Self::AtMost => order.is_le(),
            Self::Equal => order.is_eq(),
            Self::NotEqual => order.is_ne(),
            Self::AtLeast => order.is_ge(),
            Self::Greater => order.is_gt(),
        }
    }

    /// The comparison that says the same with its sides exchanged.
    pub fn mirrored(self) -> Self {
        match self {
            Self::Less => Self::Greater,
            Self::AtMost => Self::AtLeast,
            Self::Equal | Self::NotEqual => self,
            Self::AtLeast => Self::AtMost,
            Self::Greater => Self::Less,
        }
    }

    /// The lanes in which it may hold, and those in which it may fail, where `difference`
    /// encloses `a - b`.
    #[inline(always)]
    pub fn outcomes<E: Enclosure>(self, difference: &E) -> [Mask; 2] {
        let (mut holds, mut fails, defined) = (0, 0, !difference.empty_lanes());
        for (order, excluded) in [
            (Ordering::Less, difference.at_least(0.0)),
            (Ordering::Equal, difference.nonzero()),
            (Ordering::Greater, difference.at_most(0.0)),
        ] {
            *(if self.holds_at(order) { &mut holds } else { &mut fails }) |= defined & !excluded;
        }
        [holds, fails]
    }

    /// The hull of the branches that may be taken, where `difference` encloses `a - b`.
    #[inline(always)]
    pub fn enclose<E: Enclosure>(self, difference: &E, then: &E, otherwise: &E) -> E {
        let ([holds, fails], nothing) = (self.outcomes(difference), E::constant(Interval::EMPTY));
        then.select(holds, &nothing).join(&otherwise.select(fails, &nothing))
    }

    /// 1 where it holds and 0 elsewhere, and the reverse, as functions of the sign of `a - b`.
    ///
    /// Each 0 is exact even where arithmetic always rounds outward, and both are smooth wherever
    /// the sign is.
    pub fn indicators<N: Number>(self, difference: &N) -> [N; 2] {
        let sign = difference.sign();
        let (positive, negative) = (|| sign.max_with(0.0), || (-sign.clone()).max_with(0.0));
        let not_positive = || (N::exact(1.0) - sign.clone()).min_with(1.0);
        let not_negative = || (sign.clone() + 1.0).min_with(1.0);
        let zero = || N::exact(1.0) - sign.abs();
        match self {
            Self::Less => [negative(), not_negative()],
            Self::AtMost => [not_positive(), positive()],
            Self::Equal => [zero(), sign.abs()],
            Self::NotEqual => [sign.abs(), zero()],
            Self::AtLeast => [not_negative(), negative()],
            Self::Greater => [positive(), not_positive()],
        }
    }
}
