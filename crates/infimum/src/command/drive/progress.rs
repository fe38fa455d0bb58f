//! Progress on standard error.

use crate::Interval;
use crate::command::failure;
use std::io::{self, IsTerminal, Write};
use std::time::Duration;

/// The time between live lines, and before the first, so that a short run shows none.
const LIVE_INTERVAL: Duration = Duration::from_millis(250);
/// Returns to the start of the line and erases it.
const ERASE: &str = "\r\x1b[K";
/// A line that wrapped could not be erased, so the terminal is told to cut it off.
const NO_WRAP: &str = "\x1b[?7l";
const WRAP: &str = "\x1b[?7h";

#[derive(clap::Args)]
#[group(id = "progress_options")]
pub struct Args {
    /// Print plain lines of progress on standard error [default: a live line, on a terminal only]
    #[arg(long)]
    progress: bool,
    /// The time between those lines; implies --progress [default: 1]
    #[arg(long, value_name = "SECONDS", value_parser = failure::parse_seconds)]
    progress_interval: Option<Duration>,
    /// Show no progress, even on a terminal
    #[arg(long, conflicts_with_all = ["progress", "progress_interval"])]
    no_progress: bool,
}

impl Args {
    pub fn meter(&self) -> Option<Meter> {
        let lines = self.progress_interval.or(self.progress.then_some(Duration::from_secs(1)));
        let can_be_live =
            || io::stderr().is_terminal() && std::env::var_os("TERM").is_none_or(|t| t != "dumb");
        (lines.is_some() || (!self.no_progress && can_be_live())).then(|| Meter {
            is_live: lines.is_none(),
            interval: lines.unwrap_or(LIVE_INTERVAL),
            last: (Duration::ZERO, 0),
            is_showing: false,
        })
    }
}

/// Where a search stands, for its user.
pub struct Line {
    pub elapsed: Duration,
    /// How many were searched.
    pub boxes: u64,
    /// The enclosure of the optimum, if one is sought.
    pub optimum: Option<Interval>,
    /// The fields before the rate of boxes, and those after it.
    pub proved: String,
    pub stored: String,
}

pub struct Meter {
    is_live: bool,
    interval: Duration,
    /// The time and the count of boxes at the last line.
    last: (Duration, u64),
    is_showing: bool,
}

impl Meter {
    pub fn show(&mut self, progress: &Line, has_ended: bool) {
        let since = progress.elapsed.saturating_sub(self.last.0);
        if has_ended && self.is_live {
            return self.clear();
        } else if since < self.interval && !has_ended {
            return;
        }
        let boxes = progress.boxes.saturating_sub(self.last.1);
        self.last = (progress.elapsed, progress.boxes);
        let rate = count(boxes as f64 / since.as_secs_f64().max(1e-9));
        let Line { elapsed, proved, stored, .. } = progress;
        let line = format!("{}  {proved}  {rate} boxes/s  {stored}", clock(*elapsed));
        self.is_showing = self.is_live;
        match self.is_live {
            true => write(&format!("{ERASE}{NO_WRAP}{line}{WRAP}")),
            false => failure::note(line),
        }
    }

    /// Makes way for other output.
    pub fn clear(&mut self) {
        if std::mem::take(&mut self.is_showing) {
            write(ERASE);
        }
    }
}

impl Drop for Meter {
    fn drop(&mut self) {
        self.clear();
    }
}

fn write(text: &str) {
    let _ = io::stderr().write_all(text.as_bytes());
}

fn clock(elapsed: Duration) -> String {
    match elapsed.as_secs() {
        ..60 => format!("{:.1} s", elapsed.as_secs_f64()),
        seconds => format!("{}:{:02}:{:02}", seconds / 3600, seconds / 60 % 60, seconds % 60),
    }
}

/// Up to three digits and an SI prefix.
pub fn count(amount: f64) -> String {
    scaled(amount).replace(' ', "")
}

/// Up to three digits, a space and an SI prefix.
pub fn scaled(mut amount: f64) -> String {
    let mut prefixes = ["", "k", "M", "G", "T"].as_slice();
    while amount >= 999.5 && prefixes.len() > 1 {
        (amount, prefixes) = (amount / 1000.0, &prefixes[1..]);
    }
    let decimals = usize::from(amount < 99.95 && !prefixes[0].is_empty());
    format!("{amount:.decimals$} {}", prefixes[0])
}
