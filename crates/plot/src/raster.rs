//! Any number of rectangles as the pixels that they touch or cover.

use crate::frame::Frame;

/// A pixel counts as covered if no more than this share of it is missing, which is rounding.
const ROUNDING: f64 = 1e-9;

/// From, and to, in pixels from the frame's corner.
pub(crate) type Span = [f64; 2];

/// A number for each pixel, kept as differences so that adding a rectangle takes constant time.
pub(crate) struct Raster {
    size: [usize; 2],
    differences: Vec<f64>,
}

impl Raster {
    pub fn new(frame: &Frame) -> Self {
        let size = [frame.width as usize, frame.height as usize];
        Self { size, differences: vec![0.0; (size[0] + 1) * (size[1] + 1)] }
    }

    /// Adds `weight` to the pixels between these whole coordinates.
    fn add(&mut self, across: Span, down: Span, weight: f64) {
        if across[0] < across[1] && down[0] < down[1] {
            let ([left, right], stride) = (across.map(|x| x as usize), self.size[0] + 1);
            for (row, weight) in [(down[0], weight), (down[1], -weight)] {
                self.differences[row as usize * stride + left] += weight;
                self.differences[row as usize * stride + right] -= weight;
            }
        }
    }

    /// Fills each pixel that the rectangle touches.
    pub fn touch(&mut self, spans: [Span; 2]) {
        let [across, down] = [0, 1].map(|axis| {
            let from = spans[axis][0].floor().min(self.size[axis] as f64 - 1.0);
            [from, spans[axis][1].ceil().max(from + 1.0)]
        });
        self.add(across, down, 1.0);
    }

    /// Fills each pixel that lies in the rectangle.
    pub fn enclose(&mut self, spans: [Span; 2]) {
        let [across, down] = spans.map(|[from, to]| [from.ceil(), to.floor()]);
        self.add(across, down, 1.0);
    }

    /// Adds to each pixel the share of it that the rectangle covers. Rectangles that do not overlap
    /// fill a pixel together.
    pub fn cover(&mut self, spans: [Span; 2]) {
        let [across, down] = spans.map(|[from, to]| {
            let first = from.ceil().min(to);
            let last = to.floor().max(first);
            [[from, first], [first, last], [last, to]].map(|[from, to]| {
                let pixels = [from.floor(), to.ceil()];
                (pixels, (to - from) / (pixels[1] - pixels[0]))
            })
        });
        for (columns, width) in across.into_iter().filter(|&(_, share)| share > 0.0) {
            for (rows, height) in down.into_iter().filter(|&(_, share)| share > 0.0) {
                self.add(columns, rows, width * height);
            }
        }
    }

    /// Whether each pixel is filled, by rows.
    pub fn filled(&self) -> Vec<bool> {
        let mut sums = vec![0.0; self.size[0]];
        let mut filled: Vec<bool> = Vec::new();
        for row in self.differences.chunks_exact(self.size[0] + 1).take(self.size[1]) {
            let mut change = 0.0;
            for (sum, difference) in sums.iter_mut().zip(row) {
                change += difference;
                *sum += change;
                filled.push(*sum >= 1.0 - ROUNDING);
            }
        }
        filled
    }
}

/// A path around the pixels of `frame` that `is_filled`, which takes their index by rows.
pub(crate) fn runs(frame: &Frame, is_filled: impl Fn(usize) -> bool) -> String {
    let (width, mut outline) = (frame.width as usize, String::new());
    for row in 0..frame.height as usize {
        let pixels: Vec<bool> = (row * width..(row + 1) * width).map(&is_filled).collect();
        let (mut x, y) = (frame.left as usize, frame.top as usize + row);
        for run in pixels.chunk_by(|a, b| a == b) {
            if run[0] {
                outline += &format!("M{x} {y}h{}v1H{x}z", run.len());
            }
            x += run.len();
        }
    }
    outline
}
