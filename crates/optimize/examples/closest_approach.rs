//! Proves how close two bodies on elliptic orbits can ever come.

use infimum_optimize::expr::Problem;
use infimum_optimize::interval::{Interval, Number};
use infimum_optimize::{SolveError, Solver};

/// The position at eccentric anomaly `angle`, on an orbit tilted about its major axis.
fn position<N: Number>(angle: N, axis: f64, eccentricity: f64, tilt: f64) -> [N; 3] {
    let across = angle.sin() * (N::exact(1.0) - N::exact(eccentricity).sqr()).sqrt() * axis;
    let tilt = N::exact(tilt);
    [(angle.cos() - eccentricity) * axis, across.clone() * tilt.cos(), across * tilt.sin()]
}

fn main() -> Result<(), SolveError> {
    let turn = Interval::new(-1.0, 5.5);
    let problem = Problem::minimize([turn, turn], |angles| {
        let (planet, asteroid) =
            (position(angles[0], 1.0, 0.0167, 0.0), position(angles[1], 1.46, 0.42, 0.19));
        let squares = planet.into_iter().zip(asteroid).map(|(a, b)| (a - b).sqr());
        squares.sum::<infimum_optimize::expr::Expr<'_>>().sqrt()
    })?;
    let solution = Solver::new().abs_tol(1e-10).rel_tol(0.0).solve(&problem)?;
    println!("{:?}: the orbits come within {:.10} AU", solution.status, solution.minimum);
    for minimizer in &solution.minimizers {
        println!("at anomalies {:.8} and {:.8}", minimizer.region[0], minimizer.region[1]);
    }
    Ok(())
}
