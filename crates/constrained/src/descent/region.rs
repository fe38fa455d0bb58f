//! The ranges that a descent keeps to once its integers are fixed, and starts inside them.

use crate::guess::inner_bounds;
use fastrand::Rng;
use infimum_bound::Propagator;
use infimum_expr::{Evaluator, Variable};
use infimum_interval::Interval;
use infimum_relax::Constraints;

const MAX_PASSES: usize = 10;
/// Another pass is made while a side keeps less than this share of its width.
const WORTHWHILE: f64 = 0.5;
/// A side this narrow, relative to its ends or to 1, is a point that rounding has blurred.
const BLURRED: f64 = 1e-12;
/// An end that propagation finds beyond this says nothing about where the minimizers are.
const HUGE: f64 = 1e12;
/// A side this many times as wide as its distance from 0, or as 1, is sampled by orders of magnitude.
const WIDE: f64 = 1e3;
/// Those are the powers of 2 in this range, times that distance or 1.
const MAGNITUDES: std::ops::RangeInclusive<i32> = -4..=6;

/// Propagates the constraints over one box. It only guides descents, so it proves nothing.
#[derive(Clone, Debug)]
pub(super) struct Narrower {
    values: Evaluator<Interval>,
    propagator: Propagator,
    pub work: u64,
}

/// The range of each variable within `sides`, with the integers at `point`, and then of each row.
pub(super) fn ranges(
    variables: &[Variable],
    constraints: &Constraints,
    point: &[f64],
    sides: Option<&[Interval]>,
) -> Vec<[f64; 2]> {
    let range = |(index, variable): (usize, &Variable)| {
        let ([lower, upper], side) =
            (inner_bounds(variable), sides.map_or(Interval::ENTIRE, |sides| sides[index]));
        match variable.is_integer() {
            true => [point[index].round().max(lower.ceil()).min(upper.floor()); 2],
            false => [side.lo(), side.hi()].map(|end| end.max(lower).min(upper)),
        }
    };
    let rows = constraints.rows.iter().map(|row| [row.outer.lo(), row.outer.hi()]);
    variables.iter().enumerate().map(range).chain(rows).collect()
}

impl Narrower {
    pub fn new(constraints: &Constraints) -> Self {
        Self {
            values: Evaluator::new(&constraints.tape),
            propagator: Propagator::new(&constraints.tape),
            work: 0,
        }
    }

    /// Narrows the variables' `ranges`, fixes those that the rows force, and switches off the rows
    /// that then always hold. An interior point method needs that, as both leave it no interior.
    /// False if no point is feasible.
    pub fn narrow(&mut self, constraints: &Constraints, ranges: &mut [[f64; 2]]) -> bool {
        let (bounds, rows) = ranges.split_at_mut(constraints.tape.variables());
        // A bound that is no binary64 number lies just outside its range.
        let outward =
            |&[lower, upper]: &[f64; 2]| Interval::new(lower.next_down(), upper.next_up());
        let mut sides: Vec<Interval> = bounds.iter().map(outward).collect();
        constraints
            .integers
            .iter()
            .for_each(|&index| sides[index] = Interval::point(bounds[index][0]));
        for _ in 0..MAX_PASSES {
            self.evaluate(constraints, &sides);
            for (index, row) in constraints.rows.iter().enumerate() {
                self.propagator.require(&mut self.values, index, &row.outer);
            }
            self.work += 6 * constraints.value_work;
            if self.propagator.backward(&mut self.values, constraints.functions()) & 1 == 1 {
                return false;
            }
            let mut shrank = false;
            for (side, &new) in sides.iter_mut().zip(&*self.values.inputs_mut()) {
                shrank |= new.width() < WORTHWHILE * side.width() && !is_blurred(*side);
                *side = new;
            }
            if !shrank {
                break;
            }
        }
        for (range, side) in bounds.iter_mut().zip(&mut sides) {
            let [lower, upper] = *range;
            let known =
                |end: f64, old: f64| if end.abs() < HUGE { end.max(lower).min(upper) } else { old };
            *range = match is_blurred(*side) {
                true => {
                    [[lower, upper]
                        .into_iter()
                        .find(|&end| side.contains(end))
                        .unwrap_or(side.mid()); 2]
                }
                false => [known(side.lo(), lower), known(side.hi(), upper)],
            };
            *side = Interval::new(range[0], range[1]);
        }
        self.evaluate(constraints, &sides);
        for (range, value) in rows.iter_mut().zip(self.values.outputs()) {
            let blur =
                if value.is_bounded() { BLURRED * value.mag().clamp(1.0, WIDE) } else { 0.0 };
            if value.lo() >= range[0] - blur && value.hi() <= range[1] + blur {
                *range = [f64::NEG_INFINITY, f64::INFINITY];
            }
        }
        true
    }

    fn evaluate(&mut self, constraints: &Constraints, sides: &[Interval]) {
        self.values.inputs_mut().copy_from_slice(sides);
        self.values.compute(0..constraints.functions());
        self.work += 3 * constraints.value_work;
    }
}

fn is_blurred(side: Interval) -> bool {
    side.is_bounded() && side.width() <= BLURRED * side.mag().max(1.0)
}

/// A random number in the range, which is of moderate size if the range is wide.
pub(super) fn sample(random: &mut Rng, [lower, upper]: [f64; 2]) -> f64 {
    let nearest = 0_f64.max(lower).min(upper);
    let unit = nearest.abs().max(1.0);
    if upper - lower <= WIDE * unit {
        return lower + random.f64() * (upper - lower);
    }
    let distance = unit * (1.0 + random.f64()) * 2_f64.powi(random.i32(MAGNITUDES));
    // Where a model leaves the sign open, it mostly means a positive number.
    let is_up = nearest == lower || nearest < upper && random.u8(..4) > 0;
    (if is_up { nearest + distance } else { nearest - distance }).max(lower).min(upper)
}

/// Whether `x` is so large that it is no place to start.
pub(super) fn is_remote(x: f64) -> bool {
    x.is_nan() || x.abs() >= HUGE
}
