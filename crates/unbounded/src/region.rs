//! A set of points, given by what is known of each slot there, and the ways to split it.

use crate::form::{Column, Form};
use crate::model::Model;
use infimum_expr::Instruction;
use infimum_interval::{Interval, Number};
use std::rc::Rc;

/// Another pass of propagation follows while some range keeps less than this share of its width.
const WORTHWHILE: f64 = 0.7;
const MAX_PASSES: usize = 6;

/// Cases that cover a region.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Split {
    /// A slot is negative, 0 or positive.
    Sign(usize),
    /// The size of a slot is below or above a positive number.
    Size(usize, f64),
    /// `ln |a/b|` is below or above a number, for slots `[a, b]` that are not 0.
    Ratio([usize; 2], f64),
}

#[derive(Clone, Debug)]
pub(crate) struct Region {
    pub ranges: Vec<Interval>,
    /// Whether each slot is known not to be 0, which a closed range cannot say.
    is_nonzero: Vec<bool>,
    /// Slots `[a, b]` and an upper bound of `ln |a/b|`.
    pub ratios: Vec<([usize; 2], f64)>,
    /// Forms that are at most 0.
    pub cuts: Vec<Rc<Form>>,
}

impl Region {
    /// The points at which each output of the model is in its range.
    pub fn new(model: &Model, outputs: impl Iterator<Item = Interval>) -> Self {
        let tape = &model.tape;
        let mut ranges = vec![Interval::ENTIRE; tape.slot_count()];
        ranges[tape.variables()..tape.first_result()].copy_from_slice(tape.constants());
        for (&slot, range) in tape.outputs().iter().zip(outputs) {
            ranges[slot as usize] = ranges[slot as usize].intersect(range);
        }
        let mut is_nonzero = vec![false; ranges.len()];
        model.divisors.iter().for_each(|&slot| is_nonzero[slot] = true);
        Self { ranges, is_nonzero, ratios: Vec::new(), cuts: Vec::new() }
    }

    /// `ln |slot|`, if the slot is proved not to be 0.
    pub fn log<'a>(&self, model: &'a Model, slot: usize) -> Option<&'a Form> {
        model.forms[slot].as_ref().filter(|form| form.atoms().all(|atom| self.is_nonzero[atom]))
    }

    pub fn range_of(&self, column: Column) -> Interval {
        match column {
            Column::Log(slot) => self.ranges[slot].abs().ln(),
            Column::Value(slot) => self.ranges[slot],
        }
    }

    /// The split that settles the sign of `slot`, unless that is known.
    pub fn sign_split(&self, slot: usize) -> Option<Split> {
        let range = self.ranges[slot];
        let is_one_sided = range.lo() >= 0.0 || range.hi() <= 0.0;
        let is_known = range.is_point() || (is_one_sided && self.is_nonzero[slot]);
        (!is_known).then_some(Split::Sign(slot))
    }

    /// The regions of the cases. Some may be empty.
    pub fn parts(&self, model: &Model, split: Split) -> Vec<Self> {
        let within = |slot: usize, lo: f64, hi: f64, is_nonzero: bool| {
            let mut part = self.clone();
            part.ranges[slot] = part.ranges[slot].intersect(Interval::new(lo, hi));
            part.is_nonzero[slot] |= is_nonzero;
            part
        };
        let below = |[a, b]: [usize; 2], bound: f64| {
            let mut part = self.clone();
            let logs = self.log(model, a).zip(self.log(model, b));
            let (above, below) = logs.expect("ratios are of slots that are not 0");
            part.cuts.push(above.clone().plus(-1.0, below).shifted((-bound).into()).into());
            part.ratios.push(([a, b], bound));
            part
        };
        let far = f64::INFINITY;
        match split {
            Split::Sign(x) => {
                vec![
                    within(x, 0.0, 0.0, false),
                    within(x, -far, 0.0, true),
                    within(x, 0.0, far, true),
                ]
            }
            Split::Size(x, at) => {
                vec![
                    within(x, -at, at, false),
                    within(x, -far, -at, true),
                    within(x, at, far, true),
                ]
            }
            Split::Ratio([a, b], at) => vec![below([a, b], at), below([b, a], -at)],
        }
    }

    /// Narrows the ranges, and finds the slots that are not 0. Nothing if the region is empty.
    pub fn propagate(&mut self, model: &Model, work: &mut u64) -> Option<()> {
        self.ranges.iter().all(|range| !range.is_empty()).then_some(())?;
        for _ in 0..MAX_PASSES {
            *work += 8 * infimum_search::effort::tape_cost(&model.tape);
            if !self.revise(model)? {
                break;
            }
        }
        for slot in (0..self.ranges.len()).rev() {
            if self.is_nonzero[slot] || !self.ranges[slot].contains(0.0) {
                self.mark_nonzero(model, slot);
            }
        }
        for slope in &model.slopes {
            let is_steep = slope.log_ratio(self.ranges[slope.operand]).lo().is_finite();
            if is_steep && self.log(model, slope.operand).is_some() {
                self.mark_nonzero(model, slope.slot);
            }
        }
        let is_nonzero = |slot: usize| self.is_nonzero[slot] || self.log(model, slot).is_some();
        let is_absurd = |slot: usize| self.ranges[slot] == Interval::ZERO && is_nonzero(slot);
        (!(0..self.ranges.len()).any(is_absurd)).then_some(())
    }

    fn mark_nonzero(&mut self, model: &Model, slot: usize) {
        self.is_nonzero[slot] = true;
        model.forms[slot]
            .iter()
            .flat_map(Form::atoms)
            .for_each(|atom| self.is_nonzero[atom] = true);
    }

    /// One pass of HC4-Revise (Benhamou et al. 1999) that keeps the range of every slot, since
    /// splits restrict inner ones. Says whether some range shrank much.
    fn revise(&mut self, model: &Model) -> Option<bool> {
        let mut has_shrunk = false;
        let mut narrow = |ranges: &mut [Interval], slot: usize, range: Interval| {
            let (old, new) = (ranges[slot], ranges[slot].intersect(range));
            ranges[slot] = new;
            has_shrunk |= new != old
                && (new.width() < WORTHWHILE * old.width()
                    || !new.is_bounded() && old.contains(0.0));
            (!new.is_empty()).then_some(())
        };
        let (ranges, tape) = (&mut self.ranges[..], &model.tape);
        let steps = (tape.first_result()..tape.slot_count()).zip(tape.instructions());
        for (slot, &instruction) in steps.clone() {
            let value = match instruction {
                Instruction::Unary(op, x) => ranges[x as usize].unary(op),
                Instruction::Binary(op, a, b) => ranges[a as usize].binary(op, &ranges[b as usize]),
            };
            narrow(ranges, slot, value)?;
        }
        for (slot, &instruction) in steps.rev() {
            match instruction {
                Instruction::Unary(op, x) => {
                    narrow(ranges, x as usize, op.contract(&ranges[x as usize], &ranges[slot]))?
                }
                Instruction::Binary(op, a, b) => {
                    let (a, b) = (a as usize, b as usize);
                    let (left, right) = op.contract(&ranges[a], &ranges[b], &ranges[slot]);
                    narrow(ranges, a, left).and(narrow(ranges, b, right))?;
                }
            }
        }
        Some(has_shrunk)
    }
}
