//! Choosing the rows to cut, and cutting them.

use super::joint::{Joint, Ratio};
use super::link::{HUGE, Link, Places, Row, Side, least};
use super::tree::MAX_ARITY;
use infimum_interval::Interval;
use infimum_search::Goal;

/// A row is cut while its total is within this many times its gain of the least. Boxes are then
/// small near the best paths and large away from them, however long the chain.
const REACH: f64 = 2.0;

/// Gains below this many roundings of a total are not worth a cut.
const ROUNDINGS: f64 = 16.0;

/// When cutting a row is pointless.
#[derive(Clone, Copy)]
pub(super) struct Enough {
    /// Rows that meet it rest.
    pub goal: Option<Goal>,
    pub lower: f64,
    pub best: f64,
    /// No row is cut for the sake of a narrower side.
    pub width: f64,
}

/// Where a side is cut. It depends on the side alone, so the links of a joint agree.
fn cut_of(side: Side) -> Option<f64> {
    infimum_search::cut_of(Interval::new(side[0], side[1]))
}

/// Leaves in each row's `sides` those to cut, and returns the bytes that cutting will add.
///
/// Only rows within `horizon` links' gaps of the least total are cut. It doubles whenever that
/// leaves too few to pay for a pass over all rows.
pub(super) fn choose(links: &mut [Link], enough: Enough, horizon: &mut f64) -> usize {
    let gap = enough.best - enough.lower;
    let noise = if gap.is_finite() { ROUNDINGS * f64::EPSILON * enough.lower.abs() } else { 0.0 };
    // Cutting only to narrow the boxes ends sooner than cutting for a goal.
    if enough.goal.is_none() && gap < noise * links.len() as f64 {
        return 0;
    }
    let can_cut = |wanted: Places, sides: &[Side]| {
        let is_wide = |side: Side| side[1] - side[0] > enough.width && cut_of(side).is_some();
        sides.iter().enumerate().any(|(place, &side)| wanted >> place & 1 == 1 && is_wide(side))
    };
    // The least total of each link, and what cutting its row would gain.
    let front = |link: &Link| {
        link.live_rows().fold((f64::INFINITY, 0.0), |(total, gain), (row, sides)| {
            if row.total > total {
                return (total, gain);
            }
            let own = if can_cut(row.sides, sides) { row.gain } else { 0.0 };
            (row.total, if row.total < total { own } else { own.max(gain) })
        })
    };
    let fronts: Vec<(f64, f64)> = links.iter().map(front).collect();
    let gains: f64 = fronts.iter().map(|front| front.1).sum();
    // Links that are already far tighter than the others wait for them.
    let worthwhile = gains.min(gap) / links.len() as f64 / 4.0;

    let window =
        if enough.goal.is_some() { *horizon * gap / links.len() as f64 } else { f64::INFINITY };

    let (mut bytes, mut live, mut chosen) = (0, 0, 0);
    for (link, &(least, _)) in links.iter_mut().zip(&fronts) {
        for index in 0..link.rows.len() {
            let row = &link.rows[index];
            let is_chosen = row.is_live()
                && (row.total == least || row.total - least <= window.min(REACH * row.gain))
                && row.gain > worthwhile.max(noise)
                && !enough.goal.is_some_and(|goal| goal.is_met(row.total, enough.best))
                && can_cut(row.sides, link.sides_of(index));
            live += usize::from(row.is_live());
            chosen += usize::from(is_chosen);
            let sides = if is_chosen { link.with_shared(row.sides) } else { 0 };
            link.rows[index].sides = sides;
            bytes += usize::from(is_chosen) * (link.row_bytes() << sides.count_ones());
        }
    }
    if chosen < live / 32 {
        *horizon *= 2.0;
    }
    bytes
}

impl Link {
    /// A joint's cells are cut along all sides at once, and a row's sides must stay a cell's.
    fn with_shared(&self, mut sides: Places) -> Places {
        loop {
            let touched = self.ports.iter().filter(|port| port.mask & sides != 0);
            match touched.fold(sides, |all, port| all | port.mask) {
                all if all == sides => return sides,
                all => sides = all,
            }
        }
    }

    /// Removes the dropped rows, and replaces each that has `sides` by its parts, which fall due.
    /// A part is left out unless `is_open(variable, side)` for all its sides.
    pub fn cut_rows(&mut self, joints: &mut [Joint], is_open: impl Fn(usize, Side) -> bool) {
        let (old, arity, stride) = (self.rows.len(), self.arity(), self.stride());
        for index in 0..old {
            if self.rows[index].is_live() && self.rows[index].sides != 0 {
                self.push_parts(index, joints, &is_open);
                self.rows[index].total = f64::INFINITY;
            }
        }
        self.due = self.rows.len() - old;
        // Filling each hole from the end of the older rows moves few of them.
        let (mut hole, mut end) = (0, old);
        while hole < end {
            if self.rows[hole].is_live() {
                hole += 1;
                continue;
            }
            end -= 1;
            if self.rows[end].is_live() {
                self.rows[hole] = self.rows[end];
                self.sides.copy_within(end * arity..(end + 1) * arity, hole * arity);
                self.records.copy_within(end * stride..(end + 1) * stride, hole * stride);
                self.ports.iter_mut().for_each(|port| port.cells[hole] = port.cells[end]);
            }
        }
        remove(&mut self.rows, end..old);
        remove(&mut self.sides, end * arity..old * arity);
        remove(&mut self.records, end * stride..old * stride);
        self.ports.iter_mut().for_each(|port| remove(&mut port.cells, end..old));
    }

    fn push_parts(
        &mut self,
        index: usize,
        joints: &mut [Joint],
        is_open: &impl Fn(usize, Side) -> bool,
    ) {
        let (row, arity, stride) = (self.rows[index], self.arity(), self.stride());
        let mut whole = [[0.0; 2]; MAX_ARITY];
        whole[..arity].copy_from_slice(self.sides_of(index));
        let cuts: [Option<f64>; MAX_ARITY] = std::array::from_fn(|at| {
            (row.sides >> at & 1 == 1).then(|| cut_of(whole[at])).flatten()
        });
        let ratio = |place: usize| match (whole[place], cuts[place]) {
            (_, None) => Ratio::Whole,
            ([lo, hi], Some(cut)) if hi - lo < HUGE => {
                Ratio::Shares((cut - lo) / (hi - lo), (hi - cut) / (hi - lo))
            }
            _ => Ratio::Unbounded,
        };
        let record = &self.records[index * stride..][..stride];
        let floor = least(&record[..stride - 1]).max(record[stride - 1]);
        let cut: usize = (0..arity).map(|place| usize::from(cuts[place].is_some()) << place).sum();
        for part in (0..self.corners()).filter(|part| part & !cut == 0) {
            let mut sides = whole;
            for (place, cut) in cuts.into_iter().enumerate() {
                cut.into_iter().for_each(|cut| sides[place][1 - (part >> place & 1)] = cut);
            }
            if !self.variables.iter().zip(sides).all(|(&variable, side)| is_open(variable, side)) {
                continue;
            }
            self.rows.push(Row { total: row.total, ..Row::UNKNOWN });
            self.sides.extend_from_slice(&sides[..arity]);
            self.records.extend(std::iter::repeat_n(floor, stride));
            for port in &mut self.ports {
                let mut cell = port.cells[index];
                if port.mask & row.sides != 0 {
                    let first = joints[port.joint].parts(cell, |side| ratio(port.places[side]));
                    cell = first + u32::from(port.slots[part]);
                }
                port.cells.push(cell);
            }
        }
    }
}

/// Removes a range, and gives memory back once most is unused.
fn remove<T>(items: &mut Vec<T>, range: std::ops::Range<usize>) {
    items.drain(range);
    if items.capacity() > 4 * items.len() + 1024 {
        items.shrink_to(2 * items.len());
    }
}
