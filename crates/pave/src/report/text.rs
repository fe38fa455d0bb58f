//! The summary of a paving.

use super::PavingReport;
use crate::{Component, Paving};
use infimum_interval::{Interval, Rounding, format_decimal};
use std::fmt;

/// The most variables and components that are listed.
const SHOWN_VARIABLES: usize = 32;
const SHOWN_COMPONENTS: usize = 8;
/// Components are sought among at most this many boxes, divided by the square of the dimension.
/// That takes about a tenth of a second.
const LINKED: usize = 400_000;
/// An interval is shown with this many digits beyond those that its ends share.
const DIGITS: usize = 4;

/// `range`, rounded outward to few digits.
fn short(range: Interval) -> String {
    let shared = (range.mag() / range.width()).log10().clamp(0.0, 17.0) as usize;
    format!("{range:.*}", (shared + DIGITS).min(17))
}

fn counted(count: usize, one: &str, many: &str) -> String {
    format!("{count} {}", if count == 1 { one } else { many })
}

impl Paving {
    /// A line for each variable, with its side and what `more` says of it.
    fn side_lines(&self, sides: &[Interval], more: impl Fn(usize) -> String) -> Vec<String> {
        let names = self.names.iter().take(SHOWN_VARIABLES);
        let column = names.clone().map(|name| name.chars().count()).max().unwrap_or(0);
        let line = |(i, name)| format!("  {name:column$} in {}{}", short(sides[i]), more(i));
        let hidden = self.names.len().saturating_sub(SHOWN_VARIABLES);
        let rest = (hidden > 0)
            .then(|| format!("  and {}", counted(hidden, "more variable", "more variables")));
        names.enumerate().map(line).chain(rest).collect()
    }

    fn boundary_line(&self) -> String {
        let mut line = format!("boundary  {}", counted(self.boundary().len(), "box", "boxes"));
        if self.boundary().len() > 0 {
            line += &format!(", at most {} wide", format_decimal(self.width(), 2, Rounding::Up));
        }
        if let Some(dimension) = self.piece_dimension {
            let proved = self.boundary().filter(|one| one.is_unique()).count();
            let shape = if dimension == 1 { "curve" } else { "surface" };
            line += &format!("; {proved} proved to hold one smooth piece of the {shape}");
        }
        line
    }

    /// The components, if there are several and finding them is quick.
    fn component_lines(&self) -> Vec<String> {
        let cost =
            (self.inner().len() + self.boundary().len()).saturating_mul(self.names.len().pow(2));
        let all: Vec<Component> = if cost <= LINKED { self.components() } else { Vec::new() };
        let mut lines: Vec<String> = Vec::new();
        for (index, one) in
            all.iter().enumerate().take(if all.len() > 1 { SHOWN_COMPONENTS } else { 0 })
        {
            let content = match one.has_point {
                true if self.piece_dimension.is_some() => "not empty".to_owned(),
                true => format!("volume {}", short(one.volume)),
                false => "may be empty".to_owned(),
            };
            lines.push(format!("\ncomponent {} of {} ({content})", index + 1, all.len()));
            lines.extend(self.side_lines(&one.hull, |_| String::new()));
        }
        if let Some(rest @ [_, ..]) = all.get(SHOWN_COMPONENTS..) {
            let proved = rest.iter().filter(|one| one.has_point).count();
            lines.push(format!("\nand {} more, {proved} of them proved not empty", rest.len()));
        }
        lines
    }
}

impl fmt::Display for PavingReport<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let paving = self.paving;
        let mut lines = vec![match paving.limit {
            Some(limit) => format!("status    limit ({limit}; the boxes still hold the whole set)"),
            None => "status    complete".to_owned(),
        }];
        match paving.hull {
            Some(_) => lines.extend([
                format!("volume    {}", short(paving.volume)),
                format!("inner     {}", counted(paving.inner().len(), "box", "boxes")),
                paving.boundary_line(),
            ]),
            None => lines.push("set       empty (proved)".to_owned()),
        }
        lines.extend(self.notes.iter().map(|note| format!("note      {note}")));
        if let Some(hull) = &paving.hull {
            // Widths are listed where the one above says little of some variable.
            let is_uneven =
                paving.free_variables().any(|i| paving.widths[i] < 0.5 * paving.width());
            let width = |i: usize| match is_uneven {
                true => format!("  (width {})", format_decimal(paving.widths[i], 2, Rounding::Up)),
                false => String::new(),
            };
            lines.push("\nhull".to_owned());
            lines.extend(paving.side_lines(hull, width));
            lines.extend(paving.component_lines());
        }
        let seconds = paving.elapsed.as_secs_f64();
        lines.push(format!("\nboxes searched: {}, in {seconds:.4} s", paving.boxes));
        f.write_str(&lines.join("\n"))
    }
}

/// Prints the [report](Paving::report).
impl fmt::Display for Paving {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.report().fmt(f)
    }
}
