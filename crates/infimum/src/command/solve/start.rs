//! Reading the point of `--start`.

use crate::command::{failure::Failure, input::read_bytes};
use infimum_model::decode_text;
use serde_json::Value;
use std::path::Path;

/// How many characters of a word that is no number are shown.
const SHOWN: usize = 40;

/// The numbers in `argument`, or the point in the file that it names.
pub fn read(argument: &str) -> Result<Vec<f64>, Failure> {
    if let Ok(point) = numbers(argument) {
        return Ok(point);
    }
    let refuse = |cause: String| Failure::new(format!("--start {argument}: {cause}"));
    if !Path::new(argument).exists() {
        return Err(refuse("this is neither a list of numbers nor a file".into()));
    }
    let bytes = read_bytes(Path::new(argument))?;
    let text = decode_text(&bytes).map_err(|error| refuse(error.to_string()))?;
    let text = text.trim_end_matches(is_blank);
    let start = text.trim_start_matches(is_blank);
    let point = if start.starts_with('{') { best_point(start) } else { numbers(text) };
    match point.map_err(refuse)? {
        point if point.is_empty() => Err(refuse("the file has no numbers".into())),
        point => Ok(point),
    }
}

/// Editors leave byte-order marks, zero-width spaces and, on DOS, a final Ctrl-Z.
fn is_blank(letter: char) -> bool {
    letter.is_whitespace() || matches!(letter, '\u{FEFF}' | '\u{200B}' | '\u{1A}')
}

fn best_point(json: &str) -> Result<Vec<f64>, String> {
    let report: Value =
        serde_json::from_str(json).map_err(|error| format!("the file is not JSON: {error}"))?;
    let point = report["best_point"].as_array();
    point
        .and_then(|point| point.iter().map(Value::as_f64).collect())
        .ok_or_else(|| "the file has no `best_point` that is a list of numbers".into())
}

/// Numbers between commas, semicolons or blanks. Square brackets, quotes and `#` comments are
/// passed over.
fn numbers(text: &str) -> Result<Vec<f64>, String> {
    let text = text.replace("\r\n", "\n").replace('−', "-");
    let lines = text.split(['\n', '\r']).map(|line| line.split('#').next().unwrap_or(line));
    // Where semicolons or tabs part the numbers, a comma is a decimal mark.
    let comma_parts = !lines.clone().any(|line| line.trim().contains([';', '\t']));
    let mut point = Vec::new();
    for (number, line) in (1..).zip(lines) {
        let parts = |letter| is_blank(letter) || letter == ';' || (letter == ',' && comma_parts);
        let words = line.split(parts).map(|word| word.trim_matches(['[', ']', '"', ',']));
        for word in words.filter(|word| !word.is_empty()) {
            point.push(word.parse().map_err(|_| {
                let hint = if word.contains(',') { "; the decimal mark is a point" } else { "" };
                let word: String = word.chars().take(SHOWN).collect();
                format!("line {number}: expected a number, found {word:?}{hint}")
            })?);
        }
    }
    Ok(point)
}
