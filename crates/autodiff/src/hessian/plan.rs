//! Which gradients and outer products make up a tape's Hessian.

use infimum_expr::{Instruction, Stop, Tape};
use infimum_interval::{Binary, Unary};
use std::collections::BinaryHeap;
use std::ops::Range;

/// What an entry in one of the lists takes from the budget, as it is stored and not only computed.
const STORED: usize = 8;

/// The sparse gradient of a slot, as a combination of earlier ones.
#[derive(Clone, Debug, Default)]
pub(super) struct Gradient {
    pub slot: usize,
    /// Its part of [`Plan::sweeps`]: the slots between it and those earlier ones, last first.
    pub sweep: Range<usize>,
    /// Its part of [`Plan::sources`], which are indices of gradients.
    pub sources: Range<usize>,
    /// Its part of [`Plan::columns`].
    pub entries: Range<usize>,
}

/// What an outer product adds to one row: a coefficient, times one entry, times a run of entries.
#[derive(Clone, Debug)]
pub(super) struct Share {
    pub coefficient: usize,
    pub entry: usize,
    pub others: Range<usize>,
}

/// There is one coefficient for each slot and each gradient. A slot's is for the product of its
/// two operands' gradients, and a gradient's is for its square.
#[derive(Clone, Debug, Default)]
pub(super) struct Plan {
    /// For each slot that is not constant, the variable or the operation on two varying operands
    /// of which it is a function. Their gradients differ by a factor.
    pub bases: Vec<Option<usize>>,
    /// The index among `gradients` of each slot that has one. Those of the variables come first.
    pub gradient_of: Vec<Option<usize>>,
    pub gradients: Vec<Gradient>,
    pub sweeps: Vec<usize>,
    pub sources: Vec<usize>,
    pub columns: Vec<usize>,
    /// The shares of each row.
    pub rows: Vec<Vec<Share>>,
    pub entries: Vec<(usize, usize)>,
    pub operations: usize,
}

pub(super) fn operands(instruction: Instruction) -> [Option<usize>; 2] {
    match instruction {
        Instruction::Unary(_, x) => [Some(x as usize), None],
        Instruction::Binary(_, a, b) => [Some(a as usize), Some(b as usize)],
    }
}

/// Whether the second derivative may be other than 0 in the first operand, in both, and in the
/// second, given which operands vary.
pub(super) fn curved(instruction: Instruction, [a, b]: [bool; 2]) -> [bool; 3] {
    use {Binary::*, Unary::*};
    match instruction {
        Instruction::Unary(Neg | Abs | AbsSlope | Sign | Floor | Ceil, _)
        | Instruction::Binary(Add | Sub | Min | Max, ..) => [false; 3],
        Instruction::Binary(Mul, ..) => [false, a && b, false],
        Instruction::Binary(Div, ..) => [false, a && b, b],
        _ => [a, a && b, b],
    }
}

impl Plan {
    pub fn new(tape: &Tape, functions: usize, budget: usize) -> Option<Self> {
        let (n, first) = (tape.variables(), tape.first_result());
        let instructions = &tape.instructions()[..tape.prefix(functions)];
        let slots = first + instructions.len();
        let bases = (0..first).map(|slot| (slot < n).then_some(slot)).collect();
        let mut plan = Self { bases, gradient_of: vec![None; slots], ..Self::default() };
        // Each outer product, as the slot of its coefficient if it has one, and two bases.
        let mut products: Vec<(Option<usize>, usize, usize)> = Vec::new();
        let (mut is_needed, mut is_squared) = (vec![false; slots], vec![false; slots]);
        for (slot, &instruction) in (first..).zip(instructions) {
            Stop::poll(2);
            let [a, b] = plan.bases_of(instruction);
            plan.bases.push(if a.is_some() && b.is_some() { Some(slot) } else { a.or(b) });
            let [in_a, in_both, in_b] = curved(instruction, [a.is_some(), b.is_some()]);
            for base in [a.filter(|_| in_a), b.filter(|_| in_b)].into_iter().flatten() {
                if !std::mem::replace(&mut is_squared[base], true) {
                    products.push((None, base, base));
                }
            }
            if let Some((a, b)) = a.zip(b).filter(|_| in_both) {
                products.extend([(Some(slot), a, b), (Some(slot), b, a)]);
            }
        }
        products.iter().for_each(|&(_, base, _)| is_needed[base] = true);
        let mut seen = vec![usize::MAX; n];
        for slot in (0..slots).filter(|&slot| slot < n || is_needed[slot]) {
            plan.add_gradient(tape, slot, &mut seen);
            (plan.operations <= budget).then_some(())?;
        }
        plan.rows = vec![Vec::new(); n];
        for (slot, left, right) in products {
            let (left, right) = (plan.gradient_of[left]?, plan.gradient_of[right]?);
            let (coefficient, all) =
                (slot.unwrap_or(slots + left), plan.gradients[right].entries.clone());
            for entry in plan.gradients[left].entries.clone() {
                let row = plan.columns[entry];
                let count = plan.columns[all.clone()].partition_point(|&column| column <= row);
                let share = Share { coefficient, entry, others: all.start..all.start + count };
                plan.rows[row].extend((count > 0).then_some(share));
                plan.operations += STORED + count;
                Stop::poll(2);
            }
            (plan.operations <= budget).then_some(())?;
        }
        seen.fill(usize::MAX);
        for (row, shares) in plan.rows.iter().enumerate() {
            let before = plan.entries.len();
            for share in shares {
                Stop::poll(1 + share.others.len() / 8);
                let is_new = |&&column: &&usize| std::mem::replace(&mut seen[column], row) != row;
                let new = plan.columns[share.others.clone()].iter().filter(is_new);
                plan.entries.extend(new.map(|&column| (row, column)));
            }
            plan.entries[before..].sort_unstable();
            plan.operations += STORED * (plan.entries.len() - before);
            (plan.operations <= budget).then_some(())?;
        }
        Some(plan)
    }

    pub fn bases_of(&self, instruction: Instruction) -> [Option<usize>; 2] {
        operands(instruction).map(|operand| self.bases[operand?])
    }

    fn add_gradient(&mut self, tape: &Tape, slot: usize, seen: &mut [usize]) {
        let before = [self.sweeps.len(), self.sources.len(), self.columns.len()];
        let mut pending = BinaryHeap::from([slot]);
        while let Some(next) = pending.pop() {
            while pending.peek() == Some(&next) {
                pending.pop();
            }
            let mut operations = STORED;
            if let Some(source) = self.gradient_of[next] {
                self.sources.push(source);
                for entry in self.gradients[source].entries.clone() {
                    let column = self.columns[entry];
                    if std::mem::replace(&mut seen[column], slot) != slot {
                        self.columns.push(column);
                    }
                    operations += 2;
                }
            } else if let Some(index) = next.checked_sub(tape.first_result()) {
                self.sweeps.push(next);
                pending.extend(self.bases_of(tape.instructions()[index]).into_iter().flatten());
            } else {
                self.columns.push(next);
            }
            Stop::poll(operations / 2);
            self.operations += operations;
        }
        self.columns[before[2]..].sort_unstable();
        self.gradient_of[slot] = Some(self.gradients.len());
        self.gradients.push(Gradient {
            slot,
            sweep: before[0]..self.sweeps.len(),
            sources: before[1]..self.sources.len(),
            entries: before[2]..self.columns.len(),
        });
    }
}
