//! The reverse pass: from the forms to one quadratic below the cost.
//!
//! With `Δu = u - centre` for each result `u`, the pass keeps
//! `cost - centre ≥ quadratic(d) + Σ (weight Δu + bend Δu²)` over the results not yet visited.
//! Visiting a result moves its two terms into the quadratic or on to its operands.

use super::convex::Quadratic;
use super::forward::{Form, Forms};
use super::lanes::{EPSILON, TINY, relative_share};
use super::program::{Id, Op, Program};
use infimum_interval::simd::Vector;

/// What a pass is for.
#[derive(Clone, Copy)]
pub(super) enum Purpose<'a, V> {
    /// Locating the minimum. Convex terms count in full, so the result is no bound.
    Guess,
    /// A bound, which is tightest near this point.
    Bound(&'a [V]),
}

#[derive(Clone, Copy, Debug, Default)]
struct Share<V> {
    weight: V,
    bend: V,
    /// The part of the bound's slack that would go if this result had no width.
    blame: V,
}

#[derive(Clone, Debug)]
pub(super) struct Reverse<V> {
    shares: Vec<Share<V>>,
    /// The sum of the magnitudes of all terms, which bounds their rounding errors.
    magnitude: V,
    pub quadratic: Quadratic<V>,
}

impl<V: Vector> Reverse<V> {
    pub fn new(program: &Program) -> Self {
        let shares = vec![Share::default(); program.ops.len()];
        Self { shares, magnitude: V::ZERO, quadratic: Quadratic::new(program.dimension) }
    }

    /// How much of the slack is due to the width of `variable`.
    #[inline(always)]
    pub fn blame(&self, variable: usize) -> V {
        self.shares[variable].blame
    }

    /// Builds the quadratic. Where something overflowed, its constant is not finite.
    #[inline(always)]
    pub fn run(&mut self, program: &Program, forms: &Forms<V>, purpose: Purpose<'_, V>) {
        self.shares.fill(Share::default());
        self.quadratic.clear();
        let root = program.ops.len() - 1;
        self.shares[root].weight = V::ONE;
        self.quadratic.constant = forms.forms[root].centre;
        self.magnitude = forms.forms[root].size;
        let mut sandwiches = forms.sandwiches.iter().rev();
        for id in (0..program.ops.len()).rev() {
            let own = &forms.forms[id];
            if self.shares[id].bend.simd_eq(V::ZERO).to_mask() != u8::MAX {
                self.settle_bend(program, forms, id, purpose);
            }
            let Share { weight, blame, .. } = self.shares[id];
            // An underflow in a weight or a bend is scaled by at most the result's square.
            self.magnitude += weight
                .abs()
                .mul_add(own.size, V::splat(TINY) * (V::ONE + own.size) * (V::ONE + own.size));
            match program.ops[id] {
                Op::Variable => self.quadratic.add_linear(id, weight * own.spread),
                Op::Linear(constant, ref terms) => {
                    let terms = &program.terms[terms.clone()];
                    // Δu = Σ scale Δoperand, up to the coefficients' errors and the centre's rounding.
                    let mut inexact = V::splat(constant.error);
                    let mut size = V::splat(constant.value.abs());
                    let reach = terms.iter().fold(V::splat(TINY), |sum, term| {
                        forms.forms[term.operand].reach().mul_add(V::splat(term.scale.abs()), sum)
                    });
                    let blame = blame / reach;
                    for term in terms {
                        let (x, scale) = (&forms.forms[term.operand], V::splat(term.scale));
                        let share = &mut self.shares[term.operand];
                        share.weight = weight.mul_add(scale, share.weight);
                        share.blame = (blame * scale.abs()).mul_add(x.reach(), share.blame);
                        inexact = x.size.mul_add(V::splat(term.error), inexact);
                        size = x.size.mul_add(scale.abs(), size);
                    }
                    self.add_constant(
                        -weight.abs() * (inexact + V::splat(TINY)),
                        weight.abs() * (size + inexact),
                    );
                }
                Op::Square(operand) => {
                    let x = &forms.forms[operand];
                    let offset = x.centre.mul_sub(x.centre, own.centre);
                    self.add_constant(
                        weight * offset,
                        weight.abs() * (x.size * x.size + V::splat(TINY)),
                    );
                    self.pass_on(operand, weight * x.centre * V::TWO, weight, blame);
                }
                Op::Product(a, b) => self.product(program, forms, id, [a, b]),
                Op::Curve(_, operand) => {
                    let (Some(sandwich), x) = (sandwiches.next(), &forms.forms[operand]) else {
                        continue;
                    };
                    let parabola = sandwich.below.select(weight.simd_ge(V::ZERO), &sandwich.above);
                    // The parabola's s is Δx + shift.
                    let shift = x.centre - sandwich.middle;
                    let value =
                        parabola.bend.mul_add(shift, parabola.slope).mul_add(shift, parabola.value);
                    let slope = (parabola.bend * V::TWO).mul_add(shift, parabola.slope);
                    let far = shift.abs() + x.spread + x.error;
                    let size = parabola
                        .bend
                        .abs()
                        .mul_add(far, parabola.slope.abs())
                        .mul_add(far, parabola.value.abs());
                    self.add_constant(
                        weight * (value - own.centre),
                        weight.abs() * (size + V::splat(TINY) * (V::ONE + far)),
                    );
                    let mean = (sandwich.above.bend - sandwich.below.bend)
                        * sandwich.radius
                        * sandwich.radius
                        * (1.0 / 3.0);
                    let slack = weight.abs()
                        * (sandwich.above.value - sandwich.below.value + mean)
                        * V::HALF;
                    self.pass_on(operand, weight * slope, weight * parabola.bend, blame + slack);
                }
                Op::Opaque(_, a, b) => {
                    let slack = weight.abs() * own.error;
                    self.add_constant(-slack, slack);
                    // Equal shares would go on blaming an operand that has no width left.
                    let first = relative_share(&forms.forms[a].range, &forms.forms[b].range);
                    self.pass_on(a, V::ZERO, V::ZERO, (blame + slack) * first);
                    self.pass_on(b, V::ZERO, V::ZERO, (blame + slack) * (V::ONE - first));
                }
            }
        }
        // No term goes through more roundings than there are additions in its sum, and a few more.
        let roundings = 4 * program.ops.len() + program.terms.len() + 32;
        self.quadratic.constant -= self.magnitude * (roundings as f64 * EPSILON);
    }

    #[inline(always)]
    fn add_constant(&mut self, value: V, magnitude: V) {
        self.quadratic.constant += value;
        self.magnitude += magnitude;
    }

    #[inline(always)]
    fn pass_on(&mut self, id: Id, weight: V, bend: V, blame: V) {
        let share = &mut self.shares[id];
        *share = Share {
            weight: share.weight + weight,
            bend: share.bend + bend,
            blame: share.blame + blame,
        };
    }

    /// `ab = a₀b₀ + b₀ Δa + a₀ Δb + Δa Δb`, and the last term is the product of the linear parts
    /// up to the forms' errors. Where those are large, the ranges bound it better.
    #[inline(always)]
    fn product(&mut self, program: &Program, forms: &Forms<V>, id: Id, operands: [Id; 2]) {
        let Share { weight, blame, .. } = self.shares[id];
        let [a, b]: [&Form<V>; 2] = operands.map(|operand| &forms.forms[operand]);
        let by_ranges = a.reach() * b.reach();
        let by_forms = a.error.mul_add(b.spread + b.error, a.spread * b.error);
        let is_kept = (a.spread * b.spread).mul_add(V::HALF, by_forms).simd_lt(by_ranges);
        let slack = weight.abs() * is_kept.select(by_forms, by_ranges);
        let offset = a.centre.mul_sub(b.centre, forms.forms[id].centre);
        self.add_constant(
            weight.mul_sub(offset, slack),
            weight.abs() * a.size.mul_add(b.size, V::splat(TINY)),
        );
        let (a_part, b_part) = (a.reach() * b.range.mag(), b.reach() * a.range.mag());
        let blame = blame / (a_part + b_part + V::splat(TINY));
        self.pass_on(
            operands[0],
            weight * b.centre,
            V::ZERO,
            blame.mul_add(a_part, slack * V::HALF),
        );
        self.pass_on(
            operands[1],
            weight * a.centre,
            V::ZERO,
            blame.mul_add(b_part, slack * V::HALF),
        );
        if is_kept.to_mask() != 0 {
            let [left, right] = operands.map(|x| (program.support(x), forms.slopes_of(program, x)));
            self.quadratic.add_product(weight & is_kept, [a.spread, b.spread], left, right);
        }
    }

    /// Moves `bend Δu²` into the quadratic as far as the form's error allows, and bounds the rest
    /// by a line.
    #[inline(always)]
    fn settle_bend(
        &mut self,
        program: &Program,
        forms: &Forms<V>,
        id: Id,
        purpose: Purpose<'_, V>,
    ) {
        let (x, bend) = (&forms.forms[id], self.shares[id].bend);
        let (variables, slopes) = (program.support(id), forms.slopes_of(program, id));
        let (lo, hi) = (x.range.lo() - x.centre, x.range.hi() - x.centre);
        let (touch, given_up) = match purpose {
            Purpose::Bound(point) if !program.affine[id] => {
                let along = variables
                    .iter()
                    .zip(slopes)
                    .fold(V::ZERO, |sum, (&i, slope)| slope.mul_add(point[i], sum));
                let ratio = (x.error / x.spread * 5.0).sqrt();
                (along.fast_max(lo).fast_min(hi), ratio.simd_lt(V::ONE).select(ratio, V::ONE))
            }
            _ => (V::ZERO, V::ZERO),
        };
        let is_convex = bend.simd_gt(V::ZERO);
        let cross = x.error * x.spread.mul_add(V::TWO, x.error);
        // Convex: Δ² = (Δ - τ)² + 2τΔ - τ², and (y + e)² ≥ (1 - θ) y² - (1/θ - 1) e² for θ in (0, 1].
        let convex_slack = match purpose {
            Purpose::Guess => V::ZERO,
            Purpose::Bound(_) if program.affine[id] => cross,
            Purpose::Bound(_) => x.error * x.error * ((V::ONE - given_up) / given_up),
        };
        // Concave: the linear part's square up to the error, or else the chord over the range.
        let by_chord = (hi - lo) * (hi - lo) * 0.25;
        let is_kept = (x.spread * x.spread).mul_add(V::HALF, cross).simd_lt(by_chord);
        let kept = is_convex.select(bend * (V::ONE - given_up), bend & is_kept);
        let touch = touch & is_convex;
        let slack = bend.abs() * is_convex.select(convex_slack, is_kept.select(cross, by_chord));
        let constant = is_convex.select(
            (kept - bend).mul_sub(touch * touch, slack),
            is_kept.select(-slack, -bend * lo * hi),
        );
        let weight = bend * is_convex.select(touch * V::TWO, (lo + hi) & !is_kept);
        let far = x.spread + x.error + touch.abs();
        self.add_constant(
            constant,
            (bend.abs() * 4.0).mul_add(far * far, slack) + bend.abs() * V::splat(TINY),
        );
        self.pass_on(id, weight, V::ZERO, slack);
        self.quadratic.add_square(kept, touch, x.spread, (variables, slopes));
    }
}
