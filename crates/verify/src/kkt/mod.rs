//! Proofs that a box holds exactly one local minimizer under constraints.
//!
//! Let all be smooth around a box, and the normals of the rows that may be at a bound be
//! independent on it. Each local minimizer in it is then a KKT point, and its multipliers can be
//! enclosed. A row is *tight* if it is an equality or its multiplier cannot be 0.
//!
//! Two KKT points that differ by `d` and `δ` have `H d + Jᵀ δ = 0`, for the means `H` of the
//! Hessian of the Lagrangian and `J` of the normals between them. `J d` is the change in the rows.
//! It is 0 in a tight row, and in any other it does not oppose `δ`. So `dᵀ H d ≤ 0`, and there is
//! at most one KKT point if `H` is positive definite on the directions tangent to the tight rows.
//! That is the strong second-order sufficient condition (Robinson 1980), so the point is a strict
//! local minimizer. An interval Newton step on the variables and multipliers proves that it exists.

mod first_order;
mod local;
mod point;

pub use first_order::{FirstOrder, Multipliers};
pub(crate) use point::KktPoint;

use crate::Certificate;
use infimum_expr::{Constraint, Evaluator, NodeId, Problem, Relation, Tape, Variable};
use infimum_interval::{Interval, IntervalBox, Regularity};
use infimum_newton::internal::Budget;
use local::Local;
use point::Unknowns;

/// A side grows by this share of its width, and this share of its size, so that it holds the
/// enclosure of a minimizer that lies at its very end.
const WIDTH_MARGIN: f64 = 0.01;
const SIZE_MARGIN: f64 = 1e-11;
/// The work of evaluating a node of the constraints, and of copying some of them.
const SLOT_OPERATIONS: usize = 10;

/// Certifies local minimizers of a problem with constraints and integer variables.
///
/// A minimizer is local if no feasible point near it is better, and so none with the same integers.
/// A constraint may be violated by its [slack](Constraint::slack).
///
/// ```
/// use infimum_expr::Problem;
/// use infimum_interval::{Interval, Number};
/// use infimum_verify::{Certificate, ConstrainedMinimizers};
///
/// let disc = Problem::minimize([-2.0..=2.0, -2.0..=2.0], |x| x[0] + x[1])?
///     .subject_to(|x| (x[0].sqr() + x[1].sqr()).at_most(2.0));
/// let region = [Interval::new(-1.01, -0.99); 2];
/// let certificate = ConstrainedMinimizers::new(&disc)?.examine(&region, &mut 1_000_000);
/// let Certificate::Unique(minimizer) = certificate else { panic!("it is regular") };
/// assert!(minimizer.contains(&[-1.0, -1.0]) && minimizer.width() < 1e-15);
/// # Ok::<(), infimum_expr::ProblemError>(())
/// ```
#[derive(Clone, Debug)]
pub struct ConstrainedMinimizers {
    problem: Problem,
    bodies: Evaluator<Interval>,
}

impl ConstrainedMinimizers {
    /// Compiles the constraints, unless `problem` has [no clear meaning](Problem::checked).
    pub fn new(problem: &Problem) -> Result<Self, infimum_expr::ProblemError> {
        let problem = problem.checked()?.into_owned();
        let bodies: Vec<NodeId> = problem.constraints().iter().map(|one| one.body).collect();
        let tape = Tape::new(problem.graph(), problem.variables().len(), &bodies);
        Ok(Self { problem, bodies: Evaluator::new(&tape) })
    }

    /// What is proved about the local minimizers in `region`, with at most about this many interval
    /// `operations`, from which it takes what it uses. `n` unknowns need some `2 n³`.
    ///
    /// It is undecided unless `region` is bounded and has one value of each integer.
    /// Panics unless there is one side for each variable.
    pub fn examine(&mut self, region: &[Interval], operations: &mut usize) -> Certificate {
        let mut budget = Budget(*operations);
        let proof = self.prove(region, &mut budget);
        *operations = budget.0;
        proof.map_or_else(|other| other, |(_, sides)| Certificate::Unique(sides))
    }

    pub(crate) fn prove(
        &mut self,
        region: &[Interval],
        budget: &mut Budget,
    ) -> Result<(KktPoint, IntervalBox), Certificate> {
        let (problem, constraints) = (&self.problem, self.problem.constraints());
        infimum_interval::assert_sides(region.len(), problem.variables().len());
        let sides = problem.variables().iter().zip(region).map(|(x, &side)| widen(x, side));
        let region: Vec<Interval> = sides.collect::<Option<_>>().ok_or(Certificate::Undecided)?;
        // This bounds what many tries take of a problem that is too large.
        budget
            .spend(SLOT_OPERATIONS * self.bodies.tape().slot_count())
            .ok_or(Certificate::Undecided)?;
        self.bodies.run(&region);
        let is_continuous =
            self.bodies.regularity(constraints.len()).lane(0) >= Regularity::Lipschitz;
        let is_near = |(one, value): &(&Constraint, &Interval)| {
            !is_continuous || one.relation == Relation::Equal || value.hi() >= 0.0
        };
        let near: Vec<Constraint> = constraints
            .iter()
            .zip(self.bodies.outputs())
            .filter(is_near)
            .map(|(&one, _)| one)
            .collect();
        let mut local = Local::new(problem, &near, &region, budget)?;
        let active = local.active_set(&region, budget)?;
        Unknowns::new(local, active).solve(&region, budget).ok_or(Certificate::Undecided)
    }
}

/// A bounded side around the allowed values in `side`. For an integer it is the only one.
fn widen(variable: &Variable, side: Interval) -> Option<Interval> {
    let (outer, side) = (variable.outer(), side.intersect(variable.outer()));
    (!side.is_empty() && side.is_bounded()).then_some(())?;
    if variable.is_integer() {
        let whole = side.lo().ceil();
        return (whole == side.hi().floor() && variable.inner().contains(whole))
            .then(|| Interval::point(whole));
    }
    let margin = WIDTH_MARGIN * side.width() + SIZE_MARGIN * side.mag().max(outer.width().min(1.0));
    Some((side + Interval::new(-margin, margin)).intersect(outer))
        .filter(|side| side.is_bounded() && !side.is_empty())
}
