//! Choosing the parameter along which a fit's box is cut.

use crate::variables::{Variables, members};
use infimum_interval::{Lanes, Mask, lanes_of};
use infimum_search::{Boxes, Context};

/// A box of which the step left at most this share goes through it again before it is cut. The
/// linear parameters shrink a lot each time, so this is less than the splitter's own share.
const CONTRACTED_VOLUME: f64 = 0.003;

/// Cuts each box in `lanes` along the most blamed of the `candidates`, or has it visited again if
/// it has shrunk much from these `widths`. It leaves the choice open where that would gain nothing.
pub(crate) fn choose(
    boxes: &mut Boxes,
    lanes: Mask,
    (candidates, blame): (Variables, &[Lanes]),
    widths: &[Lanes],
    context: &Context,
) {
    let volume = boxes.volume_since(widths.iter().copied()).to_array();
    let settled = context.within_tolerance(boxes);
    for lane in lanes_of(lanes & boxes.alive()) {
        // A box within the tolerance is cut only to make it narrow.
        let enough = if settled >> lane & 1 == 1 { context.goal().width } else { 0.0 };
        let side = |variable: usize| boxes.sides()[variable].lane(lane);
        let open = || {
            members(candidates)
                .filter(|&v| side(v).width() > enough && side(v).cut_point().is_some())
        };
        let blame = |variable: &usize| blame[*variable].as_array()[lane];
        let Some(worst) = open().max_by(|a, b| blame(a).total_cmp(&blame(b))) else { continue };
        let variable = boxes.starved(lane, worst, open(), context.task()).unwrap_or(worst);
        let has_halved = side(variable).width() < 0.5 * widths[variable].as_array()[lane];
        match has_halved || volume[lane] < CONTRACTED_VOLUME {
            true => boxes.revisit(1 << lane),
            false => boxes.cut_along(lane, variable),
        }
    }
}
