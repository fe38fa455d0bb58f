//! Lifting one operation. Each identity holds wherever the operation is defined.

use super::columns::{Columns, Definition, Scaled, Shape};
use infimum_expr::NodeId;
use infimum_interval::{Binary, Unary};

/// The logarithm of a product is split this many levels deep.
const MAX_DEPTH: usize = 8;

impl Columns {
    pub fn unary(&mut self, op: Unary, x: NodeId) -> Option<NodeId> {
        let linear = self.open(x)?;
        if linear.entries.is_empty() {
            return Some(self.graph.unary(op, linear.constant));
        }
        // A quotient is also a product with its divisor, which must then be a column.
        let argument =
            if op == Unary::Recip { self.multiple(&linear)? } else { self.scaled(&linear)? };
        match op {
            Unary::Sqr => self.whole_power(argument, 2),
            Unary::Recip => self.whole_power(argument, -1),
            Unary::Powi(n) => self.whole_power(argument, n),
            Unary::Sqrt => {
                let half = self.graph.float(0.5);
                self.real_power(argument, half)
            }
            Unary::Ln => self.logarithm(argument, MAX_DEPTH),
            _ => self.curve(Shape::Unary(op), argument),
        }
    }

    pub fn binary(&mut self, op: Binary, a: NodeId, b: NodeId) -> Option<NodeId> {
        match op {
            Binary::Add | Binary::Sub => Some(self.graph.binary(op, a, b)),
            Binary::Mul => self.multiply(a, b),
            Binary::Div => {
                let reciprocal = self.unary(Unary::Recip, b)?;
                self.multiply(a, reciprocal)
            }
            Binary::Min | Binary::Max => {
                // max(a, b) = (a + b + |a - b|) / 2
                let [sum, difference] =
                    [Binary::Add, Binary::Sub].map(|op| self.graph.binary(op, a, b));
                let distance = self.unary(Unary::Abs, difference)?;
                let twice = self.graph.binary(
                    if op == Binary::Max { Binary::Add } else { Binary::Sub },
                    sum,
                    distance,
                );
                let half = self.graph.float(0.5);
                let value = self.times(half, twice);
                let value = self.open(value)?;
                self.sum(&value).map(|column| self.graph.variable(column))
            }
            Binary::Pow | Binary::Atan2 => {
                let [base, exponent] = [self.open(a)?, self.open(b)?];
                if op == Binary::Pow && exponent.entries.is_empty() {
                    let base = self.scaled(&base)?;
                    return self.real_power(base, exponent.constant);
                }
                let pair = [self.sum(&base)?, self.sum(&exponent)?];
                if op == Binary::Pow && self.ranges[pair[0]].lo() > 0.0 {
                    let logarithm = self.unary(Unary::Ln, a)?;
                    let product = self.multiply(logarithm, b)?;
                    return self.unary(Unary::Exp, product);
                }
                self.binary_column(op, pair).map(|column| self.graph.variable(column))
            }
        }
    }

    pub fn curve(&mut self, shape: Shape, argument: Scaled) -> Option<NodeId> {
        self.curve_column(shape, argument).map(|column| self.graph.variable(column))
    }

    /// The argument of the exponential that a column is, if it is one.
    pub fn exponent_of(&mut self, column: usize) -> Option<NodeId> {
        let Definition::Curve(Shape::Unary(Unary::Exp), argument) = self.definitions[column] else {
            return None;
        };
        Some(match self.definitions[argument.column] {
            Definition::Sum(formula) => {
                let scaled = self.times(argument.scale, formula);
                self.graph.binary(Binary::Add, scaled, argument.offset)
            }
            _ => self.formula(argument),
        })
    }

    /// A column as a power of another, or of itself: the base, the exponent, and whether the power
    /// is a real one, whose base is not negative.
    pub fn as_power(&mut self, column: usize) -> (usize, NodeId, bool) {
        let (base, exponent, is_real) = match self.definitions[column] {
            Definition::Curve(shape, argument) if argument == self.plain(argument.column) => {
                match shape {
                    Shape::Power(exponent) => return (argument.column, exponent, true),
                    Shape::Unary(Unary::Sqrt) => (argument.column, 0.5, true),
                    Shape::Unary(Unary::Sqr) => (argument.column, 2.0, false),
                    Shape::Unary(Unary::Recip) => (argument.column, -1.0, false),
                    Shape::Unary(Unary::Powi(n)) => (argument.column, f64::from(n), false),
                    _ => (column, 1.0, false),
                }
            }
            _ => (column, 1.0, false),
        };
        (base, self.graph.float(exponent), is_real)
    }

    /// `column^exponent`, as a whole power if the exponent is one.
    /// Condition: that is defined at every feasible point.
    pub fn power_of(&mut self, column: usize, exponent: NodeId) -> Option<NodeId> {
        let shape = match self.graph.as_float(exponent) {
            Some(0.0) => return Some(self.one),
            Some(1.0) => return Some(self.graph.variable(column)),
            _ if self.is_binary(column) && self.is_positive(exponent) => {
                return Some(self.graph.variable(column));
            }
            Some(2.0) => Shape::Unary(Unary::Sqr),
            Some(-1.0) => Shape::Unary(Unary::Recip),
            Some(0.5) => Shape::Unary(Unary::Sqrt),
            Some(x) if x == f64::from(x as i32) => Shape::Unary(Unary::Powi(x as i32)),
            _ if self.ranges[column].lo() < 0.0
                && self.graph.exact_value(exponent).is_some_and(|x| x.is_integer()) =>
            {
                return None;
            }
            _ => Shape::Power(exponent),
        };
        self.curve(shape, self.plain(column))
    }

    fn whole_power(&mut self, argument: Scaled, n: i32) -> Option<NodeId> {
        if argument.offset != self.zero {
            return self
                .curve(Shape::Unary(if n == 2 { Unary::Sqr } else { Unary::Powi(n) }), argument);
        }
        let (factor, exponent) =
            (self.graph.unary(Unary::Powi(n), argument.scale), self.graph.float(f64::from(n)));
        let power = self.raise(argument.column, exponent, true)?;
        Some(self.times(factor, power))
    }

    fn real_power(&mut self, argument: Scaled, exponent: NodeId) -> Option<NodeId> {
        if argument.offset != self.zero || !self.is_positive(argument.scale) {
            let is_root = self.graph.as_float(exponent) == Some(0.5);
            return self.curve(
                if is_root { Shape::Unary(Unary::Sqrt) } else { Shape::Power(exponent) },
                argument,
            );
        }
        let factor = self.graph.binary(Binary::Pow, argument.scale, exponent);
        let power = self.raise(argument.column, exponent, false)?;
        Some(self.times(factor, power))
    }

    /// `(xᵖ)^q` is `x^(pq)` if `q` is whole or `x` is not negative, and `exp(x)^q` is `exp(qx)`.
    fn raise(&mut self, column: usize, exponent: NodeId, is_whole: bool) -> Option<NodeId> {
        if let Some(inner) = self.exponent_of(column) {
            let product = self.times(exponent, inner);
            return self.unary(Unary::Exp, product);
        }
        let (base, inner, is_real) = self.as_power(column);
        match is_whole || is_real || self.ranges[base].lo() >= 0.0 {
            true => {
                let product = self.times(inner, exponent);
                self.power_of(base, product)
            }
            false => self.power_of(column, exponent),
        }
    }

    /// The logarithm of a product of factors that are not negative is the sum of theirs: the
    /// product is positive, and so each of them is.
    fn logarithm(&mut self, argument: Scaled, depth: usize) -> Option<NodeId> {
        if argument.offset != self.zero || !self.is_positive(argument.scale) {
            return self.curve(Shape::Unary(Unary::Ln), argument);
        }
        let (base, exponent, _) = self.as_power(argument.column);
        let splits = |this: &Self, column: usize| depth > 0 && this.ranges[column].lo() >= 0.0;
        let rest = match self.definitions[argument.column] {
            Definition::Product([a, b]) if splits(self, a) && splits(self, b) => {
                let [a, b] = [
                    self.logarithm(self.plain(a), depth - 1)?,
                    self.logarithm(self.plain(b), depth - 1)?,
                ];
                self.graph.binary(Binary::Add, a, b)
            }
            _ if base != argument.column
                && splits(self, base)
                && !self.number(exponent)?.contains(0.0) =>
            {
                let inner = self.logarithm(self.plain(base), depth - 1)?;
                self.times(exponent, inner)
            }
            _ => match self.exponent_of(argument.column) {
                Some(inner) => inner,
                None => self.curve(Shape::Unary(Unary::Ln), self.plain(argument.column))?,
            },
        };
        let constant = self.graph.unary(Unary::Ln, argument.scale);
        Some(self.graph.binary(Binary::Add, constant, rest))
    }
}
