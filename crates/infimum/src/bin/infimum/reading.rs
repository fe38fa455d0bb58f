//! Telling the user how the problem that is solved differs from the letter of a `.nl` file.

use infimum_model::NlRounding;
use serde_json::{Value, json};

/// The text names no more numbers than this.
const SHOWN: usize = 3;

/// One line, unless the file is read literally.
pub fn text(rounding: &NlRounding) -> Option<String> {
    let NlRounding { numbers, slacks, .. } = rounding;
    let shown = numbers.iter().take(SHOWN).map(|(written, read)| format!("{written} as {read}"));
    let mut shown = shown.collect::<Vec<String>>().join(", ");
    if numbers.len() > SHOWN {
        shown += &format!(" and {} more numbers likewise", numbers.len() - SHOWN);
    }
    let greatest = slacks.iter().map(|&(_, slack)| slack).reduce(f64::max);
    let relaxed = greatest.map(|greatest| match slacks.len() {
        1 => format!("1 constraint is relaxed by {greatest:e}"),
        count => format!("{count} constraints are relaxed by at most {greatest:e}"),
    });
    let changes =
        (!numbers.is_empty()).then(|| format!("this reads {shown}")).into_iter().chain(relaxed);
    let changes = changes.collect::<Vec<String>>().join(", and ");
    (!rounding.is_empty()).then(|| format!("the file's numbers were rounded, so {changes}"))
}

/// Every change.
pub fn json(rounding: &NlRounding) -> Value {
    let number = |(written, read): &(String, String)| json!({ "written": written, "read": read });
    let slack =
        |&(constraint, slack): &(usize, f64)| json!({ "constraint": constraint, "slack": slack });
    json!({
        "numbers": rounding.numbers.iter().map(number).collect::<Value>(),
        "slacks": rounding.slacks.iter().map(slack).collect::<Value>(),
    })
}
