//! From a recording to a problem.

use crate::recording::{Operation, reached};
use crate::rows::{self, Row};
use crate::values::{Floats, Values};
use crate::worker::refusal;
use infimum::Problem;
use infimum::expr::Sense;
use infimum::model::{FloatReader, NlRounding};
use pyo3::prelude::*;
use std::collections::HashSet;

/// A problem whose formulas and bounds are positions in a recording.
#[derive(FromPyObject)]
pub struct Statement {
    names: Vec<String>,
    bounds: Vec<[Option<usize>; 2]>,
    integers: Vec<bool>,
    objective: Option<usize>,
    maximizes: bool,
    /// Conditions that must hold.
    constraints: Vec<usize>,
    /// More of them, whose floats are no cause for another reading: the system of `roots`.
    equations: Vec<usize>,
    literal: bool,
}

impl Statement {
    pub fn outputs(&self) -> impl Iterator<Item = usize> {
        let conditions = self.constraints.iter().chain(&self.equations).copied();
        conditions.chain(self.objective).chain(self.bound_positions())
    }

    fn bound_positions(&self) -> impl Iterator<Item = usize> {
        self.bounds.iter().flatten().flatten().copied()
    }

    /// The problem, and how it differs from the literal one.
    pub fn build(&self, operations: &[Operation]) -> PyResult<(Problem, NlRounding)> {
        let mut rows = Row::all(operations, &self.constraints);
        let rounded_rows = if self.literal { 0 } else { rows.len() };
        let mut reader = FloatReader::default();
        let floats = self.read_floats(operations, &rows[..rounded_rows], &mut reader)?;
        rows.extend(Row::all(operations, &self.equations));
        let error_of = |x: f64| floats.get(&x.to_bits()).map_or(0.0, |&(_, error)| error);

        let roots = rows.iter().flat_map(Row::operands).copied();
        let roots = roots.chain(self.objective).chain(self.bound_positions());
        let values = Values::of(operations, roots, &floats, reader.problem().graph_mut());
        for (index, (name, positions)) in self.names.iter().zip(&self.bounds).enumerate() {
            let graph = reader.problem().graph_mut();
            let mut bounds = positions.map(|at| Some(values.number(graph, at?)));
            let error = |&at: &usize| match operations[at] {
                Operation::Float(x) => error_of(x),
                _ => 0.0,
            };
            reader.settle_bounds(&mut bounds, positions.iter().flatten().map(error).sum());
            reader.problem().add_variable(name, bounds[0], bounds[1]).map_err(refusal)?;
            if self.integers.get(index) == Some(&true) {
                reader.problem().set_integer(index);
            }
        }
        if let Some(objective) = self.objective {
            let objective = values.number(reader.problem().graph_mut(), objective);
            let sense = if self.maximizes { Sense::Maximize } else { Sense::Minimize };
            reader.problem().set_objective(sense, objective);
        }
        let has_errors = floats.values().any(|&(_, error)| error > 0.0);
        values.constrain(operations, &rows, reader.problem());
        for (index, row) in rows.iter().enumerate().take(rounded_rows) {
            if has_errors && let Row::Compare(_, sides) = *row {
                reader.relax(index, rows::errors(operations, sides, error_of));
            }
        }
        let (problem, rounding) = reader.finish();
        Ok((problem.checked().map_err(refusal)?.into_owned(), rounding))
    }

    /// Reads the floats of `rows` as a `.nl` file's are read, with those in the bounds of their
    /// variables and in other comparisons. Each then has that reading wherever it occurs: if a
    /// constraint's 0.1 were one tenth and a bound's were not, `x ≤ 0.1 ≤ x` would have no point.
    fn read_floats(
        &self,
        operations: &[Operation],
        rows: &[Row],
        reader: &mut FloatReader,
    ) -> PyResult<Floats> {
        let mut floats = Floats::new();
        if rows.is_empty() {
            return Ok(floats);
        }
        let mut sides: HashSet<usize> = rows.iter().flat_map(Row::operands).copied().collect();
        let is_constrained = reached(operations, sides.iter().copied());
        let equations: HashSet<usize> = self.equations.iter().copied().collect();
        let mut comparisons = Vec::new();
        for (at, operation) in operations.iter().enumerate() {
            match *operation {
                Operation::Variable(index) if is_constrained[at] => {
                    sides.extend(self.bounds.get(index).into_iter().flatten().flatten());
                }
                Operation::Compare(..) if !equations.contains(&at) => comparisons.push(at),
                _ => {}
            }
        }
        let is_read = reached(operations, sides.iter().copied().chain(comparisons));
        for (at, operation) in operations.iter().enumerate().filter(|&(at, _)| is_read[at]) {
            if let Operation::Float(x) = *operation
                && !floats.contains_key(&x.to_bits())
            {
                floats.insert(x.to_bits(), reader.read(x, sides.contains(&at)).map_err(refusal)?);
            }
        }
        Ok(floats)
    }
}
