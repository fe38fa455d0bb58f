//! Mixed-integer rounding (MIR; Marchand and Wolsey 2001) of a sum of rows, with directed rounding
//! as in Cook, Dash, Fukasawa and Goycoolea (2009). A row of the tableau gives Gomory's cut.

use crate::row::{Column, Row, at_most, centre};
use infimum_interval::Interval;

/// A right-hand side nearer to a whole number gives a cut with huge coefficients.
const LEAST_FRACTION: f64 = 0.01;
/// A term that moves the cut by less than this share of its largest term goes to the constant.
const LEAST_TERM: f64 = 1e-7;
/// How many coefficients are tried as the unit.
const MAX_UNITS: usize = 6;

/// The distance of a column, or of a row, from one of its bounds: `sign * (value - bound)`.
#[derive(Clone, Copy, Debug)]
struct Distance<'a> {
    of: Result<Column, &'a Row>,
    sign: f64,
    bound: f64,
    is_whole: bool,
    /// About its value at the point.
    value: f64,
    coefficient: f64,
}

/// Says that `Σ coefficient * distance ≤ limit`.
pub(crate) struct Knapsack<'a> {
    distances: Vec<Distance<'a>>,
    limit: f64,
}

impl<'a> Knapsack<'a> {
    /// From the identity that the sum of the `rows` in the columns is their sum.
    pub fn new(
        rows: &[(&'a Row, f64)],
        is_whole: &[bool],
        bounds: &[Interval],
        point: &[f64],
    ) -> Option<Self> {
        let scaled = rows.iter().flat_map(|&(row, factor)| {
            row.entries.iter().map(move |&(column, a)| (column, a * factor))
        });
        let sum = Row::collected(scaled.collect(), Interval::ENTIRE);
        let is_whole_entry = |&(column, a): &(Column, Interval)| {
            is_whole[column as usize] && a.is_point() && a.lo().fract() == 0.0
        };
        let columns = sum.entries.iter().map(|&(column, a)| {
            (
                Ok(column),
                a,
                bounds[column as usize],
                point[column as usize],
                is_whole[column as usize],
            )
        });
        let slacks = rows.iter().map(|&(row, factor)| {
            (
                Err(row),
                Interval::point(-factor),
                row.range,
                row.value(point),
                row.entries.iter().all(is_whole_entry),
            )
        });
        let (mut distances, mut limit) = (Vec::new(), Interval::ZERO);
        for (of, a, range, value, is_whole) in columns.chain(slacks) {
            let (sign, bound) = if value - range.lo() <= range.hi() - value {
                (1.0, range.lo())
            } else {
                (-1.0, range.hi())
            };
            if range.width() <= 4.0 * f64::EPSILON * range.mag() && range.is_bounded() {
                limit -= a * range;
                continue;
            }
            limit -= a * Interval::point(bound);
            // A distance is not negative, so the least coefficient keeps the inequality.
            let (coefficient, is_whole) = ((a * sign).lo(), is_whole && bound.fract() == 0.0);
            distances.push(Distance {
                of,
                sign,
                bound,
                is_whole,
                value: (sign * (value - bound)).max(0.0),
                coefficient,
            });
        }
        (limit.is_bounded() && distances.iter().all(|one| one.coefficient.is_finite()))
            .then(|| Self { distances, limit: limit.hi() })
    }

    /// The factor, among the reciprocals of the coefficients that matter, whose cut is deepest.
    pub fn best_factor(&self) -> Option<f64> {
        let inside = self
            .distances
            .iter()
            .filter(|one| one.is_whole && one.value > 1e-6 && one.coefficient.abs() > 1e-9);
        let factors = inside
            .take(MAX_UNITS)
            .flat_map(|one| [1.0, 2.0, 4.0].map(|times| times / one.coefficient.abs()));
        let depths =
            factors.map(|factor| (factor, self.depth(factor))).filter(|&(_, depth)| depth > 1e-6);
        depths.max_by(|a, b| a.1.total_cmp(&b.1)).map(|(factor, _)| factor)
    }

    /// About how far the cut of this factor lies beyond the point.
    pub fn depth(&self, factor: f64) -> f64 {
        let fraction = factor * self.limit - (factor * self.limit).floor();
        let (mut excess, mut size) = (-(factor * self.limit).floor(), 1e-100);
        for one in &self.distances {
            let a = factor * one.coefficient;
            let a = if one.is_whole {
                a.floor() + (a - a.floor() - fraction).max(0.0) / (1.0 - fraction)
            } else {
                a.min(0.0) / (1.0 - fraction)
            };
            (excess, size) = (excess + a * one.value, size + a * a);
        }
        if (LEAST_FRACTION..1.0 - LEAST_FRACTION).contains(&fraction) {
            excess / size.sqrt()
        } else {
            0.0
        }
    }

    /// The cut of the inequality times a positive `factor`. Condition: the distances that are
    /// marked whole are whole at each feasible point of `bounds`.
    pub fn round(&self, factor: f64, bounds: &[Interval]) -> Option<Row> {
        let limit = (Interval::point(self.limit) * factor).hi();
        let fraction = Interval::point(limit) - limit.floor();
        (factor > 0.0 && limit.abs() < 1e9 && fraction.hi() < 1.0).then_some(())?;
        let (mut entries, mut limit) = (Vec::new(), Interval::point(limit.floor()));
        for one in &self.distances {
            let a = Interval::point((Interval::point(one.coefficient) * factor).lo());
            a.is_bounded().then_some(())?;
            let rounded = match one.is_whole {
                true => ((a - a.lo().floor() - fraction) / (1.0 - fraction)).lo().max(0.0),
                false => (a / (1.0 - fraction)).lo().min(0.0),
            };
            let rounded =
                Interval::point(rounded) + if one.is_whole { a.lo().floor() } else { 0.0 };
            let a = Interval::point(rounded.lo()) * one.sign;
            a.is_bounded().then_some(())?;
            limit += a * one.bound;
            match one.of {
                Ok(column) => entries.push((column, a)),
                Err(row) => entries.extend(row.entries.iter().map(|&(column, b)| (column, a * b))),
            }
        }
        let mut cut = Row::collected(entries, Interval::ENTIRE);
        let size =
            |&(column, a): &(Column, Interval)| centre(a).abs() * bounds[column as usize].width();
        let least = LEAST_TERM
            * cut.entries.iter().map(size).filter(|size| size.is_finite()).fold(0.0, f64::max);
        cut.entries.retain(|entry| {
            let is_kept = size(entry) > least || !bounds[entry.0 as usize].is_bounded();
            limit -= if is_kept { Interval::ZERO } else { entry.1 * bounds[entry.0 as usize] };
            is_kept
        });
        cut.range = at_most(limit.hi());
        (limit.is_bounded() && cut.is_finite()).then_some(cut)
    }
}
