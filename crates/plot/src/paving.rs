//! The picture of a paving.

use crate::canvas::Canvas;
use crate::frame::Frame;
use crate::raster::{Raster, Span, runs};
use crate::scale::{Scale, extent};
use infimum_interval::Interval;
use std::cmp::Reverse;
use std::collections::BinaryHeap;

const LEFT: f64 = 80.0;
const TOP: f64 = 56.0;
const WIDTH: f64 = 512.0;
/// The height of the strip that shows one variable.
const STRIP: f64 = 64.0;
/// At most this many boxes of one kind are drawn as rectangles, which take about 130 kB.
const MAX_RECTANGLES: usize = 4000;
/// The view passes the boxes by this share of their extent, and by more toward an infinite end.
const MARGIN: f64 = 0.04;
const OPEN_MARGIN: f64 = 0.25;

/// What is proved of a box of a paving.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Membership {
    /// It lies in the set.
    Inner,
    /// It holds exactly one smooth piece of a curve or surface.
    Piece,
    /// Nothing.
    Boundary,
}

impl Membership {
    const ALL: [Self; 3] = [Self::Inner, Self::Piece, Self::Boundary];

    /// Its name, its fill and its edge.
    fn look(self) -> [&'static str; 3] {
        match self {
            Self::Inner => ["inner", "#8fc1e8", "#3b7fb8"],
            Self::Piece => ["one smooth piece", "#57b87a", "#1b7a3f"],
            Self::Boundary => ["boundary", "#f7a83e", "#d9730d"],
        }
    }
}

/// The boxes of a paving in a plane, or along a line.
///
/// The view is the hull of the boxes. Up to 4,000 of each kind are drawn as they are. Beyond that
/// they become pixels, so the file stays small: a pixel is inner only if inner boxes cover all of
/// it, and the largest inner boxes are drawn on top. The boxes are read a few times, and not stored.
///
/// ```
/// use infimum_interval::Interval;
/// use infimum_plot::{Membership, PavingPlot};
///
/// let [left, right] = Interval::new(0.0, 2.0).split_at(1.0);
/// let boxes = [(Membership::Inner, [left, left]), (Membership::Boundary, [right, left])];
/// let svg = PavingPlot::new(boxes).title("x < 1.5").labels("x", "y").svg();
/// assert!(svg.contains("x &lt; 1.5") && svg.contains("inner (1)"));
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct PavingPlot<I> {
    boxes: I,
    title: String,
    labels: [String; 2],
    window: [Interval; 2],
    is_line: bool,
    is_projection: bool,
}

impl<I: Iterator<Item = (Membership, [Interval; 2])> + Clone> PavingPlot<I> {
    /// A picture of boxes, each with its sides across and up. Inner boxes must not overlap, unless
    /// they are a [projection](Self::projection).
    pub fn new(boxes: impl IntoIterator<IntoIter = I>) -> Self {
        let (title, labels) = Default::default();
        Self {
            boxes: boxes.into_iter(),
            title,
            labels,
            window: [Interval::ENTIRE; 2],
            is_line: false,
            is_projection: false,
        }
    }

    /// Sets the heading.
    pub fn title(self, title: &str) -> Self {
        Self { title: title.to_owned(), ..self }
    }

    /// Names the two axes.
    pub fn labels(self, across: &str, up: &str) -> Self {
        Self { labels: [across, up].map(str::to_owned), ..self }
    }

    /// Shows little beyond these sides, however far the boxes reach.
    pub fn window(self, window: [Interval; 2]) -> Self {
        Self { window, ..self }
    }

    /// Draws only the first side of each box, on a strip.
    pub fn line(self) -> Self {
        Self { is_line: true, ..self }
    }

    /// Says that the boxes have further sides. Inner boxes then hide the others, since the
    /// projection of the set holds theirs.
    pub fn projection(self) -> Self {
        Self { is_projection: true, ..self }
    }

    /// The text of the SVG file.
    pub fn svg(self) -> String {
        let height = if self.is_line { STRIP } else { WIDTH };
        let [x, y] =
            [0, 1].map(|axis| view(self.boxes().map(|(_, sides)| sides[axis]), self.window[axis]));
        let frame = Frame { left: LEFT, top: TOP, width: WIDTH, height, x, y };
        let mut canvas = Canvas::new(800.0, TOP + height + 56.0);
        canvas.heading([LEFT, 26.0], &self.title);
        if self.is_projection {
            canvas.text(
                [LEFT, TOP - 9.0],
                "fill=\"#555\"",
                "A projection along the other variables.",
            );
        }
        let mut counts = [0; 3];
        self.boxes().for_each(|(kind, _)| counts[kind as usize] += 1);
        let mut order = Membership::ALL;
        order.rotate_left(usize::from(self.is_projection));
        for kind in order {
            self.draw(&mut canvas, &frame, kind, counts[kind as usize]);
        }
        let present = Membership::ALL.into_iter().zip(counts).filter(|&(_, count)| count > 0);
        let entry = |(kind, count): (Membership, usize)| {
            (kind.look()[1], format!("{} ({count})", kind.look()[0]))
        };
        canvas.legend([LEFT + WIDTH + 16.0, TOP], present.map(entry));
        frame.some_axes(&mut canvas, &self.labels[0], (!self.is_line).then_some(&self.labels[1]));
        canvas.finish()
    }

    fn boxes(&self) -> impl Iterator<Item = (Membership, [Interval; 2])> + Clone {
        let flat =
            |(kind, [x, y]): I::Item| (kind, [x, if self.is_line { Interval::ENTIRE } else { y }]);
        self.boxes.clone().map(flat).filter(|(_, [x, y])| !x.is_empty() && !y.is_empty())
    }

    /// Draws the `count` boxes of one kind.
    fn draw(&self, canvas: &mut Canvas, frame: &Frame, kind: Membership, count: usize) {
        let boxes =
            self.boxes().filter(|&(own, _)| own == kind).map(|(_, sides)| spans(frame, sides));
        let [_, fill, edge] = kind.look();
        let rectangles = |canvas: &mut Canvas, outline: String| {
            // An edge keeps a box that has no width visible. An inner one is too thin to mislead.
            let width = if kind == Membership::Inner { ".2" } else { ".5" };
            canvas.path(
                &outline,
                &format!("fill=\"{fill}\" stroke=\"{edge}\" stroke-width=\"{width}\""),
            );
        };
        if count <= MAX_RECTANGLES {
            return rectangles(canvas, boxes.map(rectangle).collect());
        }
        let pixels = |canvas: &mut Canvas, colour: &str, is_filled: &dyn Fn(usize) -> bool| {
            canvas.path(
                &runs(frame, is_filled),
                &format!("fill=\"{colour}\" shape-rendering=\"crispEdges\""),
            );
        };
        let mut raster = Raster::new(frame);
        boxes.clone().for_each(|spans| raster.touch(spans));
        let touched = raster.filled();
        if kind != Membership::Inner {
            return pixels(canvas, fill, &|pixel| touched[pixel]);
        }
        let mut raster = Raster::new(frame);
        let add = if self.is_projection { Raster::enclose } else { Raster::cover };
        boxes.clone().for_each(|spans| add(&mut raster, spans));
        let covered = raster.filled();
        pixels(canvas, Membership::Boundary.look()[1], &|pixel| touched[pixel] && !covered[pixel]);
        pixels(canvas, fill, &|pixel| covered[pixel]);
        let outline: String = largest(boxes).map(rectangle).collect();
        match self.is_projection {
            true => canvas.path(&outline, &format!("fill=\"{fill}\"")),
            false => rectangles(canvas, outline),
        }
    }
}

/// Shows all finite ends of the parts of `sides` in `window`.
fn view(sides: impl Iterator<Item = Interval> + Clone, window: Interval) -> Scale {
    let hull = sides.clone().fold(Interval::EMPTY, Interval::hull);
    let ends =
        extent(sides.map(|side| side.intersect(window)).flat_map(|side| [side.lo(), side.hi()]));
    let (lo, hi) = ends.unwrap_or((-1.0, 1.0));
    // A set that is flat but for rounding is shown at the scale of its place.
    let size = match hi / 2.0 - lo / 2.0 {
        half if half > 1e-13 * hi.abs() + 1e-290 => 2.0 * half,
        _ => 10.0 * if hi.abs() > 1e-290 { hi.abs() } else { 1.0 },
    };
    let margin = |end: f64| size * if end.is_finite() { MARGIN } else { OPEN_MARGIN };
    let shown = [lo - margin(hull.lo()), hi + margin(hull.hi())];
    Scale::linear(shown.into_iter().map(|end| end.clamp(f64::MIN, f64::MAX)))
}

fn spans(frame: &Frame, [x, y]: [Interval; 2]) -> [Span; 2] {
    let across = [x.lo(), x.hi()].map(|x| frame.width * frame.x.fraction(x));
    [across, [y.hi(), y.lo()].map(|y| frame.height * (1.0 - frame.y.fraction(y)))]
}

/// To a tenth of a pixel.
fn rectangle([across, down]: [Span; 2]) -> String {
    let [[left, right], [top, bottom]] = [(across, LEFT), (down, TOP)]
        .map(|(span, start)| span.map(|at| ((start + at) * 10.0).round() / 10.0));
    format!("M{left} {top}H{right}V{bottom}H{left}z")
}

/// The rectangles of greatest area, as many as are drawn.
fn largest(boxes: impl Iterator<Item = [Span; 2]>) -> impl Iterator<Item = [Span; 2]> {
    // The bits of numbers that are not negative are in their order.
    let mut kept: BinaryHeap<Reverse<(u64, [[u64; 2]; 2])>> = BinaryHeap::new();
    for spans in boxes {
        let area: f64 = spans.iter().map(|[from, to]| to - from).product();
        let entry = Reverse((area.abs().to_bits(), spans.map(|span| span.map(f64::to_bits))));
        if kept.len() < MAX_RECTANGLES {
            kept.push(entry);
        } else if let Some(mut least) = kept.peek_mut().filter(|least| entry < **least) {
            *least = entry;
        }
    }
    kept.into_sorted_vec()
        .into_iter()
        .map(|Reverse((_, spans))| spans.map(|span| span.map(f64::from_bits)))
}
