//! Keeps an output from landing on an input or on another output, by whatever path.

use crate::command::failure::Failure;
use std::fs;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, PoisonError};

/// Linux gives up on a path after as many symbolic links.
const MAX_LINKS: usize = 40;

/// The files read so far, each with its name for a message.
static INPUTS: Mutex<Vec<(String, Identity)>> = Mutex::new(Vec::new());

/// What all paths to one file have in common.
#[derive(Clone, PartialEq)]
enum Identity {
    /// The device and inode, which hard links share too.
    #[cfg(unix)]
    Inode(u64, u64),
    /// The path with all links resolved, for a file that may not exist yet.
    Place(PathBuf),
}

impl Identity {
    /// Nothing for a pipe or a device, where a second writer destroys nothing.
    fn of(path: &Path) -> Option<Self> {
        match fs::metadata(path) {
            Ok(found) if !found.is_file() => None,
            #[cfg(unix)]
            Ok(found) => {
                use std::os::unix::fs::MetadataExt;
                Some(Self::Inode(found.dev(), found.ino()))
            }
            _ => resolve(path).map(Self::Place),
        }
    }
}

/// Like `fs::canonicalize`, but the file itself need not exist.
fn resolve(path: &Path) -> Option<PathBuf> {
    let mut path = std::path::absolute(path).ok()?;
    for _ in 0..MAX_LINKS {
        let folder = fs::canonicalize(path.parent()?).ok()?;
        match fs::read_link(&path) {
            Ok(target) => path = folder.join(target),
            Err(_) => return Some(folder.join(path.file_name()?)),
        }
    }
    None
}

/// Whether both paths lead to one regular file.
pub fn is_same(a: &Path, b: &Path) -> bool {
    Identity::of(a).is_some_and(|a| Some(a) == Identity::of(b))
}

/// Records that the run reads `path`, which is `-` for standard input.
pub fn protect(path: &Path) {
    let (name, identity) = match path.as_os_str() == "-" {
        true => ("standard input".to_owned(), Identity::of(Path::new("/dev/stdin"))),
        false => (format!("the input {path:?}"), Identity::of(path)),
    };
    let mut inputs = INPUTS.lock().unwrap_or_else(PoisonError::into_inner);
    inputs.extend(identity.map(|identity| (name, identity)));
}

/// Refuses outputs that would replace a protected input, a redirected stream or each other.
///
/// Each output is what the user calls it, and its path if it is wanted.
pub fn check_outputs(outputs: &[(&str, Option<&Path>)]) -> Result<(), Failure> {
    let mut taken = INPUTS.lock().unwrap_or_else(PoisonError::into_inner).clone();
    for (name, path) in [("standard output", "/dev/stdout"), ("standard error", "/dev/stderr")] {
        taken.extend(Identity::of(Path::new(path)).map(|identity| (name.to_owned(), identity)));
    }
    for &(role, path) in outputs {
        let Some((path, identity)) = path.zip(path.and_then(Identity::of)) else { continue };
        let name = format!("{role} {path:?}");
        if let Some((other, _)) = taken.iter().find(|(_, other)| *other == identity) {
            return Err(Failure::new(format!(
                "{name} is the same file as {other}; give each a path of its own"
            )));
        }
        taken.push((name, identity));
    }
    Ok(())
}
