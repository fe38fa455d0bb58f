//! Picks tables, computes them on all cores, and stores or checks them.

use super::{Page, store};
use std::error::Error;
use std::path::Path;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::time::{Duration, Instant};

#[derive(clap::Args, Default)]
pub struct Args {
    /// Tables to compute, all by default; `madsen` picks every `madsen-...`
    names: Vec<String>,
    /// Change no table or figure, and fail with a diff if one differs; `cargo insta review` then
    /// shows the tables that do
    #[arg(long)]
    check: bool,
    /// List the tables and compute nothing
    #[arg(long)]
    list: bool,
    /// Also print times, and their ratios beside the published ones; they are never stored
    #[arg(long)]
    times: bool,
}

#[cfg(test)]
impl Args {
    pub fn check_all() -> Self {
        Self { check: true, ..Self::default() }
    }
}

/// An entry of the registry.
pub struct Table {
    /// Its name on the command line, and that of its snapshot.
    pub name: &'static str,
    /// One line for `--list`.
    pub about: &'static str,
    pub compute: fn() -> Result<Page, Box<dyn Error>>,
}

impl Table {
    fn answers_to(&self, name: &str) -> bool {
        self.name.strip_prefix(name).is_some_and(|rest| rest.is_empty() || rest.starts_with('-'))
    }
}

pub fn run(args: &Args, registry: &[Table], root: &Path) -> crate::Outcome {
    if let Some(name) =
        args.names.iter().find(|name| !registry.iter().any(|table| table.answers_to(name)))
    {
        let known: Vec<&str> = registry.iter().map(|table| table.name).collect();
        return Err(format!("no table is called `{name}`; there are {}", known.join(", ")).into());
    }
    let picked = |table: &&Table| {
        args.names.is_empty() || args.names.iter().any(|name| table.answers_to(name))
    };
    let tables: Vec<&Table> = registry.iter().filter(picked).collect();
    if args.list {
        tables.iter().for_each(|table| println!("{:<24} {}", table.name, table.about));
        return Ok(());
    }
    let mut faults = if args.names.is_empty() { orphans(registry, root) } else { Vec::new() };
    // Tables that run side by side would disturb each other's times.
    let threads =
        if args.times { 1 } else { std::thread::available_parallelism().map_or(1, usize::from) };
    for (table, (page, elapsed)) in tables.iter().zip(compute(&tables, threads)) {
        let page = match page {
            Ok(page) => page,
            Err(error) => {
                faults.push(format!("{}: {error}", table.name));
                continue;
            }
        };
        let stale = if args.check { check(root, table, &page) } else { save(root, table, &page)? };
        let verdict = match (stale.is_empty(), args.check) {
            (true, _) => "unchanged",
            (false, true) => "differs",
            (false, false) => "written",
        };
        println!("{:<24} {verdict}", table.name);
        if args.times {
            for (label, time) in page.times.iter().chain([&("whole table".to_owned(), elapsed)]) {
                println!("  {:>10.4} s  {label}", time.as_secs_f64());
            }
            print!("{}", page.ratios);
        }
        if args.check {
            let remedy = format!("`cargo xtask paper-tables {}` rewrites it", table.name);
            faults.extend(stale.iter().map(|path| format!("{path} is out of date; {remedy}")));
        }
    }
    if faults.is_empty() { Ok(()) } else { Err(faults.join("\nerror: ").into()) }
}

/// Prints how the table's files differ from `page`, and returns the paths of those that do.
fn check(root: &Path, table: &Table, page: &Page) -> Vec<String> {
    let matches = store::assert_snapshot(root, table.name, page);
    let mut stale = Vec::from_iter((!matches).then(|| store::snapshot_path(table.name)));
    for change in store::changed_figures(root, page) {
        println!("{}", change.diff);
        stale.push(change.path);
    }
    stale
}

/// Rewrites the table's files that differ from `page`, and returns their paths.
fn save(root: &Path, table: &Table, page: &Page) -> Result<Vec<String>, Box<dyn Error>> {
    let snapshot = store::changed_snapshot(root, table.name, page);
    let changes = snapshot.into_iter().chain(store::changed_figures(root, page));
    changes.map(|change| change.save(root).map(|()| change.path)).collect()
}

/// A complaint about each snapshot that no table would ever check.
fn orphans(registry: &[Table], root: &Path) -> Vec<String> {
    let files = std::fs::read_dir(root.join(store::SNAPSHOTS)).into_iter().flatten().flatten();
    files
        .filter_map(|file| Some(file.file_name().to_str()?.strip_suffix(".snap")?.to_owned()))
        .filter(|name| registry.iter().all(|table| table.name != name))
        .map(|name| format!("{}/{name}.snap belongs to no table; delete it", store::SNAPSHOTS))
        .collect()
}

/// Each table's page and time. One that fails or panics does not stop the others.
fn compute(tables: &[&Table], threads: usize) -> Vec<(Result<Page, String>, Duration)> {
    let next = AtomicUsize::new(0);
    let compute_next = || {
        let index = next.fetch_add(1, Ordering::Relaxed);
        let start = Instant::now();
        let page = match std::panic::catch_unwind(tables.get(index)?.compute) {
            Ok(page) => page.map_err(|error| error.to_string()),
            Err(_) => Err("panicked, see above".to_owned()),
        };
        Some((index, (page, start.elapsed())))
    };
    let mut pages: Vec<_> = std::thread::scope(|scope| {
        let work = || std::iter::from_fn(compute_next).collect::<Vec<_>>();
        let workers: Vec<_> = (0..threads).map(|_| scope.spawn(work)).collect();
        workers.into_iter().flat_map(|worker| worker.join().expect("panics are caught")).collect()
    });
    pages.sort_by_key(|&(index, _)| index);
    pages.into_iter().map(|(_, page)| page).collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use std::fs;

    const SQUARES: Table = Table {
        name: "demo-squares",
        about: "",
        compute: || {
            let mut page = Page::new("Squares");
            let square = page.timed("squaring", || 7 * 7);
            page.push(square);
            page.figure("square", "<svg/>\n".to_owned());
            Ok(page)
        },
    };
    const BROKEN: Table = Table { name: "broken", about: "", compute: || Err("no data".into()) };

    #[test]
    fn check_passes_only_on_what_a_plain_run_wrote() {
        let folder = tempfile::tempdir().unwrap();
        let root = folder.path();
        let check = || run(&Args::check_all(), &[SQUARES], root);
        assert!(check().is_err() && !root.join("xtask/snapshots/demo-squares.snap").exists());
        assert!(!root.join("docs").exists());
        for (file, from, to) in [
            ("xtask/snapshots/demo-squares.snap", "49", "48"),
            ("docs/figures/square.svg", "svg", "g"),
        ] {
            run(&Args { times: true, ..Args::default() }, &[SQUARES], root).unwrap();
            check().unwrap();
            let text = fs::read_to_string(root.join(file)).unwrap();
            assert!(!text.contains("squaring"));
            fs::write(root.join(file), text.replace(from, to)).unwrap();
            assert!(check().unwrap_err().to_string().starts_with(file));
            assert_eq!(fs::read_to_string(root.join(file)).unwrap(), text.replace(from, to));
            // These variables may tell insta to leave nothing for review.
            if file.ends_with(".snap")
                && ["CI", "INSTA_UPDATE"].iter().all(|name| std::env::var_os(name).is_none())
            {
                let pending = fs::read_to_string(root.join(format!("{file}.new"))).unwrap();
                assert!(pending.contains(from));
            }
        }
        assert!(
            run(&Args::default(), &[], root)
                .unwrap_err()
                .to_string()
                .contains("belongs to no table")
        );
    }

    #[test]
    fn names_pick_tables_and_a_failure_spares_the_others() {
        let folder = tempfile::tempdir().unwrap();
        let pick = |names: &[&str]| {
            let names = names.iter().map(|name| name.to_string()).collect();
            run(&Args { names, ..Args::default() }, &[BROKEN, SQUARES], folder.path())
                .map_err(|error| error.to_string())
        };
        assert_eq!(pick(&[]), Err("broken: no data".to_owned()));
        assert!(folder.path().join("xtask/snapshots/demo-squares.snap").exists());
        assert_eq!(pick(&["demo"]), Ok(()));
        assert!(pick(&["dem"]).unwrap_err().contains("there are broken, demo-squares"));
    }
}
