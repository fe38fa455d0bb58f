//! The state of a solve, to go on from later.
//!
//! A checkpoint states facts about the problem as the user wrote it, so it does not depend on how
//! a solver rewrites that problem or splits it into blocks.

mod format;

pub(crate) use format::{read_maps, write_maps};

use crate::SolveError;
use infimum_checkpoint::{BoxList, FileError, FormatError};
use infimum_interval::Interval;
use infimum_symmetry::Map;
use std::path::{Path, PathBuf};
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
    /// The fingerprint of the user's problem.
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
    /// The fingerprint of the problem in these variables that the bounds below are about.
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
    /// Reads a file.
    pub fn load(path: impl AsRef<Path>) -> Result<Self, CheckpointError> {
        Ok(infimum_checkpoint::load(path.as_ref(), Self::from_bytes)?)
    }

    /// Writes a file beside `path`, flushes it to the disk and renames it to `path`. After an
    /// error, a kill or a power cut, `path` holds either this checkpoint or what it held before.
    ///
    /// A file that is neither empty nor a checkpoint is not replaced.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<(), CheckpointError> {
        Ok(infimum_checkpoint::save(path.as_ref(), &self.chunks())?)
    }

    /// Finds out before the work starts whether [`save`](Self::save) may write to `path`. It
    /// leaves the file as it is.
    pub fn check_writable(path: impl AsRef<Path>) -> Result<(), CheckpointError> {
        Ok(infimum_checkpoint::check_writable(path.as_ref())?)
    }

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

impl From<FileError> for CheckpointError {
    fn from(error: FileError) -> Self {
        match error {
            FileError::Read { path, source } => Self::Read { path, source },
            FileError::Format { path, source } => Self::Format { path, source },
            FileError::Write { path, source } => Self::Write { path, source },
        }
    }
}
