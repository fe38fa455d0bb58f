//! The ten lines of text that start a `.nl` file.

use super::cursor::{Cursor, Format, Read, Widths};
use crate::{ErrorKind, Limit};
use std::ops::Range;

/// The sizes and options at the head of a `.nl` file, some of which its answer must repeat.
#[derive(Clone, Debug, PartialEq)]
pub struct NlHeader {
    pub(super) options: Vec<i32>,
    /// Given when the second option is 3.
    pub(super) bound_tolerance: Option<f64>,
    pub(super) variables: usize,
    pub(super) constraints: usize,
    pub(super) logical_constraints: usize,
    pub(super) objectives: usize,
    pub(super) defined_variables: usize,
    /// The linear terms in all constraints, and in all objectives.
    pub(super) terms: [usize; 2],
    pub(super) binary: Range<usize>,
    pub(super) integer: [Range<usize>; 4],
}

/// A line of at least `required` counts. Those that are missing are 0, and further ones ignored.
fn counts<const N: usize>(cursor: &mut Cursor, required: usize, what: &str) -> Read<[usize; N]> {
    cursor.start_line();
    let (mut counts, mut start) = ([0; N], cursor.at);
    for index in 0.. {
        let word = cursor.word();
        if word.is_empty() && index >= required {
            break;
        }
        let count = word.parse::<u32>().ok().filter(|&count| count < 1 << 29);
        let count = count.ok_or_else(|| cursor.unexpected(&format!("a count of {what}")))?;
        if index == 0 {
            start = cursor.at;
        }
        if let Some(slot) = counts.get_mut(index) {
            *slot = count as usize;
        }
    }
    cursor.at = start;
    cursor.end_this_line()?;
    Ok(counts)
}

/// The options, and the tolerance that may follow them.
fn options(cursor: &mut Cursor) -> Read<(Vec<i32>, Option<f64>)> {
    let count = match cursor.word() {
        "" => 0,
        word => word
            .parse()
            .ok()
            .filter(|count| (0..=9).contains(count))
            .ok_or_else(|| cursor.unexpected("the number of options, from 0 to 9"))?,
    };
    let options: Vec<i32> = (0..count).map(|_| cursor.integer("an option")).collect::<Read<_>>()?;
    let tolerance = (options.get(1) == Some(&3)).then(|| cursor.real()).transpose()?;
    while !cursor.word().is_empty() {}
    cursor.end_this_line()?;
    Ok((options, tolerance.map(|tolerance| tolerance.nearest)))
}

impl NlHeader {
    /// Leaves the cursor at the first segment, in the format of the rest of the file.
    pub(super) fn parse(cursor: &mut Cursor) -> Read<Self> {
        let expected = "`g` or `b` (or `z` or `h`), with which a .nl file starts";
        let widths = match cursor.letter(expected)? {
            b'g' | b'G' => None,
            letter => Some(Widths::of(letter).ok_or_else(|| cursor.unexpected(expected))?),
        };
        let (options, bound_tolerance) = options(cursor)?;
        let [variables, constraints, objectives, _, _, logical_constraints] =
            counts(cursor, 3, "variables, constraints and objectives")?;
        Limit::Variables.check(variables).map_err(|kind| cursor.fault(kind))?;
        Limit::Constraints
            .check(constraints + logical_constraints)
            .map_err(|kind| cursor.fault(kind))?;
        let [_, _, linear, nonlinear] = counts(cursor, 2, "nonlinear constraints and objectives")?;
        if linear + nonlinear > 0 {
            return Err(cursor.fault(ErrorKind::Unsupported("a complementarity constraint".into())));
        }
        let [] = counts(cursor, 2, "network constraints")?;
        let [in_constraints, in_objectives, in_both] = counts(cursor, 2, "nonlinear variables")?;
        let [_, _, arithmetic] = counts(cursor, 2, "network variables and functions")?;
        let format = match (widths.is_some(), arithmetic) {
            (false, _) => Format::Text,
            (true, 0) if cfg!(target_endian = "big") => Format::BigEndian,
            (true, 0 | 1) => Format::LittleEndian,
            (true, 2) => Format::BigEndian,
            _ => {
                return Err(
                    cursor.fault(ErrorKind::Unsupported("arithmetic other than IEEE".into()))
                );
            }
        };
        let [binary, linear, both, constraint, objective] = counts(cursor, 2, "integer variables")?;
        // Each group of variables ends with its integers. Those nonlinear only in objectives follow
        // those nonlinear in constraints, and `in_objectives` counts from the very first variable.
        let misfit = || ErrorKind::Syntax("the counts of variables contradict each other".into());
        let last = |count: usize, group: Range<usize>| match count {
            0 => Ok(0..0),
            _ if count <= group.len() && group.end <= variables => Ok(group.end - count..group.end),
            _ => Err(cursor.fault(misfit())),
        };
        let integer = [
            last(both, 0..in_both)?,
            last(constraint, in_both..in_constraints)?,
            last(objective, in_constraints..in_objectives)?,
            last(binary + linear, in_constraints.max(in_objectives)..variables)?,
        ];
        let binary = integer[3].start..integer[3].start + binary;
        let terms = counts(cursor, 2, "linear terms")?;
        let [] = counts(cursor, 2, "characters in names")?;
        let defined_variables = counts::<5>(cursor, 5, "defined variables")?.iter().sum();
        (cursor.format, cursor.widths) = (format, widths.unwrap_or(Widths::Plain));
        Ok(Self {
            options,
            bound_tolerance,
            variables,
            constraints,
            logical_constraints,
            objectives,
            defined_variables,
            terms,
            binary,
            integer,
        })
    }
}
