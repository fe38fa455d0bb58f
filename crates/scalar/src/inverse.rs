//! Each operation run backwards: the arguments that can give a result in a known range.

use crate::{Binary, Enclosure, Interval, Mask, Unary};
use std::f64::consts::{FRAC_1_PI, FRAC_PI_2};

const ALL: Mask = Mask::MAX;

impl Unary {
    /// Encloses the points of `x` where this operation is defined and has a value in `value`.
    #[inline]
    pub fn contract<E: Enclosure>(self, x: &E, value: &E) -> E {
        x.contract_compiled(self, value).unwrap_or_else(|| self.contract_inline(x, value))
    }

    /// This and its helpers are inlined, so that a batch's kernel lends them its instructions.
    #[doc(hidden)]
    #[inline(always)]
    pub fn contract_inline<E: Enclosure>(self, x: &E, value: &E) -> E {
        let unit = Interval::new(-1.0, 1.0);
        match self {
            Self::Neg => x.meet(&-value.clone()),
            Self::Sqr => either_sign(x, &value.sqrt()),
            Self::Recip => x.solve_product(value, &E::exact(1.0)),
            Self::Powi(n) => whole_root(x, value, n),
            Self::Sqrt => x.meet(&within(value, Interval::NONNEGATIVE).sqr()),
            Self::Exp => x.meet(&value.ln()),
            Self::Ln => x.meet(&value.exp()),
            Self::Sin | Self::Cos
                if E::constant(unit).subset_lanes(value) | x.empty_lanes() == ALL =>
            {
                x.clone()
            }
            Self::Sin => {
                let angle = value.asin();
                -raise_to_sine(&-raise_to_sine(x, &angle), &-angle)
            }
            Self::Cos => {
                let angle = value.acos();
                -raise_to_cosine(&-raise_to_cosine(x, &angle), &angle)
            }
            Self::Tan => {
                let angle = value.atan();
                -raise_to_tangent(&-raise_to_tangent(x, &angle), &-angle)
            }
            Self::Asin => x.meet(&within(value, unit * Interval::FRAC_PI_2).sin()),
            Self::Acos => x.meet(&within(value, Interval::ZERO.hull(Interval::PI)).cos()),
            Self::Atan => {
                let angle = within(value, unit * Interval::FRAC_PI_2);
                -raise_to_slope(&-raise_to_slope(x, &angle), &-angle)
            }
            Self::Sinh => x.meet(&value.asinh()),
            Self::Cosh => either_sign(x, &value.acosh()),
            Self::Tanh => x.meet(&value.atanh()),
            Self::Asinh => x.meet(&value.sinh()),
            Self::Acosh => x.meet(&within(value, Interval::NONNEGATIVE).cosh()),
            Self::Atanh => x.meet(&value.tanh()),
            Self::Abs => either_sign(x, &within(value, Interval::NONNEGATIVE)),
            Self::Sign | Self::AbsSlope => x.meet(&side(value, -1.0).join(&side(value, 1.0))),
            Self::Floor => x.meet(&(whole_part(value) + E::constant(Interval::new(0.0, 1.0)))),
            Self::Ceil => x.meet(&(whole_part(value) - E::constant(Interval::new(0.0, 1.0)))),
            Self::Special(function) => function.contract(x, value),
        }
    }
}

impl Binary {
    /// Encloses the points of `a × b` where this operation is defined and has a value in `value`.
    #[inline(always)]
    pub fn contract<E: Enclosure>(self, a: &E, b: &E, value: &E) -> (E, E) {
        match self {
            Self::Add => {
                let a = a.meet(&(value.clone() - b.clone()));
                let b = b.meet(&(value.clone() - a.clone()));
                (a, b)
            }
            Self::Sub => {
                let a = a.meet(&(value.clone() + b.clone()));
                let b = b.meet(&(a.clone() - value.clone()));
                (a, b)
            }
            Self::Mul => {
                let a = a.solve_product(b, value);
                let b = b.solve_product(&a, value);
                (a, b)
            }
            Self::Div => {
                let a = a.meet(&(value.clone() * b.clone()));
                let b = b.solve_product(value, &a);
                (a, b)
            }
            Self::Pow => real_root(a, b, value),
            Self::Atan2 => along_angle(a, b, value),
            Self::Min => least(a, b, value),
            Self::Max => {
                let (a, b) = least(&-a.clone(), &-b.clone(), &-value.clone());
                (-a, -b)
            }
        }
    }
}

#[inline(always)]
fn within<E: Enclosure>(value: &E, range: Interval) -> E {
    value.meet(&E::constant(range))
}

/// The half-line of this `sign` if `value` holds the sign, and otherwise 0.
#[inline(always)]
fn side<E: Enclosure>(value: &E, sign: f64) -> E {
    let excluded = value.meet(&E::exact(sign)).empty_lanes();
    E::exact(0.0).select(excluded, &E::constant(Interval::NONNEGATIVE * sign))
}

/// The part of `x` whose magnitude is in `magnitude`.
#[inline(always)]
fn either_sign<E: Enclosure>(x: &E, magnitude: &E) -> E {
    x.meet(magnitude).join(&x.meet(&-magnitude.clone()))
}

/// The hull of the integers in `x`.
#[inline(always)]
fn whole_part<E: Enclosure>(x: &E) -> E {
    x.ceil().and_above().meet(&x.floor().and_below())
}

#[inline(always)]
fn whole_root<E: Enclosure>(x: &E, value: &E, n: i32) -> E {
    if n == 0 {
        let impossible = value.meet(&E::exact(1.0)).empty_lanes();
        return E::constant(Interval::EMPTY).select(impossible, x);
    }
    // A power costs far less than a root.
    if n > 0 && x.powi(n).subset_lanes(value) == ALL {
        return x.clone();
    }
    if n > 1 && n.count_ones() == 1 {
        let mut root = value.clone();
        for _ in 0..n.ilog2() {
            root = root.sqrt();
        }
        return either_sign(x, &root);
    }
    let exponent = E::exact(f64::from(n)).recip();
    if n % 2 == 0 {
        return either_sign(x, &value.pow(&exponent));
    }
    let negative = -(-value.clone()).pow(&exponent);
    x.meet(&value.pow(&exponent)).join(&x.meet(&negative))
}

/// Encloses one multiple of `π half_turns` that is not above any member of `x`.
/// `half_turns` is a power of two.
#[inline(always)]
fn multiple_below<E: Enclosure>(x: &E, half_turns: f64) -> E {
    let per_period =
        const { [FRAC_1_PI.next_down(), FRAC_1_PI.next_up()] }.map(|end| end / half_turns);
    let count = (x.lower_end() * E::constant(Interval::new(per_period[0], per_period[1]))).floor();
    count.lower_end() * pi_times::<E>(half_turns)
}

/// `π factor`, for a power of two.
#[inline(always)]
fn pi_times<E: Enclosure>(factor: f64) -> E {
    E::constant(Interval::new(Interval::PI.lo() * factor, Interval::PI.hi() * factor))
}

/// Raises the lower end of `x` to the first solution of the form `2πk + first` or `2πk + second`.
/// No solution in `x` may come before `start + first`, and `first ≤ second` for each solution.
#[inline(always)]
fn raise_by_turns<E: Enclosure>(x: &E, start: E, first: &E, second: E) -> E {
    let earliest = start.clone() + first.clone();
    x.meet(&earliest)
        .join(&x.meet(&(start + second)))
        .join(&x.meet(&(earliest + pi_times::<E>(2.0)).and_above()))
}

/// Raises the lower end of `x` to the first solution of the form `2πk ± angle`.
#[inline(always)]
fn raise_to_cosine<E: Enclosure>(x: &E, angle: &E) -> E {
    raise_by_turns(x, multiple_below(x, 2.0), angle, pi_times::<E>(2.0) - angle.clone())
}

/// Raises the lower end of `x` to the first solution `2πk + angle` or `2πk + π - angle`.
#[inline(always)]
fn raise_to_sine<E: Enclosure>(x: &E, angle: &E) -> E {
    let start = multiple_below(&(x.clone() + pi_times::<E>(0.5)), 2.0);
    raise_by_turns(x, start, angle, pi_times::<E>(1.0) - angle.clone())
}

/// Raises the lower end of `x` to the tangent of the least `angle`, unless that is at the pole.
#[inline(always)]
fn raise_to_slope<E: Enclosure>(x: &E, angle: &E) -> E {
    let inside = angle.at_least(-FRAC_PI_2) & !angle.above(FRAC_PI_2);
    x.meet(&angle.lower_end().tan().and_above()).select(inside | angle.empty_lanes(), x)
}

/// Raises the lower end of `x` to the first solution of the form `πk + angle`.
#[inline(always)]
fn raise_to_tangent<E: Enclosure>(x: &E, angle: &E) -> E {
    let first = multiple_below(&(x.clone() + pi_times::<E>(0.5)), 1.0) + angle.clone();
    x.meet(&first).join(&x.meet(&(first + pi_times::<E>(1.0)).and_above()))
}

#[inline(always)]
fn real_root<E: Enclosure>(base: &E, exponent: &E, value: &E) -> (E, E) {
    let base = base.meet(&E::constant(Interval::NONNEGATIVE));
    // An exponent of 0 gives 1 for every base, and a base of 0 gives 0 for every exponent.
    let root = base.meet(&value.pow(&exponent.recip()));
    let base = root.select(exponent.nonzero(), &base);
    let positive = base.above(0.0) & !exponent.point_lanes();
    if positive == 0 {
        return (base, exponent.clone());
    }
    let logarithm = exponent.solve_product(&base.ln(), &value.ln());
    (base, logarithm.select(positive, exponent))
}

/// `(b, a) = r (cos θ, sin θ)` for some `r > 0`.
#[inline(always)]
fn along_angle<E: Enclosure>(a: &E, b: &E, angle: &E) -> (E, E) {
    let radius = (a.sqr() + b.sqr()).sqrt();
    (a.meet(&(radius.clone() * angle.sin())), b.meet(&(radius * angle.cos())))
}

#[inline(always)]
fn least<E: Enclosure>(a: &E, b: &E, value: &E) -> (E, E) {
    (argument_of_least(a, b, value), argument_of_least(b, a, value))
}

/// Neither argument is below the value; one that cannot be the value leaves it to the other.
#[inline(always)]
fn argument_of_least<E: Enclosure>(x: &E, other: &E, value: &E) -> E {
    x.meet(&value.select(other.meet(value).empty_lanes(), &value.and_above()))
}
