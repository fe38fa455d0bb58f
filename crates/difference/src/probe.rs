//! Formulas at a few points of the domain. That only guides the choice of a form.

use infimum_expr::{Graph, NodeId};
use infimum_interval::{Batch, Interval, LANES, Number, lanes_of};

/// The sides of the boxes on which forms are compared, as a share of those of the domain.
const SIDE_SHARE: f64 = 1e-3;
/// One value may be small by chance, as near a zero of a sine, so this many lanes may disagree.
const DISSENTERS: usize = 2;
/// Steps of this size spread the points evenly.
const GOLDEN_RATIO: f64 = 0.618_033_988_749_895;

/// Eight points of a domain, and a small box at each.
pub(crate) struct Probe {
    points: Vec<Batch>,
    boxes: Vec<Batch>,
}

impl Probe {
    pub fn new(domain: &[Interval]) -> Self {
        let mut probe = Self { points: Vec::new(), boxes: Vec::new() };
        for (index, &side) in domain.iter().enumerate() {
            let reach = 4.0 * side.mig().max(1.0);
            let near = side.intersect(Interval::new(-reach, reach));
            let side = if side.width().is_finite() { side } else { near };
            let (mut point, mut around) = (Batch::ZERO, Batch::ZERO);
            for lane in 0..LANES {
                let share = (GOLDEN_RATIO * ((lane + 1) * (index + 1)) as f64).fract();
                let at = |share: f64| side.lo() + share.min(1.0) * side.width();
                point.set_lane(lane, Interval::point(at(share)));
                around.set_lane(lane, Interval::new(at(share), at(share + SIDE_SHARE)));
            }
            probe.points.push(point);
            probe.boxes.push(around);
        }
        probe
    }

    /// The value of each of `nodes` at the points.
    pub fn values(&self, graph: &Graph, nodes: &[NodeId]) -> Vec<Batch> {
        graph.evaluate(nodes, |index| self.points[index], |x| Batch::constant(x.enclosure()))
    }

    /// The total width of the natural extension of `root` on the boxes.
    pub fn width(&self, graph: &Graph, root: NodeId) -> f64 {
        let side = |index: usize| self.boxes[index];
        let value = graph.evaluate(&[root], side, |x| Batch::constant(x.enclosure()))[0];
        value.width().to_array().into_iter().sum()
    }
}

/// Whether `small` is below this `share` of `large` in size, at nearly all the points.
pub(crate) fn is_dwarfed(small: &Batch, large: &Batch, share: f64) -> bool {
    let is_below = small.mag().simd_lt(large.mag() * share) & large.mag().is_finite();
    lanes_of(is_below.to_bitmask() as u8).count() + DISSENTERS >= LANES
}
