//! The segments that follow the header, in any order.

use super::cursor::{Cursor, Read};
use super::operator::Operator;
use super::rounding::Recovery;
use super::suffix::Suffixes;
use super::{NlHeader, NlModel};
use crate::ErrorKind;
use crate::builder::{Bounds, Builder};
use infimum_expr::{Node, NodeId, Sense};
use infimum_interval::Binary;
use rustc_hash::FxHashMap;

/// Nothing here is sized by a count in the file: it grows as the items arrive.
pub(super) struct Reader<'b> {
    pub cursor: Cursor<'b>,
    pub header: NlHeader,
    pub builder: Builder,
    pub defined: FxHashMap<usize, NodeId>,
    /// Absent if the numbers are read literally.
    pub recovery: Option<Recovery>,
    pub names: Option<Vec<String>>,
    /// Each variable whose bounds cross, and its upper bound.
    pub crossed: Vec<[NodeId; 2]>,
    /// The content of each `C`, `O`, `J`, `G` and `L` segment, by its letter and number.
    pub parts: FxHashMap<(u8, usize), NodeId>,
    /// The linear terms read so far in constraints, and in objectives.
    pub terms: [usize; 2],
    /// Which letters have started a segment.
    pub seen: [bool; 256],
    /// The letter of the latest segment.
    pub last: u8,
    pub sense: Sense,
    pub ranges: Vec<Bounds>,
    pub suffixes: Suffixes,
    /// The imported functions by their numbers.
    pub functions: FxHashMap<usize, Operator>,
    pub guesses: FxHashMap<usize, f64>,
}

impl<'b> Reader<'b> {
    pub fn new(
        cursor: Cursor<'b>,
        header: NlHeader,
        names: Option<Vec<String>>,
        recovery: Option<Recovery>,
    ) -> Self {
        Self {
            cursor,
            header,
            builder: Builder::default(),
            defined: FxHashMap::default(),
            recovery,
            names,
            crossed: Vec::new(),
            parts: FxHashMap::default(),
            terms: [0; 2],
            seen: [false; 256],
            last: 0,
            sense: Sense::Minimize,
            ranges: Vec::new(),
            suffixes: Suffixes::default(),
            functions: FxHashMap::default(),
            guesses: FxHashMap::default(),
        }
    }

    pub fn read(mut self) -> Read<NlModel> {
        while self.cursor.start_line() {
            self.segment()?;
        }
        self.finish()
    }

    /// Runs `step` unless the numbers are read literally.
    pub fn track(&mut self, step: impl FnOnce(&mut Recovery)) {
        if let Some(recovery) = &mut self.recovery {
            step(recovery);
        }
    }

    fn segment(&mut self) -> Read<()> {
        let expected = "the letter of a segment";
        let letter = self.cursor.letter(expected)?;
        let is_repeated = std::mem::replace(&mut self.seen[usize::from(letter)], true);
        self.last = letter;
        self.track(|recovery| recovery.start_segment(letter));
        match letter {
            b'C' | b'O' | b'J' | b'G' | b'L' => self.part(letter),
            b'V' => self.defined_variable(),
            b'b' | b'r' if is_repeated => Err(self.repeated()),
            b'b' => self.variables(),
            b'r' => self.ranges(),
            b'x' => self.guesses(),
            b'd' => self.skip_lines(|cursor| cursor.count("an index").and_then(|_| cursor.real())),
            b'k' | b'K' => self.skip_lines(|cursor| cursor.count("a column count")),
            b'S' => self.suffix(),
            b'F' => self.imported_function(),
            _ => Err(self.cursor.unexpected(expected)),
        }
    }

    pub fn repeated(&self) -> crate::error::Fault {
        self.cursor.fault(ErrorKind::Syntax("this segment was already given".into()))
    }

    /// The nonlinear (`C`, `O`) or linear (`J`, `G`) part of a constraint or objective, or the
    /// indicator of a logical constraint (`L`).
    fn part(&mut self, letter: u8) -> Read<()> {
        let index = match letter {
            b'C' | b'J' => self.cursor.index(self.header.constraints, "a constraint's number")?,
            b'L' => self
                .cursor
                .index(self.header.logical_constraints, "a logical constraint's number")?,
            _ => self.cursor.index(self.header.objectives, "an objective's number")?,
        };
        if self.parts.contains_key(&(letter, index)) {
            return Err(self.repeated());
        }
        if letter == b'O' {
            let sense = self.cursor.index(2, "0 to minimize or 1 to maximize")?;
            if index == 0 {
                self.sense = [Sense::Minimize, Sense::Maximize][sense];
            }
        }
        let part = match letter {
            b'C' | b'O' => self.cursor.end_line().and_then(|()| self.expression())?,
            b'L' => self.cursor.end_line().and_then(|()| self.indicator())?,
            _ => {
                let count = self.count_line()?;
                let sum = self.linear_sum(count, (letter == b'J').then_some(index))?;
                self.terms[usize::from(letter == b'G')] += count;
                sum
            }
        };
        if letter == b'C' {
            let is_constant = self.builder.graph().fixed_value(part).is_some();
            self.track(|recovery| recovery.end_nonlinear_part(index, is_constant));
        }
        self.parts.insert((letter, index), part);
        Ok(())
    }

    fn count_line(&mut self) -> Read<usize> {
        let count = self.cursor.count("the number of entries")?;
        self.cursor.end_line().map(|()| count)
    }

    pub fn binary(&mut self, op: Binary, a: NodeId, b: NodeId) -> Read<NodeId> {
        self.builder.binary(op, a, b).map_err(|kind| self.cursor.fault(kind))
    }

    /// The sum of `count` terms, which may be those of the constraint `row`.
    fn linear_sum(&mut self, count: usize, row: Option<usize>) -> Read<NodeId> {
        let mut sum = self.builder.float(0.0);
        for _ in 0..count {
            let (variable, number) = (self.variable()?, self.cursor.real()?);
            let coefficient = self.constant(number)?;
            if let Some(row) = row {
                let index = match self.builder.graph().node(variable) {
                    Node::Variable(index) => index as usize,
                    _ => usize::MAX,
                };
                self.track(|recovery| recovery.end_linear_term(row, index, number.nearest));
            }
            let term = self.binary(Binary::Mul, coefficient, variable)?;
            sum = self.binary(Binary::Add, sum, term)?;
            self.cursor.end_line()?;
        }
        Ok(sum)
    }

    fn defined_variable(&mut self) -> Read<()> {
        let (variables, expected) = (self.header.variables, "a defined variable's number");
        let index = self.cursor.index(variables + self.header.defined_variables, expected)?;
        if index < variables {
            return Err(self.cursor.unexpected(expected));
        } else if self.defined.contains_key(&index) {
            return Err(self.repeated());
        }
        let count = self.cursor.count("the number of linear terms")?;
        self.cursor.integer("the place where the variable is used")?;
        self.cursor.end_line()?;
        // It may be used as an exponent.
        let linear = self.linear_sum(count, None)?;
        let nonlinear = self.expression_as_written()?;
        self.track(|recovery| recovery.end_defined_variable(index));
        let value = self.binary(Binary::Add, linear, nonlinear)?;
        self.defined.insert(index, value);
        Ok(())
    }

    fn guesses(&mut self) -> Read<()> {
        for _ in 0..self.count_line()? {
            let index = self.cursor.index(self.header.variables, "the number of a variable")?;
            self.guesses.insert(index, self.cursor.real()?.nearest);
            self.cursor.end_line()?;
        }
        Ok(())
    }

    /// Passes a count and that many lines.
    fn skip_lines<T>(&mut self, fields: fn(&mut Cursor<'b>) -> Read<T>) -> Read<()> {
        for _ in 0..self.count_line()? {
            fields(&mut self.cursor)?;
            self.cursor.end_line()?;
        }
        Ok(())
    }
}
