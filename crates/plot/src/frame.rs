//! A rectangle of the page with two scales.

use crate::canvas::Canvas;
use crate::scale::Scale;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Frame {
    pub left: f64,
    pub top: f64,
    pub width: f64,
    pub height: f64,
    pub x: Scale,
    pub y: Scale,
}

impl Frame {
    /// The position on the page, to a tenth of a pixel.
    pub fn place(&self, x: f64, y: f64) -> [f64; 2] {
        let across = self.left + self.width * self.x.fraction(x);
        let down = self.top + self.height * (1.0 - self.y.fraction(y));
        [across, down].map(|position| (position * 10.0).round() / 10.0)
    }

    /// A path through the points, broken at each NaN.
    pub fn line(&self, points: impl Iterator<Item = (f64, f64)>) -> String {
        let (mut outline, mut last) = (String::new(), None::<[f64; 2]>);
        for (x, y) in points {
            let at = (!x.is_nan() && !y.is_nan()).then(|| self.place(x, y));
            match (last, at) {
                // The stroke of no length makes a lone point visible.
                (None, Some([x, y])) => outline += &format!("M{x} {y}h0"),
                (Some([from_x, from_y]), Some([x, y])) => {
                    if (x - from_x).abs() + (y - from_y).abs() < 0.5 {
                        continue;
                    }
                    outline += &format!("L{x} {y}");
                }
                (_, None) => {}
            }
            last = at;
        }
        outline
    }

    pub fn grid(&self, canvas: &mut Canvas) {
        let Self { left, top, width, height, .. } = self;
        let upright = |&(x, _): &(f64, _)| format!("M{} {top}v{height}", self.place(x, 0.0)[0]);
        let level = |&(y, _): &(f64, _)| format!("M{left} {}h{width}", self.place(0.0, y)[1]);
        let (x_ticks, y_ticks) = (self.x.ticks(), self.y.ticks());
        let lines: String = x_ticks.iter().map(upright).chain(y_ticks.iter().map(level)).collect();
        canvas.path(&lines, "stroke=\"#e4e4e4\"");
    }

    /// The border, the ticks and the names of the axes.
    pub fn axes(&self, canvas: &mut Canvas, [x_name, y_name]: [&str; 2]) {
        self.some_axes(canvas, x_name, Some(y_name));
    }

    /// The same, with no upright axis unless it has a name.
    pub fn some_axes(&self, canvas: &mut Canvas, x_name: &str, y_name: Option<&str>) {
        let Self { left, top, width, height, .. } = *self;
        let bottom = top + height;
        let mut outline = format!("M{left} {top}h{width}v{height}H{left}z");
        for (value, label) in self.x.ticks() {
            let [x, _] = self.place(value, 0.0);
            outline += &format!("M{x} {bottom}v4");
            canvas.centred([x, bottom + 17.0], &label);
        }
        for (value, label) in y_name.map_or_else(Vec::new, |_| self.y.ticks()) {
            let [_, y] = self.place(0.0, value);
            outline += &format!("M{left} {y}h-4");
            // A label too long for the margin goes inside.
            match label.len() <= 9 {
                true => canvas.text([left - 7.0, y + 4.0], "text-anchor=\"end\"", &label),
                false => canvas.text([left + 4.0, (y + 12.0).min(bottom - 4.0)], "", &label),
            }
        }
        canvas.path(&outline, "fill=\"none\" stroke=\"#333\"");
        canvas.centred([left + width / 2.0, bottom + 35.0], x_name);
        let turned = "text-anchor=\"middle\" transform=\"rotate(-90)\"";
        y_name
            .into_iter()
            .for_each(|name| canvas.text([-(top + height / 2.0), left - 62.0], turned, name));
    }
}
