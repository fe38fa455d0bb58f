//! Choosing the variable along which a box is cut.

use crate::{Boxes, Context, Step, Task};
use infimum_interval::{Batch, Enclosure, LANES, Lanes, Mask, Regularity, lanes_of};

/// Smears below this have underflowed, and say nothing of which side matters.
const LEAST_SMEAR: f64 = 1e-300;
/// A box of which the steps left at most this share goes through them again before it is cut.
const CONTRACTED_VOLUME: f64 = 0.1;

/// How the variable to cut is chosen. An unbounded side always goes first.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Splitter {
    /// The widest side.
    Widest,
    /// Each side in turn.
    Cyclic,
    /// The side with the greatest product of width and derivative (Kearfott 1992). Where a
    /// derivative is unbounded or does not exist, the side that is widest for its domain, so that
    /// no variable starves.
    Smear,
}

impl Splitter {
    pub(crate) fn build(self, task: &Task) -> impl Step + Clone + use<> {
        let scale = |variable: usize| {
            let width = task.variables()[variable].outer().width();
            if width > 0.0 && width < 1e6 { 1.0 / width } else { 1e-6 }
        };
        let used = task.used_variables().into_iter().map(|variable| (variable, scale(variable)));
        Choice { splitter: self, used: used.collect() }
    }
}

#[derive(Clone, Debug)]
struct Choice {
    splitter: Splitter,
    /// The variables that matter, each with the reciprocal of its domain's width.
    used: Vec<(usize, f64)>,
}

impl Choice {
    /// In each lane, the side with the greatest score among those that can and should be cut.
    fn greatest(
        &self,
        boxes: &Boxes,
        narrow_enough: Lanes,
        score: impl Fn(usize, &Batch) -> Lanes,
    ) -> ([f64; LANES], [f64; LANES]) {
        let (mut greatest, mut chosen) = (Lanes::splat(-1.0), Lanes::splat(-1.0));
        for (position, &(variable, _)) in self.used.iter().enumerate() {
            let side = &boxes.sides()[variable];
            let (mid, width) = (side.mid(), side.width());
            let inside = side.lo().simd_lt(mid) & mid.simd_lt(side.hi());
            let score =
                (inside & width.simd_gt(narrow_enough)).select(score(position, side), -Lanes::ONE);
            let better = score.simd_gt(greatest);
            greatest = better.select(score, greatest);
            chosen = better.select(Lanes::splat(variable as f64), chosen);
        }
        (greatest.to_array(), chosen.to_array())
    }

    /// The unbounded side nearest to the origin, or failing that any side that can be cut.
    fn unbounded_or_any(&self, boxes: &Boxes, lane: usize, any: bool) -> Option<usize> {
        let side = |variable: usize| boxes.sides()[variable].lane(lane);
        let candidates = self.used.iter().map(|&(variable, _)| variable);
        candidates
            .filter(|&variable| {
                (any || !side(variable).is_bounded()) && side(variable).cut_point().is_some()
            })
            .min_by(|&a, &b| side(a).mig().total_cmp(&side(b).mig()))
    }

    /// A side that matters and has been passed over for too long in favour of the `chosen` one.
    fn starved(
        &self,
        boxes: &Boxes,
        context: &Context,
        lane: usize,
        chosen: usize,
    ) -> Option<usize> {
        // The other splitters pass over none, and a box within the tolerance need only be narrow.
        let is_open = !context.goal.is_met(boxes.lower().as_array()[lane], context.best());
        (self.splitter == Splitter::Smear && is_open).then_some(())?;
        let can_cut = |&variable: &usize| boxes.sides()[variable].lane(lane).cut_point().is_some();
        let candidates = self.used.iter().map(|&(variable, _)| variable).filter(can_cut);
        boxes.starved(lane, chosen, candidates, context.task())
    }

    fn choose(&self, boxes: &Boxes, context: &mut Context, open: Mask) -> [f64; LANES] {
        // A box within the tolerance is cut only to make it narrow.
        let width = if context.goal.width.is_finite() { context.goal.width } else { 0.0 };
        let goal = Batch::point(Lanes::splat(width));
        let narrow_enough = goal.select(context.within_tolerance(boxes), &Batch::ZERO).lo();
        match self.splitter {
            Splitter::Widest => self.greatest(boxes, narrow_enough, |_, side| side.width()).1,
            Splitter::Cyclic => {
                let count = self.used.len();
                let turn = |position: usize, _: &Batch| {
                    let wait =
                        |lane| (position + count - boxes.depth(lane) as usize % count) % count;
                    Lanes::from(std::array::from_fn(|lane| (count - wait(lane)) as f64))
                };
                self.greatest(boxes, narrow_enough, turn).1
            }
            Splitter::Smear => {
                let mut trusted = context.value(boxes).regularity().at_least(Regularity::Lipschitz);
                let mut chosen = [-1.0; LANES];
                if trusted & open != 0 {
                    let gradient = context.gradient(boxes);
                    let smear = |position: usize, side: &Batch| {
                        gradient.partial(self.used[position].0).mag() * side.width()
                    };
                    let greatest;
                    (greatest, chosen) = self.greatest(boxes, narrow_enough, smear);
                    let useless =
                        |&lane: &usize| !(LEAST_SMEAR..f64::INFINITY).contains(&greatest[lane]);
                    lanes_of(trusted).filter(useless).for_each(|lane| trusted &= !(1 << lane));
                }
                if open & !trusted != 0 {
                    let relative =
                        |position: usize, side: &Batch| side.width() * self.used[position].1;
                    let widest = self.greatest(boxes, narrow_enough, relative).1;
                    lanes_of(!trusted).for_each(|lane| chosen[lane] = widest[lane]);
                }
                chosen
            }
        }
    }
}

impl Step for Choice {
    fn apply(&mut self, boxes: &mut Boxes, context: &mut Context) {
        let undecided = lanes_of(boxes.alive()).filter(|&lane| boxes.cuts[lane].is_none());
        let open: Mask = undecided.fold(0, |lanes, lane| lanes | 1 << lane);
        let can_cut =
            |lane: usize, variable: usize| boxes.sides()[variable].lane(lane).cut_point().is_some();
        let preferred: [Option<usize>; LANES] = std::array::from_fn(|lane| {
            boxes.preferred[lane].filter(|&variable| can_cut(lane, variable))
        });
        let chosen = match lanes_of(open).all(|lane| preferred[lane].is_some()) {
            true => [-1.0; LANES],
            false => self.choose(boxes, context, open),
        };
        // Another pass is cheaper than a cut, and may gain as much as the last one did.
        let volume = boxes.volume_since(boxes.loaded.iter().map(Batch::width)).to_array();
        for lane in lanes_of(open) {
            let unbounded = match boxes.bounded() >> lane & 1 {
                0 => self.unbounded_or_any(boxes, lane, false),
                _ => None,
            };
            let variable = unbounded
                .or(preferred[lane])
                .or((chosen[lane] >= 0.0).then_some(chosen[lane] as usize))
                .or_else(|| self.unbounded_or_any(boxes, lane, true));
            let variable =
                variable.map(|own| self.starved(boxes, context, lane, own).unwrap_or(own));
            let shrank = |variable: usize| {
                let (old, new) =
                    (boxes.loaded[variable].lane(lane), boxes.sides()[variable].lane(lane));
                new.hi() - new.lo() < 0.5 * (old.hi() - old.lo())
            };
            match variable {
                Some(variable) if !shrank(variable) && volume[lane] > CONTRACTED_VOLUME => {
                    boxes.cut_along(lane, variable)
                }
                None if !self.used.iter().any(|&(variable, _)| shrank(variable)) => {
                    finish_precisely(boxes, context, lane);
                }
                _ => boxes.revisit(1 << lane),
            }
        }
    }
}

/// A box that cannot be cut gets the tighter bound of scalar intervals, and its ends are tried.
fn finish_precisely(boxes: &mut Boxes, context: &mut Context, lane: usize) {
    let sides = boxes.lane(lane);
    for end in [infimum_interval::Interval::lo, infimum_interval::Interval::hi] {
        context.try_point(&sides.iter().map(|&side| end(side)).collect::<Vec<f64>>());
    }
    let value = context.task().value().eval(&sides)[0];
    boxes.bound_by(&infimum_interval::Number::constant(value), 1 << lane, context.best());
    boxes.finish(1 << lane);
}
