//! The forward pass: a range and an affine form for every result.

use super::curve::{Curve, Sandwich};
use super::lanes::{EPSILON, TINY, centre_and_radius, widened};
use super::program::{Function, Id, Offset, Op, Program, Term};
use infimum_interval::simd::Vector;
use infimum_interval::{Batch, BatchOf, Enclosure, Number};
use infimum_univariate::ParabolaCache;

/// The least coefficient whose relative rounding error is a normal number.
const LEAST_SCALE: f64 = f64::MIN_POSITIVE / EPSILON;

/// The memory for the parabolas of all parts.
pub(super) const CACHE_BYTES: usize = 4 << 20;

/// A result `u`, in terms of coordinates `d` that run over `[-1, 1]` across the box:
/// `u = centre + slopes·d + e` with `|e| ≤ error`, wherever the cost is defined.
#[derive(Clone, Copy, Debug)]
pub(super) struct Form<V> {
    pub range: BatchOf<V>,
    pub centre: V,
    /// At least the sum of the slopes' magnitudes.
    pub spread: V,
    pub error: V,
    /// At least `|centre| + spread + error`, up to rounding.
    pub size: V,
}

/// The forms of all results on one batch of boxes.
#[derive(Clone, Debug)]
pub(super) struct Forms<V> {
    pub forms: Vec<Form<V>>,
    /// One for each entry of [`Program::variables`].
    pub slopes: Vec<V>,
    /// One for each [`Op::Curve`], in order.
    pub sandwiches: Vec<Sandwich<V>>,
    curves: Vec<Curve>,
    /// One for each of [`Program::wholes`].
    pub caches: Vec<ParabolaCache>,
    /// For each part, enclosures of its argument and its value at the points that count.
    pub limits: Vec<[Batch; 2]>,
    /// The slopes of the result being built, by variable. All zero in between.
    pending: Vec<V>,
}

/// A form before its slopes are gathered.
struct Draft<V> {
    range: BatchOf<V>,
    centre: V,
    spread: V,
    error: V,
    /// Bounds the rounding of the centre and of all slopes.
    rounding: V,
}

impl<V: Vector> Forms<V> {
    pub fn new(program: &Program) -> Self {
        let zero = Form {
            range: *Batch::ZERO.on(),
            centre: V::ZERO,
            spread: V::ZERO,
            error: V::ZERO,
            size: V::ZERO,
        };
        Self {
            forms: vec![zero; program.ops.len()],
            slopes: vec![V::ZERO; program.variables.len()],
            sandwiches: Vec::new(),
            curves: program
                .curves
                .iter()
                .map(|(function, tape)| Curve::new(*function, tape))
                .collect(),
            caches: (program.wholes.iter())
                .map(|whole| ParabolaCache::new(whole.clone(), CACHE_BYTES / program.wholes.len()))
                .collect(),
            limits: Vec::new(),
            pending: vec![V::ZERO; program.dimension],
        }
    }

    #[inline(always)]
    pub fn slopes_of(&self, program: &Program, id: Id) -> &[V] {
        &self.slopes[program.supports[id].clone()]
    }

    #[inline(always)]
    pub fn compute(&mut self, program: &Program, sides: &[Batch]) {
        debug_assert_eq!(sides.len(), program.dimension, "one side is needed for each variable");
        debug_assert!(self.pending.iter().all(|slope| slope.simd_eq(V::ZERO).all()));
        self.sandwiches.clear();
        for (id, side) in sides.iter().map(Batch::on::<V>).enumerate() {
            let (centre, spread) = centre_and_radius(side);
            self.forms[id] =
                Form { range: *side, centre, spread, error: V::ZERO, size: centre.abs() + spread };
            self.slopes[id] = spread;
        }
        for id in sides.len()..program.ops.len() {
            let mut draft = match program.ops[id] {
                Op::Variable => unreachable!("the variables come first"),
                Op::Linear(constant, ref terms) => {
                    self.linear(program, id, constant, &program.terms[terms.clone()])
                }
                Op::Square(x) => self.square(program, id, x),
                Op::Product(a, b) => self.product(program, id, a, b),
                Op::Curve(curve, x) => self.curve(program, id, curve, x),
                Op::Opaque(op, a, b) => {
                    let range = self.forms[a].range.binary(op, &self.forms[b].range);
                    Draft {
                        range,
                        centre: V::ZERO,
                        spread: V::ZERO,
                        error: V::splat(f64::INFINITY),
                        rounding: V::ZERO,
                    }
                }
            };
            let growth = 1.0 + (8 + program.dimension) as f64 * EPSILON;
            draft.error = draft.error.mul_add(V::splat(growth), draft.rounding + V::splat(TINY));
            self.finish(program, id, draft, growth);
        }
    }

    /// Gathers the slopes, and lets the range and the form tighten each other.
    #[inline(always)]
    fn finish(&mut self, program: &Program, id: Id, draft: Draft<V>, growth: f64) {
        let Draft { range, mut centre, mut spread, mut error, rounding } = draft;
        let mut kept = V::ZERO.simd_eq(V::ZERO);
        if !matches!(program.ops[id], Op::Linear(..)) {
            // A form whose error alone covers the range is worse than none.
            let (middle, radius) = centre_and_radius(&range);
            kept = error.simd_lt(radius);
            (centre, error) = (kept.select(centre, middle), kept.select(error, radius));
        }
        let support = program.supports[id].clone();
        if support.is_empty() {
            spread = (spread + rounding) & kept;
        } else {
            spread = V::ZERO;
            for (slope, &variable) in
                self.slopes[support.clone()].iter_mut().zip(&program.variables[support])
            {
                *slope = std::mem::replace(&mut self.pending[variable], V::ZERO) & kept;
                spread += slope.abs();
            }
        }
        spread *= V::splat(growth);
        let range = range.meet(&widened(centre, centre, spread + error));
        self.forms[id] = Form { range, centre, spread, error, size: centre.abs() + spread + error };
    }

    /// Adds `scale` times the slopes of `operand` to those of `id`, if they are needed.
    #[inline(always)]
    fn add_slopes(&mut self, program: &Program, id: Id, scale: V, operand: Id) {
        if !program.supports[id].is_empty() {
            let slopes = &self.slopes[program.supports[operand].clone()];
            for (slope, &variable) in slopes.iter().zip(program.support(operand)) {
                self.pending[variable] = slope.mul_add(scale, self.pending[variable]);
            }
        }
    }

    #[inline(always)]
    fn linear(&mut self, program: &Program, id: Id, constant: Offset, terms: &[Term]) -> Draft<V> {
        let mut centre = V::splat(constant.value);
        let (mut lo, mut hi, mut spread, mut error) = (centre, centre, V::ZERO, V::ZERO);
        let relative = (terms.len() + 4) as f64 * EPSILON;
        let mut rounding = V::splat(2.0 * constant.error + relative * constant.value.abs());
        for term in terms {
            let (x, scale) = (&self.forms[term.operand], V::splat(term.scale));
            let (low, high) = if term.scale < 0.0 {
                (x.range.hi(), x.range.lo())
            } else {
                (x.range.lo(), x.range.hi())
            };
            (lo, hi) = (low.mul_add(scale, lo), high.mul_add(scale, hi));
            centre = x.centre.mul_add(scale, centre);
            spread = x.spread.mul_add(scale.abs(), spread);
            error = x.error.mul_add(scale.abs(), error);
            // The size may be huge, so what it multiplies must not underflow.
            let share = 2.0 * term.error + relative * term.scale.abs().max(LEAST_SCALE);
            rounding = x.size.mul_add(V::splat(share), rounding);
            self.add_slopes(program, id, scale, term.operand);
        }
        Draft { range: widened(lo, hi, rounding + V::splat(TINY)), centre, spread, error, rounding }
    }

    /// `u² = c² + 2c Δ + Δ²`, with `0 ≤ Δ² ≤ reach²`.
    #[inline(always)]
    fn square(&mut self, program: &Program, id: Id, operand: Id) -> Draft<V> {
        let x = self.forms[operand];
        let (slope, half) = (x.centre * V::TWO, x.reach() * x.reach() * V::HALF);
        self.add_slopes(program, id, slope, operand);
        Draft {
            range: x.range.sqr(),
            centre: x.centre.mul_add(x.centre, half),
            spread: slope.abs() * x.spread,
            error: slope.abs().mul_add(x.error, half),
            rounding: x.size * x.size * (8.0 * EPSILON),
        }
    }

    /// `ab = a₀b₀ + b₀ Δa + a₀ Δb + Δa Δb`.
    #[inline(always)]
    fn product(&mut self, program: &Program, id: Id, left: Id, right: Id) -> Draft<V> {
        let (a, b) = (self.forms[left], self.forms[right]);
        self.add_slopes(program, id, b.centre, left);
        self.add_slopes(program, id, a.centre, right);
        let (a_scale, b_scale) = (b.centre.abs(), a.centre.abs());
        Draft {
            range: a.range * b.range,
            centre: a.centre * b.centre,
            spread: a_scale.mul_add(a.spread, b_scale * b.spread),
            error: a_scale.mul_add(a.error, b_scale.mul_add(b.error, a.reach() * b.reach())),
            rounding: a.size * b.size * (8.0 * EPSILON),
        }
    }

    #[inline(always)]
    fn curve(&mut self, program: &Program, id: Id, curve: usize, operand: Id) -> Draft<V> {
        let (range, sandwich) = match (program.parts.get(id), program.curves[curve].0) {
            (Some(&Some(part)), Function::Whole(whole)) => {
                let ([argument, value], x) = (&self.limits[part], &mut self.forms[operand].range);
                *x = x.meet(argument.on());
                self.curves[curve].enclose_whole(x, value.on(), &mut self.caches[whole])
            }
            _ => self.curves[curve].enclose(&self.forms[operand].range),
        };
        let x = self.forms[operand];
        self.sandwiches.push(sandwich);
        let Sandwich { below, above, middle, radius } = sandwich;
        let slope = (below.slope + above.slope) * V::HALF;
        // What is left of each parabola once the common slope is taken off.
        let tilt = (below.slope - slope).abs().fast_max((above.slope - slope).abs()) * radius;
        let square = radius * radius;
        let lo = (below.bend & below.bend.simd_lt(V::ZERO)).mul_add(square, below.value - tilt);
        let hi = (above.bend & above.bend.simd_gt(V::ZERO)).mul_add(square, above.value + tilt);
        self.add_slopes(program, id, slope, operand);
        let size = below.value.abs()
            + above.value.abs()
            + lo.abs()
            + hi.abs()
            + tilt
            + slope.abs() * ((x.centre - middle).abs() + x.spread + radius);
        Draft {
            range,
            centre: slope.mul_add(x.centre - middle, (lo + hi) * V::HALF),
            spread: slope.abs() * x.spread,
            error: slope.abs().mul_add(x.error, (hi - lo).abs() * V::HALF),
            rounding: size * (8.0 * EPSILON),
        }
    }
}

impl<V: Vector> Form<V> {
    /// At least `|u - centre|`, up to one rounding.
    #[inline(always)]
    pub fn reach(&self) -> V {
        (self.range.hi() - self.centre).fast_max(self.centre - self.range.lo())
    }
}
