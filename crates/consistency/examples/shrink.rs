//! Shrinks a box around the points where a circle meets a parabola.

use infimum_consistency::expr::{Problem, ProblemError};
use infimum_consistency::interval::{Interval, Number};
use infimum_consistency::{Network, Propagation};

fn main() -> Result<(), ProblemError> {
    let domain = [Interval::new(-100.0, 100.0); 2];
    let mut problem = Problem::over(domain)?;
    let circle = problem.record(|x| x[0].sqr() + x[1].sqr() - 1.0);
    let parabola = problem.record(|x| x[0].sqr() - x[1]);
    let network = Network::new(problem.graph_mut(), &domain, &[circle, parabola], &[]);
    let mut propagation = Propagation::new(&network);
    match propagation.load(&network, &domain) {
        true => println!("x is in {} and y in {}", propagation.side(0), propagation.side(1)),
        false => println!("they do not meet"),
    }
    Ok(())
}
