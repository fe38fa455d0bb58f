//! A sparse `L D Lᵀ` factorization of symmetric indefinite matrices, by the multifrontal method
//! (Duff and Reid 1983). Pivots of order 1 and 2 are chosen by size, so the inertia is reliable.

mod analysis;
mod front;
#[cfg(test)]
mod tests;

use crate::vector::{add_scaled, max_norm};
use analysis::Tree;
use front::Front;

/// Each pass of equilibration (Ruiz 2001) halves the exponent by which a row is off.
const SCALING_PASSES: usize = 3;
/// A front takes this many delayed pivots. More would make a sparse matrix dense.
const MAX_DELAYED: usize = 150;
/// The most steps of iterative refinement, and the relative residual at which they end.
const REFINEMENTS: usize = 4;
const ACCURATE: f64 = 1e-12;
/// What opening a front costs, in multiplications.
const FRONT_OPERATIONS: usize = 60;

/// How many eigenvalues have each sign. The rest are 0 up to rounding.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Inertia {
    pub positive: usize,
    pub negative: usize,
}

/// A column of `L`, and its entries of the inverse of `D`.
#[derive(Clone, Copy, Debug)]
struct Pivot {
    index: usize,
    /// Where its entries end.
    end: usize,
    inverse: f64,
    /// The entry between this pivot and the next.
    coupling: f64,
}

#[derive(Clone, Debug, Default)]
struct Factor {
    pivots: Vec<Pivot>,
    entries: Vec<(usize, f64)>,
    inertia: Inertia,
    operations: usize,
}

impl Factor {
    fn count(&mut self, eigenvalue: f64) {
        self.inertia.positive += usize::from(eigenvalue > 0.0);
        self.inertia.negative += usize::from(eigenvalue < 0.0);
    }

    fn solve(&self, x: &mut [f64]) {
        let column = |k: usize| {
            let start = k.checked_sub(1).map_or(0, |before| self.pivots[before].end);
            &self.entries[start..self.pivots[k].end]
        };
        let mut carried = 0.0;
        for (k, pivot) in self.pivots.iter().enumerate() {
            let value = x[pivot.index];
            column(k).iter().for_each(|&(i, entry)| x[i] -= entry * value);
            x[pivot.index] = pivot.inverse * value + std::mem::take(&mut carried);
            if pivot.coupling != 0.0 {
                x[pivot.index] += pivot.coupling * x[self.pivots[k + 1].index];
                carried = pivot.coupling * value;
            }
        }
        for (k, pivot) in self.pivots.iter().enumerate().rev() {
            x[pivot.index] -= column(k).iter().map(|&(i, entry)| entry * x[i]).sum::<f64>();
        }
    }
}

/// Factors matrices that share a pattern.
#[derive(Clone, Debug, Default)]
pub(crate) struct Ldl {
    pattern: Vec<(usize, usize)>,
    tree: Tree,
    scales: Vec<f64>,
    /// The equilibrated matrix.
    values: Vec<f64>,
    factor: Factor,
    /// The fronts that a child has been added to, and spare ones.
    open: Vec<Option<Front>>,
    spare: Vec<Front>,
    places: Vec<usize>,
}

impl Ldl {
    /// Analyses the `pattern` of either triangle, in which repeated entries add up. Gives nothing
    /// if the factor would have more than `max_fill` entries.
    pub fn new(size: usize, pattern: Vec<(usize, usize)>, max_fill: usize) -> Option<Self> {
        let tree = Tree::new(size, &pattern, max_fill)?;
        let operations = 100 * size + 30 * pattern.len();
        let factor = Factor { operations, ..Factor::default() };
        let (scales, places) = (vec![1.0; size], vec![0; size]);
        Some(Self { pattern, tree, scales, places, factor, ..Self::default() })
    }

    /// About how many multiplications were done since the last call.
    pub fn take_operations(&mut self) -> usize {
        std::mem::take(&mut self.factor.operations)
    }

    /// Factors the matrix with these `values`, and tells `poll` the multiplications as it goes.
    pub fn factor(&mut self, values: &[f64], poll: fn(usize)) -> Inertia {
        self.equilibrate(values);
        let Self { pattern, tree, values, factor, open, spare, places, .. } = self;
        factor.pivots.clear();
        factor.entries.clear();
        factor.inertia = Inertia::default();
        // A poll may have broken off the last call.
        open.clear();
        open.resize(tree.nodes.len(), None);
        let fresh = |node: usize, spare: &mut Vec<Front>| {
            let (mut front, node) = (spare.pop().unwrap_or_default(), &tree.nodes[node]);
            front.reset(&tree.indices[node.indices.clone()], node.pivots);
            front
        };
        let mut polled = factor.operations;
        for (index, node) in tree.nodes.iter().enumerate() {
            let mut front = open[index].take().unwrap_or_else(|| fresh(index, spare));
            front.locate(places);
            for &entry in &tree.entries[node.entries.clone()] {
                let (i, j) = pattern[entry];
                front.add(places[i], places[j], values[entry]);
            }
            let room = node.parent.map_or(0, |parent| {
                let size = open[parent].as_ref().map_or(0, |front| front.indices.len());
                (MAX_DELAYED + tree.nodes[parent].indices.len()).saturating_sub(size)
            });
            factor.operations += FRONT_OPERATIONS + front.indices.len().pow(2);
            while front.eliminate(room == 0, factor) {
                poll(factor.operations - std::mem::replace(&mut polled, factor.operations));
            }
            if let Some(parent) = node.parent {
                open[parent].get_or_insert_with(|| fresh(parent, spare)).absorb(&mut front, places);
            }
            spare.push(front);
        }
        factor.inertia
    }

    /// Solves with the latest matrix, in place.
    pub fn solve(&mut self, x: &mut [f64]) {
        let right: Vec<f64> = x.iter().zip(&self.scales).map(|(x, scale)| x * scale).collect();
        let (mut residual, mut before) = (right.clone(), f64::INFINITY);
        x.fill(0.0);
        for _ in 0..=REFINEMENTS {
            self.factor.solve(&mut residual);
            add_scaled(x, 1.0, &residual);
            residual.copy_from_slice(&right);
            for (&(i, j), value) in self.pattern.iter().zip(&self.values) {
                residual[i] -= value * x[j];
                residual[j] -= if i == j { 0.0 } else { value * x[i] };
            }
            self.factor.operations +=
                3 * (self.factor.entries.len() + self.values.len()) + 15 * x.len();
            let error = max_norm(&residual);
            if error <= ACCURATE * max_norm(&right) || error > 0.5 * before {
                break;
            }
            before = error;
        }
        x.iter_mut().zip(&self.scales).for_each(|(x, scale)| *x *= scale);
    }

    /// Scales rows and columns alike, so that the largest entry of each is near 1.
    fn equilibrate(&mut self, values: &[f64]) {
        values.clone_into(&mut self.values);
        self.scales.fill(1.0);
        let mut sizes = vec![0.0; self.scales.len()];
        for _ in 0..SCALING_PASSES {
            sizes.fill(0.0);
            for (&(i, j), value) in self.pattern.iter().zip(&self.values) {
                for k in [i, j] {
                    sizes[k] = if value.abs() > sizes[k] { value.abs() } else { sizes[k] };
                }
            }
            for (size, scale) in sizes.iter_mut().zip(&mut self.scales) {
                *size = if size.is_normal() { size.sqrt().recip() } else { 1.0 };
                *scale *= *size;
            }
            for (&(i, j), value) in self.pattern.iter().zip(&mut self.values) {
                *value *= sizes[i] * sizes[j];
            }
        }
        self.factor.operations += SCALING_PASSES * (4 * values.len() + 8 * sizes.len());
    }
}
