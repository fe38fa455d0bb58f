//! The state of a solve, to go on from later.
//!
//! A checkpoint states facts about the problem as the user wrote it, so it does not depend on how
//! a solver rewrites that problem or splits it into blocks.

mod file;
mod fingerprint;
mod format;
mod wire;

pub(crate) use fingerprint::fingerprint;
pub(crate) use wire::{BoxList, Reader, Writer};

use crate::SolveError;
use infimum_interval::Interval;
use infimum_symmetry::Map;
use std::path::PathBuf;
use std::time::Duration;

/// What a [`Run`](crate::Run) has proved, and the boxes it has yet to search.
///
/// ```
/// use infimum_expr::Problem;
/// use infimum_interval::{Interval, Number};
/// use infimum_optimize::{Checkpoint, Solver, Status};
///
/// let problem = Problem::minimize([Interval::new(0.0, 60.0)], |x| x[0].sin() * x[0])?;
/// let mut run = Solver::new().max_boxes(4).start(&problem)?;
/// while run.advance().is_none() {}
/// let bytes = run.checkpoint().to_bytes();
///
/// let mut run = Solver::new().abs_tol(1e-9).resume(&problem, &Checkpoint::from_bytes(&bytes)?)?;
/// while run.advance().is_none() {}
/// assert_eq!(run.finish().status, Status::Optimal);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
pub struct Checkpoint {
    /// The [`fingerprint`] of the user's problem.
    pub(crate) problem: u64,
    /// Zero if the problem has no equalities.
    pub(crate) eq_tol: f64,
    /// Contains the infimum of the cost.
    pub(crate) cost: Interval,
    pub(crate) boxes_searched: u64,
    pub(crate) elapsed: Duration,
    /// The best point, with NaN in the variables of a group that has none.
    pub(crate) point: Vec<f64>,
    /// Each variable is in exactly one.
    pub(crate) groups: Vec<Group>,
}

/// What is known about some of the variables.
#[derive(Clone, Debug)]
pub(crate) struct Group {
    /// In increasing order.
    pub variables: Vec<usize>,
    /// The [`fingerprint`] of the problem in these variables that the bounds below are about.
    pub problem: u64,
    pub lower: f64,
    /// Whether separate minimizers may have been joined in one box.
    pub merged: bool,
    /// At each global minimizer, the variables lie in one of these.
    pub boxes: BoxList,
    /// At each global minimizer, each variable lies in one of its cells, unless it has none.
    pub cells: Vec<Vec<Interval>>,
    /// Symmetries of that problem. If there are any, the boxes hold only the leading minimizers.
    pub maps: Vec<Map>,
}

impl Checkpoint {
    /// How many boxes were searched, in all the runs that led here.
    pub fn boxes_searched(&self) -> u64 {
        self.boxes_searched
    }

    /// How long all the runs that led here took.
    pub fn elapsed(&self) -> Duration {
        self.elapsed
    }

    /// How many boxes it holds.
    pub fn stored_boxes(&self) -> usize {
        self.groups.iter().map(|group| group.boxes.len()).sum()
    }
}

/// Why bytes are not a checkpoint, or not a message between the members of a team.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum FormatError {
    /// They do not begin as a checkpoint does.
    #[error("it is not a checkpoint")]
    NotACheckpoint,
    /// A later version of the format.
    #[error("it has format version {0}, which needs a later version of Infimum")]
    Version(u64),
    /// The end is missing.
    #[error("it is truncated: it ends after {0} bytes")]
    Truncated(u64),
    /// The bytes have changed since they were written.
    #[error("it is corrupt: its checksum does not match")]
    Checksum,
    /// A field breaks a rule of the format.
    #[error("it is corrupt: {0}")]
    Invalid(&'static str),
}

/// Why a checkpoint cannot be saved, loaded or resumed.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum CheckpointError {
    /// The file cannot be read.
    #[error("cannot read the checkpoint {}: {source}", path.display())]
    Read {
        /// The file.
        path: PathBuf,
        /// The cause.
        source: std::io::Error,
    },
    /// The file is not a whole checkpoint.
    #[error("cannot resume from {}: {source}", path.display())]
    Format {
        /// The file.
        path: PathBuf,
        /// The cause.
        source: FormatError,
    },
    /// The file cannot be written. What it held before is still there.
    #[error("cannot write the checkpoint {}: {source}", path.display())]
    Write {
        /// The file.
        path: PathBuf,
        /// The cause.
        source: std::io::Error,
    },
    /// The objective, a bound, a constraint or the feasibility tolerance differs.
    #[error("the checkpoint belongs to a different problem")]
    OtherProblem,
    /// The equalities were relaxed by this much, which makes a different problem.
    #[error("the checkpoint was saved with the equality tolerance {0:e}, which cannot change")]
    OtherEqTol(f64),
    /// The problem or a setting is refused.
    #[error(transparent)]
    Solve(#[from] SolveError),
}
