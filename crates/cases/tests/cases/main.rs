//! Conditionals and rounding: each rule alone, and whole searches.

mod models;
mod random;
mod rules;
mod tree;

use infimum::Problem;

fn read(variables: &str, rest: &str) -> Problem {
    infimum::model::read_minibex(format!("variables {variables}; {rest}").as_bytes()).unwrap()
}
