//! How well-behaved each operation is on a box, in the manner of IEEE 1788 decorations.

use crate::special::Domain;
use crate::{Binary, Enclosure, Mask, Unary};
use std::ops::{BitAnd, BitAndAssign};

/// What is proved about a function on a box. Each level includes those before it.
///
/// The two highest levels speak of an open neighbourhood of the box. So `floor` on `[1, 1.5]` and
/// `x^1.5` on `[0, 1]` are only continuous: a jump or the edge of the domain touches the box.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Regularity {
    /// Nothing: the function may be undefined on some or all of the box.
    Unknown,
    /// It has a value at every point of the box.
    Defined,
    /// Its restriction to the box is continuous.
    Continuous,
    /// It is locally Lipschitz around the box, so it has a generalized gradient there.
    Lipschitz,
    /// It has derivatives of every order around the box.
    Smooth,
}

/// A [`Regularity`] for each lane. `&` gives what holds for both operands.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct LaneRegularity([Mask; 4]);

impl LaneRegularity {
    /// Smooth in every lane.
    pub const SMOOTH: Self = Self([Mask::MAX; 4]);
    /// Nothing is proved in any lane.
    pub const UNKNOWN: Self = Self([0; 4]);

    /// The lanes that reach `level`.
    #[inline(always)]
    pub fn at_least(self, level: Regularity) -> Mask {
        match level {
            Regularity::Unknown => Mask::MAX,
            _ => self.0[level as usize - 1],
        }
    }

    /// The level of one lane. For a scalar type every lane is the same.
    pub fn lane(self, lane: usize) -> Regularity {
        use Regularity::{Continuous, Defined, Lipschitz, Smooth, Unknown};
        [Smooth, Lipschitz, Continuous, Defined]
            .into_iter()
            .find(|&level| self.at_least(level) >> lane & 1 == 1)
            .unwrap_or(Unknown)
    }

    /// Continuous on the closed domain, smooth in its interior.
    #[inline(always)]
    fn within(domain: Mask, interior: Mask) -> Self {
        Self([domain, domain, interior, interior])
    }

    #[inline(always)]
    fn open(domain: Mask) -> Self {
        Self([domain; 4])
    }

    #[inline(always)]
    fn kinked(smooth: Mask) -> Self {
        Self([Mask::MAX, Mask::MAX, Mask::MAX, smooth])
    }

    #[inline(always)]
    fn stepped(flat: Mask, clear_of_jumps: Mask) -> Self {
        let smooth = flat & clear_of_jumps;
        Self([Mask::MAX, flat, smooth, smooth])
    }
}

impl BitAnd for LaneRegularity {
    type Output = Self;
    #[inline(always)]
    fn bitand(self, rhs: Self) -> Self {
        Self((u32::from_ne_bytes(self.0) & u32::from_ne_bytes(rhs.0)).to_ne_bytes())
    }
}

impl BitAndAssign for LaneRegularity {
    #[inline(always)]
    fn bitand_assign(&mut self, rhs: Self) {
        *self = *self & rhs;
    }
}

impl Unary {
    /// What holds for this operation on all reals.
    #[inline]
    pub fn global_regularity(self) -> Regularity {
        use Unary::*;
        match self {
            Neg | Sqr | Exp | Sin | Cos | Atan | Sinh | Cosh | Tanh | Asinh | Powi(0..) => {
                Regularity::Smooth
            }
            Abs => Regularity::Lipschitz,
            Sign | Floor | Ceil | AbsSlope => Regularity::Defined,
            Recip | Powi(_) | Sqrt | Ln | Tan | Asin | Acos | Acosh | Atanh => Regularity::Unknown,
            Special(function) => match function.domain() {
                Domain::Reals => Regularity::Smooth,
                Domain::RealsSteepAtZero => Regularity::Continuous,
                Domain::Above(_) | Domain::OffPoles => Regularity::Unknown,
            },
        }
    }

    /// What holds for this operation on `x`, where `value` is its result there.
    #[inline]
    pub fn regularity<E: Enclosure>(self, x: &E, value: &E) -> LaneRegularity {
        use Unary::*;
        match self {
            Neg | Sqr | Exp | Sin | Cos | Atan | Sinh | Cosh | Tanh | Asinh | Powi(0..) => {
                LaneRegularity::SMOOTH
            }
            Recip | Powi(_) => LaneRegularity::open(x.nonzero()),
            Sqrt => LaneRegularity::within(x.at_least(0.0), x.above(0.0)),
            Ln => LaneRegularity::open(x.above(0.0)),
            Tan => LaneRegularity::open(value.bounded_lanes()),
            Asin | Acos => LaneRegularity::within(x.abs().at_most(1.0), x.abs().below(1.0)),
            Acosh => LaneRegularity::within(x.at_least(1.0), x.above(1.0)),
            Atanh => LaneRegularity::open(x.abs().below(1.0)),
            Abs => LaneRegularity::kinked(x.nonzero()),
            Sign | AbsSlope => LaneRegularity::stepped(value.point_lanes(), x.nonzero()),
            Floor | Ceil => {
                LaneRegularity::stepped(value.point_lanes(), (x.clone() - value.clone()).nonzero())
            }
            Special(function) => match function.domain() {
                Domain::Reals => LaneRegularity::SMOOTH,
                Domain::RealsSteepAtZero => LaneRegularity::within(Mask::MAX, x.nonzero()),
                Domain::Above(edge) => LaneRegularity::open(x.above(edge)),
                Domain::OffPoles => {
                    let holds_no_integer = x.meet(&x.ceil().and_above()).empty_lanes();
                    LaneRegularity::open(x.above(0.0) | (holds_no_integer & !x.empty_lanes()))
                }
            },
        }
    }
}

impl Binary {
    /// What holds for this operation on the whole plane.
    #[inline]
    pub fn global_regularity(self) -> Regularity {
        match self {
            Self::Add | Self::Sub | Self::Mul => Regularity::Smooth,
            Self::Min | Self::Max => Regularity::Lipschitz,
            Self::Div | Self::Pow | Self::Atan2 => Regularity::Unknown,
        }
    }

    /// What holds for this operation on the box `a × b`.
    #[inline]
    pub fn regularity<E: Enclosure>(self, a: &E, b: &E) -> LaneRegularity {
        match self {
            Self::Add | Self::Sub | Self::Mul => LaneRegularity::SMOOTH,
            Self::Div => LaneRegularity::open(b.nonzero()),
            Self::Pow => {
                let interior = a.above(0.0);
                LaneRegularity::within(interior | (a.at_least(0.0) & b.above(0.0)), interior)
            }
            Self::Atan2 => {
                // The angle jumps across the negative abscissa, and takes the upper value on it.
                let defined = a.nonzero() | b.nonzero();
                let smooth = a.nonzero() | b.above(0.0);
                let continuous = smooth | (defined & a.at_least(0.0));
                LaneRegularity([defined, continuous, smooth, smooth])
            }
            Self::Min | Self::Max => LaneRegularity::kinked((a.clone() - b.clone()).nonzero()),
        }
    }
}
