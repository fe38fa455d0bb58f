//! Choosing the variable to cut.

use crate::feasible::constraints_of;
use crate::workspace::{Rule, Workspace};
use infimum_interval::{Batch, Enclosure, Lanes, Mask, lanes_of};
use infimum_search::Task;
use infimum_search::{Boxes, Context};

/// The votes of a function, shared out by width times the size of the derivative.
const SMEAR_VOTES: f64 = 0.1;
/// Its votes by width times the width of the derivative, which linear terms do not get.
const CURVATURE_VOTES: f64 = 1.0;
/// The votes that the functions share by their part in the relaxation's error.
const ERROR_VOTES: f64 = 3.0;
/// Keeps a sum of shares from being 0, so that it can be divided by.
const LEAST_TOTAL: f64 = 1e-300;
/// A side of a few hundred roundings gets no vote: cutting it gains nothing.
const LEAST_RELATIVE_WIDTH: f64 = 1e-13;
/// A derivative that is this narrow for its size is a constant with rounding errors.
const ROUNDING_WIDTH: f64 = 1e-14;

/// Each function that may matter in a box hands out votes to its variables, in proportion to how
/// much they make it vary. An integer that the relaxation leaves fractional outvotes them. Where
/// the relaxation was skipped, integers go first: a curved term would otherwise keep its votes
/// however narrow it is, while the gap is due to the integers.
/// Unbounded and settled boxes are left to the splitter.
#[derive(Clone, Debug)]
pub(crate) struct Branching {
    votes: Vec<Lanes>,
    shares: Vec<Lanes>,
}

impl Rule for Branching {
    fn apply(&mut self, boxes: &mut Boxes, workspace: &mut Workspace, context: &mut Context) {
        let Workspace { constraints, jacobian, relaxation, .. } = &*workspace;
        let open = boxes.alive() & boxes.bounded() & !context.within_tolerance(boxes);
        if open == 0 {
            return;
        }
        self.votes.fill(Lanes::ZERO);
        context.spend(3 * constraints.columns.len() as u64 + 4 * self.votes.len() as u64);
        let error = |function: usize| finite(relaxation.error(function));
        let total =
            (0..constraints.functions()).fold(Lanes::splat(LEAST_TOTAL), |sum, k| sum + error(k));
        for function in 0..constraints.functions() {
            let matters =
                jacobian.reaches.get(function).map_or(Mask::MAX, |[low, high]| low | high);
            let matters = only(matters, Lanes::ONE);
            let partials = || {
                constraints
                    .partials(function)
                    .map(|(i, output)| (i, jacobian.values.output(output)))
            };
            self.vote(boxes, matters * SMEAR_VOTES, || {
                partials().map(|(i, partial)| (i, partial.mag()))
            });
            let weight = matters * CURVATURE_VOTES + error(function) / total * ERROR_VOTES;
            self.vote(boxes, weight, || partials().map(|(i, partial)| (i, variation(partial))));
        }
        for &variable in &constraints.integers {
            let point = relaxation.points()[variable];
            let fraction = only(relaxation.solved(), (point - point.round()).abs());
            self.votes[variable] += fraction * (8.0 * constraints.functions() as f64);
        }
        for lane in lanes_of(open) {
            let can_cut = |&variable: &usize| {
                let side = boxes.sides()[variable].lane(lane);
                side.width() > LEAST_RELATIVE_WIDTH * side.mag() && side.cut_point().is_some()
            };
            let votes = |variable: usize| self.votes[variable].as_array()[lane];
            let favourite = |among: &mut dyn Iterator<Item = usize>| {
                let voted = among.filter(|&variable| votes(variable) > 0.0);
                voted.filter(can_cut).max_by(|&a, &b| votes(a).total_cmp(&votes(b)))
            };
            let integer = match relaxation.solved() >> lane & 1 {
                0 => favourite(&mut constraints.integers.iter().copied()),
                _ => None,
            };
            if let Some(variable) = integer.or_else(|| favourite(&mut (0..self.votes.len()))) {
                boxes.cut_along(lane, variable);
            }
        }
    }
}

impl Branching {
    pub fn new(task: &Task) -> Self {
        let constraints = constraints_of(task);
        Self { votes: vec![Lanes::ZERO; constraints.tape.variables()], shares: Vec::new() }
    }

    /// Shares `weight` among some variables, by their sizes times their widths.
    fn vote<I: Iterator<Item = (usize, Lanes)>>(
        &mut self,
        boxes: &Boxes,
        weight: Lanes,
        sizes: impl Fn() -> I,
    ) {
        let share = |(variable, size): (usize, Lanes)| {
            (size.min(Lanes::splat(1e50)) * boxes.sides()[variable].width())
                .min(Lanes::splat(1e300))
        };
        self.shares.clear();
        self.shares.extend(sizes().map(share));
        let total =
            self.shares.iter().fold(Lanes::splat(LEAST_TOTAL), |total, &share| total + share);
        for ((variable, _), &share) in sizes().zip(&self.shares) {
            self.votes[variable] += finite(weight * share / total);
        }
    }
}

/// The width of a derivative, or 0 if that is only rounding.
fn variation(partial: &Batch) -> Lanes {
    partial.width().simd_lt(partial.mag() * ROUNDING_WIDTH).select(Lanes::ZERO, partial.width())
}

fn only(lanes: Mask, values: Lanes) -> Lanes {
    Batch::point(values).select(lanes, &Batch::ZERO).lo()
}

fn finite(values: Lanes) -> Lanes {
    values.is_finite().select(values, Lanes::ZERO)
}
