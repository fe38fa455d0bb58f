//! Choosing the cuts to add to a program, and those to keep.

use crate::cuts::{Knapsack, tangent};
use crate::model::COST;
use crate::row::Row;
use crate::{Effort, Node, Relaxation};
use infimum_lp::State;
use std::sync::Arc;

/// A cut that is violated by less, for its size, is within the tolerance of the simplex method.
const LEAST_EXCESS: f64 = 1e-8;
/// A cut that convergence does not depend on must be violated by this much.
const WORTHWHILE_EXCESS: f64 = 1e-4;
/// The most such cuts in one round.
const MAX_CUTS: usize = 50;
/// A cut with no more entries than this slows no program down.
const SHORT: usize = 20;

impl Relaxation {
    /// Adds cuts to the node's program, and says whether there were any. In a usual node, products
    /// of rows are only tried in the round that `is_first`.
    pub(crate) fn separate(&mut self, node: &Node, effort: Effort, is_first: bool) -> bool {
        let before = self.program.cuts.len();
        let mut optional: Vec<Arc<Row>> = Vec::new();
        if effort == Effort::Thorough {
            let is_violated = |row: &&Arc<Row>| row.excess(&self.program.point) > 0.0;
            optional.extend(self.separator.pool.iter().filter(is_violated).cloned());
            self.program.operations += 20 * self.separator.pool.len();
        }
        if effort == Effort::Rounding {
            optional.extend(self.round_rows(node).into_iter().map(Arc::new));
        }
        let (point, found) = (&self.program.point, &mut self.separator.found);
        if effort != Effort::Usual || is_first {
            for pair in &self.separator.pairs {
                self.program.operations += pair.separate(&self.lifting, &node.bounds, point, found);
            }
        }
        optional.extend(found.drain(..).map(Arc::new));
        self.program.operations += tangent::separate(&self.lifting, &node.bounds, point, found);
        for part in &mut self.lifting.convex_parts {
            found.extend(part.separate(&node.bounds, point));
            self.program.operations += part.operations();
        }
        for row in self.separator.found.drain(..) {
            if self.program.scaled_excess(&row) > LEAST_EXCESS {
                self.program.add_cut(&self.lifting, Arc::new(row), &node.bounds);
            }
        }
        let mut optional: Vec<(f64, Arc<Row>)> =
            optional.into_iter().map(|row| (self.program.scaled_excess(&row), row)).collect();
        optional.retain(|&(excess, _)| excess > WORTHWHILE_EXCESS);
        optional.sort_by(|a, b| b.0.total_cmp(&a.0));
        for (_, row) in optional.into_iter().take(MAX_CUTS) {
            self.program.add_cut(&self.lifting, row, &node.bounds);
        }
        self.program.cuts.len() > before
    }

    /// Rounds the tableau's rows of fractional columns, and the rows that have such a column.
    fn round_rows(&mut self, node: &Node) -> Vec<Row> {
        let fractional: Vec<usize> = self
            .fractional()
            .filter(|&column| self.program.is_basic(column))
            .take(2 * MAX_CUTS)
            .collect();
        let mut sums: Vec<Vec<(usize, f64)>> =
            fractional.into_iter().map(|column| self.program.tableau_row(column)).collect();
        let of_tableau = sums.len();
        let (first, point) = (self.program.envelope_rows(), &self.program.point);
        for (index, row) in self.lifting.rows.iter().enumerate().skip(COST + 1) {
            let is_fractional = |column: usize| {
                self.lifting.is_whole[column]
                    && (point[column] - point[column].round()).abs() > 1e-3
            };
            if row.entries.iter().any(|entry| is_fractional(entry.0 as usize)) {
                let signs = [(row.range.hi(), 1.0), (row.range.lo(), -1.0)]
                    .into_iter()
                    .filter(|(end, _)| end.is_finite());
                sums.extend(signs.map(|(_, sign)| vec![(first + index, sign)]));
            }
        }
        let longest = SHORT + self.lifting.columns() / 3;
        let (mut cuts, mut operations) = (Vec::new(), 0);
        for (index, sum) in sums.into_iter().enumerate() {
            let rows: Vec<(&Row, f64)> = sum
                .into_iter()
                .map(|(key, factor)| (self.program.row(&self.lifting, key), factor))
                .collect();
            operations += 150 * rows.iter().map(|(row, _)| 1 + row.entries.len()).sum::<usize>();
            let Some(knapsack) = Knapsack::new(&rows, &self.lifting.is_whole, &node.bounds, point)
            else {
                continue;
            };
            let factor = if index < of_tableau {
                Some(1.0).filter(|_| knapsack.depth(1.0) > 0.0)
            } else {
                knapsack.best_factor()
            };
            let cut = factor.and_then(|factor| knapsack.round(factor, &node.bounds));
            cuts.extend(cut.filter(|cut| cut.entries.len() <= longest));
        }
        self.program.operations += operations;
        cuts
    }

    /// Gives a program that has no cuts yet a few tangents of each convex curve.
    pub(crate) fn add_first_tangents(&mut self, node: &Node) {
        for row in tangent::first(&self.lifting, &node.bounds) {
            self.program.add_cut(&self.lifting, Arc::new(row), &node.bounds);
        }
    }

    /// Makes `root` the domain, and the short cuts that are tight in its program rows of every
    /// program. The other cuts are handed down for as long as they are of use.
    ///
    /// Condition: `root` holds every point that this relaxation is to keep.
    pub fn keep_for_all(&mut self, root: &mut Node) {
        self.lifting.domain.clone_from(&root.bounds);
        let basis = Arc::make_mut(&mut root.basis);
        basis.rows.resize(self.program.envelope_rows() + self.lifting.rows.len(), State::Basic);
        for cut in basis
            .cuts
            .extract_if(.., |cut| cut.state != State::Basic && cut.row.entries.len() <= SHORT)
        {
            basis.rows.push(cut.state);
            self.lifting.rows.push(Arc::unwrap_or_clone(cut.row));
        }
        self.propagator = self.propagator.renewed(&self.lifting);
    }
}
