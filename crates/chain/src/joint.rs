//! The variables that a link shares with its parent, as nested cells that carry messages.
//!
//! The rows of the two links may have cells of any depth. So a message that is written to a cell
//! is passed on to the cells inside it, and each cell then gets a bound of all those inside it.

use super::link::{HUGE, least};

/// The shares of a side's width below and above its cut, each with three roundings.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(super) enum Ratio {
    /// The side is too narrow to cut, and stands as its own lower part.
    #[default]
    Whole,
    /// The side is too long to interpolate on, so messages are constant along it.
    Unbounded,
    Shares(f64, f64),
}

/// Which way a message goes.
#[derive(Clone, Copy)]
pub(super) enum Way {
    /// The least that the link and all below it can cost.
    Up,
    /// The least that all other links can cost.
    Down,
}

/// A message has a number for each corner of its cell, whose multilinear interpolant is a lower
/// bound; then a floor; then an estimate of what the bound loses against those of the parts.
/// `+∞` means that no row reaches the cell.
pub(super) struct Joint {
    arity: usize,
    /// For each cell the first of its `2^arity` parts, which come later than it; 0 if it is not cut.
    cells: Vec<u32>,
    /// Where each side was cut, for each set of parts.
    ratios: Vec<Ratio>,
    messages: [Vec<f64>; 2],
}

impl Joint {
    /// One cell, for `arity` shared variables.
    pub fn new(arity: usize) -> Self {
        Self { arity, cells: vec![0], ratios: Vec::new(), messages: [Vec::new(), Vec::new()] }
    }

    /// How many numbers a message has.
    #[inline]
    pub fn stride(&self) -> usize {
        (1 << self.arity) + 2
    }

    pub fn cell_count(&self) -> usize {
        self.cells.len()
    }

    pub fn bytes(&self) -> usize {
        self.cells.len() * (size_of::<u32>() + 2 * self.stride() * size_of::<f64>())
            + self.ratios.len() * size_of::<Ratio>()
    }

    #[inline]
    pub fn messages(&self, way: Way) -> &[f64] {
        &self.messages[way as usize]
    }

    #[inline]
    pub fn messages_mut(&mut self, way: Way) -> &mut [f64] {
        &mut self.messages[way as usize]
    }

    /// Forgets the messages. With no shared variables there are no other links to cost anything.
    pub fn clear(&mut self) {
        let length = self.cells.len() * self.stride();
        for messages in &mut self.messages {
            messages.clear();
            messages.resize(length, f64::INFINITY);
        }
        if self.arity == 0 {
            self.messages_mut(Way::Down).fill(0.0);
        }
    }

    /// The first part of `cell`. Bit `i` of a part's offset means the upper part of side `i`.
    pub fn parts(&mut self, cell: u32, ratios: impl Fn(usize) -> Ratio) -> u32 {
        if self.cells[cell as usize] == 0 {
            self.cells[cell as usize] = self.cells.len() as u32;
            self.cells.resize(self.cells.len() + (1 << self.arity), 0);
            self.ratios.extend((0..self.arity).map(ratios));
        }
        self.cells[cell as usize]
    }

    /// Removes the parts in which no row has its cell, and renumbers the `users` of cells.
    pub fn prune(&mut self, users: [&mut [u32]; 2]) {
        let (arity, count) = (self.arity, 1 << self.arity);
        // At first 1 for a cell that is needed, and then its new number.
        let mut numbers = vec![0u32; self.cells.len()];
        users.iter().flat_map(|cells| cells.iter()).for_each(|&cell| numbers[cell as usize] = 1);
        let mut has_shrunk = false;
        for (index, parts) in self.cells.iter_mut().enumerate().rev().filter(|(_, at)| **at != 0) {
            match numbers[*parts as usize..][..count].contains(&1) {
                true => numbers[index] = 1,
                false => (*parts, has_shrunk) = (0, true),
            }
        }
        if !has_shrunk {
            return;
        }
        let mut kept = 1;
        numbers[0] = 0;
        for first in (1..self.cells.len()).step_by(count) {
            if numbers[first..][..count].contains(&1) {
                self.cells.copy_within(first..first + count, kept);
                self.ratios.copy_within(sides_of(first, arity), sides_of(kept, arity).start);
                (0..count).for_each(|part| numbers[first + part] = (kept + part) as u32);
                kept += count;
            }
        }
        self.cells.truncate(kept);
        self.ratios.truncate(sides_of(kept, arity).start);
        let all = users.into_iter().flatten().chain(&mut self.cells);
        all.for_each(|cell| *cell = numbers[*cell as usize]);
    }

    /// Once all rows have written, makes each cell's message a bound on the whole cell.
    pub fn settle(&mut self, way: Way) {
        let messages = &mut self.messages[way as usize];
        match self.arity {
            0 => {}
            1 => settle::<2>(&self.cells, &self.ratios, messages),
            2 => settle::<4>(&self.cells, &self.ratios, messages),
            _ => settle::<8>(&self.cells, &self.ratios, messages),
        }
    }
}

/// The places of the ratios of the parts that begin at cell `first`.
#[inline(always)]
fn sides_of(first: usize, arity: usize) -> std::ops::Range<usize> {
    let set = (first - 1) >> arity;
    set * arity..(set + 1) * arity
}

/// `C` is the number of corners, and of parts.
fn settle<const C: usize>(cells: &[u32], ratios: &[Ratio], messages: &mut [f64]) {
    let (sides, stride) = (C.ilog2() as usize, C + 2);
    let corners = |message: &[f64]| -> [f64; C] { std::array::from_fn(|corner| message[corner]) };
    for (index, &first) in cells.iter().enumerate() {
        let message = &mut messages[index * stride..][..stride];
        message[C + 1] = 0.0;
        let floor = message[C];
        if first == 0 || floor == f64::INFINITY {
            continue;
        }
        let mut parts = [corners(message); C];
        for side in 0..sides {
            for part in 0..1 << side {
                [parts[part], parts[part | 1 << side]] =
                    divide(parts[part], side, ratios[sides_of(first as usize, sides)][side]);
            }
        }
        let inner = messages[first as usize * stride..].chunks_exact_mut(stride);
        for (message, part) in inner.zip(parts).filter(|(_, part)| part[0] < f64::INFINITY) {
            message.iter_mut().zip(part).for_each(|(own, given)| *own = own.min(given));
            message[C] = message[C].min(floor);
        }
    }
    for (index, &first) in cells.iter().enumerate().rev().filter(|(_, first)| **first != 0) {
        let inner = |part: usize| &messages[(first as usize + part) * stride..][..stride];
        let mut parts: [[f64; C]; C] = std::array::from_fn(|part| corners(inner(part)));
        let floor = least(&std::array::from_fn::<_, C, _>(|part| inner(part)[C]));
        let inner_loss = (0..C).map(|part| inner(part)[C + 1]).fold(0.0, f64::max);
        let mut loss = 0.0;
        for side in (0..sides).rev() {
            for part in 0..1 << side {
                let halves = [parts[part], parts[part | 1 << side]];
                parts[part] =
                    unite(halves, side, ratios[sides_of(first as usize, sides)][side], &mut loss);
            }
        }
        let message = &mut messages[index * stride..][..stride];
        message[..C].copy_from_slice(&parts[0]);
        (message[C], message[C + 1]) = (floor, loss + inner_loss);
    }
}

/// The corners at the two ends of each edge along `side`.
#[inline(always)]
fn edges<const C: usize>(side: usize) -> impl Iterator<Item = (usize, usize)> {
    (0..C).filter(move |low| low >> side & 1 == 0).map(move |low| (low, low | 1 << side))
}

/// Covers the roundings in a share, four more in a formula with `a` and `b`, and underflow.
#[inline(always)]
fn margin(a: f64, b: f64) -> f64 {
    8.0 * f64::EPSILON * (a.abs() + b.abs()) + f64::MIN_POSITIVE
}

/// Bounds on the two parts of a cell that are nowhere above `whole`.
#[inline(always)]
fn divide<const C: usize>(whole: [f64; C], side: usize, ratio: Ratio) -> [[f64; C]; 2] {
    if ratio == Ratio::Whole {
        return [whole, [f64::INFINITY; C]];
    }
    let mut parts = [whole; 2];
    for (low, high) in edges::<C>(side) {
        let (a, b) = (whole[low], whole[high]);
        let at_cut = match ratio {
            // `max` passes over the NaN that an infinite end gives.
            Ratio::Shares(below, _) => (a + below * (b - a) - margin(a, b)).max(a.min(b)),
            _ => a.min(b),
        };
        (parts[0][high], parts[1][low]) = (at_cut, at_cut);
    }
    parts
}

/// A bound on a whole cell that is nowhere above those of its two parts.
#[inline(always)]
fn unite<const C: usize>(
    parts: [[f64; C]; 2],
    side: usize,
    ratio: Ratio,
    loss: &mut f64,
) -> [f64; C] {
    let mut whole = parts[0];
    if ratio == Ratio::Whole {
        return whole;
    }
    for (low, high) in edges::<C>(side) {
        let (a, b) = (parts[0][low], parts[1][high]);
        let at_cut = parts[0][high].min(parts[1][low]);
        // The line from one end through the cut, unless it passes above the other end.
        let beyond = |end: f64, share: f64, other: f64| {
            let line = end + (at_cut - end - margin(end, at_cut)) / share;
            (line - margin(end, line)).max(f64::NEG_INFINITY).min(other).min(HUGE.max(end))
        };
        // Next to a part that no row reaches, a constant would lose the whole slope.
        let is_pivot = |end: f64, other: f64| {
            end.is_finite() && (other == f64::INFINITY || (end < at_cut && end <= other))
        };
        (whole[low], whole[high]) = match ratio {
            Ratio::Shares(below, _) if is_pivot(a, b) => (a, beyond(a, below, b)),
            Ratio::Shares(_, above) if is_pivot(b, a) => (beyond(b, above, a), b),
            _ => (least(&[a, b, at_cut]), least(&[a, b, at_cut])),
        };
        *loss = loss.max(a - whole[low]).max(b - whole[high]);
    }
    whole
}
