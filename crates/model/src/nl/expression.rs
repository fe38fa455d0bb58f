//! Expressions, which a `.nl` file writes in prefix notation.

use super::cursor::{Read, Real};
use super::logic::{Compound, Operand};
use super::operator::{Operator, operator};
use super::segment::Reader;
use crate::builder::{Builder, Built};
use crate::{ErrorKind, Limit};
use infimum_expr::NodeId;
use infimum_interval::Binary;

/// An operator that waits for operands.
struct Pending {
    operator: Operator,
    count: usize,
    missing: usize,
    /// The result of the operands so far.
    left: Option<NodeId>,
    /// Where the operator is in the file.
    at: usize,
    /// The graph's setting outside the exponent, once that is being read.
    kept_variables: Option<bool>,
    /// The rounding error of the numbers before it.
    error: f64,
}

impl Pending {
    /// Takes an operand, and after the last gives the result. Those of a compound are kept in `held`.
    fn feed(
        &mut self,
        builder: &mut Builder,
        held: &mut Vec<Operand>,
        x: Operand,
    ) -> Built<Operand> {
        (builder.at, self.missing) = (self.at, self.missing - 1);
        if let Operator::Compound(compound, _) = self.operator {
            held.push(x);
            Limit::Operations.check(held.len())?;
            builder.spend(1)?;
            return match self.missing {
                0 => compound.apply(builder, &held.split_off(held.len() - self.count)),
                _ => Ok(x),
            };
        }
        if let Operator::Binary(Binary::Pow) = self.operator {
            // An exponent counts as it is written.
            let keeps = self.kept_variables.unwrap_or(true);
            self.kept_variables = Some(builder.keep_variables(keeps));
        }
        let result = self.operator.fold(builder, self.left, x.number(builder))?;
        self.left = Some(result);
        Ok(Operand::Number(result))
    }
}

impl<'b> Reader<'b> {
    /// Reads one expression as a number.
    pub fn expression(&mut self) -> Read<NodeId> {
        self.operand().map(|operand| operand.number(&self.builder))
    }

    /// Reads one expression as a condition: 1 where it holds, and 0 elsewhere.
    pub fn indicator(&mut self) -> Read<NodeId> {
        let truth =
            self.operand()?.truth(&mut self.builder).map_err(|kind| self.cursor.fault(kind))?;
        Ok(self.builder.graph().indicator(truth))
    }

    /// Reads one expression, of any depth.
    fn operand(&mut self) -> Read<Operand> {
        let (mut stack, mut held, expected) = (Vec::<Pending>::new(), Vec::new(), "an expression");
        loop {
            let mut value = Operand::Number(match self.cursor.letter(expected)? {
                letter @ (b'o' | b'f') => {
                    stack.push(self.operator(letter)?);
                    Limit::Operations.check(stack.len()).map_err(|kind| self.cursor.fault(kind))?;
                    continue;
                }
                letter @ (b'n' | b'l' | b's') => {
                    let number = self.cursor.number(letter)?;
                    self.constant(number)?
                }
                b'v' => self.variable()?,
                _ => return Err(self.cursor.unexpected(expected)),
            });
            self.cursor.end_line()?;
            loop {
                let Some(top) = stack.last_mut() else { return Ok(value) };
                value = top
                    .feed(&mut self.builder, &mut held, value)
                    .map_err(|kind| kind.at(top.at))?;
                if top.missing > 0 {
                    break;
                } else if let Operator::Compound(Compound::Compare(_), _) = top.operator {
                    // An error there moves a jump, which no slack makes up for.
                    self.track(|recovery| recovery.error = top.error);
                }
                stack.pop();
            }
        }
    }

    /// Reads one expression, and keeps the variables that cancel in it.
    pub fn expression_as_written(&mut self) -> Read<NodeId> {
        self.builder.keep_variables(true);
        let expression = self.expression();
        self.builder.keep_variables(false);
        expression
    }

    /// Reads what follows the `letter` of an operator or of a call.
    fn operator(&mut self, letter: u8) -> Read<Pending> {
        let at = self.cursor.at;
        let operator = match letter {
            b'f' => self.call()?,
            _ => operator(self.cursor.opcode()?).map_err(|kind| kind.at(at))?,
        };
        self.cursor.end_line()?;
        let count = match (operator.arity(), operator) {
            (Some(count), _) => count,
            // The count is of the slopes.
            (_, Operator::Compound(Compound::PiecewiseLinear, _)) => 2 * self.operand_count()?,
            _ => self.operand_count()?,
        };
        let error = self.recovery.as_ref().map_or(0.0, |recovery| recovery.error);
        Ok(Pending { operator, count, missing: count, left: None, at, kept_variables: None, error })
    }

    fn operand_count(&mut self) -> Read<usize> {
        let expected = "the number of operands, at least 1";
        match self.cursor.count(expected)? {
            0 => Err(self.cursor.unexpected(expected)),
            count => self.cursor.end_line().map(|()| count),
        }
    }

    /// Reads the number of a variable or of a defined variable.
    pub fn variable(&mut self) -> Read<NodeId> {
        let count = self.header.variables + self.header.defined_variables;
        let index = self.cursor.index(count, "the number of a variable")?;
        if index < self.header.variables {
            return Ok(self.builder.problem.graph_mut().variable(index));
        }
        self.track(|recovery| recovery.use_defined_variable(index));
        let early = || ErrorKind::Syntax(format!("v{index} is used before its definition"));
        self.defined.get(&index).copied().ok_or_else(|| self.cursor.fault(early()))
    }

    /// The node for the number just read.
    pub fn constant(&mut self, number: Real<'b>) -> Read<NodeId> {
        let literal = match number.decimal {
            Some(text) => self.builder.decimal(text),
            None if number.nearest.is_finite() => Ok(self.builder.float(number.nearest)),
            None => return Err(self.cursor.unexpected("a finite number")),
        };
        let meant = literal.and_then(|literal| match &mut self.recovery {
            Some(recovery) => recovery.read(&mut self.builder, number, literal),
            None => Ok(literal),
        });
        meant.map_err(|kind| self.cursor.fault(kind))
    }
}
