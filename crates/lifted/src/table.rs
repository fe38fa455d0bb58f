//! Integers that take a value from a list, by a set of binary variables of which one is 1.
//!
//! A cut of such an integer then rules out half of the set, which a cut of one member does not.

use crate::row::Column;
use infimum_interval::Interval;

/// At each feasible point exactly one member is 1 and the others are 0, and `column` is then in
/// that member's interval.
#[derive(Clone, Debug)]
pub(crate) struct Table {
    pub column: Column,
    pub cases: Vec<(Column, Interval)>,
}

impl Table {
    /// Lists 0 for each member whose case is out of reach, and the hull of the others for the column.
    pub fn narrow(&self, bounds: &[Interval], found: &mut Vec<(Column, Interval)>) {
        let mut hull = Interval::EMPTY;
        for &(member, values) in
            self.cases.iter().filter(|case| bounds[case.0 as usize].contains(1.0))
        {
            match values.overlaps(bounds[self.column as usize]) {
                true => hull = hull.hull(values),
                false => found.push((member, Interval::ZERO)),
            }
        }
        found.push((self.column, hull));
    }
}
