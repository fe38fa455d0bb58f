//! Messine's searches under the rounding that fits his figures: binary32, with each interval result
//! rounded to nearest and then widened by one unit in the last place (ulp).
//!
//! This emulates an experiment and proves nothing: constants and powers are rounded to nearest.

use infimum_bound::{Inclusion, Method};
use infimum_expr::{Evaluator, Instruction, Problem, Stop, Tape};
use infimum_interval::{Batch, Binary, Interval, Number, Unary, lanes_of};
use infimum_optimize::papers::messine_conventions;
use infimum_search::{
    Algorithm, Boxes, Context, FeasibleSet, Finding, Goal, Order, Pace, Prover, Search, Step, Task,
};
use std::sync::Arc;

/// An interval with binary32 ends.
#[derive(Clone, Copy, Debug)]
struct Single(Interval);

infimum_interval::impl_operators!([] Single);

impl Single {
    fn widened(result: Interval) -> Self {
        let (lo, hi) = (result.lo() as f32, result.hi() as f32);
        Self(Interval::new(lo.next_down().into(), hi.next_up().into()))
    }
}

impl Number for Single {
    fn constant(value: Interval) -> Self {
        Self(Interval::point((value.mid() as f32).into()))
    }

    fn unary(&self, op: Unary) -> Self {
        match op {
            Unary::Neg => Self(-self.0),
            // Away from zero, a power of each end is a chain of rounded products.
            Unary::Powi(n @ 3..) if !self.0.contains(0.0) => {
                let power = |end: f64| {
                    Interval::point((1..n).fold(end as f32, |x, _| x * end as f32).into())
                };
                Self::widened(power(self.0.lo()).hull(power(self.0.hi())))
            }
            _ => Self::widened(self.0.unary(op)),
        }
    }

    fn binary(&self, op: Binary, rhs: &Self) -> Self {
        Self::widened(self.0.binary(op, &rhs.0))
    }
}

/// The cost in [`Single`]s.
#[derive(Clone, Debug)]
struct Cost(Evaluator<Single>);

impl Cost {
    fn on(&mut self, sides: impl Iterator<Item = Interval>) -> Interval {
        self.0.run(&sides.map(Single).collect::<Vec<_>>());
        self.0.output(0).0
    }

    fn at(&mut self, point: &[f64]) -> Interval {
        self.on(point.iter().copied().map(Interval::point))
    }
}

/// The engine takes its upper bounds from the prover of a feasible set, if there is one.
impl FeasibleSet for Cost {
    fn prover(&self) -> Box<dyn Prover> {
        Box::new(self.clone())
    }

    fn bytes(&self) -> [usize; 2] {
        [0; 2]
    }
}

impl Prover for Cost {
    fn prove(&mut self, _: &Task, point: &mut [f64]) -> (Finding, u64) {
        (Finding::Proved(self.at(point).hi()), 0)
    }
}

/// The library's lower bound less what binary32 loses, and the midpoint test.
#[derive(Clone, Debug)]
struct Tests {
    method: Method,
    inclusion: Inclusion,
    cost: Cost,
    /// How many terms a form has.
    terms: usize,
    /// The variable whose lower end the midpoint test takes, if any.
    lowered: Option<usize>,
}

impl Tests {
    fn new(task: &Task, method: Method, lowered: Option<usize>) -> Self {
        let (graph, n) = (task.problem().graph(), task.dimension());
        let terms = match method {
            Method::Af => n + products(task.value()),
            Method::Af1 => n + 1,
            Method::Af2 => n + 3,
            Method::Qf => 2 * n + 3,
            _ => 0,
        };
        let inclusion =
            Inclusion::with_conventions(graph, n, task.cost(), method, messine_conventions());
        Self { method, inclusion, cost: Cost(Evaluator::new(task.value())), terms, lowered }
    }

    fn lower_bound(&mut self, task: &Task, sides: &[Interval], midpoint: &[f64]) -> f64 {
        if self.method == Method::Natural {
            return self.cost.on(sides.iter().copied()).lo();
        }
        let lower = self.inclusion.enclose(sides).lo();
        // A form becomes an interval by one interval addition for each term (his section 2.4).
        // An expansion adds its linear part to the value at its centre, here taken at the midpoint.
        let (lower, additions) = match self.terms {
            0 => (self.cost.at(midpoint).lo() + (lower - task.value().eval(midpoint)[0]), 1),
            terms => (lower, terms),
        };
        (0..additions).fold(lower as f32, |lower, _| lower.next_down()).into()
    }
}

impl Step for Tests {
    fn apply(&mut self, boxes: &mut Boxes, context: &mut Context) {
        for lane in lanes_of(boxes.alive()) {
            let sides = boxes.lane(lane);
            let mut midpoint = sides.mid();
            let lower = self.lower_bound(context.task(), &sides, &midpoint);
            boxes.bound_by(&Batch::exact(lower), 1 << lane, context.best());
            if lower <= context.best() && boxes.depth(lane) > 0 {
                self.lowered.iter().for_each(|&variable| midpoint[variable] = sides[variable].lo());
                context.try_point(&midpoint);
            }
        }
    }
}

/// The products of two forms in a formula, each of which gives AF a new term.
fn products(tape: &Tape) -> usize {
    let is_constant = |slot| (tape.variables()..tape.first_result()).contains(&(slot as usize));
    let count = |instruction: &Instruction| match *instruction {
        Instruction::Unary(Unary::Sqr, _) => 1,
        Instruction::Unary(Unary::Powi(n @ 2..), _) => n as usize - 1,
        Instruction::Binary(Binary::Mul, a, b) => usize::from(!is_constant(a) && !is_constant(b)),
        _ => 0,
    };
    tape.instructions().iter().map(count).sum()
}

/// The bisections and the boxes left, if the search ends within `budget` boxes.
/// The midpoint test takes the variable `lowered` at its lower end.
pub fn search(
    problem: &Problem,
    method: Method,
    width: f64,
    budget: u64,
    lowered: Option<usize>,
) -> Option<[u64; 2]> {
    let task = Task::within(problem.clone(), usize::MAX, |problem, cost| {
        let tape = Tape::new(problem.graph(), problem.variables().len(), &[cost]);
        Some(Box::new(Cost(Evaluator::new(&tape))))
    });
    let algorithm =
        Algorithm::new().order(Order::Widest).step(move |task| Tests::new(task, method, lowered));
    let mut search = Search::new(task, Arc::new(algorithm.into()));
    let stop = Stop::new();
    let ended =
        search.advance(Goal::narrow(width), &Pace { boxes: budget, ..Pace::unlimited(&stop) });
    ended.then(|| [search.counts().cuts, search.remaining().count() as u64])
}

#[test]
fn each_result_is_one_ulp_wider_on_both_sides() {
    let ulp = f64::from(f32::EPSILON);
    assert_eq!((Single::exact(1.0) + 0.5).0, Interval::new(1.5 - ulp, 1.5 + ulp));
    assert_eq!(Single::exact(-1.25).powi(3).0, Interval::new(-1.953125 - ulp, -1.953125 + ulp));
}
