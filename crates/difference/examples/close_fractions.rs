//! Encloses `1/x - 1/(x + 10⁻¹²)` as it is written, and with the two terms subtracted first.

use infimum_difference::expr::{Problem, ProblemError, Tape};
use infimum_difference::interval::{Interval, Number};
use infimum_difference::subtract_first;

fn main() -> Result<(), ProblemError> {
    let domain = [Interval::new(1.0, 2.0)];
    let written = Problem::minimize(domain, |x| x[0].recip() - (x[0] + 1e-12).recip())?;
    let subtracted = subtract_first(&written).expect("the fractions nearly cancel");
    for problem in [written, subtracted] {
        println!("{}", Tape::new(problem.graph(), 1, &problem.formulas()).eval(&domain)[0]);
    }
    Ok(())
}
