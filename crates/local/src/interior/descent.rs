//! One run of the method: its start, its outer loop, and when it ends.

use super::barrier::{Barrier, push_inside};
use super::filter::Filter;
use super::newton::Newton;
use super::program::{Point, Program, is_thin};
use super::{SecondOrder, Settings};
use crate::Stop;
use crate::vector::max_norm;

/// A barrier problem is solved when its error is this many times the weight.
const SOLVED: f64 = 10.0;
/// The weight then shrinks to this share, or to its power 1.5.
const SHRINK: f64 = 0.2;
/// An error is relative to its terms once they are larger than this.
const LARGE_TERMS: f64 = 100.0;
/// Rounding leaves about this much of each term of a row.
const ROUNDING: f64 = 4.0 * f64::EPSILON;
/// So many steps in a row that are shorter than this share call for restoring feasibility.
const SHORT_STEP: f64 = 0.02;
const SHORT_STEPS: usize = 8;
/// So many feasible steps in a row that gain less than this share of the weight or the gap end a barrier
/// problem, whose multipliers may not exist.
const IDLE_GAIN: f64 = 0.01;
const IDLE_STEPS: usize = 4;
/// This many times the weight on the rows' diagonal bounds the multipliers where there is no interior.
const SOFTNESS: f64 = 1e-9;
/// Inequalities are widened by this many times the weight, and in the end by at most that share of
/// the tolerance. With less, sets without interior take ten times the iterations.
const WIDENING: f64 = 0.03;
/// It ends after this many failed line searches.
const MAX_FAILURES: usize = 6;
/// Variables this large are running off.
const DIVERGED: f64 = 1e30;
/// A point this nearly feasible gains nothing from restoring.
const NEARLY_FEASIBLE: f64 = 1e-9;
/// A run that fails at a violation above the first goes back to the last point below the second.
const LOST: f64 = 1e-6;
const FALLBACK: f64 = 1e-8;
/// The cost is hopeless if this many times the barrier's gap would not reach the wanted value.
const HOPELESS_GAPS: f64 = 10.0;

pub(super) struct Descent<'a, F> {
    pub program: Program<'a, F>,
    pub barrier: Barrier,
    pub newton: Newton,
    pub filter: Filter,
    pub point: Point,
    /// Those of the rows, in the Lagrangian `cost + Σ multiplier * residual`; 0 for variables.
    pub multipliers: Vec<f64>,
    /// The violation that rounding alone may cause.
    pub noise: f64,
    pub iterations: usize,
    pub operations: usize,
    pub poll: fn(usize),
    settings: Settings,
}

impl<'a, F: SecondOrder> Descent<'a, F> {
    /// Starts at the program's latest point, which is inside the bounds.
    pub fn new(
        program: Program<'a, F>,
        ranges: &[[f64; 2]],
        settings: Settings,
        poll: fn(usize),
    ) -> Self {
        let mut barrier = Barrier { bounds: Vec::new(), weight: settings.barrier };
        let mut point = Point::default();
        for (k, &index) in program.structure.unknowns.iter().enumerate() {
            let range = ranges[index].map(|end| end * program.scales[k]);
            let is_equality = k >= program.structure.variables && is_thin(ranges[index]);
            point.unknowns.push(match program.x.get(index) {
                Some(&x) => x,
                None if is_equality => range[0],
                None => push_inside(program.row(k), range, settings.push()),
            });
            if !is_equality {
                barrier.add(k, range);
            }
        }
        barrier.restart(&point.unknowns);
        Self {
            multipliers: vec![0.0; point.unknowns.len()],
            newton: Newton::default(),
            filter: Filter::new(0.0),
            noise: 0.0,
            iterations: 0,
            operations: 0,
            program,
            barrier,
            point,
            poll,
            settings,
        }
    }

    /// Iterates until there is a reason to stop, or else until the functions need new scales. The
    /// program's latest point is then the current.
    pub fn run(&mut self) -> Result<(), Stop> {
        let mut fallback = None;
        match (self.iterate(&mut fallback), fallback) {
            (Err(stop @ (Stop::Stalled | Stop::Budget | Stop::Infeasible)), Some(earlier))
                if self.errors().0 > LOST =>
            {
                (self.point, self.multipliers) = earlier;
                self.return_to_point();
                Err(if stop == Stop::Budget { stop } else { Stop::Stalled })
            }
            (end, _) => end,
        }
    }

    /// Leaves the latest nearly feasible point and its multipliers in `fallback`.
    fn iterate(&mut self, fallback: &mut Option<(Point, Vec<f64>)>) -> Result<(), Stop> {
        if !self.program.evaluate(&mut self.point) {
            return Err(Stop::Undefined);
        }
        self.program.linearize();
        self.widen(WIDENING * self.barrier.weight);
        self.filter = Filter::new(self.point.violation);
        let (mut failures, mut short_steps, mut idle_steps, mut is_stuck) = (0, 0, 0, false);
        let (first_cost, mut is_first) = (self.point.cost, true);
        while !self.program.has_stale_scale() {
            let (mut primal, mut dual) = self.errors();
            let Settings { tolerance, wanted, .. } = self.settings;
            let (scale, bounds) = (self.program.cost_scale, self.barrier.bounds.len() as f64);
            let least = tolerance * self.point.cost.abs().max(scale) / bounds.max(SOLVED);
            loop {
                let weight = self.barrier.weight;
                let is_last = weight <= 2.0 * least;
                let allowed = if is_last { tolerance } else { tolerance.max(SOLVED * weight) };
                let is_solved = primal.max(dual) <= allowed
                    && self.barrier.off_center(&self.point.unknowns) <= SOLVED * weight.max(least);
                if !is_solved && !std::mem::take(&mut is_stuck) {
                    break;
                } else if is_last {
                    let is_near = primal <= tolerance && dual <= tolerance.sqrt();
                    return Err(if is_near { Stop::Converged } else { Stop::Stalled });
                } else if weight < self.settings.barrier * SHRINK * SHRINK
                    && self.point.cost - HOPELESS_GAPS * (bounds + SOLVED) * weight > wanted * scale
                {
                    return Err(Stop::Hopeless);
                }
                self.barrier.weight = (weight * SHRINK.min(weight.sqrt())).max(least);
                self.filter.pairs.clear();
                (idle_steps, is_first) = (0, false);
                self.widen(WIDENING * self.barrier.weight * tolerance / least.max(tolerance));
                (primal, dual) = self.errors();
            }
            // A barrier that is weak beside the cost lets the steps run into one bound after another.
            let rise = self.point.cost - first_cost;
            let change = if primal <= NEARLY_FEASIBLE { rise.abs() } else { rise };
            let fitting = self.settings.barrier * change / bounds.max(1.0);
            if is_first && fitting > SOLVED * self.barrier.weight {
                self.barrier.weight = fitting;
                self.filter.pairs.clear();
            }
            if primal <= FALLBACK {
                *fallback = Some((self.point.clone(), self.multipliers.clone()));
            }
            self.count_iteration()?;
            let (before, softness) = (self.point.cost, SOFTNESS * self.barrier.weight);
            let length = self.factor(1.0, softness, 0.0).then(|| self.search()).flatten();
            let is_idle = (self.point.cost - before).abs()
                <= IDLE_GAIN * self.barrier.weight.max(least * bounds)
                && primal <= (tolerance / IDLE_GAIN).max(IDLE_GAIN * self.barrier.weight);
            idle_steps = if is_idle { idle_steps + 1 } else { 0 };
            is_stuck = idle_steps >= IDLE_STEPS;

            short_steps =
                if length.is_some_and(|length| length < SHORT_STEP) { short_steps + 1 } else { 0 };
            if length.is_none() || short_steps >= SHORT_STEPS {
                self.return_to_point();
                (failures, short_steps) = (failures + 1, 0);
                if failures > MAX_FAILURES {
                    return Err(Stop::Stalled);
                } else if primal > NEARLY_FEASIBLE {
                    self.restore()?;
                } else {
                    is_stuck = true;
                }
            }
        }
        Ok(())
    }

    /// Gives the inequalities an interior, which a pair that makes an equality lacks.
    fn widen(&mut self, room: f64) {
        let Self { barrier, point, program, .. } = self;
        let first = program.structure.variables;
        barrier.widen(first, room, &mut point.unknowns);
        (first..point.unknowns.len())
            .for_each(|k| point.residuals[k] = program.row(k) - point.unknowns[k]);
        point.violation = point.residuals.iter().map(|r| r.abs()).sum();
    }

    pub fn count_iteration(&mut self) -> Result<(), Stop> {
        let operations = 60 * self.multipliers.len() + 8 * self.program.matrix.len();
        self.operations += operations;
        (self.poll)(operations);
        self.iterations += 1;
        match max_norm(&self.point.unknowns[..self.program.structure.variables]) {
            _ if self.iterations > self.settings.iterations => Err(Stop::Budget),
            size if size > DIVERGED => Err(Stop::Stalled),
            _ => Ok(()),
        }
    }

    /// Evaluates at the current point again, after trials elsewhere.
    pub fn return_to_point(&mut self) {
        self.program.evaluate(&mut self.point);
        self.program.linearize();
    }

    /// The greatest residual of a row, and of the Lagrangian's gradient. Also measures the noise.
    fn errors(&mut self) -> (f64, f64) {
        let Self { program, point, multipliers, barrier, .. } = &*self;
        let n = program.structure.variables;
        let mut pulls: Vec<f64> =
            program.gradient.iter().zip(multipliers).map(|(g, y)| g - y).collect();
        let mut forces: Vec<f64> = pulls.iter().map(|pull| pull.abs()).collect();
        let mut terms = vec![0.0; pulls.len()];
        for (entry, value) in program.jacobian() {
            pulls[entry.column] += value * multipliers[entry.row];
            forces[entry.column] += (value * multipliers[entry.row]).abs();
            terms[entry.row] += (value * point.unknowns[entry.column]).abs();
        }
        let mut moves: Vec<bool> = (0..pulls.len()).map(|k| k < n).collect();
        for bound in &barrier.bounds {
            pulls[bound.unknown] -=
                bound.sign * (bound.multiplier - bound.damping * barrier.weight);
            moves[bound.unknown] = true;
        }
        let relative = |error: f64, size: f64| error.abs() / (size / LARGE_TERMS).max(1.0);
        let (mut primal, mut dual, mut noise) = (0.0, 0.0, 0.0);
        for k in 0..pulls.len() {
            primal = relative(point.residuals[k], terms[k]).max(primal);
            dual = if moves[k] { relative(pulls[k], forces[k]).max(dual) } else { dual };
            noise += if k < n { 0.0 } else { ROUNDING * (terms[k] + point.unknowns[k].abs()) };
        }
        self.noise = noise;
        (primal, dual)
    }
}
