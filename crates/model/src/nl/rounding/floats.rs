//! The same reading for the floats of a model that a program holds, as the Python package does.

use super::{MAGNIFICATION, NlRounding, Recovery, Row, TYPED_DIGITS, digits_of, is_whole};
use crate::ErrorKind;
use crate::builder::Builder;
use crate::nl::cursor::Real;
use infimum_expr::{NodeId, Problem};

/// Builds a problem whose floats are read as if a tool had written them to a `.nl` file.
#[derive(Default)]
pub struct FloatReader {
    builder: Builder,
    recovery: Recovery,
}

/// The errors of the floats in one constraint, by where they stand.
#[derive(Default)]
pub struct RowErrors {
    /// The sum of the constant terms.
    pub constant: f64,
    /// The error of that.
    pub constant_error: f64,
    /// That of the nonlinear terms, if there are any.
    pub nonlinear_error: Option<f64>,
    /// Each variable that occurs, the size of its linear coefficient, and the error of that.
    pub terms: Vec<(usize, f64, f64)>,
}

impl FloatReader {
    /// The problem so far.
    pub fn problem(&mut self) -> &mut Problem {
        &mut self.builder.problem
    }

    /// The node for what `x` stood for, and how far that may be from the truth. `is_bound` says
    /// that it is a whole side of a constraint, or the bound of a variable.
    pub fn read(&mut self, x: f64, is_bound: bool) -> Result<(NodeId, f64), ErrorKind> {
        if is_whole(x) || !x.is_normal() {
            return Ok((self.builder.float(x), 0.0));
        }
        let text = format!("{x:?}");
        if digits_of(x) <= TYPED_DIGITS {
            return Ok((self.builder.decimal(&text)?, 0.0));
        }
        let (number, literal) = (Real { nearest: x, decimal: Some(&text) }, self.builder.float(x));
        self.recovery.is_in_bounds = is_bound;
        let node = self.recovery.read(&mut self.builder, number, literal)?;
        Ok((node, self.recovery.take_error()))
    }

    /// Takes the bounds of the next variable, and their error. Those that cross by no more meet.
    pub fn settle_bounds(&mut self, bounds: &mut [Option<NodeId>; 2], error: f64) {
        self.recovery.error = error;
        self.recovery.end_variable(&self.builder, bounds);
    }

    /// Relaxes the constraint with the index `row` by as much as its errors call for.
    pub fn relax(&mut self, row: usize, errors: RowErrors) {
        let RowErrors { constant, constant_error, nonlinear_error, terms } = errors;
        let error = constant_error + MAGNIFICATION * nonlinear_error.unwrap_or(0.0);
        self.recovery
            .rows
            .insert(row, Row { error, is_nonlinear: nonlinear_error.is_some(), terms });
        let size = self.builder.float(constant.abs().min(f64::MAX));
        if let Some(slack) = self.recovery.slack(&self.builder, row, [Some(size), None]) {
            self.builder.problem.relax_constraint(row, slack);
        }
    }

    /// The problem, and how it differs from the literal one.
    pub fn finish(self) -> (Problem, NlRounding) {
        (self.builder.problem, self.recovery.report)
    }
}
