//! Between the cost and its squares.

use infimum_interval::{Batch, Enclosure, Interval, Lanes, Mask, Number};
use infimum_search::Boxes;

/// The best upper bound of a cost `constant + Σ residual²`.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Level {
    constant: Interval,
    best: f64,
    /// Wherever the cost is at most the best bound, its squares sum to at most this.
    pub squares: f64,
}

impl Level {
    pub fn new(constant: Interval, best: f64) -> Self {
        let squares = if best.is_finite() { (Interval::point(best) - constant).hi() } else { best };
        Self { constant, best, squares }
    }

    /// Takes `squares` as lower bounds of a sum of some of the squares, in `lanes`.
    pub fn raise(&self, boxes: &mut Boxes, squares: Lanes, lanes: Mask) {
        let cost = Batch::point(squares) + Batch::constant(self.constant);
        boxes.bound_by(&cost, lanes & !cost.empty_lanes(), self.best);
    }
}
