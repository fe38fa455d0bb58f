//! A dense symmetric matrix from whose end pivots are eliminated.

use super::{Factor, Pivot};
use crate::vector::{add_scaled, max_norm};

/// A pivot is at least this share of its column. Iterative refinement makes up for the growth,
/// and a stricter test delays many pivots of a barrier's matrix.
const THRESHOLD: f64 = 1e-7;
/// In an equilibrated matrix, a column this small is what rounding leaves of 0.
const NULL: f64 = 1e-15;

/// The lower triangle, row by row, so that a row is added or removed without moving the others.
#[derive(Clone, Debug, Default)]
pub(super) struct Front {
    pub indices: Vec<usize>,
    values: Vec<f64>,
    /// The rows before this one still get updates from other fronts, and cannot be pivots.
    pub first_pivot: usize,
}

fn start(row: usize) -> usize {
    row * (row + 1) / 2
}

fn at(i: usize, j: usize) -> usize {
    start(i.max(j)) + i.min(j)
}

impl Front {
    /// Makes it the zero matrix on `indices`, of which the last `pivots` are to be eliminated.
    pub fn reset(&mut self, indices: &[usize], pivots: usize) {
        indices.clone_into(&mut self.indices);
        self.values.clear();
        self.values.resize(start(indices.len()), 0.0);
        self.first_pivot = indices.len() - pivots;
    }

    pub fn add(&mut self, i: usize, j: usize, value: f64) {
        self.values[at(i, j)] += value;
    }

    /// Writes the row of each of its indices into `places`.
    pub fn locate(&self, places: &mut [usize]) {
        self.indices.iter().enumerate().for_each(|(place, &index)| places[index] = place);
    }

    /// Adds what is left of `child`, whose delayed pivots become new rows.
    pub fn absorb(&mut self, child: &mut Self, places: &mut [usize]) {
        self.indices.extend(&child.indices[child.first_pivot..]);
        self.values.resize(start(self.indices.len()), 0.0);
        self.locate(places);
        child.indices.iter_mut().for_each(|index| *index = places[*index]);
        for (row, &i) in child.indices.iter().enumerate() {
            for (&value, &j) in child.values[start(row)..start(row + 1)].iter().zip(&child.indices)
            {
                self.add(i, j, value);
            }
        }
    }

    /// Eliminates one stable pivot of order 1 or 2 (Duff and Reid 1983), or says that there is
    /// none. If `forced`, an unstable one will do.
    pub fn eliminate(&mut self, forced: bool, factor: &mut Factor) -> bool {
        let size = self.indices.len();
        for k in (self.first_pivot..size).rev() {
            let (a, column) = (self.values[at(k, k)], self.largest(k, k));
            if a.abs() >= THRESHOLD * column || column <= NULL {
                self.swap(k, size - 1);
                self.eliminate_one(factor);
                return true;
            }
            let others = (self.first_pivot..size).filter(|&r| r != k);
            let coupling = |&r: &usize| self.values[at(k, r)].abs();
            let Some(r) = others.max_by(|r, s| coupling(r).total_cmp(&coupling(s))) else { break };
            let (b, c) = (self.values[at(k, r)].abs(), self.values[at(r, r)]);
            let (of_k, of_r, determinant) = (self.largest(k, r), self.largest(r, k), a * c - b * b);
            let growth = (c.abs() * of_k + b * of_r).max(b * of_k + a.abs() * of_r);
            if determinant.abs() > (THRESHOLD * growth).max(0.5 * b * b) && b > NULL {
                self.swap(k.max(r), size - 1);
                self.swap(k.min(r), size - 2);
                self.eliminate_two(factor);
                return true;
            }
        }
        let forced = forced && size > self.first_pivot;
        if forced {
            self.eliminate_one(factor);
        }
        forced
    }

    /// The largest magnitude in column `k`, apart from rows `k` and `except`.
    fn largest(&self, k: usize, except: usize) -> f64 {
        let row = &self.values[start(k)..][..k];
        let left = max_norm(&row[..except.min(k)]).max(max_norm(&row[(except + 1).min(k)..]));
        let below = (k + 1..self.indices.len()).filter(|&i| i != except);
        below.fold(left, |largest, i| largest.max(self.values[start(i) + k].abs()))
    }

    fn swap(&mut self, p: usize, q: usize) {
        if p != q {
            for i in (0..self.indices.len()).filter(|&i| i != p && i != q) {
                self.values.swap(at(i, p), at(i, q));
            }
            self.values.swap(at(p, p), at(q, q));
            self.indices.swap(p, q);
        }
    }

    fn eliminate_one(&mut self, factor: &mut Factor) {
        let last = self.indices.len() - 1;
        let (rest, row) = self.values.split_at_mut(start(last));
        let inverse = if row[last].abs() > NULL { row[last].recip() } else { 0.0 };
        for (i, &entry) in row[..last].iter().enumerate().filter(|(_, entry)| **entry != 0.0) {
            add_scaled(&mut rest[start(i)..start(i + 1)], -entry * inverse, row);
            factor.entries.push((self.indices[i], entry * inverse));
            factor.operations += 4 + i / 2;
        }
        factor.count(inverse);
        let end = factor.entries.len();
        factor.pivots.push(Pivot { index: self.indices[last], end, inverse, coupling: 0.0 });
        self.truncate(last);
    }

    fn eliminate_two(&mut self, factor: &mut Factor) {
        let last = self.indices.len() - 2;
        let (rest, rows) = self.values.split_at_mut(start(last));
        let (p, q) = rows.split_at(last + 1);
        let (a, b, c) = (p[last], q[last], q[last + 1]);
        let determinant = a * c - b * b;
        let coupling = -b / determinant;
        for (k, own, other, inverse) in [(0, p, q, c / determinant), (1, q, p, a / determinant)] {
            for i in 0..last {
                let multiplier = inverse * own[i] + coupling * other[i];
                if multiplier != 0.0 {
                    add_scaled(&mut rest[start(i)..start(i + 1)], -multiplier, own);
                    factor.entries.push((self.indices[i], multiplier));
                    factor.operations += 4 + i / 2;
                }
            }
            let (index, end) = (self.indices[last + k], factor.entries.len());
            let coupling = if k == 0 { coupling } else { 0.0 };
            factor.pivots.push(Pivot { index, end, inverse, coupling });
        }
        // The product of the eigenvalues is the determinant, and the larger has the trace's sign.
        let larger = 1f64.copysign(a + c);
        factor.count(larger);
        factor.count(larger * determinant);
        self.truncate(last);
    }

    fn truncate(&mut self, size: usize) {
        self.indices.truncate(size);
        self.values.truncate(start(size));
    }
}
