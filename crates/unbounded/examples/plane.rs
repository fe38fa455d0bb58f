//! Bounds the points of the whole plane where `(x + y)/(x² + y² + 1)` is at most -1/2.

use infimum_unbounded::expr::{Problem, ProblemError};
use infimum_unbounded::interval::{Interval, Number};
use infimum_unbounded::search::Task;
use infimum_unbounded::{Effort, confine};

fn main() -> Result<(), ProblemError> {
    let plane = [Interval::ENTIRE; 2];
    let problem = Problem::minimize(plane, |x| (x[0] + x[1]) / (x[0].sqr() + x[1].sqr() + 1.0))?;
    let mut effort = Effort::up_to(u64::MAX);
    println!("{:?}", confine(&Task::new(problem), &plane, -0.5, &[-1.0; 2], &mut effort));
    Ok(())
}
