//! Bounding a link's cost on the boxes of its rows, a batch at a time.

use super::link::{HUGE, Link};
use super::tree::MAX_ARITY;
use infimum_expr::Evaluator;
use infimum_interval::{Batch, Enclosure, LANES, Lanes, Mask, Number, Regularity};

type Floats = [f64; LANES];

/// What one evaluation shows about a batch of boxes.
struct Model {
    natural: Batch,
    defined: Mask,
    /// The lanes in which the rest means something.
    valid: Mask,
    /// The values at the corners, less the most that the cost can sag below their interpolant.
    corners: [Floats; 1 << MAX_ARITY],
    /// The part of the sag that each variable causes, and some for its other second derivatives.
    bends: [Floats; MAX_ARITY],
    /// The rounding error of a value at a corner.
    noise: Floats,
}

impl Link {
    /// Bounds the first `count` rows that are due. `scales` are the variables' first widths.
    pub fn bound_due(&mut self, count: usize, scales: &[f64]) {
        let start = self.rows.len() - self.due;
        let (end, arity) = (start + count, self.arity());
        let mut evaluator = Evaluator::new(&self.tape);
        let mut sides = [Batch::ZERO; MAX_ARITY];
        for first in (start..end).step_by(LANES) {
            for (place, side) in sides[..arity].iter_mut().enumerate() {
                let of_lane = |lane: usize| self.sides[(first + lane).min(end - 1) * arity + place];
                let ends: [_; LANES] = std::array::from_fn(of_lane);
                *side = Batch::new(ends.map(|x| x[0]).into(), ends.map(|x| x[1]).into());
            }
            let model = Model::of(&mut evaluator, &sides[..arity], self.used);
            (0..LANES.min(end - first))
                .for_each(|lane| self.store(first + lane, &model, lane, scales));
        }
        self.due -= count;
    }

    /// A row keeps the model's corners unless they are on average below its floor.
    fn store(&mut self, index: usize, model: &Model, lane: usize, scales: &[f64]) {
        let (arity, count, stride) = (self.arity(), self.corners(), self.stride());
        let row = &mut self.rows[index];
        let record = &mut self.records[index * stride..][..stride];
        let (lo, hi) = (model.natural.lo().as_array()[lane], model.natural.hi().as_array()[lane]);
        if lo.is_nan() {
            // The cost is defined nowhere on the box.
            return record.fill(f64::INFINITY);
        }
        let floor = record[count].max(lo.min(HUGE));
        record.fill(floor);
        let mut weights = [0.0; MAX_ARITY];
        if model.valid >> lane & 1 == 1 {
            let corners = || model.corners[..count].iter().map(|corner| corner[lane]);
            weights = model.bends.map(|bends| bends[lane]);
            let bend: f64 = weights.iter().sum();
            row.own_gain = if bend > model.noise[lane] { bend } else { 0.0 };
            match corners().sum::<f64>() >= floor * count as f64 {
                true => record.iter_mut().zip(corners()).for_each(|(to, from)| *to = from),
                false => row.own_gain = row.own_gain.min(hi - floor),
            }
        } else {
            for place in (0..arity).filter(|place| self.used >> place & 1 == 1) {
                let [lo, hi] = self.sides[index * arity + place];
                weights[place] = (hi - lo) / scales[self.variables[place]];
            }
            // A box on the edge of the domain is worth cutting even if the cost is flat.
            row.own_gain = (hi - floor).max(f64::MIN_POSITIVE);
        }
        let heaviest = weights.into_iter().fold(0.0, f64::max);
        let is_heavy = |&place: &usize| weights[place] > 0.0 && weights[place] >= heaviest / 3.0;
        row.own_sides = (0..MAX_ARITY).filter(is_heavy).map(|place| 1 << place).sum();
        row.has_model = model.valid >> lane & 1 == 1;
        row.is_defined = model.defined >> lane & 1 == 1;
    }
}

impl Model {
    /// Along a side of width `w`, a function sags below its chord by at most `w² / 8` times its
    /// greatest second derivative, and by at most `w / 4` times the spread of its slopes. Summed
    /// over the sides, that bounds the sag below the multilinear interpolant of the corners.
    ///
    /// Conditions: the box is bounded, and around it the cost is Lipschitz for the slopes and
    /// smooth for the second derivatives.
    fn of(evaluator: &mut Evaluator<Batch>, sides: &[Batch], used: usize) -> Self {
        let arity = sides.len();
        evaluator.inputs_mut().copy_from_slice(sides);
        evaluator.compute(0..1);
        let regularity = evaluator.regularity(1);
        let is_moderate = |x: Lanes| x.abs().simd_lt(Lanes::splat(HUGE)).to_bitmask() as Mask;
        let lipschitz = regularity.at_least(Regularity::Lipschitz);
        let mut model = Self {
            natural: *evaluator.output(0),
            defined: regularity.at_least(Regularity::Defined),
            valid: sides.iter().fold(lipschitz, |lanes, side| lanes & is_moderate(side.width())),
            corners: [[0.0; LANES]; 1 << MAX_ARITY],
            bends: [[0.0; LANES]; MAX_ARITY],
            noise: [0.0; LANES],
        };
        if model.valid == 0 {
            return model;
        }
        evaluator.compute(1..1 + 2 * arity);
        let spread = |x: &Batch| x.upper_end() - x.lower_end();
        let mut sag = Batch::ZERO;
        for (place, side) in sides.iter().enumerate().filter(|(place, _)| used >> place & 1 == 1) {
            let width = spread(side);
            let by_slopes = spread(evaluator.output(1 + place)) * width * 0.25;
            let curvature = evaluator.output(1 + arity + place).upper_end().max(&Batch::ZERO);
            let by_curvature = curvature * width.sqr() * 0.125;
            let smooth = regularity.at_least(Regularity::Smooth) & !by_curvature.empty_lanes();
            let own = by_slopes.min(&by_curvature).select(smooth, &by_slopes);
            model.bends[place] = (own.hi() + by_slopes.hi() / 32.0).to_array();
            sag += own;
        }
        for corner in 0..1 << arity {
            if corner & !used != 0 {
                model.corners[corner] = model.corners[corner & used];
                continue;
            }
            for (place, (input, side)) in evaluator.inputs_mut().iter_mut().zip(sides).enumerate() {
                *input = if corner >> place & 1 == 1 { side.upper_end() } else { side.lower_end() };
            }
            evaluator.compute(0..1);
            let lowered = (*evaluator.output(0) - sag).lo();
            model.valid &= is_moderate(lowered);
            model.corners[corner] = lowered.to_array();
        }
        model.noise = evaluator.output(0).width().to_array();
        model
    }
}
