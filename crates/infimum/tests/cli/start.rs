//! The files that `--start` takes.

use crate::{infimum, refusal};
use serde_json::{Value, json};
use std::process::Command;
use tempfile::NamedTempFile;

/// A solve that has time for nothing but its start.
fn start_from(file: &NamedTempFile, bytes: &[u8]) -> Command {
    std::fs::write(file, bytes).unwrap();
    let mut command = infimum(&["solve", "testdata/papers/goldstein-price.bch", "--json"]);
    command.args(["--time-limit", "0", "--start"]).arg(file.path());
    command
}

#[test]
fn a_report_or_plain_numbers_are_read_in_any_encoding() {
    let file = NamedTempFile::new().unwrap();
    for text in [
        "{\"best_point\": [0, -1]}\r\n",
        "[\n  0.0,\n  -1.0\n]",
        "0\n-1\n",
        "0\r-1\r\x1A",
        "0, -1",
        "0,\t-1",
        " 0.0e+00\t−1 \r\n\r\n",
        "\"0\";\"-1\";",
        "# x, y; saved by NumPy\n[ 0. -1.]",
    ] {
        let marked = format!("\u{FEFF}{text}");
        let little: Vec<u8> = marked.encode_utf16().flat_map(u16::to_le_bytes).collect();
        let big: Vec<u8> = text.encode_utf16().flat_map(u16::to_be_bytes).collect();
        for bytes in [text.as_bytes(), marked.as_bytes(), &little, &big] {
            let output = start_from(&file, bytes).output().unwrap();
            let report: Value = serde_json::from_slice(&output.stdout).expect(text);
            assert_eq!(report["best_point"], json!([0.0, -1.0]), "{text:?}");
        }
    }
}

#[test]
fn a_refusal_names_the_line_and_the_cause() {
    let file = NamedTempFile::new().unwrap();
    for (text, cause) in [
        ("0\r\n\r\nx\r\n", "line 3: expected a number, found \"x\""),
        ("0,5;1,5", "the decimal mark is a point"),
        ("0,(1)", "expected a number"),
        ("0 1 2", "2 finite numbers"),
        ("0 nan", "2 finite numbers"),
        ("\n", "no numbers"),
        ("{\"best_point\": null}", "no `best_point`"),
        ("{\"best_point\": [0,", "not JSON"),
    ] {
        let message = refusal(&mut start_from(&file, text.as_bytes()));
        assert!(message.contains(cause), "{message}");
    }
}
