//! Proofs that a feasible point exists near a guess, which are the only source of upper bounds.

use super::exact;
use crate::guess::Guesser;
use crate::guess::MAX_DENSE;
use crate::pivots::independent;
use infimum_expr::{Evaluator, Variable};
use infimum_interval::{Interval, Regularity};
use infimum_relax::Constraints;
use infimum_search::Finding;
use infimum_search::Task;
use infimum_search::allowed_near;
use infimum_verify::DMatrix;
use infimum_verify::{Linearization, Operator, Verdict, solve_linear};

/// How far a guess is kept from its bounds, so that a box around it fits inside them.
const BOUND_MARGIN: f64 = 1e-13;
/// A variable this near a bound is put on it. It is less than [`BOUND_MARGIN`].
const ON_BOUND: f64 = 3e-14;
/// A wider enclosure of a root would give a poor upper bound.
const ROOT_WIDTH: f64 = 1e-10;
/// Each side of a trial box gets this share of the longest Newton step, since the errors of all
/// variables mix.
const SHARED_RADIUS: f64 = 1e-3;
/// Gives a trial box an interior even at 0.
const LEAST_RADIUS: f64 = 1e-100;

/// How far inside the constraints to aim, in units of their rounding errors, and whether to
/// leave the bounds too.
const ATTEMPTS: [(f64, bool); 4] = [(2.0, false), (100.0, false), (100.0, true), (0.0, false)];

#[derive(Clone, Debug)]
pub(crate) struct PointProver {
    guesser: Guesser,
    values: Evaluator<Interval>,
    /// The rounding error of each row near the guess.
    noise: Vec<f64>,
    /// The point that last seemed feasible without a proof.
    pub seeming: Vec<f64>,
    work: u64,
}

impl PointProver {
    pub fn new(constraints: &Constraints) -> Self {
        let (guesser, values) = (Guesser::new(constraints), Evaluator::new(&constraints.tape));
        Self {
            guesser,
            values,
            noise: vec![0.0; constraints.rows.len()],
            seeming: Vec::new(),
            work: 0,
        }
    }

    /// The work done since the last call.
    pub fn take_work(&mut self, constraints: &Constraints) -> u64 {
        std::mem::take(&mut self.work) + self.guesser.take_work(constraints)
    }

    /// Looks for a feasible point at `point`, or else near it, and moves `point` there.
    pub fn prove(&mut self, task: &Task, constraints: &Constraints, point: &mut [f64]) -> Finding {
        let variables = task.variables();
        let Some(sides) = allowed_box(variables, point) else { return Finding::Nothing };
        point.iter_mut().zip(&sides).for_each(|(x, side)| *x = side.mid());
        if let Some(value) = self.check(constraints, &sides, &[]) {
            return Finding::Proved(value);
        }
        if point.len() > MAX_DENSE {
            return Finding::Nothing;
        }
        self.measure_noise(constraints, point);
        if let Some(value) = self.certify(variables, constraints, point) {
            return Finding::Proved(value);
        }
        let mut seeming = None;
        for (margin, off_bounds) in [(0.0, false)].into_iter().chain(ATTEMPTS) {
            let mut trial = seeming.clone().unwrap_or_else(|| point.to_vec());
            let rows = constraints.rows.iter().zip(&self.noise);
            let rows = rows.map(|(row, noise)| inset(row.outer, margin * noise));
            let bounds = |(variable, &x): (&Variable, &f64)| match variable.is_integer() {
                true => [x; 2],
                false if off_bounds => inset(variable.outer(), BOUND_MARGIN * x.abs().max(1.0)),
                false => crate::guess::inner_bounds(variable),
            };
            let ranges: Vec<[f64; 2]> =
                variables.iter().zip(&trial).map(bounds).chain(rows).collect();
            if self.guesser.project(&mut trial, &ranges) {
                if seeming.is_none() {
                    seeming = Some(trial.clone());
                    self.measure_noise(constraints, &trial);
                } else if margin == 0.0 {
                    // Where the constraints are degenerate, only an exact point will do.
                    trial.iter_mut().for_each(|x| *x = simplest_near(*x));
                }
                if let Some(value) = self.certify(variables, constraints, &mut trial) {
                    point.copy_from_slice(&trial);
                    return Finding::Proved(value);
                }
            } else if seeming.is_none() {
                break;
            }
        }
        let Some(seeming) = seeming else { return Finding::Nothing };
        self.work += exact::SLOWDOWN * constraints.value_work;
        if let Some((value, rounded)) = exact::prove_near(task, &seeming) {
            point.copy_from_slice(&rounded);
            return Finding::Proved(value);
        }
        let value = self.guesser.cost_at(constraints, &seeming);
        self.seeming = seeming;
        if value.is_finite() { Finding::Doubtful(value) } else { Finding::Nothing }
    }

    fn evaluate(&mut self, constraints: &Constraints, sides: &[Interval], derivatives: bool) {
        self.values.inputs_mut().copy_from_slice(sides);
        let all = constraints.tape.outputs().len();
        self.values.compute(0..if derivatives { all } else { constraints.functions() });
        self.work +=
            3 * if derivatives { constraints.jacobian_work } else { constraints.value_work };
    }

    fn measure_noise(&mut self, constraints: &Constraints, point: &[f64]) {
        let blurred = |&x: &f64| Interval::new(x.next_down(), x.next_up());
        self.evaluate(constraints, &point.iter().map(blurred).collect::<Vec<Interval>>(), false);
        for (row, noise) in self.noise.iter_mut().enumerate() {
            let value = self.values.output(row);
            *noise = if value.is_bounded() { value.width().max(1e-18) } else { 0.0 };
        }
    }

    /// An upper bound of the cost on `sides`, if every function is defined on all of it, and every
    /// row but the `solved` ones holds on all of it.
    fn check(
        &mut self,
        constraints: &Constraints,
        sides: &[Interval],
        solved: &[usize],
    ) -> Option<f64> {
        self.evaluate(constraints, sides, false);
        let holds = |index: usize| {
            self.values.output(index).is_subset(constraints.rows[index].inner)
                || solved.contains(&index)
        };
        let defined =
            self.values.regularity(constraints.functions()).lane(0) >= Regularity::Defined;
        let nonempty =
            || self.values.outputs().take(constraints.functions()).all(|x| !x.is_empty());
        (defined && nonempty() && (0..constraints.cost()).all(holds))
            .then(|| self.values.output(constraints.cost()).hi())
    }

    /// Proves `point` feasible, or a tiny box around it to hold a feasible point.
    ///
    /// As in Kearfott (1998), as many variables as there are independent equalities are solved
    /// for, and the others stay fixed. The rows that were not solved must hold on the whole box.
    fn certify(
        &mut self,
        variables: &[Variable],
        constraints: &Constraints,
        point: &mut [f64],
    ) -> Option<f64> {
        let mut sides = allowed_box(variables, point)?;
        let is_thin = |&index: &usize| {
            let row = &constraints.rows[index];
            row.is_range
                && row.outer.width()
                    <= 8.0 * self.noise[index] + 4.0 * f64::EPSILON * row.outer.mag()
        };
        let equalities: Vec<usize> = (0..constraints.cost()).filter(is_thin).collect();
        // A variable next to a bound has no room to be solved for, and is put on the bound.
        let mut free: Vec<usize> = Vec::new();
        for (index, variable) in variables.iter().enumerate() {
            let (inner, x) = (variable.inner(), point[index]);
            let is_near =
                |end: &f64| (end - x).abs() < ON_BOUND * x.abs().max(inner.width().min(1.0));
            match [inner.lo(), inner.hi()].into_iter().find(is_near) {
                _ if variable.is_integer() || inner.is_empty() || equalities.is_empty() => {}
                Some(end) => sides[index] = Interval::point(end),
                None => free.push(index),
            }
        }
        point.iter_mut().zip(&sides).for_each(|(x, side)| *x = side.mid());
        let direct = self.check(constraints, &sides, &[]);
        if direct.is_some() || free.is_empty() {
            return direct;
        }
        self.evaluate(constraints, &sides, true);
        let (rows, columns) = independent(&self.jacobian(constraints, &equalities, &free));
        let rows: Vec<usize> = rows.into_iter().map(|row| equalities[row]).collect();
        let columns: Vec<usize> = columns.into_iter().map(|column| free[column]).collect();
        self.work += (200 + equalities.len() * free.len() * (4 + rows.len()) / 4) as u64;
        let root = self.enclose_root(constraints, &sides, &rows, &columns)?;
        for (&variable, &side) in columns.iter().zip(&root) {
            sides[variable] = side;
            let is_tiny = side.width() <= ROOT_WIDTH * side.mag().max(1.0);
            (is_tiny && side.is_subset(variables[variable].inner())).then_some(())?;
        }
        let value = self.check(constraints, &sides, &rows)?;
        columns.iter().for_each(|&variable| point[variable] = sides[variable].mid());
        Some(value)
    }

    /// Sides for `columns` in which the `rows` take their lower bounds, whatever the other
    /// variables are in `sides`. The latest evaluation must be on `sides`.
    fn enclose_root(
        &mut self,
        constraints: &Constraints,
        sides: &[Interval],
        rows: &[usize],
        columns: &[usize],
    ) -> Option<Vec<Interval>> {
        let smooth_outputs = rows.iter().max()? + 1;
        let residual = |&row: &usize| Some(*self.values.output(row) - constraints.rows[row].lower?);
        let residuals: Vec<Interval> = rows.iter().map(residual).collect::<Option<_>>()?;
        let centre: Vec<Interval> = columns.iter().map(|&variable| sides[variable]).collect();
        let step = solve_linear(&self.jacobian(constraints, rows, columns), &residuals)?;
        self.work += (200 + rows.len().pow(2) * (30 + rows.len())) as u64;
        let longest = step.iter().fold(0.0, |longest: f64, step| longest.max(step.mag()));
        let around = |(x, step): (&Interval, &Interval)| {
            let radius = 8.0 * step.mag()
                + SHARED_RADIUS * longest
                + 8.0 * f64::EPSILON * x.mag()
                + LEAST_RADIUS;
            *x + Interval::new(-radius, radius)
        };
        let region: Vec<Interval> = centre.iter().zip(&step).map(around).collect();
        let mut wider = sides.to_vec();
        columns.iter().zip(&region).for_each(|(&variable, &side)| wider[variable] = side);
        self.evaluate(constraints, &wider, true);
        (self.values.regularity(smooth_outputs).lane(0) == Regularity::Smooth).then_some(())?;
        let jacobian = self.jacobian(constraints, rows, columns);
        match Linearization::with_jacobian(centre, residuals, jacobian)
            .apply(Operator::Krawczyk, &region)
        {
            Verdict::Unique(root) => Some(root),
            _ => None,
        }
    }

    fn jacobian(
        &self,
        constraints: &Constraints,
        rows: &[usize],
        columns: &[usize],
    ) -> DMatrix<Interval> {
        constraints.submatrix(rows, columns, |output| *self.values.output(output))
    }
}

/// Narrow sides near `point`, each proved to hold an allowed value of its variable.
fn allowed_box(variables: &[Variable], point: &[f64]) -> Option<Vec<Interval>> {
    let side = |(variable, &x): (&Variable, &f64)| {
        if !variable.is_integer() {
            return Some(allowed_near(variable, x));
        }
        let inner = variable.inner();
        let whole =
            x.round().max(inner.lo().ceil().max(f64::MIN)).min(inner.hi().floor().min(f64::MAX));
        inner.contains(whole).then(|| Interval::point(whole + 0.0))
    };
    variables.iter().zip(point).map(side).collect()
}

/// The ends of `range` moved inward by `margin`, or its middle if it is too narrow for that.
fn inset(range: Interval, margin: f64) -> [f64; 2] {
    let (lower, upper) = (range.lo() + margin, range.hi() - margin);
    if lower <= upper { [lower, upper] } else { [range.mid(); 2] }
}

/// A number with few binary digits that is very near `x`, or else `x`.
fn simplest_near(x: f64) -> f64 {
    let simple = (x * 1024.0).round() / 1024.0;
    if (simple - x).abs() <= 1e-7 * x.abs().max(1.0) { simple + 0.0 } else { x }
}
