//! Blanks, and text that is safe to show in a message.

/// Editors leave byte-order marks, zero-width spaces and, on DOS, a final Ctrl-Z.
pub fn is_blank(c: char) -> bool {
    c.is_whitespace() || matches!(c, '\u{FEFF}' | '\u{200B}' | '\u{1A}')
}

/// Replaces, one for one, each character that could move a terminal's cursor or reorder its text.
pub fn printable(text: &str) -> String {
    let harmless = |c: char| match c {
        '\u{200B}'..='\u{200F}' | '\u{202A}'..='\u{202E}' | '\u{2060}'..='\u{2069}' => '\u{FFFD}',
        '\u{FEFF}' => ' ',
        _ if c.is_whitespace() => ' ',
        _ if c.is_control() => '\u{FFFD}',
        _ => c,
    };
    text.chars().map(harmless).collect()
}

/// The start of `text` in backquotes.
pub fn quoted(text: &str) -> String {
    match text.char_indices().nth(40) {
        Some((cut, _)) => format!("`{}...`", printable(&text[..cut])),
        None => format!("`{}`", printable(text)),
    }
}
