//! Splits text into tokens.

use crate::ErrorKind;
use crate::error::Fault;
use crate::text::{is_blank, quoted};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Kind {
    Name,
    Number,
    /// An operator or punctuation in its plainest spelling; `<=`, `>=` and `!=` are `≤`, `≥` and `≠`.
    Symbol(char),
    End,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Token<'t> {
    pub kind: Kind,
    pub text: &'t str,
    pub at: usize,
}

/// The first token from byte `from` on. The end of the text is placed at `from`, after the last
/// token, so that an error there shows a line with something on it.
pub(super) fn token(text: &str, from: usize) -> Result<Token<'_>, Fault> {
    let at = skip_blanks(text, from)?;
    let rest = &text[at..];
    let Some(first) = rest.chars().next() else {
        return Ok(Token { kind: Kind::End, text: "", at: from });
    };
    let (kind, length) = match rest.as_bytes() {
        [b'0'..=b'9', ..] | [b'.', b'0'..=b'9', ..] => (Kind::Number, number_length(rest)),
        [b'*', b'*', ..] => (Kind::Symbol('^'), 2),
        [b'<', b'=', ..] => (Kind::Symbol('≤'), 2),
        [b'>', b'=', ..] => (Kind::Symbol('≥'), 2),
        [b'!', b'=', ..] | [b'<', b'>', ..] => (Kind::Symbol('≠'), 2),
        [b'=' | b':', b'=', ..] => (Kind::Symbol('='), 2),
        _ if first == '_' || first.is_alphabetic() => {
            let outside = |c: char| !(c == '_' || c.is_ascii_digit() || c.is_alphabetic());
            (Kind::Name, rest.find(outside).unwrap_or(rest.len()))
        }
        _ if first == '∞' => (Kind::Name, first.len_utf8()),
        _ => (Kind::Symbol(symbol(first).map_err(|kind| kind.at(at))?), first.len_utf8()),
    };
    Ok(Token { kind, text: &rest[..length], at })
}

fn symbol(c: char) -> Result<char, ErrorKind> {
    let hint = match c {
        '+' | '-' | '*' | '/' | '^' | '\'' | '(' | ')' | '[' | ']' => return Ok(c),
        ',' | ';' | ':' | '<' | '>' | '=' | '≠' => return Ok(c),
        '−' | '–' | '‐' | '‑' => return Ok('-'),
        '×' | '·' | '⋅' | '∗' => return Ok('*'),
        '÷' => return Ok('/'),
        '≤' | '⩽' => return Ok('≤'),
        '≥' | '⩾' => return Ok('≥'),
        '’' | '′' => return Ok('\''),
        '#' | '%' => ": a comment starts with `//`",
        '{' | '}' => ": group with `(` and `)`",
        '|' => ": write `abs(x)`, or `or` between conditions",
        '&' => ": write `and`",
        '!' | '~' => ": write `not` or `!=`, or a factorial as `gamma(n + 1)`",
        '?' => ": write `if(a < b, p, q)`",
        '²' | '³' => ": write a power as `x^2`",
        _ => "",
    };
    let shown = quoted(c.encode_utf8(&mut [0; 4]));
    Err(ErrorKind::Syntax(format!("unexpected character {shown} (U+{:04X}){hint}", u32::from(c))))
}

fn skip_blanks(text: &str, from: usize) -> Result<usize, Fault> {
    let mut rest = &text[from..];
    loop {
        rest = rest.trim_start_matches(is_blank);
        let at = text.len() - rest.len();
        if rest.starts_with("//") {
            rest = rest.trim_start_matches(|c| c != '\n' && c != '\r');
        } else if let Some(comment) = rest.strip_prefix("/*") {
            let unclosed = || ErrorKind::Truncated("`*/` to close this comment".into()).at(at);
            rest = comment.split_once("*/").ok_or_else(unclosed)?.1;
        } else {
            return Ok(at);
        }
    }
}

fn number_length(text: &str) -> usize {
    let digits_end =
        |from: usize| from + text[from..].bytes().take_while(u8::is_ascii_digit).count();
    let mut end = digits_end(0);
    if text[end..].starts_with('.') {
        end = digits_end(end + 1);
    }
    let Some(exponent) = text[end..].strip_prefix(['e', 'E']) else { return end };
    let digits = text.len() - exponent.strip_prefix(['+', '-', '−']).unwrap_or(exponent).len();
    if digits_end(digits) > digits { digits_end(digits) } else { end }
}
