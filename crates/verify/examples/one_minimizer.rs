//! Proves that a box holds exactly one local minimizer of `x sin x`, and narrows it.

use infimum_verify::Minimizers;
use infimum_verify::expr::Problem;
use infimum_verify::interval::{Interval, Number};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let problem = Problem::minimize([Interval::new(0.0, 6.0)], |x| x[0].sin() * x[0])?;
    match Minimizers::new(&problem).certify(&[Interval::new(4.9, 4.95)]) {
        Some(minimizer) => println!("exactly one local minimizer is in {}", minimizer[0]),
        None => println!("nothing is proved"),
    }
    Ok(())
}
