//! Lists the independent blocks under an exponential.

use infimum_structure::expr::{Problem, ProblemError};
use infimum_structure::interval::{Interval, Number};
use infimum_structure::{Blocks, Structure};

fn main() -> Result<(), ProblemError> {
    let problem = Problem::minimize([Interval::new(-1.0, 1.0); 4], |x| {
        (x[0] * x[2] + x[1].sin() + x[3].sqr()).exp()
    })?;
    if let Some(Structure { blocks: Blocks::Parts(_, parts), .. }) = Structure::of(problem) {
        parts.iter().for_each(|part| println!("{:?} in {:?}", part.variables, part.domain()));
    }
    Ok(())
}
