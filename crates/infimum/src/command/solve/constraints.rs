//! The options for constraints.

use crate::Solver;
use crate::command::failure;

#[derive(clap::Args)]
#[group(id = "constraint_options")]
pub struct Args {
    /// Relax each equality h = 0 to |h| <= TOL [default: equalities are exact]
    #[arg(long, value_name = "TOL", value_parser = failure::parse_nonnegative)]
    eq_tol: Option<f64>,
    /// Let every constraint be violated by TOL; 0 also reads a .nl file literally
    #[arg(long, value_name = "TOL", value_parser = failure::parse_nonnegative)]
    feas_tol: Option<f64>,
}

impl Args {
    pub fn configure(&self, solver: Solver) -> Solver {
        solver.eq_tol(self.eq_tol.unwrap_or(0.0)).feas_tol(self.feas_tol.unwrap_or(0.0))
    }

    /// Whether the user has ruled out any relaxation.
    pub fn is_literal(&self) -> bool {
        self.feas_tol == Some(0.0)
    }
}
