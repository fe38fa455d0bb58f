//! A contractor of your own: the cost is known to be the same when two variables are swapped.

use infimum_search::expr::{Problem, ProblemError};
use infimum_search::interval::{Enclosure, Interval, Number};
use infimum_search::{Algorithm, Boxes, Context, Goal, Reason, Search, Step, Task};

/// Keeps the points with `x ≤ y`. Condition: the cost and the domain are symmetric, so that the
/// mirror image of each minimizer is one too.
#[derive(Clone)]
struct Ordered;

impl Step for Ordered {
    fn apply(&mut self, boxes: &mut Boxes, context: &mut Context) {
        // Each side is a batch: that variable's interval in each of eight boxes.
        let (x, y) = (boxes.sides()[0], boxes.sides()[1]);
        boxes.narrow(0, &y.and_below(), boxes.alive(), Reason::Contraction);
        boxes.narrow(1, &x.and_above(), boxes.alive(), Reason::Contraction);
        context.spend(2);
    }
}

fn main() -> Result<(), ProblemError> {
    let problem = Problem::minimize([Interval::new(-3.0, 3.0); 2], |x| {
        (x[0] * x[1] + 2.0).sqr() + (x[0] + x[1] - 1.0).sqr()
    })?;
    let algorithm = Algorithm::standard(None).step(|_| Ordered);
    let search = Search::solve(Task::new(problem), algorithm, Goal::narrow(1e-6));
    assert!(search.remaining().all(|(sides, ..)| sides[0].hi() < 0.0));
    println!("{} at {:?}", search.minimum(), search.incumbent().point());
    Ok(())
}
