//! The stored form of a page: an insta snapshot, and one SVG file for each figure.

use super::Page;
use similar::TextDiff;
use std::fs;
use std::path::Path;
use std::time::Duration;

pub const SNAPSHOTS: &str = "xtask/snapshots";
const FIGURES: &str = "docs/figures";
const HEADER: &str = "---\nsource: xtask/src/tables/store.rs\n---\n";
/// A figure's diff is cut to this many lines of this many characters.
const FIGURE_DIFF: (usize, usize) = (20, 160);

/// A file that differs from what was just computed.
pub struct Change {
    /// From the root of the repository.
    pub path: String,
    pub diff: String,
    contents: String,
}

impl Change {
    pub fn save(&self, root: &Path) -> crate::Outcome {
        let path = root.join(&self.path);
        // What an earlier check left for review is out of date. Most often there is nothing.
        _ = fs::remove_file(root.join(format!("{}.new", self.path)));
        fs::create_dir_all(path.parent().unwrap_or(root))
            .and_then(|()| fs::write(&path, &self.contents))
            .map_err(|error| format!("cannot write {}: {error}", self.path).into())
    }
}

/// Asserts the snapshot of table `name`, and says whether it matches. If not, insta prints the
/// difference and leaves a `.snap.new` file for `cargo insta review`.
pub fn assert_snapshot(root: &Path, name: &str, page: &Page) -> bool {
    let mut settings = insta::Settings::new();
    settings.set_snapshot_path(root.join(SNAPSHOTS));
    settings.set_prepend_module_to_snapshot(false);
    settings.set_omit_expression(true);
    let _scope = settings.bind_to_scope();
    std::panic::catch_unwind(|| insta::assert_snapshot!(name, page.markdown)).is_ok()
}

pub fn snapshot_path(name: &str) -> String {
    format!("{SNAPSHOTS}/{name}.snap")
}

/// The snapshot of table `name`, if the stored one is missing, damaged or out of date.
pub fn changed_snapshot(root: &Path, name: &str, page: &Page) -> Option<Change> {
    let (path, contents) = (snapshot_path(name), format!("{HEADER}{}", page.markdown));
    let diff = diff(&path, fs::read_to_string(root.join(&path)), &contents)?;
    Some(Change { path, diff, contents })
}

/// The figures that are missing or out of date.
pub fn changed_figures(root: &Path, page: &Page) -> Vec<Change> {
    let mut changes = Vec::new();
    for (name, svg) in &page.figures {
        let path = format!("{FIGURES}/{name}.svg");
        let stored = fs::read_to_string(root.join(&path));
        if let Some(diff) = diff(&path, stored, svg) {
            changes.push(Change { path, diff: shorten(&diff), contents: svg.clone() });
        }
    }
    changes
}

fn diff(path: &str, stored: std::io::Result<String>, computed: &str) -> Option<String> {
    let (stored, label) = match stored {
        // Git may check files out with either line ending.
        Ok(stored) => (stored.replace("\r\n", "\n"), format!("{path} (stored)")),
        Err(error) => (String::new(), format!("{path} ({error})")),
    };
    (stored != computed).then(|| {
        let diff =
            TextDiff::configure().timeout(Duration::from_secs(2)).diff_lines(&*stored, computed);
        diff.unified_diff().header(&label, &format!("{path} (computed)")).to_string()
    })
}

fn shorten(diff: &str) -> String {
    let (lines, width) = FIGURE_DIFF;
    let cut = |line: &str| line.chars().take(width).chain(['\n']).collect::<String>();
    let mut short: String = diff.lines().take(lines).map(cut).collect();
    if let more @ 1.. = diff.lines().skip(lines).count() {
        short += &format!("... and {more} more lines\n");
    }
    short
}
