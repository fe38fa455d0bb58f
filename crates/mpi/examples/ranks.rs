//! Proves the minimum of a rugged function on several ranks, and prints what they sent each other.
//! The ranks are threads here; `Mpi::init` gives a transport between machines.

use infimum_mpi::optimize::Solver;
use infimum_mpi::optimize::expr::Problem;
use infimum_mpi::optimize::interval::{Interval, Number};
use infimum_mpi::{Channels, Leader, serve};
use std::error::Error;

fn main() -> Result<(), Box<dyn Error>> {
    let problem = Problem::minimize([Interval::new(-9.0, 9.0); 2], |x| {
        x[0] * (x[0] * x[1]).sin() + x[1] * (x[0] - x[1]).cos()
    })?;
    let solver = Solver::new().threads(1);
    let mut ranks = Channels::connect(4);
    std::thread::scope(|scope| {
        let mut first = ranks.remove(0);
        for mut rank in ranks {
            let run = solver.start(&problem)?;
            scope.spawn(move || serve(&mut rank, run));
        }
        let mut leader = Leader::new(&mut first, solver.start(&problem)?);
        while leader.advance()?.is_none() {}
        let (solution, traffic) = leader.finish()?;
        println!("{:?}: the minimum is in {}", solution.status, solution.minimum);
        println!(
            "{} boxes, {} messages of {} bytes",
            solution.counts.boxes, traffic.messages, traffic.bytes
        );
        Ok(())
    })
}
