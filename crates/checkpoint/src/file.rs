//! Checkpoint files, which are replaced whole or not at all.

use crate::frame::{HEADER, MAGIC, read_header};
use crate::{Chunks, FileError, FormatError};
use std::fs::{self, File};
use std::io::{self, BufWriter, Read, Write};
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicU64, Ordering};

/// Reads a file, and gives its contents to `parse`.
pub fn load<T>(
    path: &Path,
    parse: impl FnOnce(&[u8]) -> Result<T, FormatError>,
) -> Result<T, FileError> {
    let bytes = read(path).map_err(|source| FileError::Read { path: path.into(), source })?;
    parse(&bytes).map_err(|source| FileError::Format { path: path.into(), source })
}

/// Writes a file beside `path`, flushes it to the disk and renames it to `path`. After an error, a
/// kill or a power cut, `path` holds either these `chunks` or what it held before.
///
/// A file that is neither empty nor a checkpoint is not replaced.
pub fn save(path: &Path, chunks: &Chunks<'_>) -> Result<(), FileError> {
    with_draft(path, |draft, file| {
        let mut out = BufWriter::new(file);
        chunks.iter().try_for_each(|chunk| out.write_all(chunk))?;
        out.into_inner()?.sync_all()?;
        draft.publish()
    })
}

/// Finds out before the work starts whether [`save`] may write to `path`. It leaves the file as it is.
pub fn check_writable(path: &Path) -> Result<(), FileError> {
    with_draft(path, |_, _| Ok(()))
}

/// Reads at most one byte more than the header promises, whatever the file is.
fn read(path: &Path) -> io::Result<Vec<u8>> {
    let (file, mut bytes) = (File::open(path)?, Vec::new());
    (&file).take(HEADER as u64).read_to_end(&mut bytes)?;
    if let Ok((_, length)) = read_header(&bytes) {
        file.take(length.saturating_sub(HEADER as u64) + 1).read_to_end(&mut bytes)?;
    }
    Ok(bytes)
}

fn with_draft(
    path: &Path,
    write: impl FnOnce(&Draft, File) -> io::Result<()>,
) -> Result<(), FileError> {
    let written = Draft::create(path).and_then(|(draft, file)| write(&draft, file));
    written.map_err(|source| FileError::Write { path: path.into(), source })
}

/// A file that is removed unless it takes the place of its target.
struct Draft {
    path: PathBuf,
    target: PathBuf,
}

impl Draft {
    fn create(target: &Path) -> io::Result<(Self, File)> {
        static DRAFTS: AtomicU64 = AtomicU64::new(0);
        // A symbolic link stays, and the file that it names is replaced.
        let target = fs::canonicalize(target).or_else(|_| std::path::absolute(target))?;
        check_replaceable(&target)?;
        loop {
            let mut name = target.clone().into_os_string();
            let serial = DRAFTS.fetch_add(1, Ordering::Relaxed);
            name.push(format!(".{}-{serial}.partial", std::process::id()));
            match File::create_new(&name) {
                Err(error) if error.kind() == io::ErrorKind::AlreadyExists => {}
                file => return file.map(|file| (Self { path: name.into(), target }, file)),
            }
        }
    }

    fn publish(&self) -> io::Result<()> {
        if let Ok(old) = fs::metadata(&self.target) {
            // Some file systems have no permissions.
            let _ = fs::set_permissions(&self.path, old.permissions());
        }
        fs::rename(&self.path, &self.target)?;
        // Not every system can flush a folder. Without that a power cut may bring back the old file.
        if let Some(Ok(folder)) = self.target.parent().map(File::open) {
            let _ = folder.sync_all();
        }
        Ok(())
    }
}

impl Drop for Draft {
    fn drop(&mut self) {
        let _ = fs::remove_file(&self.path);
    }
}

/// A mistyped path must not cost the user a problem file, or the system a device.
fn check_replaceable(target: &Path) -> io::Result<()> {
    let mut start = Vec::new();
    match fs::metadata(target) {
        Err(error) if error.kind() == io::ErrorKind::NotFound => return Ok(()),
        Err(error) => return Err(error),
        Ok(found) if !found.is_file() => return Err(io::Error::other("it is not a regular file")),
        Ok(_) => File::open(target)?.take(MAGIC.len() as u64).read_to_end(&mut start)?,
    };
    match MAGIC.starts_with(&start) {
        true => Ok(()),
        false => Err(io::Error::other("the file exists and is not a checkpoint")),
    }
}
