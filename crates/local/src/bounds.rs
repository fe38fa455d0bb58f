/// Near 0, a step is compared with this share of the variable's range, or of 1.
const LEAST_SCALE: f64 = 1e-2;
/// The box of a search. Ends may be infinite or equal.
#[derive(Clone, Copy)]
pub(crate) struct Bounds<'a> {
    pub lower: &'a [f64],
    pub upper: &'a [f64],
}

impl<'a> Bounds<'a> {
    /// Checks the lengths, and moves `x` to the nearest finite point of the box.
    pub fn around(x: &mut [f64], lower: &'a [f64], upper: &'a [f64], dimension: usize) -> Self {
        assert!(
            [x.len(), lower.len(), upper.len()] == [dimension; 3],
            "the point and its bounds must each have {dimension} coordinates"
        );
        let bounds = Self { lower, upper };
        for (i, x) in x.iter_mut().enumerate() {
            assert!(
                lower[i] <= upper[i],
                "variable {i} has the bounds [{}, {}]",
                lower[i],
                upper[i]
            );
            *x = bounds.project(i, if x.is_nan() { 0.0 } else { *x });
        }
        bounds
    }

    pub fn project(self, i: usize, x: f64) -> f64 {
        x.max(self.lower[i]).min(self.upper[i]).clamp(f64::MIN, f64::MAX)
    }

    pub fn width(self, i: usize) -> f64 {
        self.upper[i] - self.lower[i]
    }

    /// Whether variable `i` is on a bound that a move of this sign would cross.
    pub fn blocks(self, i: usize, x: f64, direction: f64) -> bool {
        let (on_lower, on_upper) = (x <= self.lower[i], x >= self.upper[i]);
        (on_lower && (on_upper || direction < 0.0)) || (on_upper && direction > 0.0)
    }

    /// Whether the gradient can guide a step. A slope that only presses against a bound may be
    /// infinite, like that of `sqrt` at 0; it is replaced by a finite one.
    pub fn repair_gradient(self, x: &[f64], gradient: &mut [f64]) -> bool {
        gradient.iter_mut().enumerate().all(|(i, slope)| {
            if !slope.is_finite() && self.blocks(i, x[i], -*slope) {
                *slope = if *slope < 0.0 { -f64::MIN_POSITIVE } else { f64::MIN_POSITIVE };
            }
            slope.is_finite()
        })
    }

    /// Whether moving variable `i` from `x` by `step` is lost in rounding. The floor keeps a
    /// search from following a minimizer at 0 down through all the exponents.
    pub fn is_negligible(self, i: usize, x: f64, step: f64) -> bool {
        step.abs() <= f64::EPSILON * x.abs().max(LEAST_SCALE * self.width(i).min(1.0))
    }
}
