//! The functions of a recording, by the tracer's names for them.

use infimum::expr::{Graph, NodeId};
use infimum::interval::{Binary, Special, Unary};

/// A function of one or two numbers.
#[derive(Clone, Copy)]
pub enum Function {
    Unary(Unary),
    Binary(Binary),
    Round,
    RoundTiesEven,
    Hypot,
}

impl Function {
    pub fn named(name: &str) -> Option<Self> {
        let unary = |op| Some(Self::Unary(op));
        let binary = |op| Some(Self::Binary(op));
        match name {
            "add" => binary(Binary::Add),
            "sub" => binary(Binary::Sub),
            "mul" => binary(Binary::Mul),
            "div" => binary(Binary::Div),
            "pow" => binary(Binary::Pow),
            "atan2" => binary(Binary::Atan2),
            "min" => binary(Binary::Min),
            "max" => binary(Binary::Max),
            "neg" => unary(Unary::Neg),
            "sqrt" => unary(Unary::Sqrt),
            "exp" => unary(Unary::Exp),
            "ln" => unary(Unary::Ln),
            "sin" => unary(Unary::Sin),
            "cos" => unary(Unary::Cos),
            "tan" => unary(Unary::Tan),
            "asin" => unary(Unary::Asin),
            "acos" => unary(Unary::Acos),
            "atan" => unary(Unary::Atan),
            "sinh" => unary(Unary::Sinh),
            "cosh" => unary(Unary::Cosh),
            "tanh" => unary(Unary::Tanh),
            "asinh" => unary(Unary::Asinh),
            "acosh" => unary(Unary::Acosh),
            "atanh" => unary(Unary::Atanh),
            "abs" => unary(Unary::Abs),
            "sign" => unary(Unary::Sign),
            "floor" => unary(Unary::Floor),
            "ceil" => unary(Unary::Ceil),
            "round" => Some(Self::Round),
            "rint" => Some(Self::RoundTiesEven),
            "hypot" => Some(Self::Hypot),
            _ => unary(Unary::Special(Special::named(name)?)),
        }
    }

    pub fn takes_two(self) -> bool {
        matches!(self, Self::Binary(_) | Self::Hypot)
    }

    /// The node for its value. A function of one number ignores the second.
    pub fn apply(self, graph: &mut Graph, [a, b]: [NodeId; 2]) -> NodeId {
        match self {
            Self::Unary(op) => graph.unary(op, a),
            Self::Binary(op) => graph.binary(op, a, b),
            Self::Round => graph.round(a),
            Self::RoundTiesEven => graph.round_ties_even(a),
            Self::Hypot => graph.hypot(a, b),
        }
    }
}
