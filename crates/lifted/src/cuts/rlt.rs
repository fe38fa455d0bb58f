//! The reformulation-linearization technique (RLT; Sherali and Adams 1990): the slack of a row
//! times the distance of a column from its bound is not negative.

use crate::Lifting;
use crate::function::Function;
use crate::model::{COST, Term};
use crate::row::{Column, Row, at_least, centre};
use infimum_interval::{Interval, Unary};
use std::collections::BTreeMap;

/// The most entries of all pairs of a row and a column.
const MAX_ENTRIES: usize = 20_000;
/// A violation below this share of the terms is rounding.
const LEAST_VIOLATION: f64 = 1e-7;

/// A row and a column, with the column of each entry's product, where there is one.
#[derive(Clone, Debug)]
pub(crate) struct Pair {
    row: usize,
    factor: Column,
    products: Vec<Option<Column>>,
}

/// The pairs in which at least half of the products have a column.
pub(crate) fn pairs(lifting: &Lifting) -> Vec<Pair> {
    let mut partners: Vec<Vec<(Column, Column)>> = vec![Vec::new(); lifting.columns()];
    for &(result, term) in &lifting.terms {
        match term {
            Term::Product([a, b]) => [(a, b), (b, a)]
                .into_iter()
                .for_each(|(a, b)| partners[a as usize].push((b, result))),
            Term::Curve(curve)
                if curve.function == Function::Unary(Unary::Sqr) && curve.is_plain() =>
            {
                partners[curve.argument as usize].push((curve.argument, result));
            }
            _ => {}
        }
    }
    let (mut pairs, mut entries) = (Vec::new(), 0);
    for (index, row) in lifting.rows.iter().enumerate().skip(COST + 1) {
        let mut found: BTreeMap<Column, Vec<(usize, Column)>> = BTreeMap::new();
        for (place, entry) in row.entries.iter().enumerate() {
            partners[entry.0 as usize].iter().for_each(|&(factor, result)| {
                found.entry(factor).or_default().push((place, result))
            });
        }
        for (factor, known) in found {
            if 2 * known.len() >= row.entries.len() && entries < MAX_ENTRIES {
                let mut products = vec![None; row.entries.len()];
                known.into_iter().for_each(|(place, result)| products[place] = Some(result));
                entries += products.len();
                pairs.push(Pair { row: index, factor, products });
            }
        }
    }
    pairs
}

impl Pair {
    /// Lists the products that `point` violates, and returns the operations.
    pub fn separate(
        &self,
        lifting: &Lifting,
        bounds: &[Interval],
        point: &[f64],
        found: &mut Vec<Row>,
    ) -> usize {
        let (row, y, side) =
            (&lifting.rows[self.row], point[self.factor as usize], bounds[self.factor as usize]);
        // The row's sum, and the least and the greatest that its product with the factor may be.
        let (mut sum, mut products, mut size) = (0.0, [0.0; 2], 0.0);
        for (&(column, a), product) in row.entries.iter().zip(&self.products) {
            let (a, x) = (centre(a), point[column as usize]);
            let [least, greatest] = match product {
                Some(product) => [point[*product as usize]; 2],
                None => [-1.0, 1.0].map(|sign| {
                    let [p, q] = corner(sign, [bounds[column as usize], side], [x, y]);
                    q * x + p * y - p * q
                }),
            };
            (sum, size) = (sum + a * x, size + (a * x * y).abs());
            products[0] += a * if a > 0.0 { least } else { greatest };
            products[1] += a * if a > 0.0 { greatest } else { least };
        }
        let before = found.len();
        for (level, row_sign) in [(row.range.lo(), 1.0), (row.range.hi(), -1.0)] {
            for (end, end_sign) in [(side.lo(), 1.0), (side.hi(), -1.0)] {
                let sign: f64 = row_sign * end_sign;
                let value =
                    sign * (products[usize::from(sign > 0.0)] - end * sum - level * (y - end));
                if value.is_finite() && value < -LEAST_VIOLATION * size {
                    found.extend(self.multiply(row, sign, [level, end], bounds, point));
                }
            }
        }
        row.entries.len() * (20 + 100 * (found.len() - before))
    }

    /// Condition: `sign (sum - level) (factor - end)` is not negative on the box.
    fn multiply(
        &self,
        row: &Row,
        sign: f64,
        [level, end]: [f64; 2],
        bounds: &[Interval],
        point: &[f64],
    ) -> Option<Row> {
        let [level, end] = [level, end].map(Interval::point);
        let (mut entries, mut constant) = (vec![(self.factor, -level * sign)], level * end * sign);
        for (&(column, a), product) in row.entries.iter().zip(&self.products) {
            let a = a * sign;
            entries.push((column, -(a * end)));
            match product {
                Some(product) => entries.push((*product, a)),
                None => {
                    let pair = [column, self.factor].map(|column| column as usize);
                    let [p, q] = corner(
                        a.lo().signum(),
                        pair.map(|at| bounds[at]),
                        pair.map(|at| point[at]),
                    )
                    .map(Interval::point);
                    (!a.contains(0.0)).then_some(())?;
                    entries.extend([(column, a * q), (self.factor, a * p)]);
                    constant -= a * p * q;
                }
            }
        }
        Some(Row::collected(entries, at_least((-constant).lo()))).filter(Row::is_finite)
    }
}

/// The corner `(p, q)` whose plane `qx + py - pq` lies above `xy` if `sign` is 1, or below it if
/// that is -1, and is nearest to it at the point.
fn corner(sign: f64, [of_x, of_y]: [Interval; 2], [x, y]: [f64; 2]) -> [f64; 2] {
    let [first, second] = match sign > 0.0 {
        true => [[of_x.lo(), of_y.hi()], [of_x.hi(), of_y.lo()]],
        false => [[of_x.lo(), of_y.lo()], [of_x.hi(), of_y.hi()]],
    };
    let distance = |[p, q]: [f64; 2]| ((x - p) * (y - q)).abs().min(f64::INFINITY);
    if distance(first) <= distance(second) { first } else { second }
}
