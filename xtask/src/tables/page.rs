//! What a table's function returns.

use std::fmt::Display;
use std::time::{Duration, Instant};

/// Markdown for the snapshot, figures for `docs/figures/`, and times that are never stored.
pub struct Page {
    pub(super) markdown: String,
    pub(super) figures: Vec<(String, String)>,
    pub(super) times: Vec<(String, Duration)>,
    /// Markdown that compares our times with the published ones.
    pub(super) ratios: String,
}

impl Page {
    pub fn new(title: &str) -> Self {
        Self {
            markdown: format!("# {title}\n"),
            figures: Vec::new(),
            times: Vec::new(),
            ratios: String::new(),
        }
    }

    /// Appends a block of Markdown: a paragraph, a heading or a [`Grid`](super::Grid).
    pub fn push(&mut self, block: impl Display) {
        self.markdown += &format!("\n{}\n", block.to_string().trim_end());
    }

    /// Appends the command that reproduces `what`, with the fields of its JSON that show it.
    /// A test of the command runs these.
    pub fn command(&mut self, what: &str, arguments: &str, fields: &[(&str, &dyn Display)]) {
        let fields: Vec<String> =
            fields.iter().map(|(name, value)| format!("`{name}` = {value}")).collect();
        self.push(format!("## To reproduce {what}"));
        self.push(format!("```console\n$ infimum {arguments} --json\n```"));
        self.push(format!("It reports {}.", fields.join(", ")));
    }

    /// Adds the figure `docs/figures/{name}.svg`.
    pub fn figure(&mut self, name: &str, svg: String) {
        self.figures.push((name.to_owned(), svg));
    }

    /// Runs `work`, and notes its time for `--times`.
    pub fn timed<T>(&mut self, label: impl Display, work: impl FnOnce() -> T) -> T {
        let start = Instant::now();
        let result = work();
        self.times.push((label.to_string(), start.elapsed()));
        result
    }

    /// The seconds that the latest [`timed`](Self::timed) work took.
    pub fn latest_seconds(&self) -> f64 {
        self.times.last().map_or(0.0, |(_, time)| time.as_secs_f64())
    }

    /// Adds a table for `--times`, of times as multiples of the time of `unit`.
    pub fn push_ratios(&mut self, unit: &str, grid: impl Display) {
        self.ratios += &format!(
            "\nTimes as multiples of {unit}, with the published ratios in brackets.\n\n{grid}\n"
        );
    }
}
