//! Judges reports against the known answers of a problem set, for the tests and the benchmark.
//!
//! The solver does not depend on this crate, so it never sees an answer.

mod paving;

use infimum_interval::Interval;
use serde_json::Value;
use std::io;
use std::path::{Path, PathBuf};

/// A problem file and what is known of its answer.
#[derive(Clone, Debug)]
pub struct Known {
    /// The file's name without its extension.
    pub name: String,
    /// The file.
    pub path: PathBuf,
    /// Its entry in `answers.json`; null if there is none.
    pub answer: Value,
}

/// How a report compares with the answer.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Verdict {
    /// It is right and complete.
    Solved,
    /// Its enclosures hold, but it stopped short.
    Unfinished,
    /// It contradicts the answer, in this way.
    Wrong(String),
}

/// The `.bch` and `.nl` files of `folder` in order of name, with their entries in its `answers.json`.
pub fn problems(folder: &Path) -> io::Result<Vec<Known>> {
    let answers: Value = match std::fs::read(folder.join("answers.json")) {
        Err(error) if error.kind() == io::ErrorKind::NotFound => Value::Null,
        bytes => serde_json::from_slice(&bytes?)?,
    };
    let mut problems: Vec<Known> = Vec::new();
    for entry in std::fs::read_dir(folder)? {
        let path = entry?.path();
        if path.extension().is_some_and(|extension| extension == "bch" || extension == "nl") {
            let name = path.file_stem().unwrap_or_default().to_string_lossy().into_owned();
            problems.push(Known { answer: answers[&name].clone(), name, path });
        }
    }
    problems.sort_by(|a, b| a.name.cmp(&b.name));
    Ok(problems)
}

/// The problems of one of the project's own sets, a folder of `testdata`.
///
/// Panics if it cannot be read, or holds none.
pub fn set(name: &str) -> Vec<Known> {
    let problems = problems(&in_testdata(name)).unwrap_or_else(|error| panic!("{name}: {error}"));
    assert!(!problems.is_empty(), "{name} holds no problem");
    problems
}

/// The text of a file in `testdata`. Panics if it cannot be read.
pub fn testdata(path: &str) -> String {
    std::fs::read_to_string(in_testdata(path)).unwrap_or_else(|error| panic!("{path}: {error}"))
}

fn in_testdata(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("../../testdata").join(path)
}

/// The decimal coordinates of each point in a list of an answer file.
pub fn points(list: &Value) -> Vec<Vec<&str>> {
    let coordinates = |point| items(point).iter().filter_map(Value::as_str).collect();
    items(list).iter().map(coordinates).collect()
}

/// The items of a JSON array; none for anything else.
pub fn items(value: &Value) -> &[Value] {
    value.as_array().map_or(&[], Vec::as_slice)
}

/// A report's `[lower, upper]`; empty for null.
pub fn interval(ends: &Value) -> Interval {
    let end = |end: &Value| end.as_f64().or_else(|| end.as_str()?.parse().ok()).unwrap_or(f64::NAN);
    Interval::new(end(&ends[0]), end(&ends[1]))
}

/// Encloses a decimal of the answer file. An infinity stands for all that is beyond binary64.
pub fn decimal(text: &Value) -> Interval {
    match text.as_str().unwrap_or_default() {
        "-inf" => Interval::new(f64::NEG_INFINITY, f64::MIN),
        "inf" => Interval::new(f64::MAX, f64::INFINITY),
        text => text.parse().unwrap_or(Interval::ENTIRE),
    }
}

/// Whether `range` holds a value of the answer file. That has 30 digits, so it may lie just outside
/// an end that is the true value, if the end rounds to it.
fn encloses(range: Interval, value: &Value) -> bool {
    let rounds_to_it = |end: f64| Some(format!("{end:.29e}").as_str()) == value.as_str();
    decimal(value).is_subset(range) || rounds_to_it(range.lo()) || rounds_to_it(range.hi())
}

impl Known {
    /// The file's contents. Panics if it cannot be read.
    pub fn bytes(&self) -> Vec<u8> {
        std::fs::read(&self.path).unwrap_or_else(|error| panic!("{}: {error}", self.name))
    }

    /// The subcommand that the answer is for, if it names one.
    pub fn verb(&self) -> Option<&str> {
        self.answer["verb"].as_str()
    }

    /// The options that the answer is for.
    pub fn flags(&self) -> impl Iterator<Item = &str> {
        items(&self.answer["flags"]).iter().filter_map(Value::as_str)
    }

    /// Whether a clear error is a right answer.
    pub fn may_be_refused(&self) -> bool {
        items(&self.answer["status"]).iter().any(|status| status == "refused")
    }

    /// Whether a narrow box agrees with the `certified` parameters, if the answer has any. They have
    /// 11 digits, and need not be a global minimizer, so to miss them is not wrong.
    fn has_certified(&self, report: &Value) -> bool {
        let certified = items(&self.answer["certified"]);
        let agrees = |(side, value): (&Value, &Value)| {
            let (side, value) = (interval(side), decimal(value));
            side.overlaps(value * Interval::new(1.0 - 1e-10, 1.0 + 1e-10))
                && side.width() <= 1e-2 * value.mag()
        };
        let holds = |found: &Value| items(&found["box"]).iter().zip(certified).all(agrees);
        certified.is_empty() || items(&report["minimizers"]).iter().any(holds)
    }

    /// Judges the JSON of `infimum solve`, `infimum roots` or `infimum pave`.
    pub fn judge(&self, report: &Value) -> Verdict {
        if !report["boundary"].is_null() {
            return self.judge_paving(report);
        }
        let (answer, status) = (&self.answer, &report["status"]);
        let (minimum, range) = (interval(&report["minimum"]), &answer["minimum_within"]);
        if !answer["minimum"].is_null() && !encloses(minimum, &answer["minimum"]) {
            return Verdict::Wrong(format!("{minimum} misses the minimum {}", answer["minimum"]));
        }
        if !range.is_null() && !decimal(&range[0]).hull(decimal(&range[1])).overlaps(minimum) {
            return Verdict::Wrong(format!("{minimum} misses the range {range}"));
        }
        let key = if report["roots"].is_null() { "minimizers" } else { "roots" };
        let holds = |found: &Value, point: &Value| {
            let sides = items(&found["box"]).iter().map(interval);
            sides.len() == items(point).len()
                && sides.zip(items(point)).all(|(side, x)| decimal(x).is_subset(side))
        };
        let is_lost = |point: &&Value| !items(&report[key]).iter().any(|found| holds(found, point));
        if let Some(point) = items(&answer[key]).iter().find(is_lost) {
            return Verdict::Wrong(format!("no box holds {point}"));
        }
        let proved =
            items(&report[key]).iter().filter(|found| found["unique"] == true).count() as u64;
        let is_short =
            answer["boxes"].as_u64().is_none_or(|most| items(&report[key]).len() as u64 <= most);
        let is_accepted = match answer["status"].as_array() {
            Some(accepted) => accepted.contains(status),
            None => status != "limit",
        };
        match answer["proved"].as_u64() {
            Some(expected) if proved > expected => {
                Verdict::Wrong(format!("{proved} roots proved, of {expected}"))
            }
            Some(expected) if proved < expected => Verdict::Unfinished,
            _ if is_accepted && !(is_short && self.has_certified(report)) => Verdict::Unfinished,
            _ if is_accepted => Verdict::Solved,
            _ if status == "limit" => Verdict::Unfinished,
            _ => Verdict::Wrong(format!("the status is {status}")),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use serde_json::json;

    #[test]
    fn certified_parameters_need_a_narrow_box() {
        let answer = json!({"certified": ["2.0000000001"]});
        let known = Known { name: String::new(), path: PathBuf::new(), answer };
        let judge = |side: [f64; 2]| {
            known.judge(&json!({"status": "optimal", "minimizers": [{"box": [side]}]}))
        };
        assert_eq!(judge([2.0, 2.0]), Verdict::Solved);
        assert_eq!([judge([1.0, 3.0]), judge([2.001, 2.002])], [const { Verdict::Unfinished }; 2]);
    }

    #[test]
    fn an_end_may_be_the_true_value_of_a_rounded_answer() {
        let epsilon = Interval::point(f64::EPSILON);
        assert!(encloses(epsilon, &json!("2.22044604925031308084726333618e-16")));
        assert!(!encloses(epsilon, &json!("2.22044604925031308084726333617e-16")));
    }

    #[test]
    fn a_missed_value_or_point_is_wrong() {
        let answer = json!({"status": ["optimal"], "minimum": "0.1", "minimizers": [["0.3"]]});
        let known = Known { name: String::new(), path: PathBuf::new(), answer };
        let judge = |status: &str, minimum: [f64; 2], side: [f64; 2]| {
            known.judge(
                &json!({"status": status, "minimum": minimum, "minimizers": [{"box": [side]}]}),
            )
        };
        assert_eq!(judge("optimal", [0.09, 0.1], [0.3, 0.4]), Verdict::Solved);
        assert_eq!(judge("limit", [0.09, 0.1], [0.3, 0.4]), Verdict::Unfinished);
        // The binary64 number 0.1 is above one tenth, and 0.3 is below three tenths.
        assert!(matches!(judge("limit", [0.1, 0.2], [0.3, 0.4]), Verdict::Wrong(_)));
        assert!(matches!(judge("optimal", [0.09, 0.1], [0.2, 0.3]), Verdict::Wrong(_)));
        assert!(matches!(judge("unbounded", [0.09, 0.1], [0.3, 0.4]), Verdict::Wrong(_)));
    }
}
