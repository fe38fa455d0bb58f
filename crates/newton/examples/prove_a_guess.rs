//! Turns a rough guess at where a circle meets a parabola into a proof.

use infimum_newton::System;
use infimum_newton::expr::{Problem, ProblemError};
use infimum_newton::interval::{Interval, Number};

fn main() -> Result<(), ProblemError> {
    let mut problem = Problem::over([Interval::ENTIRE; 2])?;
    let circle = problem.record(|x| x[0].sqr() + x[1].sqr() - 1.0);
    let parabola = problem.record(|x| x[0].sqr() - x[1]);
    match System::new(problem.graph_mut(), 2, &[circle, parabola]).verify_near(&[1.0, 1.0]) {
        Some(root) => println!("exactly one root has x in {} and y in {}", root[0], root[1]),
        None => println!("nothing is proved"),
    }
    Ok(())
}
