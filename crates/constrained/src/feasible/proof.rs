//! The order in which proofs of feasibility are tried. They are the only source of upper bounds.

use super::active::Aim;
use super::certificate::certify;
use super::enclosures::Enclosures;
use crate::guess::{Guesser, inner_bounds};
use infimum_exact::{SLOWDOWN, at_simple_point};
use infimum_expr::Variable;
use infimum_interval::Interval;
use infimum_relax::Constraints;
use infimum_search::{Finding, Prover, Task, allowed_near};
use std::sync::Arc;

/// With more variables, a dense projection costs more than a sparse descent.
const MAX_PROJECTED: usize = 60;
/// How far a projection keeps from the bounds, so that a box around it fits inside them.
const BOUND_MARGIN: f64 = 1e-13;
/// A variable this near a bound is put on it. It is less than [`BOUND_MARGIN`].
const ON_BOUND: f64 = 3e-14;
/// How far a coordinate may move to a simple value. A guess is far less accurate where a constraint
/// has no gradient.
const REACHES: [f64; 2] = [1e-12, 1e-7];

/// Aims inside the inequalities, which need no exact arithmetic and keep the point itself feasible.
const INSIDE: [Aim; 3] = [inside(2.0), inside(20.0), inside(500.0)];
/// Aims exactly at what is tight: within rounding, and then within a local solver's accuracy.
const EXACTLY: [Aim; 6] = [
    exactly(ON_BOUND),
    exactly(ON_BOUND),
    exactly(1e-12),
    exactly(1e-10),
    exactly(1e-8),
    exactly(1e-7),
];
/// How far inside the rows to project, in rounding errors, and whether to leave the bounds too.
const PROJECTIONS: [(f64, bool); 3] = [(0.0, false), (100.0, false), (100.0, true)];

const fn inside(margin: f64) -> Aim {
    Aim { reach: ON_BOUND, margin }
}

const fn exactly(reach: f64) -> Aim {
    Aim { reach, margin: 0.0 }
}

#[derive(Clone, Debug)]
pub(super) struct PointProver {
    guesser: Guesser,
    values: Enclosures,
}

impl Prover for PointProver {
    fn prove(&mut self, task: &Task, point: &mut [f64]) -> (Finding, u64) {
        let finding = self.search(task, point);
        (finding, std::mem::take(&mut self.values.work) + self.guesser.take_work())
    }
}

impl PointProver {
    pub fn new(constraints: &Arc<Constraints>) -> Self {
        Self { guesser: Guesser::new(constraints), values: Enclosures::new(constraints) }
    }

    /// Looks for a feasible point at `point`, or else near it, and moves `point` there.
    fn search(&mut self, task: &Task, point: &mut [f64]) -> Finding {
        let Some(sides) = allowed_box(task.variables(), point) else { return Finding::Nothing };
        point.iter_mut().zip(&sides).for_each(|(x, side)| *x = side.mid());
        self.values.evaluate(&sides);
        if let Some(cost) = self.values.feasible_cost() {
            return Finding::Proved(cost);
        }
        let mut finding = certify(&mut self.values, task, point, &INSIDE);
        if let Finding::Proved(_) = finding {
            return finding;
        }
        for (margin, off_bounds) in PROJECTIONS.into_iter().filter(|_| sides.len() <= MAX_PROJECTED)
        {
            let mut trial = point.to_vec();
            let ranges = self.ranges(task, point, margin, off_bounds);
            if self.guesser.project(&mut trial, &ranges) {
                if margin == 0.0 {
                    point.copy_from_slice(&trial);
                    finding = self.guesser.cost_at(point).map_or(finding, Finding::Doubtful);
                }
                if let Finding::Proved(cost) =
                    certify(&mut self.values, task, &mut trial, &INSIDE[..1])
                {
                    point.copy_from_slice(&trial);
                    return Finding::Proved(cost);
                }
            } else if finding == Finding::Nothing {
                break;
            }
        }
        match certify(&mut self.values, task, point, &EXACTLY) {
            Finding::Nothing if finding == Finding::Nothing => return finding,
            Finding::Nothing => {}
            Finding::Proved(cost) => return Finding::Proved(cost),
            doubtful => finding = doubtful,
        }
        self.values.work += SLOWDOWN * self.values.constraints.value_work;
        let near = |reach: f64| at_simple_point(task, point, reach);
        let Some(witness) = REACHES.into_iter().find_map(near) else { return finding };
        point.copy_from_slice(&witness.point);
        Finding::Proved(witness.cost)
    }

    /// The ranges to project into, with the integers as in `point`.
    fn ranges(
        &mut self,
        task: &Task,
        point: &[f64],
        margin: f64,
        off_bounds: bool,
    ) -> Vec<[f64; 2]> {
        if margin > 0.0 {
            self.values
                .evaluate(&point.iter().map(|&x| Interval::point(x)).collect::<Vec<Interval>>());
            self.values.differentiate();
        }
        let noise = |row: usize| if margin > 0.0 { self.values.sensitivity(row).0 } else { 0.0 };
        let rows = self.values.constraints.rows.iter().enumerate();
        let bounds = |(variable, &x): (&Variable, &f64)| match variable.is_integer() {
            true => [x; 2],
            false if off_bounds => inset(variable.outer(), BOUND_MARGIN * x.abs().max(1.0)),
            false => inner_bounds(variable),
        };
        let rows = rows.map(|(index, row)| inset(row.outer, margin * noise(index)));
        task.variables().iter().zip(point).map(bounds).chain(rows).collect()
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
