//! Searches `tan x` across its pole, and says why the gap stays open.

use infimum_diagnose::expr::{Problem, ProblemError};
use infimum_diagnose::interval::{Interval, Number};
use infimum_diagnose::search::{Algorithm, Goal, Search, Task};
use infimum_diagnose::{Evidence, Limit};

fn main() -> Result<(), ProblemError> {
    let problem = Problem::minimize([Interval::new(4.0, 5.0)], |x| x[0].tan())?;
    let goal = Goal::gap(1e-6);
    let search = Search::solve(Task::new(problem.clone()), Algorithm::standard(None), goal);
    let mut evidence = Evidence::new(&problem, Limit::Precision, search.minimum(), goal);
    evidence.add(&search, &[0], search.minimum().lo());
    println!("{}", evidence.diagnosis().hint);
    Ok(())
}
