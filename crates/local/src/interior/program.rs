//! The program that the method sees: scaled, with slacks, and without what is fixed.

use super::SecondOrder;
use crate::ldl::Ldl;

/// Each function is scaled so that no partial derivative at the start is larger.
const MAX_GRADIENT: f64 = 100.0;
const LEAST_SCALE: f64 = 1e-10;
/// A scale is stale when one this many times as large would suit.
const STALE: f64 = 1e5;
/// A range this narrow, relative to its ends, has no interior to speak of.
const THIN: f64 = 1e-13;

/// Which derivatives the caller's functions have.
#[derive(Clone, Debug)]
pub(super) struct Shape {
    pub starts: Vec<usize>,
    pub columns: Vec<usize>,
    pub hessian: Vec<(usize, usize)>,
}

/// An entry of a matrix, and where the caller's functions write it.
#[derive(Clone, Copy, Debug)]
pub(super) struct Entry {
    pub row: usize,
    pub column: usize,
    pub source: usize,
}

/// What stays the same while the same variables are fixed. The *unknowns* are the variables that
/// move and then one slack for each row that depends on them. An equality's slack is fixed.
#[derive(Clone, Debug, Default)]
pub(super) struct Structure {
    /// The place in the caller's ranges of each unknown.
    pub unknowns: Vec<usize>,
    /// How many of them are variables.
    pub variables: usize,
    /// Rows and columns are unknowns. The gradient has no row.
    pub jacobian: Vec<Entry>,
    pub gradient: Vec<Entry>,
    pub hessian: Vec<Entry>,
    /// For the diagonal, the Jacobian and the Hessian, in that order.
    pub ldl: Ldl,
}

pub(super) fn is_thin([lower, upper]: [f64; 2]) -> bool {
    upper - lower <= THIN * lower.abs().min(upper.abs()).min(f64::MAX)
}

impl Structure {
    /// Makes this the structure for `ranges`. False if its factor would be too large.
    pub fn adapt(&mut self, shape: &Shape, ranges: &[[f64; 2]], max_fill: usize) -> bool {
        let m = shape.starts.len() - 2;
        let n = ranges.len() - m;
        let entries = |row: usize| shape.starts[row]..shape.starts[row + 1];
        let matters = |&row: &usize| {
            ranges[n + row].iter().any(|end| end.is_finite())
                && shape.columns[entries(row)].iter().any(|&i| !is_thin(ranges[i]))
        };
        let mut unknowns: Vec<usize> = (0..n).filter(|&i| !is_thin(ranges[i])).collect();
        let variables = unknowns.len();
        unknowns.extend((0..m).filter(matters).map(|row| n + row));
        if unknowns == self.unknowns {
            return true;
        }
        let mut places = vec![None; n];
        (0..variables).for_each(|k| places[unknowns[k]] = Some(k));
        let places = &places;
        let partials = |row: usize, function: usize| {
            entries(function).filter_map(move |source| {
                Some(Entry { row, column: places[shape.columns[source]]?, source })
            })
        };
        let jacobian: Vec<Entry> =
            (variables..unknowns.len()).flat_map(|k| partials(k, unknowns[k] - n)).collect();
        let second = |(source, &(i, j)): (usize, &(usize, usize))| {
            Some(Entry { row: places[i]?, column: places[j]?, source })
        };
        let hessian: Vec<Entry> = shape.hessian.iter().enumerate().filter_map(second).collect();
        let off_diagonal = jacobian.iter().chain(&hessian).map(|entry| (entry.row, entry.column));
        let pattern = (0..unknowns.len()).map(|k| (k, k)).chain(off_diagonal).collect();
        let Some(ldl) = Ldl::new(unknowns.len(), pattern, max_fill) else { return false };
        *self = Self {
            unknowns,
            variables,
            jacobian,
            gradient: partials(0, m).collect(),
            hessian,
            ldl,
        };
        true
    }

    /// The factors for the unknowns and for the cost that suit these derivatives.
    fn scales(&self, partials: &[f64]) -> (Vec<f64>, f64) {
        let scale =
            |entry: &Entry| (MAX_GRADIENT / finite(partials[entry.source]).abs()).max(LEAST_SCALE);
        let mut scales = vec![1.0; self.unknowns.len()];
        self.jacobian
            .iter()
            .for_each(|entry| scales[entry.row] = scale(entry).min(scales[entry.row]));
        (scales, self.gradient.iter().map(scale).fold(1.0, f64::min))
    }
}

/// The unknowns, and the functions there.
#[derive(Clone, Debug, Default)]
pub(super) struct Point {
    pub unknowns: Vec<f64>,
    pub cost: f64,
    /// Each row less its slack, and 0 for each variable.
    pub residuals: Vec<f64>,
    /// The sum of their magnitudes.
    pub violation: f64,
}

/// Evaluates the scaled program.
pub(super) struct Program<'a, F> {
    pub structure: &'a mut Structure,
    functions: &'a mut F,
    /// The caller's variables, functions and Jacobian at the latest point.
    pub x: &'a mut [f64],
    pub values: Vec<f64>,
    pub partials: Vec<f64>,
    second_partials: Vec<f64>,
    /// The factor of each unknown, and that of the cost.
    pub scales: Vec<f64>,
    pub cost_scale: f64,
    /// The cost's gradient, and the matrix in the order of [`Structure::ldl`].
    pub gradient: Vec<f64>,
    pub matrix: Vec<f64>,
    pub evaluations: usize,
}

impl<'a, F: SecondOrder> Program<'a, F> {
    /// Scales the functions by their gradients at `x`.
    pub fn new(
        shape: &Shape,
        structure: &'a mut Structure,
        x: &'a mut [f64],
        functions: &'a mut F,
    ) -> Self {
        let (mut values, mut partials) =
            (vec![0.0; shape.starts.len() - 1], vec![0.0; shape.columns.len()]);
        functions.values(x, &mut values);
        functions.derivatives(&mut partials);
        let ((scales, cost_scale), size) = (structure.scales(&partials), structure.unknowns.len());
        Self {
            cost_scale,
            matrix: vec![0.0; size + structure.jacobian.len() + structure.hessian.len()],
            second_partials: vec![0.0; shape.hessian.len()],
            gradient: vec![0.0; size],
            evaluations: 1,
            structure,
            functions,
            x,
            values,
            partials,
            scales,
        }
    }

    /// Whether a function has become so much flatter that its scale hides it.
    pub fn has_stale_scale(&self) -> bool {
        let all = || self.scales.iter().chain([&self.cost_scale]);
        all().any(|scale| STALE * scale < 1.0) && {
            let (scales, cost_scale) = self.structure.scales(&self.partials);
            all().zip(scales.iter().chain([&cost_scale])).any(|(old, new)| STALE * old < *new)
        }
    }

    /// The scaled value of the row whose slack is unknown `k`, at the latest point.
    pub fn row(&self, k: usize) -> f64 {
        self.scales[k] * self.values[self.structure.unknowns[k] - self.x.len()]
    }

    /// Fills in `point` from its unknowns. False if something has no finite value.
    pub fn evaluate(&mut self, point: &mut Point) -> bool {
        let Structure { unknowns, variables, .. } = &*self.structure;
        (0..*variables).for_each(|k| self.x[unknowns[k]] = point.unknowns[k]);
        self.functions.values(self.x, &mut self.values);
        self.evaluations += 1;
        point.cost = self.cost_scale * self.values[self.values.len() - 1];
        point.residuals.resize(unknowns.len(), 0.0);
        (*variables..unknowns.len())
            .for_each(|k| point.residuals[k] = self.row(k) - point.unknowns[k]);
        point.violation = point.residuals.iter().map(|r| r.abs()).sum();
        (point.cost + point.violation).is_finite()
    }

    /// Computes the first derivatives at the latest point.
    pub fn linearize(&mut self) {
        self.functions.derivatives(&mut self.partials);
        for entry in &self.structure.gradient {
            self.gradient[entry.column] = self.cost_scale * finite(self.partials[entry.source]);
        }
        for (value, entry) in
            self.matrix[self.scales.len()..].iter_mut().zip(&self.structure.jacobian)
        {
            *value = self.scales[entry.row] * finite(self.partials[entry.source]);
        }
    }

    /// Computes the Hessian of `weight * cost + Σ multiplier * row` at the latest point.
    pub fn curve(&mut self, weight: f64, multipliers: &[f64]) {
        let Structure { unknowns, variables, hessian, .. } = &*self.structure;
        if hessian.is_empty() {
            return;
        }
        let mut weights = vec![0.0; self.values.len()];
        weights[self.values.len() - 1] = weight * self.cost_scale;
        for k in *variables..unknowns.len() {
            weights[unknowns[k] - self.x.len()] = multipliers[k] * self.scales[k];
        }
        self.functions.hessian(&weights, &mut self.second_partials);
        let first = self.matrix.len() - hessian.len();
        for (value, entry) in self.matrix[first..].iter_mut().zip(hessian) {
            *value = finite(self.second_partials[entry.source]);
        }
    }

    /// The entries of the scaled Jacobian.
    pub fn jacobian(&self) -> impl Iterator<Item = (&Entry, f64)> {
        self.structure.jacobian.iter().zip(self.matrix[self.scales.len()..].iter().copied())
    }
}

/// The edge of a domain has no derivative, and a fixed variable may well lie there.
pub(super) fn finite(derivative: f64) -> f64 {
    if derivative.is_finite() { derivative } else { 0.0 }
}
