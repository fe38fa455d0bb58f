//! A quadratic lower bound of the cost, built in reverse mode and minimized over the box.
//!
//! Each operation is bounded by a parabola on the side that its weight in the cost calls for. The
//! squares and products of the operands' linear parts are summed in one matrix, where convex and
//! concave terms cancel. The bound is of third order in the width of the box, exact for a convex
//! quadratic, and on a least-squares fit its error is in proportion to the residuals.
//!
//! The passes use plain floating point in lanes. Each states a bound on its rounding errors, and
//! takes it off the result.

mod convex;
mod curve;
mod forward;
mod lanes;
mod program;
mod reverse;

use crate::{Boxes, Context, Reason, Step, Task};
use forward::Forms;
use infimum_interval::{Batch, Enclosure, Lanes, Mask, lanes_of};
use lanes::{EPSILON, ONE, ZERO, bits, widened};
use program::{Op, Program};
use reverse::{Purpose, Reverse};
use std::sync::{Arc, OnceLock};

/// The matrix is dense, so its cost grows with the cube of the dimension.
const MAX_DIMENSION: usize = 48;
/// A longer formula would take too much memory for the slopes of its results.
const MAX_INSTRUCTIONS: usize = 100_000;
/// An operation, its form, its share of the cost and its parabolas.
const OP_BYTES: usize = 1024;

/// Bounds the cost by a convex quadratic, cuts off the parts of a box where that is above the
/// best upper bound, and tries its minimizer as a point.
///
/// It needs no smoothness: an operation with a jump or a pole in its range is bounded by
/// constants. It does nothing on an unbounded box, where a value overflows, in more than 48
/// variables, or if memory is short.
#[derive(Clone, Debug, Default)]
pub struct QuadraticBound(OnceLock<Option<Model>>);

#[derive(Clone, Debug)]
struct Model {
    program: Arc<Program>,
    forms: Forms,
    reverse: Reverse,
    work: (u64, u64),
    /// Whether some convex term may have an operand that is not affine.
    needs_guess: bool,
    guess: Vec<Lanes>,
    /// The results of [`convex::Quadratic::ellipsoid`].
    axes: Vec<(Lanes, Lanes)>,
    points: Vec<Batch>,
}

impl QuadraticBound {
    /// Whether the step can do anything for `task`.
    pub fn applies_to(task: &Task) -> bool {
        (1..=MAX_DIMENSION).contains(&task.dimension())
            && task.value().instructions().len() <= MAX_INSTRUCTIONS
    }
}

impl Step for QuadraticBound {
    fn apply(&mut self, boxes: &mut Boxes, context: &mut Context) {
        if boxes.alive() & boxes.bounded() != 0 && Self::applies_to(context.task()) {
            self.0.get_or_init(|| Model::new(context));
            if let Some(Some(model)) = self.0.get_mut() {
                model.apply(boxes, context);
            }
        }
    }
}

impl Model {
    /// `None` if there is no room for it.
    fn new(context: &mut Context) -> Option<Self> {
        let (task, dimension) = (context.task(), context.task().dimension());
        let program = Program::new(task.problem().graph(), dimension, task.cost());
        let slopes = program.variables.len() + 3 * dimension * dimension;
        let bytes = program.ops.len() * OP_BYTES + slopes * (size_of::<Lanes>() + 8);
        context.claim(bytes).then_some(())?;
        let needs_guess = program
            .ops
            .iter()
            .any(|op| matches!(*op, Op::Square(x) | Op::Curve(_, x) if !program.affine[x]));
        Some(Self {
            forms: Forms::new(&program),
            reverse: Reverse::new(&program),
            work: program.work(),
            needs_guess,
            guess: vec![ZERO; dimension],
            axes: vec![(ZERO, ZERO); dimension],
            points: vec![Batch::ZERO; dimension],
            program: Arc::new(program),
        })
    }

    fn apply(&mut self, boxes: &mut Boxes, context: &mut Context) {
        let best = context.best();
        self.forms.compute(&self.program, boxes.sides());
        context.counts.work += self.work.0;
        let range = self.forms.forms[self.program.ops.len() - 1].range;
        boxes.bound_by(&range, boxes.alive() & boxes.bounded() & !range.empty_lanes(), best);
        let (open, level) = (boxes.alive() & boxes.bounded(), Lanes::splat(best));
        if open == 0 {
            return;
        }
        if self.needs_guess {
            self.reverse.run(&self.program, &self.forms, Purpose::Guess);
            let lanes = self.reverse.quadratic.convexify(open, 1);
            self.reverse.quadratic.minimize(lanes, level.min(range.hi()));
            self.guess.copy_from_slice(&self.reverse.quadratic.point);
        }
        self.reverse.run(&self.program, &self.forms, Purpose::Bound(&self.guess));
        let quadratic = &mut self.reverse.quadratic;
        let lanes = quadratic.convexify(open, 3);
        quadratic.ellipsoid(|variable, reach, error| self.axes[variable] = (reach, error));
        let bound = quadratic.minimize(lanes, level.min(range.hi()));
        let lanes = lanes & bits(bound.is_finite());
        boxes.bound_by(&Batch::point(bound), lanes, best);
        context.counts.work += self.work.1 * (1 + u64::from(self.needs_guess));
        context.counts.work += std::mem::take(&mut quadratic.operations) as u64 / 6;
        if lanes & boxes.alive() != 0 {
            self.try_minimizers(boxes, context, lanes);
            self.contract(boxes, lanes, bound, context.best());
            self.choose_cuts(boxes, context, lanes);
        }
    }

    fn try_minimizers(&mut self, boxes: &mut Boxes, context: &mut Context, lanes: Mask) {
        let minimizer = if self.needs_guess { &self.guess } else { &self.reverse.quadratic.point };
        for ((point, form), d) in self.points.iter_mut().zip(&self.forms.forms).zip(minimizer) {
            *point = Batch::point(d.mul_add(form.spread, form.centre));
        }
        context.try_points(&self.points, boxes, lanes);
    }

    /// With `z = d - point`, the quadratic is at least `bound + Σ (|gᵢ| + gᵢ dᵢ) + zᵀ L Lᵀ z`. Each
    /// of these terms is nonnegative, so none may exceed `best - bound`.
    fn contract(&self, boxes: &mut Boxes, lanes: Mask, bound: Lanes, best: f64) {
        boxes.raise(boxes.lower(), best);
        let gap = (Lanes::splat(best) - bound) * (1.0 + 4.0 * EPSILON);
        let (quadratic, root) = (&self.reverse.quadratic, gap.sqrt());
        for (variable, (form, &(reach, error))) in
            self.forms.forms.iter().zip(&self.axes).enumerate()
        {
            let (point, slope) = (quadratic.point[variable], quadratic.gradient[variable]);
            let downhill = ONE.copysign(-slope);
            let allowed = widened(point, point, reach.mul_add(root, error)).meet(&widened(
                downhill,
                downhill,
                gap / slope.abs(),
            ));
            let side = allowed * Batch::point(form.spread) + Batch::point(form.centre);
            boxes.narrow(variable, &side, lanes, Reason::Bound);
        }
    }

    /// Cuts along the variable whose width costs the bound most.
    fn choose_cuts(&self, boxes: &mut Boxes, context: &Context, lanes: Mask) {
        let (mut greatest, mut chosen) = (ZERO, -ONE);
        for (variable, &shift) in self.reverse.quadratic.shift.iter().enumerate() {
            let blame = self.reverse.blame(variable) + shift;
            let better = blame.simd_gt(greatest);
            (greatest, chosen) = (
                better.select(blame, greatest),
                better.select(Lanes::splat(variable as f64), chosen),
            );
        }
        let lanes =
            lanes & bits(chosen.simd_ge(ZERO)) & boxes.alive() & !context.within_tolerance(boxes);
        lanes_of(lanes)
            .for_each(|lane| boxes.preferred[lane] = Some(chosen.as_array()[lane] as usize));
    }
}
