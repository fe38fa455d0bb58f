//! A box of the branch and bound, and what is known about it.

use crate::Branching;
use crate::catalogue::Catalogue;
use crate::space::distance;
use fastrand::Rng;

/// An iterate is "well out of" a box this many widths from its midpoint (equation 10).
const EXIT: f64 = 0.55;
/// Regular starts move at random by up to this share of the width. On the exact midpoint of a
/// symmetric function, a descent would rest on a maximum or slide into a saddle.
const JITTER: f64 = 0.01;
/// The Lipschitz estimate looks at no more pairs than this many minima have.
const MAX_COMPARED: usize = 64;

#[derive(Clone, Debug)]
pub(super) struct Cell {
    pub lower: Vec<f64>,
    pub upper: Vec<f64>,
    /// Ids in the catalogue.
    pub minima: Vec<usize>,
    /// The least value known in the box, by which it is queued.
    pub least: f64,
}

/// A plane across an axis. Points on it belong to the upper side.
#[derive(Clone, Copy, Debug)]
pub(super) struct Cut {
    pub axis: usize,
    pub at: f64,
}

impl Cell {
    pub fn width(&self, axis: usize) -> f64 {
        self.upper[axis] - self.lower[axis]
    }

    pub fn diagonal(&self) -> f64 {
        distance(&self.lower, &self.upper)
    }

    fn middle(&self, axis: usize) -> f64 {
        0.5 * (self.lower[axis] + self.upper[axis])
    }

    pub fn midpoint(&self) -> Vec<f64> {
        (0..self.lower.len()).map(|axis| self.middle(axis)).collect()
    }

    pub fn contains(&self, x: &[f64]) -> bool {
        (0..x.len()).all(|axis| self.lower[axis] <= x[axis] && x[axis] <= self.upper[axis])
    }

    pub fn is_well_out(&self, x: &[f64]) -> bool {
        (0..x.len()).any(|axis| (x[axis] - self.middle(axis)).abs() > EXIT * self.width(axis))
    }

    /// The axes along which the box has a width, widest first.
    pub fn axes(&self) -> Vec<usize> {
        let mut axes: Vec<usize> =
            (0..self.lower.len()).filter(|&axis| self.width(axis) > 0.0).collect();
        axes.sort_by(|&a, &b| self.width(b).total_cmp(&self.width(a)));
        axes
    }

    /// As many of the 2n + 1 regular points, and then of uniform ones, as `settings` ask for.
    pub fn points(&self, settings: Branching, mut rng: Rng) -> impl Iterator<Item = Vec<f64>> {
        let Branching { regular_starts: regular, random_starts: random, .. } = settings;
        let jitter = if settings.jitter { JITTER } else { 0.0 };
        let axes = self.axes();
        let regular = regular.min(2 * axes.len() + 1);
        (0..regular.saturating_add(random)).map(move |index| {
            let spread = if index < regular { 2.0 * jitter } else { 1.0 };
            let mut x = self.midpoint();
            for (axis, x) in x.iter_mut().enumerate() {
                *x += spread * (rng.f64() - 0.5) * self.width(axis);
            }
            if (1..regular).contains(&index) {
                let axis = axes[(index - 1) / 2];
                x[axis] += [1.0, -1.0][index % 2] * self.width(axis) / 3.0;
            }
            x
        })
    }

    /// Halves the widest side. `None` for a point.
    pub fn bisection(&self) -> Option<Cut> {
        self.axes().first().map(|&axis| Cut { axis, at: self.middle(axis) })
    }

    /// A cut with known minima on both sides: between the two lowest, where they differ most.
    pub fn separation(&self, catalogue: &Catalogue) -> Option<Cut> {
        let mut minima: Vec<_> = self.minima.iter().map(|&id| catalogue.get(id)).collect();
        minima.sort_by(|a, b| a.value.total_cmp(&b.value));
        let (a, b) = (&minima.first()?.x, &minima.get(1)?.x);
        let gap = |axis: usize| (a[axis] - b[axis]).abs();
        let axis = (0..a.len()).max_by(|&i, &j| gap(i).total_cmp(&gap(j)))?;
        let at = 0.5 * (a[axis] + b[axis]);
        (self.lower[axis] < at && at < self.upper[axis]).then_some(Cut { axis, at })
    }

    pub fn least_minimum(&self, catalogue: &Catalogue) -> f64 {
        self.minima.iter().map(|&id| catalogue.get(id).value).fold(f64::INFINITY, f64::min)
    }

    /// The steepest slope between two known minima (equation 12). `None` with fewer than two.
    pub fn lipschitz(&self, catalogue: &Catalogue) -> Option<f64> {
        let minima = || self.minima.iter().take(MAX_COMPARED).map(|&id| catalogue.get(id));
        let pairs = minima().enumerate().flat_map(|(i, a)| minima().take(i).map(move |b| (a, b)));
        pairs.map(|(a, b)| (a.value - b.value).abs() / distance(&a.x, &b.x)).reduce(f64::max)
    }
}
