//! Passing minima up and down the tree.
//!
//! On a box, a row's interpolant and the messages that reach it add up to a multilinear function,
//! which is least at a corner. So a minimum over corners bounds the cost. The floors go through
//! the same passes, in the last place of each record.
//!
//! `+∞` means that no row fits. A sum with it is `+∞` or NaN, and both lose every comparison.

use super::joint::{Joint, Way};
use super::link::{HUGE, Link, MAX_STRIDE, Places, Port, Side, least};
use infimum_interval::simd::with_active_set;

/// The greatest gain, as a share of what stands for an overflowed bound.
const GAIN_CAP: f64 = 1e-10;

/// A lower bound of `a + b`: the step is just over half a unit in the last place.
#[inline(always)]
pub(super) fn add_down(a: f64, b: f64) -> f64 {
    const STEP: f64 = f64::EPSILON / 2.0 * (1.0 + f64::EPSILON);
    let sum = a + b;
    sum.abs().mul_add(-STEP, sum)
}

impl Port {
    #[inline(always)]
    fn message<'a>(&self, row: usize, joints: &'a [Joint], way: Way) -> &'a [f64] {
        let joint = &joints[self.joint];
        &joint.messages(way)[self.cells[row] as usize * joint.stride()..][..joint.stride()]
    }

    #[inline(always)]
    fn add<const N: usize>(&self, message: &[f64], record: [f64; N]) -> [f64; N] {
        std::array::from_fn(|slot| add_down(record[slot], message[self.slots[slot] as usize]))
    }

    #[inline(always)]
    fn write<const N: usize>(&self, row: usize, joints: &mut [Joint], way: Way, record: &[f64; N]) {
        let joint = &mut joints[self.joint];
        let start = self.cells[row] as usize * joint.stride();
        let message = &mut joint.messages_mut(way)[start..];
        for (&value, &slot) in record.iter().zip(&self.slots) {
            let least = &mut message[slot as usize];
            *least = if value < *least { value } else { *least };
        }
    }
}

impl Link {
    /// Computes the messages to the parent, from those of the children.
    pub fn send_up(&self, joints: &mut [Joint]) {
        joints[self.ports[0].joint].clear();
        with_active_set(
            #[inline(always)]
            || match self.arity() {
                2 => self.gather::<5>(joints),
                3 => self.gather::<9>(joints),
                _ => self.gather::<MAX_STRIDE>(joints),
            },
        );
        joints[self.ports[0].joint].settle(Way::Up);
    }

    #[inline(always)]
    fn gather<const N: usize>(&self, joints: &mut [Joint]) {
        for (row, &record) in self.records.as_chunks::<N>().0.iter().enumerate() {
            let sum = self.with_children(joints, row, record, 0);
            self.ports[0].write(row, joints, Way::Up, &sum);
        }
    }

    /// Adds the messages of the children, but for the one at port `except`.
    #[inline(always)]
    fn with_children<const N: usize>(
        &self,
        joints: &[Joint],
        row: usize,
        mut sum: [f64; N],
        except: usize,
    ) -> [f64; N] {
        for (index, port) in (1..).zip(&self.ports[1..]) {
            if index != except {
                sum = port.add(port.message(row, joints, Way::Up), sum);
            }
        }
        sum
    }

    /// Gives each row its total, sends messages to the children, and returns the least total.
    ///
    /// A row is dropped if its total is strictly above `best`, or no rows of other links fit it.
    pub fn send_down(&mut self, joints: &mut [Joint], best: f64) -> f64 {
        let least = with_active_set(
            #[inline(always)]
            || match self.arity() {
                2 => self.scatter::<5>(joints, best),
                3 => self.scatter::<9>(joints, best),
                _ => self.scatter::<MAX_STRIDE>(joints, best),
            },
        );
        self.ports[1..].iter().for_each(|port| joints[port.joint].settle(Way::Down));
        least
    }

    #[inline(always)]
    fn scatter<const N: usize>(&mut self, joints: &mut [Joint], best: f64) -> f64 {
        let mut lowest = f64::INFINITY;
        for (index, &record) in self.records.as_chunks::<N>().0.iter().enumerate() {
            let above = self.ports[0].add(self.ports[0].message(index, joints, Way::Down), record);
            let sum = self.with_children(joints, index, above, 0);
            let total = least(&sum[..N - 1]).max(sum[N - 1]);
            if total > best || total == f64::INFINITY {
                self.rows[index].total = f64::INFINITY;
                continue;
            }
            lowest = lowest.min(total);
            let (gain, sides) = self.gain(joints, index);
            let row = &mut self.rows[index];
            (row.total, row.gain, row.sides) = (total, gain, sides);
            for (number, port) in (1..).zip(&self.ports[1..]) {
                let others = self.with_children(joints, index, above, number);
                port.write(index, joints, Way::Down, &others);
            }
        }
        lowest
    }

    /// The greatest of a row's own gain and the losses of its messages, and the sides for it.
    #[inline(always)]
    fn gain(&self, joints: &[Joint], row: usize) -> (f64, Places) {
        let mut greatest = (self.rows[row].own_gain, self.rows[row].own_sides);
        for (number, port) in self.ports.iter().enumerate() {
            let message = port.message(row, joints, if number == 0 { Way::Down } else { Way::Up });
            let loss = message[message.len() - 1];
            if loss > greatest.0 / 2.0 {
                let kept = if loss > 2.0 * greatest.0 { 0 } else { greatest.1 };
                greatest = (greatest.0.max(loss), kept | port.mask);
            }
        }
        // An infinite gain would have rows cut whose bounds have overflowed.
        (greatest.0.min(HUGE * GAIN_CAP), greatest.1)
    }
}

impl Link {
    /// Narrows `path` to the row of least total that fits it, if one does. Rows on which the cost is
    /// proved defined come first.
    pub fn follow(&self, path: &mut [Side]) {
        let fits = |(&variable, &side): (&usize, &Side)| overlap(path[variable], side);
        let mut chosen: Option<((bool, f64), &[Side])> = None;
        for (row, sides) in self.live_rows() {
            let rank = (!row.is_defined, row.total);
            if chosen.is_none_or(|(best, _)| rank < best)
                && self.variables.iter().zip(sides).all(fits)
            {
                chosen = Some((rank, sides));
            }
        }
        for (&variable, &side) in self.variables.iter().zip(chosen.map_or(&[][..], |one| one.1)) {
            narrow(&mut path[variable], side);
        }
    }
}

fn overlap([start, end]: Side, [lo, hi]: Side) -> bool {
    (lo < end && start < hi) || (lo == start && hi == end)
}

/// Intersects `side` with `other`, if they overlap.
pub(super) fn narrow(side: &mut Side, other: Side) {
    if overlap(*side, other) {
        *side = [side[0].max(other[0]), side[1].min(other[1])];
    }
}
