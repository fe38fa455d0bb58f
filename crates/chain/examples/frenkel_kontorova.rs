//! The ground state of 40 atoms that are tied by springs and lie in a periodic potential.

use infimum_chain::Portfolio;
use infimum_chain::search::effort::MILLISECOND;
use infimum_chain::search::expr::{Problem, ProblemError, Stop};
use infimum_chain::search::interval::{Interval, Number};
use infimum_chain::search::{Algorithm, Goal, Pace, Search, Task};
use std::sync::Arc;

fn main() -> Result<(), ProblemError> {
    let problem = Problem::minimize([Interval::new(0.0, 20.0); 40], |x| {
        x.windows(2).map(|x| (x[1] - x[0] - 0.4).sqr() + (6.0 * x[0]).cos()).sum()
    })?;
    let mut search = Search::new(Task::new(problem), Arc::new(Algorithm::standard(None).into()));
    let (mut portfolio, stop) = (Portfolio::new(true), Stop::new());
    let slice = Pace { work: 10 * MILLISECOND, ..Pace::unlimited(&stop) };
    while !portfolio.advance(&mut search, Goal::gap(1e-3), &slice).1 {}
    let lower = portfolio.lower().max(search.minimum().lo());
    println!("energy in {}", Interval::new(lower, search.minimum().hi()));
    Ok(())
}
