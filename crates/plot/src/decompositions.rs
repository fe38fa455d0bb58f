//! Searches of one plane, side by side.

use crate::canvas::Canvas;
use crate::frame::Frame;
use crate::outlines::outline;
use crate::scale::Scale;
use crate::search::view;
use crate::tiles::{MAX_TILES, Tile, paint, ring, tiles};
use infimum_interval::Interval;

/// Lengths on the page, in pixels.
const SIDE: f64 = 256.0;
const GAP: f64 = 20.0;
const TITLE_HEIGHT: f64 = 36.0;
/// The room that an axis takes to the left of a panel, and below it.
const AXIS_WIDTH: f64 = 72.0;
const AXIS_HEIGHT: f64 = 36.0;

const GREY: &str = "#888";
const RED: &str = "#e31a1c";

type Rectangle = [Interval; 2];

/// How several searches cut up one domain: discarded boxes white, remaining boxes grey.
///
/// A remaining box that is too small to see gets a ring. The text is the same on every machine.
#[derive(Clone, Debug)]
#[must_use]
pub struct Decompositions {
    domain: Rectangle,
    title: Option<String>,
    labels: Option<[String; 2]>,
    detail: Option<Rectangle>,
    /// Of the remaining boxes.
    colour: &'static str,
    panels: Vec<Panel>,
}

#[derive(Clone, Debug)]
struct Panel {
    caption: String,
    discarded: Vec<Rectangle>,
    remaining: Vec<Rectangle>,
}

impl Decompositions {
    /// A figure with no panels yet.
    pub fn new(domain: [Interval; 2]) -> Self {
        Self { domain, title: None, labels: None, detail: None, colour: GREY, panels: Vec::new() }
    }

    /// Sets a heading above the panels.
    pub fn title(self, title: &str) -> Self {
        Self { title: Some(title.to_owned()), ..self }
    }

    /// Gives each panel axes with these names.
    pub fn labels(self, x: &str, y: &str) -> Self {
        Self { labels: Some([x.to_owned(), y.to_owned()]), ..self }
    }

    /// Adds a second row of panels, which magnifies `window`.
    pub fn detail(self, window: [Interval; 2]) -> Self {
        Self { detail: Some(window), ..self }
    }

    /// Makes the remaining boxes red, so that they stand out where many outlines merge into grey.
    pub fn highlight(self) -> Self {
        Self { colour: RED, ..self }
    }

    /// Adds a panel on the right.
    pub fn panel(
        mut self,
        caption: &str,
        discarded: impl IntoIterator<Item = [Interval; 2]>,
        remaining: impl IntoIterator<Item = [Interval; 2]>,
    ) -> Self {
        self.panels.push(Panel {
            caption: caption.to_owned(),
            discarded: discarded.into_iter().collect(),
            remaining: remaining.into_iter().collect(),
        });
        self
    }

    /// The text of the SVG file.
    pub fn svg(&self) -> String {
        let [axis_width, axis_height] =
            if self.labels.is_some() { [AXIS_WIDTH, AXIS_HEIGHT] } else { [0.0; 2] };
        let title_height = if self.title.is_some() { TITLE_HEIGHT } else { 0.0 };
        let (column, row) = (GAP + axis_width + SIDE, SIDE + axis_height + 1.5 * GAP);
        let windows: Vec<Rectangle> = [self.domain].into_iter().chain(self.detail).collect();
        let mut canvas = Canvas::new(
            GAP + column * self.panels.len() as f64,
            title_height + GAP + row * windows.len() as f64,
        );
        self.title.iter().for_each(|title| canvas.heading([GAP, GAP], title));
        for (line, &window) in windows.iter().enumerate() {
            let top = title_height + GAP + row * line as f64;
            let [x, y] = [0, 1].map(|axis| self.scale(window, axis));
            for (index, panel) in self.panels.iter().enumerate() {
                let left = GAP + axis_width + column * index as f64;
                let frame = Frame { left, top, width: SIDE, height: SIDE, x, y };
                let remaining = panel.draw(&mut canvas, &frame, window, self.colour);
                if line == 0 {
                    ring(&mut canvas, &remaining, self.colour);
                }
                self.labels.iter().for_each(|[x, y]| frame.axes(&mut canvas, [x, y]));
                let caption = if line == 0 { &panel.caption } else { "the same, magnified" };
                // Below an axis, a caption would seem to belong to the next row.
                let baseline =
                    if self.labels.is_some() { top - GAP / 2.0 } else { top + SIDE + GAP };
                canvas.centred([left + SIDE / 2.0, baseline], caption);
            }
        }
        canvas.finish()
    }

    fn scale(&self, window: Rectangle, axis: usize) -> Scale {
        let remaining = self.panels.iter().flat_map(|panel| &panel.remaining);
        view(window[axis], remaining.map(|sides| sides[axis]))
    }
}

impl Panel {
    /// Returns the remaining boxes as they were drawn.
    fn draw(
        &self,
        canvas: &mut Canvas,
        frame: &Frame,
        window: Rectangle,
        colour: &str,
    ) -> Vec<Tile> {
        let shown = |boxes: &[Rectangle]| -> Vec<Rectangle> {
            let is_shown = |[x, y]: &&Rectangle| x.overlaps(window[0]) && y.overlaps(window[1]);
            boxes.iter().filter(is_shown).copied().collect()
        };
        let discarded = shown(&self.discarded).into_iter().chain([window]);
        if discarded.clone().count() <= MAX_TILES {
            paint(canvas, &tiles(frame, discarded.map(|sides| (0, sides))), |_| "#fff");
        } else {
            outline(canvas, frame, discarded);
        }
        let remaining = tiles(frame, shown(&self.remaining).into_iter().map(|sides| (0, sides)));
        paint(canvas, &remaining, |_| colour);
        remaining
    }
}
