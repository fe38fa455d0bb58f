//! The convex quadratic as an inclusion function.

use super::ConvexQuadratic;
use super::program::Program;
use infimum_expr::{Graph, NodeId};
use infimum_interval::{Batch, Enclosure, Mask, Unary};

/// With no level to beat, the minimum is refined for as long as that can show in a result.
const CLOSE_ENOUGH: f64 = 1e-12;

/// One quadratic below a formula, and one below its negative.
#[derive(Clone, Debug)]
pub(crate) struct TwoSided([ConvexQuadratic; 2]);

impl TwoSided {
    pub fn new(graph: &Graph, variables: usize, f: NodeId) -> Self {
        let mut graph = graph.clone();
        let negative = graph.unary(Unary::Neg, f);
        Self([f, negative].map(|f| ConvexQuadratic::of(Program::new(&graph, variables, f))))
    }

    /// Encloses the formula in `lanes`. It is all reals where a side is unbounded, and may be so
    /// where the formula is defined nowhere.
    pub fn enclose(&mut self, sides: &[Batch], lanes: Mask) -> Batch {
        let bounded = sides.iter().fold(lanes, |lanes, side| lanes & side.bounded_lanes());
        let [f, negative] = self.0.each_mut().map(|quadratic| {
            let range = quadratic.enclose(sides);
            let lanes = bounded & !range.empty_lanes();
            let (bound, convex) = quadratic.passes.minimize(lanes, f64::INFINITY, CLOSE_ENOUGH);
            let above = Batch::point(bound).and_above().select(convex, &Batch::ENTIRE);
            range.meet(&above).select(lanes, &Batch::ENTIRE)
        });
        f.meet(&-negative)
    }
}
