//! Shows what each rule adds to the lower bound of a small problem with a binary variable.

use infimum_lifted::expr::{Problem, ProblemError, Relation};
use infimum_lifted::interval::{Interval, Number};
use infimum_lifted::relax::Constraints;
use infimum_lifted::relax::search::Task;
use infimum_lifted::{Effort, Lifting, Relaxation};

fn main() -> Result<(), ProblemError> {
    // A plant that costs 3 to open, and makes at most 4 units once it is open.
    let domain = [Interval::new(0.0, 4.0), Interval::new(0.0, 1.0)];
    let mut problem = Problem::minimize(domain, |x| 3.0 * x[1] + (x[0] - 3.0).sqr())?;
    let link = problem.record(|x| x[0] - 1000.0 * x[1]);
    problem.add_constraint(link, Relation::AtMost);
    problem.set_integer(1);
    let cost = problem.cost().expect("there is an objective");
    let constraints = Constraints::new(&mut problem, cost, usize::MAX);
    let lifting = Lifting::new(&Task::new(problem), &constraints).expect("it is small");

    let mut relaxation = Relaxation::new(lifting);
    let (mut root, no_bound) = (relaxation.root(), [f64::INFINITY; 2]);
    relaxation.solve(&mut root, no_bound, Effort::Usual);
    println!("the first program gives {:.4}", root.lower());
    relaxation.probe(&mut root, f64::INFINITY, 1_000_000);
    relaxation.solve(&mut root, no_bound, Effort::Thorough);
    println!("probing raises that to {:.4}", root.lower());
    Ok(())
}
