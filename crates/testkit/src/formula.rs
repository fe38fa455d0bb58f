//! Random formulas as plain recipes.

use fastrand::Rng;
use infimum_expr::{Graph, NodeId};
use infimum_interval::{Binary, Interval, Number, Special, Unary};
use std::fmt;

/// One line of a [`Formula`]. Operands are the indices of earlier steps.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Step {
    /// The variable with this index.
    Variable(usize),
    /// Exactly this binary64 number.
    Float(f64),
    /// Exactly this numerator over this denominator.
    Ratio(i32, u32),
    /// π.
    Pi,
    /// An operation of one argument.
    Unary(Unary, usize),
    /// An operation of two arguments.
    Binary(Binary, usize, usize),
}

/// The operations that a random formula draws from.
#[derive(Clone, Copy, Debug)]
pub struct Operations {
    /// Those of one argument.
    pub unary: &'static [Unary],
    /// Those of two arguments.
    pub binary: &'static [Binary],
}

const EVERY_UNARY: [Unary; Unary::ALL.len() + Special::NAMED.len()] = {
    let (mut all, mut index) = ([Unary::Neg; _], 0);
    while index < all.len() {
        all[index] = match index.checked_sub(Unary::ALL.len()) {
            None => Unary::ALL[index],
            Some(special) => Unary::Special(Special::NAMED[special].1),
        };
        index += 1;
    }
    all
};

#[rustfmt::skip]
impl Operations {
    /// All that a formula may contain.
    pub const ALL: Self = Self { unary: &EVERY_UNARY, binary: Binary::ALL };

    /// Those that are smooth on all reals.
    pub const SMOOTH: Self = Self {
        unary: &[
            Unary::Neg, Unary::Sqr, Unary::Powi(3), Unary::Powi(4), Unary::Exp, Unary::Sin,
            Unary::Cos, Unary::Atan, Unary::Sinh, Unary::Cosh, Unary::Tanh, Unary::Asinh,
        ],
        binary: &[Binary::Add, Binary::Sub, Binary::Mul],
    };

    /// Those that build polynomials.
    pub const POLYNOMIAL: Self = Self {
        unary: &[Unary::Neg, Unary::Sqr, Unary::Powi(3), Unary::Powi(4)],
        binary: Self::SMOOTH.binary,
    };
}

/// A straight-line recipe whose value is its last step. Every step counts toward its domain.
#[derive(Clone, Debug, PartialEq)]
pub struct Formula {
    /// How many variables it may use.
    pub variables: usize,
    /// The steps, operands first.
    pub steps: Vec<Step>,
}

impl Formula {
    /// A formula of about `size` operations of any kind, with shared subexpressions.
    pub fn random(rng: &mut Rng, variables: usize, size: usize) -> Self {
        Self::random_from(rng, variables, size, Operations::ALL)
    }

    /// A formula of about `size` of the given operations.
    pub fn random_from(rng: &mut Rng, variables: usize, size: usize, from: Operations) -> Self {
        let mut formula = Self { variables, steps: Vec::new() };
        formula.grow(rng, size, from);
        formula
    }

    /// The value on any number type.
    pub fn eval<N: Number>(&self, inputs: &[N]) -> N {
        self.fold(|step, values: &[N]| match step {
            Step::Variable(index) => inputs[index].clone(),
            Step::Float(x) => N::exact(x),
            Step::Ratio(above, below) => N::exact(above.into()) / f64::from(below),
            Step::Pi => N::constant(Interval::PI),
            Step::Unary(op, x) => values[x].unary(op),
            Step::Binary(op, a, b) => values[a].binary(op, &values[b]),
        })
    }

    /// Adds the formula to `graph`, with exact constants.
    pub fn record(&self, graph: &mut Graph) -> NodeId {
        self.fold(|step, nodes: &[NodeId]| match step {
            Step::Variable(index) => graph.variable(index),
            Step::Float(x) => graph.float(x),
            Step::Ratio(above, below) => {
                let (above, below) = (graph.float(above.into()), graph.float(below.into()));
                graph.binary(Binary::Div, above, below)
            }
            Step::Pi => graph.pi(),
            Step::Unary(op, x) => graph.unary(op, nodes[x]),
            Step::Binary(op, a, b) => graph.binary(op, nodes[a], nodes[b]),
        })
    }

    fn fold<T>(&self, mut apply: impl FnMut(Step, &[T]) -> T) -> T {
        let mut values: Vec<T> = Vec::with_capacity(self.steps.len());
        for &step in &self.steps {
            let value = apply(step, &values);
            values.push(value);
        }
        values.pop().expect("a formula has a step")
    }

    fn push(&mut self, step: Step) -> usize {
        self.steps.push(step);
        self.steps.len() - 1
    }

    fn grow(&mut self, rng: &mut Rng, size: usize, from: Operations) -> usize {
        if size == 0 {
            return self.leaf(rng);
        }
        if rng.u8(..5) < 2 {
            let drawn = from.unary[rng.usize(..from.unary.len())];
            let op = if drawn == Unary::AbsSlope { Unary::Abs } else { drawn };
            let x = self.grow(rng, size - 1, from);
            return self.push(Step::Unary(op, x));
        }
        let choices = if rng.bool() { from.binary } else { Operations::SMOOTH.binary };
        let (op, left) = (choices[rng.usize(..choices.len())], rng.usize(..size));
        let (a, mut b) = (self.grow(rng, left, from), self.grow(rng, size - 1 - left, from));
        if op == Binary::Pow {
            // A graph reads a whole constant exponent as a whole power, which has another domain.
            let shift = self.push(Step::Ratio(1, 101));
            b = self.push(Step::Binary(Binary::Add, b, shift));
        }
        self.push(Step::Binary(op, a, b))
    }

    fn leaf(&mut self, rng: &mut Rng) -> usize {
        let step = match rng.u8(..20) {
            0..3 if !self.steps.is_empty() => return rng.usize(..self.steps.len()),
            0..15 if self.variables > 0 => Step::Variable(rng.usize(..self.variables)),
            0..18 => Step::Float([0.0, 1.0, -1.0, 2.0, 0.5, 3.0, -2.5, 0.1][rng.usize(..8)]),
            18 => Step::Ratio(rng.i32(-30..30), [3, 10][rng.usize(..2)]),
            _ => Step::Pi,
        };
        self.push(step)
    }
}

impl fmt::Display for Formula {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.fold(|step, texts: &[String]| match step {
            Step::Variable(index) => format!("x{index}"),
            Step::Float(x) => format!("{x:?}"),
            Step::Ratio(above, below) => format!("{above}/{below}"),
            Step::Pi => "pi".to_owned(),
            Step::Unary(op, x) => format!("{op:?}({})", texts[x]),
            Step::Binary(op, a, b) => format!("{op:?}({}, {})", texts[a], texts[b]),
        }))
    }
}
