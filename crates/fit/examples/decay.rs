//! Fits `a exp(-k t) + c` to six points, and proves that no other parameters fit better.

use infimum_fit::LeastSquares;
use infimum_fit::search::expr::{Problem, ProblemError};
use infimum_fit::search::interval::{Interval, Number};
use infimum_fit::search::{Algorithm, Goal, Search, Task};

const DATA: [(f64, f64); 6] =
    [(0.0, 3.1), (1.0, 1.7), (2.0, 1.3), (3.0, 1.0), (4.0, 1.1), (5.0, 0.9)];

fn main() -> Result<(), ProblemError> {
    let domain = [Interval::ENTIRE, Interval::new(0.01, 10.0), Interval::ENTIRE];
    let problem = Problem::minimize(domain, |x| {
        let squares = DATA.map(|(t, y)| (x[0] * (x[1] * -t).exp() + x[2] - y).sqr());
        squares.into_iter().fold(Number::exact(0.0), |sum, square| square + sum)
    })?;
    let algorithm = Algorithm::standard(None).first_step(|_| LeastSquares::default());
    let search = Search::solve(Task::new(problem), algorithm, Goal::gap(1e-9));
    println!("{} at {:?}", search.minimum(), search.incumbent().point());
    Ok(())
}
