//! Fits a line by least absolute deviations, with no bounds on its two coefficients.

use infimum_convex::ConvexSolve;
use infimum_convex::expr::{Problem, ProblemError};
use infimum_convex::interval::{Interval, Number};
use infimum_convex::search::{Algorithm, Goal, Search, Task};

fn main() -> Result<(), ProblemError> {
    let data = [(0.0, 1.0), (1.0, 2.5), (2.0, 5.5), (3.0, 7.0), (4.0, 20.0)];
    let problem = Problem::minimize([Interval::ENTIRE; 2], |line| {
        let deviations = data.map(|(t, y)| (line[0] + line[1] * t - y).abs());
        deviations[1..].iter().fold(deviations[0], |sum, &deviation| sum + deviation)
    })?;
    let algorithm = Algorithm::standard(None).first_step(|_| ConvexSolve::at_once());
    let search = Search::solve(Task::new(problem), algorithm, Goal::gap(1e-8));
    println!("{} at {:?}", search.minimum(), search.incumbent().point());
    Ok(())
}
