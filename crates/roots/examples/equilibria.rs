//! Finds every equilibrium of two competing species, and proves that there is no other.
//!
//! The first species suffers at low density, so it dies out below a threshold.

use infimum_roots::RootFinder;
use infimum_roots::expr::{Problem, Relation};
use infimum_roots::interval::Interval;

fn main() -> Result<(), Box<dyn std::error::Error>> {
    // Populations have no upper bound, and an extinct species lies on a face of the box.
    let mut problem = Problem::over([Interval::NONNEGATIVE; 2])?;
    let growth = [
        problem.record(|n| n[0] * ((1.0 - n[0]) * (n[0] - 0.25) - n[1] / 8.0)),
        problem.record(|n| n[1] * (1.0 - n[1] - n[0] / 2.0)),
    ];
    growth.into_iter().for_each(|rate| problem.add_constraint(rate, Relation::Equal));

    for root in RootFinder::new().solve(&problem)?.roots {
        let proof = if root.unique { "exactly one equilibrium" } else { "undecided" };
        println!("{:.12} × {:.12}: {proof}", root.region[0], root.region[1]);
    }
    Ok(())
}
