//! A bound from multipliers that are simple fractions.
//!
//! Where a column can grow without end at no cost, its reduced cost must be exactly 0, which no
//! rounded multipliers give.

use crate::Relaxation;
use crate::model::COST;
use crate::row::Column;
use infimum_exact::fraction_near;
use infimum_expr::BigRational;
use infimum_interval::Interval;
use num_traits::Zero;
use std::collections::BTreeMap;

/// How far a multiplier may move, relative to its size.
const REACH: f64 = 1e-10;
/// The operations of one in rational arithmetic.
const SLOWDOWN: usize = 2000;

impl Relaxation {
    /// Encloses the [`COST`] row on `bounds` by the fractions near the latest multipliers. It has
    /// no conditions: any multipliers will do.
    pub(crate) fn bound_by_fractions(&mut self, bounds: &[Interval]) -> Interval {
        let first = self.program.envelope_rows();
        let multipliers =
            self.program.multipliers.iter().filter_map(|&(key, y)| Some((key, -simplified(y)?)));
        let (mut total, mut count) = (Interval::ZERO, 0);
        let mut exact: BTreeMap<Column, BigRational> = BTreeMap::new();
        for (key, factor) in
            multipliers.chain([(first + COST, BigRational::from_integer(1.into()))])
        {
            let (row, enclosure) =
                (self.program.row(&self.lifting, key), Interval::from_rational(&factor));
            total -= if key == first + COST { Interval::ZERO } else { enclosure * row.range };
            for &(column, a) in &row.entries {
                let known =
                    || self.lifting.fractions.get(&(key.checked_sub(first)?, column)).cloned();
                match if a.is_point() { BigRational::from_float(a.lo()) } else { known() } {
                    Some(a) => *exact.entry(column).or_default() += a * &factor,
                    None => total += enclosure * a * bounds[column as usize],
                }
            }
            count += row.entries.len();
        }
        self.program.operations += SLOWDOWN * count;
        let rest = exact.iter().filter(|(_, a)| !a.is_zero());
        total
            + rest
                .map(|(&column, a)| Interval::from_rational(a) * bounds[column as usize])
                .sum::<Interval>()
    }
}

/// A simple fraction near `x`, or else `x`.
fn simplified(x: f64) -> Option<BigRational> {
    fraction_near(x, REACH * x.abs()).or_else(|| BigRational::from_float(x))
}
