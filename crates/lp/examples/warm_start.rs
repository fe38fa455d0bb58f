//! Solves a program, cuts its solution off, and goes on from there.

use infimum_lp::{Outcome, Program, State};

fn main() {
    let mut program = Program::new();
    let [x, y] = [-1.0, -2.0].map(|cost| program.add_column(cost, [0.0, 4.0], State::Lower));
    program.add_row([(x, 1.0), (y, 1.0)], [f64::NEG_INFINITY, 5.0], State::Basic);
    assert_eq!(program.solve(f64::INFINITY, 100), Outcome::Optimal);
    println!("{} at {:?}", program.objective(), program.point());

    program.add_row([(x, -1.0), (y, 1.0)], [f64::NEG_INFINITY, 1.0], State::Basic);
    assert_eq!(program.solve(f64::INFINITY, 100), Outcome::Optimal);
    println!("{} at {:?}", program.objective(), program.point());
}
