//! A sparse primal-dual interior point method with a filter line search (Wächter and Biegler 2006).

mod barrier;
mod descent;
mod filter;
mod newton;
mod program;
mod restoration;

use crate::{Functions, Outcome, Stop};
use barrier::push_inside;
use descent::Descent;
use program::{Program, Shape, Structure, finite, is_thin};

/// The start is moved off each bound by at most this share of the bound or the range.
const MAX_PUSH: f64 = 0.01;
/// A row that no variable moves may miss its range by this share of its value, or of 1.
const CONSTANT_ROW_SLACK: f64 = 1e-9;

/// [`Functions`] that have second derivatives.
pub trait SecondOrder: Functions {
    /// Writes the entries of the Hessian of `Σ weights[k] * function k`, at the `x` of the latest
    /// values.
    fn hessian(&mut self, weights: &[f64], entries: &mut [f64]);
}

/// When an [`InteriorPoint`] method stops, and how it starts.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
#[must_use]
pub struct Settings {
    tolerance: f64,
    iterations: usize,
    barrier: f64,
    wanted: f64,
    max_fill: usize,
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            tolerance: 1e-8,
            iterations: 300,
            barrier: 0.1,
            wanted: f64::INFINITY,
            max_fill: usize::MAX,
        }
    }
}

impl Settings {
    /// The error to reach in the scaled rows and the scaled gradient of the Lagrangian, and in the
    /// duality gap relative to the cost or to 1. The default is 1e-8.
    pub fn tolerance(self, tolerance: f64) -> Self {
        Self { tolerance, ..self }
    }

    /// The most iterations. The default is 300.
    pub fn iterations(self, iterations: usize) -> Self {
        Self { iterations, ..self }
    }

    /// The first weight of the barrier. The default is 0.1; a small one stays near a good start.
    pub fn barrier(self, barrier: f64) -> Self {
        Self { barrier, ..self }
    }

    /// Gives up once it is clearly converging to a value above `wanted`.
    pub fn wanted(self, wanted: f64) -> Self {
        Self { wanted, ..self }
    }

    /// Does not start if the factor would have more entries than this, of some 40 bytes each.
    pub fn max_fill(self, max_fill: usize) -> Self {
        Self { max_fill, ..self }
    }

    fn push(&self) -> f64 {
        self.barrier.min(MAX_PUSH)
    }
}

/// A local minimizer under bounds and constraints `lower ≤ c(x) ≤ upper`, for large sparse problems
/// with second derivatives. It ends strictly inside the bounds of the variables that are not fixed,
/// and may miss a constraint by the tolerance.
///
/// The analysis of the sparse matrix is kept for as long as the same variables are fixed.
#[derive(Clone, Debug)]
pub struct InteriorPoint {
    shape: Shape,
    structure: Structure,
    poll: fn(usize),
    multipliers: Vec<f64>,
    violation: f64,
    iterations: usize,
    operations: usize,
}

impl InteriorPoint {
    /// Storage for functions of which the `k`th depends on `columns[starts[k]..starts[k + 1]]`.
    /// `hessian` has the two variables of each second derivative, from one triangle.
    pub fn new(starts: &[usize], columns: &[usize], hessian: &[(usize, usize)]) -> Self {
        Self {
            shape: Shape {
                starts: starts.to_vec(),
                columns: columns.to_vec(),
                hessian: hessian.to_vec(),
            },
            structure: Structure::default(),
            poll: |_| (),
            multipliers: Vec::new(),
            violation: f64::INFINITY,
            iterations: 0,
            operations: 0,
        }
    }

    /// Calls `hook` often, with the multiplications since the last call. A caller that must stay
    /// responsive can unwind from there.
    #[must_use]
    pub fn polling(self, hook: fn(usize)) -> Self {
        Self { poll: hook, ..self }
    }

    /// About how many multiplications were done since the last call, apart from the functions.
    pub fn take_operations(&mut self) -> usize {
        std::mem::take(&mut self.operations)
    }

    /// The multipliers at the end of the last descent, in the order of the ranges: the objective's
    /// gradient is about `Σ multiplier * gradient` over the variables and the constraints. One is
    /// positive at a lower end, and negative at an upper end.
    pub fn multipliers(&self) -> &[f64] {
        &self.multipliers
    }

    /// By how much a constraint missed its range at the end of the last descent, relative to the
    /// size of its terms or to 1.
    pub fn violation(&self) -> f64 {
        self.violation
    }

    /// How many iterations the last descent took.
    pub fn iterations(&self) -> usize {
        self.iterations
    }

    /// Descends from `x`, which need not be feasible, and leaves the last iterate there, or after a
    /// failure the last that was nearly feasible.
    ///
    /// `ranges` has the `[lower, upper]` of each variable and then of each constraint. Equal ends
    /// fix a variable or make an equality, and two infinite ends switch a constraint off.
    pub fn minimize(
        &mut self,
        x: &mut [f64],
        ranges: &[[f64; 2]],
        settings: Settings,
        f: &mut impl SecondOrder,
    ) -> Outcome {
        let n = x.len();
        assert_eq!(
            ranges.len() + 2,
            n + self.shape.starts.len(),
            "one range for each variable and constraint"
        );
        self.multipliers = vec![0.0; ranges.len()];
        (self.violation, self.iterations) = (f64::INFINITY, 0);
        let refuse = |stop| Outcome { value: f64::INFINITY, evaluations: 0, stop };
        if !ranges.iter().all(|[lower, upper]| lower <= upper) {
            return refuse(Stop::Infeasible);
        } else if !self.structure.adapt(&self.shape, ranges, settings.max_fill) {
            return refuse(Stop::Budget);
        }
        let mut evaluations = 0;
        loop {
            let (value, stop) = self.descend(x, ranges, settings, &mut evaluations, f);
            if let Some(stop) = stop {
                return Outcome { value, evaluations, stop };
            }
        }
    }

    /// Descends with the scales that suit `x`. There is no reason to stop if they have gone stale.
    fn descend(
        &mut self,
        x: &mut [f64],
        ranges: &[[f64; 2]],
        settings: Settings,
        evaluations: &mut usize,
        f: &mut impl SecondOrder,
    ) -> (f64, Option<Stop>) {
        let n = x.len();
        for (x, &range) in x.iter_mut().zip(ranges) {
            *x = if is_thin(range) { range[0] } else { push_inside(*x, range, settings.push()) };
        }
        let program = Program::new(&self.shape, &mut self.structure, x, f);
        let mut descent = Descent::new(program, ranges, settings, self.poll);
        descent.iterations = self.iterations;
        let is_constant =
            |row: &usize| descent.program.structure.unknowns.binary_search(&(n + row)).is_err();
        let fails =
            |row: usize| violation(&self.shape, &descent.program, ranges, row) > CONSTANT_ROW_SLACK;
        let stop = match (0..ranges.len() - n).filter(is_constant).any(fails) {
            true => Some(Stop::Infeasible),
            false => descent.run().err(),
        };

        let Descent { program, multipliers, iterations, operations, .. } = descent;
        let (m, unknowns) = (ranges.len() - n, &program.structure.unknowns);
        self.multipliers.fill(0.0);
        for k in program.structure.variables..unknowns.len() {
            self.multipliers[unknowns[k]] =
                -multipliers[k] * program.scales[k] / program.cost_scale;
        }
        // Each variable takes up what the rows leave of the gradient, so fixed ones get theirs too.
        for function in 0..=m {
            let weight = if function == m { 1.0 } else { -self.multipliers[n + function] };
            for entry in self.shape.starts[function]..self.shape.starts[function + 1] {
                self.multipliers[self.shape.columns[entry]] +=
                    weight * finite(program.partials[entry]);
            }
        }
        self.violation =
            (0..m).map(|row| violation(&self.shape, &program, ranges, row)).fold(0.0, f64::max);
        self.iterations = iterations;
        self.operations +=
            operations + program.structure.ldl.take_operations() + 10 * program.partials.len();
        let value = if program.values[m].is_finite() { program.values[m] } else { f64::INFINITY };
        *evaluations += program.evaluations;
        (value, stop)
    }
}

/// By how much `row` misses its range at the latest point, relative to its terms or to 1.
fn violation<F>(shape: &Shape, program: &Program<F>, ranges: &[[f64; 2]], row: usize) -> f64 {
    let (value, [lower, upper]) = (program.values[row], ranges[program.x.len() + row]);
    let term =
        |entry: usize| (finite(program.partials[entry]) * program.x[shape.columns[entry]]).abs();
    let terms: f64 = (shape.starts[row]..shape.starts[row + 1]).map(term).sum();
    match value.is_finite() {
        true => (lower - value).max(value - upper) / terms.max(1.0),
        false => f64::INFINITY,
    }
}
