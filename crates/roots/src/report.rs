//! The roots as text, and as JSON.

use crate::{Block, Cause, Limit, Roots};
use infimum_expr::{Problem, Relation, Variable};
use infimum_newton::{Accuracy, Digits};
use std::fmt;
use std::time::Duration;

/// Text lists no more boxes than this.
const SHOWN: usize = 100;
/// Nor more sides than this in all, which take a tenth of a second to round outward.
const SHOWN_SIDES: usize = 10_000;

/// What a report needs beyond the answer. It plays no part in comparing two answers.
#[derive(Clone)]
pub(crate) struct Origin {
    pub problem: Problem,
    pub elapsed: Duration,
}

impl PartialEq for Origin {
    fn eq(&self, _: &Self) -> bool {
        true
    }
}

impl fmt::Debug for Origin {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("..")
    }
}

/// [`Roots`] as `infimum roots` reports them: its text by `Display`, and with the feature `serde`
/// its JSON by `Serialize`.
#[derive(Clone, Copy, Debug)]
#[must_use]
pub struct RootsReport<'a> {
    answer: &'a Roots,
    digits: Option<&'a [Vec<Digits>]>,
    notes: &'a [String],
}

impl Roots {
    /// The report that `Display` and `Serialize` give, to add to.
    pub fn report(&self) -> RootsReport<'_> {
        RootsReport { answer: self, digits: None, notes: self.origin.problem.notes() }
    }
}

impl<'a> RootsReport<'a> {
    /// Adds the digits of each root's coordinates.
    pub fn digits(self, digits: &'a [Vec<Digits>]) -> Self {
        Self { digits: Some(digits), ..self }
    }

    /// Gives these notes in place of the problem's.
    pub fn notes(self, notes: &'a [String]) -> Self {
        Self { notes, ..self }
    }

    /// Whether the search ended, and all digits of the proved roots were reached.
    pub fn is_complete(&self) -> bool {
        self.reason().is_none()
    }

    /// The name of the limit that was reached, and what it means.
    fn reason(&self) -> Option<(&'static str, String)> {
        let refined = self.answer.roots.iter().zip(self.digits.into_iter().flatten());
        let mut proved = refined.filter(|(root, _)| root.unique).flat_map(|(_, digits)| digits);
        let Some(limit) = self.answer.limit else {
            let is_short = proved.any(|number| number.accuracy == Accuracy::Partial);
            return is_short.then(|| ("precision", "not all digits were reached".into()));
        };
        let name = match limit {
            Limit::Time => "time",
            Limit::Boxes => "boxes",
            Limit::Roots | Limit::Memory => "memory",
            _ => "interrupted",
        };
        Some((name, limit.to_string()))
    }

    /// Why nothing is proved, if there are too few equations.
    fn shape(&self) -> Option<String> {
        let equations = self
            .answer
            .origin
            .problem
            .constraints()
            .iter()
            .filter(|c| c.relation == Relation::Equal)
            .count();
        let is_free = |x: &&Variable| matches!(x.bound_nodes(), [a, b] if a.is_none() || a != b);
        let variables = self.answer.origin.problem.variables();
        let unknowns = variables.iter().filter(|x| is_free(x) && !x.is_integer()).count();
        (equations < unknowns).then(|| {
            format!("A proof needs as many equations ({equations}) as unknowns ({unknowns}).")
        })
    }
}

impl fmt::Display for RootsReport<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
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
        let mut causes: Vec<Cause> = Vec::new();
        for cause in roots.iter().filter_map(|root| root.cause) {
            if !causes.contains(&cause) {
                causes.push(cause);
                lines.push(format!("hint    {}", cause.hint()));
            }
        }
        lines.extend(self.notes.iter().map(|note| format!("note    {note}")));
        let names: Vec<&str> =
            self.answer.origin.problem.variables().iter().map(Variable::name).collect();
        let column = names.iter().map(|name| name.chars().count()).max().unwrap_or(0);
        let shown = (SHOWN_SIDES / names.len().max(1)).clamp(1, SHOWN);
        let problem = &self.answer.origin.problem;
        let bodies: Vec<_> = problem.constraints().iter().map(|one| one.body).collect();
        let is_spread = !Block::interval_constants(problem.graph(), &bodies).is_empty();
        for (index, root) in roots.iter().enumerate().take(shown) {
            let proof = match root.cause {
                Some(cause) => format!("undecided: {}", cause.summary()),
                None if is_spread => {
                    "holds exactly one root for each value of the constants".into()
                }
                None => "holds exactly one root".into(),
            };
            lines.push(format!("\nbox {} of {count} ({proof})", index + 1));
            lines.extend(names.iter().take(SHOWN_SIDES).enumerate().map(|(i, name)| {
                match self.digits.and_then(|all| all.get(index)) {
                    Some(digits) => format!("  {name:column$} {}", digits[i].relation()),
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
        let (boxes, seconds) = (self.answer.boxes, self.answer.origin.elapsed.as_secs_f64());
        lines.push(format!("\nboxes searched: {boxes}, in {seconds:.4} s"));
        f.write_str(&lines.join("\n"))
    }
}

/// Prints the [report](Roots::report).
impl fmt::Display for Roots {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.report().fmt(f)
    }
}

#[cfg(feature = "serde")]
mod json {
    use super::{Cause, Roots, RootsReport, Variable};
    use infimum_newton::json::{Entry, List};
    use serde::ser::{Serialize, SerializeMap, Serializer};

    #[derive(serde::Serialize)]
    struct Stats {
        boxes: u64,
        seconds: f64,
    }

    #[derive(serde::Serialize)]
    struct Diagnosed<'a> {
        #[serde(flatten)]
        entry: Entry<'a>,
        #[serde(skip_serializing_if = "Option::is_none")]
        cause: Option<&'static str>,
    }

    impl Serialize for RootsReport<'_> {
        fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
            let (Roots { roots, boxes, origin, .. }, reason) = (self.answer, self.reason());
            let mut map = serializer.serialize_map(None)?;
            map.serialize_entry("format", &1)?;
            map.serialize_entry("status", if reason.is_some() { "limit" } else { "complete" })?;
            reason.iter().try_for_each(|(name, _)| map.serialize_entry("reason", name))?;
            map.serialize_entry(
                "variables",
                &List(origin.problem.variables().iter().map(Variable::name)),
            )?;
            let entries = roots.iter().enumerate().map(|(index, root)| Diagnosed {
                entry: Entry {
                    region: &root.region,
                    unique: root.unique,
                    digits: self.digits.and_then(|all| all.get(index)),
                },
                // The status and its reason say so already.
                cause: root.cause.filter(|&cause| cause != Cause::Unfinished).map(Cause::name),
            });
            map.serialize_entry("roots", &List(entries))?;
            map.serialize_entry(
                "stats",
                &Stats { boxes: *boxes, seconds: origin.elapsed.as_secs_f64() },
            )?;
            if !self.notes.is_empty() {
                map.serialize_entry("notes", self.notes)?;
            }
            map.end()
        }
    }

    /// Gives the [report](Roots::report).
    impl Serialize for Roots {
        fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
            self.report().serialize(serializer)
        }
    }
}
