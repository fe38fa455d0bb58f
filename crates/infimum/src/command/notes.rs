//! Notes to the user. Each goes to standard error at once, and into the JSON report.

use crate::command::failure;
use infimum_model::NlRounding;
use std::fmt::Display;
use std::sync::{Mutex, OnceLock, PoisonError};

static NOTES: Mutex<Vec<String>> = Mutex::new(Vec::new());
static ROUNDING: OnceLock<NlRounding> = OnceLock::new();

/// Tells the user, once, something that the answer alone does not show.
pub fn add(text: impl Display) {
    let (text, mut notes) =
        (text.to_string(), NOTES.lock().unwrap_or_else(PoisonError::into_inner));
    if !notes.contains(&text) {
        failure::note(format_args!("note: {text}"));
        notes.push(text);
    }
}

/// The notes so far, in order.
pub fn all() -> Vec<String> {
    NOTES.lock().unwrap_or_else(PoisonError::into_inner).clone()
}

/// Records how the numbers of a `.nl` file are read, for the report to state.
pub fn set_rounding(rounding: NlRounding) {
    if !rounding.is_empty() {
        ROUNDING.get_or_init(|| rounding);
    }
}

/// Makes a note of that, and of the `option` that reads the numbers as they are.
pub fn add_rounding(option: &str) {
    if let Some(text) = rounding() {
        add(format_args!("{text}; {option} reads them as they are"));
    }
}

/// How the problem differs from the letter of its file, if it does.
pub fn rounding() -> Option<&'static NlRounding> {
    ROUNDING.get()
}
