//! Lifting products, and multiplying equalities by columns.

use super::columns::{Columns, Definition, Linear, Shape};
use infimum_expr::NodeId;
use infimum_interval::{Binary, Interval, Unary};
use std::collections::BTreeMap;

/// A product of sums is multiplied out if that gives at most this many terms.
const MAX_EXPANSION: usize = 100;
/// An equality is multiplied by a column if that makes at most this many new columns.
const MAX_NEW_PRODUCTS: usize = 1;

impl Columns {
    pub fn multiply(&mut self, a: NodeId, b: NodeId) -> Option<NodeId> {
        let [mut a, mut b] = [self.open(a)?, self.open(b)?];
        let is_plain = |sum: &Linear| {
            sum.entries.iter().all(|entry| self.definitions[entry.0] == Definition::Variable)
        };
        let count = a.entries.len() * b.entries.len();
        // Products of variables are shared between rows, which those of sums seldom are.
        let expands = match is_plain(&a) && is_plain(&b) {
            true => count <= MAX_EXPANSION,
            false => count <= 2,
        };
        if !expands {
            for sum in [&mut a, &mut b] {
                let scaled = self.scaled(sum)?;
                *sum = Linear {
                    constant: scaled.offset,
                    entries: vec![(scaled.column, scaled.scale)],
                };
            }
        }
        self.expand(&a, &b)
    }

    fn expand(&mut self, a: &Linear, b: &Linear) -> Option<NodeId> {
        let (whole_a, rest_b) =
            (self.close(a), self.close(&Linear { constant: self.zero, ..b.clone() }));
        let mut terms = vec![self.times(b.constant, whole_a), self.times(a.constant, rest_b)];
        for &(first, p) in &a.entries {
            for &(second, q) in &b.entries {
                let (scale, product) = (self.times(p, q), self.product(first, second)?);
                terms.push(self.times(scale, product));
            }
        }
        Some(self.graph.sum(terms))
    }

    /// `xᵖ x^q` is `x^(p+q)`, `exp(x) exp(y)` is `exp(x + y)`, and `x ln x` is one function.
    fn product(&mut self, a: usize, b: usize) -> Option<NodeId> {
        let [(base, p, _), (other, q, _)] = [a, b].map(|column| self.as_power(column));
        if base == other {
            let exponent = self.graph.binary(Binary::Add, p, q);
            return self.power_of(base, exponent);
        }
        if let Some((x, y)) = self.exponent_of(a).zip(self.exponent_of(b)) {
            let sum = self.graph.binary(Binary::Add, x, y);
            return self.unary(Unary::Exp, sum);
        }
        let [first, second] = [a.min(b), a.max(b)];
        if self.definitions[second] == Definition::Curve(Shape::Unary(Unary::Ln), self.plain(first))
        {
            return self.curve(Shape::Entropy, self.plain(first));
        }
        self.binary_column(Binary::Mul, [a, b]).map(|column| self.graph.variable(column))
    }

    /// The reformulation-linearization technique (RLT; Sherali and Adams 1990): an equality times
    /// a column is an equality in products, which says more than their envelopes do.
    pub fn multiply_equalities(
        &mut self,
        rows: &[(NodeId, Interval)],
        equalities: &[(NodeId, Interval)],
    ) -> Option<Vec<(NodeId, Interval)>> {
        let is_used = self.used(rows.iter().map(|row| row.0));
        let mut partners: Vec<Vec<usize>> = vec![Vec::new(); is_used.len()];
        let mut equalities = equalities.to_vec();
        for column in (0..is_used.len()).filter(|&column| is_used[column]) {
            match self.definitions[column] {
                Definition::Product([a, b]) => {
                    [(a, b), (b, a)].into_iter().for_each(|(a, b)| partners[a].push(b))
                }
                Definition::Curve(Shape::Unary(Unary::Sqr), x) if x == self.plain(x.column) => {
                    partners[x.column].push(x.column)
                }
                Definition::Sum(formula) => {
                    let own = self.graph.variable(column);
                    equalities.push((self.graph.binary(Binary::Sub, formula, own), Interval::ZERO));
                }
                _ => {}
            }
        }
        // So the rows are at most twice as many as the products.
        let mut room = partners.iter().map(Vec::len).sum::<usize>();
        let mut made: Vec<(NodeId, Interval)> = Vec::new();
        for (formula, level) in equalities {
            let mut row = self.open(formula)?;
            let level = self.graph.range(level);
            row.constant = self.graph.binary(Binary::Sub, row.constant, level);
            let mut counts: BTreeMap<usize, usize> = BTreeMap::new();
            for &partner in row.entries.iter().flat_map(|entry| &partners[entry.0]) {
                *counts.entry(partner).or_default() += 1;
            }
            for (partner, count) in counts {
                let missing = row.entries.len() - count;
                if missing <= MAX_NEW_PRODUCTS && missing < count && room > 0 {
                    room -= 1;
                    let factor = Linear { constant: self.zero, entries: vec![(partner, self.one)] };
                    made.push((self.expand(&row, &factor)?, Interval::ZERO));
                }
            }
        }
        Some(made)
    }
}
