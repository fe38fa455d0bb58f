//! Parabolas below and above a function of one argument.

use super::lanes::{EPSILON, TINY, centre_and_radius};
use super::program::Function;
use infimum_expr::{Evaluator, Tape};
use infimum_interval::simd::Vector;
use infimum_interval::{Batch, BatchOf, Enclosure, Interval, Number, Regularity, Unary};
use infimum_interval::{LANES, Lanes, Mask, lanes_of};
use infimum_univariate::ParabolaCache;

/// The greatest value of `|(s + 1) s (s - 1)| / 6` on `[-1, 1]`, which is `√3 / 27`, rounded up.
pub(super) const INTERPOLATION_ERROR: f64 = 0.0642;
/// Over nearly a whole period, no parabola beats the constants ±1.
const WAVE_RADIUS: f64 = 2.8;

/// `value + slope s + bend s²`, where `s` is the distance from the middle of the argument's range.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Parabola<V> {
    pub value: V,
    pub slope: V,
    pub bend: V,
}

impl<V: Vector> Parabola<V> {
    #[inline(always)]
    fn flat(value: V) -> Self {
        Self { value, slope: V::ZERO, bend: V::ZERO }
    }

    #[inline(always)]
    pub fn select(&self, comparison: V, other: &Self) -> Self {
        Self {
            value: comparison.select(self.value, other.value),
            slope: comparison.select(self.slope, other.slope),
            bend: comparison.select(self.bend, other.bend),
        }
    }

    /// The mean over `|s| ≤ radius`.
    #[inline(always)]
    fn mean(&self, radius: V) -> V {
        self.bend.mul_add(radius * radius * (1.0 / 3.0), self.value)
    }
}

/// Bounds that hold at each point of the argument's range where the function is defined.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Sandwich<V> {
    pub below: Parabola<V>,
    pub above: Parabola<V>,
    pub middle: V,
    pub radius: V,
}

impl<V: Vector> Sandwich<V> {
    /// The constants at the ends of `range`.
    #[inline(always)]
    fn flat(x: &BatchOf<V>, range: &BatchOf<V>) -> Self {
        let (middle, radius) = centre_and_radius(x);
        let (below, above) = (Parabola::flat(range.lo()), Parabola::flat(range.hi()));
        Self { below, above, middle, radius }
    }

    /// Offers the parabolas that `cache` has for `x`, and returns the lanes for which it has any.
    #[inline(always)]
    fn offer_fitted(&mut self, x: &BatchOf<V>, cache: &mut ParabolaCache) -> Mask {
        let x = Batch::from(*x);
        let (lo, hi) = (x.lo().to_array(), x.hi().to_array());
        let (mut found, mut origin, mut sides) = (0, [0.0; LANES], [[[0.0; LANES]; 3]; 2]);
        for lane in lanes_of(!x.empty_lanes()) {
            let Some(fitted) = cache.get(lo[lane], hi[lane]) else { continue };
            found |= 1 << lane;
            origin[lane] = fitted.middle;
            for (side, own) in sides.iter_mut().zip([fitted.below, fitted.above]) {
                side.iter_mut().zip(own).for_each(|(lanes, coefficient)| lanes[lane] = coefficient);
            }
        }
        let (shift, valid) = (self.middle - V::from(Lanes::from(origin)), V::from_mask(found));
        let far = shift.abs() + self.radius;
        for (side, [value, slope, bend]) in sides.into_iter().enumerate() {
            let (value, slope): (V, V) = (Lanes::from(value).into(), Lanes::from(slope).into());
            let bend: V = Lanes::from(bend).into();
            let parabola = Parabola {
                value: bend.mul_add(shift, slope).mul_add(shift, value),
                slope: (bend * V::TWO).mul_add(shift, slope),
                bend,
            };
            let size = bend.abs().mul_add(far, slope.abs()).mul_add(far, value.abs());
            let error = size.mul_add(V::splat(16.0 * EPSILON), V::splat(TINY) * (V::ONE + far));
            match side {
                0 => self.offer_below(parabola, error, valid),
                _ => self.offer_above(parabola, error, valid),
            }
        }
        found
    }

    /// Takes `parabola - error` as the lower bound in the lanes of `valid` where it is higher on
    /// average. A NaN is never higher.
    #[inline(always)]
    fn offer_below(&mut self, parabola: Parabola<V>, error: V, valid: V) {
        let new = Parabola { value: parabola.value - error, ..parabola };
        let better = new.mean(self.radius).simd_gt(self.below.mean(self.radius));
        self.below = new.select(better & valid, &self.below);
    }

    #[inline(always)]
    fn offer_above(&mut self, parabola: Parabola<V>, error: V, valid: V) {
        let new = Parabola { value: parabola.value + error, ..parabola };
        let better = new.mean(self.radius).simd_lt(self.above.mean(self.radius));
        self.above = new.select(better & valid, &self.above);
    }
}

/// Storage for one function and its first three derivatives.
#[derive(Clone, Debug)]
pub(super) struct Curve {
    function: Function,
    values: Evaluator<Batch>,
}

impl Curve {
    pub fn new(function: Function, derivatives: &Tape) -> Self {
        Self { function, values: Evaluator::new(derivatives) }
    }

    #[inline(always)]
    fn run<V: Vector>(&mut self, x: BatchOf<V>, outputs: usize) -> BatchOf<V> {
        self.values.inputs_mut()[0] = x.into();
        self.values.compute(0..outputs);
        *self.values.output(0).on()
    }

    /// The function's range over `x`, and the best bounds among four kinds: constants, Taylor's
    /// at the middle, the chord with a parabola through its ends, and interpolation at three points.
    ///
    /// All but the first need the function continuous on `x`, and smooth inside it; `abs` is
    /// convex at its kink, which serves as well.
    #[inline(always)]
    pub fn enclose<V: Vector>(&mut self, x: &BatchOf<V>) -> (BatchOf<V>, Sandwich<V>) {
        let x = match self.function {
            Function::Unary(Unary::Sqrt | Unary::Ln) | Function::Power(_) => {
                x.meet(&BatchOf::constant(Interval::NONNEGATIVE))
            }
            _ => *x,
        };
        let range = self.run(x, 1);
        (range, self.improve(Sandwich::flat(&x, &range), &x))
    }

    /// The same for the function of a part, whose value lies in `range`. Where `x` is wide,
    /// `cache` has better parabolas than derivatives give.
    #[inline(always)]
    pub fn enclose_whole<V: Vector>(
        &mut self,
        x: &BatchOf<V>,
        range: &BatchOf<V>,
        cache: &mut ParabolaCache,
    ) -> (BatchOf<V>, Sandwich<V>) {
        let (mut sandwich, mut range) = (Sandwich::flat(x, Batch::ENTIRE.on()), *range);
        if sandwich.offer_fitted(x, cache) | x.empty_lanes() != Mask::MAX {
            range = range.meet(&self.run(*x, 1));
            sandwich = self.improve(sandwich, x);
        }
        // The range may leave out values that the function takes on `x`. Its ends would then hide
        // how loose the parabolas are, which guides the cuts, so they are a last resort.
        let Sandwich { below, above, .. } = Sandwich::flat(x, &range);
        sandwich.below = sandwich.below.select(sandwich.below.value.is_finite(), &below);
        sandwich.above = sandwich.above.select(sandwich.above.value.is_finite(), &above);
        (range, sandwich)
    }

    /// Offers the parabolas from derivatives. The latest run must be on `x`.
    #[inline(always)]
    fn improve<V: Vector>(&mut self, mut sandwich: Sandwich<V>, x: &BatchOf<V>) -> Sandwich<V> {
        let Sandwich { middle, radius, .. } = sandwich;
        let (left, right) = (middle - x.lo(), x.hi() - middle);
        let longest = match self.function {
            Function::Unary(Unary::Sin | Unary::Cos) => WAVE_RADIUS,
            _ => 1e100,
        };
        // The rounding bound below needs the middle near the middle, and squares that stay normal.
        let usable = left.fast_min(right).simd_gt(radius.mul_add(V::HALF, V::splat(1e-100)))
            & radius.simd_lt(V::splat(longest));
        let regularity = self.values.regularity(1);
        // A whole formula may hide a kink, which its derivatives do not show.
        let continuous = match self.function {
            Function::Whole(_) => regularity.at_least(Regularity::Smooth),
            _ => regularity.at_least(Regularity::Continuous),
        };
        if usable.to_mask() & continuous == 0 {
            return sandwich;
        }
        self.values.compute(1..4);
        let (mut second, mut third) =
            (*self.values.output(2).on::<V>(), *self.values.output(3).on::<V>());
        if self.function == Function::Unary(Unary::Abs) {
            let smooth = regularity.at_least(Regularity::Smooth);
            second = second.select(smooth, &BatchOf::constant(Interval::NONNEGATIVE));
            third = third.select(smooth, Batch::ENTIRE.on());
        }
        let valid = usable & V::from_mask(continuous);

        let (at_lo, lo_error) = centre_and_radius(&self.run(BatchOf::point(x.lo()), 1));
        let (at_hi, hi_error) = centre_and_radius(&self.run(BatchOf::point(x.hi()), 1));
        let (at_middle, middle_error) = centre_and_radius(&self.run(BatchOf::point(middle), 2));
        let (tangent, tangent_error) = centre_and_radius(self.values.output(1).on::<V>());
        // Each parabola combines the three values with weights below 4, in under 16 operations.
        let size = at_lo.abs() + at_middle.abs() + at_hi.abs();
        let rounding = (lo_error + middle_error + hi_error) * 4.0
            + size * (64.0 * EPSILON)
            + V::splat(TINY) * (V::ONE + radius) * (V::ONE + radius);
        let bend_rounding =
            |bend: V| (bend.abs() * radius * radius).mul_add(V::splat(16.0 * EPSILON), rounding);

        // f(m + s) = f(m) + f'(m) s + f''(ξ) s² / 2
        let taylor = |bend: V| Parabola { value: at_middle, slope: tangent, bend };
        let taylor_error = |bend: V| (tangent_error * V::TWO).mul_add(radius, bend_rounding(bend));
        let (least, greatest) = (second.lo() * V::HALF, second.hi() * V::HALF);
        sandwich.offer_below(taylor(least), taylor_error(least), valid);
        sandwich.offer_above(taylor(greatest), taylor_error(greatest), valid);

        // f(m + s) = chord + f''(ξ) (s + left) (s - right) / 2, and that product is negative.
        let per_width = V::ONE / (left + right);
        let chord_slope = (at_hi - at_lo) * per_width;
        let chord = |bend: V| Parabola {
            value: (chord_slope - bend * right).mul_add(left, at_lo),
            slope: bend.mul_add(left - right, chord_slope),
            bend,
        };
        sandwich.offer_below(chord(greatest), bend_rounding(greatest), valid);
        sandwich.offer_above(chord(least), bend_rounding(least), valid);

        // The error is f'''(ξ) (s + left) s (s - right) / 6.
        let bend = ((at_hi - at_middle) / right - (at_middle - at_lo) / left) * per_width;
        let error = (third.mag() * INTERPOLATION_ERROR * radius * radius)
            .mul_add(radius, bend_rounding(bend));
        sandwich.offer_below(chord(bend), error, valid);
        sandwich.offer_above(chord(bend), error, valid);
        sandwich
    }
}
