//! The inclusion functions that need a gradient or a slope.
//!
//! Each rests on the mean value theorem, so it is valid only where the formula is Lipschitz around
//! the box. Elsewhere, and on unbounded sides, a result is arbitrary or not bounded.

use crate::LinearForm;
use crate::arithmetic::Arithmetic;
use infimum_affine::{Real, Span};
use infimum_autodiff::Slope;
use infimum_expr::{Evaluator, Tape};
use infimum_interval::{Enclosure, Interval, Mask, Number, Regularity};

/// A formula and its gradient, on intervals or batches.
#[derive(Clone, Debug)]
pub(crate) struct FirstOrder<E> {
    values: Evaluator<E>,
    /// Encloses the gradient in place of `values`.
    other: Option<Box<dyn Arithmetic<E>>>,
    gradient: Vec<E>,
    form: LinearForm<E>,
}

impl<E: Span> FirstOrder<E> {
    /// The outputs of `tape` are the value and the gradient.
    pub fn new(tape: &Tape, other: Option<Box<dyn Arithmetic<E>>>) -> Self {
        Self {
            values: Evaluator::new(tape),
            other,
            gradient: vec![E::exact(0.0); tape.variables()],
            form: LinearForm::default(),
        }
    }

    pub fn natural(&mut self, x: &[E]) -> E {
        self.values.inputs_mut().copy_from_slice(x);
        self.evaluate()
    }

    fn evaluate(&mut self) -> E {
        self.values.compute(0..1);
        *self.values.output(0)
    }

    /// The lanes of the box last given to [`natural`](Self::natural) that reach `level`.
    pub fn lanes_with(&self, level: Regularity) -> Mask {
        self.values.regularity(1).at_least(level)
    }

    /// Encloses the gradient on `x`, the box last given to [`natural`](Self::natural).
    pub fn differentiate(&mut self, x: &[E]) -> &[E] {
        let mut missing = true;
        if let Some(other) = &mut self.other {
            other.run(x);
            (1..).zip(&mut self.gradient).for_each(|(output, g)| *g = other.range(output));
            missing = self.gradient.iter().any(|g| g.bounded_lanes() != Mask::MAX);
        }
        if missing {
            self.values.compute(1..1 + x.len());
            for (g, plain) in self.gradient.iter_mut().zip(self.values.outputs().skip(1)) {
                *g = if self.other.is_some() { g.select(g.bounded_lanes(), plain) } else { *plain };
            }
        }
        &self.gradient
    }

    /// The value at the point of `x` that `choose` picks from each side and its partial derivative.
    fn at(&mut self, x: &[E], choose: impl Fn(&E, &E) -> E::Real) -> E {
        for ((input, side), g) in self.values.inputs_mut().iter_mut().zip(x).zip(&self.gradient) {
            let (lo, hi) = side.ends();
            *input = E::single(choose(side, g).within(lo, hi));
        }
        self.evaluate()
    }

    fn expand(&mut self, x: &[E], choose: impl Fn(&E, &E) -> E::Real) -> E {
        let value = self.at(x, choose);
        let steps = x.iter().zip(self.values.slots()).map(|(&side, &center)| side - center);
        self.form.enclose(value, steps.zip(&self.gradient).map(|(step, &g)| g * step))
    }

    pub fn mean_value(&mut self, x: &[E]) -> E {
        self.expand(x, |side, _| side.middle())
    }

    pub fn baumann(&mut self, x: &[E]) -> E {
        let center = |side: &E, g: &E| {
            let ((lo, hi), weight) = (side.ends(), weight_of_lower_end(g));
            lo * weight + hi * (E::Real::of(1.0) - weight)
        };
        self.expand(x, center).meet(&self.expand(x, |side, g| center(side, &-*g)))
    }
}

/// The share of a side's lower end in the centre that gives the best lower bound, when the
/// partial derivative lies in `g`. It is a multiple of 2⁻⁵² in `[0, 1]`, so differences are exact.
fn weight_of_lower_end<E: Span>(g: &E) -> E::Real {
    let ((lo, hi), zero, one) = (g.ends(), E::Real::ZERO, E::Real::of(1.0));
    (zero.if_at_most(lo, one, (hi / (hi - lo)).within(zero, one)) + one) - one
}

impl FirstOrder<Interval> {
    pub fn lipschitz(&mut self, x: &[Interval]) -> Interval {
        let value = self.at(x, |side, _| side.middle());
        let steps = x.iter().zip(self.values.slots()).map(|(&side, &center)| side - center);
        let distance = steps.map(|step| step.sqr()).sum::<Interval>().sqrt();
        let constant = self.gradient.iter().map(Number::sqr).sum::<Interval>().sqrt();
        value + constant * distance * Interval::new(-1.0, 1.0)
    }

    /// `order` is storage.
    pub fn simplex(&mut self, x: &[Interval], order: &mut Vec<(f64, usize)>) -> Interval {
        if !x.iter().chain(&self.gradient).all(|side| side.is_bounded()) {
            return Interval::ENTIRE;
        }
        let [lower, negated] = [1.0, -1.0].map(|sign| self.below(x, sign, order).and_above());
        lower.meet(&-negated)
    }

    /// An interval whose lower end is below `sign f`.
    ///
    /// From each vertex the extreme derivatives span a plane below `f`, and so does any convex
    /// combination of these. The vertices are a path along `n` edges, taken in the order that lets
    /// the combination be level in each variable in which `f` may both rise and fall. Its height
    /// is then that of the point where the planes meet (Messine and Lagouanelle 1998).
    fn below(&mut self, x: &[Interval], sign: f64, order: &mut Vec<(f64, usize)>) -> Interval {
        let mut bound = Interval::ZERO;
        order.clear();
        for (variable, (side, &g)) in x.iter().zip(&self.gradient).enumerate() {
            let g = g * sign;
            let weight = weight_of_lower_end(&g);
            let at_ends = (g.upper_end() * (weight - 1.0)).hull(g.lower_end() * weight);
            bound += at_ends * (side.upper_end() - side.lower_end());
            self.values.inputs_mut()[variable] = side.lower_end();
            order.push((weight, variable));
        }
        order.sort_unstable_by(|a, b| a.0.total_cmp(&b.0));
        let mut used = 0.0;
        for next in order.iter().map(Some).chain([None]) {
            let weight = next.map_or(1.0, |&(weight, _)| weight);
            if weight > used {
                bound += self.evaluate() * (sign * (weight - used));
                used = weight;
            }
            if let Some(&(_, variable)) = next {
                self.values.inputs_mut()[variable] = x[variable].upper_end();
            }
        }
        bound
    }
}

/// The slope form at the midpoint.
pub(crate) fn slope_form(slopes: &mut Evaluator<Slope<Interval>>, x: &[Interval]) -> Interval {
    let center = |variable: usize| Interval::point(x[variable].mid());
    for (variable, input) in slopes.inputs_mut().iter_mut().enumerate() {
        *input = Slope::variable(variable, center(variable), x[variable]);
    }
    slopes.compute(0..1);
    let f = slopes.output(0);
    f.slopes().iter().fold(*f.center(), |sum, &(i, slope)| sum + slope * (x[i] - center(i)))
}
