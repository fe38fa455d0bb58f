//! Counts the boxes that some of the papers' algorithms need for the six-hump camel.

use infimum_papers::search::bound::Method;
use infimum_papers::search::expr::{Problem, ProblemError};
use infimum_papers::search::interval::{Interval, Number};
use infimum_papers::search::{Goal, Search, Task};
use infimum_papers::{back_boxing, hansen, moore_skelboe};

fn main() -> Result<(), ProblemError> {
    let camel = Problem::minimize([Interval::new(-3.0, 3.0); 2], |x| {
        let (a, b) = (x[0].sqr(), x[1].sqr());
        4.0 * a - 2.1 * a.sqr() + a.powi(3) / 3.0 + x[0] * x[1] - 4.0 * b + 4.0 * b.sqr()
    })?;
    for (name, algorithm) in [
        ("Moore-Skelboe", moore_skelboe(Method::Natural)),
        ("Hansen", hansen(Method::Natural)),
        ("Back-Boxing", back_boxing(Method::Natural)),
    ] {
        let search = Search::solve(Task::new(camel.clone()), algorithm, Goal::narrow(1e-8));
        println!("{name}: {} boxes for {}", search.counts().boxes, search.minimum());
    }
    Ok(())
}
