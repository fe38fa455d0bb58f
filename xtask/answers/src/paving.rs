//! Judges the report of `infimum pave`.
//!
//! | key | meaning |
//! | --- | --- |
//! | `volume` | the true volume to 30 digits: the enclosure must contain it |
//! | `volume_within` | the true volume lies in this range: the enclosure must overlap it |
//! | `inside`, `outside` | points that some box must hold, and points that no inner box may |
//! | `singular` | points that no `unique` box may hold |
//! | `unique_share` | the least share of the boundary boxes that are `unique` in a finished report |

use crate::{Known, Verdict, decimal, encloses, interval, items};
use infimum_interval::Interval;
use serde_json::Value;

/// Whether the box of `entry` may hold `point`, whose digits are rounded.
fn holds(entry: &Value, point: &[Interval]) -> bool {
    items(&entry["box"]).iter().zip(point).all(|(side, x)| x.overlaps(interval(side)))
}

/// The first point of `list` that `is_at_fault`.
fn first(list: &Value, is_at_fault: impl Fn(&[Interval]) -> bool) -> Option<&Value> {
    items(list)
        .iter()
        .find(|point| is_at_fault(&items(point).iter().map(decimal).collect::<Vec<_>>()))
}

impl Known {
    /// The width that the answer's flags ask for.
    pub fn x_tol(&self) -> Option<f64> {
        self.flags().skip_while(|&flag| flag != "--x-tol").nth(1)?.parse().ok()
    }

    pub(crate) fn judge_paving(&self, report: &Value) -> Verdict {
        let (answer, boundary) = (&self.answer, items(&report["boundary"]));
        let unique = boundary.iter().filter(|entry| entry["unique"] == true).count();
        let least = answer["unique_share"].as_f64().unwrap_or(0.0) * boundary.len() as f64;
        match self.fault_of_paving(report) {
            Some(how) => Verdict::Wrong(how),
            None if report["status"] == "complete" && unique as f64 >= least => Verdict::Solved,
            None => Verdict::Unfinished,
        }
    }

    fn fault_of_paving(&self, report: &Value) -> Option<String> {
        let (answer, volume) = (&self.answer, interval(&report["volume"]));
        let (inner, boundary) = (items(&report["inner"]), items(&report["boundary"]));
        if !answer["volume"].is_null() && !encloses(volume, &answer["volume"]) {
            return Some(format!("{volume} misses the volume {}", answer["volume"]));
        }
        let range = &answer["volume_within"];
        if !range.is_null() && !decimal(&range[0]).hull(decimal(&range[1])).overlaps(volume) {
            return Some(format!("{volume} misses the range {range}"));
        }
        let is_lost =
            |point: &[Interval]| !inner.iter().chain(boundary).any(|one| holds(one, point));
        if let Some(point) = first(&answer["inside"], is_lost) {
            return Some(format!("no box holds {point}"));
        }
        let is_inner = |point: &[Interval]| inner.iter().any(|one| holds(one, point));
        if let Some(point) = first(&answer["outside"], is_inner) {
            return Some(format!("an inner box holds {point}"));
        }
        let is_marked = |point: &[Interval]| {
            boundary.iter().any(|one| one["unique"] == true && holds(one, point))
        };
        if let Some(point) = first(&answer["singular"], is_marked) {
            return Some(format!("a unique box holds the singular point {point}"));
        }
        let most = self.x_tol().filter(|_| report["status"] == "complete")?;
        let mut sides = boundary.iter().flat_map(|one| items(&one["box"])).map(interval);
        sides
            .find(|side| side.width() > most)
            .map(|side| format!("the side {side} is wider than {most}"))
    }
}

#[test]
fn each_false_claim_of_a_paving_is_wrong() {
    use serde_json::json;
    let report = json!({
        "status": "complete", "volume": [1, 2],
        "inner": [{"box": [[0, 1]]}], "boundary": [{"box": [[1, 2]], "unique": true}, {"box": [[3, 3]]}],
    });
    let judge = |answer| Known { name: String::new(), path: "".into(), answer }.judge(&report);
    let right =
        json!({"volume": "1.5", "inside": [["2"]], "outside": [["1.5"]], "singular": [["3"]]});
    assert_eq!(judge(right), Verdict::Solved);
    assert_eq!(judge(json!({"unique_share": 0.6})), Verdict::Unfinished);
    for answer in [
        json!({"volume": "2.1"}),
        json!({"volume_within": ["0", "0.9"]}),
        json!({"inside": [["2.5"]]}),
        json!({"outside": [["1"]]}),
        json!({"singular": [["1.5"]]}),
        json!({"flags": ["--x-tol", "0.9"]}),
    ] {
        assert!(matches!(judge(answer.clone()), Verdict::Wrong(_)), "{answer}");
    }
}
