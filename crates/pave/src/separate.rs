//! Contraction from outside and from inside.
//!
//! From outside, a box is narrowed to the points that may meet each condition. From inside, a copy
//! is narrowed to those that may violate it. What lies outside all such copies is in the set.

use crate::cells::{Cells, round_inward};
use crate::condition::{Condition, Evaluation};
use crate::kind::Kind;
use crate::linear::MeanValue;
use crate::set::{MAX_DENSE, Set};
use infimum_bound::Propagator;
use infimum_cases::CaseAnalysis;
use infimum_expr::{Evaluator, Stop};
use infimum_interval::simd::lanes_where;
use infimum_interval::{Batch, Enclosure, Interval, Mask, Number, Regularity};

/// The work of looking at a condition, and of one variable in a pass of the mean value form.
const CONDITION_WORK: u64 = 8;
const LINEAR_WORK: u64 = 8;
/// A box keeps at most this many of the parts in which a condition may fail.
const MAX_VIOLATIONS: usize = 256;

/// One thread's storage for the conditions.
#[derive(Clone, Debug)]
pub(crate) struct Separator {
    passes: Vec<(Evaluator<Batch>, Propagator)>,
    cases: Vec<Option<Box<CaseAnalysis>>>,
    /// The lanes in which the condition that was evaluated last straddles a jump.
    straddling: Mask,
    reviser: Reviser,
    /// The place in [`Cells::open`] of a condition, and the lanes in which it may fail in a part.
    violations: Vec<(usize, Mask)>,
    /// The sides of those parts.
    parts: Vec<Batch>,
    /// Holds every point of each box at which a condition may fail.
    pub doubt: Vec<Batch>,
    /// The lanes in which that is the whole box.
    all_in_doubt: Mask,
    pub work: u64,
}

/// The contractors of the condition that was evaluated last, on its own variables.
#[derive(Clone, Debug, Default)]
struct Reviser {
    /// What the forward pass left, for each backward pass to start from.
    forward: Vec<Batch>,
    form: MeanValue,
    /// The lanes in which `form` holds.
    linear: Mask,
    /// The lanes in which it is narrower than the natural extension, so that HC4 would add little.
    sharp: Mask,
    /// The result of a contraction.
    sides: Vec<Batch>,
}

impl Reviser {
    /// Narrows `value` by the mean value form, in the lanes where the formula is Lipschitz.
    fn linearize(&mut self, evaluator: &mut Evaluator<Batch>, value: &mut Batch, lipschitz: Mask) {
        let count = evaluator.tape().variables();
        let (sides, form) = (&self.forward[..count], &mut self.form);
        evaluator.compute(1..1 + count);
        form.slopes.clear();
        form.slopes.extend(evaluator.outputs().skip(1));
        form.centers.clear();
        form.centers.extend(sides.iter().map(|side| Batch::point(side.mid())));
        evaluator.inputs_mut().copy_from_slice(&form.centers);
        evaluator.compute(0..1);
        form.at_center = *evaluator.output(0);
        let range = form.enclose(sides);
        self.linear = lipschitz & range.bounded_lanes();
        self.sharp = self.linear & lanes_where(range.width().simd_lt(value.width()));
        *value = value.meet(&range).select(self.linear, value);
    }

    /// Leaves in `sides` the points at which the formula may be defined and have a value in
    /// `range`. Returns those of `lanes` in which there are any.
    fn contract(
        &mut self,
        (evaluator, propagator): &mut (Evaluator<Batch>, Propagator),
        range: Interval,
        mut lanes: Mask,
    ) -> Mask {
        let (count, range) = (evaluator.tape().variables(), Batch::constant(range));
        self.sides.clear();
        if lanes & !self.sharp == 0 {
            self.sides.extend_from_slice(&self.forward[..count]);
        } else {
            evaluator.parts_mut().1[..self.forward.len()].copy_from_slice(&self.forward);
            propagator.require(evaluator, 0, &range.select(lanes, &Batch::ENTIRE));
            lanes &= !propagator.backward(evaluator, 1);
            self.sides.extend_from_slice(&evaluator.slots()[..count]);
        }
        if lanes & self.linear != 0 {
            lanes &= !self.form.narrow(&mut self.sides, &range, lanes & self.linear);
        }
        lanes
    }
}

impl Separator {
    pub fn new(set: &Set) -> Self {
        let storage = |one: &Condition| (Evaluator::new(&one.tape), Propagator::new(&one.tape));
        Self {
            passes: set.conditions.iter().map(storage).collect(),
            cases: set.conditions.iter().map(|one| one.cases.clone()).collect(),
            straddling: 0,
            reviser: Reviser::default(),
            violations: Vec::new(),
            parts: Vec::new(),
            doubt: vec![Batch::EMPTY; set.dimension()],
            all_in_doubt: 0,
            work: 0,
        }
    }

    /// Narrows the boxes by each open condition in turn. [`conclude`](Self::conclude) must follow
    /// before [`Cells::open`] is read.
    pub fn contract(&mut self, set: &Set, cells: &mut Cells) {
        self.violations.clear();
        self.parts.clear();
        self.doubt.fill(Batch::EMPTY);
        self.all_in_doubt = if set.dimension() > MAX_DENSE { Mask::MAX } else { 0 };
        for place in 0..cells.open.len() {
            let lanes = std::mem::take(&mut cells.open[place].1) & cells.alive;
            if lanes != 0 {
                let before = self.work;
                self.revise(set, cells, place, lanes);
                Stop::poll((self.work - before) as usize);
            }
        }
    }

    fn revise(&mut self, set: &Set, cells: &mut Cells, place: usize, mut lanes: Mask) {
        let index = cells.open[place].0 as usize;
        let (condition, evaluator) = (&set.conditions[index], &mut self.passes[index].0);
        let Evaluation { mut value, regularity, mut defined } =
            condition.evaluate(evaluator, &cells.sides, lanes);
        self.work += CONDITION_WORK + condition.value_work;
        self.straddling = 0;
        let rough = lanes & !regularity.at_least(Regularity::Continuous);
        if let (Some(cases), 1..) = (&mut self.cases[index], rough) {
            self.straddling = cases.enclose(&evaluator.slots()[..condition.variables.len()], rough);
            value = value.meet(&cases.ranges()[0]).select(self.straddling, &value);
            defined |= cases.defined();
            self.work += cases.take_work(condition.value_work);
        }
        // Where an equation holds on a flat box, that is a piece of its curve or surface.
        let flat = match condition.is_equation {
            true => condition.flat_lanes(&set.kinds, &cells.sides),
            false => 0,
        };
        // Drops the boxes on which the condition fails, and returns those that are undecided.
        let mut decide = |value: &Batch, lanes: Mask| {
            cells.alive &= !(lanes & condition.target.refutes(value));
            lanes & cells.alive & !(condition.target.admits(value) & defined & !flat)
        };
        lanes = decide(&value, lanes);
        if lanes == 0 {
            return;
        }
        let (reviser, tape) = (&mut self.reviser, &condition.tape);
        reviser.forward.clear();
        reviser
            .forward
            .extend_from_slice(&evaluator.slots()[..tape.first_result() + tape.prefix(1)]);
        (reviser.linear, reviser.sharp) = (0, 0);
        let lipschitz = lanes & regularity.at_least(Regularity::Lipschitz);
        if condition.has_gradient() && lipschitz != 0 {
            reviser.linearize(evaluator, &mut value, lipschitz);
            self.work += condition.value_work + condition.gradient_work;
            lanes = decide(&value, lanes);
        }
        // Propagation drops the points where the formula is undefined, though they violate it.
        let separable = match condition.is_equation || condition.target.inner.is_empty() {
            true => 0,
            false => defined & !self.all_in_doubt,
        };
        cells.open[place].1 = lanes & !separable;
        self.all_in_doubt |= lanes & !separable;
        self.contract_from_inside(set, cells, place, &value, lanes & separable);
        if lanes != 0 {
            let left = self.contract_to(set, index, condition.target.outer, lanes);
            cells.alive &= left | !lanes;
            for (&variable, narrower) in condition.variables.iter().zip(&self.reviser.sides) {
                if set.kinds[variable] != Kind::Fixed {
                    cells.sides[variable] = narrower.select(left, &cells.sides[variable]);
                }
            }
        }
    }

    fn contract_to(&mut self, set: &Set, index: usize, range: Interval, lanes: Mask) -> Mask {
        let condition = &set.conditions[index];
        self.work += 2 * condition.value_work + LINEAR_WORK * condition.variables.len() as u64;
        let mut left = self.reviser.contract(&mut self.passes[index], range, lanes);
        if let (Some(cases), lanes @ 1..) = (&mut self.cases[index], left & self.straddling) {
            let lanes = cases.contract(&self.reviser.sides, lanes, &[range]);
            left &= !(lanes & cases.ranges()[0].empty_lanes());
            for (side, narrower) in self.reviser.sides.iter_mut().zip(cases.sides()) {
                *side = narrower.select(lanes & left, side);
            }
            self.work += cases.take_work(condition.value_work);
        }
        left
    }

    /// Records the parts of the boxes in which the value may be too low, or too high.
    ///
    /// Condition: in `lanes` the formula is defined throughout, and `value` encloses it.
    fn contract_from_inside(
        &mut self,
        set: &Set,
        cells: &mut Cells,
        place: usize,
        value: &Batch,
        lanes: Mask,
    ) {
        let index = cells.open[place].0 as usize;
        let (condition, inner) = (&set.conditions[index], set.conditions[index].target.inner);
        let too_low = (Interval::new(f64::NEG_INFINITY, inner.lo()), !value.at_least(inner.lo()));
        let too_high = (Interval::new(inner.hi(), f64::INFINITY), !value.at_most(inner.hi()));
        for (range, reached) in [too_low, too_high] {
            if lanes & reached == 0 {
                continue;
            }
            let left = self.contract_to(set, index, range, lanes & reached);
            let start = self.parts.len();
            self.parts.extend_from_slice(&cells.sides);
            for (&variable, side) in condition.variables.iter().zip(&self.reviser.sides) {
                self.parts[start + variable] = *side;
            }
            self.violations.push((place, left));
            let mut covered = left;
            for ((doubt, part), side) in
                self.doubt.iter_mut().zip(&self.parts[start..]).zip(&cells.sides)
            {
                *doubt = doubt.join(part).select(left, doubt);
                covered &= side.subset_lanes(doubt);
            }
            // Further parts could not leave anything to the inner boxes.
            self.all_in_doubt |=
                if self.violations.len() < MAX_VIOLATIONS { covered } else { Mask::MAX };
        }
    }

    /// Finds the conditions that may fail on the boxes as they are now. Returns the lanes in which
    /// one may fail anywhere, and sets `doubt` in the others.
    pub fn conclude(&mut self, set: &Set, cells: &mut Cells) -> Mask {
        cells.alive &= !round_inward(&mut cells.sides, &set.kinds);
        let whole = cells.undecided();
        self.doubt.fill(Batch::EMPTY);
        let parts = self.parts.chunks_exact_mut(set.dimension());
        for (&(place, mut lanes), part) in self.violations.iter().zip(parts) {
            for (part, side) in part.iter_mut().zip(&cells.sides) {
                *part = part.meet(side);
                lanes &= !part.empty_lanes();
            }
            lanes &= !round_inward(part, &set.kinds);
            cells.open[place].1 |= lanes;
            for (doubt, part) in self.doubt.iter_mut().zip(part) {
                *doubt = doubt.join(part).select(lanes, doubt);
            }
        }
        whole
    }

    /// Those of `lanes` in which each condition that is not in the set's system is proved on the box.
    pub fn side_conditions_hold(&mut self, set: &Set, sides: &[Batch], mut lanes: Mask) -> Mask {
        for (condition, (evaluator, _)) in set.conditions.iter().zip(&mut self.passes) {
            if lanes != 0 && (!condition.is_equation || condition.is_discrete) {
                let Evaluation { value, defined, .. } = condition.evaluate(evaluator, sides, lanes);
                lanes &= condition.target.admits(&value) & defined;
                self.work += condition.value_work;
                Stop::poll(condition.value_work as usize);
            }
        }
        lanes
    }
}
