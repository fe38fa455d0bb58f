//! The constraints that recorded conditions stand for, and the rounding errors in each.

use crate::function::Function;
use crate::recording::Operation;
use infimum::expr::Stop;
use infimum::interval::{Binary, Comparison, Unary};
use infimum::model::RowErrors;
use std::collections::{BTreeMap, HashSet};

/// The work of a step through an ordered map, for [`Stop::poll`].
const VISIT_WORK: usize = 10;

/// One constraint.
pub enum Row {
    /// `<`, `≤` or `=` between two operations.
    Compare(Comparison, [usize; 2]),
    /// A condition that is no conjunction of those, and the truth value that it must have.
    Logic(usize, bool),
}

impl Row {
    /// The rows that all hold just where all of the `conditions` do.
    pub fn all(operations: &[Operation], conditions: &[usize]) -> Vec<Self> {
        let mut waiting: Vec<(usize, bool)> =
            conditions.iter().rev().map(|&at| (at, true)).collect();
        let (mut rows, mut seen) = (Vec::new(), HashSet::new());
        while let Some((at, truth)) = waiting.pop() {
            Stop::poll(VISIT_WORK);
            match (&operations[at], truth) {
                _ if !seen.insert((at, truth)) => {}
                (&Operation::Not(inner), _) => waiting.push((inner, !truth)),
                (&Operation::And([p, q]), true) | (&Operation::Or([p, q]), false) => {
                    waiting.extend([(q, truth), (p, truth)]);
                }
                (operation, _) => rows.push(match comparison(operation, truth) {
                    Some((how, sides)) => Self::Compare(how, sides),
                    None => Self::Logic(at, truth),
                }),
            }
        }
        rows
    }

    pub fn operands(&self) -> &[usize] {
        match self {
            Self::Compare(_, sides) => sides,
            Self::Logic(at, _) => std::slice::from_ref(at),
        }
    }
}

/// The `<`, `≤` or `=` that holds just where `operation` has this `truth`, if there is one.
pub fn comparison(operation: &Operation, truth: bool) -> Option<(Comparison, [usize; 2])> {
    match *operation {
        Operation::Compare(how, sides) if truth => Some((how, sides)),
        Operation::Compare(Comparison::Less, [a, b]) => Some((Comparison::AtMost, [b, a])),
        Operation::Compare(Comparison::AtMost, [a, b]) => Some((Comparison::Less, [b, a])),
        _ => None,
    }
}

/// How an operation enters a constraint.
#[derive(Clone, Copy, Default)]
struct Share {
    /// Its coefficient as a term of the sum, and the error of that.
    weight: f64,
    error: f64,
    is_term: bool,
    is_in_nonlinear_term: bool,
}

impl Share {
    fn term(weight: f64, error: f64) -> Self {
        Self { weight, error, is_term: true, is_in_nonlinear_term: false }
    }

    /// The share of an operand that is multiplied by `factor`, which has this `error`.
    fn times(self, factor: f64, error: f64) -> Self {
        Self::term(self.weight * factor, self.error * factor.abs() + self.weight.abs() * error)
    }

    fn add(&mut self, other: Self) {
        self.weight += other.weight;
        self.error += other.error;
        self.is_term |= other.is_term;
        self.is_in_nonlinear_term |= other.is_in_nonlinear_term;
    }
}

/// Splits `left - right` into a constant, linear terms and the rest, as the writer of a `.nl` file
/// does, and sums the errors in each. `error_of` gives the error of a float.
///
/// These are estimates. They decide how far a constraint is relaxed, which the user is told.
pub fn errors(
    operations: &[Operation],
    [left, right]: [usize; 2],
    error_of: impl Fn(f64) -> f64,
) -> RowErrors {
    let constant = |at: usize| match &operations[at] {
        &Operation::Float(x) => Some((x, error_of(x))),
        Operation::Exact(constant) => Some((constant.enclosure().mid(), 0.0)),
        _ => None,
    };
    let mut row = RowErrors::default();
    let mut waiting = BTreeMap::from([(left, Share::term(1.0, 0.0))]);
    waiting.entry(right).or_default().add(Share::term(-1.0, 0.0));
    // The latest operation comes first, so that each is visited once, after all of its uses.
    while let Some((at, share)) = waiting.pop_last() {
        Stop::poll(VISIT_WORK);
        let mut pass = |at: usize, share: Share| waiting.entry(at).or_default().add(share);
        let operation = &operations[at];
        if let Some((value, error)) = constant(at) {
            let term = share.times(value, error);
            row.constant += term.weight;
            row.constant_error += term.error;
            if share.is_in_nonlinear_term {
                *row.nonlinear_error.get_or_insert(0.0) += error;
            }
        } else if let &Operation::Variable(index) = operation {
            row.terms.push((index, share.weight.abs(), share.error));
        }
        let is_linear = share.is_term && pass_linearly(operation, share, constant, &mut pass);
        if share.is_term && !is_linear {
            *row.nonlinear_error.get_or_insert(0.0) += share.error;
        }
        if share.is_in_nonlinear_term || !is_linear {
            let inside = Share { is_in_nonlinear_term: true, ..Share::default() };
            operation.operands().iter().for_each(|&operand| pass(operand, inside));
        }
    }
    row
}

/// Hands `share` on to the operands if `operation` is linear in them, and says whether it is.
fn pass_linearly(
    operation: &Operation,
    share: Share,
    constant: impl Fn(usize) -> Option<(f64, f64)>,
    mut pass: impl FnMut(usize, Share),
) -> bool {
    let &Operation::Apply(function, [a, b]) = operation else {
        return operation.operands().is_empty();
    };
    match (function, constant(a), constant(b)) {
        (Function::Unary(Unary::Neg), ..) => pass(a, share.times(-1.0, 0.0)),
        (Function::Binary(op @ (Binary::Add | Binary::Sub)), ..) => {
            pass(a, share.times(1.0, 0.0));
            pass(b, share.times(if op == Binary::Add { 1.0 } else { -1.0 }, 0.0));
        }
        (Function::Binary(Binary::Mul), Some((x, error)), _) => pass(b, share.times(x, error)),
        (Function::Binary(Binary::Mul), _, Some((x, error))) => pass(a, share.times(x, error)),
        (Function::Binary(Binary::Div), _, Some((x, error))) if x != 0.0 => {
            pass(a, share.times(x.recip(), error / x / x));
        }
        _ => return false,
    }
    true
}
