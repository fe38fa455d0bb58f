//! The rows that follow the box: McCormick's inequalities for products, and secants for curves.

use crate::function::Line;
use crate::model::{Curve, Term};
use crate::row::{Column, Row, at_least};
use infimum_interval::Interval;

/// Each term has this many rows, of which some may say nothing.
pub(crate) const ROWS_PER_TERM: usize = 4;

#[derive(Clone, Debug)]
pub(crate) struct Envelopes {
    pub rows: Vec<Row>,
    /// The sides that each term's rows were made for.
    sides: Vec<[Interval; 2]>,
}

impl Envelopes {
    pub fn new(terms: usize) -> Self {
        Self {
            rows: vec![Row::default(); ROWS_PER_TERM * terms],
            sides: vec![[Interval::EMPTY; 2]; terms],
        }
    }

    /// Makes the rows valid on `bounds`, and returns the operations.
    pub fn update(&mut self, terms: &[(Column, Term)], bounds: &[Interval]) -> usize {
        let mut operations = 4 * terms.len();
        let all = terms.iter().zip(self.rows.chunks_mut(ROWS_PER_TERM)).zip(&mut self.sides);
        for ((&(result, term), rows), old) in all {
            let sides = match term {
                Term::Product(pair) => pair,
                Term::Curve(curve) => [curve.argument; 2],
                Term::Sum(_) | Term::Other(..) => continue,
            }
            .map(|column| bounds[column as usize]);
            if std::mem::replace(old, sides) == sides {
                continue;
            }
            operations += 100;
            rows.iter_mut().for_each(|row| row.range = Interval::ENTIRE);
            match term {
                Term::Product(pair) => mccormick(result, pair, sides, rows),
                Term::Curve(curve) => {
                    let inner = curve.inner(sides[0]);
                    let sign = curve.function.curvature(inner).map(|curvature| -curvature);
                    if let Some((sign, line)) =
                        sign.and_then(|sign| Some((sign, curve.function.secant(sign, inner)?)))
                    {
                        rows[0] = curve.row(result, sign, line);
                    }
                }
                Term::Sum(_) | Term::Other(..) => {}
            }
        }
        operations
    }
}

/// `(x - a)(y - b)` has a known sign, where `a` and `b` are ends of the sides.
fn mccormick(result: Column, [x, y]: [Column; 2], sides: [Interval; 2], rows: &mut [Row]) {
    let [of_x, of_y] = sides.map(|side| [side.lo(), side.hi()].map(Interval::point));
    for (row, (i, j)) in rows.iter_mut().zip([(0, 0), (1, 1), (0, 1), (1, 0)]) {
        let (a, b) = (of_x[i], of_y[j]);
        let corner = -(a * b);
        if corner.is_bounded() {
            row.entries.clear();
            row.entries.extend([(result, Interval::ONE), (x, -b), (y, -a)]);
            row.range = if i == j { at_least(corner.lo()) } else { -at_least(-corner.hi()) };
        }
    }
}

impl Curve {
    /// The row which says that `sign * result` is above `line`.
    pub fn row(&self, result: Column, sign: f64, line: Line) -> Row {
        let entries =
            vec![(result, Interval::point(sign)), (self.argument, -(line.slope * self.scale))];
        let row =
            Row { entries, range: at_least((line.slope * self.offset + line.intercept).lo()) };
        if row.is_finite() { row } else { Row::default() }
    }
}
