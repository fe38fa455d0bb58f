//! Signs that plain intervals will not settle a box.

use crate::{Boxes, Context};
use infimum_interval::{Batch, Enclosure, Lanes, Mask, Number, Regularity};

/// A half-line that starts this far out is cut only a few more times.
const FAR: f64 = 1e30;
/// So is a side with this share of its magnitude.
const NEARLY_A_POINT: f64 = 1e-11;
/// A singularity in a side this narrow is not one that cutting resolves.
const TINY_SIDE: f64 = 1e-12;

/// The worst that holds for a box of the batch whose lower bound is not good enough.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Trouble {
    None,
    /// It is unbounded, or may hold a singularity.
    Singular,
    /// It has no finite lower bound.
    NoBound,
    /// It is about to be cut to the limit of binary64, and would then keep its bound for good.
    LastChance,
}

impl Trouble {
    pub fn of(boxes: &Boxes, context: &mut Context) -> Self {
        let defined = context.value(boxes).regularity().at_least(Regularity::Defined);
        let singular = !(defined & boxes.bounded());
        let bottomless = !boxes.lower().is_finite().to_bitmask() as Mask;
        let is_within =
            |side: &Batch, width: Lanes| side.width().simd_lt(width).to_bitmask() as Mask;
        let mut last_chance = boxes.alive();
        for side in boxes.sides() {
            last_chance &= is_within(side, side.mag() * NEARLY_A_POINT);
            if last_chance == 0 {
                break;
            }
        }
        if singular & boxes.alive() != 0 {
            for side in boxes.sides() {
                let tiny = is_within(side, Lanes::splat(TINY_SIDE)) & !side.point_lanes();
                last_chance |= tiny & !defined | side.abs().above(FAR) & !side.bounded_lanes();
            }
        }
        if (singular | bottomless | last_chance) & boxes.alive() == 0 {
            return Self::None;
        }
        let open = boxes.alive() & !context.within_tolerance(boxes);
        let ranked = [
            (last_chance, Self::LastChance),
            (bottomless, Self::NoBound),
            (singular, Self::Singular),
        ];
        ranked.into_iter().find(|(lanes, _)| lanes & open != 0).map_or(Self::None, |worst| worst.1)
    }
}
