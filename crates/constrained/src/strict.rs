//! Dropping the boxes in which only points that a strict inequality excludes are left.

use crate::presolve::Sign;
use crate::workspace::Workspace;
use infimum_exact::{SLOWDOWN, fraction_near};
use infimum_expr::{Evaluator, Graph, NodeId, Problem};
use infimum_interval::{Enclosure, Interval, Regularity, lanes_of};
use infimum_search::{Boxes, Context, Reason};
use infimum_verify::{DMatrix, System, solve_linear};

/// An exact point is only sought in a side this narrow for its size.
const NARROW: f64 = 1e-4;
/// How many choices of constraints are tried at one point, and in how many variables at most.
const MAX_BASES: usize = 32;
const MAX_VARIABLES: usize = 40;

/// Drops the boxes on all of which a strict inequality fails. It has no conditions.
pub(crate) fn drop_violated(boxes: &mut Boxes, workspace: &mut Workspace, _: &mut Context) {
    let Workspace { constraints, jacobian, .. } = &*workspace;
    if jacobian.reaches_strict == 0 {
        return;
    }
    for (row, value) in constraints.rows.iter().zip(jacobian.values.outputs()) {
        let [lower, upper] = row.strict;
        let low = lower.map_or(0, |lower| value.at_most(lower.lo()));
        let high = upper.map_or(0, |upper| value.at_least(upper.hi()));
        boxes.discard(low | high, Reason::Infeasible);
    }
}

/// Drops the narrow boxes around an excluded point, as 0 is by `x > 0` and `x² = x`.
///
/// Some variables are given exact values, at which a strict `g < 0` has `g ≥ 0`. A feasible point
/// must then lie in a direction `d` with `∇g·d < 0`, and with `∇h·d ≤ 0` or `= 0` for each other
/// constraint or bound `h` that is tight there. Multipliers of the right signs that give `-∇g`
/// from the `∇h` prove that there is no such direction (Motzkin's theorem of the alternative).
///
/// Conditions: tightness is exact, and the gradients are enclosed on the hull of the box and the
/// point, where the constraints are Lipschitz.
pub(crate) fn drop_isolated(boxes: &mut Boxes, workspace: &mut Workspace, context: &mut Context) {
    let Workspace { constraints, jacobian, .. } = &*workspace;
    for lane in lanes_of(boxes.alive() & jacobian.reaches_strict & !context.within_tolerance(boxes))
    {
        let (sides, problem) = (boxes.lane(lane), context.task().problem());
        let is_narrow = |&i: &usize| sides[i].width() <= NARROW * sides[i].mig().max(1.0);
        let narrow: Vec<usize> = (0..sides.len()).filter(is_narrow).collect();
        let mut attempts = 0;
        let mut strict = problem.constraints().iter().enumerate().filter(|(_, one)| one.strict);
        let is_excluded = !narrow.is_empty()
            && strict.any(|(index, constraint)| {
                let own = problem.graph().variables_of(&[constraint.body]);
                own.iter().all(is_narrow)
                    && [&own, &narrow].into_iter().any(|pinned| {
                        attempts += 1;
                        Pinned::new(problem, &sides, pinned)
                            .and_then(|point| point.excludes(problem, index))
                            .is_some()
                    })
            });
        context.spend(constraints.value_work * (1 + attempts * SLOWDOWN / 8));
        boxes.discard(u8::from(is_excluded) << lane, Reason::Infeasible);
    }
}

/// Exact values for some variables.
struct Pinned {
    graph: Graph,
    /// The value of each variable, or the variable itself if it is not pinned.
    values: Vec<NodeId>,
    /// The hull of the box and the values.
    region: Vec<Interval>,
    /// The pinned variables that can differ from their values in the box.
    moving: Vec<usize>,
    /// The position in `moving` of each variable on a bound, and the slope of that constraint.
    faces: Vec<(usize, f64)>,
}

impl Pinned {
    /// Puts each of `variables` on a bound or a simple fraction in or next to its side.
    fn new(problem: &Problem, sides: &[Interval], variables: &[usize]) -> Option<Self> {
        let mut graph = Graph::new();
        let mut values: Vec<NodeId> = (0..sides.len()).map(|i| graph.variable(i)).collect();
        let (mut region, mut moving, mut faces) = (sides.to_vec(), Vec::new(), Vec::new());
        for &i in variables {
            let side = sides[i];
            if side.is_point() {
                values[i] = graph.float(side.lo());
                continue;
            }
            let bounds = problem.variables()[i].bound_nodes();
            let touches = |&bound: &NodeId| {
                problem.graph().fixed_value(bound).is_some_and(|x| x.overlaps(side))
            };
            let face = bounds.into_iter().flatten().find(touches);
            values[i] = match face {
                Some(face) => graph.import(problem.graph(), &[face], Graph::variable)[0],
                None => graph.rational(fraction_near(side.mid(), side.width())?),
            };
            let tight = bounds
                .into_iter()
                .zip([-1.0, 1.0])
                .filter(|&(bound, _)| face.is_some() && bound == face);
            faces.extend(tight.map(|(_, slope)| (moving.len(), slope)));
            region[i] = side.hull(graph.fixed_value(values[i])?);
            moving.push(i);
        }
        (moving.len() <= MAX_VARIABLES).then_some(Self { graph, values, region, moving, faces })
    }

    /// `Some` proves that no point of the box meets the constraint `strict` and all the others.
    fn excludes(mut self, problem: &Problem, strict: usize) -> Option<()> {
        let (constraints, graph) = (problem.constraints(), &mut self.graph);
        let bodies: Vec<NodeId> = constraints.iter().map(|constraint| constraint.body).collect();
        let pinned = graph.import(problem.graph(), &bodies, |_, i| self.values[i]);
        let is_equality = |k: usize| Sign::of(&constraints[k]) == Sign::Zero;
        let is_tight = |&k: &usize| {
            let value = graph.fixed_value(pinned[k]).filter(|_| graph.is_total(pinned[k]));
            value.is_some_and(|value| value.lo() >= 0.0 && (!is_equality(k) || value.hi() == 0.0))
        };
        is_tight(&strict).then_some(())?;
        if self.moving.is_empty() {
            return Some(());
        }
        let mut tight: Vec<usize> = (0..bodies.len()).filter(is_tight).collect();
        tight.sort_by_key(|&k| (k != strict, !is_equality(k)));
        let equalities = tight.iter().filter(|&&k| is_equality(k)).count();
        let normals = self
            .normals(problem.graph(), &tight.iter().map(|&k| bodies[k]).collect::<Vec<NodeId>>())?;
        let ((target, others), size) = (normals.split_first()?, self.moving.len());
        subsets(others.len(), size).take(MAX_BASES).find_map(|basis| {
            let matrix = DMatrix::from_fn(size, size, |row, column| others[basis[column]][row]);
            let weights = solve_linear(&matrix, target)?;
            basis
                .iter()
                .zip(weights)
                .all(|(&k, weight)| k < equalities || weight.hi() <= 0.0)
                .then_some(())
        })
    }

    /// The gradients in the moving variables of `bodies`, and then of the tight bounds.
    fn normals(&mut self, source: &Graph, bodies: &[NodeId]) -> Option<Vec<Vec<Interval>>> {
        let copies = self.graph.import(source, bodies, Graph::variable);
        let system = System::new(&mut self.graph, self.region.len(), &copies);
        let mut values: Evaluator<Interval> = Evaluator::new(system.tape());
        values.run(&self.region);
        (values.regularity(bodies.len()).lane(0) >= Regularity::Lipschitz).then_some(())?;
        let mut normals =
            vec![vec![Interval::ZERO; self.moving.len()]; bodies.len() + self.faces.len()];
        for (&(row, variable), &partial) in
            system.entries().iter().zip(values.outputs().skip(bodies.len()))
        {
            if let Ok(column) = self.moving.binary_search(&variable) {
                normals[row][column] = partial;
            }
        }
        for (normal, &(column, slope)) in normals[bodies.len()..].iter_mut().zip(&self.faces) {
            normal[column] = Interval::point(slope);
        }
        Some(normals)
    }
}

/// The subsets of `0..count` that have `size` members, in lexicographic order.
fn subsets(count: usize, size: usize) -> impl Iterator<Item = Vec<usize>> {
    std::iter::successors((size <= count).then(|| (0..size).collect()), move |last: &Vec<usize>| {
        let place = (0..size).rfind(|&place| last[place] + size - place < count)?;
        Some(last[..place].iter().copied().chain(last[place] + 1..).take(size).collect())
    })
}
