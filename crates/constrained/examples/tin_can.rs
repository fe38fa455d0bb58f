//! The least metal for a can that holds one litre.

use infimum_constrained::search::expr::{Problem, ProblemError, Relation};
use infimum_constrained::search::interval::{Interval, Number};
use infimum_constrained::search::{Goal, Search};
use infimum_constrained::{Tolerances, algorithm, presolve, task};
use std::f64::consts::PI;

fn main() -> Result<(), ProblemError> {
    let domain = [Interval::new(1.0, 30.0); 2];
    let mut problem = Problem::minimize(domain, |x| 2.0 * PI * x[0] * (x[0] + x[1]))?;
    let volume = problem.record(|x| PI * x[0].sqr() * x[1] - 1000.0);
    problem.add_constraint(volume, Relation::Equal);
    let task = task(presolve(&problem, Tolerances::default())?, usize::MAX);
    let search = Search::solve(task, algorithm(None), Goal::gap(1e-9));
    println!("{} cm² at radius and height {:?}", search.minimum(), search.incumbent().point());
    Ok(())
}
