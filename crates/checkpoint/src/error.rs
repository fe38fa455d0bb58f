//! Why a checkpoint cannot be read or written.

use std::path::PathBuf;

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
    /// It is whole, but was given to the optimizer.
    #[error("it holds a search for roots, which `infimum roots` resumes")]
    OfRoots,
    /// It is whole, but was given to the root finder.
    #[error("it holds a search for an optimum, which `infimum solve` resumes")]
    OfOptimum,
}

/// Why a checkpoint cannot be saved or loaded.
#[derive(Debug, thiserror::Error)]
pub enum FileError {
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
}
