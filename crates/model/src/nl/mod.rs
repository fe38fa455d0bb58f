//! AMPL's `.nl` problem files and `.sol` answers, after Gay (2005), "Writing .nl Files".

mod assemble;
mod bounds;
mod cursor;
mod expression;
mod header;
mod imported;
mod logic;
mod operator;
mod rounding;
mod segment;
mod solution;
mod suffix;

pub use header::NlHeader;
pub use rounding::{FloatReader, NlRounding, RowErrors};
pub use solution::{NlRows, SolveCode};

use crate::error::Fault;
use crate::{ErrorKind, Limit, Place, ReadError, decode_text, text};
use cursor::{Cursor, Widths};
use infimum_expr::Problem;
use infimum_piecewise::Switches;

/// What a `.nl` file holds.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct NlModel {
    /// The problem, with the variables in the file's order and its first objective, if any.
    /// A range is two constraints, and a row with no bounds is none. Logical constraints follow
    /// the rows, and the [`switches`](Self::switches) and their constraints come last.
    pub problem: Problem,
    /// For each variable, the starting value if the file gives one. It may be out of bounds.
    pub initial_guess: Vec<Option<f64>>,
    /// What [`NlHeader::solution`] needs to write the answer.
    pub header: NlHeader,
    /// How `problem` differs from the literal reading of the file.
    pub rounding: NlRounding,
    /// Which row of the file each constraint of `problem` comes from.
    pub rows: NlRows,
    /// The binary variables that enforce the file's special ordered sets, if it has any.
    pub switches: Option<Switches>,
}

/// Whether `bytes` start as a `.nl` file does. No Minibex file starts that way.
pub fn is_nl(bytes: &[u8]) -> bool {
    // Passes over byte-order marks and the zeros of wide encodings.
    let mut letters = bytes.iter().take(64).filter(|byte| byte.is_ascii_graphic());
    letters.next().is_some_and(|&form| matches!(form, b'g' | b'G') || Widths::of(form).is_some())
        && letters.next().is_some_and(u8::is_ascii_digit)
}

/// Reads a `.nl` file, text or binary.
///
/// `names` is the matching `.col` file, with one variable name a line. Without it the names are
/// `x(1)`, `x(2)`, …. Numbers are exact: decimals in a text file, binary64 in a binary one.
/// [`read_nl_rounded`] allows for the rounding errors of the file's writer.
///
/// ```
/// use infimum_model::{SolveCode, read_nl};
///
/// // Minimize sin(x) on [0, 6].
/// let header = "g3 1 1 0\n1 0 1 0 0\n0 1\n0 0\n0 1 0\n0 0 0 1\n0 0 0 0 0\n0 0\n0 0\n0 0 0 0 0\n";
/// let file = format!("{header}O0 0\no41\nv0\nb\n0 0 6\n");
/// let model = read_nl(file.as_bytes(), Some(b"angle\n"))?;
/// assert_eq!(model.problem.variables()[0].name(), "angle");
///
/// let answer = model.header.solution("optimal", SolveCode::Solved, Some(&[4.712]));
/// assert!(answer.ends_with("4.712\nobjno 0 0\n"));
/// # Ok::<(), infimum_model::ReadError>(())
/// ```
pub fn read_nl(bytes: &[u8], names: Option<&[u8]>) -> Result<NlModel, ReadError> {
    read(bytes, names, None)
}

/// Reads a `.nl` file as its author meant it, before a modelling tool rounded the numbers.
///
/// A number of more than 12 digits that is within rounding of a short decimal or a simple
/// fraction is read as that. A constraint with any other such number, also in the bounds of its
/// variables, gets a [slack](infimum_expr::Constraint::slack) of a few rounding errors.
/// [`NlModel::rounding`] lists each change. The rest is as in [`read_nl`].
pub fn read_nl_rounded(bytes: &[u8], names: Option<&[u8]>) -> Result<NlModel, ReadError> {
    read(bytes, names, Some(rounding::Recovery::default()))
}

fn read(
    bytes: &[u8],
    names: Option<&[u8]>,
    recovery: Option<rounding::Recovery>,
) -> Result<NlModel, ReadError> {
    let names = names.map(decode_text).transpose()?;
    with_cursor(bytes, |mut cursor| {
        let header = NlHeader::parse(&mut cursor)?;
        let names = names.as_deref().map(|names| split_names(names, &header)).transpose()?;
        segment::Reader::new(cursor, header, names, recovery).read()
    })
}

impl NlHeader {
    /// Reads only the header, which is enough to answer that the rest could not be read.
    pub fn read(bytes: &[u8]) -> Result<Self, ReadError> {
        with_cursor(bytes, |mut cursor| Self::parse(&mut cursor))
    }
}

fn with_cursor<T>(
    bytes: &[u8],
    read: impl FnOnce(Cursor) -> Result<T, Fault>,
) -> Result<T, ReadError> {
    if bytes.first().copied().and_then(Widths::of).is_some() {
        Limit::FileSize.check(bytes.len()).map_err(ReadError::whole)?;
        let locate = |fault: Fault| ReadError::new(*fault.kind, Place::Byte(fault.offset));
        return read(Cursor::new(bytes)).map_err(locate);
    }
    let text = decode_text(bytes)?;
    read(Cursor::new(text.as_bytes())).map_err(|fault| fault.locate(&text))
}

fn split_names(names: &str, header: &NlHeader) -> Result<Vec<String>, Fault> {
    let names = names.split(['\n', '\r']).map(|name| name.trim_matches(text::is_blank));
    let names = names.filter(|name| !name.is_empty());
    match (names.clone().count(), header.variables) {
        (given, wanted) if given == wanted => Ok(names.map(text::printable).collect()),
        (given, wanted) => {
            let cause = format!("the .col file has {given} names for {wanted} variables");
            Err(ErrorKind::Value(cause).at(0))
        }
    }
}
