//! Errors that say where the input is wrong, and show it.

use crate::Limit;
use crate::text::{printable, quoted};
use infimum_expr::ProblemError;
use std::fmt;

/// How many characters are shown on either side of the caret.
const WINDOW: usize = 60;

/// What is wrong with the input.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum ErrorKind {
    /// The bytes are not text.
    #[error("{0}")]
    Encoding(&'static str),
    /// The input does not follow the grammar of its format.
    #[error("{0}")]
    Syntax(String),
    /// The input stops before this part is complete.
    #[error("the input ends too early: expected {0}")]
    Truncated(String),
    /// `a^b^c`, which languages group in different ways.
    #[error("`a^b^c` is ambiguous: write `(a^b)^c` or `a^(b^c)`")]
    AmbiguousPower,
    /// A name is used and not declared.
    #[error("unknown name {}", quoted(.0))]
    UnknownName(String),
    /// A function is called that is neither built in nor declared.
    #[error("unknown function {}; the nearest is {}", quoted(.name), quoted(.nearest))]
    UnknownFunction {
        /// Its name as written.
        name: String,
        /// The function whose name is nearest, or how Minibex writes what other languages call so.
        nearest: String,
    },
    /// A name is declared twice.
    #[error("{} is already declared", quoted(.0))]
    DuplicateName(String),
    /// An index is outside `first..=last`.
    #[error("index {index} is out of range: it must be from {first} to {last}")]
    IndexOutOfRange {
        /// The index given.
        index: i64,
        /// The least valid index.
        first: i64,
        /// The greatest valid index.
        last: i64,
    },
    /// A function gets the wrong number of arguments, or vectors and matrices do not fit together.
    #[error("{0}")]
    Shape(String),
    /// A value does not suit its place, such as an index that depends on a variable.
    #[error("{0}")]
    Value(String),
    /// The lower end of an interval is above its upper end.
    #[error("the lower bound is above the upper bound")]
    ReversedBounds,
    /// The format has this feature, and the reader does not.
    #[error("{0} is not supported")]
    Unsupported(String),
    /// The input is too large.
    #[error("over the limit of {0}")]
    Limit(Limit),
    /// The file cannot be read.
    #[error("{message}")]
    Io {
        /// The kind of failure.
        kind: std::io::ErrorKind,
        /// What the system said.
        message: String,
    },
}

impl ErrorKind {
    #[doc(hidden)]
    pub fn at(self, offset: usize) -> Fault {
        Fault { offset, kind: Box::new(self) }
    }
}

impl From<ProblemError> for ErrorKind {
    fn from(error: ProblemError) -> Self {
        match error {
            ProblemError::ReversedBounds(_) => Self::ReversedBounds,
            other => Self::Value(other.to_string()),
        }
    }
}

/// An error and its byte offset, small enough to pass through deep calls cheaply.
#[derive(Debug)]
pub struct Fault {
    pub offset: usize,
    pub kind: Box<ErrorKind>,
}

impl Fault {
    /// Finds the line and column in the `text` that was read.
    pub fn locate(self, text: &str) -> ReadError {
        let offset = (0..=self.offset.min(text.len())).rfind(|&at| text.is_char_boundary(at));
        let (before, after) = text.split_at(offset.unwrap_or(0));
        let breaks = ['\n', '\r'];
        let start = before.rfind(breaks).map_or(0, |at| at + 1);
        let end = before.len() + after.find(breaks).unwrap_or(after.len());
        let place = Place::Text {
            line: 1 + before.matches(breaks).count() - before.matches("\r\n").count(),
            column: 1 + before[start..].chars().count(),
            source_line: text[start..end].to_owned(),
        };
        ReadError::new(*self.kind, place)
    }
}

impl Limit {
    #[doc(hidden)]
    pub fn check(self, amount: usize) -> Result<(), ErrorKind> {
        if amount > self.value() { Err(ErrorKind::Limit(self)) } else { Ok(()) }
    }
}

/// A piece of a `Formula`. Each kind is counted from 0, in the order given.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Part {
    /// A declaration of variables.
    Variable(usize),
    /// The objective.
    Objective,
    /// A constraint.
    Constraint(usize),
}

/// Where an error is.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Place {
    /// In the input as a whole.
    Whole,
    /// In a line of text.
    Text {
        /// The line, counted from 1.
        line: usize,
        /// The character in the line, counted from 1.
        column: usize,
        /// The whole line as written.
        source_line: String,
    },
    /// At this offset of a binary file, counted from 0.
    Byte(usize),
}

/// Why a problem cannot be read. It prints as the place, the cause, and the line with a caret.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ReadError(Box<Details>);

#[derive(Clone, Debug, PartialEq, Eq)]
struct Details {
    kind: ErrorKind,
    place: Place,
    part: Option<Part>,
    origin: Option<String>,
}

impl ReadError {
    #[doc(hidden)]
    pub fn new(kind: ErrorKind, place: Place) -> Self {
        Self(Box::new(Details { kind, place, part: None, origin: None }))
    }

    #[doc(hidden)]
    pub fn whole(kind: ErrorKind) -> Self {
        Self::new(kind, Place::Whole)
    }

    #[doc(hidden)]
    pub fn in_part(mut self, part: Part) -> Self {
        self.0.part = Some(part);
        self
    }

    /// The cause.
    pub fn kind(&self) -> &ErrorKind {
        &self.0.kind
    }

    /// The place.
    pub fn place(&self) -> &Place {
        &self.0.place
    }

    /// The piece of a `Formula` that holds the place.
    pub fn part(&self) -> Option<Part> {
        self.0.part
    }

    /// Names the input, such as a file, for the message.
    #[must_use]
    pub fn with_origin(mut self, origin: impl Into<String>) -> Self {
        self.0.origin = Some(origin.into());
        self
    }
}

impl fmt::Display for ReadError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Details { kind, place, origin, .. } = &*self.0;
        match (origin.as_deref().map(printable), place) {
            (None, Place::Whole) => {}
            (None, Place::Text { line, column, .. }) => {
                write!(f, "line {line}, column {column}: ")?
            }
            (None, Place::Byte(offset)) => write!(f, "byte {offset}: ")?,
            (Some(origin), Place::Whole) => write!(f, "{origin}: ")?,
            (Some(origin), Place::Text { line, column, .. }) => {
                write!(f, "{origin}:{line}:{column}: ")?;
            }
            (Some(origin), Place::Byte(offset)) => write!(f, "{origin}: byte {offset}: ")?,
        }
        write!(f, "{kind}")?;
        let Place::Text { line, column, source_line } = place else { return Ok(()) };
        let skipped = (column - 1).saturating_sub(WINDOW);
        let mut rest = source_line.chars().skip(skipped);
        let shown: String = rest.by_ref().take(2 * WINDOW).collect();
        let head = if skipped > 0 { "..." } else { "" };
        let tail = if rest.next().is_some() { "..." } else { "" };
        let (line, indent) = (line.to_string(), head.len() + column - 1 - skipped);
        write!(f, "\n{line} | {head}{}{tail}", printable(&shown))?;
        write!(f, "\n{} | {}^", " ".repeat(line.len()), " ".repeat(indent))
    }
}

impl std::error::Error for ReadError {}
