//! Numbering the columns that are used, and rounding the coefficients outward.

use super::columns::{Columns, Definition, Linear, Scaled, Shape};
use crate::Lifting;
use crate::convex_part::ConvexPart;
use crate::model::{COST, Term};
use crate::row::{Column, Row};
use infimum_expr::analysis::common_measure;
use infimum_expr::{BigRational, NodeId};
use infimum_interval::{Interval, Unary};
use num_traits::Zero;
use std::collections::BTreeMap;

/// A step with a longer denominator is too fine to matter, and slow to compute with.
const MAX_STEP_BITS: u64 = 64;

impl Columns {
    /// Whether each column is a variable, or is needed for one of the `formulas`.
    pub fn used(&self, formulas: impl Iterator<Item = NodeId>) -> Vec<bool> {
        let mut used: Vec<bool> =
            self.definitions.iter().map(|&definition| definition == Definition::Variable).collect();
        let direct = self.graph.variables_of(&formulas.collect::<Vec<NodeId>>());
        direct.into_iter().for_each(|column| used[column] = true);
        for column in (0..used.len()).rev() {
            let operands = match self.definitions[column] {
                _ if !used[column] => continue,
                Definition::Variable => continue,
                Definition::Sum(formula) => self.graph.variables_of(&[formula]),
                Definition::Product(pair) | Definition::Other(_, pair) => pair.to_vec(),
                Definition::Curve(_, argument) => vec![argument.column],
            };
            operands.into_iter().for_each(|operand| used[operand] = true);
        }
        used
    }

    /// The first of the `rows` is the cost.
    pub fn finish(
        mut self,
        rows: &[(NodeId, Interval)],
        parts: Vec<(NodeId, ConvexPart)>,
    ) -> Option<Lifting> {
        let used = self.used(rows.iter().map(|row| row.0).chain(parts.iter().map(|part| part.0)));
        let kept: Vec<usize> = (0..used.len()).filter(|&column| used[column]).collect();
        let place = |column: usize| kept.partition_point(|&other| other < column) as Column;
        let row = |this: &mut Self, formula: NodeId, range: Interval| {
            let Linear { constant, entries } = this.open(formula)?;
            let entries = entries
                .into_iter()
                .map(|(column, scale)| Some((place(column), this.number(scale)?)));
            Some(Row {
                entries: entries.collect::<Option<_>>()?,
                range: range - this.number(constant)?,
            })
        };
        let cost = self.open(rows[COST].0)?;
        let mut fractions = BTreeMap::new();
        for (index, &(formula, _)) in rows.iter().enumerate() {
            let entries = self.open(formula)?.entries.into_iter();
            // They only matter on columns with no bound.
            let inexact = entries.filter(|&(column, scale)| {
                self.graph.as_float(scale).is_none() && !self.ranges[column].is_bounded()
            });
            fractions.extend(inexact.filter_map(|(column, scale)| {
                Some(((index, place(column)), self.graph.exact_value(scale)?))
            }));
        }
        let mut lifting = Lifting {
            variables: self
                .definitions
                .partition_point(|&definition| definition == Definition::Variable),
            domain: kept.iter().map(|&column| self.ranges[column]).collect(),
            is_whole: kept.iter().map(|&column| self.is_whole[column]).collect(),
            rows: rows
                .iter()
                .map(|&(formula, range)| row(&mut self, formula, range))
                .collect::<Option<_>>()?,
            fractions: fractions.into(),
            cost_offset: self.number(cost.constant)?,
            cost_step: self.step_of(&cost),
            terms: Vec::new(),
            tables: Vec::new(),
            convex_parts: Vec::new(),
        };
        let mut quotients: Vec<(Column, Term)> = Vec::new();
        for &column in &kept[lifting.variables..] {
            let term = match self.definitions[column] {
                Definition::Variable => return None,
                Definition::Sum(formula) => {
                    let mut row = row(&mut self, formula, Interval::ZERO)?;
                    row.entries.push((place(column), -Interval::ONE));
                    lifting.rows.push(row);
                    Term::Sum(lifting.rows.len() - 1)
                }
                Definition::Product([a, b]) => {
                    for (dividend, reciprocal) in [(a, b), (b, a)] {
                        if let Definition::Curve(Shape::Unary(Unary::Recip), divisor) =
                            self.definitions[reciprocal]
                            && divisor == self.plain(divisor.column)
                            && divisor.column != dividend
                        {
                            quotients.push((
                                place(dividend),
                                Term::Product([divisor.column, column].map(place)),
                            ));
                        }
                    }
                    Term::Product([a, b].map(place))
                }
                Definition::Curve(shape, argument) => {
                    let column = place(argument.column) as usize;
                    Term::Curve(self.enclose_curve(shape, Scaled { column, ..argument })?)
                }
                Definition::Other(op, pair) => Term::Other(op, pair.map(place)),
            };
            lifting.terms.push((place(column), term));
        }
        lifting.terms.extend(quotients);
        for (formula, part) in parts {
            lifting.convex_parts.push(part.equal_to(row(&mut self, formula, Interval::ZERO)?));
        }
        Some(lifting)
    }

    /// The greatest common measure of the coefficients, if all the columns are whole.
    fn step_of(&self, sum: &Linear) -> Option<Interval> {
        let mut step = BigRational::zero();
        for &(column, scale) in &sum.entries {
            step = common_measure(
                step,
                self.graph.exact_value(scale).filter(|_| self.is_whole[column])?,
            );
            (step.denom().bits() <= MAX_STEP_BITS).then_some(())?;
        }
        Some(Interval::from_rational(&step)).filter(|step| step.lo() > 0.0)
    }
}
