//! Where a search stands.

use crate::clusters::warped_width;
use infimum_interval::Interval;
use infimum_search::Cut;
use std::collections::HashSet;
use std::ops::Deref;
use std::time::Duration;

/// Roots that differ only in this many last bits, or by 10⁻¹⁰ of their size, are counted as one.
const BLURRED_BITS: u32 = 20;
/// The multiplier of Fibonacci hashing.
const MIXER: u64 = 0x9e37_79b9_7f4a_7c15;

/// Where a search for roots stands.
///
/// Variables that share no constraint form blocks, which are searched in turn. Until the end, the
/// last four fields are about the block in hand.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct RootsProgress {
    /// The time since the start.
    pub elapsed: Duration,
    /// How many boxes were examined.
    pub boxes: u64,
    /// How many blocks there are.
    pub blocks: usize,
    /// How many of them are finished.
    pub finished_blocks: usize,
    /// How many boxes wait for work.
    pub waiting: usize,
    /// The share of the domain's volume that those take. An unbounded side is measured by logarithms.
    pub unsettled: f64,
    /// How many roots are proved. It is an estimate until the end, which proves that they are
    /// distinct and meet the bounds and the inequalities. From then on it counts the answer's.
    pub proved: usize,
    /// How many clusters of undecided boxes there are; from the end on, the answer's undecided boxes.
    pub undecided: usize,
}

/// What some boxes of one block add to its progress.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Tally {
    pub waiting: usize,
    pub unsettled: f64,
    pub proved: usize,
    pub undecided: usize,
}

impl Tally {
    /// Of a block that has not been begun.
    pub const WHOLE: Self = Self { waiting: 1, unsettled: 1.0, proved: 0, undecided: 0 };

    /// Of some `boxes` in a `domain`, and of this many clusters.
    pub fn of(
        boxes: impl Iterator<Item = (impl Deref<Target = [Interval]>, Cut)>,
        undecided: usize,
        domain: &[Interval],
    ) -> Self {
        let (mut all, mut roots) = (Self { undecided, ..Self::default() }, HashSet::new());
        for (sides, cut) in boxes {
            match cut {
                Cut::Unique => _ = roots.insert(rounded_place(&sides)),
                _ => all = all + Self { unsettled: share(&sides, domain), ..Self::WHOLE },
            }
        }
        Self { proved: roots.len(), ..all }
    }
}

/// The same for nearly any two narrow boxes around one point, as a root on a cut is proved twice.
fn rounded_place(sides: &[Interval]) -> u64 {
    let rounded = |side: &Interval| match side.contains(0.0) {
        true => 0,
        false => (side.mid().to_bits() + (1 << (BLURRED_BITS - 1))) >> BLURRED_BITS,
    };
    sides.iter().fold(0, |all, side| (all.rotate_left(29) ^ rounded(side)).wrapping_mul(MIXER))
}

fn share(sides: &[Interval], domain: &[Interval]) -> f64 {
    let share = |(&side, &whole): (&Interval, &Interval)| match whole.width().is_finite() {
        true => side.width() / whole.width(),
        false => warped_width(side) / warped_width(whole),
    };
    // Where the domain has no width the share is NaN, which `min` turns to 1.
    sides.iter().zip(domain).map(|pair| share(pair).min(1.0)).product()
}

impl std::ops::Add for Tally {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self {
            waiting: self.waiting + other.waiting,
            unsettled: (self.unsettled + other.unsettled).min(1.0),
            proved: self.proved + other.proved,
            undecided: self.undecided + other.undecided,
        }
    }
}
