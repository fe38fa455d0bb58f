//! A quadratic lower bound of a formula, built in reverse mode and minimized over the box.
//!
//! Each operation is bounded by a parabola on the side that its weight in the formula calls for. The
//! squares and products of the operands' linear parts are summed in one matrix, where convex and
//! concave terms cancel. The bound is of third order in the width of the box, exact for a convex
//! quadratic, and on a least-squares fit its error is in proportion to the residuals.
//!
//! The passes use plain floating point in lanes. Each states a bound on its rounding errors, and
//! takes it off the result. `docs/convex-quadratic.md` derives them.

mod convex;
mod curve;
mod forward;
mod lanes;
mod program;
mod reverse;
#[cfg(test)]
mod rounding;
mod two_sided;

use convex::Quadratic;
use forward::Forms;
use infimum_expr::{Graph, NodeId, Tape};
use infimum_interval::{Batch, Enclosure, Interval, LANES, Lanes, Mask};
use lanes::{EPSILON, ONE, ZERO, bits, widened};
use program::{Op, Program};
use reverse::{Purpose, Reverse};
use std::sync::Arc;
pub(crate) use two_sided::TwoSided;

/// An operation, its form, its share of the formula and its parabolas.
const OP_BYTES: usize = 1024;
/// Bisections for the diagonal that makes the quadratic convex. Each costs a factorization.
const REFINEMENTS: usize = 3;
/// A bound that is within this share of its distance to the level is not worth refining: the box
/// will be cut anyway.
const CLOSE_ENOUGH: f64 = 0.1;

/// A convex quadratic below one formula, on a batch of boxes at a time.
///
/// It needs no smoothness: an operation with a jump or a pole in its range is bounded by
/// constants. Call [`enclose`](Self::enclose) and then [`minimize`](Self::minimize). The other
/// methods speak of the lanes that the latter returned.
#[derive(Clone, Debug)]
pub struct ConvexQuadratic {
    program: Arc<Program>,
    forms: Forms,
    reverse: Reverse,
    /// The work of a forward and of a reverse pass, and the work not yet taken.
    passes: (u64, u64),
    work: u64,
    /// Whether some convex term may have an operand that is not affine.
    needs_guess: bool,
    guess: Vec<Lanes>,
    /// The results of [`Quadratic::ellipsoid`].
    axes: Vec<(Lanes, Lanes)>,
    bound: Lanes,
}

impl ConvexQuadratic {
    /// The matrix is dense, so the cost grows with the cube of the number of variables.
    pub const MAX_VARIABLES: usize = 48;
    /// A longer formula would take too much memory for the slopes of its results.
    pub const MAX_INSTRUCTIONS: usize = 100_000;

    /// Whether the formula of `tape` has a variable, and is within those two limits.
    pub fn suits(tape: &Tape) -> bool {
        (1..=Self::MAX_VARIABLES).contains(&tape.variables())
            && tape.instructions().len() <= Self::MAX_INSTRUCTIONS
    }

    /// Prepares for `f`, a formula of the first `variables` variables, if `has_room` accepts the
    /// bytes that this takes.
    pub fn new(
        graph: &Graph,
        variables: usize,
        f: NodeId,
        has_room: impl FnOnce(usize) -> bool,
    ) -> Option<Self> {
        let program = Program::new(graph, variables, f);
        let slopes = program.variables.len() + 3 * variables * variables;
        let bytes = program.ops.len() * OP_BYTES + slopes * (size_of::<Lanes>() + 8);
        has_room(bytes).then(|| Self::of(program))
    }

    fn of(program: Program) -> Self {
        let is_curved =
            |op: &Op| matches!(*op, Op::Square(x) | Op::Curve(_, x) if !program.affine[x]);
        Self {
            forms: Forms::new(&program),
            reverse: Reverse::new(&program),
            passes: program.work(),
            work: 0,
            needs_guess: program.ops.iter().any(is_curved),
            guess: vec![ZERO; program.dimension],
            axes: vec![(ZERO, ZERO); program.dimension],
            bound: ZERO,
            program: Arc::new(program),
        }
    }

    /// Encloses the formula by linear forms. The result holds in the lanes whose boxes are
    /// bounded, unless it is empty.
    pub fn enclose(&mut self, sides: &[Batch]) -> Batch {
        self.forms.compute(&self.program, sides);
        self.work += self.passes.0;
        self.range()
    }

    fn range(&self) -> Batch {
        self.forms.forms[self.program.ops.len() - 1].range
    }

    /// A lower bound of the formula on those boxes, and the part of the bounded `lanes` in which
    /// it holds. It is not refined once it is above `level`.
    pub fn minimize(&mut self, lanes: Mask, level: f64) -> (Lanes, Mask) {
        self.minimize_to(lanes, level, CLOSE_ENOUGH)
    }

    fn minimize_to(&mut self, lanes: Mask, level: f64, share: f64) -> (Lanes, Mask) {
        let level = Lanes::splat(level).min(self.range().hi());
        if self.needs_guess {
            self.reverse.run(&self.program, &self.forms, Purpose::Guess);
            let convex = self.reverse.quadratic.convexify(lanes, 1);
            self.reverse.quadratic.minimize(convex, level, share);
            self.guess.copy_from_slice(&self.reverse.quadratic.point);
        }
        self.reverse.run(&self.program, &self.forms, Purpose::Bound(&self.guess));
        let quadratic = &mut self.reverse.quadratic;
        let lanes = quadratic.convexify(lanes, REFINEMENTS);
        quadratic.ellipsoid(|variable, reach, error| self.axes[variable] = (reach, error));
        self.bound = quadratic.minimize(lanes, level, share);
        self.work += self.passes.1 * (1 + u64::from(self.needs_guess));
        self.work += std::mem::take(&mut quadratic.operations) as u64 / 6;
        (self.bound, lanes & bits(self.bound.is_finite()))
    }

    /// Each coordinate of a point where the formula is likely to be low.
    pub fn minimizer(&self) -> impl Iterator<Item = Lanes> {
        let minimizer = if self.needs_guess { &self.guess } else { &self.reverse.quadratic.point };
        self.forms.forms.iter().zip(minimizer).map(|(form, d)| d.mul_add(form.spread, form.centre))
    }

    /// For each variable, a range that holds every point of the box where the formula is at most
    /// `level`. That must not be below the bound.
    ///
    /// With `z = d - point`, the quadratic is at least `bound + Σ (|gᵢ| + gᵢ dᵢ) + zᵀ L Lᵀ z`. Each
    /// of these terms is nonnegative, so none may exceed `level - bound`.
    pub fn sublevel_set(&self, level: f64) -> impl Iterator<Item = Batch> {
        let gap = (Lanes::splat(level) - self.bound) * (1.0 + 4.0 * EPSILON);
        let (quadratic, root) = (&self.reverse.quadratic, gap.sqrt());
        self.forms.forms.iter().zip(&self.axes).enumerate().map(
            move |(variable, (form, &(reach, error)))| {
                let (point, slope) = (quadratic.point[variable], quadratic.gradient[variable]);
                let downhill = ONE.copysign(-slope);
                let in_ellipsoid = widened(point, point, reach.mul_add(root, error));
                let allowed = in_ellipsoid.meet(&widened(downhill, downhill, gap / slope.abs()));
                allowed * Batch::point(form.spread) + Batch::point(form.centre)
            },
        )
    }

    /// In each lane, the variable whose width costs the bound most.
    pub fn loosest_variable(&self) -> [Option<usize>; LANES] {
        let (mut greatest, mut chosen) = (ZERO, -ONE);
        for (variable, &shift) in self.reverse.quadratic.shift.iter().enumerate() {
            let blame = self.reverse.blame(variable) + shift;
            let better = blame.simd_gt(greatest);
            greatest = better.select(blame, greatest);
            chosen = better.select(Lanes::splat(variable as f64), chosen);
        }
        chosen.to_array().map(|variable| (variable >= 0.0).then_some(variable as usize))
    }

    /// The work since the last call, in multiplications of batches.
    pub fn take_work(&mut self) -> u64 {
        std::mem::take(&mut self.work)
    }
}

/// Whether every symmetric matrix of this size with these entries is proved positive definite, by
/// Cholesky's method in floating point (Rump 2006). It reads the lower triangle.
pub fn is_positive_definite(size: usize, entry: impl Fn(usize, usize) -> Interval) -> bool {
    Quadratic::new(size).is_definite(entry)
}
