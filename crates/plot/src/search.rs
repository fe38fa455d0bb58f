//! The picture of one search.

use crate::LineChart;
use crate::canvas::Canvas;
use crate::chart::stroke;
use crate::frame::Frame;
use crate::function::{curve, shade};
use crate::scale::{Scale, extent, short};
use crate::tiles::{dots, paint, ring, tiles, veil};
use infimum_interval::Interval;

const FILLS: [&str; 8] =
    ["#b5d8f5", "#ffdf9e", "#b3e5c0", "#dcc6f0", "#f4f1e8", "#ffc4ae", "#a9e6e3", "#e3ea96"];
const REMAINING: &str = "#d7191c";
const ROOT: &str = "#0b3d91";
const LEFT: f64 = 80.0;
const TOP: f64 = 56.0;
const WIDTH: f64 = 512.0;

/// Why a search cannot be drawn.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum PlotError {
    /// The domain has no sides, or an empty one.
    #[error("there is nothing to draw: the domain has no variables or no points")]
    NoDomain,
    /// The pair to draw is not two different variables of the domain.
    #[error("the picture needs two different variables of the {0} that there are")]
    InvalidPair(usize),
    /// A box or a point does not fit the domain.
    #[error("a box or a point has {found} coordinates, and the domain has {expected}")]
    Dimension {
        /// The length of the box or point.
        found: usize,
        /// The length of the domain.
        expected: usize,
    },
}

type Function<'a> = Box<dyn FnMut(&[f64]) -> f64 + 'a>;

/// A function, the boxes of a search for its minimum, and the bounds over time.
///
/// One variable gives a curve over coloured strips, and two give coloured boxes, darker where the
/// function is higher. More give the slice through the [best point](Self::best_point) along a
/// [pair](Self::pair) of variables, with all remaining boxes projected on it.
///
/// An unbounded side is shown around the remaining boxes. The file stays under about 500 kB:
/// where there are very many boxes, they are drawn on a coarser grid.
#[must_use]
pub struct SearchPlot<'a> {
    domain: Vec<Interval>,
    title: String,
    names: Vec<String>,
    pair: Option<[usize; 2]>,
    function: Option<Function<'a>>,
    best_point: Option<Vec<f64>>,
    /// Each test's name and boxes.
    removed: Vec<(String, Vec<Vec<Interval>>)>,
    remaining: Vec<Vec<Interval>>,
    roots: Vec<Vec<Interval>>,
    is_of_roots: bool,
    note: Option<String>,
    history: Vec<(f64, Interval)>,
}

impl<'a> SearchPlot<'a> {
    /// A picture of a search over `domain`.
    pub fn new(domain: &[Interval]) -> Self {
        Self {
            domain: domain.to_vec(),
            title: String::new(),
            names: Vec::new(),
            pair: None,
            function: None,
            best_point: None,
            removed: Vec::new(),
            remaining: Vec::new(),
            roots: Vec::new(),
            is_of_roots: false,
            note: None,
            history: Vec::new(),
        }
    }

    /// Sets the heading.
    pub fn title(self, title: &str) -> Self {
        Self { title: title.to_owned(), ..self }
    }

    /// Names all variables, in order. They are `x1`, `x2` and so on otherwise.
    pub fn names(self, names: impl IntoIterator<Item = impl Into<String>>) -> Self {
        Self { names: names.into_iter().map(Into::into).collect(), ..self }
    }

    /// Makes it a picture of a search for the roots of the function. The remaining boxes are then
    /// called undecided, and what is under them shows through, as they may be large hulls.
    pub fn of_roots(self) -> Self {
        Self { is_of_roots: true, ..self }
    }

    /// Sets the line under the heading.
    pub fn note(self, note: &str) -> Self {
        Self { note: Some(note.to_owned()), ..self }
    }

    /// Chooses the variables that run across and up, by index. They are the first two otherwise.
    pub fn pair(self, across: usize, up: usize) -> Self {
        Self { pair: Some([across, up]), ..self }
    }

    /// Sets the function to sample, at up to about 16,000 points. NaN means undefined.
    pub fn function(self, function: impl FnMut(&[f64]) -> f64 + 'a) -> Self {
        Self { function: Some(Box::new(function)), ..self }
    }

    /// Sets the point that a slice goes through. It is the middle of the view otherwise.
    pub fn best_point(self, point: &[f64]) -> Self {
        Self { best_point: Some(point.to_vec()), ..self }
    }

    /// Adds a box that the named test removed. Smaller boxes are drawn over larger ones, so a box
    /// that was only shrunk may be given whole.
    pub fn removed(mut self, test: &str, sides: &[Interval]) -> Self {
        match self.removed.iter_mut().find(|(name, _)| name == test) {
            Some((_, boxes)) => boxes.push(sides.to_vec()),
            None => self.removed.push((test.to_owned(), vec![sides.to_vec()])),
        }
        self
    }

    /// Adds a box that was left at the end.
    pub fn remaining(mut self, sides: &[Interval]) -> Self {
        self.remaining.push(sides.to_vec());
        self
    }

    /// Adds a box that is proved to hold a root. Over a curve, it is marked at the height 0.
    pub fn root(mut self, sides: &[Interval]) -> Self {
        self.roots.push(sides.to_vec());
        self
    }

    /// Adds the enclosure of the optimum at a later time. Without any, there is no lower panel.
    pub fn bounds(mut self, seconds: f64, enclosure: Interval) -> Self {
        self.history.extend((!enclosure.is_empty()).then_some((seconds, enclosure)));
        self
    }

    /// The text of the SVG file.
    pub fn svg(mut self) -> Result<String, PlotError> {
        let pair = self.checked_pair()?;
        let height = if pair.is_some() { WIDTH } else { 320.0 };
        let below = TOP + height + 56.0;
        let mut canvas =
            Canvas::new(800.0, below + if self.history.is_empty() { 0.0 } else { 260.0 });
        canvas.heading([LEFT, 26.0], &self.title);
        self.draw_boxes(&mut canvas, pair, height);
        let counted = |name: &str, boxes: &[Vec<Interval>]| format!("{name} ({})", boxes.len());
        let tests = self.removed.iter().map(|(test, boxes)| counted(test, boxes));
        let roots = (!self.roots.is_empty()).then(|| (ROOT, counted("proved root", &self.roots)));
        let left = if self.is_of_roots { "undecided" } else { "remaining" };
        let kept = roots.into_iter().chain([(REMAINING, counted(left, &self.remaining))]);
        canvas.legend([LEFT + WIDTH + 16.0, TOP], FILLS.into_iter().cycle().zip(tests).chain(kept));
        self.draw_history(&mut canvas, below + 10.0);
        Ok(canvas.finish())
    }

    /// The two variables to draw; `None` for a curve.
    fn checked_pair(&self) -> Result<Option<[usize; 2]>, PlotError> {
        let expected = self.domain.len();
        if expected == 0 || self.domain.iter().any(|side| side.is_empty()) {
            return Err(PlotError::NoDomain);
        }
        let boxes = self.removed.iter().flat_map(|(_, boxes)| boxes).chain(self.kept());
        let mut lengths = boxes.map(Vec::len).chain(self.best_point.as_ref().map(Vec::len));
        if let Some(found) = lengths.find(|&length| length != expected) {
            return Err(PlotError::Dimension { found, expected });
        }
        match self.pair {
            Some([a, b]) if a == b || a.max(b) >= expected => Err(PlotError::InvalidPair(expected)),
            pair => Ok(pair.or((expected > 1).then_some([0, 1]))),
        }
    }

    fn kept(&self) -> impl Iterator<Item = &Vec<Interval>> {
        self.remaining.iter().chain(&self.roots)
    }

    fn name(&self, variable: usize) -> String {
        self.names.get(variable).cloned().unwrap_or_else(|| format!("x{}", variable + 1))
    }

    fn view(&self, variable: usize) -> Scale {
        let best = self.best_point.iter().map(|point| Interval::point(point[variable]));
        view(self.domain[variable], self.kept().map(|sides| sides[variable]).chain(best))
    }

    fn draw_boxes(&mut self, canvas: &mut Canvas, pair: Option<[usize; 2]>, height: f64) {
        let middle = || (0..self.domain.len()).map(|i| self.view(i).value_at(0.5)).collect();
        let mut point: Vec<f64> = self.best_point.clone().unwrap_or_else(middle);
        let [across, up] = pair.unwrap_or([0, 0]);
        let (x, mut y, mut graph) = (self.view(across), self.view(up), Vec::new());
        if pair.is_none() {
            let f = |x: f64| self.function.as_mut().map_or(f64::NAN, |function| function(&[x]));
            (graph, y) = curve(x, point[0], f);
        }
        let frame = Frame { left: LEFT, top: TOP, width: WIDTH, height, x, y };
        let flat =
            |sides: &[Interval]| [sides[across], pair.map_or(Interval::ENTIRE, |_| sides[up])];
        let in_slice = |sides: &&Vec<Interval>| {
            (0..point.len()).all(|i| i == across || i == up || sides[i].contains(point[i]))
        };
        let removed = self.removed.iter().enumerate().flat_map(|(kind, (_, boxes))| {
            boxes.iter().filter(in_slice).map(move |sides| (kind, flat(sides)))
        });
        paint(canvas, &tiles(&frame, removed), |kind| FILLS[kind % FILLS.len()]);
        if let (Some(function), Some(_)) = (&mut self.function, pair) {
            shade(canvas, &frame, |x, y| {
                (point[across], point[up]) = (x, y);
                function(&point)
            });
            let slice = if point.len() > 2 { " The other variables are held fixed." } else { "" };
            let note = format!("The function is higher where it is darker.{slice}");
            self.note.get_or_insert(note);
        }
        self.note.iter().for_each(|note| canvas.text([LEFT, TOP - 9.0], "fill=\"#555\"", note));
        let remaining = tiles(&frame, self.remaining.iter().map(|sides| (0, flat(sides))));
        match self.is_of_roots {
            true => veil(canvas, &remaining, REMAINING),
            false => paint(canvas, &remaining, |_| REMAINING),
        }
        if pair.is_some() {
            ring(canvas, &remaining, REMAINING);
        }
        canvas.path(&frame.line(graph.into_iter()), &stroke("#111"));
        let mark = |sides: &[Interval]| [sides[across], pair.map_or(Interval::ZERO, |_| sides[up])];
        let roots = tiles(&frame, self.roots.iter().map(|sides| (0, mark(sides))));
        paint(canvas, &roots, |_| ROOT);
        dots(canvas, &roots, ROOT);
        let value = if self.is_of_roots { "left side less right side" } else { "objective" };
        let y_name = pair.map_or(value.to_owned(), |_| self.name(up));
        frame.axes(canvas, [&self.name(across), &y_name]);
    }

    /// The bounds differ by many orders of magnitude, so their distance from the end is drawn.
    fn draw_history(&self, canvas: &mut Canvas, top: f64) {
        let Some(&(end, last)) = self.history.last() else { return };
        let ends = extent([last.lo(), last.hi()].into_iter());
        let centre = ends.map_or(0.0, |(lo, hi)| lo / 2.0 + hi / 2.0);
        let series = |bound: fn(Interval) -> f64| {
            self.history.iter().map(move |&(seconds, both)| (seconds, bound(both) - centre))
        };
        let chart = LineChart::new("")
            .labels("seconds", &format!("distance from {}", short(centre)))
            .steps()
            .series("upper bound", series(Interval::hi))
            .series("lower bound", series(Interval::lo));
        let is_long = self.history.iter().any(|&(early, _)| early > 0.0 && end > 30.0 * early);
        let chart = if is_long { chart.log_x() } else { chart };
        let y = Scale::signed_log(chart.points().map(|(_, distance)| distance));
        chart.draw(canvas, [LEFT, top, WIDTH, 200.0], y);
    }
}

impl std::fmt::Debug for SearchPlot<'_> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("SearchPlot").field("domain", &self.domain).finish_non_exhaustive()
    }
}

/// All of a bounded side. Of another, its finite end and the surroundings of `notable`.
pub(crate) fn view(side: Interval, notable: impl Iterator<Item = Interval>) -> Scale {
    if side.is_bounded() {
        return Scale::linear([side.lo(), side.hi()].into_iter());
    }
    let ends = notable.chain([side]).flat_map(|part| [part.lo(), part.hi()]);
    let (lo, hi) = extent(ends).unwrap_or((0.0, 0.0));
    let margin = lo.abs().max(hi.abs()).max(1.0);
    let shown = [(lo - margin).max(side.lo()), (hi + margin).min(side.hi())];
    Scale::linear(shown.into_iter().map(|end| end.clamp(f64::MIN, f64::MAX)))
}
