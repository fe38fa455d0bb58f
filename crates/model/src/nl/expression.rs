//! Expressions, which a `.nl` file writes in prefix notation.

use super::cursor::{Read, Real};
use super::segment::Reader;
use crate::builder::{Builder, Built};
use crate::{ErrorKind, Limit};
use infimum_expr::NodeId;
use infimum_interval::{Binary, Unary};

#[derive(Clone, Copy)]
enum Operator {
    Unary(Unary),
    Binary(Binary),
    /// A count, then that many operands.
    List(Binary),
    Log10,
    /// `max(a - b, 0)`.
    Less,
    /// `a / b` rounded toward zero.
    Quotient,
    /// What that leaves of `a`.
    Remainder,
    /// `1 / (1 + exp(-x))`.
    Logistic,
    /// `sign(a) |a|^b`.
    SignedPower,
}

fn operator(code: i32) -> Option<Operator> {
    Some(match code {
        0 => Operator::Binary(Binary::Add),
        1 => Operator::Binary(Binary::Sub),
        2 => Operator::Binary(Binary::Mul),
        3 => Operator::Binary(Binary::Div),
        4 => Operator::Remainder,
        5 | 76 | 78 => Operator::Binary(Binary::Pow),
        6 => Operator::Less,
        11 => Operator::List(Binary::Min),
        12 => Operator::List(Binary::Max),
        13 => Operator::Unary(Unary::Floor),
        14 => Operator::Unary(Unary::Ceil),
        15 => Operator::Unary(Unary::Abs),
        16 => Operator::Unary(Unary::Neg),
        37 => Operator::Unary(Unary::Tanh),
        38 => Operator::Unary(Unary::Tan),
        39 => Operator::Unary(Unary::Sqrt),
        40 => Operator::Unary(Unary::Sinh),
        41 => Operator::Unary(Unary::Sin),
        42 => Operator::Log10,
        43 => Operator::Unary(Unary::Ln),
        44 => Operator::Unary(Unary::Exp),
        45 => Operator::Unary(Unary::Cosh),
        46 => Operator::Unary(Unary::Cos),
        47 => Operator::Unary(Unary::Atanh),
        48 => Operator::Binary(Binary::Atan2),
        49 => Operator::Unary(Unary::Atan),
        50 => Operator::Unary(Unary::Asinh),
        51 => Operator::Unary(Unary::Asin),
        52 => Operator::Unary(Unary::Acosh),
        53 => Operator::Unary(Unary::Acos),
        54 => Operator::List(Binary::Add),
        55 => Operator::Quotient,
        77 => Operator::Unary(Unary::Sqr),
        79 => Operator::Logistic,
        80 => Operator::SignedPower,
        _ => return None,
    })
}

#[rustfmt::skip]
const UNSUPPORTED: &[(i32, &str)] = &[
    (20, "or"), (21, "and"), (22, "<"), (23, "<="), (24, "="), (28, ">="), (29, ">"), (30, "!="),
    (34, "not"), (35, "if-then-else"), (56, "precision"), (57, "round"), (58, "trunc"),
    (59, "count"), (60, "numberof"), (61, "numberof"), (62, "atleast"), (63, "atmost"),
    (64, "piecewise-linear"), (65, "if-then-else"), (66, "exactly"), (67, "not atleast"),
    (68, "not atmost"), (69, "not exactly"), (70, "forall"), (71, "exists"), (72, "implies"),
    (73, "iff"), (74, "alldiff"), (75, "not alldiff"),
];

fn unsupported(code: i32) -> ErrorKind {
    ErrorKind::Unsupported(match UNSUPPORTED.iter().find(|(known, _)| *known == code) {
        Some((_, name)) => format!("the operator `{name}` (o{code})"),
        None => format!("the unknown operator o{code}"),
    })
}

/// An operator that waits for operands.
struct Pending {
    operator: Operator,
    missing: usize,
    /// The result of the operands so far.
    left: Option<NodeId>,
    /// Where the operator is in the file.
    at: usize,
    /// The graph's setting outside the exponent, once that is being read.
    kept_variables: Option<bool>,
}

impl Pending {
    fn feed(&mut self, builder: &mut Builder, x: NodeId) -> Built<NodeId> {
        builder.at = self.at;
        if let Operator::Binary(Binary::Pow) = self.operator {
            // An exponent counts as it is written.
            let keeps = self.kept_variables.unwrap_or(true);
            self.kept_variables = Some(builder.keep_variables(keeps));
        }
        let result = match (self.operator, self.left) {
            (Operator::Unary(op), _) => builder.unary(op, x)?,
            (Operator::Log10, _) => builder.logarithm(x, 10.0)?,
            (Operator::Logistic, _) => logistic(builder, x)?,
            (_, None) => x,
            (Operator::Binary(op) | Operator::List(op), Some(a)) => builder.binary(op, a, x)?,
            (Operator::Less, Some(a)) => {
                let (difference, zero) = (builder.binary(Binary::Sub, a, x)?, builder.float(0.0));
                builder.binary(Binary::Max, difference, zero)?
            }
            (Operator::SignedPower, Some(a)) => signed_power(builder, a, x)?,
            (Operator::Quotient, Some(a)) => quotient(builder, a, x)?,
            (Operator::Remainder, Some(a)) => {
                let quotient = quotient(builder, a, x)?;
                let multiple = builder.binary(Binary::Mul, quotient, x)?;
                builder.binary(Binary::Sub, a, multiple)?
            }
        };
        (self.missing, self.left) = (self.missing - 1, Some(result));
        Ok(result)
    }
}

fn quotient(builder: &mut Builder, a: NodeId, b: NodeId) -> Built<NodeId> {
    let ratio = builder.binary(Binary::Div, a, b)?;
    let (sign, size) = (builder.unary(Unary::Sign, ratio)?, builder.unary(Unary::Abs, ratio)?);
    let whole = builder.unary(Unary::Floor, size)?;
    builder.binary(Binary::Mul, sign, whole)
}

fn logistic(builder: &mut Builder, x: NodeId) -> Built<NodeId> {
    let (one, negated) = (builder.float(1.0), builder.unary(Unary::Neg, x)?);
    let decay = builder.unary(Unary::Exp, negated)?;
    let denominator = builder.binary(Binary::Add, one, decay)?;
    builder.binary(Binary::Div, one, denominator)
}

fn signed_power(builder: &mut Builder, a: NodeId, b: NodeId) -> Built<NodeId> {
    // Where `a |a|^(b - 1)` is defined at 0, it spares the search a jump that is not there.
    let (factor, exponent) = match builder.graph().fixed_value(b) {
        Some(range) if range.lo() > 1.0 => {
            let one = builder.float(1.0);
            (a, builder.binary(Binary::Sub, b, one)?)
        }
        _ => (builder.unary(Unary::Sign, a)?, b),
    };
    let size = builder.unary(Unary::Abs, a)?;
    let power = builder.binary(Binary::Pow, size, exponent)?;
    builder.binary(Binary::Mul, factor, power)
}

impl<'b> Reader<'b> {
    /// Reads one expression, of any depth.
    pub fn expression(&mut self) -> Read<NodeId> {
        let (mut stack, expected) = (Vec::<Pending>::new(), "an expression");
        loop {
            let mut value = match self.cursor.letter(expected)? {
                b'o' => {
                    stack.push(self.operator()?);
                    Limit::Operations.check(stack.len()).map_err(|kind| self.cursor.fault(kind))?;
                    continue;
                }
                letter @ (b'n' | b'l' | b's') => {
                    let number = self.cursor.number(letter)?;
                    self.constant(number)?
                }
                b'v' => self.variable()?,
                _ => return Err(self.cursor.unexpected(expected)),
            };
            self.cursor.end_line()?;
            loop {
                let Some(top) = stack.last_mut() else { return Ok(value) };
                value =
                    top.feed(&mut self.builder, value).map_err(|kind| self.cursor.fault(kind))?;
                if top.missing > 0 {
                    break;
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

    fn operator(&mut self) -> Read<Pending> {
        let (at, code) = (self.cursor.at, self.cursor.opcode()?);
        self.cursor.end_line()?;
        let operator = operator(code).ok_or_else(|| unsupported(code).at(at))?;
        let missing = match operator {
            Operator::Unary(_) | Operator::Log10 | Operator::Logistic => 1,
            Operator::List(_) => {
                let expected = "the number of operands, at least 1";
                let count = self.cursor.count(expected)?;
                if count == 0 {
                    return Err(self.cursor.unexpected(expected));
                }
                self.cursor.end_line()?;
                count
            }
            _ => 2,
        };
        Ok(Pending { operator, missing, left: None, at, kept_variables: None })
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
