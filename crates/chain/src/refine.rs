//! Cutting the rows that were chosen.

use super::joint::{Joint, Ratio};
use super::link::{HUGE, Link, Places, Row, Side, least};
use super::tree::MAX_ARITY;
use infimum_interval::Interval;

/// Where a side is cut. It depends on the side alone, so the links of a joint agree.
pub(super) fn cut_of(side: Side) -> Option<f64> {
    infimum_search::cut_of(Interval::new(side[0], side[1]))
}

impl Link {
    /// A joint's cells are cut along all sides at once, and a row's sides must stay a cell's.
    pub fn with_shared(&self, mut sides: Places) -> Places {
        loop {
            let touched = self.ports.iter().filter(|port| port.mask & sides != 0);
            match touched.fold(sides, |all, port| all | port.mask) {
                all if all == sides => return sides,
                all => sides = all,
            }
        }
    }

    /// Cuts its rows, and prunes the joints to its children, which are `below` and have been cut.
    pub fn cut(
        &mut self,
        below: &mut [Self],
        joints: &mut [Joint],
        is_open: impl Fn(usize, Side) -> bool,
    ) {
        self.cut_rows(joints, is_open);
        for port in &mut self.ports[1..] {
            joints[port.joint].prune([&mut below[port.joint].ports[0].cells, &mut port.cells]);
        }
    }

    /// Removes the dropped rows, and replaces each that has `sides` by its parts, which fall due.
    /// A part is left out unless `is_open(variable, side)` for all its sides.
    fn cut_rows(&mut self, joints: &mut [Joint], is_open: impl Fn(usize, Side) -> bool) {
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
