//! A problem given as separate pieces of Minibex, as on a command line.

use super::{parser::Parser, require_variables, unroll::unroll};
use crate::error::Fault;
use crate::{Limit, Part, ReadError};
use infimum_expr::{Problem, Sense};

/// A problem in pieces of Minibex. An error says which [`Part`] it is in.
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct Formula {
    variables: Vec<String>,
    objective: Option<String>,
    sense: Sense,
    constraints: Vec<String>,
}

impl Formula {
    /// A formula with no pieces.
    pub fn new() -> Self {
        Self::default()
    }

    /// Declares variables: `x in [-1, 2]`, `x=-1:2`, `x[3] in [0, pi]`, or `x` for the whole line.
    pub fn variable(mut self, declaration: impl Into<String>) -> Self {
        self.variables.push(declaration.into());
        self
    }

    /// Sets the objective, to be made small.
    pub fn minimize(self, objective: impl Into<String>) -> Self {
        Self { objective: Some(objective.into()), sense: Sense::Minimize, ..self }
    }

    /// Sets the objective, to be made large.
    pub fn maximize(self, objective: impl Into<String>) -> Self {
        Self { objective: Some(objective.into()), sense: Sense::Maximize, ..self }
    }

    /// Adds a constraint such as `x^2 + y^2 <= 1` or `integer(x)`.
    pub fn constraint(mut self, constraint: impl Into<String>) -> Self {
        self.constraints.push(constraint.into());
        self
    }

    /// Reads the pieces. There must be a variable; the rest is optional.
    pub fn read(&self) -> Result<Problem, ReadError> {
        let pieces = (0..).map(Part::Variable).zip(&self.variables);
        let pieces = pieces.chain(self.objective.iter().map(|text| (Part::Objective, text)));
        let (mut text, mut spans) = (String::new(), Vec::new());
        for (part, piece) in pieces.chain((0..).map(Part::Constraint).zip(&self.constraints)) {
            spans.push((part, text.len()..text.len() + piece.len()));
            text.extend([piece, "\n"]);
        }
        Limit::FileSize.check(text.len()).map_err(ReadError::whole)?;
        let read = || {
            let mut parser = Parser::new(&text);
            for (part, span) in &spans {
                parser.parse(span.clone(), |parser| match part {
                    Part::Variable(_) => parser.variables(),
                    Part::Objective => parser.objective(self.sense),
                    Part::Constraint(_) => parser.constraints(),
                })?;
            }
            unroll(&parser.program)
        };
        let locate = |fault: Fault| match spans.iter().find(|(_, span)| fault.offset <= span.end) {
            Some((part, span)) => {
                let fault = Fault { offset: fault.offset - span.start, ..fault };
                fault.locate(&text[span.clone()]).in_part(*part)
            }
            None => ReadError::whole(*fault.kind),
        };
        require_variables(read().map_err(locate)?)
    }
}
