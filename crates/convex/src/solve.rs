//! One local solve of a convex program, and what can be proved from its end.

use crate::curvature::{Curvature, dense, diagonal_below, inverse, lies_above};
use crate::epigraph::Epigraph;
use crate::program::{Program, is_fixed};
use crate::stationary::{self, Isolated};
use crate::tangents::Tangents;
use crate::{probes, start, sublevel};
use infimum_expr::Evaluator;
use infimum_interval::{Interval, Regularity};
use infimum_local::{Settings, Stop};
use infimum_relax::LocalSolver;
use infimum_search::Context;

/// The first tolerance leaves a narrow box. If that gives no bound, the second leaves multipliers
/// that stand further above the rounding errors.
const TOLERANCES: [f64; 2] = [1e-11, 1e-8];
/// A convex problem seldom takes half as many.
const MAX_ITERATIONS: usize = 150;
/// A proved point that is this near the local solver's, in relative cost, counts as that point.
const SAME_COST: f64 = 1e-6;
/// Without one, the level is this far above the local solver's cost, for a point proved later.
const HEADROOM: f64 = 1e-9;
/// A point that is this far from every kink, relative to its size or to 1, is on none.
const CLEARANCE: f64 = 1e-7;

/// What is proved about the whole problem.
#[derive(Clone, Debug)]
pub(crate) struct Certificate {
    /// No feasible point has a lower cost.
    pub lower: f64,
    /// Holds every minimizer, if some feasible point has a cost of at most `level`.
    pub sides: Vec<Interval>,
    pub level: f64,
    /// Whether the problem then has exactly one local minimizer.
    pub is_unique: bool,
}

/// Solves `program` within about `memory` bytes, and offers the point to `context`.
pub(crate) fn solve(
    program: &mut Program,
    memory: usize,
    context: &mut Context,
) -> Option<Certificate> {
    let mut solver = LocalSolver::new(&program.constraints, memory / 2)?;
    let feasible = program.propagate(f64::INFINITY)?;
    let (ranges, mut point) =
        (start::ranges(program, &feasible), start::point(program, &feasible, context));
    let mut curvature: Option<Curvature> = None;
    let mut best: Option<Certificate> = None;
    for tolerance in TOLERANCES {
        let settings = Settings::default().tolerance(tolerance).iterations(MAX_ITERATIONS);
        let outcome = solver.minimize(&mut point, &ranges, settings);
        context.spend(solver.take_work());
        context.counts().local_searches += 1;
        if !outcome.value.is_finite() || outcome.stop == Stop::Infeasible {
            break;
        }
        let own = &point[..context.task().dimension()];
        if !program.kinks.is_empty()
            && let Some(certificate) = isolated_between_kinks(own, memory / 2, context)
        {
            return Some(certificate);
        }
        let multipliers: Vec<f64> =
            solver.method().multipliers()[point.len()..].iter().map(|y| -y).collect();
        curvature = curvature.or_else(|| Curvature::new(program, memory / 2));
        let found = certify(program, curvature.as_mut(), &point, &multipliers, context);
        best = best.into_iter().chain(found).max_by(|a, b| a.lower.total_cmp(&b.lower));
        if outcome.stop == Stop::Budget
            || best.as_ref().is_some_and(|best| is_near(best.lower, outcome.value))
        {
            break;
        }
    }
    best
}

fn is_near(low: f64, high: f64) -> bool {
    high - low <= SAME_COST * low.abs().min(high.abs()).max(1.0)
}

/// Proves what it can from any `point` and any `multipliers`.
pub(crate) fn certify(
    program: &mut Program,
    mut curvature: Option<&mut Curvature>,
    point: &[f64],
    multipliers: &[f64],
    context: &mut Context,
) -> Option<Certificate> {
    let n = context.task().dimension();
    if program.ranges.is_empty()
        && let Some(curvature) = curvature.as_deref_mut()
        && let Some(certificate) = isolated(program, curvature, point, context)
    {
        return Some(certificate);
    }
    context.try_point(&point[..n]);
    let tangents = Tangents::new(program, point, multipliers)?;
    let cost = tangents.cost.hi();
    let level = match is_near(cost, context.best()) {
        true => cost.max(context.best()),
        false => cost + HEADROOM * cost.abs().max(1.0),
    };
    let mut sides: Vec<Interval> = point.iter().map(|&x| Interval::point(x)).collect();
    sides
        .iter_mut()
        .zip(program.propagate(level).unwrap_or_default())
        .for_each(|(own, side)| *own = own.hull(side));
    let mut is_unique = false;
    if let Some(curvature) = curvature {
        sides = sublevel::enclose(program, curvature, &tangents, &sides, level).unwrap_or(sides);
        if !is_near(tangents.bound(&sides), cost) {
            sides = probes::enclose(program, curvature, &tangents, &sides, level).unwrap_or(sides);
        }
        is_unique = is_strictly_convex(program, curvature, &sides);
    }
    if let Some(gap) = tangents.gap(&sides, level) {
        sides = tangents.tighten(&sides, gap, &sides);
    }
    // The box holds the point, so this is below the level, which bounds the points outside.
    let lower = tangents.bound(&sides);
    sides.truncate(n);
    Some(Certificate { lower, sides, level, is_unique })
}

/// The only minimizer of a program that has only bounds, if it is smooth and strictly convex there.
fn isolated(
    program: &mut Program,
    curvature: &mut Curvature,
    point: &[f64],
    context: &mut Context,
) -> Option<Certificate> {
    let mut point = point.to_vec();
    let free = stationary::polish(program, curvature, &mut point)?;
    let Isolated { sides, lower } = stationary::isolate(program, curvature, &point, &free)?;
    context.try_point(&point);
    Some(Certificate { lower, sides, level: f64::INFINITY, is_unique: true })
}

/// The same for a task with only bounds whose cost has kinks, if `point` is clear of them all.
fn isolated_between_kinks(
    point: &[f64],
    memory: usize,
    context: &mut Context,
) -> Option<Certificate> {
    let task = context.task();
    task.problem().constraints().is_empty().then_some(())?;
    let mut values: Evaluator<Interval> = Evaluator::new(task.value());
    let around = |&x: &f64| Interval::new(-CLEARANCE, CLEARANCE) * x.abs().max(1.0) + x;
    values.run(&point.iter().map(around).collect::<Vec<Interval>>());
    (values.regularity(1).lane(0) == Regularity::Smooth).then_some(())?;
    let mut program = Program::new(Epigraph::plain(task)?, context.work(), context)?;
    let found = Curvature::new(&mut program, memory)
        .and_then(|mut curvature| isolated(&mut program, &mut curvature, point, context));
    context.spend(program.work);
    found
}

/// Whether a box that holds a feasible point and every lower one holds exactly one minimizer.
///
/// Conditions: the program is exact, so that its feasible set is the problem's and is convex; the
/// box is bounded and the functions are smooth around it, so that a minimizer exists; and the
/// cost's Hessian is positive definite there, in each variable that can move.
fn is_strictly_convex(
    program: &mut Program,
    curvature: &mut Curvature,
    sides: &[Interval],
) -> bool {
    let moves = |&i: &usize| !is_fixed(&program.variables[i]);
    let (free, is_curved): (Vec<usize>, _) =
        ((0..sides.len()).filter(moves).collect(), curvature.curved());
    let mut weights = vec![0.0; program.constraints.functions()];
    weights[program.constraints.cost()] = 1.0;
    let mut prove = || {
        (program.is_exact && curvature.fits(free.len())).then_some(())?;
        free.iter().all(|&i| is_curved[i] && sides[i].is_bounded()).then_some(())?;
        let matrix = dense(&curvature.on(program, sides, &weights)?, &free);
        let diagonal = diagonal_below(&inverse(matrix.map(Interval::mid), &mut program.work)?)?;
        Some(lies_above(matrix, &diagonal, &mut program.work))
    };
    prove() == Some(true)
}
