//! `--checkpoint` and `--resume`.

use crate::command::failure::{self, Failure};
use crate::command::{files, notes};
use std::fmt::Display;
use std::fs::{self, File};
use std::io;
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

#[derive(clap::Args)]
#[group(id = "checkpoint_options")]
pub struct Args {
    /// Save the search to this file: now and then, at a limit, on Ctrl-C or SIGTERM, and at the end.
    /// A search that is there already and is not resumed is kept, as FILE.1 or the next free number
    #[arg(long, value_name = "FILE")]
    checkpoint: Option<PathBuf>,
    /// The time from one save to the next
    #[arg(long, value_name = "SECONDS", default_value = "60", requires = "checkpoint", value_parser = failure::parse_seconds)]
    checkpoint_interval: Duration,
    /// Go on from a checkpoint of the same problem; tolerances, limits and threads may differ
    #[arg(long, value_name = "FILE")]
    pub resume: Option<PathBuf>,
}

impl Args {
    /// Refuses a checkpoint or a `picture` that would replace an input, or the other.
    pub fn check_apart(&self, picture: Option<&Path>) -> Result<(), Failure> {
        if let Some(resumed) = self.resume.as_deref().filter(|_| !self.saves_in_place()) {
            files::protect(resumed);
        }
        files::check_outputs(&[("--checkpoint", self.checkpoint.as_deref()), ("--plot", picture)])
    }

    fn saves_in_place(&self) -> bool {
        let paths = self.checkpoint.as_ref().zip(self.resume.as_ref());
        paths.is_some_and(|(saved, resumed)| files::is_same(saved, resumed))
    }

    pub fn saver(&self) -> Result<Option<Saver<'_>>, Failure> {
        let Some(path) = &self.checkpoint else { return Ok(None) };
        crate::checkpoint::check_writable(path)?;
        let (interval, owns_file) = (self.checkpoint_interval, self.saves_in_place());
        Ok(Some(Saver { path, interval, last: Instant::now(), owns_file }))
    }
}

pub fn cannot_resume(path: &Path, cause: impl Display) -> Failure {
    Failure::new(format!("cannot resume from {}: {cause}", path.display()))
}

pub struct Saver<'a> {
    path: &'a Path,
    interval: Duration,
    /// When the last save ended, so that slow saves cannot crowd out the search.
    last: Instant,
    /// Whether the file holds an earlier state of this very search, which a save may replace.
    owns_file: bool,
}

impl Saver<'_> {
    pub fn is_due(&self) -> bool {
        self.last.elapsed() >= self.interval
    }

    /// Lets `write` replace the file.
    pub fn save(
        &mut self,
        write: impl FnOnce(&Path) -> Result<(), Failure>,
    ) -> Result<(), Failure> {
        let saved = self.replace_file(write);
        self.last = Instant::now();
        saved
    }

    fn replace_file(
        &mut self,
        write: impl FnOnce(&Path) -> Result<(), Failure>,
    ) -> Result<(), Failure> {
        let path = self.path;
        let kept = if self.owns_file { Ok(None) } else { keep(path) };
        let kept = kept.map_err(|error| {
            Failure::new(format!(
                "cannot write the checkpoint {}: the search that it holds cannot be kept: {error}",
                path.display()
            ))
        })?;
        let saved = write(path);
        self.owns_file |= saved.is_ok();
        match kept {
            Some(kept) if saved.is_ok() => notes::add(format_args!(
                "{} held a saved search that this run did not resume; it is kept as {}",
                path.display(),
                kept.display()
            )),
            // The old search is still in its place.
            Some(kept) => drop(fs::remove_file(kept)),
            None => {}
        }
        saved
    }
}

/// Gives the file at `path`, unless it is missing or empty, the first free name of `FILE.1`,
/// `FILE.2` and so on. It keeps its own name too, so that a kill never leaves `path` missing.
fn keep(path: &Path) -> io::Result<Option<PathBuf>> {
    match fs::metadata(path) {
        Ok(found) if found.len() > 0 => {}
        Err(error) if error.kind() != io::ErrorKind::NotFound => return Err(error),
        _ => return Ok(None),
    }
    let file = if path.is_symlink() { fs::canonicalize(path)? } else { path.to_owned() };
    let mut number = 0_u64;
    loop {
        number += 1;
        let mut name = file.clone().into_os_string();
        name.push(format!(".{number}"));
        let name = PathBuf::from(name);
        // Neither replaces a file. Not every file system has hard links.
        match fs::hard_link(&file, &name).or_else(|_| copy_to_new(&file, &name)) {
            Err(error) if error.kind() == io::ErrorKind::AlreadyExists => {}
            kept => return kept.map(|()| Some(name)),
        }
    }
}

fn copy_to_new(from: &Path, to: &Path) -> io::Result<()> {
    let (mut source, mut copy) = (File::open(from)?, File::create_new(to)?);
    let copied = io::copy(&mut source, &mut copy).and_then(|_| copy.sync_all());
    copied.inspect_err(|_| drop(fs::remove_file(to)))
}
