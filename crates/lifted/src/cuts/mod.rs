//! Rows that cut off the latest solution, and no feasible point.

mod rlt;
mod rounding;
pub(crate) mod tangent;

pub(crate) use rounding::Knapsack;

use crate::Lifting;
use crate::row::Row;
use std::sync::Arc;

/// What the search for cuts keeps between programs.
#[derive(Clone, Debug)]
pub(crate) struct Separator {
    pub found: Vec<Row>,
    /// Rows that hold on the whole domain, and are added where they are violated.
    pub pool: Vec<Arc<Row>>,
    pub pairs: Vec<rlt::Pair>,
}

impl Separator {
    pub fn new(lifting: &Lifting) -> Self {
        Self { found: Vec::new(), pool: Vec::new(), pairs: rlt::pairs(lifting) }
    }
}
