//! Local searches for an unconstrained minimizer.

use super::descent::Descent;
use infimum_interval::{Interval, IntervalBox};
use infimum_search::{Boxes, Context, Step, Task};

/// Descends from each new best point, and tries the end for the upper bound unless it lies on a
/// face of the domain. It only proposes points.
#[derive(Clone, Debug)]
pub(super) struct InteriorSearch {
    descent: Option<Descent>,
    domain: IntervalBox,
    /// The best upper bound after the latest descent.
    searched_to: f64,
}

impl InteriorSearch {
    pub fn new(task: &Task) -> Self {
        let domain = task.problem().outer_box();
        Self { descent: Descent::new(task), domain, searched_to: f64::INFINITY }
    }
}

impl Step for InteriorSearch {
    fn apply(&mut self, boxes: &mut Boxes, context: &mut Context) {
        let descent = self.descent.as_mut().filter(|_| context.best() < self.searched_to);
        let Some(descent) = descent else { return };
        let Some(mut point) = context.best_point() else { return };
        descent.minimize(&mut point, &self.domain, context);
        let is_inside = |(side, &x): (&Interval, &f64)| side.lo() < x && x < side.hi();
        if self.domain.iter().zip(&point).all(is_inside) {
            context.try_point(&point);
        }
        self.searched_to = context.best();
        boxes.raise(boxes.lower(), context.best());
    }
}
