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
mod linear_forms;
mod passes;
mod program;
mod reverse;
#[cfg(test)]
mod rounding;
mod two_sided;

use convex::Quadratic;
use infimum_expr::{Graph, NodeId, Tape};
use infimum_interval::simd::{Kernel, Vector, dispatch};
use infimum_interval::{Batch, Interval, LANES, Lanes, Mask};
use infimum_univariate::Composition;
pub use linear_forms::LinearForms;
use passes::{Passes, Prepare};
use program::Program;
pub(crate) use two_sided::TwoSided;

/// An operation, its form, its share of the formula and its parabolas.
const OP_BYTES: usize = 1024;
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
    variables: usize,
    passes: Box<dyn Passes>,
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
        has_room(Self::bytes(&program)).then(|| Self::of(program))
    }

    /// The same for the first formula of `composition`, with each part as one function. Call
    /// [`restrict`](Self::restrict) before each [`enclose`](Self::enclose).
    pub fn of_parts(
        composition: &Composition,
        has_room: impl FnOnce(usize) -> bool,
    ) -> Option<Self> {
        let program = Program::of_parts(composition);
        has_room(Self::bytes(&program) + forward::CACHE_BYTES).then(|| Self::of(program))
    }

    /// Takes enclosures of each part's argument and value. The results then speak only of the points
    /// at which these hold.
    pub fn restrict(&mut self, parts: impl Iterator<Item = [Batch; 2]>) {
        let limits = self.passes.limits();
        limits.clear();
        limits.extend(parts);
    }

    fn bytes(program: &Program) -> usize {
        let slopes = program.variables.len() + 3 * program.dimension.pow(2);
        program.ops.len() * OP_BYTES + slopes * (size_of::<Lanes>() + 8)
    }

    fn of(program: Program) -> Self {
        Self { variables: program.dimension, passes: dispatch(Prepare(program)) }
    }

    /// Encloses the formula by linear forms. The result holds in the lanes whose boxes are
    /// bounded, unless it is empty.
    pub fn enclose(&mut self, sides: &[Batch]) -> Batch {
        self.passes.enclose(sides)
    }

    /// A lower bound of the formula on those boxes, and the part of the bounded `lanes` in which
    /// it holds. It is not refined once it is above `level`.
    pub fn minimize(&mut self, lanes: Mask, level: f64) -> (Lanes, Mask) {
        self.passes.minimize(lanes, level, CLOSE_ENOUGH)
    }

    /// Each coordinate of a point where the formula is likely to be low.
    pub fn minimizer(&self) -> impl Iterator<Item = Lanes> {
        (0..self.variables).map(|variable| self.passes.minimizer(variable))
    }

    /// For each variable, a range that holds every point of the box where the formula is at most
    /// `level`. That must not be below the bound.
    ///
    /// With `z = d - point`, the quadratic is at least `bound + Σ (|gᵢ| + gᵢ dᵢ) + zᵀ L Lᵀ z`. Each
    /// of these terms is nonnegative, so none may exceed `level - bound`.
    pub fn sublevel_set(&self, level: f64) -> impl Iterator<Item = Batch> {
        (0..self.variables).map(move |variable| self.passes.sublevel_set(variable, level))
    }

    /// In each lane, the variable whose width costs the bound most.
    pub fn loosest_variable(&self) -> [Option<usize>; LANES] {
        self.passes.loosest_variable()
    }

    /// The work since the last call, in multiplications of batches.
    pub fn take_work(&mut self) -> u64 {
        self.passes.take_work()
    }
}

/// Whether every symmetric matrix of this size with these entries is proved positive definite, by
/// Cholesky's method in floating point (Rump 2006). It reads the lower triangle.
pub fn is_positive_definite(size: usize, entry: impl Fn(usize, usize) -> Interval) -> bool {
    dispatch(IsDefinite(size, &entry))
}

struct IsDefinite<'a>(usize, &'a dyn Fn(usize, usize) -> Interval);

impl Kernel for IsDefinite<'_> {
    type Output = bool;

    fn run<V: Vector>(self) -> bool {
        Quadratic::<V>::new(self.0).is_definite(self.1)
    }
}
