//! The dual values of the constraints as the user wrote them.
//!
//! They are found anew on the user's problem, so no rewriting has to be undone.

mod estimate;

use crate::{Duals, Minimizer, Solution};
use infimum_constrained::Tolerances;
use infimum_expr::{Constraint, Evaluator, Graph, NodeId, Problem, Relation, Sense, Tape};
use infimum_interval::{Interval, IntervalBox, Regularity};
use infimum_verify::{FirstOrder, System};

/// The interval operations that an enclosure may take: about a twentieth of a second.
const OPERATIONS: usize = 4_000_000;
/// An estimate takes a constraint for tight if it may be so within this share of the point's size.
/// It is accepted if it leaves at most this share of the gradient. The second try is for a point
/// that is only as good as the default tolerance.
const TRIES: [(f64, f64); 2] = [(1e-7, 1e-6), (1e-4, 1e-2)];

impl Duals {
    /// `None` if there is no objective or no constraint, or no multipliers are found.
    pub(crate) fn of(solution: &Solution) -> Option<Self> {
        solution.problem().constraints().first()?;
        let (problem, best) = (solution.problem().checked().ok()?, solution.best_point.as_ref()?);
        let distance = |one: &&Minimizer| {
            one.region.iter().zip(best).map(|(&side, &x)| (side - x).mig()).fold(0.0, f64::max)
        };
        let nearest = solution.minimizers.iter().min_by(|a, b| distance(a).total_cmp(&distance(b)));
        let unique = nearest.filter(|one| one.unique).map(|one| &one.region);
        let point = unique.map_or_else(|| best.clone(), IntervalBox::mid);
        let mut conditions = Conditions::new(&problem, solution, &point)?;
        if let Some(enclosures) = unique.and_then(|region| conditions.enclose(region)) {
            let values = enclosures.iter().map(|x| x.mid() + 0.0).collect();
            return Some(Self { values, enclosures: Some(enclosures) });
        }
        let values = TRIES
            .iter()
            .find_map(|&(radius, misfit)| conditions.estimate(&point, radius, misfit))?;
        Some(Self { values, enclosures: None })
    }
}

/// The constraints that come near a point, and the objective, with their derivatives.
struct Conditions<'a> {
    problem: &'a Problem,
    /// The index and the bounds of each such constraint.
    rows: Vec<(usize, [Option<Interval>; 2])>,
    entries: Vec<(usize, usize)>,
    values: Evaluator<Interval>,
}

impl<'a> Conditions<'a> {
    fn new(problem: &'a Problem, solution: &Solution, point: &[f64]) -> Option<Self> {
        let (source, constraints) = (problem.graph(), problem.constraints());
        let tolerances = Tolerances { equalities: solution.eq_tol, all: solution.feas_tol };
        let bounds = |one: &Constraint| {
            let is_equality = one.relation == Relation::Equal;
            let slack = tolerances.slack_of(one, source);
            [is_equality.then(|| Interval::point(-slack)), Some(Interval::point(slack))]
        };
        let bodies: Vec<NodeId> = constraints.iter().map(|one| one.body).collect();
        let region = around(point, TRIES[1].0);
        let values = Tape::new(source, point.len(), &bodies).eval(&region);
        let mut rows: Vec<_> = constraints.iter().map(bounds).enumerate().collect();
        rows.retain(|&(k, bounds)| FirstOrder::signs_at(values[k], bounds) != Interval::ZERO);
        let roots: Vec<NodeId> =
            rows.iter().map(|&(k, _)| bodies[k]).chain([problem.objective()?]).collect();
        let mut graph = Graph::new();
        let formulas = graph.import(source, &roots, |graph, index| {
            let variable = &problem.variables()[index];
            match variable.bound_nodes() {
                _ if variable.is_integer() => graph.float(point[index].round()),
                [Some(lower), Some(upper)] if lower == upper => graph.range(variable.outer()),
                _ => graph.variable(index),
            }
        });
        let system = System::new(&mut graph, point.len(), &formulas);
        let (entries, values) = (system.entries().to_vec(), Evaluator::new(system.tape()));
        Some(Self { problem, rows, entries, values })
    }

    /// The conditions with the rows and faces that `region` may reach, the derivatives on `sides`,
    /// and the index of each row's constraint. Also says whether all is smooth around `sides`.
    fn on(&mut self, region: &[Interval], sides: &[Interval]) -> (FirstOrder, Vec<usize>, bool) {
        let count = self.rows.len();
        self.values.run(region);
        let signs = |(&(_, bounds), &value)| FirstOrder::signs_at(value, bounds);
        let signs: Vec<Interval> = self.rows.iter().zip(self.values.outputs()).map(signs).collect();
        self.values.run(sides);
        let mut normals = vec![Vec::new(); count + 1];
        for (&(row, variable), &entry) in
            self.entries.iter().zip(self.values.outputs().skip(count + 1))
        {
            normals[row].push((variable, entry));
        }
        let gradient = normals[count].iter().map(|&(i, slope)| (i, slope * self.sense()));
        let (mut conditions, mut indices) = (FirstOrder::new(sides.len(), gradient), Vec::new());
        for ((face, x), &side) in
            conditions.faces.iter_mut().zip(self.problem.variables()).zip(region)
        {
            *face = FirstOrder::signs_at(side, [x.lower(), x.upper()]);
        }
        for ((&(index, _), normal), signs) in self.rows.iter().zip(normals).zip(signs) {
            if signs != Interval::ZERO && !normal.is_empty() {
                conditions.normals.push(normal);
                conditions.signs.push(signs);
                indices.push(index);
            }
        }
        (conditions, indices, self.values.regularity(count + 1).lane(0) == Regularity::Smooth)
    }

    /// The objective is the cost times this.
    fn sense(&self) -> f64 {
        if self.problem.sense() == Sense::Maximize { -1.0 } else { 1.0 }
    }

    /// What makes a dual value of the multiplier of a constraint's body in the cost's Lagrangian.
    fn factor(&self, index: usize) -> f64 {
        if self.problem.constraints()[index].reversed { self.sense() } else { -self.sense() }
    }

    /// Conditions: `region` holds a local minimizer, and the point is its middle.
    fn enclose(&mut self, region: &IntervalBox) -> Option<Vec<Interval>> {
        let (conditions, indices, is_smooth) = self.on(region, region);
        // Farther out, constraints that were left out may be tight.
        (is_smooth && region.is_subset(&around(&region.mid(), TRIES[1].0))).then_some(())?;
        let mut duals = vec![Interval::ZERO; self.problem.constraints().len()];
        let mut operations = OPERATIONS;
        for (index, multiplier) in
            indices.into_iter().zip(conditions.multipliers(&mut operations)?.rows)
        {
            duals[index] = Some(multiplier * self.factor(index)).filter(|x| !x.is_empty())?;
        }
        Some(duals)
    }

    fn estimate(&mut self, point: &[f64], radius: f64, misfit: f64) -> Option<Vec<f64>> {
        let (conditions, indices, _) = self.on(&around(point, radius), &IntervalBox::point(point));
        let mut duals = vec![0.0; self.problem.constraints().len()];
        for (index, multiplier) in
            indices.into_iter().zip(estimate::multipliers(&conditions, misfit)?)
        {
            duals[index] = multiplier * self.factor(index) + 0.0;
        }
        Some(duals)
    }
}

fn around(point: &[f64], share: f64) -> Vec<Interval> {
    let side = |&x: &f64| Interval::new(-share, share) * x.abs().max(1.0) + x;
    point.iter().map(side).collect()
}
