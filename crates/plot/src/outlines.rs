//! The outlines of very many boxes, as few straight lines.

use crate::canvas::Canvas;
use crate::frame::Frame;
use infimum_interval::Interval;

/// Lines lie on a grid of this many steps to a pixel, which stays sharp under some magnification.
const STEPS: f64 = 4.0;

/// Draws the edges of all boxes. Edges that overlap or meet on one line become one stroke.
pub(crate) fn outline(
    canvas: &mut Canvas,
    frame: &Frame,
    boxes: impl Iterator<Item = [Interval; 2]>,
) {
    let step = |fraction: f64, length: f64| (fraction * length * STEPS).round() as i32;
    // For each direction: the line, then where the edge begins and ends on it.
    let (mut level, mut upright) = (Vec::new(), Vec::new());
    for [x, y] in boxes.filter(|[x, y]| !x.is_empty() && !y.is_empty()) {
        let [left, right] = [x.lo(), x.hi()].map(|x| step(frame.x.fraction(x), frame.width));
        let [top, bottom] = [y.hi(), y.lo()].map(|y| step(1.0 - frame.y.fraction(y), frame.height));
        level.extend([[top, left, right], [bottom, left, right]]);
        upright.extend([[left, top, bottom], [right, top, bottom]]);
    }
    let level = joined(level).map(|[y, from, to]| format!("M{from} {y}h{}", to - from));
    let upright = joined(upright).map(|[x, from, to]| format!("M{x} {from}v{}", to - from));
    let place = format!("translate({} {}) scale({})", frame.left, frame.top, 1.0 / STEPS);
    let style = format!("fill=\"none\" stroke=\"#444\" stroke-width=\".8\" transform=\"{place}\"");
    canvas.path(&level.chain(upright).collect::<String>(), &style);
}

fn joined(mut edges: Vec<[i32; 3]>) -> impl Iterator<Item = [i32; 3]> {
    edges.sort_unstable();
    edges.dedup_by(|[line, from, to], [kept_line, _, kept_to]| {
        let meets = line == kept_line && from <= kept_to;
        if meets {
            *kept_to = (*to).max(*kept_to);
        }
        meets
    });
    edges.into_iter().filter(|[_, from, to]| from < to)
}
