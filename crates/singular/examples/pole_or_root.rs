//! Tells a pole from a root at the edge of a domain, on boxes where intervals say nothing.

use infimum_singular::expr::{Problem, ProblemError};
use infimum_singular::interval::{Interval, Number};
use infimum_singular::{Block, Settled};

fn main() -> Result<(), ProblemError> {
    let domain = [Interval::new(-1.0, 1.0)];
    let pole = Problem::over(domain)?.subject_to(|x| x[0].recip().equals(x[0].sin().recip()));
    let edge = Problem::over(domain)?.subject_to(|x| x[0].sqrt().equals(-x[0]));
    for (name, problem) in [("1/x = 1/sin(x)", pole), ("sqrt(x) = -x", edge)] {
        match Block::split(&problem)[0].settle(&[Interval::new(-1e-9, 1e-9)]) {
            Some(Settled::NoRoot) => println!("{name} has no root near 0"),
            Some(Settled::Root(root)) => println!("{name} has the root {}", root.enclosure()[0]),
            None => println!("{name} is undecided near 0"),
        }
    }
    Ok(())
}
