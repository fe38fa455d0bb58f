//! Tests of the search, through its public interface.

mod chain;
mod checkpoint;
mod constrained;
mod convex;
mod hard_cases;
mod large;
mod limits;
mod papers;
mod parts;
mod random;
mod rules;
mod stops;
mod stubborn;
mod symmetry;

use infimum_expr::Problem;

/// The problem of minimizing `formula` over variables declared as in Minibex.
fn problem(variables: &str, formula: &str) -> Problem {
    infimum_model::read_minibex(format!("variables {variables}; minimize {formula};").as_bytes())
        .unwrap()
}
