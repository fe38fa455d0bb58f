//! The segments that follow the header, in any order.

use super::cursor::{Cursor, Read};
use super::rounding::Recovery;
use super::suffix::OrderedSets;
use super::{NlHeader, NlModel, NlRows};
use crate::ErrorKind;
use crate::builder::{Bounds, Builder, Built};
use crate::text::quoted;
use infimum_expr::{Node, NodeId, Relation, Sense};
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
    names: Option<Vec<String>>,
    /// Each variable whose bounds cross, and its upper bound.
    crossed: Vec<[NodeId; 2]>,
    /// The content of each `C`, `O`, `J` and `G` segment, by its letter and number.
    pub parts: FxHashMap<(u8, usize), NodeId>,
    /// The linear terms read so far in constraints, and in objectives.
    terms: [usize; 2],
    /// Which letters have started a segment.
    seen: [bool; 256],
    /// The letter of the latest segment.
    last: u8,
    sense: Sense,
    pub ranges: Vec<Bounds>,
    pub sets: OrderedSets,
    guesses: FxHashMap<usize, f64>,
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
            sets: OrderedSets::default(),
            guesses: FxHashMap::default(),
        }
    }

    pub fn read(mut self) -> Read<NlModel> {
        while self.cursor.start_line() {
            self.segment()?;
        }
        self.check_complete()?;
        self.check_ordered_sets()?;
        let rows = self.assemble().map_err(|kind| self.cursor.fault(kind))?;
        let guess = |index| self.guesses.get(&index).copied().filter(|x| x.is_finite());
        let initial_guess = (0..self.header.variables).map(guess).collect();
        let rounding = self.recovery.map(|recovery| recovery.report).unwrap_or_default();
        Ok(NlModel {
            problem: self.builder.finish()?,
            initial_guess,
            header: self.header,
            rounding,
            rows,
        })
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
            b'C' | b'O' | b'J' | b'G' => self.part(letter),
            b'V' => self.defined_variable(),
            b'b' | b'r' if is_repeated => Err(self.repeated()),
            b'b' => self.variables(),
            b'r' => self.ranges(),
            b'x' => self.guesses(),
            b'd' => self.skip_lines(|cursor| cursor.count("an index").and_then(|_| cursor.real())),
            b'k' | b'K' => self.skip_lines(|cursor| cursor.count("a column count")),
            b'S' => self.suffix(),
            b'F' => {
                let at = self.cursor.at;
                for expected in ["a function's number", "its type", "its number of arguments"] {
                    self.cursor.integer(expected)?;
                }
                let name = quoted(&self.cursor.name()?);
                Err(ErrorKind::Unsupported(format!("the imported function {name}")).at(at))
            }
            _ => Err(self.cursor.unexpected(expected)),
        }
    }

    fn repeated(&self) -> crate::error::Fault {
        self.cursor.fault(ErrorKind::Syntax("this segment was already given".into()))
    }

    /// The nonlinear (`C`, `O`) or linear (`J`, `G`) part of a constraint or objective.
    fn part(&mut self, letter: u8) -> Read<()> {
        let index = match letter {
            b'C' | b'J' => self.cursor.index(self.header.constraints, "a constraint's number")?,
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

    fn binary(&mut self, op: Binary, a: NodeId, b: NodeId) -> Read<NodeId> {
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

    /// A number, or nothing if it is this infinity.
    fn bound(&mut self, infinity: f64) -> Read<Option<NodeId>> {
        match self.cursor.real()? {
            bound if bound.nearest == infinity && bound.decimal.is_none() => Ok(None),
            bound => self.constant(bound).map(Some),
        }
    }

    fn bounds(&mut self) -> Read<Bounds> {
        let expected = "a kind of bounds, from 0 to 4";
        let bounds = match self.cursor.letter(expected)? {
            b'0' => [self.bound(f64::NEG_INFINITY)?, self.bound(f64::INFINITY)?],
            b'1' => [None, self.bound(f64::INFINITY)?],
            b'2' => [self.bound(f64::NEG_INFINITY)?, None],
            b'3' => [None, None],
            b'4' => [Some(self.cursor.real().and_then(|value| self.constant(value))?); 2],
            _ => return Err(self.cursor.unexpected(expected)),
        };
        self.cursor.end_line().map(|()| bounds)
    }

    fn variables(&mut self) -> Read<()> {
        self.cursor.end_line()?;
        for index in 0..self.header.variables {
            let mut bounds = self.bounds()?;
            if let Some(recovery) = &mut self.recovery {
                recovery.end_variable(&self.builder, &mut bounds);
            }
            if self.header.binary.contains(&index) {
                for (bound, (op, end)) in
                    bounds.iter_mut().zip([(Binary::Max, 0.0), (Binary::Min, 1.0)])
                {
                    let end = self.builder.float(end);
                    *bound = Some(self.binary(op, bound.unwrap_or(end), end)?);
                }
            }
            let name = match &mut self.names {
                Some(names) => std::mem::take(&mut names[index]),
                None => format!("x({})", index + 1),
            };
            self.declare(name, bounds).map_err(|kind| self.cursor.fault(kind))?;
            if self.header.integer.iter().any(|group| group.contains(&index)) {
                self.builder.problem.set_integer(index);
            }
        }
        Ok(())
    }

    /// Bounds that cross are no error here, as a tool may have tightened them. The upper one
    /// becomes a constraint, which no point meets.
    fn declare(&mut self, name: String, bounds: Bounds) -> Built<()> {
        match (self.builder.variable(name.clone(), bounds), bounds) {
            (Err(ErrorKind::ReversedBounds), [lower, Some(upper)]) => {
                let note = format!("the lower bound of {} is above its upper bound", quoted(&name));
                if self.crossed.is_empty() {
                    self.builder.problem.add_note(note);
                }
                self.crossed.push([self.builder.variable(name, [lower; 2])?, upper]);
                Ok(())
            }
            (declared, _) => declared.map(drop),
        }
    }

    fn ranges(&mut self) -> Read<()> {
        self.cursor.end_line()?;
        for row in 0..self.header.constraints {
            let range = self.bounds()?;
            self.ranges.push(range);
            self.track(|recovery| recovery.end_range(row));
        }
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

    /// A file that is cut between two segments lacks something that the header promises.
    fn check_complete(&self) -> Read<()> {
        let absent = |letter: u8, count: usize| {
            let index = (0..count).find(|&index| !self.parts.contains_key(&(letter, index)))?;
            Some(format!("segment {}{index}", char::from(letter)))
        };
        let header = &self.header;
        // SCIP counts zero terms that it does not write. It writes no column counts, and `G` last.
        let is_sparse = self.last == b'G' && !self.seen[usize::from(b'k')];
        let promised = if is_sparse { 0 } else { header.terms[0] };
        let sizes = [
            (self.ranges.len(), header.constraints, "segment r, the bounds of the constraints"),
            (self.builder.problem.variables().len(), header.variables, "segment b, the bounds"),
            (self.terms[0], promised, "more linear terms of constraints (segments J)"),
            (self.terms[1], header.terms[1], "more linear terms of objectives (segments G)"),
        ];
        let missing = absent(b'C', header.constraints)
            .or_else(|| absent(b'O', header.objectives))
            .or_else(|| sizes.iter().find(|(got, all, _)| got < all).map(|size| size.2.into()));
        missing.map_or(Ok(()), |missing| Err(self.cursor.truncated(&missing)))
    }

    fn assemble(&mut self) -> Built<NlRows> {
        let body = |builder: &mut Builder, letters: &[u8; 2], index: usize| {
            let zero = builder.float(0.0);
            let [a, b] =
                letters.map(|letter| self.parts.get(&(letter, index)).map_or(zero, |id| *id));
            builder.binary(Binary::Add, a, b)
        };
        if self.header.objectives > 0 {
            let objective = body(&mut self.builder, b"OG", 0)?;
            self.builder.problem.set_objective(self.sense, objective);
        }
        let mut rows = Vec::new();
        for (index, &bounds) in self.ranges.iter().enumerate() {
            let body = body(&mut self.builder, b"CJ", index)?;
            let first = self.builder.problem.constraints().len();
            self.builder.confine(body, bounds)?;
            rows.push(first..self.builder.problem.constraints().len());
            let recovery = self.recovery.as_mut();
            if let Some(slack) = recovery.and_then(|all| all.slack(&self.builder, index, bounds)) {
                let problem = &mut self.builder.problem;
                (first..problem.constraints().len())
                    .for_each(|side| problem.relax_constraint(side, slack));
            }
        }
        for &[variable, upper] in &self.crossed {
            self.builder.constrain(variable, Relation::AtMost, upper)?;
        }
        Ok(NlRows(rows))
    }
}
