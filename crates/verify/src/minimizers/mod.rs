//! Proofs that a box holds exactly one local minimizer of a problem with bounds.

pub(crate) mod step;

use infimum_autodiff::Derivatives;
use infimum_expr::{Evaluator, Problem};
use infimum_interval::{Interval, IntervalBox};
use infimum_newton::RealInterval;
use infimum_newton::internal::Bounds;
use infimum_newton::internal::{Budget, common, has_shrunk, inflate};
use step::{Stepper, Strength};

/// The interval operations that one box may take: about a fifth of a second.
const BUDGET: usize = 12_000_000;
/// The graph nodes that compiling the Hessian may visit.
pub(crate) const HESSIAN_BUDGET: usize = 1_000_000;
/// How often a box that is too wide for a proof may be cut.
const CUTS: usize = 48;
/// The share of its width by which a trial box grows (ε-inflation, Rump 1998).
const FIRST_INFLATION: f64 = 0.05;
/// What each round without progress adds to that share.
const MORE_INFLATION: f64 = 0.2;
/// An image this narrow for its size is mostly rounding.
const NOISE_WIDTH: f64 = 1e-9;
/// Halving a narrower box does not help Newton's method.
const LEAST_CUT_WIDTH: f64 = 1e-7;

/// What is proved about the local minimizers in a box.
#[derive(Clone, Debug, PartialEq)]
pub enum Certificate {
    /// There is none.
    NoMinimizer,
    /// This box holds exactly one, and the examined box holds no other.
    Unique(IntervalBox),
    /// Nothing is proved.
    Undecided,
}

/// Certifies local minimizers of [`Problem::cost`] between the variables' bounds.
///
/// It proves nothing about a problem with no objective, or with constraints or integer variables.
/// Those take [`ConstrainedMinimizers`](crate::ConstrainedMinimizers).
///
/// ```
/// use infimum_expr::Problem;
/// use infimum_interval::{Interval, Number};
/// use infimum_verify::Minimizers;
///
/// let domain = [Interval::new(0.0, 2.0); 2];
/// let problem = Problem::minimize(&domain, |x| (x[0].sqr() - 2.0).sqr() + x[1].exp())?;
/// let region = [Interval::new(1.41, 1.42), Interval::new(0.0, 0.01)];
/// let minimizer = Minimizers::new(&problem).certify(&region).expect("a regular minimizer");
/// assert!(minimizer.contains(&[2f64.sqrt(), 0.0]) && minimizer.width() < 1e-15);
/// # Ok::<(), infimum_expr::ProblemError>(())
/// ```
#[derive(Clone, Debug)]
pub struct Minimizers(Option<Stepper<Interval>>);

/// The outcome of inflating one box.
enum Attempt {
    Empty,
    /// The one local minimizer in the second box lies in the first.
    Proved(IntervalBox, IntervalBox),
    /// Every local minimizer lies in this box.
    Failed(Vec<Interval>),
}

impl Minimizers {
    /// Compiles the cost's gradient and Hessian.
    pub fn new(problem: &Problem) -> Self {
        let Ok(problem) = &problem.checked() else { return Self(None) };
        let mut copy = Problem::clone(problem);
        let Some(cost) = copy.cost() else { return Self(None) };
        let variables = problem.variables().len();
        let derivatives =
            Derivatives::second_order(copy.graph_mut(), variables, cost, HESSIAN_BUDGET);
        Self::with_derivatives(problem, &derivatives)
    }

    /// Uses `derivatives`, which must be those of the cost in all of the problem's variables.
    /// Without a Hessian, only corners of the domain can be certified.
    pub fn with_derivatives(problem: &Problem, derivatives: &Derivatives) -> Self {
        let read = |node| problem.graph().fixed_value(node).unwrap_or(Interval::ENTIRE);
        Self(has_only_bounds(problem).then(|| {
            let bounds = problem.variables().iter().map(|x| Bounds::new(x, read)).collect();
            Stepper::new(derivatives, Evaluator::new(derivatives.tape()), bounds)
        }))
    }

    /// A narrow box that holds exactly one local minimizer, and every one that is in `region`.
    ///
    /// The box lies in the outer domain, but may reach beyond `region`. `None` says nothing.
    /// Panics unless there is one side for each variable.
    pub fn certify(&mut self, region: &[Interval]) -> Option<IntervalBox> {
        match self.examine(region) {
            Certificate::Unique(minimizer) => Some(minimizer),
            Certificate::NoMinimizer | Certificate::Undecided => None,
        }
    }

    /// As [`certify`](Self::certify), but also tells when `region` holds no local minimizer.
    pub fn examine(&mut self, region: &[Interval]) -> Certificate {
        let Some(stepper) = &mut self.0 else { return Certificate::Undecided };
        infimum_interval::assert_sides(region.len(), stepper.bounds.len());
        stepper.budget = Budget(BUDGET);
        let mut found: Option<(IntervalBox, IntervalBox)> = None;
        let (mut pending, mut cuts) = (vec![stepper.fit(region)], 0..CUTS);
        while let Some(part) = pending.pop() {
            match (attempt(stepper, part), &found) {
                (Attempt::Empty, _) => {}
                (Attempt::Proved(minimizer, basin), None) => found = Some((minimizer, basin)),
                (Attempt::Proved(minimizer, basin), Some((first, first_basin))) => {
                    if !minimizer.is_subset(first_basin) && !first.is_subset(&basin) {
                        return Certificate::Undecided;
                    }
                }
                (Attempt::Failed(rest), _) => match cuts.next().and_then(|_| halves(&rest)) {
                    Some(halves) => pending.extend(halves),
                    None => return Certificate::Undecided,
                },
            }
        }
        found.map_or(Certificate::NoMinimizer, |(minimizer, _)| Certificate::Unique(minimizer))
    }
}

pub(crate) fn has_only_bounds(problem: &Problem) -> bool {
    problem.constraints().is_empty() && !problem.variables().iter().any(|x| x.is_integer())
}

/// Epsilon-inflation. Each trial box contains all `candidates` that are left.
fn attempt(stepper: &mut Stepper<Interval>, mut candidates: Vec<Interval>) -> Attempt {
    if candidates.iter().any(|side| side.is_empty()) {
        return Attempt::Empty;
    }
    let mut guess: Vec<Interval> = candidates.iter().map(Interval::center).collect();
    let (mut trial, mut stalls) = (candidates.clone(), 0);
    for _ in 0..16 {
        let share = FIRST_INFLATION + MORE_INFLATION * f64::from(stalls);
        trial = stepper.fit(&trial.iter().map(|&side| inflate(side, share)).collect::<Vec<_>>());
        let Some(image) = stepper.step(&trial, &mut guess) else { return Attempt::Empty };
        if image.strength == Strength::Proved {
            let root = common(&image.sides, &trial).unwrap_or(image.sides);
            return Attempt::Proved(stepper.narrow(root, &mut guess).into(), trial.into());
        }
        let Some(rest) = common(&candidates, &image.sides) else { return Attempt::Empty };
        let pinned = || candidates.iter().zip(&rest).any(|(a, b)| has_shrunk(&[*a], &[*b], 4.0));
        if !has_shrunk(&candidates, &rest, 0.5) && !pinned() {
            stalls += 1;
            if stalls > 5 || image.strength == Strength::Enclosure {
                return Attempt::Failed(rest);
            }
        }
        candidates = rest;
        // An image that rounding errors dominate cannot shrink, so the trial must grow to hold it.
        let is_noise =
            |side: Interval| stalls > 2 || side.width() < NOISE_WIDTH * side.mag().max(1.0);
        let grow = |(&side, image): (&Interval, Interval)| match is_noise(image) {
            true => side.hull(image),
            false => side,
        };
        trial = candidates.iter().zip(image.sides).map(grow).collect();
    }
    Attempt::Failed(candidates)
}

/// Cuts the widest side, unless the box is so narrow that its width is not what stops a proof.
fn halves(region: &[Interval]) -> Option<[Vec<Interval>; 2]> {
    let widest =
        (0..region.len()).max_by(|&a, &b| region[a].width().total_cmp(&region[b].width()))?;
    let side = region[widest];
    let cut = side.cut_point().filter(|_| side.width() > LEAST_CUT_WIDTH * side.mag().max(1.0))?;
    Some(side.split_at(cut).map(|half| {
        let mut part = region.to_vec();
        part[widest] = half;
        part
    }))
}
