//! The answer of `roots`, as JSON and as text.

use super::digits;
use crate::json::{self, Entry, List};
use infimum::Problem;
use infimum::expr::{Relation, Variable};
use infimum::verify::{Accuracy, Digits, Limit, Roots};
use serde_json::json;
use std::time::Duration;

/// Text lists no more boxes than this.
const SHOWN: usize = 100;
/// Nor more sides than this in all, which take a tenth of a second to round outward.
const SHOWN_SIDES: usize = 10_000;

pub struct Report<'a> {
    pub problem: &'a Problem,
    pub answer: Roots,
    /// The coordinates of each root, if digits were asked for.
    pub digits: Option<Vec<Vec<Digits>>>,
    pub elapsed: Duration,
}

impl Report<'_> {
    /// The name of the limit that was reached, and what it means.
    pub fn reason(&self) -> Option<(&'static str, &'static str)> {
        let refined = self.answer.roots.iter().zip(self.digits.iter().flatten());
        let mut proved = refined.filter(|(root, _)| root.unique).flat_map(|(_, digits)| digits);
        Some(match self.answer.limit {
            Some(Limit::Time) => ("time", "the time limit was reached"),
            Some(Limit::Boxes) => ("boxes", "the limit on boxes was reached"),
            Some(Limit::Roots) => ("memory", "there are too many roots to list"),
            Some(Limit::Memory) => ("memory", "the memory limit was reached"),
            Some(_) => ("interrupted", "the search was interrupted"),
            None if proved.any(|number| number.accuracy == Accuracy::Partial) => {
                ("precision", "not all digits were reached")
            }
            None => return None,
        })
    }

    pub fn json(&self) -> json::Report<'_> {
        let mut report = json!({ "format": 1, "status": "complete" });
        if let Some((name, _)) = self.reason() {
            report["status"] = "limit".into();
            report["reason"] = name.into();
        }
        let mut report = json::Report::new(report);
        report.list("variables", json::names(self.problem));
        let roots = self.answer.roots.iter().enumerate().map(|(index, root)| {
            let digits =
                self.digits.as_ref().map(|all| all[index].iter().map(digits::json).collect());
            Entry { region: &root.region, unique: root.unique, digits }
        });
        report.list("roots", List(roots));
        report.fields["stats"] =
            json!({ "boxes": self.answer.boxes, "seconds": self.elapsed.as_secs_f64() });
        report
    }

    pub fn text(&self) -> String {
        let roots = &self.answer.roots;
        let (count, unique) = (roots.len(), roots.iter().filter(|root| root.unique).count());
        let mut lines = vec![
            match self.reason() {
                Some((_, meaning)) => {
                    format!("status  limit ({meaning}; the boxes still hold every root)")
                }
                None => "status  complete".to_owned(),
            },
            match count - unique {
                0 if count == 0 => "roots   none (proved)".to_owned(),
                0 => format!("roots   exactly {count}"),
                1 => format!("roots   {unique} proved, and 1 undecided box"),
                open => format!("roots   {unique} proved, and {open} undecided boxes"),
            },
        ];
        lines.extend(self.shape().filter(|_| unique < count));
        let names: Vec<&str> = self.problem.variables().iter().map(Variable::name).collect();
        let column = names.iter().map(|name| name.chars().count()).max().unwrap_or(0);
        let shown = (SHOWN_SIDES / names.len().max(1)).clamp(1, SHOWN);
        for (index, root) in roots.iter().enumerate().take(shown) {
            let proof = if root.unique { "holds exactly one root" } else { "undecided" };
            lines.push(format!("\nbox {} of {count} ({proof})", index + 1));
            lines.extend(names.iter().take(SHOWN_SIDES).enumerate().map(|(i, name)| {
                match &self.digits {
                    Some(digits) => format!("  {name:column$} {}", digits::text(&digits[index][i])),
                    None => format!("  {name:column$} in {}", root.region[i]),
                }
            }));
        }
        if count > 0 && names.len() > SHOWN_SIDES {
            lines.push(format!(
                "  and {} more variables; --json lists all",
                names.len() - SHOWN_SIDES
            ));
        }
        if count > shown {
            lines.push(format!("\nand {} more boxes; --json lists all", count - shown));
        }
        let (boxes, seconds) = (self.answer.boxes, self.elapsed.as_secs_f64());
        lines.push(format!("\nboxes searched: {boxes}, in {seconds:.4} s\n"));
        lines.join("\n")
    }

    /// Why nothing is proved, if the system is not square.
    fn shape(&self) -> Option<String> {
        let equations =
            self.problem.constraints().iter().filter(|c| c.relation == Relation::Equal).count();
        let is_free = |x: &&Variable| matches!(x.bound_nodes(), [a, b] if a.is_none() || a != b);
        let unknowns = self.problem.variables().iter().filter(is_free).count();
        (equations != unknowns).then(|| {
            format!("A proof needs as many equations ({equations}) as unknowns ({unknowns}).")
        })
    }
}
