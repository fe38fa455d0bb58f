//! The benchmark's table, its totals and its performance profile.

use super::solvers::Peer;
use infimum_interval::Interval;
use infimum_plot::LineChart;
use std::fmt;

/// Shorter runs measure little but starting a process.
const COMPARED_FROM: f64 = 0.1;

pub struct Row {
    pub name: String,
    /// Infimum's time and then each peer's; `None` if it did not finish.
    pub seconds: Vec<Option<f64>>,
    /// Infimum's time for a paving, without reading and writing.
    pub search_seconds: Option<f64>,
    /// Each solver's enclosure of the volume, for a paving.
    pub volumes: Vec<Option<Interval>>,
    pub boxes: u64,
    /// Whether a peer has a feasible point, and Infimum has proved none.
    pub lacks_point: bool,
    pub wrong: Option<String>,
}

fn names(peers: &[Peer]) -> impl Iterator<Item = &'static str> {
    ["Infimum"].into_iter().chain(peers.iter().map(|peer| peer.name()))
}

pub fn header(peers: &[Peer]) -> String {
    let columns: String =
        names(peers).map(|name| format!(" {:>10} |", format!("{name} s"))).collect();
    let rule = " ---------: |".repeat(peers.len() + 2);
    format!("| {:24} | {:>10} |{columns}\n| {} |{rule}", "problem", "boxes", "-".repeat(24))
}

impl fmt::Display for Row {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "| {:24} | {:>10} |", self.name, self.boxes)?;
        for seconds in &self.seconds {
            write!(
                f,
                " {:>10} |",
                seconds.map_or("-".to_owned(), |seconds| format!("{seconds:.4}"))
            )?;
        }
        self.search_seconds
            .iter()
            .try_for_each(|seconds| write!(f, " search alone: {seconds:.4}"))?;
        self.wrong.iter().try_for_each(|how| write!(f, " WRONG: {how}"))
    }
}

/// A table of each solver's enclosure of the volume and its width, if some problem is a paving.
pub fn volumes(rows: &[Row], peers: &[Peer]) -> Option<String> {
    let line = |name: &str, cells: Vec<String>| {
        format!(
            "| {name:24} |{}",
            cells.iter().map(|cell| format!(" {cell:34} |")).collect::<String>()
        )
    };
    let cell = |volume: &Option<Interval>| {
        volume.map_or("-".to_owned(), |x| format!("{x:.6}, {:.2e}", x.width()))
    };
    let paved: Vec<&Row> =
        rows.iter().filter(|row| row.volumes.iter().any(Option::is_some)).collect();
    let mut lines = vec![
        line("problem", names(peers).map(|name| format!("{name} volume, gap")).collect()),
        line(&"-".repeat(24), names(peers).map(|_| "-".repeat(34)).collect()),
    ];
    lines.extend(paved.iter().map(|row| line(&row.name, row.volumes.iter().map(cell).collect())));
    (!paved.is_empty()).then(|| lines.join("\n"))
}

fn geometric_mean(values: &[f64]) -> f64 {
    (values.iter().map(|value| value.ln()).sum::<f64>() / values.len() as f64).exp()
}

pub fn totals(rows: &[Row], peers: &[Peer]) -> String {
    let solved = |column: usize| rows.iter().filter_map(move |row| row.seconds[column]);
    let wrong = rows.iter().filter(|row| row.wrong.is_some()).count();
    let slowest = solved(0).fold(0.0, f64::max);
    let count = rows.len();
    let mut lines = vec![format!(
        "- Infimum solved {} of {count}, the slowest in {slowest:.3} s; {wrong} wrong.",
        solved(0).count()
    )];
    for (column, peer) in (1..).zip(peers) {
        // Both builds take the same time to start.
        let from = if *peer == Peer::Baseline { 0.0 } else { COMPARED_FROM };
        let compared =
            || rows.iter().filter(|row| row.seconds[column].is_some_and(|theirs| theirs >= from));
        let ratio = |row: &Row| Some(row.seconds[column]? / row.seconds[0]?);
        let ratios: Vec<f64> = compared().filter_map(ratio).collect();
        let mut line = format!("- {} solved {}.", peer.name(), solved(column).count());
        if !ratios.is_empty() {
            let least = ratios.iter().copied().fold(f64::INFINITY, f64::min);
            line += &format!(
                " On the {} that both solved and that took it {from} s or more, Infimum is {:.2}x as fast (geometric mean; least {least:.1}x).",
                ratios.len(),
                geometric_mean(&ratios)
            );
        }
        // Codac's time has no reading or writing in it.
        let alone = |row: &Row| Some(row.seconds[column]? / row.search_seconds?);
        let alone: Vec<f64> = compared().filter_map(alone).collect();
        if *peer == Peer::Codac && !alone.is_empty() {
            let least = alone.iter().copied().fold(f64::INFINITY, f64::min);
            line += &format!(
                " Search against search, it is {:.2}x (least {least:.1}x).",
                geometric_mean(&alone)
            );
        }
        let is_lost = |row: &&Row| {
            row.seconds[column].is_some() && ratio(row).is_none_or(|ratio| ratio < 1.0)
        };
        let lost: Vec<&str> = rows.iter().filter(is_lost).map(|row| row.name.as_str()).collect();
        if !lost.is_empty() && *peer != Peer::Baseline {
            line += &format!(" It beat Infimum on: {}.", lost.join(", "));
        }
        lines.push(line);
    }
    let lacking: Vec<&str> =
        rows.iter().filter(|row| row.lacks_point).map(|row| row.name.as_str()).collect();
    if !lacking.is_empty() {
        lines.push(format!("- Only a peer has a feasible point on: {}.", lacking.join(", ")));
    }
    lines.join("\n")
}

/// For each solver, the share of problems that it solves within a factor of the fastest
/// (Dolan and Moré 2002).
pub fn profile(rows: &[Row], peers: &[Peer]) -> String {
    let factor = |row: &Row, column: usize| {
        Some(
            row.seconds[column]?
                / row.seconds.iter().flatten().copied().fold(f64::INFINITY, f64::min),
        )
    };
    let factors = |column: usize| rows.iter().filter_map(move |row| factor(row, column));
    let end = (0..=peers.len()).flat_map(factors).fold(10.0, f64::max);
    let chart = LineChart::new(&format!("Performance profile on {} problems", rows.len()))
        .labels("time, as a multiple of the fastest solver's", "% of problems solved")
        .log_x()
        .steps();
    let add = |chart: LineChart, (column, name): (usize, &str)| {
        let mut steps: Vec<f64> = factors(column).chain([1.0, end]).collect();
        steps.sort_by(f64::total_cmp);
        steps.dedup();
        let share = |step: f64| {
            factors(column).filter(|&factor| factor <= step).count() as f64 / rows.len() as f64
        };
        chart.series(name, steps.into_iter().map(|step| (step, 100.0 * share(step))))
    };
    names(peers).enumerate().fold(chart, add).svg()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn ratios_leave_out_short_runs_and_losses_are_named() {
        let row = |name: &str, ours, theirs| Row {
            name: name.to_owned(),
            seconds: vec![ours, theirs],
            search_seconds: None,
            volumes: Vec::new(),
            boxes: 0,
            lacks_point: name == "unsolved",
            wrong: None,
        };
        let rows = [
            row("a", Some(0.1), Some(0.2)),
            row("b", Some(0.1), Some(0.8)),
            row("short", Some(0.02), Some(0.01)),
            row("unsolved", None, Some(1.0)),
        ];
        let text = totals(&rows, &[Peer::Ibex]);
        assert!(text.contains("solved 3 of 4") && text.contains("On the 2 that"), "{text}");
        assert!(text.contains("4.00x as fast") && text.contains("on: short, unsolved."), "{text}");
        assert!(text.ends_with("a feasible point on: unsolved."), "{text}");
    }
}
