//! The points that a robot with two telescopic legs can reach, and their area.

use infimum_pave::Paver;
use infimum_pave::expr::Problem;
use infimum_pave::interval::{Interval, Number};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    // The legs are anchored at (0, 0) and (9, 0), and each is between 3 and 7 long.
    let plane = Problem::over([Interval::ENTIRE; 2])?.named(["x", "y"])?;
    let reach = plane.subject_to_all(|p| {
        let lengths = [0.0, 9.0].map(|anchor| ((p[0] - anchor).sqr() + p[1].sqr()).sqrt());
        lengths.iter().flat_map(|length| [length.at_least(3.0), length.at_most(7.0)]).collect()
    });
    let paving = Paver::new().x_tol(0.01).solve(&reach)?;
    assert!(paving.volume.width() < 0.01 * paving.volume.lo());
    println!("{paving}");
    Ok(())
}
