//! The operators by their numbers, and the arithmetic ones as formulas.

use super::logic::{Compound, truncate};
use crate::ErrorKind;
use crate::builder::{Builder, Built};
use infimum_expr::NodeId;
use infimum_interval::{Binary, Comparison, Unary};

#[derive(Clone, Copy)]
pub(super) enum Operator {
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
    /// It takes this many operands, or as many as a count says.
    Compound(Compound, Option<usize>),
}

pub(super) fn operator(code: i32) -> Built<Operator> {
    let compare = |comparison| Operator::Compound(Compound::Compare(comparison), Some(2));
    Ok(match code {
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
        20 => Operator::Compound(Compound::Any, Some(2)),
        21 => Operator::Compound(Compound::All, Some(2)),
        // `atleast k` (62) and its kin compare `k` with a count.
        22 | 68 => compare(Comparison::Less),
        23 | 62 => compare(Comparison::AtMost),
        24 | 66 => compare(Comparison::Equal),
        28 | 63 => compare(Comparison::AtLeast),
        29 | 67 => compare(Comparison::Greater),
        30 | 69 => compare(Comparison::NotEqual),
        34 => Operator::Compound(Compound::Not, Some(1)),
        35 | 65 => Operator::Compound(Compound::If, Some(3)),
        57 => Operator::Compound(Compound::Round, Some(2)),
        58 => Operator::Compound(Compound::Truncate, Some(2)),
        59 => Operator::Compound(Compound::Count, None),
        60 => Operator::Compound(Compound::NumberOf, None),
        64 => Operator::Compound(Compound::PiecewiseLinear, None),
        70 => Operator::Compound(Compound::All, None),
        71 => Operator::Compound(Compound::Any, None),
        72 => Operator::Compound(Compound::Implies, Some(3)),
        73 => Operator::Compound(Compound::Iff, Some(2)),
        74 | 75 => Operator::Compound(Compound::AllDifferent(code == 74), None),
        _ => {
            return Err(ErrorKind::Unsupported(match code {
                56 => "the operator `precision` (o56)".into(),
                61 => "the operator `numberof` on strings (o61)".into(),
                _ => format!("the unknown operator o{code}"),
            }));
        }
    })
}

impl Operator {
    /// How many operands it takes, unless a count follows it.
    pub fn arity(self) -> Option<usize> {
        match self {
            Self::Unary(_) | Self::Log10 | Self::Logistic => Some(1),
            Self::List(_) => None,
            Self::Compound(_, arity) => arity,
            _ => Some(2),
        }
    }

    /// The result after the operand `x`, where `left` is that of the operands before it. A compound
    /// takes none before it has all.
    pub fn fold(self, builder: &mut Builder, left: Option<NodeId>, x: NodeId) -> Built<NodeId> {
        Ok(match (self, left) {
            (Self::Unary(op), _) => builder.unary(op, x)?,
            (Self::Log10, _) => builder.logarithm(x, 10.0)?,
            (Self::Logistic, _) => logistic(builder, x)?,
            (Self::Compound(..), _) | (_, None) => x,
            (Self::Binary(op) | Self::List(op), Some(a)) => builder.binary(op, a, x)?,
            (Self::Less, Some(a)) => {
                let (difference, zero) = (builder.binary(Binary::Sub, a, x)?, builder.float(0.0));
                builder.binary(Binary::Max, difference, zero)?
            }
            (Self::SignedPower, Some(a)) => signed_power(builder, a, x)?,
            (Self::Quotient, Some(a)) => quotient(builder, a, x)?,
            (Self::Remainder, Some(a)) => {
                let quotient = quotient(builder, a, x)?;
                let multiple = builder.binary(Binary::Mul, quotient, x)?;
                builder.binary(Binary::Sub, a, multiple)?
            }
        })
    }
}

fn quotient(builder: &mut Builder, a: NodeId, b: NodeId) -> Built<NodeId> {
    let ratio = builder.binary(Binary::Div, a, b)?;
    truncate(builder, ratio)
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
