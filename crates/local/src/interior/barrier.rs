//! The logarithmic barrier of the bounds, and their multipliers.

/// A linear term of this many times the barrier's weight keeps an unknown that has one bound from
/// running off.
const DAMPING: f64 = 1e-5;
/// A multiplier stays within this factor of the weight divided by its distance.
const MAX_DEVIATION: f64 = 1e10;
/// A step covers at most this share of the way to a bound, or 1 less the weight.
const TO_BOUNDARY: f64 = 0.99;
/// The first multiplier of a bound is 1, or at most this many weights divided by its distance.
const FIRST_PRODUCT: f64 = 1e4;
/// A distance of this many roundings cannot be told from 0.
const ROUNDINGS: f64 = 4.0 * f64::EPSILON;

/// The bound `sign * (unknown - end) ≥ 0`.
#[derive(Clone, Copy, Debug)]
pub(super) struct Bound {
    pub unknown: usize,
    pub sign: f64,
    end: f64,
    /// The end before any widening.
    own_end: f64,
    pub damping: f64,
    pub multiplier: f64,
}

impl Bound {
    fn distance(&self, unknowns: &[f64]) -> f64 {
        self.sign * (unknowns[self.unknown] - self.end)
    }
}

#[derive(Clone, Debug, Default)]
pub(super) struct Barrier {
    pub bounds: Vec<Bound>,
    /// The barrier parameter μ.
    pub weight: f64,
}

/// Moves `x` inside its range, by `push` times the size of the end or of the range.
pub(super) fn push_inside(x: f64, [lower, upper]: [f64; 2], push: f64) -> f64 {
    let margin = |end: f64| push * end.abs().max(1.0).min(upper - lower).min(f64::MAX);
    let (low, high) = (lower + margin(lower), upper - margin(upper));
    x.max(low.max(lower.next_up())).min(high.min(upper.next_down()))
}

impl Barrier {
    /// Adds the finite ends of an unknown's range.
    pub fn add(&mut self, unknown: usize, [lower, upper]: [f64; 2]) {
        let damping = if lower.is_finite() && upper.is_finite() { 0.0 } else { DAMPING };
        for (sign, end) in
            [(1.0, lower), (-1.0, upper)].into_iter().filter(|(_, end)| end.is_finite())
        {
            self.bounds.push(Bound { unknown, sign, end, own_end: end, damping, multiplier: 1.0 });
        }
    }

    /// Widens the ranges of the unknowns from `first` on by `room`, in place of the last such
    /// widening, and keeps the unknowns inside them.
    pub fn widen(&mut self, first: usize, room: f64, unknowns: &mut [f64]) {
        for bound in self.bounds.iter_mut().filter(|bound| bound.unknown >= first) {
            let least = bound.distance(unknowns).min(room).max(ROUNDINGS * bound.own_end.abs());
            bound.end = bound.own_end - bound.sign * room;
            if bound.distance(unknowns) < least {
                unknowns[bound.unknown] = bound.end + bound.sign * least;
            }
        }
    }

    /// Forgets the multipliers.
    pub fn restart(&mut self, unknowns: &[f64]) {
        for bound in &mut self.bounds {
            bound.multiplier = (FIRST_PRODUCT * self.weight / bound.distance(unknowns)).min(1.0);
        }
    }

    /// Sets the multipliers to those of the central path.
    pub fn center(&mut self, unknowns: &[f64]) {
        for bound in &mut self.bounds {
            bound.multiplier = self.weight / bound.distance(unknowns);
        }
    }

    /// How much greater the barrier is at `to` than at `from`.
    pub fn change(&self, from: &[f64], to: &[f64]) -> f64 {
        let (mut sum, mut product) = (0.0, 1.0);
        for bound in &self.bounds {
            let (old, new) = (bound.distance(from), bound.distance(to));
            sum += bound.damping * (new - old);
            product *= new / old;
            if !(1e-100..1e100).contains(&product) {
                sum -= ln(std::mem::replace(&mut product, 1.0));
            }
        }
        self.weight * (sum - ln(product))
    }

    /// Adds the barrier's gradient to `gradient`, and its primal-dual Hessian to `diagonal`.
    pub fn differentiate(&self, unknowns: &[f64], gradient: &mut [f64], diagonal: &mut [f64]) {
        for bound in &self.bounds {
            let inverse = bound.distance(unknowns).recip();
            gradient[bound.unknown] += self.weight * bound.sign * (bound.damping - inverse);
            diagonal[bound.unknown] += bound.multiplier * inverse;
        }
    }

    /// The greatest distance of a product of multiplier and distance from the weight.
    pub fn off_center(&self, unknowns: &[f64]) -> f64 {
        let each = |bound: &Bound| {
            (bound.multiplier * bound.distance(unknowns) - self.weight).abs()
                - bound.multiplier * ROUNDINGS * bound.end.abs()
        };
        self.bounds.iter().map(each).fold(0.0, f64::max)
    }

    fn share(&self) -> f64 {
        TO_BOUNDARY.max(1.0 - self.weight)
    }

    /// The share of `step`, at most 1, that stays well inside the bounds.
    pub fn longest(&self, unknowns: &[f64], step: &[f64]) -> f64 {
        let share = self.share();
        self.bounds.iter().fold(1.0, |length, bound| {
            let (approach, distance) =
                (-bound.sign * step[bound.unknown], bound.distance(unknowns));
            let room = share * distance + ROUNDINGS * bound.end.abs();
            if length * approach > room { room / approach } else { length }
        })
    }

    /// Sets `to` to `from + length * step`, strictly inside the bounds in spite of rounding.
    pub fn advance(&self, to: &mut Vec<f64>, from: &[f64], length: f64, step: &[f64]) {
        to.clear();
        to.extend(from.iter().zip(step).map(|(x, step)| x + length * step));
        for bound in &self.bounds {
            if bound.distance(to) <= 0.0 {
                let least =
                    (f64::EPSILON * bound.end.abs()).max(f64::EPSILON * bound.distance(from));
                to[bound.unknown] = bound.end + bound.sign * least;
            }
        }
    }

    /// Moves the multipliers along Newton's step, which is `step` at `from`, and ends at `to`.
    pub fn follow(&mut self, from: &[f64], step: &[f64], to: &[f64]) {
        let (weight, share) = (self.weight, self.share());
        let change = |bound: &Bound| {
            (weight - bound.multiplier * bound.sign * step[bound.unknown]) / bound.distance(from)
                - bound.multiplier
        };
        let length = self.bounds.iter().fold(1.0, |length, bound| {
            let (fall, room) = (-change(bound), share * bound.multiplier);
            if length * fall > room { room / fall } else { length }
        });
        for bound in &mut self.bounds {
            let (moved, central) =
                (bound.multiplier + length * change(bound), weight / bound.distance(to));
            bound.multiplier = moved.max(central / MAX_DEVIATION).min(central * MAX_DEVIATION);
        }
    }
}

/// The logarithm of a positive number, by arithmetic alone: the system's differs between machines.
fn ln(x: f64) -> f64 {
    const MANTISSA: u32 = f64::MANTISSA_DIGITS - 1;
    let exponent = ((x * std::f64::consts::SQRT_2).to_bits() >> MANTISSA) as i64 - 1023;
    let near_one = f64::from_bits(x.to_bits().wrapping_sub((exponent << MANTISSA) as u64));
    // ln y = 2 atanh((y - 1) / (y + 1)), whose series gains 5 bits with each term.
    let t = (near_one - 1.0) / (near_one + 1.0);
    let series = (0..11).rev().fold(0.0, |sum, k| sum * t * t + f64::from(2 * k + 1).recip());
    exponent as f64 * std::f64::consts::LN_2 + 2.0 * t * series
}

#[test]
fn the_logarithm_agrees_with_the_systems() {
    for x in [1e-200, 0.1, 0.7, 0.71, 1.0, 1.0 + 1e-9, 1.41, 1.42, 3.0, 1e150] {
        assert!((ln(x) - x.ln()).abs() <= 1e-15 * x.ln().abs(), "{x}");
    }
}
