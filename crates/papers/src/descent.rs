//! Van Iwaarden's algorithm 11 on the cost.

use super::calculus::MAX_DENSE;
use infimum_expr::Evaluator;
use infimum_interval::Interval;
use infimum_local::DampedNewton;
use infimum_search::effort::tape_cost;
use infimum_search::{Context, Task};

/// Newton's method needs more than this only at a singular minimizer or a kink.
const MAX_EVALUATIONS: usize = 150;

/// A damped Newton search that stays inside a box. It only proposes points.
#[derive(Clone, Debug)]
pub(super) struct Descent {
    minimizer: DampedNewton,
    gradient: Evaluator<f64>,
    hessian: Evaluator<f64>,
    work: u64,
}

impl Descent {
    /// `None` if the Hessian is too large.
    pub fn new(task: &Task) -> Option<Self> {
        let derivatives = (task.dimension() <= MAX_DENSE).then(|| task.second_order())?;
        derivatives.hessian_entries()?;
        Some(Self {
            minimizer: DampedNewton::new(task.dimension()).max_evaluations(MAX_EVALUATIONS),
            gradient: Evaluator::new(task.first_order().tape()),
            hessian: Evaluator::new(derivatives.tape()),
            work: tape_cost(derivatives.tape()) + (task.dimension() as u64 + 5).pow(2),
        })
    }

    /// Moves `point` downhill in `sides`, and tries the end for the upper bound.
    pub fn run(&mut self, point: &mut [f64], sides: &[Interval], context: &mut Context) {
        self.minimize(point, sides, context);
        context.try_point(point);
    }

    /// Moves `point` downhill in `sides`.
    pub fn minimize(&mut self, point: &mut [f64], sides: &[Interval], context: &mut Context) {
        let Self { minimizer, gradient: first, hessian: second, work } = self;
        let (lower, upper): (Vec<f64>, Vec<f64>) =
            sides.iter().map(|side| (side.lo(), side.hi())).unzip();
        let positions = context.task().second_order().hessian_entries().unwrap_or_default();
        let value = |x: &[f64], gradient: &mut [f64]| {
            first.run(x);
            gradient.iter_mut().zip(first.outputs().skip(1)).for_each(|(to, from)| *to = *from);
            *first.output(0)
        };
        let hessian = |x: &[f64], matrix: &mut [f64]| {
            second.run(x);
            for (&(row, column), entry) in positions.iter().zip(second.outputs().skip(1 + x.len()))
            {
                matrix[row * x.len() + column] = *entry;
            }
        };
        let outcome = minimizer.minimize(point, &lower, &upper, value, hessian);
        context.spend(*work * outcome.evaluations as u64);
        context.counts().points += outcome.evaluations as u64;
        context.counts().local_searches += 1;
    }
}
