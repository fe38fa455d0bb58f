//! A problem as linear rows in more columns than it has variables.

use crate::convex_part::ConvexPart;
use crate::function::Function;
use crate::row::{Column, Row, centre};
use crate::table::Table;
use infimum_expr::BigRational;
use infimum_interval::{Binary, Interval, Number};
use std::collections::BTreeMap;
use std::sync::Arc;

/// The row that is the cost, less its constant.
pub(crate) const COST: usize = 0;

/// `function(scale * argument + offset)`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Curve {
    pub function: Function,
    pub argument: Column,
    pub scale: Interval,
    pub offset: Interval,
}

impl Curve {
    /// Whether the function is applied to the argument as it is.
    pub fn is_plain(&self) -> bool {
        self.scale == Interval::ONE && self.offset == Interval::ZERO
    }

    /// Encloses what the function is applied to, when the argument is in `side`.
    pub fn inner(&self, side: Interval) -> Interval {
        if self.is_plain() { side } else { self.scale * side + self.offset }
    }

    pub fn inner_guess(&self, x: f64) -> f64 {
        centre(self.scale) * x + centre(self.offset)
    }
}

/// What a column equals.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Term {
    /// The rest of the row with this index, in which it has the coefficient -1.
    Sum(usize),
    /// The product of two different columns.
    Product([Column; 2]),
    Curve(Curve),
    /// An operation that is only propagated.
    Other(Binary, [Column; 2]),
}

/// A problem in which each nonlinear term has a column, so that the cost and the constraints are
/// linear. Each feasible point of its domain gives every column a value, and meets every row.
#[derive(Clone, Debug)]
pub struct Lifting {
    pub(crate) variables: usize,
    pub(crate) domain: Vec<Interval>,
    /// Whether each column is whole at every feasible point.
    pub(crate) is_whole: Vec<bool>,
    pub(crate) rows: Vec<Row>,
    /// The exact coefficient for a row and a column, where it is a fraction that is no float.
    pub(crate) fractions: Arc<BTreeMap<(usize, Column), BigRational>>,
    pub(crate) cost_offset: Interval,
    /// Encloses a number of which the [`COST`] row is a whole multiple, if there is one.
    pub(crate) cost_step: Option<Interval>,
    /// Term `k` defines column `variables + k` from earlier ones. Any further terms say more
    /// about columns that are defined already.
    pub(crate) terms: Vec<(Column, Term)>,
    /// What probing has found.
    pub(crate) tables: Vec<Table>,
    pub(crate) convex_parts: Vec<ConvexPart>,
}

impl Lifting {
    /// How many columns there are. The problem's variables come first.
    pub fn columns(&self) -> usize {
        self.domain.len()
    }

    /// About the bytes that it takes.
    pub fn bytes(&self) -> usize {
        let parts = self.convex_parts.iter().map(ConvexPart::bytes);
        self.rows.iter().map(Row::bytes).chain(parts).sum::<usize>()
            + self.terms.len() * size_of::<Term>()
    }

    /// The terms that define a column.
    pub(crate) fn definitions(&self) -> &[(Column, Term)] {
        &self.terms[..self.columns() - self.variables]
    }

    /// Calls `visit` with each column that `term` takes, other than its `result`.
    pub(crate) fn operands(&self, (result, term): (Column, Term), mut visit: impl FnMut(Column)) {
        match term {
            Term::Sum(row) => self.rows[row]
                .entries
                .iter()
                .map(|entry| entry.0)
                .filter(|&column| column != result)
                .for_each(visit),
            Term::Product(pair) | Term::Other(_, pair) => pair.into_iter().for_each(visit),
            Term::Curve(curve) => visit(curve.argument),
        }
    }

    /// About what `term` gives at a point.
    pub(crate) fn guess(&self, (result, term): (Column, Term), point: &[f64]) -> f64 {
        let at = |column: Column| point[column as usize];
        match term {
            Term::Sum(row) => {
                self.rows[row].value(point) + at(result) - centre(self.rows[row].range)
            }
            Term::Product([a, b]) => at(a) * at(b),
            Term::Curve(curve) => curve.function.guess(curve.inner_guess(at(curve.argument))),
            Term::Other(op, [a, b]) => at(a).binary(op, &at(b)),
        }
    }
}
