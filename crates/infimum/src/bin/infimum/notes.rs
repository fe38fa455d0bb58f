//! Notes to the user. Each goes to standard error at once, and into the JSON report.

use crate::failure;
use std::fmt::Display;
use std::sync::{Mutex, PoisonError};

static NOTES: Mutex<Vec<String>> = Mutex::new(Vec::new());

/// Tells the user something that the answer alone does not show.
pub fn add(text: impl Display) {
    let text = text.to_string();
    failure::note(format_args!("note: {text}"));
    NOTES.lock().unwrap_or_else(PoisonError::into_inner).push(text);
}

/// The notes so far, in order.
pub fn all() -> Vec<String> {
    NOTES.lock().unwrap_or_else(PoisonError::into_inner).clone()
}
