//! Shows which changes to a problem keep its checkpoints valid.

use infimum_checkpoint::expr::{Problem, ProblemError};
use infimum_checkpoint::fingerprint;
use infimum_checkpoint::interval::{Interval, Number};

fn main() -> Result<(), ProblemError> {
    let domain = [Interval::new(-1.0, 1.0); 2];
    let saved = fingerprint(&Problem::minimize(domain, |x| (x[0] + x[1]).sqr())?);
    let expanded = Problem::minimize(domain, |x| x[0].sqr() + 2.0 * x[0] * x[1] + x[1].sqr())?;
    let mistyped = Problem::minimize(domain, |x| (x[0] - x[1]).sqr())?;
    for (name, problem) in [("expanded", expanded), ("mistyped", mistyped)] {
        let verdict = if fingerprint(&problem) == saved { "the same" } else { "another" };
        println!("{name}, it is {verdict} problem");
    }
    Ok(())
}
