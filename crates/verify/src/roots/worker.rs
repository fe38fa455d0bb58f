//! What is done to one box: contraction, a Newton step, a proof or a cut.

use super::clusters::warped_width;
use super::network::Network;
use super::propagate::{Propagation, cuts};
use super::{Stop, Tolerance};
use crate::real::common;
use crate::system::DENSE_LIMIT;
use crate::{Linearization, Operator, System, Verdict};
use infimum_expr::Evaluator;
use infimum_interval::{Batch, Enclosure, Interval, LANES, Lanes, Mask, Number, Regularity};
use nalgebra::DMatrix;

/// The lane that holds the centre, and the one before it, which holds the whole box.
const CENTRE: usize = LANES - 1;
const WHOLE: usize = LANES - 2;

/// A box is contracted again, not cut, if its sides kept at most this share of their width.
const AGAIN: f64 = 0.5;
/// At every so many levels the widest side is cut.
const FAIRNESS: usize = 12;

pub(super) enum Outcome {
    NoRoot,
    /// This box holds exactly one root of the equations, and the examined box holds no other.
    Root(Vec<Interval>),
    /// Every root is in this box, which can be cut in these two unless it is narrow enough.
    Open(Vec<Interval>, Option<[Vec<Interval>; 2]>),
}

pub(super) struct Worker<'a> {
    propagation: Propagation<'a>,
    pub system: System,
    derivatives: Evaluator<Batch>,
    tolerance: Tolerance,
    stop: &'a Stop,
    /// The widest part of a side that shaving has just found free of roots.
    gap: Option<(usize, Interval)>,
}

impl<'a> Worker<'a> {
    pub fn new(
        network: &'a Network,
        system: &System,
        tolerance: Tolerance,
        stop: &'a Stop,
    ) -> Self {
        let (propagation, derivatives) = (Propagation::new(network), Evaluator::new(system.tape()));
        Self { propagation, system: system.clone(), derivatives, tolerance, stop, gap: None }
    }

    pub fn examine(&mut self, mut region: Vec<Interval>, depth: usize) -> Outcome {
        self.gap = None;
        let mut shaves = true;
        while !self.stop.is_due() {
            let start = region.clone();
            if !self.propagation.load(&region) || shaves && !self.shave(&region) {
                return Outcome::NoRoot;
            }
            region.iter_mut().enumerate().for_each(|(i, side)| *side = self.propagation.side(i));
            let contracted = region.clone();
            let mut parts = self.newton(&region).into_boxes();
            let Some(last) = parts.pop() else { return Outcome::NoRoot };
            if let Some(first) = parts.pop() {
                return Outcome::Open(
                    region.clone(),
                    self.choose(&region, depth).map(|_| [first, last]),
                );
            }
            region = last;
            let converges = |(new, old): (&Interval, &Interval)| {
                new.is_bounded() && new.is_interior(*old)
                    || new.width() <= 1e-7 * new.mag().clamp(1.0, f64::MAX)
                    || self.tolerance.is_met(*new)
            };
            if region.iter().zip(&contracted).all(converges) {
                match self.system.isolate(&region) {
                    Verdict::NoRoot => return Outcome::NoRoot,
                    Verdict::Unique(root) => return Outcome::Root(root),
                    Verdict::Undecided(mut rest) => region = rest.remove(0),
                }
            }
            if self.kept(&start, &region) > AGAIN {
                break;
            }
            // Once Newton's method converges, shaving adds little.
            shaves = self.kept(&contracted, &region) > AGAIN;
        }
        let halves = self.choose(&region, depth).map(|(variable, pieces)| {
            pieces.map(|piece| {
                let mut half = region.clone();
                half[variable] = piece;
                half
            })
        });
        Outcome::Open(region, halves)
    }

    /// The mean share of its width that a side has kept, among those that were too wide.
    fn kept(&self, before: &[Interval], after: &[Interval]) -> f64 {
        let open = before.iter().zip(after).filter(|(side, _)| !self.tolerance.is_met(**side));
        let (sum, count) = open.fold((0.0, 0.0), |(sum, count), (before, after)| {
            (sum + f64::min(after.width() / before.width(), 1.0), count + 1.0)
        });
        if count > 0.0 { sum / count } else { 1.0 }
    }

    /// Slices each variable in turn. `false` proves that there is no root.
    fn shave(&mut self, region: &[Interval]) -> bool {
        let mut widest = 0;
        self.gap = None;
        for variable in 0..region.len() {
            let side = self.propagation.side(variable);
            if variable % 16 == 15 && self.stop.is_due() {
                break;
            } else if self.tolerance.is_met(side) {
                continue;
            }
            let ends = cuts(side);
            let [lo, hi] = [0, 1]
                .map(|end| Lanes::from(std::array::from_fn::<_, LANES, _>(|i| ends[i + end])));
            let alive = self.propagation.shave(variable, Batch::new(lo, hi));
            if alive == 0 {
                return false;
            }
            // The first run of empty slices that has live ones on both sides.
            let start = (alive | (alive - 1)).trailing_ones() as usize;
            let beyond: Mask = alive.checked_shr(start as u32).unwrap_or(0);
            let length = if beyond == 0 { 0 } else { beyond.trailing_zeros() as usize };
            if length > widest {
                (widest, self.gap) =
                    (length, Some((variable, Interval::new(ends[start], ends[start + length]))));
            }
        }
        true
    }

    /// A Hansen-Sengupta step, where the system is Lipschitz on a bounded box.
    ///
    /// The way from the centre to a point is walked one group of variables at a time, so a column
    /// of slopes is the Jacobian's with all later groups still at the centre (Hansen 1968). Each
    /// lane takes one group.
    fn newton(&mut self, region: &[Interval]) -> Verdict {
        let (n, equations) = (region.len(), self.system.equations());
        let group = |variable: usize| variable * (WHOLE + 1) / n;
        let centre: Vec<Interval> = region.iter().map(|side| Interval::point(side.mid())).collect();
        for (i, input) in self.derivatives.inputs_mut().iter_mut().enumerate() {
            let walked: Mask = (Mask::MAX << group(i)) & !(1 << CENTRE);
            *input = Batch::constant(region[i]).select(walked, &Batch::constant(centre[i]));
        }
        self.derivatives.compute(0..self.system.tape().outputs().len());
        if self.derivatives.regularity(equations).lane(WHOLE) < Regularity::Lipschitz
            || equations != n
        {
            return Verdict::unchanged(region);
        }
        if n > DENSE_LIMIT {
            let image = self.system.newton_image(region);
            return image.map_or(Verdict::unchanged(region), |image| {
                common(&image, region)
                    .map_or(Verdict::NoRoot, |rest| Verdict::Undecided(vec![rest]))
            });
        }
        let mut slopes = DMatrix::from_element(n, n, Interval::ZERO);
        for (&(row, column), partial) in
            self.system.entries().iter().zip(self.derivatives.outputs().skip(n))
        {
            slopes[(row, column)] = partial.lane(group(column));
        }
        let value = self.derivatives.outputs().take(n).map(|value| value.lane(CENTRE)).collect();
        Linearization::with_slopes(centre, value, slopes).apply(Operator::HansenSengupta, region)
    }

    /// The variable to cut, and its two pieces. `None` if every side is narrow enough.
    fn choose(&self, region: &[Interval], depth: usize) -> Option<(usize, [Interval; 2])> {
        let open = (0..region.len()).filter(|&i| !self.tolerance.is_met(region[i]));
        if let Some((variable, gap)) = self.gap
            && gap.is_interior(region[variable])
            && !self.tolerance.is_met(region[variable])
        {
            let [low, _] = region[variable].split_at(gap.lo());
            let [_, high] = region[variable].split_at(gap.hi());
            return Some((variable, [low, high]));
        }
        // Smear can starve a variable, as one under `floor`, so the widest has its turn too.
        let smears =
            (depth % FAIRNESS != FAIRNESS - 1).then(|| self.relative_smears(region)).flatten();
        let score =
            |i: usize| (smears.as_ref().map_or(0.0, |smears| smears[i]), warped_width(region[i]));
        let variable = open.rev().max_by(|&a, &b| {
            score(a).partial_cmp(&score(b)).unwrap_or(std::cmp::Ordering::Equal)
        })?;
        Some((variable, region[variable].split_at(region[variable].cut_point()?)))
    }

    /// For each variable, its share of each equation's first-order variation, summed.
    fn relative_smears(&self, region: &[Interval]) -> Option<Vec<f64>> {
        let partials = self.derivatives.outputs().skip(self.system.equations());
        let smears: Vec<f64> = (self.system.entries().iter().zip(partials))
            .map(|(&(_, column), partial)| {
                partial.lane(WHOLE).mag() * (region[column].hi() - region[column].lo())
            })
            .collect();
        let mut totals = vec![f64::MIN_POSITIVE; self.system.equations()];
        self.system
            .entries()
            .iter()
            .zip(&smears)
            .for_each(|(&(row, _), smear)| totals[row] += smear);
        let mut scores = vec![0.0; region.len()];
        for (&(row, column), smear) in self.system.entries().iter().zip(&smears) {
            scores[column] += smear / totals[row];
        }
        scores.iter().all(|score| score.is_finite()).then_some(scores)
    }
}
