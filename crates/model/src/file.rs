//! Reading a problem from a path.

use crate::{ErrorKind, Limit, ReadError, is_nl, read_minibex, read_nl_rounded};
use infimum_expr::Problem;
use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

/// Whether a file with this path and these contents is in AMPL's `.nl` format, and not Minibex.
pub fn is_nl_file(path: &Path, bytes: &[u8]) -> bool {
    path.extension().is_some_and(|ending| ending.eq_ignore_ascii_case("nl")) || is_nl(bytes)
}

/// All of `source`, up to one byte more than the readers accept.
pub fn read_to_limit(source: impl Read) -> io::Result<Vec<u8>> {
    let mut bytes: Vec<u8> = Vec::with_capacity(16 << 10);
    source.take(Limit::FileSize.value() as u64 + 1).read_to_end(&mut bytes).map(|_| bytes)
}

/// Reads a Minibex or `.nl` file as the command does. An error names the file.
///
/// A `.nl` file is read by [`read_nl_rounded`], with the names in the `.col` file beside it if they
/// fit. The problem's [notes](Problem::notes) say how that differs from the literal reading.
pub fn read_file(path: impl AsRef<Path>) -> Result<Problem, ReadError> {
    let path = path.as_ref();
    read_path(path).map_err(|error| error.with_origin(path.display().to_string()))
}

fn read_path(path: &Path) -> Result<Problem, ReadError> {
    let contents = |path: &Path| File::open(path).and_then(read_to_limit);
    let bytes = contents(path).map_err(|error| {
        ReadError::whole(ErrorKind::Io { kind: error.kind(), message: error.to_string() })
    })?;
    if !is_nl_file(path, &bytes) {
        return read_minibex(&bytes);
    }
    let names = Some(path.with_extension("col")).filter(|names| names.is_file());
    let names = names.and_then(|names| contents(&names).ok());
    let named = names.and_then(|names| read_nl_rounded(&bytes, Some(&names)).ok());
    let mut model = named.map_or_else(|| read_nl_rounded(&bytes, None), Ok)?;
    if !model.rounding.is_empty() {
        model.problem.add_note(model.rounding.to_string());
    }
    Ok(model.problem)
}
