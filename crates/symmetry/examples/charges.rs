//! Four charges in a well, on a line. The search covers one of their 24 orders.

use infimum_symmetry::Symmetry;
use infimum_symmetry::search::expr::{Problem, ProblemError};
use infimum_symmetry::search::interval::{Interval, Number};
use infimum_symmetry::search::{Algorithm, Goal, Search, Task};

fn main() -> Result<(), ProblemError> {
    let problem = Problem::minimize([Interval::new(-3.0, 3.0); 4], |x| {
        let well = x[0].sqr() + x[1].sqr() + x[2].sqr() + x[3].sqr();
        let pairs = (0..4).flat_map(|i| (0..i).map(move |j| (i, j)));
        pairs.fold(well, |sum, (i, j)| sum + ((x[i] - x[j]).sqr() + 0.125).recip())
    })?;
    let order = Symmetry::of(&problem).order();
    let ordered = Algorithm::standard(None).first_step(move |_| order.clone());
    for (name, algorithm) in [("all orders", Algorithm::standard(None)), ("one order", ordered)] {
        let search = Search::solve(Task::new(problem.clone()), algorithm, Goal::gap(1e-6));
        println!("{name}: {} after {} boxes", search.minimum(), search.counts().boxes);
    }
    Ok(())
}
