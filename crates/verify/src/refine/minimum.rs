//! The digits of a global minimum, from boxes that hold every global minimizer.

use super::Refiner;
use super::number::{describe, enclose, evaluator, exactly};
use crate::kkt::KktPoint;
use crate::minimizers::step::Stepper;
use crate::minimizers::{HESSIAN_BUDGET, has_only_bounds};
use crate::{ConstrainedMinimizers, Minimizers};
use infimum_autodiff::Derivatives;
use infimum_expr::{Evaluator, Problem, Sense};
use infimum_interval::{Enclosure, Interval, IntervalBox, MpInterval, Number, Regularity};
use infimum_newton::internal::{Bounds, Budget, Tests};
use infimum_newton::{Digits, RealInterval};

/// The interval operations that the proof for one box may take: about a second.
const KKT_BUDGET: usize = 100_000_000;

/// The answer of [`Refiner::minimum`].
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct RefinedMinimum {
    /// The optimal value of the objective as written, so a maximum for [`Sense::Maximize`].
    pub value: Digits,
    /// One entry for each box that was given, in order. `None` is a box whose values proved to be
    /// worse than another's. If several are left, their values agree as far as they are known.
    pub minimizers: Vec<Option<RefinedMinimizer>>,
}

/// One box of a [`RefinedMinimum`].
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct RefinedMinimizer {
    /// Encloses every global minimizer in the box that was given.
    pub coordinates: Vec<Digits>,
    /// Whether the coordinates are those of exactly one local minimizer.
    pub unique: bool,
}

struct Candidate {
    sides: Vec<MpInterval>,
    unique: bool,
    /// Encloses the cost on the box.
    cost: MpInterval,
    /// Under constraints, the box of the unknowns of the minimizer, and its equations.
    point: Option<(Vec<MpInterval>, KktPoint)>,
}

pub(super) fn bounds(problem: &Problem, bits: u32) -> Vec<Bounds<MpInterval>> {
    let read = |node| enclose(problem.graph(), node, &[], bits);
    problem.variables().iter().map(|variable| Bounds::new(variable, read)).collect()
}

impl Refiner {
    /// Refines the answer of a search: `known` encloses the optimal value of the objective, and
    /// `boxes` hold every point whose value is close enough to it.
    ///
    /// Boxes that [`Minimizers`] certifies are narrowed. The others bound the minimum by the
    /// values on all of the box, which gives fewer digits unless the variables are fixed.
    /// `None` if there is no objective, no box, or no value in `known`.
    pub fn minimum<'b>(
        &self,
        problem: &Problem,
        known: Interval,
        boxes: impl IntoIterator<Item = &'b IntervalBox>,
    ) -> Option<RefinedMinimum> {
        self.refine(problem, known, boxes, None)
    }

    /// As [`minimum`](Self::minimum), but also narrows the boxes that [`ConstrainedMinimizers`]
    /// certifies. If the search relaxed the constraints, `problem` must be the relaxed one.
    pub fn constrained_minimum<'b>(
        &self,
        problem: &Problem,
        known: Interval,
        boxes: impl IntoIterator<Item = &'b IntervalBox>,
    ) -> Option<RefinedMinimum> {
        let prover = problem.is_constrained().then(|| ConstrainedMinimizers::new(problem));
        self.refine(problem, known, boxes, prover.transpose().ok()?)
    }

    fn refine<'b>(
        &self,
        problem: &Problem,
        known: Interval,
        boxes: impl IntoIterator<Item = &'b IntervalBox>,
        mut constrained: Option<ConstrainedMinimizers>,
    ) -> Option<RefinedMinimum> {
        let mut problem = problem.checked().ok()?.into_owned();
        let (cost, n) = (problem.cost()?, problem.variables().len());
        let derivatives = Derivatives::second_order(problem.graph_mut(), n, cost, HESSIAN_BUDGET);
        let signed = |x: MpInterval| if problem.sense() == Sense::Maximize { -x } else { x };
        let mut least = signed(exactly(&[known]).remove(0));
        let mut minimizers = Minimizers::with_derivatives(&problem, &derivatives);
        let candidate = |region: &IntervalBox| {
            let (proved, point) = match &mut constrained {
                _ if self.is_due() => (None, None),
                Some(prover) => {
                    let (point, sides) = prover.prove(region, &mut Budget(KKT_BUDGET)).ok().unzip();
                    (sides, point.map(|point| (exactly(&point.root), point)))
                }
                None => (minimizers.certify(region), None),
            };
            let sides = exactly(proved.as_ref().unwrap_or(region));
            Some(Candidate { sides, unique: proved.is_some(), cost: least.and_above(), point })
        };
        let mut candidates: Vec<Option<Candidate>> = boxes.into_iter().map(candidate).collect();
        for stage in self.stages() {
            let mut values = evaluator(problem.graph(), derivatives.tape(), stage.bits);
            let mut stepper =
                Stepper::new(&derivatives, values.clone(), bounds(&problem, stage.bits));
            let before = least.log_width();
            for candidate in candidates.iter_mut().flatten().take_while(|_| !self.is_due()) {
                candidate.narrow(&mut stepper, &mut values, stage.bits);
                let attained = match candidate.unique {
                    true => Some(candidate.cost.clone()),
                    false if has_only_bounds(&problem) => candidate.sample(&stepper, &mut values),
                    false => None,
                };
                least = attained.into_iter().fold(least, |least, x| least.meet(&x.and_below()));
            }
            for slot in &mut candidates {
                slot.take_if(|candidate| !candidate.cost.touches(&least.and_below()));
            }
            let costs = candidates.iter().flatten().map(|candidate| candidate.cost.and_above());
            least = least.meet(&costs.reduce(|a, b| a.join(&b))?);
            let mut proved =
                candidates.iter().flatten().filter(|x| x.unique).flat_map(|x| &x.sides);
            // More bits do not help once the width of an unproved box is what limits the value.
            let is_stuck = stage.is_raised
                && least.log_width() > before - 1.0
                && candidates
                    .iter()
                    .flatten()
                    .any(|x| !x.unique && !stepper.bounds.iter().all(|x| x.is_fixed));
            if stage.is_sufficient
                && (is_stuck || self.is_settled(&least, stage))
                && proved.all(|x| self.is_settled(x, stage))
            {
                break;
            }
        }
        let report = |x: Candidate| RefinedMinimizer {
            coordinates: self.describe(&x.sides),
            unique: x.unique,
        };
        (!least.is_void() && !candidates.is_empty()).then(|| RefinedMinimum {
            value: describe(&signed(least), self.digits),
            minimizers: candidates.into_iter().map(|candidate| candidate.map(report)).collect(),
        })
    }
}

impl Candidate {
    fn narrow(
        &mut self,
        stepper: &mut Stepper<MpInterval>,
        values: &mut Evaluator<MpInterval>,
        bits: u32,
    ) {
        if let Some((root, KktPoint { graph, system, formulas, .. })) = &mut self.point {
            if !root.is_empty() {
                let mut system = system.convert(|node| enclose(graph, node, &[], bits));
                *root = system.narrow(root.iter().map(|x| x.with_precision(bits)).collect());
            }
            self.sides = formulas.iter().map(|&node| enclose(graph, node, root, bits)).collect();
            self.cost = self.sides.pop().expect("the cost comes last");
            return;
        }
        self.sides = stepper.fit(&self.sides).iter().map(|x| x.with_precision(bits)).collect();
        if self.unique {
            let mut guess: Vec<MpInterval> = self.sides.iter().map(MpInterval::center).collect();
            self.sides = stepper.narrow(std::mem::take(&mut self.sides), &mut guess);
        }
        values.inputs_mut().clone_from_slice(&self.sides);
        values.compute(0..1);
        self.cost = values.output(0).clone();
    }

    /// The cost at an allowed point of the box, if it is defined there. The point has short
    /// decimals where it can, as a singular minimizer often has.
    fn sample(
        &self,
        stepper: &Stepper<MpInterval>,
        values: &mut Evaluator<MpInterval>,
    ) -> Option<MpInterval> {
        for ((input, side), bounds) in
            values.inputs_mut().iter_mut().zip(&self.sides).zip(&stepper.bounds)
        {
            let middle = side.is_finite().then(|| side.center())?;
            let rounded = |places: i32| {
                let scale = 10f64.powi(places);
                (middle.clone() * scale + 0.5).floor() / scale
            };
            let short = (0..8).map(rounded).find(|x| x.is_within(side)).unwrap_or(middle);
            *input = bounds.place(&short.center(), side).value().clone();
        }
        values.compute(0..1);
        (values.regularity(1).lane(0) >= Regularity::Defined).then(|| values.output(0).clone())
    }
}
