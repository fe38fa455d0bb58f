//! The details by which Messine's searches differ from [`ichida_fujii`](crate::ichida_fujii).

use infimum_bound::Conventions;
use infimum_interval::lanes_of;
use infimum_search::steps::Midpoint;
use infimum_search::{Boxes, Context, Step};

/// Messine's inclusion functions take forward-mode gradients and multiply powers out.
pub fn messine_conventions() -> Conventions {
    Conventions::default().forward_mode(true).multiply_powers(true)
}

/// The midpoint test on the parts of a box that was cut, and so not on the whole domain.
#[derive(Clone, Copy, Debug)]
pub(super) struct MidpointOfParts;

impl Step for MidpointOfParts {
    fn apply(&mut self, boxes: &mut Boxes, context: &mut Context) {
        if lanes_of(boxes.alive()).any(|lane| boxes.depth(lane) > 0) {
            Midpoint.apply(boxes, context);
        }
    }
}
