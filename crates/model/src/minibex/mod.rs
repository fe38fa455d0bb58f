//! The Minibex language: text is parsed to a tree, which is unrolled into the problem's graph.

mod algebra;
mod choose;
mod condition;
mod evaluate;
mod expression;
mod formula;
mod intervals;
mod lexer;
mod loops;
mod names;
mod parser;
mod statement;
mod tree;
mod unroll;
mod value;

pub use formula::Formula;

use crate::{ErrorKind, Limit, ReadError};
use infimum_expr::Problem;

/// Reads a Minibex file in UTF-8, UTF-16, UTF-32 or an 8-bit code page.
///
/// The problem has at least one variable. It may lack an objective, as a system of equations does.
pub fn read_minibex(bytes: &[u8]) -> Result<Problem, ReadError> {
    Limit::FileSize.check(bytes.len()).map_err(ReadError::whole)?;
    let text = crate::encoding::decode(bytes).map_err(ReadError::whole)?;
    let read = || {
        let mut parser = parser::Parser::new(&text);
        parser.parse(0..text.len(), parser::Parser::file)?;
        unroll::unroll(&parser.program)
    };
    require_variables(read().map_err(|fault| fault.locate(&text))?)
}

fn require_variables(problem: Problem) -> Result<Problem, ReadError> {
    match problem.variables() {
        [] => Err(ReadError::whole(ErrorKind::Value("the problem has no variables".into()))),
        _ => Ok(problem),
    }
}
