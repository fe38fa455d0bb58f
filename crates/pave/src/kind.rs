//! Real, integer and fixed variables.

use infimum_expr::Variable;
use infimum_interval::Interval;

/// Equal bounds fix a variable if their enclosure has at most this relative width. A wider one is
/// an interval constant.
const FIXED_WIDTH: f64 = 1e-12;

/// The values that a variable takes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Kind {
    Real,
    /// Its sides have whole ends, and stand for the whole numbers in them.
    Integer,
    /// Its side encloses its one value, and is never changed.
    Fixed,
}

impl Kind {
    pub fn of(variable: &Variable) -> Self {
        let ([lower, upper], side) = (variable.bound_nodes(), variable.outer());
        let is_narrow = side.is_bounded() && side.width() <= FIXED_WIDTH * side.mag();
        match variable.is_integer() {
            true => Self::Integer,
            false if lower == upper && is_narrow => Self::Fixed,
            false => Self::Real,
        }
    }

    /// The part of `side` that the variable can take.
    pub fn tighten(self, side: Interval) -> Interval {
        if self == Self::Integer {
            Interval::new(side.lo().ceil(), side.hi().floor())
        } else {
            side
        }
    }
}
