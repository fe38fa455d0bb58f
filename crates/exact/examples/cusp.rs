//! Proves that `|x² - 3|^¼` reaches 0, which it does at no binary64 number.

use infimum_exact::expr::{Problem, ProblemError};
use infimum_exact::interval::{Interval, Number};
use infimum_exact::search::Task;
use infimum_exact::witness_near;

fn main() -> Result<(), ProblemError> {
    let domain = [Interval::new(0.0, 2.0)];
    let cusp = Problem::minimize(domain, |x| (x[0].sqr() - 3.0).abs().powf(0.25))?;
    let witness = witness_near(&Task::new(cusp), &[1.732], &mut 0).expect("it is defined there");
    println!("at most {} near {:?}", witness.cost, witness.point);
    Ok(())
}
