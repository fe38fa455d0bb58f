//! Probing (Savelsbergh 1994): what follows from each value of a binary variable.

use crate::model::COST;
use crate::relaxation::operations_in;
use crate::row::{Column, Row, at_least, at_most};
use crate::table::Table;
use crate::{Node, Relaxation};
use infimum_interval::Interval;

/// A bound that the cases move by less than this share of the side makes no row.
const LEAST_DIFFERENCE: f64 = 0.01;
/// The most entries of all such rows.
const MAX_ENTRIES: usize = 200_000;

/// The most sides of all the cases of one set.
const MAX_CASE_SIDES: usize = 200_000;

const BINARY: [f64; 2] = [0.0, 1.0];

impl Relaxation {
    /// Tries both values of each binary variable, and each member of a set of which at most one
    /// is 1. The node narrows to the hull of the cases, and each bound that differs between them
    /// becomes a row for [`Effort::Thorough`](crate::Effort) to add. Returns false if nothing is left.
    ///
    /// Conditions: `node` holds every feasible point whose cost is at most `best`, and this
    /// relaxation is never given a greater `best` later.
    pub fn probe(&mut self, node: &mut Node, best: f64, work: u64) -> bool {
        if !self.propagate(node, best) {
            return false;
        }
        let is_binary = |this: &Self, node: &Node, column: usize| {
            this.lifting.is_whole[column]
                && [node.bounds[column].lo(), node.bounds[column].hi()] == BINARY
        };
        // Equal coefficients that cannot be 0 show how many members may be 1.
        let is_packing = |row: &&Row| {
            let is_member = |&(column, a): &(Column, Interval)| {
                a == row.entries[0].1 && is_binary(self, node, column as usize)
            };
            (2..=MAX_CASE_SIDES / node.bounds.len().max(1)).contains(&row.entries.len())
                && !row.entries[0].1.contains(0.0)
                && row.entries.iter().all(is_member)
                && (row.range / row.entries[0].1).hi() < 2.0
        };
        let members = |row: &Row| row.entries.iter().map(|entry| entry.0 as usize).collect();
        let mut choices: Vec<Vec<usize>> =
            self.lifting.rows[COST + 1..].iter().filter(is_packing).map(members).collect();
        choices.extend(
            (0..self.lifting.variables)
                .filter(|&column| is_binary(self, node, column))
                .map(|column| vec![column]),
        );
        self.separator.pool.clear();
        let mut tables: Vec<Table> = Vec::new();
        let limit = self.propagator.operations.saturating_add(operations_in(work));
        let mut entries = 0;
        for mut members in choices {
            if self.propagator.operations > limit || entries > MAX_ENTRIES {
                break;
            }
            members.retain(|&column| node.bounds[column].hi() > 0.0);
            let Some(rows) = self.try_cases(node, &members, best, &mut tables) else {
                return false;
            };
            entries += rows.iter().map(|row| row.entries.len()).sum::<usize>();
            self.separator.pool.extend(rows.into_iter().map(Into::into));
        }
        self.lifting.tables = tables;
        self.propagator = self.propagator.renewed(&self.lifting);
        true
    }

    /// Condition: at each feasible point the `members` are 0, but for at most one that is 1.
    fn try_cases(
        &mut self,
        node: &mut Node,
        members: &[usize],
        best: f64,
        tables: &mut Vec<Table>,
    ) -> Option<Vec<Row>> {
        let mut case = |chosen: Option<usize>| {
            let mut part = node.clone();
            let value =
                |member: usize| if Some(member) == chosen { Interval::ONE } else { Interval::ZERO };
            self.propagator.operations += 20 * part.bounds.len();
            let is_left = members.iter().all(|&member| part.narrow(member, value(member)))
                && self.propagate(&mut part, best);
            is_left.then_some((chosen, part.bounds))
        };
        let cases: Vec<(Option<usize>, Vec<Interval>)> = [None]
            .into_iter()
            .chain(members.iter().copied().map(Some))
            .filter_map(&mut case)
            .collect();
        let ((_, first), others) = cases.split_first()?;
        let mut rows: Vec<Row> = Vec::new();
        for column in 0..first.len() {
            let hull =
                others.iter().fold(first[column], |hull, (_, bounds)| hull.hull(bounds[column]));
            node.narrow(column, hull);
            let is_listed = cases.len() > 2
                && cases
                    .iter()
                    .all(|(member, bounds)| member.is_some() && bounds[column].is_point());
            if is_listed
                && column < self.lifting.variables
                && self.lifting.is_whole[column]
                && !members.contains(&column)
                && !hull.is_point()
            {
                let cases = cases
                    .iter()
                    .filter_map(|(member, bounds)| Some(((*member)? as Column, bounds[column])));
                tables.push(Table { column: column as Column, cases: cases.collect() });
            }
            for sign in [1.0, -1.0].into_iter().filter(|_| !members.contains(&column)) {
                // The first case is that in which none of the others' members is 1.
                let end = |bounds: &[Interval]| Interval::point((bounds[column] * sign).lo());
                let step = |(member, bounds): &(Option<usize>, Vec<Interval>)| {
                    Some(((*member)? as Column, end(first) - end(bounds)))
                };
                let least = LEAST_DIFFERENCE * hull.width().min(hull.mig().max(1.0));
                if others.iter().filter_map(step).any(|(_, step)| step.mag() > least) {
                    let entries = others
                        .iter()
                        .filter_map(step)
                        .chain([(column as Column, Interval::point(sign))]);
                    rows.extend(
                        Some(Row::collected(entries.collect(), at_least(end(first).lo())))
                            .filter(|row| row.is_finite()),
                    );
                }
            }
        }
        self.propagate(node, best).then_some(rows)
    }

    /// Coefficient tightening: shrinks each coefficient of an integer that is larger than its row
    /// can ever be violated by, as the M of a big-M row often is.
    ///
    /// Conditions: `node` holds every point that this relaxation is to keep. It checks that the
    /// column is whole, and so is the end of its side at which the row is tightest.
    pub fn shrink_coefficients(&mut self, node: &Node) {
        let lifting = &mut self.lifting;
        for row in &mut lifting.rows[COST + 1..] {
            let sign = match [row.range.lo(), row.range.hi()].map(f64::is_finite) {
                [false, true] => 1.0,
                [true, false] => -1.0,
                _ => continue,
            };
            let mut limit = Interval::point((row.range * sign).hi());
            let mut excess = Interval::point((row.activity(&node.bounds) * sign).hi()) - limit;
            for (column, a) in &mut row.entries {
                let (old, side) = (*a * sign, node.bounds[*column as usize]);
                // At this end the row stays as it is, and one step from it the row cannot fail.
                let (end, new) = if old.lo() > 0.0 {
                    (side.hi(), excess.hi())
                } else {
                    (side.lo(), -excess.hi())
                };
                let steps = lifting.is_whole[*column as usize] && end.fract() == 0.0;
                if steps && excess.hi() > 0.0 && old.mig() > (1.0 + LEAST_DIFFERENCE) * excess.hi()
                {
                    let new = Interval::point(new);
                    let shifted = limit - (old - new) * end;
                    (*a, limit) = (new * sign, Interval::point(shifted.hi()));
                    row.range = at_most(shifted.hi()) * sign;
                    excess += Interval::point(shifted.width());
                }
            }
            self.propagator.operations += 30 * row.entries.len();
        }
    }
}
