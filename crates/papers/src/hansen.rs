//! The steps of Hansen's algorithm that remove part of a box, and his search.

use super::calculus::{Calculus, pick, touches};
use super::descent::Descent;
use infimum_bound::Elimination;
use infimum_interval::{Interval, IntervalBox, lanes_of};
use infimum_search::steps::Midpoint;
use infimum_search::{Boxes, Context, Reason, Step, Task};
use infimum_verify::Operator;

/// A side that keeps less than this share of its width has been reduced well.
const GOOD_REDUCTION: f64 = 0.75;
/// A gap is cut out only of a side that is at least this share of the widest.
const WIDE_ENOUGH: f64 = 0.25;

/// Shrinks each box, tries the new centre, and splits the box at a gap if one was found.
///
/// [`Elimination`] removes only points above the best upper bound. The Newton pass needs a
/// bounded box with the cost smooth around it. It solves only for the variables whose sides touch
/// no face of the domain, since on a face a minimizer's partial derivative need not be zero.
#[derive(Clone, Debug)]
pub(super) struct Reduce {
    elimination: Option<Elimination>,
    calculus: Calculus,
    /// For each variable, an open interval that holds no global minimizer, or nothing.
    gaps: Vec<Interval>,
}

impl Reduce {
    pub fn by_newton(task: &Task) -> Self {
        let gaps = vec![Interval::EMPTY; task.dimension()];
        Self { elimination: None, calculus: Calculus::new(task), gaps }
    }

    pub fn by_expansions_and_newton(task: &Task) -> Self {
        let elimination = Elimination::new(task.problem().graph(), task.dimension(), task.cost());
        Self { elimination: Some(elimination), ..Self::by_newton(task) }
    }

    /// Returns false if no point is left.
    fn eliminate(&mut self, sides: &mut [Interval], context: &mut Context) -> bool {
        let Some(elimination) = &mut self.elimination else { return true };
        let (task, stages) = (context.task(), sides.len().min(16) as u64 + 1);
        context.spend(12 * stages * (task.value_work() + task.gradient_work()));
        let mut found = self.gaps.clone();
        [Elimination::first_order, Elimination::second_order].into_iter().all(|order| {
            let is_left = order(elimination, sides, context.best(), &mut found);
            self.gaps.iter_mut().zip(&found).for_each(|(gap, &new)| *gap = wider(*gap, new));
            is_left
        })
    }

    /// Returns false if no point is left.
    fn newton(&mut self, sides: &mut [Interval], context: &mut Context) -> bool {
        let variables = context.task().variables();
        let is_inside = |&i: &usize| touches(&variables[i], sides[i]) == [false; 2];
        let free: Vec<usize> = (0..sides.len()).filter(is_inside).collect();
        if free.is_empty() {
            return true;
        }
        let Some(system) = self.calculus.reduced_gradient(sides, &free, context) else {
            return true;
        };
        context.counts().newton_steps += 1;
        let verdict = system.linearization().apply(Operator::HansenSengupta, &pick(sides, &free));
        let images = verdict.into_boxes();
        let (Some(first), Some(last)) = (images.first(), images.last()) else { return false };
        for (&variable, (&a, &b)) in free.iter().zip(first.iter().zip(last)) {
            sides[variable] = a.hull(b);
            let gap = Interval::new(a.hi().min(b.hi()), a.lo().max(b.lo()));
            self.gaps[variable] = wider(self.gaps[variable], gap);
        }
        true
    }

    /// The widest gap that makes a good cut: in a wide side, and leaving two much shorter parts.
    fn best_cut(&self, sides: &IntervalBox) -> Option<(usize, [Interval; 2])> {
        let widest = sides.width();
        let cut = |(variable, (side, gap)): (usize, (&Interval, &Interval))| {
            let parts = [Interval::new(side.lo(), gap.lo()), Interval::new(gap.hi(), side.hi())];
            let is_short = |part: &Interval| part.width() < GOOD_REDUCTION * side.width();
            let is_good = gap.is_interior(*side) && side.width() >= WIDE_ENOUGH * widest;
            (!gap.is_empty() && is_good && parts.iter().all(is_short)).then_some((variable, parts))
        };
        let cuts = sides.iter().zip(&self.gaps).enumerate().filter_map(cut);
        cuts.max_by(|a, b| self.gaps[a.0].width().total_cmp(&self.gaps[b.0].width()))
    }
}

fn wider(gap: Interval, other: Interval) -> Interval {
    if gap.is_empty() || other.width() > gap.width() { other } else { gap }
}

impl Step for Reduce {
    fn apply(&mut self, boxes: &mut Boxes, context: &mut Context) {
        let mut reduced = false;
        for lane in lanes_of(boxes.alive()) {
            let before = boxes.lane(lane);
            let mut sides = before.clone();
            self.gaps.fill(Interval::EMPTY);
            if !self.eliminate(&mut sides, context) {
                boxes.discard(1 << lane, Reason::Bound);
                continue;
            }
            if !self.newton(&mut sides, context) {
                boxes.discard(1 << lane, Reason::Newton);
                continue;
            }
            if sides.width() < GOOD_REDUCTION * before.width() {
                boxes.revisit(1 << lane);
            } else if let Some((variable, [low, high])) = self.best_cut(&sides) {
                sides[variable] = high;
                boxes.spawn(lane, sides.clone());
                sides[variable] = low;
                boxes.revisit(1 << lane);
                context.counts().cuts += 1;
            }
            reduced |= sides != before;
            boxes.narrow_lane(lane, &sides, Reason::Contraction);
        }
        if reduced {
            context.refresh();
            Midpoint.apply(boxes, context);
        }
    }
}

/// After a box has lowered the upper bound, searches on from the best point, inside that box.
#[derive(Clone, Debug)]
pub(super) struct NewtonSearch {
    descent: Option<Descent>,
    searched_to: f64,
}

impl NewtonSearch {
    pub fn new(task: &Task) -> Self {
        Self { descent: Descent::new(task), searched_to: f64::INFINITY }
    }
}

impl Step for NewtonSearch {
    fn apply(&mut self, boxes: &mut Boxes, context: &mut Context) {
        let descent = self.descent.as_mut().filter(|_| context.best() < self.searched_to);
        let Some(descent) = descent else { return };
        let Some(mut point) = context.best_point() else { return };
        let mut open = lanes_of(boxes.alive()).map(|lane| boxes.lane(lane));
        if let Some(sides) = open.find(|sides| sides.contains(&point)) {
            descent.run(&mut point, &sides, context);
        }
        self.searched_to = context.best();
        boxes.raise(boxes.lower(), context.best());
    }
}
