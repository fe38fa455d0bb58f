//! The operators that take all their operands at once: conditions, counts, and what is built on them.

use crate::ErrorKind;
use crate::builder::{Builder, Built};
use infimum_expr::{NodeId, Predicate};
use infimum_interval::{Binary, Comparison, Unary};
use infimum_piecewise::piecewise_linear;

/// Binary64 has no decimal place beyond this one, on either side of the point.
const MAX_PLACES: f64 = 1074.0;

/// A number, or a condition. Each serves as the other: 0 is false, and true is 1.
#[derive(Clone, Copy)]
pub(super) enum Operand {
    Number(NodeId),
    Truth(Predicate),
}

impl Operand {
    pub fn number(self, builder: &Builder) -> NodeId {
        match self {
            Self::Number(id) => id,
            Self::Truth(predicate) => builder.graph().indicator(predicate),
        }
    }

    pub fn truth(self, builder: &mut Builder) -> Built<Predicate> {
        let zero = builder.float(0.0);
        match self {
            Self::Number(id) => builder.compare(id, Comparison::NotEqual, zero),
            Self::Truth(predicate) => Ok(predicate),
        }
    }
}

#[derive(Clone, Copy)]
pub(super) enum Compound {
    Compare(Comparison),
    Not,
    /// `and` or `forall`.
    All,
    /// `or` or `exists`.
    Any,
    If,
    /// `if`, with conditions as its branches.
    Implies,
    Iff,
    /// How many operands hold.
    Count,
    /// How many of the others equal the first.
    NumberOf,
    /// Whether no two operands are equal is this.
    AllDifferent(bool),
    /// To the number of decimal places that the second operand gives.
    Round,
    Truncate,
    /// Slopes with a breakpoint between each two, and then the argument.
    PiecewiseLinear,
    Hypot,
}

impl Compound {
    /// `operands` are as many as the operator takes.
    pub fn apply(self, builder: &mut Builder, operands: &[Operand]) -> Built<Operand> {
        let x: Vec<NodeId> = operands.iter().map(|operand| operand.number(builder)).collect();
        let conditions = match self {
            Self::Not | Self::If => 1,
            Self::All | Self::Any | Self::Implies | Self::Iff | Self::Count => operands.len(),
            _ => 0,
        };
        let p = operands[..conditions].iter().map(|operand| operand.truth(builder));
        let mut p: Vec<Predicate> = p.collect::<Built<_>>()?;
        Ok(match self {
            Self::Compare(comparison) => Operand::Truth(builder.compare(x[0], comparison, x[1])?),
            Self::Not => Operand::Truth(!p[0]),
            Self::All => Operand::Truth(p[1..].iter().try_fold(p[0], |a, &b| builder.and(a, b))?),
            Self::Any => Operand::Truth(p[1..].iter().try_fold(p[0], |a, &b| builder.or(a, b))?),
            Self::If => Operand::Number(builder.choose(p[0], x[1], x[2])?),
            Self::Implies | Self::Iff => {
                let otherwise = p.get(2).copied().unwrap_or(!p[1]);
                let (then, otherwise) = (builder.or(!p[0], p[1])?, builder.or(p[0], otherwise)?);
                Operand::Truth(builder.and(then, otherwise)?)
            }
            Self::Count | Self::NumberOf => {
                for &other in x[1..].iter().filter(|_| conditions == 0) {
                    p.push(builder.compare(other, Comparison::Equal, x[0])?);
                }
                let ones: Vec<NodeId> =
                    p.iter().map(|&one| builder.graph().indicator(one)).collect();
                Operand::Number(builder.problem.graph_mut().sum(ones))
            }
            Self::AllDifferent(wanted) => {
                let mut all = builder.compare(x[0], Comparison::Equal, x[0])?;
                for (a, b) in (1..x.len()).flat_map(|b| (0..b).map(move |a| (a, b))) {
                    let differ = builder.compare(x[a], Comparison::NotEqual, x[b])?;
                    all = builder.and(all, differ)?;
                }
                Operand::Truth(if wanted { all } else { !all })
            }
            Self::Round => Operand::Number(to_places(builder, x[0], x[1], Builder::round)?),
            Self::Truncate => Operand::Number(to_places(builder, x[0], x[1], truncate)?),
            Self::PiecewiseLinear => Operand::Number(piecewise(builder, &x)?),
            Self::Hypot => Operand::Number(builder.hypot(x[0], x[1])?),
        })
    }
}

/// `x` rounded toward zero.
pub(super) fn truncate(builder: &mut Builder, x: NodeId) -> Built<NodeId> {
    let (sign, size) = (builder.unary(Unary::Sign, x)?, builder.unary(Unary::Abs, x)?);
    let whole = builder.unary(Unary::Floor, size)?;
    builder.binary(Binary::Mul, sign, whole)
}

fn to_places(
    builder: &mut Builder,
    x: NodeId,
    places: NodeId,
    to_whole: fn(&mut Builder, NodeId) -> Built<NodeId>,
) -> Built<NodeId> {
    if !builder.graph().as_float(places).is_some_and(|n| n.fract() == 0.0 && n.abs() <= MAX_PLACES)
    {
        let cause =
            format!("the number of places must be a whole constant, at most {MAX_PLACES} in size");
        return Err(ErrorKind::Value(cause));
    }
    let ten = builder.float(10.0);
    let scale = builder.binary(Binary::Pow, ten, places)?;
    let scaled = builder.binary(Binary::Mul, scale, x)?;
    let whole = to_whole(builder, scaled)?;
    builder.binary(Binary::Div, whole, scale)
}

fn piecewise(builder: &mut Builder, operands: &[NodeId]) -> Built<NodeId> {
    let (numbers, x) = (&operands[..operands.len() - 1], operands[operands.len() - 1]);
    let pieces: Vec<_> = numbers[1..].chunks(2).map(|piece| (piece[0], piece[1])).collect();
    let refusal =
        |cause: &str| ErrorKind::Value(format!("a piecewise-linear term must have {cause}"));
    if numbers.iter().any(|&id| builder.graph().fixed_value(id).is_none()) {
        return Err(refusal("constants as its slopes and breakpoints"));
    }
    for pair in pieces.windows(2) {
        let falls = builder.compare(pair[1].0, Comparison::Less, pair[0].0)?;
        if builder.decided(falls) == Some(true) {
            return Err(refusal("its breakpoints in increasing order"));
        }
    }
    // Each piece takes a few operations on its numbers.
    for &id in numbers.iter().cycle().take(2 * numbers.len()) {
        builder.pay([id, id], id)?;
    }
    Ok(piecewise_linear(builder.problem.graph_mut(), x, numbers[0], &pieces))
}
