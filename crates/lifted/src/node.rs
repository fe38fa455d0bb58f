//! A box in the columns, with what its linear program may start from.

use crate::row::{Column, Row};
use infimum_interval::Interval;
use infimum_lp::State;
use std::sync::Arc;

/// A box, and a lower bound of the cost on it.
///
/// It stands for the feasible points of the box whose cost is not above the best upper bound. Its
/// bounds and cuts hold for those, so they hold for any part of it.
#[derive(Clone, Debug)]
pub struct Node {
    pub(crate) bounds: Vec<Interval>,
    pub(crate) lower: f64,
    /// The columns that have narrowed since the last propagation; `None` stands for all.
    pub(crate) changed: Option<Vec<Column>>,
    pub(crate) basis: Arc<Basis>,
}

/// The vertex of the latest program.
#[derive(Clone, Debug, Default)]
pub(crate) struct Basis {
    pub columns: Vec<State>,
    /// The rows of the envelopes, and then those of the lifting.
    pub rows: Vec<State>,
    pub cuts: Vec<Cut>,
}

/// A row that a node hands down to its parts.
#[derive(Clone, Debug)]
pub(crate) struct Cut {
    pub row: Arc<Row>,
    pub state: State,
    /// For how many programs in a row it has been slack.
    pub age: u8,
}

impl Node {
    /// The side of each column. The problem's variables come first.
    pub fn bounds(&self) -> &[Interval] {
        &self.bounds
    }

    /// A lower bound of the cost.
    pub fn lower(&self) -> f64 {
        self.lower
    }

    /// Takes a lower bound that is known from elsewhere.
    pub fn raise(&mut self, lower: f64) {
        self.lower = self.lower.max(lower);
    }

    /// Keeps the part in which `column` is in `side`. Returns false if there is none.
    pub fn narrow(&mut self, column: usize, side: Interval) -> bool {
        let narrower = self.bounds[column].intersect(side);
        if narrower != self.bounds[column] && !narrower.is_empty() {
            self.bounds[column] = narrower;
            self.changed.iter_mut().for_each(|changed| changed.push(column as Column));
        }
        !narrower.is_empty()
    }

    /// The mean share that the sides have lost since they were those of `earlier`, among those
    /// that were no points.
    pub fn shrinkage_since(&self, earlier: &Self) -> f64 {
        let open = self.bounds.iter().zip(&earlier.bounds).filter(|(_, old)| !old.is_point());
        let lost = |(new, old): (&Interval, &Interval)| {
            if new.width() < old.width() { 1.0 - new.width() / old.width() } else { 0.0 }
        };
        open.clone().map(lost).sum::<f64>() / open.count().max(1) as f64
    }

    /// About the bytes that it takes. A cut is shared by many nodes, and counts in part.
    pub fn bytes(&self) -> usize {
        let Basis { columns, rows, cuts } = &*self.basis;
        let cuts =
            cuts.iter().map(|cut| size_of::<Cut>() + cut.row.bytes() / Arc::strong_count(&cut.row));
        200 + self.bounds.len() * size_of::<Interval>()
            + columns.len()
            + rows.len()
            + cuts.sum::<usize>()
    }
}
